// Verifies each query that changed between two versions of a project against what it was:
// versions (git) → affected (extract) → match → changes (line up the inputs) → judge (verify) → accept.
import { resolve } from 'node:path'
import type { Result } from '../../core/pair/result.js'
import { type Report, standingOf } from '../report.js'
import { inShard, type RunOptions, verifyOptions } from '../../runtime/project/options.js'
import type { Pool } from '../../runtime/workers/pool.js'
import { type ConfiguredDatabase, type ConfiguredProject, shownPath } from '../../runtime/project/project.js'
import { Verifier, withNotes } from '../../runtime/workers/verifier.js'
import { acceptCode, Acceptances, howToAccept } from './accept.js'
import { affectedQueries } from './read/affected.js'
import { type QueryChange, type QueryChanges, changesIn } from './changes.js'
import { type DiffContext, asWarning, type QueryVerdict, judge, passes } from './compare/judge.js'
import type { StoredQuery } from './read/queries.js'
import { schemasOf } from './read/schemas.js'
import { openVersions, textOf, type VersionSelection, type Versions } from './read/versions.js'

export interface DiffOptions extends RunOptions, VersionSelection {}

type Heading = Required<Pick<Result, 'id' | 'file' | 'line'>>

class Diff {
  readonly verifier: Verifier
  readonly acceptances: Acceptances
  readonly notes = new Set<string>()
  readonly schemaNotes = new Set<string>()

  constructor(
    private readonly project: ConfiguredProject,
    private readonly versions: Versions,
    private readonly pool: Pool,
    private readonly options: DiffOptions,
  ) {
    this.verifier = new Verifier(pool, project.cache)
    this.acceptances = new Acceptances(versions)
  }

  async changes(database: ConfiguredDatabase): Promise<QueryChanges> {
    const all = await changesIn(this.versions, await affectedQueries(this.versions, database, () => this.pool.warmUp()))
    const isMine = ({ id }: StoredQuery): boolean => inShard(id, this.options.shard)
    const changed = all.changed.filter(({ after }) => isMine(after))
    return { changed, added: all.added.filter(isMine), removed: all.removed.filter(isMine) }
  }

  heading({ id, file, line }: StoredQuery): Heading {
    return { id, file: shownPath(this.project, file), line }
  }

  async results(database: ConfiguredDatabase, changed: readonly QueryChange[], onDone: () => void): Promise<Result[]> {
    let context: Promise<DiffContext> | undefined
    const results = changed.map(async (change): Promise<Result | undefined> => {
      const result =
        'alignments' in change
          ? await this.#verdict(change, await (context ??= this.#context(database)))
          : { ...this.heading(change.after), verdict: change.verdict, bound: 0, seconds: 0, reason: change.reason }
      onDone()
      return result
    })
    return (await Promise.all(results))
      .filter((result) => result !== undefined)
      .sort(
        (left, right) =>
          (left.file ?? '').localeCompare(right.file ?? '', 'en') || (left.line ?? 0) - (right.line ?? 0),
      )
  }

  async #context(database: ConfiguredDatabase): Promise<DiffContext> {
    const { project, pool, verifier } = this
    const { notes, schemaNotes, ...schemas } = await schemasOf(project, this.versions, database)
    for (const note of notes) this.notes.add(note)
    for (const note of [...schemaNotes, ...(await verifier.warnings(schemas.schema))]) this.schemaNotes.add(note)
    const options = verifyOptions(this.options, project.settings, project.cacheDirectory)
    return { ...schemas, pool, verifier, options, assumptions: database.assumptions }
  }

  async #verdict(
    change: Extract<QueryChange, { alignments: unknown }>,
    context: DiffContext,
  ): Promise<Result | undefined> {
    const { before, after, alignments, doubt, unverified } = change
    const judged = await judge(context, before, after, alignments)
    const found: QueryVerdict | undefined =
      unverified !== undefined && passes(judged)
        ? { bound: 0, seconds: 0, ...judged, verdict: 'unsupported', reason: unverified }
        : judged
    if (!found) return undefined
    const finding = found.verdict === 'refuted' && doubt !== undefined ? asWarning(found, doubt) : found
    const hasMoved = before.file !== after.file || before.enclosing !== after.enclosing
    const result = withNotes({ ...this.heading(after), ...finding }, hasMoved ? [`It was ${before.id}.`] : [])
    const code = acceptCode(after.enclosing, after)
    const accepted = this.acceptances.reasonFor(code)
    const standing = standingOf(result, true)
    if (standing === 'passed') return result
    if (accepted !== undefined) return { ...result, accepted }
    return withNotes({ ...result, acceptCode: code }, standing === 'warning' ? [] : [howToAccept(code)])
  }
}

/** Prints nothing, and leaves the pool open. Throws a Problem if it cannot start. */
export async function runDiff(project: ConfiguredProject, pool: Pool, options: DiffOptions = {}): Promise<Report> {
  const report: Report = { results: [], subject: ['changed query', 'changed queries'], allowUndecided: true }
  const versions = openVersions(project, options)
  if (!versions) return { ...report, notes: ['this is the first commit, so no query has an earlier version'] }
  if (versions.changedCode.length === 0) return { ...report, notes: versions.notes }

  options.onProgress?.({ done: 0 })
  const diff = new Diff(project, versions, pool, options)
  const found: (QueryChanges & { database: ConfiguredDatabase })[] = []
  for (const database of project.databases) found.push({ database, ...(await diff.changes(database)) })

  const total = found.flatMap(({ changed }) => changed).length
  let done = 0
  const results: Result[] = []
  for (const { database, changed } of found) {
    // A file may be included for several databases.
    const isShared = (id: string): boolean =>
      found.some((other) => other.database !== database && other.changed.some(({ after }) => after.id === id))
    const own = await diff.results(database, changed, () => options.onProgress?.({ done: ++done, total }))
    results.push(...own.map((each) => (isShared(each.id) ? { ...each, id: `${each.id} (${database.name})` } : each)))
  }

  const unpaired = (['added', 'removed'] as const).flatMap((change) => {
    const queries = new Map(found.flatMap((each) => each[change]).map((query) => [query.id, query]))
    return [...queries.values()].map((query) => ({ change, ...diff.heading(query) }))
  })
  const notes = [
    ...unpaired.map(({ change, id, line }) => `${change}, so not compared: ${id} (line ${line})`),
    ...diff.schemaNotes,
    ...diff.notes,
    ...(options.shard ? [] : diff.acceptances.notes()),
    ...versions.notes,
  ]
  const readSource = (file: string): string => textOf(versions.after, resolve(project.cwd, file))
  return {
    ...report,
    results,
    unpaired,
    notes,
    schemaNotes: [...diff.schemaNotes],
    readSource,
    cached: diff.verifier.hits,
  }
}
