// JSON values and arrays are text in one canonical form, so that equal contents are equal values.
import { at, range } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import { isNumberType, type SqlType, type SqlValue } from '../../../core/algebra/type.js'
import { canonicalJson, formatValue } from '../../../core/algebra/value-text.js'
import * as smt from '../../smt/index.js'
import type { Fn, Term } from '../../smt/index.js'
import type { EncodedCell } from './cell.js'

export const EMPTY_LIST = '[]'

/** The fewest digits that read back as this 32-bit float. They are fewer than those of the same number as a double. */
function singleDigits(value: number): string {
  const candidates = range(9).map((digits) => Number(value.toPrecision(digits + 1)))
  return String(candidates.find((short) => Math.fround(short) === value) ?? value)
}

function scalarJson(value: SqlValue, type: SqlType): string {
  if (typeof value === 'boolean') return String(value)
  if (type.kind === 'float' && type.bits === 32) return singleDigits(numeric.toDouble(smt.asNumber(value)))
  if (isNumberType(type)) return type.kind === 'float' ? formatValue(value, type) : numeric.format(smt.asNumber(value))
  const text = formatValue(value, type)
  return JSON.stringify(type.kind === 'timestamp' ? text.replace(' ', 'T') + (type.withZone ? '+00:00' : '') : text)
}

function jsonName(type: SqlType): string {
  if (type.kind === 'enum') return `enum ${type.labels.join()}`
  if (type.kind === 'timestamp' && type.withZone) return 'instant'
  if (type.kind === 'float') return `float ${type.bits}`
  return type.kind === 'integer' || type.kind === 'decimal' ? 'number' : type.kind
}

/** The value's JSON text. */
export function toJson(value: Term, type: SqlType): Term {
  if (type.kind === 'json' || type.kind === 'array') return value
  const fn: Fn = { name: `json of ${jsonName(type)}`, sort: 'text', evaluate: (args) => scalarJson(at(args, 0), type) }
  return smt.apply(fn, [value])
}

/** As an element or a member, where SQL's NULL becomes JSON's. */
export function elementJson(cell: EncodedCell, type: SqlType): Term {
  return cell.isNull === smt.TRUE
    ? smt.constant('null')
    : smt.ite(cell.isNull, smt.constant('null'), toJson(cell.value, type))
}

const APPEND: Fn = {
  name: 'json append',
  sort: 'text',
  evaluate: ([list, element]) =>
    `${list === EMPTY_LIST ? '[' : `${smt.asText(list).slice(0, -1)},`}${smt.asText(element)}]`,
  axiom: (list) => smt.not(smt.equal(list, smt.constant(EMPTY_LIST))),
}

export function appended(list: Term, element: Term): Term {
  return smt.apply(APPEND, [list, element])
}

const OBJECT: Fn = {
  name: 'json object',
  sort: 'text',
  evaluate: (args) => {
    const members = args.flatMap((name, index) =>
      index % 2 === 0 ? [`${JSON.stringify(name)}:${smt.asText(args[index + 1])}`] : [],
    )
    const text = `{${members.join()}}`
    return canonicalJson(text) ?? text
  },
}

export function jsonObject(members: readonly (readonly [name: Term, value: Term])[]): Term {
  const named = members.every(([name]) => smt.isConstant(name))
  const ordered = named
    ? members.toSorted(([left], [right]) => smt.compareValues(smt.valueOf(left), smt.valueOf(right)))
    : members
  return smt.apply(OBJECT, ordered.flat())
}
