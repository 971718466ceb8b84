// The config's paths, folders and globs, as lists of files.
import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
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

/** Follows links to folders, except those that lead back to a folder on the way there. */
function readWithoutLoops(folder: string, options: { withFileTypes: true }): Dirent[] {
  return readdirSync(folder, options).filter((entry) => {
    const link = join(folder, entry.name)
    if (!entry.isSymbolicLink() || kindAt(link) !== 'folder') return true
    const target = realpathSync(link)
    for (let above = resolve(folder); ; above = dirname(above)) {
      if (realpathSync(above) === target) return false
      if (above === dirname(above)) return true
    }
  })
}

function search(root: string, glob: string, ignore: readonly string[]): string[] {
  // What starts with ** does not match a path that starts with ../, unless it is given that prefix too.
  const above = /^(\.\.\/)*/.exec(glob)?.[0] ?? ''
  const anywhere = ignore.filter((pattern) => pattern.startsWith('**')).map((pattern) => above + pattern)
  const fs = { readdirSync: readWithoutLoops } as Partial<fastGlob.FileSystemAdapter>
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
): string[] {
  const negated = patterns.flatMap((pattern) => (pattern.startsWith('!') ? [pattern.slice(1)] : []))
  const ignore = [...exclude, ...negated].map((pattern) => asGlob(root, pattern, '*'))
  const found = patterns
    .filter((pattern) => !pattern.startsWith('!'))
    .flatMap((pattern) => {
      const packages = pattern.includes('node_modules') ? [] : ['**/node_modules/**']
      return search(root, asGlob(root, pattern, inFolder), [...ignore, ...packages])
    })
  return [...new Set(found)].sort()
}
