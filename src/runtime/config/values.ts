// Checks of values from a config, a flag or a line of JSON. `name` says where the value stood.
import { invalid } from '../../core/problem.js'
import type { Dialect } from '../../core/dialect.js'
import { didYouMean } from './nearest.js'

const dialects: readonly Dialect[] = ['postgres', 'sqlite', 'mysql']
const largestBound = 1000
const longestTimeout = 86_400

function describe(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.slice(0, 60))
  if (typeof value === 'function') return 'a function'
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object'
  return String(value)
}

export function mismatch(value: unknown, name: string, expected: string): Error {
  if (value === undefined) return invalid(`${name} is missing: it must be ${expected}`)
  return invalid(`${name} must be ${expected}, not ${describe(value)}`)
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** An object that has no keys but these. */
export function recordOf(value: unknown, name: string, keys: readonly string[]): Record<string, unknown> {
  if (!isRecord(value)) throw mismatch(value, name, 'an object')
  const unknown = Object.keys(value).find((key) => !keys.includes(key))
  if (unknown !== undefined) throw invalid(`${name} has an unknown key "${unknown}". ${didYouMean(unknown, keys)}`)
  return value
}

export function textOf(value: unknown, name: string): string {
  if (typeof value !== 'string' || value.trim() === '') throw mismatch(value, name, 'a string that is not empty')
  return value
}

/** Validates a list. A single item counts as a list of one, and undefined as an empty list. */
export function listOf<T>(value: unknown, name: string, itemOf: (item: unknown, name: string) => T): T[] {
  if (value === undefined) return []
  return Array.isArray(value) ? value.map((item, index) => itemOf(item, `${name}[${index}]`)) : [itemOf(value, name)]
}

export function choiceOf<T extends string>(value: unknown, name: string, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === value)
  if (choice !== undefined) return choice
  const { message } = mismatch(value, name, `one of ${choices.join(', ')}`)
  throw invalid(typeof value === 'string' ? `${message}. ${didYouMean(value, choices)}` : message)
}

export function wholeNumberOf(value: unknown, name: string, largest: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= largest) return value
  throw mismatch(value, name, `a whole number from 1 to ${largest}`)
}

export function dialectOf(value: unknown, name: string): Dialect {
  return choiceOf(value, name, dialects)
}

export function boundOf(value: unknown, name: string): number {
  return wholeNumberOf(value, name, largestBound)
}

export function timeoutOf(value: unknown, name: string): number {
  if (typeof value === 'number' && value > 0 && value <= longestTimeout) return value
  throw mismatch(value, name, `a number of seconds above 0 and up to ${longestTimeout}`)
}

/** Validates a server's URL. The error never repeats the value, which may hold a password. */
export function mysqlUrlOf(value: unknown, name: string): string | undefined {
  if (value === undefined || value === '') return undefined
  if (typeof value === 'string' && /^(mysql2?|mariadb):\/\//.test(value) && URL.canParse(value)) return value
  throw invalid(`${name} must be a URL like mysql://user:password@host:3306`)
}
