// A statement's result according to the model alone, and whether the model allows a result that an engine gave.
import * as build from '../../../core/algebra/build.js'
import { at } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { AlgebraQuery, Statement } from '../../../core/algebra/statement.js'
import { BIGINT, isNumberType, type SqlType, type SqlValue } from '../../../core/algebra/type.js'
import { formatValue } from '../../../core/algebra/value-text.js'
import { type EncodedCell, encodeStatement, type Encoder, type ResultRow, returned } from '../../encode/index.js'
import { type Datum, datumToValue, type EngineOutcome, jsonDatum, type ResultSet } from '../../replay/index.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'

function datumOf(value: SqlValue, type: SqlType): Datum {
  if (typeof value === 'boolean' || isNumberType(type)) return value
  return type.kind === 'json' || type.kind === 'array' ? jsonDatum(formatValue(value, type)) : formatValue(value, type)
}

export function modelOutcome(
  encoder: Encoder,
  statement: Statement,
  evaluate: (term: Term) => SqlValue,
): EngineOutcome {
  const { listing, writes, failure } = encodeStatement(encoder, statement)
  if (evaluate(failure.surely) === true) return { error: 'the statement raises an error' }
  const resultSet = (entries: readonly ResultRow[], columns: readonly { name: string; type: SqlType }[]): ResultSet => {
    const read = ({ isNull, value }: EncodedCell, position: number): Datum =>
      evaluate(isNull) === true ? null : datumOf(evaluate(value), at(columns, position).type)
    return {
      columns: columns.map(({ name }) => name),
      rows: entries.filter(({ present }) => evaluate(present) === true).map(({ cells }) => cells.map(read)),
    }
  }
  const tables = new Map([...writes].map(([table, { contents }]) => [table.name, resultSet(contents, table.columns)]))
  if (!listing) return { columns: [], rows: [], tables }
  const place = (index: number): number =>
    listing.query.order.length > 0 ? numeric.toDouble(smt.asNumber(evaluate(at(listing.positions(), index)))) : index
  const ordered = returned(listing)
    .map((entry, index) => ({ entry, place: place(index) }))
    .sort((left, right) => left.place - right.place)
  return {
    ...resultSet(
      ordered.map(({ entry }) => entry),
      listing.query.outputs,
    ),
    tables,
  }
}

/** A query that returns exactly these rows in this order. `undefined` if a value is not of its column's type. */
export function queryReturning(
  rows: readonly (readonly Datum[])[],
  like: readonly { readonly name: string; readonly type: SqlType }[],
): AlgebraQuery | undefined {
  const values = rows.map((row) => like.map(({ type }, position) => datumToValue(row[position] ?? null, type)))
  if (values.some((row) => row.includes(undefined))) return undefined
  const outputs = like.map(({ name, type }) => build.freshColumn(name, type))
  const place = build.freshColumn('place', BIGINT)
  const constants = values.map((row, index) => [
    ...outputs.map(({ type }, position) => build.constant(row[position] ?? null, type)),
    build.integer(index),
  ])
  return {
    relation: { kind: 'values', columns: [...outputs, place], rows: constants },
    outputs,
    order: [{ expression: build.reference(place), descending: false, nullsFirst: false }],
  }
}
