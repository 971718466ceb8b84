// JavaScript's operators, on values that may be unknown.
import { ALWAYS, constant, NEVER, not, or } from '../../values/logic.js'
import { booleanOf } from '../../values/union.js'
import {
  type Condition,
  is,
  isPrimitive,
  type JsPrimitive,
  type SingleValue,
  typeOfUnknown,
  type UnknownValue,
  type JsValue,
} from '../../values/value.js'
import { literal, plain, type Shape, type ShapeType, unionOf } from '../../types/shape.js'
import type { Machine } from '../machine.js'
import { computed } from '../unfollowed.js'

const MOST_COMBINATIONS = 64
const LONGEST_STRING = 1_000_000

export function truthy(machine: Machine, value: JsValue): Condition {
  return machine.test(value, (single) => {
    if (isPrimitive(single)) return constant(Boolean(single))
    return single.kind === 'unknown' || single.kind === 'opaque' ? machine.symbols.isTruthy(single) : ALWAYS
  })
}

export function nullish(machine: Machine, value: JsValue): Condition {
  return or(equals(machine, value, undefined), equals(machine, value, null))
}

/** The condition that `left === right`. */
export function equals(machine: Machine, left: JsValue, right: JsValue): Condition {
  return machine.test(left, (a) => machine.test(right, (b) => identical(machine, a, b)))
}

function identical(machine: Machine, left: SingleValue, right: SingleValue): Condition {
  if (isPrimitive(left)) return isPrimitive(right) ? constant(left === right) : identical(machine, right, left)
  if (left === right) return ALWAYS
  const isOpen = left.kind === 'unknown' || left.kind === 'opaque'
  if (isPrimitive(right)) return isOpen ? machine.symbols.equals(left, right) : NEVER
  if (left.kind === 'unknown' && right.kind === 'unknown' && isScalar(left) && isScalar(right)) {
    if (left.key === right.key) return ALWAYS
    return truthy(machine, formula(machine, '===', left.key < right.key ? [left, right] : [right, left]))
  }
  if (!isOpen && right.kind !== 'unknown' && right.kind !== 'opaque') return NEVER
  return truthy(machine, opaqueOperation(machine, '===', left, right, plain('boolean')))
}

/** Any binary operator that evaluates both its operands. */
export function binary(machine: Machine, operator: string, left: JsValue, right: JsValue): JsValue {
  if (operator === '===') return booleanOf(equals(machine, left, right))
  if (operator === '!==') return booleanOf(not(equals(machine, left, right)))
  if (operator === '!=') return booleanOf(not(truthy(machine, binary(machine, '==', left, right))))
  if (operator === '>' || operator === '>=') return binary(machine, operator === '>' ? '<' : '<=', right, left)
  if (machine.cases(left).length * machine.cases(right).length > MOST_COMBINATIONS) {
    const isText = [left, right].some((it) => machine.cases(it).every(({ value }) => typeOf(value) === 'string'))
    if (operator === '+' && isText) return concatenate(machine, [left, right])
    return computed(machine, [left, right], (a, b) => `(${a} ${operator} ${b})`)
  }
  return machine.each(left, (a) => machine.each(right, (b) => apply(machine, operator, a, b)))
}

function apply(machine: Machine, operator: string, left: SingleValue, right: SingleValue): JsValue {
  if (operator === '==') return looselyEquals(machine, left, right)
  const types = [typeOf(left), typeOf(right)]
  if (operator === '+' && types.includes('string')) return concatenate(machine, [left, right])
  if (isPrimitive(left) && isPrimitive(right)) return fold(machine, operator, left, right)
  if (operator === '<' || operator === '<=') return compare(machine, operator, left, right)
  const isArithmetic = types.every((type) => type === 'number' || type === 'unknown')
  const isSum = operator === '+' && types.includes('number')
  if (isArithmetic && (isSum || operator === '-' || operator === '*') && [left, right].every(isPlain)) {
    if (operator === '+' && (left === 0 || right === 0) && !types.includes('unknown')) {
      const other = left === 0 ? right : left
      if (nullish(machine, other) === NEVER) return other
    }
    for (const operand of [left, right]) if (is(operand, 'unknown')) operand.usage.type ??= 'number'
    return formula(machine, operator, [left, right])
  }
  const type = types.includes('bigint') ? 'bigint' : operator === '+' ? 'unknown' : 'number'
  return opaqueOperation(machine, operator, left, right, plain(type))
}

