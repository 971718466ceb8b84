// An INSERT that leaves out a NOT NULL column is prepared without complaint, and fails for every row.
import { invalid, type Problem } from '../../../core/problem.js'
import { catalogKey, type ColumnDefinition, type Schema } from '../../../sql/catalog.js'
import { BEHAVIOUR } from '../../../sql/dialects/behaviour.js'
import { tokenize } from '../../../sql/syntax/tokens.js'

function isRequired(column: ColumnDefinition, { dialect }: Schema): boolean {
  const takesFirstLabel = column.type.kind === 'enum' && BEHAVIOUR[dialect].enumsDefaultToFirst
  const isFilled = column.default !== undefined || column.generated !== undefined || column.autoIncrement === true
  return !column.nullable && !isFilled && !takesFirstLabel
}

/** The columns that each plain `INSERT INTO table (columns)` in the SQL names, by the table's key. */
function insertsIn(sql: string, { dialect }: Schema): [table: string, columns: string[]][] {
  const tokens = tokenize(sql, dialect)
  return tokens.flatMap(({ key }, start): [string, string[]][] => {
    if (key !== 'insert' || tokens[start + 1]?.key !== 'into') return []
    const isQualified = tokens[start + 3]?.key === '.'
    const [name, opening, ...rest] = tokens.slice(start + (isQualified ? 4 : 2))
    if (!name || opening?.key !== '(' || ['select', 'with', 'values'].includes(rest[0]?.key ?? '')) return []
    const listed = rest.slice(
      0,
      rest.findIndex((token) => token.key === ')'),
    )
    const table = catalogKey(dialect, name.value, isQualified ? tokens[start + 2]?.value : undefined)
    return [[table, listed.map(({ value }) => value.toLowerCase())]]
  })
}

/** `forms` are the SQL texts of one query. A column that any of them gives is left to the caller's types. */
export function omittedColumn(forms: readonly string[], schema: Schema): Problem | undefined {
  const inserts = forms.flatMap((sql) => insertsIn(sql, schema))
  for (const key of new Set(inserts.map(([table]) => table))) {
    const table = schema.tables.get(key)
    const triggers = table?.triggers.filter(({ events }) => events.includes('insert')) ?? []
    if (!table || schema.unreadable.has(key) || triggers.some(({ unread, maySkip }) => unread || maySkip)) continue
    const given = new Set([
      ...inserts.flatMap(([other, columns]) => (other === key ? columns : [])),
      ...triggers.flatMap(({ changedColumns }) => changedColumns.map((name) => name.toLowerCase())),
    ])
    const omitted = table.columns.find((column) => isRequired(column, schema) && !given.has(column.name.toLowerCase()))
    if (omitted)
      return invalid(`the INSERT leaves out ${table.name}.${omitted.name}, which is NOT NULL and has no default`)
  }
  return undefined
}
