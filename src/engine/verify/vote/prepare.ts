// Asks the engine whether it accepts statements, without running them.
import { at } from '../../../core/algebra/lists.js'
import type { SchemaSource } from '../../../core/pair/pair.js'
import { type Problem, unsupported } from '../../../core/problem.js'
import type { Schema } from '../../../sql/catalog.js'
import type { PathRun } from '../../bind/index.js'
import type { EngineError, EngineOutcome, ReplayOptions } from '../../replay/index.js'
import type { Clock } from '../clock.js'
import { askEngine } from '../engine-access.js'

export interface PreparingEngine {
  readonly source: SchemaSource
  readonly schema: Schema
  readonly options: ReplayOptions
  readonly clock: Clock
}

/** The outcomes by SQL text. It is empty if there is no engine to ask, and a text if the engine could not be used. */
export async function prepareAll(
  texts: readonly string[],
  { source, schema, options, clock }: PreparingEngine,
): Promise<ReadonlyMap<string, EngineOutcome> | string> {
  const statements = [...new Set(texts)]
  if (statements.length === 0) return new Map()
  const replayed = await askEngine({ source, schema, setupSql: '', statements, prepareOnly: true }, options, clock)
  if (replayed.status === 'setupFailed') return replayed.error
  if (replayed.status === 'noEngine') return new Map()
  return new Map(statements.map((text, index) => [text, at(replayed.outcomes, index)]))
}

/** The type of a parameter is the driver's to give, so the text alone need not settle it. */
const UNTYPED_PARAMETER = /could not determine (data|polymorphic) type|is not unique|inconsistent types deduced/

/** Such a statement is prepared with its conditions inside CASE, which is not quite what the application sends. */
export function hasOptionalConditions({ path: { outcome } }: PathRun): boolean {
  return 'sql' in outcome && outcome.sql.some((part) => typeof part !== 'string' && part.kind === 'guarded')
}

/** The error with which the engine refused to prepare the run's statement, if it did. */
export function refusalOf(
  { template }: PathRun,
  outcomes: ReadonlyMap<string, EngineOutcome>,
): EngineError | undefined {
  const outcome = template && outcomes.get(template.text)
  if (!outcome || !('error' in outcome) || !(outcome.rejected ?? outcome.lacks)) return undefined
  return template.placeholders.length > 0 && UNTYPED_PARAMETER.test(outcome.error) ? undefined : outcome
}

/** The run's problem, as `unsupported` if it says `invalid` and the engine does not agree. */
export async function problemAfterAsking(
  { problem, template }: PathRun,
  engine: PreparingEngine,
): Promise<Problem | undefined> {
  if (problem?.verdict !== 'invalid' || !template) return problem
  const outcomes = await prepareAll([template.text], engine)
  const outcome = typeof outcomes === 'string' ? undefined : outcomes.get(template.text)
  if (!outcome) return problem
  if (!('error' in outcome))
    return unsupported(`the engine accepts this SQL, but verieql cannot read it: ${problem.message}`, problem.place)
  return outcome.lacks === 'ddl'
    ? unsupported(`${problem.message}; on the engine: ${outcome.error}`, problem.place)
    : problem
}
