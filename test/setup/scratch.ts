import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'

export const repository = fileURLToPath(new URL('../..', import.meta.url))

export type FileTree = Record<string, string | Buffer>

export function writeFiles(folder: string, files: FileTree) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
}

/** A folder with these files, removed after the test. Its name has a space and glob characters, as users' folders do. */
export function scratch(files: FileTree = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'verieql [test] ')))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  writeFiles(folder, files)
  return folder
}
