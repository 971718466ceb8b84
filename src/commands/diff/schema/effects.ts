// What a change to one database's schema does to the queries that use it.
import type { SchemaSource } from '../../../core/pair/pair.js'
import type { Result } from '../../../core/pair/result.js'
import { Problem } from '../../../core/problem.js'
import { inShard, type Shard } from '../../../runtime/project/options.js'
import { type ConfiguredDatabase, shownPath } from '../../../runtime/project/project.js'
import type { TranslationStatus } from '../../../runtime/workers/pool-messages.js'
import { withNotes } from '../../../runtime/workers/verifier.js'
import { standingOf } from '../../report.js'
import { reasonWithCall, writtenArguments } from '../../scan/listing.js'
import { acceptCode, type Acceptances, howToAccept } from '../accept.js'
import { type DiffContext, judge, type QueryVerdict } from '../compare/judge.js'
import { keyOfSql } from '../compare/sides.js'
import type { FollowedQuery, StoredQuery } from '../read/queries.js'
import type { Versions } from '../read/versions.js'
import { sqlTextOf, VersionQueries } from './queries.js'
import { mentionsAny, type SchemaChange } from './relations.js'
import { withViewsWrittenOut } from './views.js'

export interface EffectsContext extends DiffContext {
  readonly earlierSchema: SchemaSource
  readonly versions: Versions
  readonly database: ConfiguredDatabase
  readonly acceptances: Acceptances
  readonly change: SchemaChange
  readonly shard?: Shard
}

const finding = (verdict: 'invalid' | 'unsupported', reason: string): QueryVerdict => ({
  verdict,
  bound: 0,
  seconds: 0,
  reason,
})

const isFollowed = (query: StoredQuery): query is FollowedQuery => query.refusal === undefined

export class SchemaEffects {
  readonly #later: VersionQueries

  constructor(private readonly context: EffectsContext) {
    this.#later = new VersionQueries(context.versions.after, context.database, 'after')
  }

  async results(): Promise<Result[]> {
    const { before, after } = await this.#queries()
    const [sentBefore, sentNow] = [before, after].map(
      (queries) => new Set(queries.filter(isFollowed).map(({ side }) => keyOfSql(side))),
    )
    const isMine = ({ id }: StoredQuery): boolean => inShard(id, this.context.shard)
    const current = after.filter(isMine).map(async (query) => {
      if (!isFollowed(query)) return this.#result(query, this.#unfollowed(query))
      const isUnchanged = sentBefore?.has(keyOfSql(query.side)) ?? false
      return this.#result(query, (await this.#rejection(query)) ?? (await this.#onViews(query, isUnchanged)))
    })
    const former = before
      .filter(isFollowed)
      .filter((query) => isMine(query) && !sentNow?.has(keyOfSql(query.side)))
      .map(async (query) => {
        const successor = after.find(({ id }) => id === query.id)
        return this.#result(successor ?? query, await this.#duringDeployment(query))
      })
    return (await Promise.all([...current, ...former])).flat()
  }

