// Starts PGlite. Initialising a data directory takes several times as long as loading a saved one.
import { randomUUID } from 'node:crypto'
import { mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'
import { PGlite, type Extension, type Extensions } from '@electric-sql/pglite'

/** Runs the action and restores `process.exitCode`, which PGlite overwrites when one of its C programs ends. */
export async function keepingExitCode<T>(action: () => Promise<T>): Promise<T> {
  const { exitCode } = process
  try {
    return await action()
  } finally {
    process.exitCode = exitCode
  }
}

/** The extensions that have a package of their own. */
const PACKAGES = new Map([['vector', '@electric-sql/pglite-pgvector']])
const imported = new Map<string, Extension | undefined>()

/** The extensions among these names that can be loaded. */
export async function availableExtensions(names: readonly string[]): Promise<Extensions> {
  const found: Extensions = {}
  for (const name of names.map((spelled) => spelled.replaceAll('-', '_')).filter((plain) => /^\w+$/.test(plain))) {
    if (!imported.has(name)) {
      const specifier = PACKAGES.get(name) ?? `@electric-sql/pglite/contrib/${name}`
      const exported = (await import(specifier).catch(() => ({}))) as Partial<Record<string, Extension>>
      imported.set(name, exported[name])
    }
    const extension = imported.get(name)
    if (extension) found[name] = extension
  }
  return found
}

async function savedDirectoryPath(cacheDirectory: string): Promise<string> {
  const entry = createRequire(import.meta.url).resolve('@electric-sql/pglite')
  const { version } = JSON.parse(await readFile(join(dirname(entry), '../package.json'), 'utf8')) as { version: string }
  return join(cacheDirectory, `pglite-${version}.tar.gz`)
}

async function save(database: PGlite, path: string): Promise<void> {
  const temporary = `${path}.${randomUUID()}.tmp`
  try {
    await mkdir(dirname(path), { recursive: true })
    const archive = await database.dumpDataDir('none')
    await writeFile(temporary, gzipSync(await archive.arrayBuffer(), { level: 1 }))
    await rename(temporary, path)
  } catch {
    // A cache that cannot be written only costs time.
    await rm(temporary, { force: true }).catch(() => undefined)
  }
}

export function startPGlite(extensions: Extensions, cacheDirectory: string | undefined): Promise<PGlite> {
  return keepingExitCode(async () => {
    if (cacheDirectory === undefined) return PGlite.create({ extensions })
    const path = await savedDirectoryPath(cacheDirectory)
    try {
      // The checksum of gzip tells a damaged file.
      const archive = gunzipSync(await readFile(path))
      return await PGlite.create({ extensions, loadDataDir: new Blob([archive]) })
    } catch {
      const database = await PGlite.create({ extensions })
      await save(database, path)
      return database
    }
  })
}
