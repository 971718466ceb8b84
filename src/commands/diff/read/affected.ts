// Reads both versions of every file whose queries may have changed, and as few other files as it can.
import { includedFiles, lazyExtractor, mayHoldQuery } from '../../../runtime/project/code.js'
import type { ConfiguredDatabase } from '../../../runtime/project/project.js'
import { withAllForms } from '../compare/forms.js'
import type { ImportGraph } from './imports.js'
import { type Matching, matchQueries } from '../compare/match.js'
import { type FileQueries, isBrokenFile, type StoredQuery, QueryReader } from './queries.js'
import type { Versions } from './versions.js'

export interface Affected extends Matching {
  /** Files that cannot be parsed now. Their earlier queries are left out, since they may well be there still. */
  readonly broken: readonly StoredQuery[]
  /** Queries whose file imports a changed one, though the code that was followed for them has not changed. */
  readonly bystanders: readonly StoredQuery[]
  /** For each of the files that are compared, those that its queries rest on in either version. */
  readonly dependencies: ReadonlyMap<string, readonly string[]>
  readonly imports: ImportGraph
}

export async function affectedQueries(
  versions: Versions,
  database: ConfiguredDatabase,
  onLoad: () => void,
): Promise<Affected> {
  const { isChanged } = versions
  const readerOf = (slot: 'before' | 'after'): QueryReader =>
    new QueryReader(versions[slot], slot, database.compilerKey, lazyExtractor(versions[slot], database, onLoad))
  const [earlier, later] = [readerOf('before'), readerOf('after')]
  const current = includedFiles(versions.after, database).filter((file) => mayHoldQuery(versions.after, file))

  const { ImportGraph } = await import('./imports.js')
  const imports = new ImportGraph(versions.after.sources, current, isChanged)

  const after = new Map<string, FileQueries>()
  const bystanders: StoredQuery[] = []
  for (const file of current.sort()) {
    const found = imports.reachesChange(file) ? await later.read(file) : later.recall(file)
    if (found?.files.some(isChanged)) after.set(file, found)
    else if (imports.reachesChange(file)) bystanders.push(...(found?.queries ?? []))
  }
  const queriesIn = (files: Map<string, FileQueries>): StoredQuery[] =>
    [...files.values()].flatMap(({ queries }) => queries)
  const broken = queriesIn(after).filter(isBrokenFile)
  const before = new Map<string, FileQueries>()
  for (const file of includedFiles(versions.before, database)) {
    const matters = (after.has(file) || isChanged(file)) && !broken.some((query) => query.file === file)
    if (matters && mayHoldQuery(versions.before, file)) before.set(file, await earlier.read(file))
  }

  const dependencies = new Map(
    [...after].map(([file, { files }]) => [file, [...new Set([...files, ...(before.get(file)?.files ?? [])])]]),
  )
  const isWhole = (query: StoredQuery): boolean => !isBrokenFile(query)
  const matching = matchQueries(queriesIn(before).filter(isWhole), queriesIn(after).filter(isWhole))
  const matches = await withAllForms(matching.matches, earlier, later)
  return { ...matching, matches, broken, bystanders, dependencies, imports }
}
