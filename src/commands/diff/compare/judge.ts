// The verdict on one query that has an earlier version.
import type { Assumption, Path, SchemaSource, Side } from '../../../core/pair/pair.js'
import type { Result } from '../../../core/pair/result.js'
import type { Pool } from '../../../runtime/workers/pool.js'
import type { Verifier } from '../../../runtime/workers/verifier.js'
import type { VerifyOptions } from '../../../engine/verify/options.js'
import { inBatches } from './batches.js'
import type { InputAlignment } from './inputs.js'
import type { FollowedQuery } from '../read/queries.js'
import { keyOfPaths, keyOfSql, runsSql } from './sides.js'
import { canCompareCounts, COUNT_COLUMN, countingSide } from '../../../frontends/write-counts.js'

export type QueryVerdict = Omit<Result, 'id' | 'file' | 'line'>

export interface DiffContext {
  readonly pool: Pool
  readonly verifier: Verifier
  readonly options: VerifyOptions
  /** The later version's, on which both queries are run. */
  readonly schema: SchemaSource
  /** Set if it differs. */
  readonly earlierSchema?: SchemaSource
  readonly assumptions: readonly Assumption[]
}

export function passes(finding: QueryVerdict | undefined): boolean {
  return finding === undefined || finding.verdict === 'proved' || finding.verdict === 'checked'
}

/** Turns a counterexample that may be a false alarm into a warning. */
export function asWarning({ counterexample, ...finding }: QueryVerdict, reason: string): QueryVerdict {
  return { ...finding, verdict: 'unknown', reason }
}

function only(side: Side, keeps: (path: Path) => boolean): Side {
  return { ...side, paths: side.paths.filter(keeps) }
}

/**
 * Whether the versions run the query for different inputs. A new check that throws before the same SQL does not count.
 */
function differInReach({ before, after }: InputAlignment): boolean {
  const isSameSql = keyOfSql(before) === keyOfSql(after)
  const counts = (path: Path): boolean => (isSameSql ? 'skips' in path.outcome : !runsSql(path))
  return keyOfPaths(before.paths.filter(counts)) !== keyOfPaths(after.paths.filter(counts))
}

export function isUnchanged(alignment: InputAlignment): boolean {
  return keyOfSql(alignment.before) === keyOfSql(alignment.after) && !differInReach(alignment)
}

/** Combines the verdicts on two batches of paths, of which the first passed. */
function merged(passed: QueryVerdict | undefined, next: QueryVerdict): QueryVerdict {
  if (!passed) return next
  const union = (left: string[] = [], right: string[] = []): string[] => [...new Set([...left, ...right])]
  const [earlier, later] = [passed.changedColumns, next.changedColumns]
  const notes = union(passed.notes, next.notes)
  return {
    ...next,
    verdict: next.verdict === 'proved' ? passed.verdict : next.verdict,
    seconds: passed.seconds + next.seconds,
    ...(notes.length > 0 && { notes }),
    ...(passed.dependsOn && passes(next) && { dependsOn: union(passed.dependsOn, next.dependsOn) }),
    ...(earlier && {
      changedColumns: { added: union(earlier.added, later?.added), removed: union(earlier.removed, later?.removed) },
    }),
  }
}

/** Undefined if the sides differ on no path that both can take. The batches share the time of one pair. */
async function verifySides(
  context: DiffContext,
  alignment: InputAlignment,
  before: Side,
  after: Side,
): Promise<QueryVerdict | undefined> {
  const { schema, verifier, options } = context
  const assumptions = [...context.assumptions, ...alignment.assumptions]
  const common = {
    id: '',
    schema,
    inputs: alignment.inputs,
    assumptions,
    matchColumns: 'name',
    columns: 'shared',
  } as const
  let finding: QueryVerdict | undefined
  let spent = 0
  const pending = inBatches(before, after, alignment.assumptions)
  for (let batch = pending.shift(); batch; batch = pending.shift()) {
    if (finding && spent >= options.timeout) {
      const reason = `out of time (${options.timeout} s) on the ${before.paths.length} forms of the query`
      return { ...finding, verdict: 'unknown', bound: 0, reason }
    }
    const started = performance.now()
    const { id, file, line, ...next } = await verifier.verify(
      { ...common, before: batch.before, after: batch.after },
      options,
    )
    // A result from the cache took no time now.
    spent += Math.min(next.seconds, (performance.now() - started) / 1000)
    if (batch.otherwise && !passes(next)) {
      pending.unshift(...batch.otherwise)
      continue
    }
    finding = merged(finding, next)
    if (!passes(finding)) break
  }
  return finding
}

/**
 * First compares the SQL where both versions send some. What the function does when it sends none is out of sight: it
 * may run another query, or answer from a cache. So a difference there is only a warning, unless the new SQL fails.
 */
