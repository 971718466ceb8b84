// The meaning of each primitive function, as terms.
import { at, range } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Rounding } from '../../../core/algebra/numeric.js'
import type { ExpressionOf } from '../../../core/algebra/operators.js'
import type { PrimitiveFunction } from '../../../core/algebra/primitive.js'
import { unsupported } from '../../../core/problem.js'
import * as smt from '../../smt/index.js'
import type { Fn, Term } from '../../smt/index.js'
import { type EncodedCell, failureOfAll, nullCell, withFailure } from './cell.js'
import { appended, elementJson, EMPTY_LIST, jsonObject } from './json.js'

type PrimitiveCall = ExpressionOf<'call'>
type Meaning = (args: readonly Term[], call: PrimitiveCall) => Term

function unary(meaning: (operand: Term) => Term): Meaning {
  return (args) => meaning(at(args, 0))
}

function binary(meaning: (left: Term, right: Term) => Term): Meaning {
  return (args) => meaning(at(args, 0), at(args, 1))
}

function applying(fn: Fn): Meaning {
  return (args) => smt.apply(fn, args)
}

function changingCase(fn: Fn): Meaning {
  return unary((text) => smt.respell(fn, text))
}

const MAX_PLACES = 1000

function rounding(mode: Rounding): Meaning {
  return binary((value, places) => {
    const count = smt.isConstant(places) ? numeric.toDouble(smt.asNumber(places.value)) : Infinity
    if (Math.abs(count) > MAX_PLACES) throw unsupported('rounding to a number of places that is not a small constant')
    return smt.round(value, count, mode)
  })
}

function quotient(left: Term, right: Term): Term {
  return smt.round(smt.divide(left, right), 0, 'towardZero')
}

/**
 * LIKE under the text's collation. The escape character is case-folded along with the pattern, or a letter used as one
 * would no longer match.
 */
function like(args: readonly Term[], call: PrimitiveCall): Term {
  const { type } = at(call.operands, 0)
  const letters = args.map((text) => (type.kind === 'text' ? smt.letterKey(text, type.collation) : text))
  return smt.like(at(letters, 0), at(letters, 1), at(letters, 2))
}

const MEANINGS: Record<Exclude<PrimitiveFunction, 'buildObject' | 'buildArray'>, Meaning> = {
  add: smt.sum,
  subtract: binary(smt.subtract),
  multiply: binary(smt.multiply),
  divide: binary(smt.divide),
  quotient: binary(quotient),
  remainder: binary((left, right) => smt.subtract(left, smt.multiply(right, quotient(left, right)))),
  floor: unary(smt.floor),
  round: rounding('halfAwayFromZero'),
  roundHalfEven: rounding('halfEven'),
  truncate: rounding('towardZero'),
  nearestFloat: (args, { type }) => smt.nearestFloat(at(args, 0), type.kind === 'float' ? type.bits : 64),
  roundedQuotient: binary(smt.roundedQuotient),
  concat: smt.concat,
  length: applying(smt.TEXT_FUNCTIONS.length),
  lower: changingCase(smt.CASE_FUNCTIONS.lower),
  upper: changingCase(smt.CASE_FUNCTIONS.upper),
  asciiLower: changingCase(smt.CASE_FUNCTIONS.asciiLower),
  asciiUpper: changingCase(smt.CASE_FUNCTIONS.asciiUpper),
  substring: applying(smt.TEXT_FUNCTIONS.substring),
  position: applying(smt.TEXT_FUNCTIONS.position),
  replace: applying(smt.TEXT_FUNCTIONS.replace),
  trimStart: applying(smt.TEXT_FUNCTIONS.trimStart),
  trimEnd: applying(smt.TEXT_FUNCTIONS.trimEnd),
  like,
  year: unary(smt.yearOf),
  month: unary(smt.monthOf),
  day: unary(smt.dayOf),
  weekday: unary(smt.weekdayOf),
  makeDate: (args) => smt.makeDate(at(args, 0), at(args, 1), at(args, 2)),
  addMonths: binary(smt.addMonths),
}

export function encodeCall(call: PrimitiveCall, operands: readonly EncodedCell[]): EncodedCell {
  const failure = failureOfAll(operands)
  const json = (index: number): Term => elementJson(at(operands, index), at(call.operands, index).type)
  if (call.name === 'buildArray') {
    return {
      isNull: smt.FALSE,
      value: range(operands.length).map(json).reduce(appended, smt.constant(EMPTY_LIST)),
      failure,
    }
  }
  if (call.name === 'buildObject') {
    const members = range(operands.length / 2).map(
      (index) => [at(operands, 2 * index).value, json(2 * index + 1)] as const,
    )
    return { isNull: smt.FALSE, value: jsonObject(members), failure }
  }
  const isNull = smt.any(operands.map((cell) => cell.isNull))
  if (isNull === smt.TRUE) return withFailure(nullCell(call.type), failure)
  return {
    isNull,
    value: MEANINGS[call.name](
      operands.map(({ value }) => value),
      call,
    ),
    failure,
  }
}
