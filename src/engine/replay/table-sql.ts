import { invalid } from '../../core/problem.js'
import type { Dialect } from '../../core/dialect.js'
import type { ColumnDefinition, Schema, TableDefinition } from '../../sql/catalog.js'
import { quoteName, quoteText } from '../../sql/syntax/literal.js'
import { DDL_BEHAVIOUR } from '../../sql/dialects/flags/ddl-behaviour.js'

export function definitionOf(schema: Schema, key: string): TableDefinition {
  const table = schema.tables.get(key)
  if (!table) throw invalid(`${key} is not a table, so it cannot be given rows`)
  return table
}

export function tableName({ name, namespace }: TableDefinition, dialect: Dialect): string {
  const qualifier =
    DDL_BEHAVIOUR[dialect].hasSchemas && namespace !== undefined ? `${quoteName(namespace, dialect)}.` : ''
  return qualifier + quoteName(name, dialect)
}

/** Reads the table's columns in the catalog's order. */
export function selectAll(schema: Schema, key: string): string {
  const table = definitionOf(schema, key)
  const columns = table.columns.map(({ name }) => quoteName(name, schema.dialect))
  return `SELECT ${columns.join(', ')} FROM ${tableName(table, schema.dialect)}`
}

/** PostgreSQL's sequences ignore the values that are inserted by hand. These statements move them past those. */
export function advanceSequences(table: TableDefinition): string[] {
  const name = tableName(table, 'postgres')
  const sequenceOf = (column: ColumnDefinition): string =>
    /^\(*nextval\(+('(?:[^']|'')+')/i.exec(column.default ?? '')?.[1] ??
    `pg_get_serial_sequence(${quoteText(name, 'postgres')}, ${quoteText(column.name, 'postgres')})`
  return table.columns
    .filter(({ autoIncrement, type }) => autoIncrement && type.kind === 'integer')
    .map((column) => {
      const highest = `max(${quoteName(column.name, 'postgres')})`
      return `SELECT setval(${sequenceOf(column)}, greatest(${highest}, 1), coalesce(${highest} > 0, false)) FROM ${name};`
    })
}