function looselyEquals(machine: Machine, left: SingleValue, right: SingleValue): JsValue {
  if (left === null || left === undefined) return booleanOf(nullish(machine, right))
  if (right === null || right === undefined) return booleanOf(nullish(machine, left))
  if (isPrimitive(left) && isPrimitive(right)) return left == right
  const mayBothBeAbsent = [left, right].every((side) => is(side, 'unknown') && side.shape.mayBeNull)
  if (typeOf(left) === typeOf(right) && !mayBothBeAbsent) return booleanOf(equals(machine, left, right))
  return opaqueOperation(machine, '==', left, right, plain('boolean'))
}

function compare(machine: Machine, operator: '<' | '<=', left: SingleValue, right: SingleValue): JsValue {
  const isStrict = operator === '<'
  if (isLength(right) && typeof left === 'number' && Number.isInteger(left)) {
    return booleanOf(machine.symbols.isAbove(right, isStrict ? left : left - 1))
  }
  if (isLength(left) && typeof right === 'number' && Number.isInteger(right)) {
    return booleanOf(not(machine.symbols.isAbove(left, isStrict ? right - 1 : right)))
  }
  if (left === undefined || right === undefined) return false
  const types = [typeOf(left), typeOf(right)].filter((type) => type !== 'unknown')
  const [type = 'unknown', other = type] = types
  // JavaScript orders null as 0, and the verifier would take it for SQL's NULL.
  const mayBeNull = [left, right].some(
    (side) => is(side, 'unknown') && side.shape.mayBeNull && machine.isPossible(machine.symbols.isNull(side)),
  )
  if (
    mayBeNull ||
    type !== other ||
    ![left, right].every(isPlain) ||
    !['number', 'string', 'date', 'unknown'].includes(type)
  ) {
    return opaqueOperation(machine, operator, left, right, plain('boolean'))
  }
  for (const side of [left, right]) if (is(side, 'unknown') && type !== 'unknown') side.usage.type ??= type
  return formula(machine, operator, [left, right])
}

/** A template literal, or `+` on strings. */
export function concatenate(machine: Machine, pieces: readonly JsValue[]): JsValue {
  const operands: JsValue[] = []
  for (const piece of pieces.flatMap((value) => piecesOf(machine.narrow(value)))) {
    const text = isPrimitive(piece) ? String(piece) : asText(machine, piece)
    const last = operands.at(-1)
    if (typeof text === 'string' && typeof last === 'string') operands[operands.length - 1] = last + text
    else if (text !== '') operands.push(text)
  }
  if (operands.some((text) => typeof text === 'string' && text.length > LONGEST_STRING)) {
    throw machine.problem('the code builds a string that is too long')
  }
  machine.step(machine.node, operands.length)
  const [first = '', ...others] = operands
  const isWhole =
    typeof first === 'string' || (is(first, 'unknown') && typeOf(first) === 'string' && !mayBeAbsent(first))
  if (others.length === 0 && isWhole) return first

  // A choice among a few constants is kept as such, since the text may be a column name or SQL.
  const combinations = operands.reduce<number>((count, operand) => count * machine.cases(operand).length, 1)
  const index = operands.findIndex((operand) => is(operand, 'union'))
  if (index >= 0 && combinations <= MOST_COMBINATIONS) {
    return machine.each(operands[index], (value) => concatenate(machine, operands.with(index, value)))
  }
  const opaque = operands.flatMap((operand) => machine.cases(operand)).find(({ value }) => is(value, 'opaque'))
  return opaque ? computed(machine, operands, () => '') : formula(machine, 'concat', operands)
}

