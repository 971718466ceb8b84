// Verifies a pair on a schema of which a part is in doubt. A pass rests only on what is certain, and a counterexample
// also meets all that is likely. Between the two lies a warning, which says what to add to `assume`.
import type { Pair } from '../../../core/pair/pair.js'
import type { Result } from '../../../core/pair/result.js'
import { Problem } from '../../../core/problem.js'
import type { Schema } from '../../../sql/catalog.js'
import { believing, type DoubtedConstraint, type LoadedSchema, readSchema } from '../../../sql/schema/index.js'
import { withAssumedKeys } from '../../bind/index.js'
import { OutOfTime } from '../../encode/index.js'
import type { Clock } from '../clock.js'
import type { VerifyOptions } from '../options.js'
import { stillHolds } from '../pass/dependence.js'
import { solverBudgetOf } from '../solver-budget.js'
import { sqlOf, tablesNamedIn } from './mentions.js'
import { likelyConstraintsReason, unknownKeysReason } from './reasons.js'
import { allowingForDoubt } from './rejections.js'
import { withFactsShownBy } from './shown-facts.js'

type Found = Omit<Result, 'id' | 'seconds'>
type Examine = (pair: Pair, schema: Schema, options: VerifyOptions) => Promise<Found>

/** These act on a conflict with any key, without naming it. */
const HANDLES_ANY_CONFLICT =
  /\bon\s+(?:conflict\s+do|duplicate\s+key)\b|\b(?:insert|update)\s+(?:ignore|or\s+(?:ignore|replace))\b|\breplace\s+into\b/i

function isPass({ verdict }: Found): boolean {
  return verdict === 'proved' || verdict === 'checked'
}

/** Those of the constraints that the pair cannot do without, as far as the time allows to tell. */
async function fewestNeeded(
  source: Pair,
  schema: Schema,
  constraints: readonly DoubtedConstraint[],
  rowBound: number,
  clock: Clock,
): Promise<readonly DoubtedConstraint[]> {
  let needed = constraints
  try {
    for (const constraint of constraints.toReversed()) {
      const others = needed.filter((other) => other !== constraint)
      const weaker = { source, schema: believing(schema, others) }
      if (others.length > 0 && (await stillHolds(weaker, rowBound, solverBudgetOf(clock)))) needed = others
    }
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error
  }
  return needed
}

function warning(found: Found, reason: string): Found {
  return { verdict: 'unknown', bound: 0, reason, ...(found.changedColumns && { changedColumns: found.changedColumns }) }
}

async function examineTwice(
  source: Pair,
  loaded: LoadedSchema,
  options: VerifyOptions,
  clock: Clock,
  examine: Examine,
): Promise<Found> {
  const schema = withAssumedKeys(loaded, source.assumptions ?? [])
  const certain = await examine(source, schema, options)
  if (loaded.typed.size === 0 && loaded.warnings.length === 0) return certain
  const sql = sqlOf(source.before, source.after)
  const tables = tablesNamedIn(sql, loaded)
  if (isPass(certain)) {
    const keyless = tables.find((key) => loaded.typed.has(key) && schema.tables.get(key)?.uniques.length === 0)
    if (keyless === undefined || !HANDLES_ANY_CONFLICT.test(sql)) return certain
    return warning(certain, unknownKeysReason(keyless))
  }
  const relevant = loaded.doubted().filter(({ table }) => tables.includes(table))
  if (relevant.length === 0 || clock.deadline <= performance.now()) return certain

  const hopeful = await examine(source, believing(schema, loaded.doubted()), { ...options, explain: false }).catch(
    (error: unknown) => {
      // Doubted constraints may contradict each other, as those of two branches do.
      if (error instanceof Problem) return undefined
      throw error
    },
  )
  if (hopeful?.verdict === 'refuted') return hopeful
  if (!hopeful || !isPass(hopeful)) {
    if (certain.verdict !== 'refuted') return certain
    const cause = hopeful?.reason === undefined ? '' : `: ${hopeful.reason}`
    return warning(certain, `the queries differ, but perhaps only on rows that break a likely constraint${cause}`)
  }
  const needed = await fewestNeeded(source, schema, relevant, options.bound, clock)
  return warning(certain, likelyConstraintsReason(needed, schema))
}

export async function examineUnderDoubt(
  given: Pair,
  options: VerifyOptions,
  clock: Clock,
  examine: Examine,
): Promise<Found> {
  // Only `before` is known to run, so only what it shows may support a pass.
  const shown = given.beforeMayBeRejected ? given.schema : withFactsShownBy(given.schema, given.inputs, given.before)
  const source = { ...given, schema: shown }
  const loaded = readSchema(shown)
  try {
    return await examineTwice(source, loaded, options, clock, examine)
  } catch (error) {
    throw error instanceof Problem ? allowingForDoubt(error, sqlOf(given.before, given.after), loaded) : error
  }
}
