// How the drivers differ in what they send and return, as one table of flags for each. All have their default settings.
import { CONNECTION_CHOICES, type Driver } from '../../core/connection.js'
import type { SchemaSource } from '../../core/pair/pair.js'

/** The kinds of JavaScript value that some driver cannot send. */
export type ParameterKind = 'boolean' | 'date' | 'array' | 'object' | 'undefined'

export interface DriverRules {
  readonly name: Driver

  /** It writes each value into the SQL, so `2` is an integer and `2.5` a decimal, as if they had been typed there. */
  readonly writesLiterals: boolean
  /** Every number is sent as a float, and only a bigint as an integer. */
  readonly numbersAreFloats: boolean
  /** An array is sent as one value, such as `{1,2}`, or as its elements between commas. */
  readonly arrays: 'oneValue' | 'list'
  /** A value for a JSON parameter goes through `JSON.stringify`, even if it is a string that holds JSON already. */
  readonly stringifiesJson: boolean
  /** The values that it cannot send, each with what it does instead. */
  readonly cannotSend: Readonly<Partial<Record<ParameterKind, string>>>

  /** What a 64-bit integer is returned as. */
  readonly bigints: 'number' | 'string'
  /** What an exact decimal is returned as, alone and in an array. */
  readonly decimals: 'number' | 'string'
  readonly decimalsInArrays: 'number' | 'string'
  readonly booleans: 'boolean' | 'number'
  readonly dates: 'Date' | 'string'
  readonly intervals: 'object' | 'string'
  readonly parsesJson: boolean
  /** An array of an enum, or of an extension's type, is parsed. Otherwise it is a string such as `{a,b}`. */
  readonly parsesCustomArrays: boolean
}

const REFUSES = 'refuses'

const PG: DriverRules = {
  name: 'pg',
  writesLiterals: false,
  numbersAreFloats: false,
  arrays: 'oneValue',
  stringifiesJson: false,
  cannotSend: {},
  bigints: 'string',
  decimals: 'string',
  decimalsInArrays: 'number',
  booleans: 'boolean',
  dates: 'Date',
  intervals: 'object',
  parsesJson: true,
  parsesCustomArrays: false,
}

const POSTGRES_JS: DriverRules = {
  name: 'postgres.js',
  writesLiterals: false,
  numbersAreFloats: false,
  arrays: 'oneValue',
  stringifiesJson: true,
  cannotSend: { undefined: REFUSES },
  bigints: 'string',
  decimals: 'string',
  decimalsInArrays: 'string',
  booleans: 'boolean',
  dates: 'Date',
  intervals: 'string',
  parsesJson: true,
  parsesCustomArrays: true,
}

const MYSQL2: DriverRules = {
  name: 'mysql2',
  writesLiterals: true,
  numbersAreFloats: false,
  arrays: 'list',
  stringifiesJson: false,
  cannotSend: { object: "sends as '[object Object]'" },
  bigints: 'number',
  decimals: 'string',
  decimalsInArrays: 'string',
  booleans: 'number',
  dates: 'Date',
  intervals: 'string',
  parsesJson: true,
  parsesCustomArrays: false,
}

const BETTER_SQLITE3: DriverRules = {
  name: 'better-sqlite3',
  writesLiterals: false,
  numbersAreFloats: true,
  arrays: 'list',
  stringifiesJson: false,
  cannotSend: { boolean: REFUSES, date: REFUSES, array: REFUSES, object: REFUSES },
  bigints: 'number',
  decimals: 'number',
  decimalsInArrays: 'number',
  booleans: 'number',
  dates: 'string',
  intervals: 'string',
  parsesJson: false,
  parsesCustomArrays: false,
}

const NODE_SQLITE: DriverRules = {
  ...BETTER_SQLITE3,
  name: 'node:sqlite',
  cannotSend: { ...BETTER_SQLITE3.cannotSend, undefined: REFUSES },
}

export const DRIVERS: Readonly<Record<Driver, DriverRules>> = {
  pg: PG,
  'postgres.js': POSTGRES_JS,
  mysql2: MYSQL2,
  'better-sqlite3': BETTER_SQLITE3,
  'node:sqlite': NODE_SQLITE,
}

/** The driver that is configured, or else that of Kysely's own dialect. */
export function driverOf({ dialect, connection }: Pick<SchemaSource, 'dialect' | 'connection'>): DriverRules {
  return DRIVERS[connection?.driver ?? CONNECTION_CHOICES[dialect].drivers[0]]
}
