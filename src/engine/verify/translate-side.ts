import { lowerPair, lowerSides } from '../bind/index.js'
import type { Input, SchemaSource, Side } from '../../core/pair/pair.js'
import { driverOf } from '../../sql/drivers/drivers.js'
import { readSchema } from '../../sql/schema/index.js'
import { PairEncoding, scenarioOf, SymbolicDatabase } from '../search/index.js'
import { Clock } from './clock.js'
import { sqlOf } from './doubt/mentions.js'
import { allowingForDoubt } from './doubt/rejections.js'
import { withFactsShownBy } from './doubt/shown-facts.js'
import type { EngineOptions } from './options.js'
import { rejectedForm } from './rejection/rejected-form.js'
import { exclusively } from './exclusive.js'
import { asProblem } from './verify-pair.js'

export interface SideTranslation {
  readonly status: 'ok' | 'unsupported' | 'invalid'
  readonly sql?: string
  readonly reason?: string
  /** For a query that only some calls make invalid: values that do, by the names of the inputs. */
  readonly arguments?: Record<string, unknown>
}

/** Whether every path of the query reaches the algebra. Its fullest path is encoded too, on one row a table. */
export function translateSide(
  given: SchemaSource,
  inputs: readonly Input[],
  side: Side,
  options: EngineOptions = {},
): Promise<SideTranslation> {
  return exclusively(async () => {
    let sql: string | undefined
    let call: Pick<SideTranslation, 'arguments'> = {}
    try {
      const source = withFactsShownBy(given, inputs, side)
      const schema = readSchema(source)
      const [runs = []] = lowerSides([side], inputs, schema, driverOf(source)).runs
      const queries = runs
        .filter(({ template }) => template)
        .sort((left, right) => (right.template?.text.length ?? 0) - (left.template?.text.length ?? 0))
      const engine = { source, schema, options, clock: new Clock(Infinity, options.onClock) }
      const rejection = await rejectedForm(queries, inputs, engine, options.alwaysAsk)
      // Without a rejection, no call reaches the forms that are invalid.
      const sent = queries.filter(({ problem }) => problem?.verdict !== 'invalid')
      const shown = rejection?.run ?? sent.find(({ problem }) => problem) ?? sent[0]
      if (rejection?.arguments) call = { arguments: rejection.arguments }
      sql = shown?.template?.describe()
      if (!shown && queries.length > 0) return { status: 'unsupported', reason: 'no arguments reach it' }
      if (!shown)
        return {
          status: 'invalid',
          reason:
            runs.flatMap(({ path }) => ('throws' in path.outcome ? [path.outcome.throws] : []))[0] ??
            'no arguments reach it',
        }
      const refusal = rejection?.problem ?? shown.problem
      if (refusal) throw allowingForDoubt(refusal, sqlOf(side), schema)

      const only = { paths: [shown.path] }
      const pair = lowerPair(
        { id: '', schema: source, inputs, before: only, after: only, matchColumns: 'name' },
        schema,
      )
      for (const scenario of pair.cases.map((argumentCase) => scenarioOf(pair, argumentCase, 1)))
        new PairEncoding(scenario, new SymbolicDatabase(scenario, 1), {}).dependsOnEvaluationOrder()
      return { status: 'ok', sql }
    } catch (error) {
      const problem = asProblem(error)
      if (!problem) throw error
      return { status: problem.verdict, sql, reason: problem.describe(), ...(problem.verdict === 'invalid' && call) }
    }
  })
}
