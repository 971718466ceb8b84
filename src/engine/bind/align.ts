// Lines up the result columns of two queries, so that every later stage compares by position and in one type.
import * as build from '../../core/algebra/build.js'
import { at, zip } from '../../core/algebra/lists.js'
import type { Column, Expression } from '../../core/algebra/operators.js'
import type { AlgebraQuery } from '../../core/algebra/statement.js'
import { BOOLEAN, DOUBLE, type SqlType, TEXT } from '../../core/algebra/type.js'
import { columnsOf } from '../../core/algebra/walk.js'
import { sameRepresentation } from '../../core/algebra/type-compatibility.js'
import type { CamelCaseKeys, Pair, Side } from '../../core/pair/pair.js'
import { invalid } from '../../core/problem.js'
import { BEHAVIOUR } from '../../sql/dialects/behaviour.js'
import { driverOf } from '../../sql/drivers/drivers.js'
import { resultKey } from '../../sql/drivers/result-keys.js'
import { returnedType } from '../../sql/drivers/returned.js'
import { toFloat } from '../../sql/values/numbers.js'

export type ColumnMatching = Omit<Pair, 'id' | 'inputs'>

/** Whether what counts is what a driver returns. For two SQL texts that is so only if one is named. */
export function returnsThroughDriver({ matchColumns: by, hasCode, schema }: ColumnMatching): boolean {
  return by === 'name' || hasCode === true || schema.connection?.driver !== undefined
}

/** How the members of JSON in this side's result are renamed, if they are. */
export function nestedKeysOf(matching: ColumnMatching, side: 'before' | 'after'): CamelCaseKeys | undefined {
  const { camelCase } = matching[side]
  const nested = camelCase?.nested
  return nested === 'always' || (nested === 'parsed' && driverOf(matching.schema).parsesJson) ? camelCase : undefined
}

/** Whether one column is text and the other an integer that the driver gives as its digits. */
export function returnedAsText(left: SqlType, right: SqlType, matching: ColumnMatching): boolean {
  const [text, integer] = left.kind === 'text' ? [left, right] : [right, left]
  if (text.kind !== 'text' || text.padded || integer.kind !== 'integer' || !returnsThroughDriver(matching)) return false
  return returnedType(integer, driverOf(matching.schema))?.kind === 'string'
}

/** The positions of the columns that are compared, or `undefined` when the two results have different columns. */
export function matchColumns(
  beforeNames: readonly string[],
  afterNames: readonly string[],
  matching: ColumnMatching,
): [number, number][] | undefined {
  const { matchColumns: by, columns } = matching
  const keysOf = (names: readonly string[], { camelCase }: Side): string[] =>
    names.map((name) => resultKey(name, camelCase))
  const [before, after] = [keysOf(beforeNames, matching.before), keysOf(afterNames, matching.after)]
  if (by === 'position' && columns === undefined)
    return before.length === after.length ? before.map((_, index) => [index, index]) : undefined
  // Of two columns with one name, the caller's object keeps the last.
  const names = typeof columns === 'object' ? keysOf(columns, matching.before) : [...new Set([...before, ...after])]
  const pairs = names.map((name): [number, number] => [before.lastIndexOf(name), after.lastIndexOf(name)])
  const shared = pairs.filter((positions) => !positions.includes(-1))
  return columns === 'shared' || shared.length === pairs.length ? shared : undefined
}

function isTextual({ kind }: SqlType): boolean {
  return kind === 'text' || kind === 'enum' || kind === 'uuid'
}

/**
 * For columns whose types cannot be compared: a stand-in value that equals the other side's only when both are NULL.
 */
function equalOnlyIfNull(value: Expression, side: boolean): Expression {
  return build.ifElse(build.isNull(value), build.constant(null, BOOLEAN), build.constant(side, BOOLEAN))
}

/** The text as the caller gets it from a CHAR(n): filled up with spaces. */
function withPadding(value: Expression): Expression {
  const { type } = value
  if (type.kind !== 'text' || !type.padded) return build.cast(value, TEXT)
  if (type.maxLength === undefined)
    return { kind: 'opaque', name: 'the padding of a char', operands: [value], nulls: 'strict', type: TEXT }
  const spaced = build.call('concat', [value, build.constant(' '.repeat(type.maxLength), TEXT)], TEXT)
  return build.call('substring', [spaced, build.integer(1), build.integer(type.maxLength)], TEXT)
}

function paddingDiffers(left: SqlType, right: SqlType): boolean {
  const [a, b] = [left, right].map((type) =>
    type.kind === 'text' && type.padded ? (type.maxLength ?? 'some') : 'none',
  )
  return a !== b && (a === 'none' || b === 'none' || (a !== 'some' && b !== 'some'))
}

