// Which files can reach a changed one. Following imports costs far less than evaluating a file's queries.
import type { Files } from '../extract/extractor.js'
import { Reader } from '../extract/project/reader.js'
import { Resolver } from '../extract/project/resolver.js'
import { Problem } from '../problem.js'

const importPattern = /(?:\bfrom|\bimport|\b(?:import|require)\s*\()\s*(?:\/\*.*?\*\/\s*)?['"`]([^'"`\n]+)['"`]/g

/** Those of `starts` that import a changed file, by any number of steps, or whose imports may now lead elsewhere. */
export function importersOfChanges(
  files: Files,
  starts: readonly string[],
  isChanged: (path: string) => boolean,
): string[] {
  const reader = new Reader(files)
  const resolver = new Resolver(reader)
  const importers = new Map<string, string[]>(starts.map((file) => [file, []]))
  const reached = new Set<string>()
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
      if ([...read, ...missed].some(isChanged)) reached.add(file)
    } catch (error) {
      // Where a file that cannot be read leads is not known.
      if (!(error instanceof Problem)) throw error
      reached.add(file)
    }
  }
  for (const file of reached) for (const importer of importers.get(file) ?? []) reached.add(importer)
  return starts.filter((file) => reached.has(file))
}
