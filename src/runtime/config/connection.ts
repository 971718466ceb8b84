// The keys `server`, `driver` and `timeZone`, in a config, a line of `batch` or the argument of `verify`.
import { type Connection, CONNECTION_CHOICES } from '../../core/connection.js'
import type { Dialect } from '../../core/dialect.js'
import { invalid } from '../../core/problem.js'
import { choiceOf, mismatch } from './values.js'

export const CONNECTION_KEYS = ['server', 'driver', 'timeZone'] as const

const OFFSET = /^[+-](0\d|1[0-4]):[0-5]\d$/

function isNamedZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat('en', { timeZone: name })
    return true
  } catch {
    return false
  }
}

function timeZoneOf(value: unknown, name: string): string {
  // Intl takes 20 ms to start, so the common values go first.
  if (typeof value === 'string' && (value === 'any' || value === 'UTC' || OFFSET.test(value) || isNamedZone(value)))
    return value
  throw mismatch(value, name, 'a time zone such as "UTC", "Europe/Berlin" or "+02:00", or "any"')
}

/** Undefined if none of the keys is set. `at` says where a key stood. */
export function connectionOf(
  dialect: Dialect,
  { server, driver, timeZone }: Record<string, unknown>,
  at: (key: string) => string = (key) => key,
): Connection | undefined {
  if (server === undefined && driver === undefined && timeZone === undefined) return undefined
  const { servers, drivers } = CONNECTION_CHOICES[dialect]
  if (server !== undefined && servers.length === 0) throw invalid(`${at('server')} does not apply to ${dialect}`)
  return {
    ...(server !== undefined && { server: choiceOf(server, at('server'), servers) }),
    ...(driver !== undefined && { driver: choiceOf(driver, at('driver'), drivers) }),
    ...(timeZone !== undefined && { timeZone: timeZoneOf(timeZone, at('timeZone')) }),
  }
}
