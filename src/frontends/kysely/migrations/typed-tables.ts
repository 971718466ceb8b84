// DDL for tables that are known only by their TypeScript types. Kysely writes it, so that plugins rename as in queries.
import type { Kysely } from 'kysely'
import type { Dialect } from '../../../core/dialect.js'
import { catalogKey } from '../../../sql/catalog.js'
import { DDL_BEHAVIOUR } from '../../../sql/dialects/flags/ddl-behaviour.js'
import { type LoadedSchema, typesMayReplace } from '../../../sql/schema/index.js'
import { quoteName, quoteText } from '../../../sql/syntax/literal.js'
import { sqlTypeOf } from './column-type.js'
import type { TypedTable } from './database-interface.js'
import type { DdlWriter } from './ddl.js'
import { unknownDefault } from './holes.js'
import { GENERATED_SQL } from '../../../sql/dialects/flags/generated-sql.js'

/** Writes the tables that the `declared` schema lacks or cannot read, and has not dropped. Returns their names. */
export function writeTypedTables(
  writer: DdlWriter,
  tables: readonly TypedTable[],
  db: Kysely<unknown>,
  dialect: Dialect,
  declared?: LoadedSchema,
): string[] {
  const namespaces = new Set<string>()
  const written = new Set<string>()
  writer.startTypes()
  for (const { name, place, columns } of tables.filter((table) => table.columns.length > 0)) {
    const built = columns.reduce((table, column) => table.addColumn(column.name, 'text'), db.schema.createTable(name))
    const node = built.toOperationNode()
    const namespace = GENERATED_SQL[dialect].hasCreateSchema ? node.table.table.schema?.name : undefined
    const own = node.table.table.identifier.name
    const key = catalogKey(dialect, own, namespace)
    const identity = DDL_BEHAVIOUR[dialect].mayHaveCaseTwins ? own : key
    const isDeclared = declared?.tables.has(key) === true || declared?.tables.has(identity) === true
    const isUnreadable = isDeclared && typesMayReplace(declared.unreadable.get(key))
    const isKnown = isDeclared
      ? !isUnreadable
      : declared?.views.has(key) === true || [key, identity].some((each) => declared?.gone.has(each))
    if (isKnown || written.has(identity)) continue
    written.add(identity)
    if (namespace !== undefined && !namespaces.has(namespace)) {
      namespaces.add(namespace)
      writer.statement(place, `create schema if not exists ${quoteName(namespace, dialect)}`)
    }
    const parts = [namespace, own].filter((part) => part !== undefined)
    const table = parts.map((part) => quoteName(part, dialect)).join('.')
    const definitions = columns.map((column, index) =>
      define(column, node.columns[index]?.column.column.name ?? column.name, dialect),
    )
    if (isUnreadable)
      writer.statement(
        place,
        `drop table if exists ${table}${GENERATED_SQL[dialect].hasCreateSchema ? ' cascade' : ''}`,
      )
    writer.statement(place, `create table ${table} (${definitions.join(', ')})`)
    if (columns.some((column) => column.hasDefault)) writer.unseen(place, unknownDefault(table))
  }
  return [...written]
}

function define(column: TypedTable['columns'][number], name: string, dialect: Dialect): string {
  const quoted = quoteName(name, dialect)
  const values = column.oneOf?.map((value) => (typeof value === 'string' ? quoteText(value, dialect) : String(value)))
  const check = values ? ` check (${quoted} in (${values.join(', ')}))` : ''
  return `${quoted} ${sqlTypeOf(column, dialect)}${column.nullable ? '' : ' not null'}${check}`
}
