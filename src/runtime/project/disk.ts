import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { readBytes } from '../../core/read-text.js'

export type FolderEntry = Pick<Dirent, 'name' | 'isFile' | 'isDirectory' | 'isSymbolicLink'>

/** Where a project's files are: the working tree, or a commit. Paths are absolute. */
export interface Disk {
  /** What is at the path, following symbolic links. */
  kindAt(path: string): 'file' | 'folder' | undefined
  /** The file's contents. Throws a Problem if it cannot be read. */
  bytes(path: string): Buffer
  /** What the folder holds. Throws as `readdirSync` does. */
  entries(folder: string): FolderEntry[]
}

function kindAt(path: string): 'file' | 'folder' | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats?.isDirectory() ? 'folder' : stats?.isFile() ? 'file' : undefined
  } catch {
    return undefined
  }
}

/** Whether the link leads back to a folder on the way to it. */
function isLoop(link: string): boolean {
  if (kindAt(link) !== 'folder') return false
  const target = realpathSync(link)
  for (let above = dirname(link); ; above = dirname(above)) {
    if (realpathSync(above) === target) return true
    if (above === dirname(above)) return false
  }
}

function entries(folder: string): FolderEntry[] {
  const all = readdirSync(folder, { withFileTypes: true })
  return all.filter((entry) => !entry.isSymbolicLink() || !isLoop(join(folder, entry.name)))
}

export const realDisk: Disk = { kindAt, bytes: readBytes, entries }

/** The working tree, with a text that an editor has not saved in place of one file. */
export function diskWithEdit(file: string, text: string): Disk {
  const name = basename(file)
  const unsaved: FolderEntry = { name, isFile: () => true, isDirectory: () => false, isSymbolicLink: () => false }
  return {
    kindAt: (path) => (path === file ? 'file' : kindAt(path)),
    bytes: (path) => (path === file ? Buffer.from(text) : readBytes(path)),
    entries: (folder) => [...entries(folder), ...(join(folder, name) === file && !kindAt(file) ? [unsaved] : [])],
  }
}
