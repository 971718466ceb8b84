// A helper that returns a subquery or expression has no statement to verify. So it is wrapped in a SELECT over the
// tables that it refers to.
import type { Dialect } from '../../../core/dialect.js'
import { ALWAYS } from '../../../host/values/logic.js'
import { DB, libraryExport } from '../../../host/values/symbols.js'
import { casesOf, linksOf } from '../../../host/values/union.js'
import { is, reachableFrom, type CallChain, type JsValue } from '../../../host/values/value.js'
import { GENERATED_SQL } from '../../../sql/dialects/flags/generated-sql.js'
import { kindOf, startOf, SQL_TAG, withCall } from '../chains.js'

const NAMES_TABLE =
  /^(?:selectFrom|updateTable|deleteFrom|insertInto|from|using|with|withRecursive|as|\w+Join(?:Lateral)?)$/

/** Whether it is a statement as it stands. */
export function isWhole(query: CallChain): boolean {
  const isWrapped = linksOf(query).some(
    ({ step }) => step.kind === 'call' && /^(?:as|\$asScalar|\$asTuple)$/.test(step.name ?? ''),
  )
  return startOf(query) !== undefined && !isWrapped && outerTables(query).length === 0
}

/** A base query leaves the select list to its callers. Where that is a syntax error, it is given a constant. */
export function withSelectList(query: CallChain, dialect: Dialect): CallChain {
  const selects = ({ step, when }: CallChain): boolean =>
    step.kind === 'call' && when === ALWAYS && /^select(?:All|NoFrom)?$/.test(step.name ?? '')
  if (GENERATED_SQL[dialect].allowsEmptySelectList || kindOf(query) !== 'select' || linksOf(query).some(selects))
    return query
  return withCall(query, 'select', withCall(withCall(SQL_TAG, 'lit', 1), 'as', 'one'))
}

export function asStatement(fragment: CallChain, declaredTables: readonly string[], dialect: Dialect): CallChain {
  const list = (values: readonly JsValue[]): JsValue => ({
    kind: 'array',
    items: values.map((value) => ({ when: ALWAYS, value })),
    born: ALWAYS,
  })
  const { step } = fragment
  if (
    !startOf(fragment) &&
    step.kind === 'call' &&
    /^with(?:Recursive)?$/.test(step.name ?? '') &&
    typeof step.args[0] === 'string'
  ) {
    return withCall(withCall(fragment, 'selectFrom', step.args[0].replace(/\s*\(.*/s, '')), 'selectAll')
  }
  const inferred = outerTables(fragment)
  const isAliased = fragment.step.kind === 'call' && fragment.step.name === 'as'
  const subquery = isAliased ? fragment.base : fragment
  const isSubquery = subquery !== undefined && startOf(subquery) !== undefined
  if (isSubquery && isWhole(subquery)) return subquery

  const tables = inferred.length > 0 ? inferred : declaredTables.slice(0, 1)
  const value = isSubquery
    ? withCall(libraryExport(`kysely/helpers/${dialect}`, 'jsonArrayFrom'), undefined, subquery)
    : subquery
  const selection = isAliased && !isSubquery ? fragment : withCall(withCall(SQL_TAG, 'val', value), 'as', 'value')
  return tables.length > 0
    ? withCall(withCall(DB, 'selectFrom', list(tables)), 'select', selection)
    : withCall(DB, 'selectNoFrom', selection)
}

/** The tables that qualify a column in it, and that it does not bring in itself. */
function outerTables(query: CallChain): string[] {
  const defined = new Set(['excluded'])
  const used = new Set<string>()
  const textsOf = (value: JsValue): string[] =>
    casesOf(value).flatMap((item) => {
      if (is(item.value, 'array')) return item.value.items.flatMap((inner) => textsOf(inner.value))
      return typeof item.value === 'string' ? [item.value] : []
    })
  for (const chain of reachableFrom([query])) {
    if (!is(chain, 'chain') || !('args' in chain.step)) continue
    const { name = '', args, kind } = chain.step
    const [first = [], , third = []] = args.map(textsOf)
    if (NAMES_TABLE.test(name)) for (const text of first) defined.add(/([^\s.(]+)\s*(?:\(.*)?$/.exec(text)?.[1] ?? text)
    else if (kind === 'template')
      for (const [, alias = ''] of first.join(' ').matchAll(/\b(?:as|from|join)\s+"?(\w+)/gi)) defined.add(alias)
    const references = name.endsWith('Ref')
      ? [...first, ...third]
      : /^(?:ref|where|on|)$/.test(name) && kind === 'call'
        ? first
        : []
    for (const text of references) if (/^\w+\.\w+$/.test(text)) used.add(text.replace(/\..*/, ''))
  }
  return [...used].filter((table) => !defined.has(table)).sort()
}
