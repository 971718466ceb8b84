// JavaScript's operators on values. Numbers are exact, so a pass that computes with fractions says so.
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import type { Path } from './path.js'
import {
  asScalar,
  computed,
  expectType,
  finite,
  isNullish,
  settled,
  strictlyEqual,
  textTerm,
  toNumber,
  toText,
  untypedName,
} from './scalars.js'
import { is, isPrimitive, Stuck, typeError, type Value } from './value.js'

const EXACT_ARITHMETIC = 'arithmetic in JavaScript does not round'
/** A number up to this may be the length of a list of rows. */
const LONGEST_LIST = 12

function truncated(term: Term): Term {
  return smt.round(term, 0, 'towardZero')
}

const ARITHMETIC: Readonly<Record<string, readonly [(a: number, b: number) => number, ((a: Term, b: Term) => Term)?]>> =
  {
    '+': [(a, b) => a + b, smt.add],
    '-': [(a, b) => a - b, smt.subtract],
    '*': [(a, b) => a * b, smt.multiply],
    '/': [(a, b) => a / b, smt.divide],
    '%': [(a, b) => a % b, (a, b) => smt.subtract(a, smt.multiply(b, truncated(smt.divide(a, b))))],
    '**': [(a, b) => a ** b],
    '|': [(a, b) => a | b],
    '&': [(a, b) => a & b],
    '^': [(a, b) => a ^ b],
    '<<': [(a, b) => a << b],
    '>>': [(a, b) => a >> b],
    '>>>': [(a, b) => a >>> b],
  }

function typeOfOperand(value: Value): string {
  return is(value, 'scalar') ? value.js : typeof value
}

/** If a count is compared with a constant that it cannot reach within the bound, that constant is a threshold. */
export function noteComparison({ universe }: Path, left: Term | undefined, right: Term | undefined): void {
  for (const [count, limit] of [
    [left, right],
    [right, left],
  ])
    if (count && limit && smt.isConstant(limit) && count.low >= 0 && count.high <= Math.min(LONGEST_LIST, limit.low))
      universe.noteSize(limit)
}

export function isLess(path: Path, first: Value, second: Value, orEqual: boolean = false): Term {
  expectType(path, first, asScalar(second)?.js ?? 'number')
  expectType(path, second, asScalar(first)?.js ?? 'number')
  const [left, right] = [settled(path, first), settled(path, second)]
  const compare = (a: Term, b: Term): Term => (orEqual ? smt.atMost(a, b) : smt.less(a, b))
  const [a, b] = [asScalar(left), asScalar(right)]
  if (a?.js === 'date' && b?.js === 'date') return compare(a.term, b.term)
  if (a?.js === 'string' && b?.js === 'string') {
    // These types are written with a fixed width, so their text sorts as they do.
    const sortsAlike =
      a.type.kind === b.type.kind && ['uuid', 'date', 'timestamp'].includes(a.type.kind) && a.isIso === b.isIso
    return sortsAlike ? compare(a.term, b.term) : compare(textTerm(a), textTerm(b))
  }
  const [x, y] = [toNumber(path, left), toNumber(path, right)]
  const [low, high] = [finite(x), finite(y)]
  noteComparison(path, low, high)
  if (low && high) return compare(low, high)
  const [p = 0, q = 0] = [x, y].map((each) => (typeof each === 'number' ? each : 0))
  return smt.constant(orEqual ? p <= q : p < q)
}

function looselyEqual(path: Path, first: Value, second: Value): Term {
  if (first === null || first === undefined) return isNullish(path, second)
  if (second === null || second === undefined) return isNullish(path, first)
  const [left, right] = [settled(path, first), settled(path, second)]
  if (left !== first && isPrimitive(left)) return looselyEqual(path, left, right)
  if (right !== second && isPrimitive(right)) return looselyEqual(path, left, right)
  if (typeOfOperand(left) === typeOfOperand(right) || !asScalar(left) || !asScalar(right))
    return strictlyEqual(path, left, right)
  return smt.and(isLess(path, left, right, true), isLess(path, right, left, true))
}

function arithmetic(path: Path, operator: string, left: Value, right: Value): Value {
  const [onNumbers, onTerms] = ARITHMETIC[operator] ?? []
  const isBig = typeOfOperand(left) === 'bigint'
  if (isBig !== (typeOfOperand(right) === 'bigint')) throw typeError()
  const [x, y] = [toNumber(path, left), toNumber(path, right)]
  if (operator === '%' && typeof y === 'number') noteComparison(path, finite(x), finite(y))
  if (onNumbers && typeof x === 'number' && typeof y === 'number' && !isBig) return onNumbers(x, y)
  if (!onNumbers || !onTerms) throw new Stuck(`uses the operator \`${operator}\``)
  const [a, b] = [finite(x), finite(y)]
  const signOf = (number: number | Term): number =>
    typeof number === 'number'
      ? number
      : path.decide(smt.equal(number, smt.ZERO))
        ? 0
        : path.decide(smt.less(number, smt.ZERO))
          ? -1
          : 1
  if (!a || !b || (/[/%]/.test(operator) && path.decide(smt.equal(b, smt.ZERO)))) return onNumbers(signOf(x), signOf(y))
  const result = onTerms(a, b)
  if (isBig) return computed('bigint', truncated(result))
  if (result.sort === 'real' && ![left, right].some((each) => typeOfOperand(each) === 'date'))
    path.assumes.add(EXACT_ARITHMETIC)
  return computed('number', result)
}

export function binary(path: Path, operator: string, first: Value, second: Value): Value {
  const boolean = (term: Term): Value => computed('boolean', term)
  switch (operator) {
    case '===':
    case '!==':
    case '==':
    case '!=': {
      if ([first, second].every((each) => typeOfOperand(each) === 'number'))
        noteComparison(path, asScalar(first)?.term, asScalar(second)?.term)
      const equal = (operator.length === 3 ? strictlyEqual : looselyEqual)(path, first, second)
      return boolean(operator.startsWith('!') ? smt.not(equal) : equal)
    }
    case '<':
    case '<=':
      return boolean(isLess(path, first, second, operator === '<='))
    case '>':
    case '>=':
      return boolean(isLess(path, second, first, operator === '>='))
  }
  const [left, right] = [settled(path, first), settled(path, second)]
  const isText = (value: Value): boolean =>
    ['string', 'date', 'object'].includes(typeOfOperand(value)) && value !== null && untypedName(value) === undefined
  if (operator === '+' && (isText(left) || isText(right)))
    return computed('string', smt.concat([toText(path, left), toText(path, right)]))
  return arithmetic(path, operator, left, right)
}

export function typeOf(path: Path, original: Value): string {
  isNullish(path, original)
  const value = settled(path, original)
  if (isPrimitive(value)) return typeof value
  if (untypedName(value) !== undefined || (value.kind === 'scalar' && value.js === 'data'))
    throw new Stuck('tests the type of a value whose type is not declared')
  if (value.kind === 'scalar') return value.js === 'date' ? 'object' : value.js
  const isFunction = value.kind === 'closure' || value.kind === 'class' || value.kind === 'builtIn'
  return isFunction || (value.kind === 'object' && value.given?.shape.type === 'function') ? 'function' : 'object'
}
