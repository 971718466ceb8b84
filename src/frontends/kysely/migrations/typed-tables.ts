// DDL for tables that are known only by their TypeScript types. Kysely writes it, so that plugins rename as in queries.
import type { Kysely } from 'kysely'
import type { Dialect } from '../../../core/dialect.js'
import { quoteName, quoteText } from '../../../sql/syntax/literal.js'
import { sqlTypeOf } from './column-type.js'
import type { TypedTable } from './database-interface.js'
import type { DdlWriter } from './ddl.js'
import { unknownDefault } from './holes.js'
import { GENERATED_SQL } from '../../../sql/dialects/flags/generated-sql.js'

export function writeTypedTables(
  writer: DdlWriter,
  tables: readonly TypedTable[],
  db: Kysely<unknown>,
  dialect: Dialect,
): void {
  const namespaces = new Set<string>()
  for (const { name, place, columns } of tables.filter((table) => table.columns.length > 0)) {
    const built = columns.reduce((table, column) => table.addColumn(column.name, 'text'), db.schema.createTable(name))
    const node = built.toOperationNode()
    const namespace = GENERATED_SQL[dialect].hasCreateSchema ? node.table.table.schema?.name : undefined
    if (namespace !== undefined && !namespaces.has(namespace)) {
      namespaces.add(namespace)
      writer.statement(place, `create schema if not exists ${quoteName(namespace, dialect)}`)
    }
    const parts = [namespace, node.table.table.identifier.name].filter((part) => part !== undefined)
    const table = parts.map((part) => quoteName(part, dialect)).join('.')
    const definitions = columns.map((column, index) =>
      define(column, node.columns[index]?.column.column.name ?? column.name, dialect),
    )
    writer.statement(place, `create table ${table} (${definitions.join(', ')})`)
    if (columns.some((column) => column.hasDefault)) writer.unseen(place, unknownDefault(table))
  }
}

function define(column: TypedTable['columns'][number], name: string, dialect: Dialect): string {
  const quoted = quoteName(name, dialect)
  const values = column.oneOf?.map((value) => (typeof value === 'string' ? quoteText(value, dialect) : String(value)))
  const check = values ? ` check (${quoted} in (${values.join(', ')}))` : ''
  return `${quoted} ${sqlTypeOf(column, dialect)}${column.nullable ? '' : ' not null'}${check}`
}
