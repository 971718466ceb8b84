// Which files can reach a changed one. Following imports costs far less than evaluating a file's queries.
import type { Files } from '../../../host/project/files.js'
import { SourceReader } from '../../../host/project/reader.js'
import { ImportResolver } from '../../../host/project/resolver.js'
import { Problem } from '../../../core/problem.js'

const importPattern = /(?:\bfrom|\bimport|\b(?:import|require)\s*\()\s*(?:\/\*.*?\*\/\s*)?['"`]([^'"`\n]+)['"`]/g

/** The files that `starts` import, by any number of steps. */
export class ImportGraph {
  readonly #importers: Map<string, string[]>
  /** Files that changed, or whose imports may now lead elsewhere. */
  readonly #changed: string[] = []
  readonly #closures = new Map<string, ReadonlySet<string>>()

  constructor(files: Files, starts: readonly string[], isChanged: (path: string) => boolean) {
    const reader = new SourceReader(files)
    const resolver = new ImportResolver(reader)
    const importers = (this.#importers = new Map<string, string[]>(starts.map((file) => [file, []])))
    const follow = (file: string): object => {
      for (const [, specifier = ''] of (reader.read(file) ?? '').matchAll(importPattern)) {
        const target = resolver.resolve(specifier, file)
        if (target !== undefined) importers.set(target, [...(importers.get(target) ?? []), file])
      }
      return {}
    }
    for (const file of importers.keys()) {
      try {
        const { read, missed } = reader.track(() => follow(file))
        if ([...read, ...missed].some(isChanged)) this.#changed.push(file)
      } catch (error) {
        // Where a file that cannot be read leads is not known.
        if (!(error instanceof Problem)) throw error
        this.#changed.push(file)
      }
    }
  }

  files(): string[] {
    return [...this.#importers.keys()]
  }

  /** The file, and all that import it by any number of steps. */
  importersOf(file: string): ReadonlySet<string> {
    const known = this.#closures.get(file)
    if (known) return known
    const reached = new Set([file])
    for (const each of reached) for (const importer of this.#importers.get(each) ?? []) reached.add(importer)
    this.#closures.set(file, reached)
    return reached
  }

  reachesChange(file: string): boolean {
    return this.#changed.some((changed) => this.importersOf(changed).has(file))
  }
}
