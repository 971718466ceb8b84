// Which files import which, told from their text. That costs far less than parsing them.
import type { Files } from './files.js'
import { SourceReader } from './reader.js'
import { ImportResolver } from './resolver.js'
import { Problem } from '../../core/problem.js'

const importPattern = /(?:\bfrom|\bimport|\b(?:import|require)\s*\()\s*(?:\/\*.*?\*\/\s*)?['"`]([^'"`\n]+)['"`]/g

/** The files that `starts` import, by any number of steps. */
export class ImportGraph {
  readonly #importers: Map<string, Set<string>>
  /** For the files whose imports rest on a changed file: where each leads. */
  readonly #doubtful = new Map<string, ReadonlyMap<string, string | undefined>>()
  readonly #closures = new Map<string, ReadonlySet<string>>()

  constructor(files: Files, starts: readonly string[], isChanged: (path: string) => boolean = () => false) {
    const reader = new SourceReader(files)
    const resolver = new ImportResolver(reader)
    const importers = (this.#importers = new Map(starts.map((file) => [file, new Set<string>()])))
    const follow = (file: string): { targets: Map<string, string | undefined> } => {
      const targets = new Map<string, string | undefined>()
      for (const [, specifier = ''] of (reader.read(file) ?? '').matchAll(importPattern)) {
        const target = resolver.resolve(specifier, file)
        targets.set(specifier, target)
        if (target !== undefined) importers.set(target, (importers.get(target) ?? new Set<string>()).add(file))
      }
      return { targets }
    }
    for (const file of importers.keys()) {
      try {
        const { read, missed, targets } = reader.track(() => follow(file))
        if ([...read, ...missed].some(isChanged)) this.#doubtful.set(file, targets)
      } catch (error) {
        // A file that cannot be read is reported where its queries are.
        if (!(error instanceof Problem)) throw error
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

  imports(importer: string, file: string): boolean {
    return this.#importers.get(file)?.has(importer) ?? false
  }

  /** The files with an import that led to another file in the earlier version. */
  ledElsewhere(earlier: Files): string[] {
    const resolver = new ImportResolver(new SourceReader(earlier))
    const differs = (file: string, [specifier, target]: [string, string | undefined]): boolean => {
      try {
        return resolver.resolve(specifier, file) !== target
      } catch (error) {
        if (error instanceof Problem) return true
        throw error
      }
    }
    return [...this.#doubtful].flatMap(([file, targets]) =>
      [...targets].some((it) => differs(file, it)) ? [file] : [],
    )
  }
}
