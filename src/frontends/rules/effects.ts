// What the caller of an executed query can tell beyond its rows and the tables.
import { startOf } from '../../host/evaluate/builders.js'
import { kyselyExport } from '../../host/values/symbols.js'
import { ALWAYS } from '../../host/values/logic.js'
import { chainOf } from '../../host/values/union.js'
import { is, type Step, type Term, type Unknown } from '../../host/values/value.js'
import { sourcesOf } from './fields-read.js'

const COUNT = /\.num(?:Updated|InsertedOrUpdated|Affected|Changed)Rows$/
const CHANGES_ROWS = /^(?:CamelCase|ParseJSONResults)Plugin$/

function calls(query: Term, method: RegExp): boolean {
  return chainOf(query).some(({ step }) => step.kind === 'call' && method.test(step.name ?? ''))
}

export function hasReturning(query: Term): boolean {
  return calls(query, /^returning/)
}

/** Whether any of these unknowns follows from the number of rows that a write touched. */
export function readsCount(unknowns: Iterable<Unknown>): boolean {
  const sources = new Set(unknowns)
  for (const unknown of sources) for (const source of sourcesOf(unknown)) sources.add(source)
  return [...sources].some(({ key }) => COUNT.test(key))
}

/** The write, made to return a row for each that it touches. Undefined for raw SQL. */
export function counting(query: Term): Term | undefined {
  if (!startOf(query)) return undefined
  const then = (base: Term, step: Step): Term => ({ kind: 'term', base, step, when: ALWAYS })
  const one = then(kyselyExport('kysely', 'sql'), { kind: 'call', name: 'lit', args: [1] })
  const column = then(one, { kind: 'call', name: 'as', args: ['touched'] })
  return then(query, { kind: 'call', name: 'returning', args: [column] })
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
