// The config's paths, folders and globs, as lists of files.
import { relative, resolve } from 'node:path'
import fastGlob from 'fast-glob'
import { fileProblem } from '../../core/read-text.js'
import { type Disk, type FolderEntry, realDisk } from './disk.js'

export const codeFiles = '*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}'

const TEST_FOLDER = /(?:^|[/\\{,])(?:__(?:tests?|mocks|fixtures)__|tests?|e2e|fixtures|playwright|cypress)(?:$|[/\\,}])/
const TEST_FILE = /[.{,](?:(?:e2e|int|integration)[-.])?(?:test|spec|fixtures?|stories)[.,}][^/\\]*$/

/** Whether a path or a pattern is that of tests or fixtures, by the conventions of the common test runners. */
export function namesTests(path: string): boolean {
  return TEST_FOLDER.test(path) || TEST_FILE.test(path)
}

/** A path that exists is taken literally, as `app/[id]/(admin)` must be. A folder stands for `inFolder` below it. */
function asGlob(disk: Disk, root: string, pattern: string, inFolder: string): string {
  const kind = disk.kindAt(resolve(root, pattern))
  if (kind === undefined) return pattern.replace(/^\.\//, '')
  const path = relative(root, resolve(root, pattern))
  const literal = path && fastGlob.convertPathToPattern(path)
  return kind === 'file' ? literal : `${literal && `${literal}/`}**/${inFolder}`
}

/** What fast-glob uses of `fs`. */
function fileSystem(disk: Disk): Partial<fastGlob.FileSystemAdapter> {
  const no = (): boolean => false
  const rest = { isSymbolicLink: no, isBlockDevice: no, isCharacterDevice: no, isFIFO: no, isSocket: no }
  const stat = (path: string): Omit<FolderEntry, 'name'> => {
    const kind = disk.kindAt(path)
    return { isFile: () => kind === 'file', isDirectory: () => kind === 'folder', ...rest }
  }
  const adapter = { readdirSync: (folder: string) => disk.entries(resolve(folder)), statSync: stat, lstatSync: stat }
  return adapter as unknown as fastGlob.FileSystemAdapter
}

function search(disk: Disk, root: string, glob: string, ignore: readonly string[]): string[] {
  // What starts with ** does not match a path that starts with ../, unless it is given that prefix too.
  const above = /^(\.\.\/)*/.exec(glob)?.[0] ?? ''
  const anywhere = ignore.filter((pattern) => pattern.startsWith('**')).map((pattern) => above + pattern)
  const fs = fileSystem(disk)
  try {
    return fastGlob.sync(glob, { cwd: root, ignore: [...ignore, ...anywhere], fs }).map((path) => resolve(root, path))
  } catch (error) {
    throw fileProblem(error, error instanceof Error && 'path' in error ? String(error.path) : glob)
  }
}

/** Absolute paths, sorted. A pattern that starts with `!` excludes. Installed packages are searched only where named. */
export function expand(
  root: string,
  patterns: readonly string[],
  exclude: readonly string[],
  inFolder: string,
  disk: Disk = realDisk,
): string[] {
  const negated = patterns.flatMap((pattern) => (pattern.startsWith('!') ? [pattern.slice(1)] : []))
  const ignore = [...exclude, ...negated].map((pattern) => asGlob(disk, root, pattern, '*'))
  const found = patterns
    .filter((pattern) => !pattern.startsWith('!'))
    .flatMap((pattern) => {
      const packages = pattern.includes('node_modules') ? [] : ['**/node_modules/**']
      return search(disk, root, asGlob(disk, root, pattern, inFolder), [...ignore, ...packages])
    })
  return [...new Set(found)].sort()
}
