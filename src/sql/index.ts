// SQL text to the algebra. Everything but `loadParser` is synchronous, and throws a `Problem` on bad input.
import { project, reference } from '../core/algebra/build.js'
import type { Expression, Relation, Table } from '../core/algebra/operators.js'
import type { AlgebraQuery, Statement } from '../core/algebra/statement.js'
import { columnsOf } from '../core/algebra/walk.js'
import { invalid, unsupported } from '../core/problem.js'
import type { Schema } from './catalog.js'
import { rulesFor } from './dialects/index.js'
import { buildTable } from './lower/constraints.js'
import { lowerCondition, lowerExpression } from './lower/expressions/expression.js'
import { lowerQuery } from './lower/query/query.js'
import { bind } from './lower/query/relations.js'
import { innerScope, rootScope, type LowerContext, type LoweredQuery } from './lower/scope.js'
import { scanOf, sourceOf } from './lower/query/tables.js'
import { parse, parseExpression, type Parsed } from './syntax/parse/index.js'
import type { LowerOptions } from './syntax/placeholder.js'

export { withNarrowedOverflow } from './lower/narrowed.js'
export { loadParser } from './syntax/parse/index.js'
export type { LowerOptions, PlaceholderBinding } from './syntax/placeholder.js'

function contextFor(schema: Schema, parsed: Parsed, options: LowerOptions = {}): LowerContext {
  return {
    schema,
    rules: rulesFor(schema),
    options,
    parsed,
    writes: [],
    views: new Map(),
    table: (key) => lowerTable(schema, key),
    expression: lowerExpression,
    query: lowerQuery,
  }
}

/** Text that passes the limits on nesting can still be too deep once its views and aliases are written out. */
function withinStack<T>(work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw error instanceof RangeError && /call stack/i.test(error.message)
      ? unsupported('the SQL is nested too deeply')
      : error
  }
}

/** The query with its outputs as the caller gets them. */
function asResult(lowered: LoweredQuery, { rules }: LowerContext): AlgebraQuery {
  const { relation, outputs, order, slice } = lowered
  const orderIsImplied = lowered.orderIsImplied || lowered.orderIsInherited
  const values = outputs.map((column) => ({ column, value: rules.output(reference(column)) }))
  const query = { relation, outputs, order, slice, orderIsImplied }
  if (values.every(({ value }) => value.kind === 'column')) return query
  const bindings = values.map(({ column, value }) => bind(column.name, value))
  const kept = columnsOf(relation).map((column) => ({ column, expression: reference(column) }))
  return {
    ...query,
    relation: project(relation, [...bindings, ...(order.length > 0 ? kept : [])]),
    outputs: bindings.map(({ column }) => column),
  }
}

/**
 * One SELECT, INSERT, UPDATE or DELETE. Its parameters are `$1`, `$2` and so on, in every dialect.
 * @example lowerStatement('select name from users where id = $1', schema, { placeholders })
 */
export function lowerStatement(sql: string, schema: Schema, options: LowerOptions = {}): Statement {
  return withinStack(() => {
    const parsed = parse(sql, schema.dialect)
    const context = contextFor(schema, parsed, options)
    context.rules.checkSyntax?.(parsed, schema, options)
    const lowered = lowerQuery(parsed.statement, rootScope(context))
    const returnsRows = lowered.outputs.length > 0 || context.writes.length === 0
    const statement = { query: returnsRows ? asResult(lowered, context) : undefined, writes: context.writes }
    context.rules.checkLowered?.(statement, sql)
    return statement
  })
}

const tables = new WeakMap<Schema, Map<string, Table>>()

/** The table under this key of `schema.tables`: the same object every time. */
export function lowerTable(schema: Schema, key: string): Table {
  const known = tables.get(schema) ?? new Map<string, Table>()
  tables.set(schema, known)
  const definition = schema.tables.get(key)
  if (!definition) throw invalid(`there is no table ${key}`)
  const table = known.get(key) ?? buildTable(key, definition, contextFor(schema, { sql: '', rowNames: new Set() }))
  known.set(key, table)
  return table
}

/** A condition on one row of a table, over the columns of a fresh scan. It may hold subqueries. */
export function lowerRowCondition(
  sql: string,
  schema: Schema,
  tableKey: string,
): { scan: Relation; condition: Expression } {
  return withinStack(() => {
    const { parsed, expr } = parseExpression(sql, schema.dialect)
    const context = contextFor(schema, parsed)
    const scan = scanOf(lowerTable(schema, tableKey))
    const source = sourceOf(scan.table, scan.columns, schema.tables.get(tableKey)?.name ?? tableKey, context)
    return {
      scan,
      condition: lowerCondition(expr, innerScope(rootScope(context), { sources: [source], fields: source.fields })),
    }
  })
}
