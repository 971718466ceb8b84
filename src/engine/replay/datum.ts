// What an engine returns, in a form that is the same for all of them and loses no digit.
import { isUtf8 } from 'node:buffer'
import * as numeric from '../../core/algebra/numeric.js'
import type { Numeric } from '../../core/algebra/numeric.js'
import { isNumberType, type SqlType, type SqlValue } from '../../core/algebra/type.js'
import { DAY, formatValue, parseValue } from '../../core/algebra/value-text.js'

/** One cell of a result. Dates, times and whatever else has no case here are the engine's text. */
export type Datum =
  | null
  | boolean
  | string
  | Numeric
  | { readonly elements: readonly Datum[] }
  | { readonly fields: ReadonlyMap<string, Datum> }
  /** A JSON document. The wrapper distinguishes JSON's `null` from SQL's NULL. */
  | { readonly json: Datum }

function isNumber(datum: Datum): datum is Numeric {
  return typeof datum === 'number' || (typeof datum === 'object' && datum !== null && 'numerator' in datum)
}

/** A number in decimal notation. NaN and the infinities stay text. */
export function numberDatum(text: string): Datum {
  return numeric.parse(text) ?? text
}

/** Bytes as text where they are UTF-8, and in hexadecimal otherwise. */
export function bytesDatum(bytes: Uint8Array): Datum {
  const buffer = Buffer.from(bytes)
  return isUtf8(buffer) ? buffer.toString() : `\\x${buffer.toString('hex')}`
}

/** JSON by its contents, or the text itself when it is not JSON. */
export function jsonDatum(text: string): Datum {
  // JSON.parse would round numbers, so they pass through it as marked strings.
  const marked = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
    token.startsWith('"') ? `"s${token.slice(1)}` : `"n${token}"`,
  )
  const unmark = (node: unknown): Datum => {
    if (typeof node === 'string') return node.startsWith('n') ? numberDatum(node.slice(1)) : node.slice(1)
    if (Array.isArray(node)) return { elements: node.map(unmark) }
    if (typeof node !== 'object' || node === null) return typeof node === 'boolean' ? node : null
    return { fields: new Map(Object.entries(node).map(([name, field]) => [name.slice(1), unmark(field)])) }
  }
  try {
    return { json: unmark(JSON.parse(marked)) }
  } catch {
    return text
  }
}

function formatNumber(value: Numeric): string {
  if (typeof value === 'number') return String(value)
  // A denominator of n digits divides 10 to the power of 4n, if it divides any power of ten.
  return numeric.format(value, 4 * value.denominator.toString().length).replace(/\.?0*$/, '')
}

/** Compact JSON with sorted keys: equal exactly when the caller would get the same contents. */
export function datumKey(datum: Datum): string {
  if (isNumber(datum)) return formatNumber(datum)
  if (typeof datum !== 'object' || datum === null) return JSON.stringify(datum)
  if ('json' in datum) return datumKey(datum.json)
  if ('elements' in datum) return `[${datum.elements.map(datumKey).join(',')}]`
  const fields = [...datum.fields].sort(([a], [b]) => (a < b ? -1 : 1))
  return `{${fields.map(([name, field]) => `${JSON.stringify(name)}:${datumKey(field)}`).join(',')}}`
}

/** Numbers compare by value, JSON and arrays by their contents. */
export function sameDatum(left: Datum, right: Datum): boolean {
  return datumKey(left) === datumKey(right)
}

/** The datum as JSON for a report. A number that a double cannot hold exactly becomes a string of its digits. */
export function datumToJson(datum: Datum): unknown {
  if (isNumber(datum)) {
    const digits = formatNumber(datum)
    const printed = numeric.parse(String(Number(digits)))
    return printed !== undefined && numeric.compare(printed, datum) === 0 ? Number(digits) : digits
  }
  if (typeof datum !== 'object' || datum === null) return datum
  if ('json' in datum) return datumToJson(datum.json)
  if ('elements' in datum) return datum.elements.map(datumToJson)
  return Object.fromEntries([...datum.fields].map(([name, field]) => [name, datumToJson(field)]))
}

/** One of our own values as JSON, in the form that `datumToJson` gives to an engine's value. */
export function valueToJson(value: SqlValue | null, type: SqlType): unknown {
  if (value === null || typeof value === 'boolean') return value
  const text = formatValue(value, type)
  if (type.kind === 'json' || type.kind === 'array') return datumToJson(jsonDatum(text))
  // A column of numbers holds text where it is written in a way that matters, as `1.00` is.
  return isNumberType(type) && typeof value !== 'string' ? datumToJson(numberDatum(text)) : text
}

/** PostgreSQL's `-1 days +02:00:00`. Months have no fixed length, so an interval with them has no value. */
function parseInterval(text: string, type: SqlType): SqlValue | undefined {
  const match = /^([+-]?\d+) days?(?: \+?(.+))?$/.exec(text)
  if (!match) return parseValue(text, type)
  const time = parseValue(match[2] ?? '0:00', type)
  return typeof time === 'number' ? numeric.add(numeric.multiply(Number(match[1]), DAY), time) : undefined
}

function numberToValue(value: Numeric, type: SqlType): SqlValue | undefined {
  if (type.kind === 'float') return parseValue(formatNumber(value), type)
  if (isNumberType(type)) return value
  if (type.kind === 'boolean') return value === 0 || value === 1 ? value === 1 : undefined
  return type.kind === 'other' ? formatNumber(value) : undefined
}

/** The datum as a value of this type, or `undefined` when the type has no such value. */
export function datumToValue(datum: Datum, type: SqlType): SqlValue | null | undefined {
  if (datum === null) return null
  // SQLite and MariaDB return JSON as text.
  if (type.kind === 'json' || type.kind === 'array')
    return datumKey(typeof datum === 'string' ? jsonDatum(datum) : datum)
  if (isNumber(datum)) return numberToValue(datum, type)
  if (typeof datum === 'boolean') return type.kind === 'boolean' ? datum : undefined
  if (typeof datum !== 'string') return type.kind === 'text' || type.kind === 'other' ? datumKey(datum) : undefined
  return type.kind === 'interval' ? parseInterval(datum, type) : parseValue(datum, type)
}
