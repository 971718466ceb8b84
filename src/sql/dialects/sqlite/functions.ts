import { and, call, compare, constant, ifElse, isNull, not } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT, BOOLEAN, DECIMAL, DOUBLE, isNumberType, TEXT, type SqlType } from '../../../core/algebra/type.js'
import { assuming } from '../../../core/caveats.js'
import { unsupported } from '../../../core/problem.js'
import { SQLITE_COLLATIONS } from '../../type-names.js'
import { now, TIMESTAMP } from '../../values/calendar.js'
import { sameness } from '../../values/comparison.js'
import { choose, coalesce, extreme, nullIf } from '../../values/conditionals.js'
import { buildArray, buildObject, JSON_TEXT } from '../../values/json.js'
import { absolute, arithmetic, negate, plus, retype, rounded, sign, toFloat, unlessZero } from '../../values/numbers.js'
import { isUntyped, knownInteger, knownText, opaque, type Operand } from '../../values/operand.js'
import {
  bySign,
  collated,
  concatenate,
  joinPresent,
  lengthOf,
  like,
  orEmpty,
  substring,
  substringFrom,
  trim,
  underCollation,
} from '../../values/text.js'
import { traitsOf, withTraits } from '../../values/traits.js'
import { each, type Functions, type ScalarFunction } from '../rules.js'
import { isBoundNumber, withBoundAsFloat } from '../host-values.js'
import { arithmeticOperands } from '../loose-typing.js'
import {
  COERCION,
  isStoredAsInteger,
  jsonMember,
  lendsCollation,
  pickedFrom,
  scalar,
  textResult,
  toNumber,
  toText,
  toWholeNumber,
} from './coercion.js'

type Apply = (a: Expression, b: Expression) => Expression

/** Integer arithmetic if both operands are stored as integers, and float arithmetic otherwise. */
function byStorage(onIntegers: Apply, onFloats: Apply): ScalarFunction {
  return (left, right) => {
    const [a, b] = arithmeticOperands(toNumber, left, right)
    const kinds = [a.type.kind, b.type.kind]
    if (kinds.every((kind) => kind === 'integer')) return onIntegers(a, b)
    const floats = onFloats(toFloat(a, DOUBLE), toFloat(b, DOUBLE))
    if (kinds.includes('float')) return floats
    return ifElse(
      and(isStoredAsInteger(a), isStoredAsInteger(b)),
      onIntegers(toWholeNumber(a), toWholeNumber(b)),
      floats,
      DECIMAL,
    )
  }
}

/** A bound number makes the result a float. Short of overflow, its value is that of integer arithmetic. */
function floatIfBound(apply: ScalarFunction): ScalarFunction {
  return (left, right) => {
    const result = apply(left, right)
    const isWhole = result && result.type.kind !== 'float'
    return isWhole && [left, right].some(isBoundNumber) ? retype(scalar(result), DOUBLE) : result
  }
}

function dividing(apply: ScalarFunction): ScalarFunction {
  return (left, right) => apply(withBoundAsFloat(left), withBoundAsFloat(right))
}

function exact(name: 'add' | 'subtract' | 'multiply'): ScalarFunction {
  return floatIfBound(
    byStorage(
      (a, b) => arithmetic(name, a, b, BIGINT),
      (a, b) => arithmetic(name, a, b, DOUBLE),
    ),
  )
}

function nullOnZero(divisor: Expression, result: Expression): Expression {
  return unlessZero(divisor, result, constant(null, result.type))
}

function remainder(type: SqlType): Apply {
  return (a, b) => nullOnZero(toWholeNumber(b), call('remainder', [toWholeNumber(a), toWholeNumber(b)], type))
}

/** The type without its affinity. */
function plain({ type }: Expression): SqlType {
  return withTraits(type, { collated: traitsOf(type).collated })
}

function onNumber(apply: (value: Expression, type: SqlType) => Expression): ScalarFunction {
  return (operand) => {
    const value = scalar(operand)
    return isNumberType(value.type) ? apply(value, plain(value)) : undefined
  }
}

const round: ScalarFunction = (operand, given?: Operand) => {
  const places = given ? knownInteger(toWholeNumber(given)) : 0
  if (places === undefined || places > 10) return undefined
  return toFloat(rounded('round', toFloat(toNumber(operand), DOUBLE), Math.max(places, 0), DECIMAL), DOUBLE)
}

function onText(
  apply: (value: Expression, type: SqlType, ...rest: Operand[]) => Expression | undefined,
): ScalarFunction {
  return (operand, ...rest) =>
    operand.type.kind === 'other' ? undefined : apply(toText(operand), textResult([operand, ...rest]), ...rest)
}

/** A negative position counts from the end, and a negative length takes the characters before it. */
const slice = onText((value, type, from, length?: Operand) => {
  const position = toWholeNumber(from)
  const start = bySign(position, plus(plus(lengthOf(value), position), 1), position)
  if (!length) return substringFrom(value, start, type)
  const count = toWholeNumber(length)
  return bySign(
    count,
    substring(value, plus(start, count), negate(count, BIGINT), type),
    substring(value, start, count, type),
  )
})

const matching: ScalarFunction = (subject, pattern, given?: Operand) => {
  const escape = given ? knownText(given) : ''
  if (escape === undefined || (given && escape.length !== 1))
    return opaque('like', [subject, pattern, given ?? pattern], BOOLEAN, 'strict')
  return like(underCollation(toText(subject), 'asciiCaseless'), toText(pattern), escape)
}

function trimming(side: string): ScalarFunction {
  return onText((value, type, characters?: Operand) => trim(side, value, characters && toText(characters), type))
}