async function judgeAlignment(context: DiffContext, alignment: InputAlignment): Promise<QueryVerdict | undefined> {
  const verify = (before: Side, after: Side): Promise<QueryVerdict | undefined> =>
    verifySides(context, alignment, before, after)
  const { before, after, doubt } = alignment
  const isSameSql = keyOfSql(before) === keyOfSql(after)
  const meet = !isSameSql && before.paths.some(runsSql) && after.paths.some(runsSql)
  const onSql = meet ? await verify(only(before, runsSql), only(after, runsSql)) : undefined
  if (onSql?.verdict === 'refuted' && doubt !== undefined) return asWarning(onSql, doubt)
  if (!passes(onSql) || !differInReach(alignment)) return onSql

  const whole = await verify(before, isSameSql ? only(after, ({ outcome }) => !('throws' in outcome)) : after)
  if (whole?.verdict !== 'refuted') return whole ? merged(onSql, whole) : onSql
  const { error } = whole.counterexample?.after ?? {}
  const isThrown = after.paths.some(({ outcome }) => 'throws' in outcome && outcome.throws === error)
  if (error !== undefined && !isThrown && doubt === undefined) return whole
  const example = JSON.stringify(whole.counterexample?.inputs)
  return asWarning(whole, `the versions agree where both run the query, but only one of them runs it for ${example}`)
}

/** Two writes can leave the same table and touch different numbers of rows, which this code reads. */
async function judgeCounted(context: DiffContext, alignment: InputAlignment): Promise<QueryVerdict | undefined> {
  const finding = await judgeAlignment(context, alignment)
  if (!finding || !passes(finding)) return finding
  const counted = { ...alignment, before: countingSide(alignment.before), after: countingSide(alignment.after) }
  const onCount = canCompareCounts(context.schema.dialect) ? await judgeAlignment(context, counted) : undefined
  if (!onCount || onCount.verdict === 'invalid') {
    return asWarning(finding, 'the versions leave the same table, but the code reads how many rows they touch')
  }
  const note = `The code reads how many rows the write touches, so each is returned as \`${COUNT_COLUMN}\`.`
  return passes(onCount) ? onCount : { ...onCount, notes: [...(onCount.notes ?? []), note] }
}

/** `invalid` stops a commit, so it is kept only if this change broke the query. Otherwise it becomes a warning. */
async function explainInvalid(
  context: DiffContext,
  finding: QueryVerdict,
  before: FollowedQuery,
  after: FollowedQuery,
): Promise<QueryVerdict> {
  const { pool, schema, earlierSchema, options } = context
  const asking = { ...options, alwaysAsk: true }
  const [now, old, oldOnNew] = await Promise.all([
    pool.translate(schema, after.inputs, after.side, asking),
    pool.translate(earlierSchema ?? schema, before.inputs, before.side, asking),
    earlierSchema && pool.translate(schema, before.inputs, before.side, asking),
  ])
  const warning = (what: string, why = ''): QueryVerdict => ({
    ...finding,
    verdict: 'unsupported',
    reason: `${what}: ${why}`,
  })
  if (now.status === 'invalid') {
    return old.status === 'invalid'
      ? warning('neither version of the query fits the schema', now.reason)
      : { ...finding, reason: now.reason }
  }
  if (old.status === 'invalid') return warning('the earlier version of the query does not fit the schema', old.reason)
  if (oldOnNew?.status === 'invalid') {
    return warning('the schema changed too, and the earlier version of the query does not fit it', oldOnNew.reason)
  }
  // Both are valid, so either the config's assumptions are at fault, or no arguments make both versions run.
  return context.assumptions.length > 0 ? finding : warning('the versions cannot be compared', finding.reason)
}

/** Undefined if the query has not changed. */
export async function judge(
  context: DiffContext,
  before: FollowedQuery,
  after: FollowedQuery,
  alignments: readonly InputAlignment[],
): Promise<QueryVerdict | undefined> {
  const judgeOne = before.counted && after.counted ? judgeCounted : judgeAlignment
  const findings = await Promise.all(alignments.map((alignment) => judgeOne(context, alignment)))
  const finding = findings.find((each) => !passes(each)) ?? findings.find((each) => each !== undefined)
  if (!finding) return undefined
  if (finding.verdict === 'invalid') return explainInvalid(context, finding, before, after)
  if (finding.verdict === 'refuted' && findings.some((each) => each?.verdict !== 'refuted')) {
    const callers = findings[0] === finding ? 'still pass them in the old order' : 'pass them in the new order'
    return asWarning(
      finding,
      `parameters of one type traded places, so the query is the same only if all callers ${callers}`,
    )
  }
  const notes = [...(finding.notes ?? []), ...(alignments[0]?.notes ?? [])]
  return notes.length > 0 ? { ...finding, notes } : finding
}
