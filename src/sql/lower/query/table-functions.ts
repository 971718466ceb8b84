// Functions that return rows. Where the rows cannot be computed, they are read from a made-up table of unknown
// contents, keyed by the operands.
import {
  and,
  call as primitive,
  compare,
  ifElse,
  constant,
  filter,
  freshColumn,
  integer,
  isNull,
  not,
  project,
  reference,
  same,
} from '../../../core/algebra/build.js'
import { range, zip } from '../../../core/algebra/lists.js'
import type { Expression, Relation, Table } from '../../../core/algebra/operators.js'
import { BIGINT, INTEGER, type SqlType } from '../../../core/algebra/type.js'
import { columnsOf } from '../../../core/algebra/walk.js'
import { invalid, unsupported } from '../../../core/problem.js'
import type { CallSyntax } from '../../syntax/ast.js'
import type { Schema } from '../../catalog.js'
import { lookUp } from '../../dialects/rules.js'
import { TIMESTAMPTZ } from '../../values/calendar.js'
import { isUnknown, isUntyped, knownInteger, settle, UNKNOWN, type Operand } from '../../values/operand.js'
import { typeName, unconstrained } from '../../values/traits.js'
import { builtInName, ownFunction } from '../expressions/functions.js'
import { bind } from './relations.js'
import type { LowerContext, NameScope } from '../scope.js'
import { scanOf, standInTable } from './tables.js'

const MAX_SERIES = 400

type Outputs = readonly { readonly name: string; readonly type: SqlType }[]

export function isSetReturning(call: CallSyntax, context: LowerContext): boolean {
  return context.rules.setReturning.has(builtInName(call, context) ?? '') || ownFunction(call, context)?.kind === 'set'
}

function listed(name: string, type: SqlType, values: readonly Expression[], ordinality: boolean): Relation {
  const columns = [freshColumn(name, type), ...(ordinality ? [freshColumn('ordinality', BIGINT)] : [])]
  return {
    kind: 'values',
    columns,
    rows: values.map((value, index) => (ordinality ? [value, integer(index + 1)] : [value])),
  }
}

function knownSeries(operands: readonly Expression[], ordinality: boolean): Relation | undefined {
  const [start, stop, step = 1] = operands.map((operand) =>
    operand.type.kind === 'integer' ? (knownInteger(operand) ?? NaN) : NaN,
  )
  if (start === undefined || stop === undefined) return undefined
  const count = Math.max(Math.floor((stop - start) / step) + 1, 0)
  if (!(count <= MAX_SERIES)) return undefined
  return listed(
    'generate_series',
    INTEGER,
    range(count).map((index) => constant(start + index * step, INTEGER)),
    ordinality,
  )
}

const standIns = new WeakMap<Schema, Map<string, Table>>()

/**
 * The made-up table for a function. Its columns are the operands, the position of a result row, and that row's values.
 */
function graphOf(schema: Schema, name: string, operands: readonly Expression[], outputs: Outputs): Table {
  const tables = standIns.get(schema) ?? new Map<string, Table>()
  standIns.set(schema, tables)
  const key = `${name}(${operands.map(({ type }) => typeName(type)).join(', ')})`
  const known = tables.get(key)
  if (known) return known
  const keys = [
    ...operands.map(({ type }, index) => freshColumn(`operand${index + 1}`, unconstrained(type))),
    freshColumn('ordinality', BIGINT),
  ]
  const columns = [
    ...keys.map((column) => ({ ...column, nullable: false })),
    ...outputs.map((output) => ({ ...freshColumn(output.name, output.type), nullable: true })),
  ]
  const table = standInTable(key, columns, [
    { keys: columns.slice(0, keys.length).map(reference), nullsDistinct: true },
  ])
  tables.set(key, table)
  return table
}

function unknownRows(
  context: LowerContext,
  name: string,
  operands: readonly Expression[],
  outputs: Outputs,
  ordinality: boolean,
): Relation {
  const scan = scanOf(graphOf(context.schema, name, operands, outputs))
  const columns = scan.columns.map(reference)
  const matches = zip(operands, columns).map(([operand, column]) => and(not(isNull(operand)), same(column, operand)))
  const position = columns.slice(operands.length, operands.length + 1)
  const positive = position.map((column) => compare('>', column, integer(0)))
  const results = [...columns.slice(operands.length + 1), ...(ordinality ? position : [])]
  return project(
    filter(scan, and(...matches, ...positive)),
    results.map((value) => bind(value.kind === 'column' ? value.column.name : name, value)),
  )
}

function elementType({ type }: Expression): SqlType {
  if (type.kind !== 'array' && !isUnknown(type)) throw invalid('unnest() needs an array')
  return type.kind === 'array' ? type.element : UNKNOWN
}

function unnest(given: readonly Operand[], ordinality: boolean, context: LowerContext): Relation {
  const [only, second] = given
  if (only?.kind === 'argument' && only.type.kind === 'array' && !second && !ordinality)
    return only.placeholder.elements(only.type.element)
  const arrays = given.map(settle)
  const [array] = arrays
  if (!array) throw invalid('unnest() needs an array')
  if (
    !second &&
    array.kind === 'call' &&
    array.name === 'buildArray' &&
    array.operands.every(({ type }) => type.kind !== 'array')
  )
    return listed('unnest', elementType(array), array.operands, ordinality)
  // Beside another array, one that is NULL counts as empty.
  const present = second
    ? arrays.map((value) => ifElse(isNull(value), primitive('buildArray', [], value.type), value))
    : arrays
  return unknownRows(
    context,
    'unnest',
    present,
    arrays.map((value) => ({ name: 'unnest', type: elementType(value) })),
    ordinality,
  )
}

export function lowerTableFunction(call: CallSyntax, ordinality: boolean, scope: NameScope): Relation {
  const { context } = scope
  const name = builtInName(call, context) ?? ''
  const own = ownFunction(call, context)
  const isScalar = own
    ? own.kind === 'scalar' && own.returns.kind !== 'other'
    : context.rules.signatures.has(name) || lookUp(context.rules.functions, name, call.operands.length)
  if (isScalar && context.rules.behaviour.scalarTables) {
    const value = settle(context.expression(call, scope))
    return listed(call.name, value.type, [value], ordinality)
  }
  const declared = context.rules.setReturning.get(name)
  if (!declared?.length || call.operandNames) throw unsupported(`the function ${call.name}() as a table`)
  const given = call.operands.map((operand) => context.expression(operand, scope))
  if (name === 'unnest') return unnest(given, ordinality, context)
  const typed = given.find((operand) => !isUntyped(operand))?.type
  const series = name === 'generate_series' && typed?.kind === 'integer'
  const operands = given.map((operand) =>
    series && isUntyped(operand) ? context.rules.coerce(operand, typed) : settle(operand),
  )
  const element = typed?.kind === 'date' ? TIMESTAMPTZ : (typed ?? UNKNOWN)
  const outputs = declared.map((column) => ({ name: column.name, type: column.type ?? unconstrained(element) }))
  return (
    (series ? knownSeries(operands, ordinality) : undefined) ??
    unknownRows(context, name, operands, outputs, ordinality)
  )
}

export function expandInSelectList(call: CallSyntax, scope: NameScope): Expression {
  if (!scope.block) throw invalid(`${call.name}() returns rows, and cannot stand here`)
  const relation = lowerTableFunction(call, false, scope)
  const [only, second] = columnsOf(relation)
  if (!only || second) throw unsupported(`${call.name}() in a select list`)
  scope.block.expansions.push(relation)
  return reference(only)
}
