// What the caller of an executed query can tell beyond its rows and the tables.
import { linksOf } from '../../../host/values/union.js'
import { is, type CallChain } from '../../../host/values/value.js'

const CHANGES_ROWS = /^(?:CamelCase|ParseJSONResults)Plugin$/

function calls(query: CallChain, method: RegExp): boolean {
  return linksOf(query).some(({ step }) => step.kind === 'call' && method.test(step.name ?? ''))
}

export function hasReturning(query: CallChain): boolean {
  return calls(query, /^returning/)
}

/** How the query departs from the config's plugins in what is done to its rows. */
export function resultPlugins(query: CallChain): string {
  return linksOf(query)
    .flatMap(({ step }) => {
      if (step.kind !== 'call') return []
      if (step.name === 'withoutPlugins') return [step.name]
      const [plugin] = step.name === 'withPlugin' ? step.args : []
      const origin = is(plugin, 'chain') ? linksOf(plugin)[0]?.step : undefined
      return origin?.kind === 'import' && CHANGES_ROWS.test(origin.name) ? [origin.name] : []
    })
    .join()
}
