// Values for columns that a check, key or generated column reads as JSON. Such expressions are not modelled, so the
// members that they need are found in their SQL text.
import type { SqlValue } from '../../../core/algebra/type.js'
import type { ColumnDefinition, TableDefinition } from '../../../sql/catalog.js'

const MEMBER = /'\$\.(\w+)'|(?:->>?|\?)\s*\(?'(\w+)'/g

/** A JSON object for the column, with the members that checks and required generated columns ask for. */
export function documentFor(table: TableDefinition, column: ColumnDefinition, index: number): SqlValue | undefined {
  if (column.type.kind !== 'text' && column.type.kind !== 'json') return undefined
  const readsAsJson = (sql: string): boolean =>
    [...sql.matchAll(/json\w*\s*\(+\s*["`[]?(\w+)|(\w+)["`\])]*\s*(?:->|#>|\?|::json)/gi)].some(
      ([, argument, operand]) => (argument ?? operand)?.toLowerCase() === column.name.toLowerCase(),
    )
  const generated = (nullable: boolean): string[] =>
    table.columns.flatMap((other) => (other.nullable === nullable ? (other.generated ?? []) : []))
  const keys = table.uniques.flatMap((unique) =>
    unique.keys.flatMap((key) => ('expression' in key ? key.expression : [])),
  )
  const demanding = [...table.checks.map(({ condition }) => condition), ...generated(false)].filter(readsAsJson)
  const isJsonText = column.type.kind === 'text' && /json/i.test(column.declaredType)
  if (!isJsonText && ![...demanding, ...generated(true), ...keys].some(readsAsJson)) return undefined
  // A string of digits is valid whether the expression reads the member as text or as a number.
  const members = demanding.flatMap((sql) =>
    [...sql.matchAll(MEMBER)].map(([, path, name]) => [path ?? name, String(index + 1)]),
  )
  return JSON.stringify(Object.fromEntries(members.length > 0 || index === 0 ? members : [['a', index]]))
}
