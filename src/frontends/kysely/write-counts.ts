// How code reads the number of rows that a Kysely write touched. `../write-counts.ts` says how it is compared.
import { ts } from 'ts-morph'
import { boundNames, findAll } from '../../host/project/syntax.js'
import type { CallChain, UnknownValue } from '../../host/values/value.js'
import type { QueryKind } from '../extractor.js'
import { COUNT_COLUMN } from '../write-counts.js'
import { SQL_TAG, startOf, withCall } from './chains.js'
import { withSources } from './rules/fields-read.js'

const COUNT = /\bnum(?:Updated|InsertedOrUpdated|Affected|Changed)Rows\b/
const ENDS_IN_COUNT = new RegExp(`\\.${COUNT.source}$`)

/** The count of a DELETE follows from the table that it leaves, and so needs no comparison of its own. */
export function isCountedKind(kind: QueryKind): boolean {
  return kind !== 'select' && kind !== 'delete'
}

/** Whether any of these unknowns follows from the number of rows that a write touched. */
export function readsCount(unknowns: Iterable<UnknownValue>): boolean {
  return withSources(unknowns).some(({ key }) => ENDS_IN_COUNT.test(key))
}

/** Whether the code reads how many rows the write in this statement touched. */
export function isCounted(statement: ts.Node): boolean {
  if (COUNT.test(statement.getText())) return true
  if (!ts.isVariableStatement(statement)) return false
  const names = statement.declarationList.declarations.flatMap(({ name }) => boundNames(name))
  const readsCount = (node: ts.Node): boolean =>
    ts.isPropertyAccessExpression(node) &&
    COUNT.test(node.name.text) &&
    names.includes((node.expression.getFirstToken() ?? node.expression).getText())
  return findAll(statement.parent, readsCount).length > 0
}

/** The write, made to return a row for each that it touches. Undefined for raw SQL. */
export function countingChain(query: CallChain): CallChain | undefined {
  return startOf(query) && withCall(query, 'returning', withCall(withCall(SQL_TAG, 'lit', 1), 'as', COUNT_COLUMN))
}
