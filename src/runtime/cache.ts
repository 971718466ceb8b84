// Values on disk by the hash of what they were computed from. A cache that is missing, damaged or read-only only costs time.
import { createHash, randomUUID } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

const day = 24 * 60 * 60 * 1000
const keptDays = 30

export function digest(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex').slice(0, 32)
}

/**
 * Where the cache is kept: in the nearest node_modules, or else in the user's cache folder, and never among their
 * sources.
 */
export function cacheDirectory(from: string): string {
  const { VERIEQL_CACHE_DIR, XDG_CACHE_HOME } = process.env
  if (VERIEQL_CACHE_DIR) return resolve(VERIEQL_CACHE_DIR)
  for (let folder = resolve(from); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, 'node_modules'))) return join(folder, 'node_modules', '.cache', 'verieql')
  }
  return join(XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'verieql')
}

let ownDigest: string | undefined

/** A digest of verieql's own code. The version number is not enough, since two installs from git can share one. */
function toolDigest(): string {
  const folder = fileURLToPath(new URL(import.meta.url.endsWith('.ts') ? '..' : '.', import.meta.url))
  ownDigest ??= digest(
    readdirSync(folder, { encoding: 'utf8', recursive: import.meta.url.endsWith('.ts') })
      .filter((name) => /\.[jt]s$/.test(name))
      .sort()
      .map((name) => digest(readFileSync(join(folder, name))))
      .join(),
  )
  return ownDigest
}

export class DiskCache {
  readonly #folder?: string
  #tidied = false

  /** Without a directory, caching is off: writes are dropped and every read misses. */
  constructor(directory?: string) {
    this.#folder = directory && join(directory, 'results')
  }

  /**
   * The value stored under an equal key, or undefined. Only the same build of verieql can have written it, so its shape
   * can be trusted.
   */
  read(key: unknown): unknown {
    if (!this.#folder) return undefined
    try {
      const name = nameOf(key)
      const [checksum, json = ''] = readFileSync(join(this.#folder, name), 'utf8').split('\n', 2)
      return checksum === digest(name + json) ? JSON.parse(json) : undefined
    } catch {
      return undefined
    }
  }

  write(key: unknown, value: unknown): void {
    if (!this.#folder) return
    try {
      const name = nameOf(key)
      const json = JSON.stringify(value)
      // Renaming is atomic, so another run sees the whole entry or none.
      const draft = join(this.#folder, `${randomUUID()}.draft`)
      mkdirSync(this.#folder, { recursive: true })
      writeFileSync(draft, `${digest(name + json)}\n${json}`)
      renameSync(draft, join(this.#folder, name))
      this.#tidy(this.#folder)
    } catch {
      // The next run computes it again.
    }
  }

  /** Once a day, drops old entries. */
  #tidy(folder: string): void {
    if (this.#tidied) return
    this.#tidied = true
    const age = (name: string): number =>
      Date.now() - (statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0)
    if (age('tidied') < day) return
    writeFileSync(join(folder, 'tidied'), '')
    for (const name of readdirSync(folder)) {
      if (/^[\da-f-]{32,36}(\.draft)?$/.test(name) && age(name) > keptDays * day) rmSync(join(folder, name))
    }
  }
}

function nameOf(key: unknown): string {
  return digest(toolDigest() + JSON.stringify(key))
}
