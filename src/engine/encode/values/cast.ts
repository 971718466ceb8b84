import { at } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import { isNumberType, type SqlType } from '../../../core/algebra/type.js'
import { DAY, formatValue, parseValue } from '../../../core/algebra/value-text.js'
import { typeKey, sameType } from '../../../core/algebra/type-compatibility.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { type EncodedCell, failureOf, nullCell, withFailure } from './cell.js'
import { toJson } from './json.js'
import { unknownCondition, unknownValue } from './unknown-function.js'

function printsPlainly(type: SqlType): boolean {
  return ['integer', 'uuid', 'date'].includes(type.kind) || (type.kind === 'decimal' && type.scale !== undefined)
}

function printedName(type: SqlType): string {
  return type.kind === 'decimal' && type.scale ? `decimal ${type.scale}` : isNumberType(type) ? 'integer' : type.kind
}

function printed(value: Term, type: SqlType): Term {
  const inverse: smt.Fn = {
    name: `${printedName(type)} of its text`,
    sort: 'real',
    evaluate: ([text]) => smt.asNumber(parseValue(smt.asText(text), type) ?? 0),
  }
  const fn: smt.Fn = {
    name: `text of ${printedName(type)}`,
    sort: 'text',
    evaluate: (args) => formatValue(at(args, 0), type),
    // A decimal may hold more places than it prints.
    axiom:
      type.kind === 'decimal' ? undefined : (text): Term => smt.equal(smt.apply(inverse, [text]), at(text.args, 0)),
  }
  return smt.apply(fn, [value])
}

function label(index: Term, labels: readonly string[]): Term {
  const last = smt.constant(labels.at(-1) ?? '')
  return labels
    .slice(0, -1)
    .reduceRight(
      (rest, text, position) => smt.ite(smt.equal(index, smt.constant(position)), smt.constant(text), rest),
      last,
    )
}

function knownConversion(value: Term, from: SqlType, to: SqlType): Term | undefined {
  if (isNumberType(from) && isNumberType(to)) return value
  if (from.kind === to.kind && from.kind !== 'enum' && from.kind !== 'other' && from.kind !== 'array') return value
  if (sameType(from, to)) return value
  if (from.kind === 'array' && to.kind === 'array') {
    return from.element.kind === to.element.kind && ['text', 'integer'].includes(to.element.kind) ? value : undefined
  }
  if (to.kind === 'json') return toJson(value, from)
  if (from.kind === 'boolean' && isNumberType(to)) return smt.ite(value, smt.ONE, smt.ZERO)
  if (from.kind === 'integer' && to.kind === 'boolean') return smt.not(smt.equal(value, smt.ZERO))
  if (from.kind === 'date' && to.kind === 'timestamp') return smt.scale(DAY, value)
  if (from.kind === 'timestamp' && to.kind === 'date') return smt.floorDivide(value, DAY)
  if (from.kind === 'timestamp' && to.kind === 'time')
    return smt.add(value, smt.scale(numeric.negate(DAY), smt.floorDivide(value, DAY)))
  if (to.kind !== 'text') return undefined
  if (from.kind === 'enum') return label(value, from.labels)
  return printsPlainly(from) ? printed(value, from) : undefined
}

/**
 * The result of a cast from text, when the text is exactly how a value of the type prints. All engines agree on that
 * case.
 */
function readBack(value: Term, from: SqlType, to: SqlType): Term | undefined {
  if (from.kind !== 'text' || !(printsPlainly(to) || to.kind === 'enum') || to.kind === 'decimal') return undefined
  if (value.fn?.name === `text of ${printedName(to)}` && to.kind !== 'integer') return at(value.args, 0)
  const parsed = typeof value.value === 'string' ? parseValue(value.value, to) : undefined
  return parsed !== undefined && typeof parsed !== 'object' && formatValue(parsed, to) === value.value
    ? smt.constant(parsed)
    : undefined
}

export function encodeCast(operand: EncodedCell, from: SqlType, to: SqlType): EncodedCell {
  const { isNull, value, failure } = operand
  if (isNull === smt.TRUE) return withFailure(nullCell(to), failure)
  const known = knownConversion(value, from, to) ?? readBack(value, from, to)
  if (known) return known === value ? operand : { isNull, value: known, failure }

  const name = `cast from ${from.kind === 'text' ? 'text' : typeKey(from)} to ${typeKey(to)}`
  const fails = to.kind === 'text' ? smt.FALSE : smt.and(smt.not(isNull), unknownCondition(`${name} fails`, [value]))
  return withFailure({ isNull, value: unknownValue(name, [value], to), failure }, failureOf(fails, fails))
}
