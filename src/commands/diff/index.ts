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
import { FunctionJudge } from './functions/judge.js'
import { type ChangedFunctions, changedFunctions, functionAt } from './functions/read.js'
import type { StoredQuery } from './read/queries.js'
import { schemasOf } from './read/schemas.js'
import { openVersions, textOf, type VersionSelection, type Versions } from './read/versions.js'
import { touchesSchema, withSchemaEffects } from './schema/index.js'

export interface DiffOptions extends RunOptions, VersionSelection {}

type Heading = Required<Pick<Result, 'id' | 'file' | 'line'>>

interface DatabaseChanges extends QueryChanges {
  readonly database: ConfiguredDatabase
  readonly functions: ChangedFunctions
}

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

  async changes(database: ConfiguredDatabase): Promise<DatabaseChanges> {
    const affected = await affectedQueries(this.versions, database, () => this.pool.warmUp())
    const all = await changesIn(this.versions, affected)
    const functions = await changedFunctions(this.versions, database, affected)
    // A function's queries are in one shard, since they are judged together.
    const isMine = (query: StoredQuery): boolean =>
      inShard((functionAt(functions.after, query) ?? query).id, this.options.shard)
    const changed = all.changed.filter(({ after }) => isMine(after))
    return { database, functions, changed, added: all.added.filter(isMine), removed: all.removed.filter(isMine) }
  }

  heading({ id, file, line }: StoredQuery): Heading {
    return { id, file: shownPath(this.project, file), line }
  }

  /** The results, and the queries that have only one version and were not compared as part of a function. */
  async results(
    { database, functions, changed, added, removed }: DatabaseChanges,
    onDone: () => void,
  ): Promise<Pick<QueryChanges, 'added' | 'removed'> & { results: Result[] }> {
    const { project, acceptances, options } = this
    let known: Promise<DiffContext> | undefined
    const context = (): Promise<DiffContext> => (known ??= this.#context(database))
    const statements = changed.map(async (change): Promise<Result | undefined> => {
      const result =
        'alignments' in change
          ? await this.#verdict(change, await context())
          : { ...this.heading(change.after), verdict: change.verdict, bound: 0, seconds: 0, reason: change.reason }
      onDone()
      return result
    })
    const isMine = (id: string): boolean => inShard(id, options.shard)
    const judge = new FunctionJudge({ project, functions, acceptances, context, isMine })
    const results = await judge.results((await Promise.all(statements)).filter((result) => result !== undefined))
    for (const note of judge.notes) this.notes.add(note)
    const uncovered = (queries: readonly StoredQuery[], version: 'before' | 'after'): StoredQuery[] =>
      queries.filter((query) => !judge.covers(functionAt(functions[version], query)))
    return {
      results: results.sort(
        (left, right) =>
          (left.file ?? '').localeCompare(right.file ?? '', 'en') || (left.line ?? 0) - (right.line ?? 0),
      ),
      added: uncovered(added, 'after'),
      removed: uncovered(removed, 'before'),
    }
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
  if (versions.changedCode.length === 0 && !touchesSchema(versions)) return { ...report, notes: versions.notes }

  options.onProgress?.({ done: 0 })
  const diff = new Diff(project, versions, pool, options)
  const changes: DatabaseChanges[] = []
  for (const database of project.databases) changes.push(await diff.changes(database))

  const total = changes.flatMap(({ changed }) => changed).length
  let done = 0
  const found: (Awaited<ReturnType<Diff['results']>> & { name: string })[] = []
  for (const each of changes)
    found.push({
      name: each.database.name,
      ...(await diff.results(each, () => options.onProgress?.({ done: ++done, total }))),
    })
  // A file may be included for several databases.
  const isShared = (id: string): boolean =>
    found.filter((each) => each.results.some((result) => result.id === id)).length > 1
  const results = found.flatMap(({ name, results: own }) =>
    own.map((each) => (isShared(each.id) ? { ...each, id: `${each.id} (${name})` } : each)),
  )

  const unpaired = (['added', 'removed'] as const).flatMap((change) => {
    const queries = new Map(found.flatMap((each) => each[change]).map((query) => [query.id, query]))
    return [...queries.values()].map((query) => ({ change, ...diff.heading(query) }))
  })
  const { verifier, acceptances } = diff
  const all = await withSchemaEffects({ project, versions, pool, verifier, acceptances, options }, results)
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
    results: all,
    unpaired,
    notes,
    schemaNotes: [...diff.schemaNotes],
    readSource,
    cached: diff.verifier.hits,
  }
}
