// What a whole statement does.
import { reference } from '../../core/algebra/build.js'
import { hasNoTies } from '../../core/algebra/dependencies.js'
import { at } from '../../core/algebra/lists.js'
import type { Relation, Table } from '../../core/algebra/operators.js'
import type { AlgebraQuery, Statement, Write } from '../../core/algebra/statement.js'
import { freeColumns } from '../../core/algebra/walk.js'
import * as smt from '../smt/index.js'
import type { Term } from '../smt/index.js'
import { type EncodedCell, type ErrorConditions, mayFail, surelyFails } from './values/cell.js'
import { type TableConstraint, encodeConstraint } from './constraints.js'
import { type EncodeContext, type EncodedRow, scopesOf, type StoredRow } from './context.js'
import { membersOf, Ordering, sortKeys } from './operators/ordering.js'
import { anyRaisesError, using, withCells } from './operators/rows.js'
import { usingAllCells } from './operators/set-operation.js'
import { encodeRange, isInRange, keepsAll, type SliceRange } from './operators/slice.js'

/** A query's rows before its own ORDER BY and LIMIT. */
export interface RowListing {
  readonly query: AlgebraQuery
  /** Their cells are the outputs. */
  readonly rows: readonly EncodedRow[]
  readonly keys: readonly (readonly EncodedCell[])[]
  readonly range: SliceRange
  /** Each row's place in the order that the engine chooses. */
  readonly positions: () => readonly Term[]
}

export interface EncodedStatement {
  readonly listing: RowListing | undefined
  readonly writes: ReadonlyMap<
    Table,
    { readonly write: Write; readonly contents: readonly EncodedRow[]; readonly touched?: readonly EncodedRow[] }
  >
  readonly failure: ErrorConditions
}

export function encodeListing(
  context: EncodeContext,
  query: AlgebraQuery,
): { listing: RowListing; failure: ErrorConditions } {
  const { order, slice } = query
  const relation: Relation = slice?.withTies ? { kind: 'limit', input: query.relation, order, slice } : query.relation
  const bag = context.relation(relation, undefined)
  const scopes = scopesOf(context.layout(relation), bag.rows, undefined)
  const keys = scopes.map((scope) => sortKeys(context, order, scope))
  const sorted = using(bag, keys)
  const rows = sorted.rows.map((row, index) =>
    withCells(
      row,
      query.outputs.map((column) => context.expression(reference(column), at(scopes, index))),
    ),
  )
  const range = encodeRange(context, slice?.withTies ? undefined : slice, undefined)

  let known: readonly Term[] | undefined
  const positions = (): readonly Term[] => {
    if (known) return known
    const ordering = new Ordering(context, rows, keys, order, hasNoTies(query.relation, order))
    const members = membersOf(rows)
    return (known = members.map(({ index }) => ordering.position(index, members)))
  }

  // Under a LIMIT the engine need not compute the rows that it leaves out, so an error is certain only if every row
  // raises one.
  const fails = rows.map(({ present, raisesError, cells }) => ({
    present,
    fails: smt.or(raisesError, surelyFails(cells)),
  }))
  const someRow = smt.any(fails.map((row) => smt.and(row.present, row.fails)))
  const everyRow = (): Term =>
    smt.all([someRow, isInRange(range, smt.ZERO), ...fails.map((row) => smt.implies(row.present, row.fails))])
  const surely = someRow === smt.FALSE || keepsAll(range, rows.length) ? someRow : everyRow()
  const maybe = smt.any([sorted.mayFail, ...rows.map(({ present, cells }) => smt.and(mayFail(cells), present))])
  return {
    listing: { query, rows, keys, range, positions },
    failure: {
      surely: smt.or(surely, range.failure?.surely ?? smt.FALSE),
      maybe: smt.or(maybe, range.failure?.maybe ?? smt.FALSE),
    },
  }
}

export function encodeStatement(context: EncodeContext, { query, writes }: Statement): EncodedStatement {
  const result = query && encodeListing(context, query)
  const failures = result ? [result.failure] : []
  const written = writes.map((write) => {
    const { rows, mayFail: maybe } = usingAllCells(context.relation(write.contents, undefined))
    failures.push({ surely: anyRaisesError(rows), maybe })
    return [
      write.table,
      { write, contents: rows, touched: write.touched && context.relation(write.touched, undefined).rows },
    ] as const
  })
  const failure = {
    surely: smt.any(failures.map(({ surely }) => surely)),
    maybe: smt.any(failures.map(({ maybe }) => maybe)),
  }
  return { listing: result?.listing, writes: new Map(written), failure }
}

function isEnforcedOn(constraint: TableConstraint, { action, table, freshColumns }: Write): boolean {
  if (constraint.kind === 'gapless' || constraint.kind === 'generated') return false
  if (action === 'delete')
    return constraint.kind === 'foreignKey' && constraint.key.parent() === table && constraint.key.restrictsDelete
  if (constraint.table !== table) return false
  // A new key of the table's own may cascade to the rows that refer to it.
  if (constraint.kind === 'foreignKey') return action === 'insert' || constraint.key.parent() !== table
  if (constraint.kind !== 'unique') return true
  return !constraint.key.keys.some((key) =>
    freshColumns.some((position) => freeColumns(key).has(at(table.columns, position).id)),
  )
}

/** The condition that the statement's writes break a constraint, so that the engine rejects it. */
export function breaksConstraints(
  context: EncodeContext,
  { writes }: EncodedStatement,
  constraints: readonly TableConstraint[],
): Term {
  const rowsOf = (table: Table): readonly StoredRow[] => writes.get(table)?.contents ?? context.state.rows(table)
  const broken = [...writes.values()].flatMap(({ write }) => {
    const { table } = write
    const notNull = table.columns.flatMap(({ nullable }, position): TableConstraint[] =>
      nullable ? [] : [{ kind: 'notNull', table, position }],
    )
    return [...constraints, ...notNull].filter((constraint) => isEnforcedOn(constraint, write))
  })
  return smt.not(smt.all(broken.map((constraint) => encodeConstraint(context, constraint, rowsOf))))
}