/** The two columns, converted so that their values can be compared directly. */
function inOneType(left: Column, right: Column, matching: ColumnMatching): [Expression, Expression] {
  const { schema } = matching
  const [a, b] = [build.reference(left), build.reference(right)]
  const bothTextual = isTextual(left.type) && isTextual(right.type)
  if (bothTextual && BEHAVIOUR[schema.dialect].returnsCharPadded && paddingDiffers(left.type, right.type))
    return [withPadding(a), withPadding(b)]
  const double = [left.type, right.type].find((type) => type.kind === 'float' && type.bits === 64)
  // A 32-bit float is printed with its shortest digits, so 0.1 is not the 0.10000000149 that it widens to.
  const printed = (value: Expression): Expression =>
    value.type.kind === 'float' && value.type.bits === 32
      ? { kind: 'opaque', name: 'the digits of a 32-bit float', operands: [value], nulls: 'strict', type: DOUBLE }
      : value
  if (double && left.type.kind === right.type.kind) return [printed(a), printed(b)]
  const integer = [left.type, right.type].find((type) => type.kind === 'integer' && type.bits > 32)
  // A JavaScript number holds the nearest float.
  if (double && integer && returnsThroughDriver(matching) && driverOf(schema).bigints === 'number')
    return [toFloat(a, double), toFloat(b, double)]
  if (sameRepresentation(left.type, right.type)) return [a, b]
  if (bothTextual || returnedAsText(left.type, right.type, matching)) return [build.cast(a, TEXT), build.cast(b, TEXT)]
  // Drivers give a date as the instant of its midnight.
  const instant = [left.type, right.type].find(({ kind }) => kind === 'timestamp')
  if (instant && (left.type.kind === 'date' || right.type.kind === 'date'))
    return [build.cast(a, instant), build.cast(b, instant)]
  return [equalOnlyIfNull(a, true), equalOnlyIfNull(b, false)]
}

/** The query with these outputs in place of its own. */
export function withOutputs(query: AlgebraQuery, expressions: readonly Expression[]): AlgebraQuery {
  const existing = expressions.flatMap((expression) => (expression.kind === 'column' ? [expression.column] : []))
  if (existing.length === expressions.length) return { ...query, outputs: existing }
  const bindings = expressions.map((expression) => ({
    column: build.freshColumn('output', expression.type),
    expression,
  }))
  const relation = build.project(query.relation, [...columnsOf(query.relation).map(build.passThrough), ...bindings])
  return { ...query, relation, outputs: bindings.map(({ column }) => column) }
}

function distinctRows({ relation, outputs, order, slice }: AlgebraQuery): AlgebraQuery {
  const kept = slice ? { kind: 'limit' as const, input: relation, order, slice } : relation
  const bindings = outputs.map((column) => {
    const type = column.type.kind === 'text' ? TEXT : column.type
    return { column: build.freshColumn(column.name, type), expression: build.cast(build.reference(column), type) }
  })
  return {
    relation: { kind: 'distinct', input: build.project(kept, bindings) },
    outputs: bindings.map(({ column }) => column),
    order: [],
  }
}

/** The query as `executeTakeFirst` sees it: with at most one row. */
export function firstRowOf(query: AlgebraQuery): AlgebraQuery {
  const { count, offset } = query.slice ?? {}
  const one = build.integer(1)
  if (count?.kind === 'constant')
    return count.value === 0 ? query : { ...query, slice: { count: one, offset, withTies: false } }
  const atMostOne = count ? build.ifElse(build.compare('=', count, build.integer(0)), build.integer(0), one) : one
  return { ...query, slice: { count: atMostOne, offset, withTies: false } }
}

/** No rows, with the columns of `like`. */
function emptyQuery(like: AlgebraQuery): AlgebraQuery {
  const outputs = like.outputs.map(({ name, type }) => build.freshColumn(name, type))
  return { relation: { kind: 'values', columns: outputs, rows: [] }, outputs, order: [] }
}

export function namesOf({ outputs }: AlgebraQuery): string[] {
  return outputs.map(({ name }) => name)
}

/**
 * Gives both queries the same columns, in the same order and types. If their columns do not match, every row counts as
 * different, so the results are equal only when both are empty.
 */
export function alignQueries(
  first: AlgebraQuery | undefined,
  second: AlgebraQuery | undefined,
  matching: ColumnMatching,
): [AlgebraQuery, AlgebraQuery] | undefined {
  const either = first ?? second
  if (!either) return undefined
  const asked = first?.orderIsImplied && !first.slice ? { ...first, order: [] } : first
  const [before, after] = [asked ?? emptyQuery(either), second ?? emptyQuery(either)]
  const keyOf = (name: string): string => resultKey(name, matching.before.camelCase)
  const returned = namesOf(before).map(keyOf)
  const missing =
    typeof matching.columns === 'object' ? matching.columns.find((name) => !returned.includes(keyOf(name))) : undefined
  if (missing !== undefined) throw invalid(`\`columns\` names "${missing}", which \`before\` does not return`)
  const positions = matchColumns(namesOf(before), namesOf(after), matching)
  const pairs = positions?.map(([left, right]) =>
    inOneType(at(before.outputs, left), at(after.outputs, right), matching),
  ) ?? [[build.TRUE, build.FALSE] as const]
  const aligned = zip([before, after], [pairs.map(([left]) => left), pairs.map(([, right]) => right)]).map(
    ([query, outputs]) => withOutputs(query, outputs),
  )
  const finished = matching.asSets ? aligned.map(distinctRows) : aligned
  return [at(finished, 0), at(finished, 1)]
}
