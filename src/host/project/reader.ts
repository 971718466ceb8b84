import { readdirSync, statSync } from 'node:fs'
import { readText } from '../../core/read-text.js'
import type { Dependencies, Files } from './files.js'

export const disk: Files = {
  read(path) {
    return statOf(path)?.isFile() ? readText(path) : undefined
  },
  folders(path) {
    if (!statOf(path)?.isDirectory()) return []
    return readdirSync(path, { withFileTypes: true })
      .filter((entry) => entry.isDirectory())
      .map((entry) => entry.name)
  },
}

function statOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path, { throwIfNoEntry: false })
  } catch {
    // A file stands where the path has a folder, or the name is too long.
    return undefined
  }
}

/** Reads each file once, and knows which files any piece of work rested on, even when its answer was remembered. */
export class SourceReader {
  private readonly texts = new Map<string, string | undefined>()
  private touched = new Set<string>()

  constructor(readonly files: Files) {}

  read(path: string): string | undefined {
    this.touched.add(path)
    if (!this.texts.has(path)) this.texts.set(path, this.files.read(path))
    return this.texts.get(path)
  }

  /** Does the work, and tells what it read. */
  track<T extends object>(work: () => T): T & Dependencies {
    const { value, paths } = this.record(work)
    const isMissed = (path: string): boolean => this.texts.has(path) && this.texts.get(path) === undefined
    return { ...value, read: paths.filter((path) => !isMissed(path)), missed: paths.filter(isMissed) }
  }

  /** Makes a memoizer. A remembered answer still counts the files that it rests on as read. */
  remember<T>(): (key: string, work: () => T) => T {
    const answers = new Map<string, { value: T; paths: string[]; countedIn?: Set<string> }>()
    return (key, work) => {
      const answer = answers.get(key) ?? { ...this.record(work), countedIn: this.touched }
      answers.set(key, answer)
      if (answer.countedIn !== this.touched) for (const path of answer.paths) this.touched.add(path)
      answer.countedIn = this.touched
      return answer.value
    }
  }

  private record<T>(work: () => T): { value: T; paths: string[] } {
    const outer = this.touched
    const inner = (this.touched = new Set())
    try {
      return { value: work(), paths: [...inner] }
    } finally {
      this.touched = outer
      for (const path of inner) outer.add(path)
    }
  }
}
