// A commit or the index as a file system: the working tree, with the files that differ laid over it.
import { existsSync, realpathSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { type Disk, type FolderEntry, realDisk } from '../project/disk.js'
import type { Departures } from './git.js'

/** Returns a function that resolves symbolic links in a path, as git's paths have none. The path need not exist. */
export function linkResolver(): (path: string) => string {
  const known = new Map<string, string>()
  const resolveLinks = (path: string): string => {
    const isThere = (): boolean => existsSync(path) || dirname(path) === path
    const real =
      known.get(path) ?? (isThere() ? realpathSync.native(path) : join(resolveLinks(dirname(path)), basename(path)))
    known.set(path, real)
    return real
  }
  return resolveLinks
}

export class Overlay implements Disk {
  /** The names that each folder has in this version, whether or not it has them on the disk. */
  readonly #children = new Map<string, Set<string>>()

  constructor(
    private readonly departures: Departures,
    private readonly blob: (id: string) => Buffer,
    private readonly real: (path: string) => string,
  ) {
    for (const [file, id] of departures) {
      for (let path = file; id !== null && path !== dirname(path); path = dirname(path)) {
        this.#children.set(dirname(path), (this.#children.get(dirname(path)) ?? new Set<string>()).add(basename(path)))
      }
    }
  }

  kindAt(path: string): 'file' | 'folder' | undefined {
    const id = this.departures.get(this.real(path))
    if (id) return 'file'
    if (this.#children.has(this.real(path))) return 'folder'
    return id === null ? undefined : realDisk.kindAt(path)
  }

  bytes(path: string): Buffer {
    const id = this.departures.get(this.real(path))
    return id ? this.blob(id) : realDisk.bytes(path)
  }

  entries(folder: string): FolderEntry[] {
    const real = this.real(folder)
    const own = this.#children.get(real)
    const onDisk = own && realDisk.kindAt(folder) !== 'folder' ? [] : realDisk.entries(folder)
    const kept = onDisk.filter(({ name }) => !own?.has(name) && !this.departures.has(join(real, name)))
    const laidOver = [...(own ?? [])].map((name): FolderEntry => {
      const isFolder = this.#children.has(join(real, name))
      return { name, isFile: () => !isFolder, isDirectory: () => isFolder, isSymbolicLink: () => false }
    })
    return [...kept, ...laidOver]
  }
}
