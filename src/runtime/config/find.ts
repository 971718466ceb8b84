import { existsSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { invalid } from '../../core/problem.js'

const names = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'].map((extension) => `verieql.config.${extension}`)

export function configIn(folder: string): string | undefined {
  return names.map((name) => join(folder, name)).find((file) => existsSync(file))
}

/** The named file or the config in the named folder. By default, the nearest one at or above `cwd`. */
export function findConfig(cwd: string, named?: string): string {
  if (named !== undefined) {
    const path = resolve(cwd, named)
    const file = existsSync(path) ? (statSync(path).isDirectory() ? configIn(path) : path) : undefined
    if (file === undefined) throw invalid('no such config file', { file: named })
    return file
  }
  for (let folder = cwd; ; folder = dirname(folder)) {
    const file = configIn(folder)
    if (file !== undefined) return file
    if (folder === dirname(folder)) {
      throw invalid(
        `no verieql.config.ts in ${cwd} or above it. Write one with "verieql init", or name one with --config`,
      )
    }
  }
}
