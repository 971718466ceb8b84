import { at } from './lists.js'
import * as numeric from './numeric.js'
import type { Numeric } from './numeric.js'
import { isNumeric, type SqlType, type SqlValue } from './type.js'

export const SECOND = 1_000_000
export const DAY = 86_400 * SECOND
const DAY_IN_MILLISECONDS = 86_400_000

export interface CivilDate {
  readonly year: number
  readonly month: number
  readonly day: number
}

/** Days since 1970. Months and days out of range carry over. */
export function daysFromCivil({ year, month, day }: CivilDate): number {
  return new Date(0).setUTCFullYear(year, month - 1, day) / DAY_IN_MILLISECONDS
}

export function civilFromDays(days: number): CivilDate {
  const date = new Date(days * DAY_IN_MILLISECONDS)
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() }
}

function pad(value: number, width: number = 2): string {
  return String(value).padStart(width, '0')
}

function formatDate(days: number): string {
  const { year, month, day } = civilFromDays(days)
  return `${pad(year, 4)}-${pad(month)}-${pad(day)}`
}

function formatTime(microseconds: number): string {
  if (microseconds < 0) return `-${formatTime(-microseconds)}`
  const seconds = Math.floor(microseconds / SECOND)
  const decimals = `.${pad(microseconds % SECOND, 6)}`.replace(/\.?0*$/, '')
  return `${pad(Math.floor(seconds / 3600))}:${pad(Math.floor(seconds / 60) % 60)}:${pad(seconds % 60)}${decimals}`
}

function formatTimestamp(value: Numeric): string {
  const days = numeric.floor(numeric.divide(value, DAY))
  const time = numeric.subtract(value, numeric.multiply(days, DAY))
  return `${formatDate(numeric.toDouble(days))} ${formatTime(numeric.toDouble(time))}`
}

/** The value as an engine reads it between quotes. Arrays stay JSON, and timestamps are in UTC without a zone. */
export function formatValue(value: SqlValue, type: SqlType): string {
  if (!isNumeric(value)) return String(value)
  switch (type.kind) {
    case 'enum':
      return type.labels[numeric.toDouble(value)] ?? ''
    case 'uuid':
      return numeric
        .toFraction(value)
        .numerator.toString(16)
        .padStart(32, '0')
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
    case 'date':
      return formatDate(numeric.toDouble(value))
    case 'timestamp':
      return formatTimestamp(value)
    case 'time':
    case 'interval':
      return formatTime(numeric.toDouble(value))
    case 'float':
      return String(numeric.toDouble(value))
    default:
      return numeric.format(value, type.kind === 'decimal' ? type.scale : undefined)
  }
}

function parseTime(text: string): number | undefined {
  const match = /^(-?)(\d{1,9}):([0-5]?\d)(?::([0-5]?\d)(?:\.(\d{1,6}))?)?$/.exec(text)
  if (!match) return undefined
  const [, sign, hours, minutes, seconds = '0', decimals = ''] = match
  const total =
    (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * SECOND + Number(decimals.padEnd(6, '0'))
  return sign ? 0 - total : total
}

function parseInstant(text: string, type: SqlType): Numeric | undefined {
  const match = /^(\d{4})-(\d\d?)-(\d\d?)(?:[ T]([\d:.]+) ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?)?$/i.exec(text)
  if (!match) return undefined
  const [year, month, day] = [Number(at(match, 1)), Number(at(match, 2)), Number(at(match, 3))]
  const [clock = '0:0', sign, hours = '0', minutes = '0'] = match.slice(4)
  const days = daysFromCivil({ year, month, day })
  const time = parseTime(clock)
  if (civilFromDays(days).month !== month || time === undefined || time > DAY) return undefined
  if (type.kind !== 'timestamp') return days
  const zone = type.withZone ? (sign === '-' ? -60 : 60) * (Number(hours) * 60 + Number(minutes)) * SECOND : 0
  return numeric.add(numeric.multiply(days, DAY), time - zone)
}

/** The inverse of `formatValue`, which also takes ISO 8601. `undefined` when the text is not in such a form. */
export function parseValue(text: string, type: SqlType): SqlValue | undefined {
  switch (type.kind) {
    case 'boolean':
      return (
        /^(t|true|y|yes|on|1)$/i.test(text.trim()) || (/^(f|false|n|no|off|0)$/i.test(text.trim()) ? false : undefined)
      )
    case 'integer':
      return /^[+-]?\d+$/.test(text.trim()) ? numeric.parse(text) : undefined
    case 'decimal':
      return numeric.parse(text)
    case 'float': {
      const double = type.bits === 32 ? Math.fround(Number(text)) : Number(text)
      return numeric.parse(text) !== undefined && Number.isFinite(double) ? numeric.fromDouble(double) : undefined
    }
    case 'enum':
      return type.labels.includes(text) ? type.labels.indexOf(text) : undefined
    case 'uuid': {
      const digits = text.replace(/^\{(.*)\}$/, '$1').replaceAll('-', '')
      return /^[0-9a-f]{32}$/i.test(digits) ? numeric.fraction(BigInt(`0x${digits}`)) : undefined
    }
    case 'date':
    case 'timestamp':
      return parseInstant(text.trim(), type)
    case 'time':
    case 'interval':
      return parseTime(text.trim())
    case 'text':
      return type.padded ? text.replace(/ +$/, '') : text
    default:
      return text
  }
}

function sortedMembers(_: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
  return Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)))
}

/** Compact, with members in one order. `undefined` for text that is not JSON, or has numbers that a double would change. */
export function canonicalJson(text: string): string | undefined {
  if (/[\d.]{16}/.test(text.replace(/"(?:[^"\\]|\\.)*"/g, ''))) return undefined
  try {
    return JSON.stringify(JSON.parse(text), sortedMembers)
  } catch {
    return undefined
  }
}