/** The date functions read the clock when they are given 'now', or no time. `position` is that of the time. */
function dateFunction(name: string, type: SqlType, position: number = 0): ScalarFunction {
  return (...operands) => {
    const time = operands[position]
    const current = time === undefined || knownText(time)?.toLowerCase() === 'now'
    const read = current ? operands.toSpliced(position, 1, now(TIMESTAMP)) : operands
    return opaque(name, read, type, current && read.length === 1 ? 'never' : 'propagates')
  }
}

/** `x IS TRUE` tests truth, where `x IS 1` compares. */
const is: ScalarFunction = (left, right) =>
  right.kind === 'constant' && typeof right.value === 'boolean'
    ? { kind: 'same', left: COERCION.condition(left), right, type: BOOLEAN }
    : sameness(COERCION, left, right)

function choosing(operator: '<=' | '>='): ScalarFunction {
  return (...operands) => {
    const plainText = operands.every(({ type }) => type.kind !== 'text' || type.collation === 'binary')
    return plainText && COERCION.commonType(operands).kind !== 'other'
      ? extreme(COERCION, operator, 'win', operands)
      : undefined
  }
}

export const FUNCTIONS: Functions<ScalarFunction> = {
  // This is how a line break in a constant is written.
  'char/1': (operand) => {
    const code = operand.kind === 'constant' ? knownInteger(operand) : undefined
    return code !== undefined && code > 0 && code < 0xd800 ? constant(String.fromCharCode(code), TEXT) : undefined
  },
  '+/2': exact('add'),
  '-/2': exact('subtract'),
  '*/2': exact('multiply'),
  '//2': dividing(
    byStorage(
      (a, b) => nullOnZero(b, call('quotient', [a, b], BIGINT)),
      (a, b) => nullOnZero(b, arithmetic('divide', a, b, DOUBLE)),
    ),
  ),
  '%/2': floatIfBound(byStorage(remainder(BIGINT), remainder(DOUBLE))),
  '+/1': (operand) => {
    if (isUntyped(operand)) return operand
    const value = scalar(operand)
    return retype(
      value,
      pickedFrom(
        [value],
        withTraits(value.type, { collated: traitsOf(value.type).collated, lendsCollation: lendsCollation(value.type) }),
      ),
    )
  },
  '-/1': (operand) => negate(toNumber(operand), plain(toNumber(operand))),
  // Unlike a negation, it fails on the least integer.
  'abs/1': onNumber((value, type) =>
    type.kind === 'integer' && value.kind !== 'constant'
      ? assuming('overflow', absolute(value, type))
      : absolute(value, type),
  ),
  'sign/1': onNumber((value) => sign(value, BIGINT)),
  ...each('round/1 round/2', round),
  'is/2': is,
  'isnull/1': (operand) => isNull(scalar(operand)),
  'notnull/1': (operand) => not(isNull(scalar(operand))),
  ...each<ScalarFunction>('iif/3 if/3', (test, a, b) => choose(COERCION, [COERCION.condition(test)], [a, b])),
  ...each<ScalarFunction>('coalesce ifnull/2', (...operands) => coalesce(COERCION, operands)),
  'nullif/2': (value, other) => nullIf(COERCION, value, other),
  max: choosing('>='),
  min: choosing('<='),
  ...each<ScalarFunction>('likely/1 unlikely/1 likelihood/2', (operand) =>
    isUntyped(operand) ? operand : COERCION.detached(scalar(operand)),
  ),
  '||/2': (...operands) => concatenate(operands.map(toText), textResult(operands)),
  concat: (...operands) =>
    concatenate(
      operands.map((operand) => orEmpty(toText(operand))),
      TEXT,
    ),
  concat_ws: (separator, ...operands) => joinPresent(toText(separator), operands.map(toText), TEXT),
  ...each('like/2 like/3', matching),
  'match/2': () => {
    throw unsupported('MATCH, which searches a virtual table')
  },
  'length/1': onText((value) => lengthOf(value)),
  'lower/1': onText((value, type) => call('asciiLower', [value], type)),
  'upper/1': onText((value, type) => call('asciiUpper', [value], type)),
  ...each('substr/2 substr/3 substring/2 substring/3', slice),
  'instr/2': onText((value, _, part) => call('position', [value, toText(part)], BIGINT)),
  'replace/3': onText((value, type, from, to) => {
    const replaced = call('replace', [value, toText(from), toText(to)], type)
    return knownText(from)
      ? replaced
      : ifElse(compare('=', underCollation(toText(from), 'binary'), constant('', TEXT)), value, replaced)
  }),
  ...each('trim/1 trim/2', trimming('both')),
  ...each('ltrim/1 ltrim/2', trimming('leading')),
  ...each('rtrim/1 rtrim/2', trimming('trailing')),
  'collate/2': (operand, given) => {
    const name = knownText(given)?.toLowerCase()
    const collation = SQLITE_COLLATIONS.get(name)
    if (!collation) throw unsupported(`the collation ${name}`)
    if (operand.type.kind === 'other') throw unsupported('COLLATE on a value of no known type')
    return operand.type.kind === 'text' ? collated(toText(operand), collation) : operand
  },
  ...each('date current_date', dateFunction('date', TEXT)),
  ...each('time current_time', dateFunction('time', TEXT)),
  ...each('datetime current_timestamp', dateFunction('datetime', TEXT)),
  julianday: dateFunction('julianday', DOUBLE),
  unixepoch: dateFunction('unixepoch', DECIMAL),
  strftime: dateFunction('strftime', TEXT, 1),
  json_object: (...operands) => buildObject(operands.map(jsonMember), toText, JSON_TEXT),
  json_array: (...operands) => buildArray(operands.map(jsonMember), JSON_TEXT),
  'json/1': (operand) => (operand.type.kind === 'json' ? retype(scalar(operand), JSON_TEXT) : undefined),
}
