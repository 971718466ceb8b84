// `set(changes)` with many optional fields would take a form for each subset of them. A column that is left out keeps
// its value, so one statement that says as much stands for them all.
import { all, and, not } from '../../../host/values/logic.js'
import { booleanOf, casesOf } from '../../../host/values/union.js'
import { is, isPrimitive, type CallChain, type JsValue } from '../../../host/values/value.js'
import { fieldsIn, isUndefined } from './arguments.js'
import { type QueryBuild, QueryFailure } from './state.js'

const MOST_SPLIT_FIELDS = 5

/** The argument for an UPDATE's `set`. Undefined where each form should be built as it is. */
export function mergedAssignments(
  build: QueryBuild,
  links: readonly CallChain[],
  argument: JsValue,
): object | undefined {
  const { route, shared } = build
  const methods = links.map(({ step }) => (step.kind === 'call' ? (step.name ?? '') : ''))
  // With a second table, a column's bare name could be ambiguous.
  const isPlain = methods.includes('updateTable') && !methods.some((name) => /^from$|Join/.test(name))
  const source = isPlain && shared.merges ? route.pick(argument) : undefined
  if (!is(source, 'object') && !(is(source, 'unknown') && !route.decide(shared.symbols.isKnownNullish(source)))) {
    return undefined
  }
  const fields = fieldsIn(build, source).map(([column, { when, value }]) => {
    const isSet = and(when, not(isUndefined(build, value)))
    const isData = casesOf(value).every(
      (item) => isPrimitive(item.value) || (is(item.value, 'unknown') && !item.value.formula),
    )
    return { column, value, isSet, merges: isData && route.isOpen(isSet) }
  })
  if (fields.filter(({ merges }) => merges).length <= MOST_SPLIT_FIELDS) return undefined
  if (route.decide(all(fields.map(({ isSet }) => not(isSet))))) {
    throw new QueryFailure('the statement sets no column, which is a syntax error')
  }
  const { sql } = shared.runtime.library.core
  const entries = fields.flatMap(({ column, value, isSet, merges }): [string, unknown][] => {
    if (!merges) return route.decide(isSet) ? [[column, build.argument(value, 'value')]] : []
    const [flag, given] = [build.argument(booleanOf(isSet), 'value'), build.argument(value, 'value')]
    return [[column, sql`case when ${flag} then ${given} else ${sql.ref(column)} end`]]
  })
  return Object.fromEntries(entries)
}
