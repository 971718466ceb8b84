// The changed files that a commit hook passes as arguments.
import { existsSync, realpathSync, statSync } from 'node:fs'
import { resolve, sep } from 'node:path'
import { invalid } from '../../core/problem.js'
import { expand } from './patterns.js'

export interface ChangedFiles {
  readonly paths: readonly string[]
  /** Whether one of the files was deleted. What depended on it can no longer be told. */
  readonly deletion: boolean
  /** Whether this absolute path is one of the files, or is in one of the folders. */
  readonly covers: (path: string) => boolean
}

async function isKnownToGit(cwd: string, path: string): Promise<boolean> {
  const { spawnSync } = await import('node:child_process')
  const log = spawnSync('git', ['--literal-pathspecs', 'log', '-1', '--format=%h', '--', path], { cwd })
  return log.status === 0 && log.stdout.length > 0
}

/**
 * Resolves file arguments. Throws a Problem for a name that never was a file, so that a typo does not pass as an
 * unrelated change.
 */
export async function readChanges(cwd: string, names: readonly string[]): Promise<ChangedFiles> {
  const paths: string[] = []
  let deletion = false
  for (const name of names) {
    const path = resolve(cwd, name)
    const found = existsSync(path) ? [path] : expand(cwd, [name], [], '*')
    if (found.length === 0 && !(await isKnownToGit(cwd, path))) throw invalid('no such file', { file: name })
    deletion ||= found.length === 0 && isSourceName(name)
    paths.push(...found)
  }
  const files = new Set(paths.map((path) => realpathSync.native(path)))
  const folders = [...files].filter((path) => statSync(path).isDirectory()).map((path) => path.replace(/[\\/]?$/, sep))
  const covers = (path: string): boolean => {
    const real = existsSync(path) ? realpathSync.native(path) : path
    return files.has(real) || folders.some((folder) => real.startsWith(folder))
  }
  return { paths, deletion, covers }
}

/** Whether the file could be imported by code, or be a migration. */
export function isSourceName(path: string): boolean {
  return /\.([cm]?[jt]sx?|json|sql)$/i.test(path)
}
