// The names in FROM: tables, views and common tables.
import { freshColumn, reference } from '../../../core/algebra/build.js'
import type { Column, RelationOf, Table } from '../../../core/algebra/operators.js'
import { invalid, Problem, unsupported } from '../../../core/problem.js'
import type { TableName } from '../../syntax/ast.js'
import { catalogKey, type ViewDefinition } from '../../catalog.js'
import { parse } from '../../syntax/parse/index.js'
import { anotherUse, fieldsOf, orderHandedOn, sliced } from './relations.js'
import { fold, rootScope, type LowerContext, type LoweredQuery, type NameScope, type FromSource } from '../scope.js'

export type ScanRelation = RelationOf<'scan'>

export function scanOf(table: Table): ScanRelation {
  return { kind: 'scan', table, columns: table.columns.map(({ name, type }) => freshColumn(name, type)) }
}

export function keyOf({ parts }: TableName, { schema, rules }: LowerContext): string {
  const name = parts.at(-1) ?? ''
  const usual = catalogKey(schema.dialect, name, parts.at(-2))
  // Tables that differ only in case are keyed by their own spelling.
  const key = usual === name.toLowerCase() && schema.tables.has(name) ? name : usual
  const reason = schema.unreadable.get(key)
  if (reason !== undefined)
    throw unsupported(`the table ${parts.join('.')} could not be read from the schema: ${reason}`)
  const database = rules.behaviour.qualifierIsDatabase ? parts.at(-2)?.toLowerCase() : undefined
  const exists = schema.tables.has(key) || schema.views.has(key)
  if (exists && database !== undefined && !schema.databases?.has(database))
    throw unsupported(`the table ${parts.join('.')}, since the schema does not name that database`)
  if (exists) return key
  const system = /^(information_schema|pg_catalog|performance_schema|mysql)\.|^(pg|sqlite)_/i.test(parts.join('.'))
  throw system ? unsupported(`the system table ${parts.join('.')}`) : invalid(`there is no table ${parts.join('.')}`)
}

/** The source for these columns, which hold a row of the table. */
export function sourceOf(table: Table, columns: readonly Column[], name: string, context: LowerContext): FromSource {
  const primary = context.schema.tables.get(table.name)?.uniques.find((unique) => unique.primary)
  const names = primary?.keys.map((key) => ('column' in key ? fold(context, key.column) : '')) ?? []
  const key = columns.filter(
    (column, index) => names.includes(fold(context, column.name)) && !table.columns[index]?.nullable,
  )
  const primaryKey = primary && key.length === names.length ? key : undefined
  const [only] = key
  const isRowId = key.length === 1 && table.columns.some((column) => column.autoIncrement && column.name === only?.name)
  const hidden =
    only && isRowId ? context.rules.behaviour.rowIdNames.map((alias) => ({ name: alias, value: reference(only) })) : []
  return { name, fields: fieldsOf(columns), primaryKey, hidden }
}

export function renamed(query: LoweredQuery, names: readonly string[], what: string): readonly string[] {
  if (names.length > query.outputs.length)
    throw invalid(`${what} has ${query.outputs.length} columns, but ${names.length} names for them`)
  return query.outputs.map(({ name }, index) => names[index] ?? name)
}

/** Gives the query's rows under fresh columns each time, so that one relation serves all uses. */
export function reusable(
  query: LoweredQuery,
  columnNames: readonly string[],
  what: string,
  context: LowerContext,
): LoweredQuery {
  const names = renamed(query, columnNames, what)
  const order = orderHandedOn(query, context)
  return {
    relation: sliced(query),
    order,
    outputs: query.outputs.map((column, index) => ({ ...column, name: names[index] ?? '' })),
  }
}

function lowerView(key: string, view: ViewDefinition, context: LowerContext): LoweredQuery {
  const known = context.views.get(key)
  if (known) return known
  if (context.views.has(key)) throw invalid(`the view ${view.name} refers to itself`)
  context.views.set(key, undefined)
  try {
    const parsed = parse(view.query, context.schema.dialect)
    const query = context.query(parsed.statement, rootScope({ ...context, parsed, inserting: false }))
    const lowered = reusable(query, view.columns ?? [], 'it', context)
    context.views.set(key, lowered)
    return lowered
  } catch (error) {
    // The engine accepted the view, so whatever is wrong with it is a limit of this tool.
    throw error instanceof Problem ? unsupported(`in the view ${view.name}: ${error.message}`, view.place) : error
  }
}

const snapshots = new WeakMap<ViewDefinition, Table>()

/** A materialized view holds whatever its last refresh left. */
function snapshotOf(key: string, view: ViewDefinition, { outputs }: LoweredQuery): Table {
  const columns = outputs.map(({ name, type }) => ({ ...freshColumn(name, type), nullable: true }))
  const table = snapshots.get(view) ?? standInTable(key, columns)
  snapshots.set(view, table)
  return table
}

/** A table that is not in the schema, and stands for rows of which nothing is known. */
export function standInTable(name: string, columns: Table['columns'], uniqueKeys: Table['uniqueKeys'] = []): Table {
  return {
    name,
    columns,
    uniqueKeys,
    foreignKeys: [],
    checks: [],
    unvalidated: { checks: [], foreignKeys: [] },
    approximate: true,
    standIn: true,
  }
}

export function lowerTableName(name: TableName, scope: NameScope): ScanRelation | LoweredQuery {
  const { context } = scope
  const [first = '', second] = name.parts
  const common = second === undefined ? scope.commonTables.get(fold(context, first))?.() : undefined
  if (common) return anotherUse(common, common.relation)
  const key = keyOf(name, context)
  const view = context.schema.views.get(key)
  if (!view) return scanOf(context.table(key))
  const query = lowerView(key, view, context)
  return view.materialized ? scanOf(snapshotOf(key, view, query)) : anotherUse(query, query.relation)
}
