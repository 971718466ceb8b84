// What the caller of an executed query can tell beyond its rows and the tables.
import { chainOf } from '../../../host/values/union.js'
import { is, type Term } from '../../../host/values/value.js'

const CHANGES_ROWS = /^(?:CamelCase|ParseJSONResults)Plugin$/

function calls(query: Term, method: RegExp): boolean {
  return chainOf(query).some(({ step }) => step.kind === 'call' && method.test(step.name ?? ''))
}

export function hasReturning(query: Term): boolean {
  return calls(query, /^returning/)
}

/** How the query departs from the config's plugins in what is done to its rows. */
export function resultPlugins(query: Term): string {
  return chainOf(query)
    .flatMap(({ step }) => {
      if (step.kind !== 'call') return []
      if (step.name === 'withoutPlugins') return [step.name]
      const [plugin] = step.name === 'withPlugin' ? step.args : []
      const origin = is(plugin, 'term') ? chainOf(plugin)[0]?.step : undefined
      return origin?.kind === 'import' && CHANGES_ROWS.test(origin.name) ? [origin.name] : []
    })
    .join()
}
