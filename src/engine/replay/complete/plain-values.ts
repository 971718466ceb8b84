// The values that are tried for a column that no query reads, plainest first.
import { range } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import { isNumberType, isNumeric, type SqlType, type SqlValue } from '../../../core/algebra/type.js'
import { DAY, daysFromCivil, parseValue, SECOND } from '../../../core/algebra/value-text.js'
import { isLegal } from '../../encode/index.js'
import type { ColumnDefinition } from '../../../sql/catalog.js'
import { valueToJson } from '../datum.js'

export interface TypedValue {
  readonly value: SqlValue
  readonly type: SqlType
}

const FIRST_DAY = daysFromCivil({ year: 2020, month: 1, day: 1 })
const LONGEST_TEXT = 10_000

/** a, b, ..., z, aa, ab, ... */
function letters(index: number): string {
  return (index >= 26 ? letters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(97 + (index % 26))
}

function otherValue(name: string, declaredType: string, index: number): string {
  const size = Number(/\((\d+)\)/.exec(declaredType)?.[1] ?? 1)
  const address = `10.0.${(index + 1) >> 8}.${(index + 1) & 255}`
  if (/^(inet4?|cidr)$/.test(name)) return address
  if (name === 'inet6') return `::${address}`
  if (name.startsWith('macaddr')) return (index + 1).toString(16).padStart(12, '0')
  if (name.endsWith('multirange')) return '{}'
  if (name.endsWith('range')) return 'empty'
  if (/^(var)?bit/.test(name)) return index.toString(2).padStart(size, '0')
  if (/^(time|interval)/.test(name)) return `00:00:${index % 60}`
  if (/vec(tor)?$/.test(name) && name !== 'tsvector')
    return `[${range(size)
      .map(() => index + 1)
      .join()}]`
  if (/^(money|oid|xid8?|cube|seg)$/.test(name)) return String(index + 1)
  if (name === 'uuid') return `00000000-0000-0000-0000-${String(index + 1).padStart(12, '0')}`
  if (name === 'year') return String(2020 + index)
  if (name === 'hstore') return `a=>${letters(index)}`
  if (name === 'point') return `(${index},0)`
  if (name === 'circle') return `((${index},0),1)`
  if (/^(box|lseg|line|path|polygon)$/.test(name)) return `((${index},0),(1,1))`
  return name === 'set' ? '' : letters(index)
}

/** A different value for each index, as far as the type has them. */
export function plainValue({ name, type, declaredType }: ColumnDefinition, index: number): SqlValue {
  switch (type.kind) {
    case 'boolean':
      return index % 2 === 1
    case 'decimal':
      return isLegal(index + 1, type) ? index + 1 : numeric.multiply(index + 1, numeric.powerOfTen(-(type.scale ?? 0)))
    case 'integer':
    case 'float':
    case 'uuid':
      return index + 1
    case 'enum':
      return index % Math.max(type.labels.length, 1)
    case 'date':
      return FIRST_DAY + index
    case 'timestamp':
      return numeric.multiply(FIRST_DAY + index, DAY)
    case 'time':
    case 'interval':
      return ((index + 1) * 60 * SECOND) % DAY
    case 'text': {
      const address = `${letters(index)}@example.com`
      return /e_?mail(_?address)?$/i.test(name) && isLegal(address, type) ? address : letters(index)
    }
    case 'json':
      return index === 0 ? '{}' : index === 1 ? '[]' : `{"a":${index}}`
    case 'array':
      return index === 0 ? '[]' : JSON.stringify([elementValue(type.element, declaredType, index - 1)])
    case 'other':
      return otherValue(type.name, declaredType, index)
  }
}

function elementValue(type: SqlType, declaredType: string, index: number): unknown {
  return valueToJson(plainValue({ name: '', type, declaredType, nullable: false }, index), type)
}

/** The column's default, where that is a literal. */
export function defaultValue({ default: text, type }: ColumnDefinition): SqlValue | undefined {
  const match = /^\(?(?:'((?:[^'\\]|'')*)'|(-?[\d.]+|true|false))\)?(?:::[\w ."]+)?$/i.exec(text ?? '')
  if (!match || type.kind === 'array' || type.kind === 'other') return undefined
  return parseValue(match[1]?.replaceAll("''", "'") ?? match[2] ?? '', type)
}

function textsNear({ value }: TypedValue, plain: string): string[] {
  // A number in a check may be a length limit, and a string may be a LIKE pattern or a prefix.
  if (typeof value === 'string') {
    const matching = value.replaceAll('_', 'a').replace('%', plain).replaceAll('%', '')
    return [value, matching, value + plain]
  }
  if (typeof value !== 'number' || value < 0 || value > LONGEST_TEXT) return []
  return [value, value + 1].map((length) => plain.padStart(length, 'a').slice(-length))
}

/** Values of the column's type at and around a constant of a check, or another value of the row. */
export function valuesNear(near: TypedValue, column: ColumnDefinition, index: number): SqlValue[] {
  const { type } = column
  const { value } = near
  if (type.kind === 'text') return textsNear(near, letters(index))
  if (!isNumeric(value)) return near.type.kind === type.kind ? [value] : []
  const fromDate = near.type.kind === 'date' && type.kind === 'timestamp'
  if (!fromDate && near.type.kind !== type.kind && !(isNumberType(type) && isNumberType(near.type))) return []
  const step = type.kind === 'timestamp' ? DAY : type.kind === 'time' || type.kind === 'interval' ? SECOND : 1
  const centre = fromDate ? numeric.multiply(value, DAY) : type.kind === 'integer' ? numeric.floor(value) : value
  const places = type.kind === 'decimal' ? (type.scale ?? 2) : type.kind === 'float' ? 2 : 0
  const offsets = [0, step, -step, step * (index + 1), -step * (index + 1), numeric.powerOfTen(-places)]
  return offsets.map((offset) => numeric.add(centre, offset))
}
