import {
  call as primitive,
  compare,
  constant,
  freshColumn,
  ifElse,
  integer,
  reference,
} from '../../../core/algebra/build.js'
import type { Expression, WindowFrame, Relation, SortKey, WindowCall } from '../../../core/algebra/operators.js'
import { BIGINT, DOUBLE, isNumberType, type SqlType } from '../../../core/algebra/type.js'
import { DAY } from '../../../core/algebra/value-text.js'
import { expressionsOfOrder, expressionsOfWindow, freeColumns } from '../../../core/algebra/walk.js'
import { invalid, unsupported } from '../../../core/problem.js'
import type { CallSyntax, FrameBound, WindowSyntax } from '../../syntax/ast.js'
import { unify } from '../../values/conditionals.js'
import { arithmetic, knownNumber, minus, negate, ONE, plus, retype, times, ZERO } from '../../values/numbers.js'
import { fail, knownInteger, opaque, settle, type Operand } from '../../values/operand.js'
import { traitsOf } from '../../values/traits.js'
import { applyAggregate, describeCall, lowerArguments, sortKey } from './aggregates.js'
import { builtInName } from './functions.js'
import { Identities } from './identity.js'
import { sameName, type SelectBlock, type PendingWindow, type NameScope } from '../scope.js'

const WHOLE_PARTITION: WindowFrame = { unit: 'rows' }
const UP_TO_PEERS: WindowFrame = { unit: 'range', end: ZERO }

/** The window with those that it extends written out. */
function completed(window: WindowSyntax, scope: NameScope, defined: SelectBlock['select']['windows']): WindowSyntax {
  const { base: name } = window
  if (name === undefined) return window
  const found = defined.find((definition) => sameName(scope.context, definition.name, name))
  if (!found) throw invalid(`there is no window ${name}`)
  const base = completed(
    found.window,
    scope,
    defined.filter((definition) => definition !== found),
  )
  if (window.partition.length > 0 || (window.order.length > 0 && base.order.length > 0))
    throw invalid(`the window ${name} cannot be overridden`)
  return { partition: base.partition, order: [...base.order, ...window.order], frame: window.frame ?? base.frame }
}

function wholeNumber(operand: Operand, scope: NameScope): Expression {
  const value = scope.context.rules.coerce(operand, BIGINT)
  if (value.type.kind !== 'integer') throw unsupported('a count of rows that is not an integer')
  return value
}

function rangeOffset(operand: Operand, order: readonly SortKey[], scope: NameScope): Expression {
  const [key, second] = order
  if (!key || second) throw invalid('RANGE with an offset needs exactly one ORDER BY column')
  const { type } = key.expression
  const { rules, schema } = scope.context
  if (isNumberType(type)) return rules.coerce(operand, type)
  const length = operand.kind === 'literal' ? rules.cast(operand, 'interval', schema.types) : operand
  const fixed = length.kind !== 'span' && traitsOf(length.type).fixedLength
  if (fixed && (type.kind === 'timestamp' || type.kind === 'time')) return settle(length)
  // The length of a month depends on the row, so such a frame is known only to equal one that is written alike.
  if (length.kind === 'span' && (type.kind === 'timestamp' || type.kind === 'date'))
    return opaque('the length of an interval with months', [length], BIGINT, 'never')
  const microseconds = fixed ? knownInteger(settle(length)) : undefined
  if (microseconds === undefined || type.kind !== 'date' || microseconds % DAY !== 0)
    throw unsupported('this offset of a RANGE frame')
  return integer(microseconds / DAY)
}

function lowerFrame({ frame }: WindowSyntax, order: readonly SortKey[], scope: NameScope): WindowFrame {
  if (!frame) return order.length > 0 ? UP_TO_PEERS : WHOLE_PARTITION
  const { unit, start, end } = frame
  const sides = ['preceding', 'current', 'following']
  const backwards = sides.indexOf(start.side) > sides.indexOf(end.side)
  if (backwards || (start.side === 'following' && !start.offset) || (end.side === 'preceding' && !end.offset))
    throw invalid('the window frame ends before it starts')
  const bound = ({ side, offset }: FrameBound): Expression | undefined => {
    if (!offset) return side === 'current' ? ZERO : undefined
    const operand = scope.context.expression(offset, scope)
    const distance = unit === 'range' ? rangeOffset(operand, order, scope) : wholeNumber(operand, scope)
    if (freeColumns(distance).size > 0 || (knownInteger(distance) ?? 0) < 0)
      throw invalid('the offset of a frame must be a constant that is not negative')
    return side === 'preceding' ? negate(distance, distance.type) : distance
  }
  const lowered = { unit, start: bound(start), end: bound(end) }
  return lowered.start || lowered.end ? lowered : WHOLE_PARTITION
}

type Add = (call: WindowCall, type: SqlType) => Expression

function rowCount(add: Add, frame: WindowFrame): Expression {
  return add({ kind: 'aggregate', call: { name: 'count', operands: [], distinct: false, order: [] }, frame }, BIGINT)
}

/** The first `rows % buckets` buckets hold one row more than the others. */
function ntile(buckets: Expression, add: Add): Expression {
  const [before, rows] = [minus(add({ kind: 'rowNumber' }, BIGINT), 1), rowCount(add, WHOLE_PARTITION)]
  const divided = (a: Expression, b: Expression): Expression => primitive('quotient', [a, b], BIGINT)
  const [size, larger] = [divided(rows, buckets), primitive('remainder', [rows, buckets], BIGINT)]
  const inLarger = compare('<', before, times(larger, plus(size, 1)))
  const bucket = plus(ifElse(inLarger, divided(before, plus(size, 1)), divided(minus(before, larger), size)), 1)
  return (knownInteger(buckets) ?? 0) > 0
    ? bucket
    : ifElse(compare('<=', buckets, ZERO), fail('NTILE needs a positive count', BIGINT), bucket)
}