function piecesOf(value: JsValue): readonly JsValue[] {
  return is(value, 'unknown') && value.formula?.operator === 'concat' ? value.formula.operands : [value]
}

function asText(machine: Machine, value: JsValue): JsValue {
  return machine.each(value, (single) => {
    if (isPrimitive(single)) return String(single)
    if (single.kind === 'unknown' && isScalar(single)) return single
    return computed(machine, [single], (text) => `String(${text})`, plain('string'))
  })
}

function formula(
  machine: Machine,
  operator: '===' | '<' | '<=' | '+' | '-' | '*' | 'concat',
  operands: readonly JsValue[],
): UnknownValue {
  const describer = machine.describer()
  const texts = operands.map((operand) => describer.value(operand))
  const type = operator === 'concat' ? 'string' : /[=<]/.test(operator) ? 'boolean' : 'number'
  const key = operator === 'concat' ? `"".concat(${texts.join(', ')})` : `(${texts.join(` ${operator} `)})`
  return machine.symbols.unknown(key, plain(type), { formula: { operator, operands } })
}

function opaqueOperation(machine: Machine, operator: string, left: JsValue, right: JsValue, shape: Shape): JsValue {
  return computed(machine, [left, right], (a, b) => `(${a} ${operator} ${b})`, shape)
}

const FOLDS: Readonly<Record<string, (left: number, right: number) => JsPrimitive>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '&': (a, b) => a & b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
}

function fold(machine: Machine, operator: string, left: JsPrimitive, right: JsPrimitive): JsValue {
  const run = FOLDS[operator]
  const isBig = typeof left === 'bigint' || typeof right === 'bigint'
  if (!run || (isBig && !/^[-+<]=?$/.test(operator))) {
    return opaqueOperation(machine, operator, left, right, plain(isBig ? 'bigint' : 'unknown'))
  }
  try {
    // The operators coerce other primitives themselves, exactly as the user's code would have them do.
    return Reflect.apply(run, undefined, [left, right]) as JsPrimitive
  } catch {
    return machine.raise('TypeError: cannot mix BigInt and other types')
  }
}

const TYPE_NAMES = ['string', 'number', 'bigint', 'boolean', 'object', 'function']

export function typeofValue(machine: Machine, value: JsValue): JsValue {
  return machine.each(value, (single) => {
    if (isPrimitive(single)) return typeof single
    if (single.kind === 'opaque') return computed(machine, [single], () => '')
    if (single.kind !== 'unknown') return /closure|class|native|lambda/.test(single.kind) ? 'function' : 'object'
    const { type } = single.shape
    const present = (): JsValue => {
      if (type !== 'unknown') return TYPE_NAMES.includes(type) ? type : 'object'
      return computed(machine, [single], (text) => `typeof ${text}`, unionOf(TYPE_NAMES.map(literal)))
    }
    const absent = (): JsValue => machine.branch(machine.symbols.isNull(single), () => 'object', present)
    return machine.branch(machine.symbols.isUndefined(single), () => 'undefined', absent)
  })
}

function typeOf(value: SingleValue): ShapeType {
  if (is(value, 'unknown')) return value.shape.type
  const type = typeof value
  return type === 'string' || type === 'number' || type === 'bigint' || type === 'boolean' ? type : 'object'
}

function isScalar(unknown: UnknownValue): boolean {
  return ['string', 'number', 'bigint', 'boolean', 'unknown'].includes(typeOfUnknown(unknown))
}

function isPlain(value: SingleValue): boolean {
  return is(value, 'unknown') ? typeOfUnknown(value) !== 'array' : isPrimitive(value) && !Number.isNaN(value)
}

function isLength(value: SingleValue): value is UnknownValue {
  return is(value, 'unknown') && value.formula?.operator === 'length'
}

function mayBeAbsent({ shape }: UnknownValue): boolean {
  return shape.mayBeNull || shape.mayBeUndefined
}
