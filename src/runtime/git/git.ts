// Reads commits and the index. Git is run without a shell, and no command writes, not even to refresh the index.
import { spawnSync, type SpawnSyncReturns } from 'node:child_process'
import { realpathSync } from 'node:fs'
import { join } from 'node:path'
import { invalid } from '../../core/problem.js'

/** For each file that may differ from the working tree's, by its absolute path: its blob, or null if there is none. */
export type Departures = ReadonlyMap<string, string | null>

const rawEntry = /:(\d+) (\d+) (\w+) \w+ (\w)\d*\0([^\0]*)\0/g
const submoduleMode = '160000'

function run(cwd: string, args: readonly string[], env: NodeJS.ProcessEnv, input?: string): SpawnSyncReturns<Buffer> {
  const outcome = spawnSync('git', args, { cwd, env: { ...env, GIT_OPTIONAL_LOCKS: '0' }, input, maxBuffer: 2 ** 30 })
  if (!outcome.error) return outcome
  const isMissing = 'code' in outcome.error && outcome.error.code === 'ENOENT'
  throw invalid(isMissing ? 'diff needs git, which is not on the PATH' : `git failed: ${outcome.error.message}`)
}

function firstErrorLine({ stderr }: SpawnSyncReturns<Buffer>): string {
  return (stderr.toString().split('\n')[0] ?? '').replace(/^(?:fatal|error): /, '')
}

export class Repository {
  readonly top: string
  /** Submodules that are not as they were in a commit that was asked for. */
  readonly changedSubmodules = new Set<string>()
  #untracked?: string[]

  /** Throws a Problem if git does not keep the history of this folder. */
  constructor(folder: string) {
    // A hook in a linked worktree gets GIT_DIR alone, which makes any folder look like the top.
    const { GIT_DIR, ...searching } = process.env
    const found = run(folder, ['rev-parse', '--show-toplevel'], searching.GIT_WORK_TREE ? process.env : searching)
    if (found.status !== 0) throw invalid(`diff needs a git repository, and git says: ${firstErrorLine(found)}`)
    this.top = realpathSync.native(found.stdout.toString().replace(/\n$/, ''))
    if (this.#attempt(['check-ignore', '--', `${realpathSync.native(folder)}/`]) !== undefined) {
      throw invalid(`git ignores ${folder}, so its files have no earlier version`)
    }
  }

  /**
   * While a merge is under way: the tree that git merged by itself, with markers where it could not. Git records it
   * since version 2.34.
   */
  automaticMerge(): string | undefined {
    const revision = (name: string): string | undefined => this.#attempt(['rev-parse', '--quiet', '--verify', name])
    return revision('MERGE_HEAD') && revision('AUTO_MERGE^{tree}')
  }

  hasCommits(): boolean {
    return this.#attempt(['rev-parse', '--quiet', '--verify', 'HEAD']) !== undefined
  }

  commit(ref: string): string {
    const verified = (name: string): string | undefined =>
      this.#attempt(['rev-parse', '--quiet', '--verify', '--end-of-options', name])
    // In two steps, since a suffix would become part of a name such as `:/fix`.
    const object = verified(ref)
    const commit = object && /^\w+$/.test(object) ? verified(`${object}^{commit}`) : undefined
    if (commit) return commit
    if (ref === 'HEAD') throw invalid('the repository has no commit yet, so there is nothing to compare with')
    throw invalid(`"${ref}" names no commit of this repository${this.#hintIfShallow()}`)
  }

  mergeBase(left: string, right: string): string {
    const base = this.#attempt(['merge-base', this.commit(left), this.commit(right)])
    if (!base) throw invalid(`"${left}" and "${right}" have no commit in common${this.#hintIfShallow()}`)
    return base
  }

  /** The commits that `tip` has and `base` lacks, without merges. */
  commitsBetween(base: string, tip: string): { id: string; parent?: string; message: string }[] {
    const format = '--format=%H %P%n%B%x00'
    const log = this.#ask(['rev-list', '--no-merges', format, `${base}..${tip}`, '--']).toString()
    return Array.from(log.matchAll(/^(\w{40,}) (\w*)\n([^\0]*)\0/gm), ([, id = '', parent, message = '']) => {
      return { id, parent: parent || undefined, message: message.trim() }
    })
  }

  hasUncommittedChanges(): boolean {
    return this.#ask(['status', '--porcelain', '--untracked-files=normal']).length > 0
  }

  isShallow(): boolean {
    return this.#attempt(['rev-parse', '--is-shallow-repository']) === 'true'
  }

  departuresOfCommit(commit: string): Departures {
    return this.#departures(['diff-index', '--raw', '-z', '--no-renames', commit, '--'])
  }

  departuresOfIndex(): Departures {
    return this.#departures(['diff-files', '--raw', '-z', '--no-renames', '--'])
  }

  /** What the next commit adds, changes or deletes. */
  stagedPaths(): string[] {
    const names = this.#ask(['diff', '--cached', '--name-only', '-z', '--no-renames', '--no-relative']).toString()
    return names.split('\0').flatMap((name) => (name ? [join(this.top, name)] : []))
  }

  /** The contents of these blobs, by id, read with one git process. */
  blobs(ids: readonly string[]): Map<string, Buffer> {
    const blobs = new Map<string, Buffer>()
    if (ids.length === 0) return blobs
    const output = this.#ask(['cat-file', '--batch'], `${ids.join('\n')}\n`)
    let offset = 0
    for (const id of ids) {
      const start = output.indexOf('\n', offset) + 1
      const [, type, size] = output.toString('latin1', offset, start - 1).split(' ')
      if (type !== 'blob') throw invalid(`git cannot read the object ${id}`)
      blobs.set(id, output.subarray(start, start + Number(size)))
      offset = start + Number(size) + 1
    }
    return blobs
  }

  /**
   * How a version differs from the working tree. Ignored files, such as generated types, are in no commit and so are
   * read from the disk.
   */
  #departures(command: readonly string[]): Departures {
    this.#untracked ??= this.#ask(['ls-files', '-z', '--others', '--exclude-standard', '--exclude=node_modules'])
      .toString()
      .split('\0')
      .filter((name) => name !== '' && !name.endsWith('/'))
    const departures = new Map<string, string | null>(this.#untracked.map((name) => [join(this.top, name), null]))
    for (const [, mode = '', modeOnDisk, id = '', status, name = ''] of this.#ask(command)
      .toString()
      .matchAll(rawEntry)) {
      if (status === 'U') throw invalid('the file has a merge conflict, so it has no staged version', { file: name })
      if (mode === submoduleMode || modeOnDisk === submoduleMode) this.changedSubmodules.add(name)
      else if (mode.startsWith('100')) departures.set(join(this.top, name), id)
      else if (status === 'A') departures.set(join(this.top, name), null)
    }
    return departures
  }

  #hintIfShallow(): string {
    return this.isShallow() ? '; this clone is shallow, so fetch more of the history' : ''
  }

  #attempt(args: readonly string[]): string | undefined {
    const { status, stdout } = run(this.top, args, process.env)
    return status === 0 ? stdout.toString().trim() : undefined
  }

  #ask(args: readonly string[], input?: string): Buffer {
    const outcome = run(this.top, args, process.env, input)
    if (outcome.status !== 0) throw invalid(`git ${args[0] ?? ''} failed: ${firstErrorLine(outcome)}`)
    return outcome.stdout
  }
}