  /** Those that name something which changed. A file whose queries rest on no edit is read once for both versions. */
  async #queries(): Promise<Record<'before' | 'after', StoredQuery[]>> {
    const { versions, database, change } = this.context
    const mentions = mentionsAny(change.changed)
    const found = { before: new Array<StoredQuery>(), after: new Array<StoredQuery>() }
    const unedited = new Set<string>()
    for (const file of this.#later.filesNaming(mentions)) {
      const { queries, files } = await this.#later.read(file)
      found.after.push(...queries)
      if (files.some(versions.isChanged)) continue
      found.before.push(...queries)
      unedited.add(file)
    }
    const earlier = new VersionQueries(versions.before, database, 'before')
    for (const file of versions.changedCode.length > 0 ? earlier.filesNaming(mentions) : [])
      if (!unedited.has(file)) found.before.push(...(await earlier.read(file)).queries)
    const isConcerned = (query: StoredQuery): boolean => mentions(query.refusal ? query.code : sqlTextOf(query.side))
    return { before: found.before.filter(isConcerned), after: found.after.filter(isConcerned) }
  }

  #fit(schema: SchemaSource, { inputs, side }: FollowedQuery): Promise<TranslationStatus> {
    const { pool, options } = this.context
    return pool.translate(schema, inputs, side, { ...options, alwaysAsk: true })
  }

  /** How the query fits the later schema, if that is worse than it fits the earlier one. */
  async #regression(query: FollowedQuery): Promise<TranslationStatus | undefined> {
    const now = await this.#fit(this.context.schema, query)
    if (now.status === 'ok') return undefined
    const then = await this.#fit(this.context.earlierSchema, query)
    const isWorse = then.status === 'ok' || (then.status === 'unsupported' && now.reason !== then.reason)
    const reason = reasonWithCall({ reason: now.reason, ...writtenArguments(now.arguments, query.labels) })
    return isWorse ? { status: now.status, reason } : undefined
  }

  async #rejection(query: FollowedQuery): Promise<QueryVerdict | undefined> {
    const { status, reason = '' } = (await this.#regression(query)) ?? {}
    if (status === undefined) return undefined
    return status === 'invalid'
      ? finding('invalid', `the change to the schema breaks this query: ${reason}`)
      : finding('unsupported', `the query cannot be checked against the new schema: ${reason}`)
  }

  async #duringDeployment(earlier: FollowedQuery): Promise<QueryVerdict | undefined> {
    const { status, reason = '' } = (await this.#regression(earlier)) ?? {}
    if (status !== 'invalid') return undefined
    const problem = 'the earlier version of the query does not run on the new schema, which breaks a rolling deployment'
    return finding('unsupported', `${problem}: ${reason}`)
  }

  #unfollowed({ code, refusal }: StoredQuery): QueryVerdict | undefined {
    const changed = this.context.change.disruptive.filter((key) => mentionsAny([key])(code))
    if (changed.length === 0) return undefined
    const reason = `${changed.join(', ')} changed in the schema, and the query cannot be followed: ${refusal?.reason}`
    return finding('unsupported', reason)
  }

  #viewsOf({ side }: FollowedQuery): string[] {
    const sql = sqlTextOf(side)
    return this.context.change.redefinedViews.filter((key) => mentionsAny([key])(sql))
  }

  /** Verifies the query on the new views against itself on the earlier ones. */
  async #onViews(sampled: FollowedQuery, isUnchanged: boolean): Promise<QueryVerdict | undefined> {
    const { earlier, later, redefinedViews } = this.context.change
    const used = this.#viewsOf(sampled)
    if (used.length === 0) return undefined
    const cause = `the definition of the view ${used.join(', ')} changed`
    const warning = (why: string): QueryVerdict => finding('unsupported', `${cause}, and ${why}`)
    if (!isUnchanged) return warning('so did the query, which was not compared with what it gave on the earlier one')
    if (used.some((key) => !later.views.has(key))) return warning('it is no longer a view')
    const query = await this.#later.inFull(sampled)
    if (!query) return warning('the query has too many forms to compare')
    try {
      const before = withViewsWrittenOut(query.side, redefinedViews, earlier)
      // A materialized view is compared as it is right after a refresh.
      const hasSnapshot = redefinedViews.some((key) => later.views.get(key)?.materialized)
      const after = hasSnapshot ? withViewsWrittenOut(query.side, redefinedViews, later) : query.side
      const alignment = { before, after, inputs: query.inputs, assumptions: [], notes: [] }
      const onLater = { ...this.context, earlierSchema: undefined }
      const found = await judge(onLater, { ...query, side: before }, query, [alignment])
      if (found?.verdict === 'invalid') return warning(`the two cannot be compared: ${found.reason}`)
      return found && { ...found, notes: [...(found.notes ?? []), `The query is the same, but ${cause}.`] }
    } catch (error) {
      if (error instanceof Problem) return warning(error.message)
      throw error
    }
  }

  #result(query: StoredQuery, found: QueryVerdict | undefined): Result[] {
    if (!found) return []
    const { versions, acceptances, change } = this.context
    const result = { id: query.id, file: shownPath(versions.after, query.file), line: query.line, ...found }
    const standing = standingOf(result, true)
    if (standing === 'passed' || !isFollowed(query)) return [result]
    // With the views in the code, a comment accepts these definitions and no later ones.
    const views = this.#viewsOf(query).length > 0 ? change.redefinedViews : []
    const code = acceptCode(
      [query.enclosing, ...views.map((key) => change.later.views.get(key)?.query)].join('\n'),
      query,
    )
    const accepted = acceptances.reasonFor(code)
    if (accepted !== undefined) return [{ ...result, accepted }]
    return [withNotes({ ...result, acceptCode: code }, standing === 'failed' ? [howToAccept(code)] : [])]
  }
}
