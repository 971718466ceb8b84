// Tables in the normal form. A row is an integer, and its fields, and whether a table holds it, are uninterpreted
// functions of that integer.
import { at, zip } from '../../../core/algebra/lists.js'
import type { Column, Expression, ForeignKey, Table, UniqueKey } from '../../../core/algebra/operators.js'
import { BOOLEAN } from '../../../core/algebra/type.js'
import { sameCollation } from '../../../core/algebra/type-compatibility.js'
import { allSame, freshRow, ROW_TYPE, Unprovable, type Block } from './bag.js'
import {
  adopt,
  and,
  compare,
  constant,
  FALSE,
  holds,
  identical,
  isNull,
  not,
  or,
  rewriter,
  same,
  TRUE,
  unknown,
} from './scalar.js'

const MEMBERSHIP = '#in '
const FIELD = '#field '
const tablesByMembership = new Map<string, Table>()

export function forgetTables(): void {
  tablesByMembership.clear()
}

export function member(table: Table, row: Expression): Expression {
  tablesByMembership.set(MEMBERSHIP + table.name, table)
  return unknown(MEMBERSHIP + table.name, [row], BOOLEAN, 'never')
}

/** The table and the row, if the scalar is a `member` test. */
export function asMembership(scalar: Expression): { readonly table: Table; readonly row: Expression } | undefined {
  if (scalar.kind !== 'opaque') return undefined
  const table = tablesByMembership.get(scalar.name)
  return table && { table, row: at(scalar.operands, 0) }
}

export function isField(scalar: Expression): boolean {
  return scalar.kind === 'opaque' && scalar.name.startsWith(FIELD)
}

function field(table: Table, position: number, row: Expression): Expression {
  const { type, nullable } = at(table.columns, position)
  return unknown(`${FIELD}${table.name} ${position}`, [row], type, nullable ? 'unknown' : 'never')
}

/** One of the table's own expressions, on this row. */
function onRow(expression: Expression, table: Table, row: Expression): Expression {
  const rewrite = rewriter((scalar) => {
    if ('relation' in scalar) throw new Unprovable()
    if (scalar.kind !== 'column') return scalar.kind === 'opaque' ? adopt(scalar, rewrite) : undefined
    const position = table.columns.findIndex(({ id }) => id === scalar.column.id)
    if (position < 0) throw new Unprovable()
    return field(table, position, row)
  })
  return rewrite(expression)
}

/**
 * The values that identify a row of the table. A unique key is preferred to the row's number, since a query can select
 * the key too.
 */
function identityOf(table: Table, row: Expression): Expression[] {
  const isRequired = (key: Expression): boolean =>
    key.kind === 'column' && table.columns.some(({ id, nullable }) => id === key.column.id && !nullable)
  const key = table.uniqueKeys.find(({ keys, where }) => !where && keys.every(isRequired))
  return key ? key.keys.map((expression) => onRow(expression, table, row)) : [row]
}

export function scan(table: Table): Block {
  const row = freshRow(table)
  return {
    rows: [row],
    condition: member(table, row.value),
    identity: identityOf(table, row.value),
    outputs: table.columns.map((_, position) => field(table, position, row.value)),
  }
}

/** A table of which nothing is known but its columns. The same name gives the same table. */
export function unconstrainedTable(name: string, columns: readonly Column[]): Table {
  const table = tablesByMembership.get(MEMBERSHIP + name) ?? {
    name,
    columns: columns.map((column) => ({ ...column, nullable: true })),
    uniqueKeys: [],
    foreignKeys: [],
    checks: [],
    unvalidated: { checks: [], foreignKeys: [] },
    approximate: false,
  }
  tablesByMembership.set(MEMBERSHIP + name, table)
  return table
}

/** What the schema says of each single row of the table. */
export function rowFacts(table: Table, row: Expression): Expression[] {
  const checks = table.checks.map((check) => not(holds(not(onRow(check, table, row)))))
  const ofColumns = table.columns.flatMap(({ type, generated }, position) => {
    if (generated) return identical(field(table, position, row), onRow(generated, table, row))
    if (type.kind !== 'enum') return []
    const value = field(table, position, row)
    return or(isNull(value), ...type.labels.map((_, index) => same(value, constant(index, type))))
  })
  return [...checks, ...ofColumns]
}

/** The condition that the table holds both rows and that they agree on the key. They must then be the same row. */
export function keyClash(
  table: Table,
  { keys, where, nullsDistinct }: UniqueKey,
  first: Expression,
  second: Expression,
): Expression {
  const valuesOf = (row: Expression): Expression[] => keys.map((key) => onRow(key, table, row))
  const covers = (row: Expression): Expression =>
    and(member(table, row), where ? holds(onRow(where, table, row)) : TRUE)
  const comparable = nullsDistinct ? valuesOf(first).map((value) => not(isNull(value))) : []
  return and(covers(first), covers(second), allSame(valuesOf(first), valuesOf(second)), ...comparable)
}

/** `isMade`: `row` is in the table, and its foreign key has no NULL. `isMet`: that key refers to `parent`. */
export function reference(
  table: Table,
  key: ForeignKey,
  row: Expression,
  parent: Expression,
): { readonly isMade: Expression; readonly isMet: Expression } {
  const own = key.columns.map((position) => field(table, position, row))
  const pairs = zip(
    key.parentColumns.map((position) => field(key.parent(), position, parent)),
    own,
  )
  // Between two collations, or two kinds of type, the engine's own rules decide what refers to what.
  const isPlain = pairs.every(
    ([{ type: a }, { type: b }]) => a.kind === b.kind && (a.kind !== 'text' || sameCollation(a, b)),
  )
  if (!isPlain) return { isMade: FALSE, isMet: FALSE }
  return {
    isMade: and(member(table, row), ...own.map((value) => not(isNull(value)))),
    isMet: and(member(key.parent(), parent), ...pairs.map(([a, b]) => holds(compare('=', a, b)))),
  }
}

/** A name for the row that the foreign key refers to. */
export function parentOf(table: Table, key: ForeignKey, row: Expression): Expression {
  return unknown(`#parent ${table.name} ${table.foreignKeys.indexOf(key)}`, [row], ROW_TYPE, 'never')
}
