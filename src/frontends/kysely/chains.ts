// Questions about a recorded chain of calls on Kysely.
import { ALWAYS } from '../../host/values/logic.js'
import { libraryExport } from '../../host/values/symbols.js'
import { linksOf } from '../../host/values/union.js'
import { is, type CallChain, type JsValue } from '../../host/values/value.js'
import type { QueryKind } from '../extractor.js'
import { QUERY_STARTS } from './methods.js'

export const SQL_TAG = libraryExport('kysely', 'sql')

/** The chain with one more call. With no name, the chain's own value is called. */
export function withCall(base: CallChain, name: string | undefined, ...args: JsValue[]): CallChain {
  return { kind: 'chain', base, step: { kind: 'call', name, args }, when: ALWAYS }
}

export function isRaw(chain: CallChain): boolean {
  return linksOf(chain)[0]?.step.kind === 'import' && !startOf(chain)
}

/** The call such as `selectFrom` that makes the chain a query. */
export function startOf(chain: CallChain): CallChain | undefined {
  return linksOf(chain).find(({ step }) => step.kind === 'call' && QUERY_STARTS.has(step.name ?? ''))
}

export function kindOf(query: JsValue): QueryKind {
  if (is(query, 'opaque')) return query.from.map(kindOf).find((kind) => kind !== 'other') ?? 'other'
  if (!is(query, 'chain')) return 'other'
  const { step } = startOf(query) ?? linksOf(query)[1] ?? query
  if (!('args' in step)) return 'other'
  const [first] = step.args
  const text = is(first, 'array')
    ? first.items.map(({ value }) => (typeof value === 'string' ? value : '')).join(' ')
    : first
  const sql = typeof text === 'string' ? text.replace(/--.*/g, '').trim().toLowerCase() : ''
  const kinds = ['insert', 'update', 'delete', 'merge', 'select'] as const
  const isStatement = (kind: string): boolean =>
    sql.startsWith(kind) || (sql.startsWith('with') && new RegExp(`\\)\\s*${kind}\\b`).test(sql))
  return QUERY_STARTS.get(step.name ?? '') ?? kinds.find(isStatement) ?? 'other'
}
