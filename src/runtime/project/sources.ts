import { decodeLeniently, decodeText } from '../../core/read-text.js'
import type { Dependencies, Files } from '../../host/project/files.js'
import { Problem } from '../../core/problem.js'
import { digest } from '../cache.js'
import { type Disk, realDisk } from './disk.js'

/** What some files and folders held at one time: a digest for each path. */
export interface Stamp {
  readonly files: Readonly<Record<string, string>>
  readonly folders: Readonly<Record<string, string>>
}

function load(disk: Disk, path: string): Buffer | Problem | undefined {
  try {
    return disk.kindAt(path) === 'file' ? disk.bytes(path) : undefined
  } catch (error) {
    if (error instanceof Problem) return error
    throw error
  }
}

function listFolders(disk: Disk, path: string): string[] {
  try {
    const entries = disk.entries(path)
    return entries.flatMap((entry) => (entry.isFile() ? [] : [entry.name])).sort()
  } catch {
    return []
  }
}

/**
 * Reads each file once a run, so that a file saved during the run is never cached with the results of its earlier text.
 */
export class Sources implements Files {
  readonly #contents = new Map<string, Buffer | Problem | undefined>()
  readonly #digests = new Map<string, string>()
  readonly #folders = new Map<string, string[]>()

  constructor(readonly disk: Disk = realDisk) {}

  /** Every file that the run has read or looked for. */
  get paths(): string[] {
    return [...this.#contents.keys()]
  }

  read(path: string): string | undefined {
    const content = this.#content(path)
    if (content instanceof Problem) throw content
    return content && decodeText(content, path)
  }

  folders(path: string): readonly string[] {
    const names = this.#folders.get(path) ?? listFolders(this.disk, path)
    this.#folders.set(path, names)
    return names
  }

  /**
   * Whether the file's text passes the test. An unreadable file passes, so that its error is reported when it is read.
   */
  matches(path: string, test: (text: string) => boolean): boolean {
    const content = load(this.disk, path)
    return content instanceof Problem || (content !== undefined && test(decodeLeniently(content)))
  }

  digestOf(path: string): string {
    let known = this.#digests.get(path)
    if (known === undefined) {
      const content = this.#content(path)
      known = content instanceof Problem ? content.message : content ? digest(content) : ''
      this.#digests.set(path, known)
    }
    return known
  }

  stamp({ read, missed }: Dependencies): Stamp {
    return {
      files: Object.fromEntries([...read, ...missed].map((path) => [path, this.digestOf(path)])),
      folders: Object.fromEntries([...this.#folders].map(([path, names]) => [path, names.join('/')])),
    }
  }

  isCurrent({ files, folders }: Stamp): boolean {
    return (
      Object.entries(files).every(([path, known]) => this.digestOf(path) === known) &&
      Object.entries(folders).every(([path, names]) => this.folders(path).join('/') === names)
    )
  }

  #content(path: string): Buffer | Problem | undefined {
    if (!this.#contents.has(path)) this.#contents.set(path, load(this.disk, path))
    return this.#contents.get(path)
  }
}