function positional(
  name: string,
  operands: readonly Operand[],
  frame: WindowFrame,
  add: Add,
  scope: NameScope,
): Expression | undefined {
  const { rules } = scope.context
  const [first, second, third] = operands
  switch (`${name}/${name === 'lag' || name === 'lead' ? Math.ceil(operands.length / 3) : operands.length}`) {
    case 'row_number/0':
      return add({ kind: 'rowNumber' }, BIGINT)
    case 'rank/0':
      return add({ kind: 'rank' }, BIGINT)
    case 'dense_rank/0':
      return add({ kind: 'denseRank' }, BIGINT)
    case 'percent_rank/0': {
      const others = minus(rowCount(add, WHOLE_PARTITION), 1)
      const share = arithmetic('divide', minus(add({ kind: 'rank' }, BIGINT), 1), others, DOUBLE)
      return ifElse(compare('=', others, ZERO), constant(0, DOUBLE), share)
    }
    case 'cume_dist/0':
      return arithmetic('divide', rowCount(add, UP_TO_PEERS), rowCount(add, WHOLE_PARTITION), DOUBLE)
    case 'ntile/1':
      // Its type is that of a small integer literal, which in PostgreSQL is narrower than a rank's.
      return first && retype(ntile(wholeNumber(first, scope), add), rules.number('1').type)
    case 'lag/1':
    case 'lead/1': {
      if (!first) return undefined
      const { values, last } = third
        ? unify(rules, [first, third])
        : { values: [settle(first)], last: constant(null, first.type) }
      const operand = rules.materialize(values[0] ?? last)
      const distance = second ? wholeNumber(second, scope) : ONE
      const offset = name === 'lag' ? negate(distance, BIGINT) : distance
      return add(
        { kind: 'shift', operand, offset, fallback: last },
        third ? rules.commonType([operand, last]) : operand.type,
      )
    }
    case 'first_value/1':
    case 'last_value/1':
    case 'nth_value/2': {
      const position = second ? wholeNumber(second, scope) : ONE
      if (knownNumber(position) === undefined || (knownInteger(position) ?? 0) < 1)
        throw unsupported('NTH_VALUE without a positive constant')
      const operand = first && rules.materialize(settle(first))
      return operand && add({ kind: 'nth', operand, position, fromEnd: name === 'last_value', frame }, operand.type)
    }
    default:
      return undefined
  }
}

function describeWindow(identities: Identities, { call, partition, order }: PendingWindow): string {
  const frame = 'frame' in call ? [call.frame.unit, call.frame.start !== undefined, call.frame.end !== undefined] : []
  const detail = call.kind === 'aggregate' ? describeCall(identities, call.call) : call.kind === 'nth' && call.fromEnd
  return JSON.stringify([
    call.kind,
    detail,
    frame,
    identities.ofAll(expressionsOfWindow(call)),
    identities.ofAll(partition, order),
  ])
}

export function lowerWindowCall(call: CallSyntax, over: WindowSyntax, outer: NameScope): Operand {
  const { block, context } = outer
  if (!block) throw invalid('a window function cannot stand here')
  const scope = { ...outer, aliasIsIndirect: false }
  const window = completed(over, scope, block.select.windows)
  const partition = window.partition.map((expr) => context.rules.materialize(settle(context.expression(expr, scope))))
  const order = window.order.map((item) => sortKey(item, context.expression(item.expr, scope), context))
  const frame = lowerFrame(window, order, scope)
  const given = lowerArguments(call, outer)
  const identities = new Identities()
  const add: Add = (windowCall, type) => {
    const read = [...expressionsOfWindow(windowCall), ...partition, ...expressionsOfOrder(order)]
    if (read.some((expression) => block.windows.some(({ column }) => freeColumns(expression).has(column.id))))
      throw invalid('a window function cannot contain another')
    const pending = { column: freshColumn(call.name, type), call: windowCall, partition, order }
    const known = block.windows.find(
      (other) => describeWindow(identities, other) === describeWindow(identities, pending),
    )
    if (!known) block.windows.push(pending)
    return context.rules.detached(reference((known ?? pending).column))
  }
  const value =
    call.distinct || call.filter || call.order
      ? undefined
      : positional(builtInName(call, context) ?? '', given.operands, frame, add, scope)
  return (
    value ??
    applyAggregate(call, given, context, { buffered: true, inputOrder: [] }, (inner, type) =>
      add({ kind: 'aggregate', call: inner, frame }, type),
    )
  )
}

/** Calls over the same partition and order share one operator, and so one order of tied rows. */
export function addWindows(input: Relation, windows: readonly PendingWindow[]): Relation {
  const identities = new Identities()
  const groups = new Map<string, PendingWindow[]>()
  for (const window of windows) {
    const key = identities.ofAll(window.partition, window.order)
    groups.set(key, [...(groups.get(key) ?? []), window])
  }
  return [...groups.values()].reduce<Relation>((below, group) => {
    const { partition = [], order = [] } = group[0] ?? {}
    return {
      kind: 'window',
      input: below,
      partition,
      order,
      calls: group.map(({ column, call }) => ({ column, call })),
    }
  }, input)
}
