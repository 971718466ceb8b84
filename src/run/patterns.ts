// The config's paths, folders and globs, as lists of files.
import { statSync } from 'node:fs'
import { relative, resolve } from 'node:path'
import fastGlob from 'fast-glob'
import { fileProblem } from '../config/read-text.js'

export const codeFiles = '*.{ts,tsx,mts,cts,js,jsx,mjs,cjs}'

function kindAt(path: string): 'file' | 'folder' | undefined {
  try {
    return statSync(path).isDirectory() ? 'folder' : 'file'
  } catch {
    return undefined
  }
}

/** A path that exists is taken literally, as `app/[id]/(admin)` must be. A folder stands for `inFolder` below it. */
function asGlob(root: string, pattern: string, inFolder: string): string {
  const kind = kindAt(resolve(root, pattern))
  if (kind === undefined) return pattern.replace(/^\.\//, '')
  const path = relative(root, resolve(root, pattern))
  const literal = path && fastGlob.convertPathToPattern(path)
  return kind === 'file' ? literal : `${literal && `${literal}/`}**/${inFolder}`
}

/** Absolute paths, sorted. A pattern that starts with `!` excludes. Installed packages are searched only where named. */
export function expand(
  root: string,
  patterns: readonly string[],
  exclude: readonly string[],
  inFolder: string,
): string[] {
  const negated = patterns.flatMap((pattern) => (pattern.startsWith('!') ? [pattern.slice(1)] : []))
  const ignore = [...exclude, ...negated].map((pattern) => asGlob(root, pattern, '*'))
  const found = patterns
    .filter((pattern) => !pattern.startsWith('!'))
    .flatMap((pattern) => {
      const glob = asGlob(root, pattern, inFolder)
      // An ignored pattern that starts with ** does not match a path that starts with ../, so it needs that prefix too.
      const above = /^(\.\.\/)*/.exec(glob)?.[0] ?? ''
      const skipped = [...ignore, ...(pattern.includes('node_modules') ? [] : ['**/node_modules/**'])]
      const anywhere = skipped.filter((each) => each.startsWith('**')).map((each) => above + each)
      try {
        // Links to folders are not followed, since they may form a loop. Links to files are kept.
        const options = { cwd: root, followSymbolicLinks: false, onlyFiles: false, objectMode: true } as const
        return fastGlob.sync(glob, { ...options, ignore: [...skipped, ...anywhere] })
      } catch (error) {
        throw fileProblem(error, error instanceof Error && 'path' in error ? String(error.path) : pattern)
      }
    })
    .filter(({ dirent, path }) => dirent.isFile() || kindAt(resolve(root, path)) === 'file')
  return [...new Set(found.map(({ path }) => resolve(root, path)))].sort()
}
