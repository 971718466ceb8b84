// Reads both versions of every file whose queries may have changed, and as few other files as it can.
import { mayHoldQuery } from '../extract/mentions.js'
import { includedFiles, lazyExtractor } from '../run/code.js'
import type { Database, Project } from '../run/project.js'
import { type FileQueries, type FollowedQuery, isBrokenFile, type Query, QueryReader } from './queries.js'
import { keyOfPaths } from './sides.js'
import type { Versions } from './versions.js'

export interface Affected {
  readonly before: readonly Query[]
  readonly after: readonly Query[]
  /** Files that cannot be parsed now. Their earlier queries are left out, since they may well be there still. */
  readonly broken: readonly Query[]
  /** For each of the files, those that its queries rest on in either version. */
  readonly dependencies: ReadonlyMap<string, readonly string[]>
}

/**
 * Building every form of an INSERT with a dozen optional columns takes seconds, so files are first read with a sample
 * of each query's paths. That settles a query if the samples agree and no code that it names has changed.
 */
async function needingAllPaths(
  versions: Versions,
  before: readonly Query[],
  after: readonly Query[],
  dependencies: Affected['dependencies'],
): Promise<Set<string>> {
  const sampled = (queries: readonly Query[]): FollowedQuery[] =>
    queries.flatMap((query) => (!query.refusal && query.side.partial ? [query] : []))
  const [earlier, later] = [sampled(before), sampled(after)]
  if (earlier.length + later.length === 0) return new Set()
  const { Outlines } = await import('./outline.js')
  const outlines = new Outlines(versions, dependencies)
  const open = new Set([...earlier, ...later])
  for (const now of later) {
    const old = earlier.find(({ id }) => id === now.id)
    if (!old || keyOfPaths(old.side.paths) !== keyOfPaths(now.side.paths) || outlines.mayHaveChanged(old, now)) continue
    open.delete(old)
    open.delete(now)
  }
  return new Set([...open].map(({ file }) => file))
}

export async function affectedQueries(versions: Versions, database: Database, onLoad: () => void): Promise<Affected> {
  const { isChanged } = versions
  const readerOf = (slot: 'before' | 'after'): QueryReader =>
    new QueryReader(versions[slot], slot, database.compilerKey, lazyExtractor(versions[slot], database, onLoad))
  const [earlier, later] = [readerOf('before'), readerOf('after')]
  const holdsQuery = ({ sources }: Project, file: string): boolean => sources.matches(file, mayHoldQuery)
  const current = includedFiles(versions.after, database).filter((file) => holdsQuery(versions.after, file))

  const suspects = current.filter(isChanged)
  const unseen: string[] = []
  for (const file of current.filter((each) => !isChanged(each))) {
    const kept = later.recall(file, true)
    if (!kept) unseen.push(file)
    else if (kept.files.some(isChanged)) suspects.push(file)
  }
  if (unseen.length > 0) {
    const { importersOfChanges } = await import('./imports.js')
    suspects.push(...importersOfChanges(versions.after.sources, unseen, isChanged))
  }

  const after = new Map<string, FileQueries>()
  for (const file of suspects.sort()) {
    const found = await later.read(file, true)
    if (found.files.some(isChanged)) after.set(file, found)
  }
  const queriesIn = (files: Map<string, FileQueries>): Query[] => [...files.values()].flatMap(({ queries }) => queries)
  const broken = queriesIn(after).filter(isBrokenFile)
  const before = new Map<string, FileQueries>()
  for (const file of includedFiles(versions.before, database)) {
    const matters = (after.has(file) || isChanged(file)) && !broken.some((query) => query.file === file)
    if (matters && holdsQuery(versions.before, file)) before.set(file, await earlier.read(file, true))
  }

  const dependencies = new Map(
    [...after].map(([file, { files }]) => [file, [...new Set([...files, ...(before.get(file)?.files ?? [])])]]),
  )
  for (const file of await needingAllPaths(versions, queriesIn(before), queriesIn(after), dependencies)) {
    if (before.has(file)) before.set(file, await earlier.read(file, false))
    if (after.has(file)) after.set(file, await later.read(file, false))
  }
  const isWhole = (query: Query): boolean => !isBrokenFile(query)
  return { before: queriesIn(before).filter(isWhole), after: queriesIn(after).filter(isWhole), broken, dependencies }
}
