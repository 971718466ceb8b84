// What is to be verified, as plain data: it crosses to worker threads and is hashed for the cache.
import type { Connection } from '../connection.js'
import type { Dialect } from '../dialect.js'

/**
 * A JavaScript value that both sides read and that can vary: an argument, a field of one, or the result of code that
 * was not followed.
 */
export interface Input {
  /** Unique in the pair, and shown to the user: `status`, `filters.minAge`, `normalize(email)`. */
  readonly name: string
  /** `unknown` takes its type from the column that it meets. For an array, this is the type of its elements. */
  readonly type: 'string' | 'number' | 'bigint' | 'boolean' | 'date' | 'object' | 'unknown'
  readonly array: boolean
  readonly mayBeNull: boolean
  readonly mayBeUndefined: boolean
  /** Its type is not known, so a counterexample in which it is null or undefined could be a false alarm. */
  readonly nullIsGuess?: boolean
  /** All its possible values, for a union of literals or an enum. */
  readonly oneOf?: readonly (string | number)[]
  /** Where it sits among the arguments after `db`: `[1, 'minAge']`. An absent parent hides its fields. */
  readonly path?: readonly [number, ...(string | number)[]]
  /** Set when it is the result of code that was not followed: the names of the inputs that went into it. */
  readonly computedFrom?: readonly string[]
}

export type HostConstant = string | number | boolean | null

/**
 * The methods of strings and dates that the verifier works out. `newDate` takes milliseconds. The `Local` ones go by
 * the calendar of the application's time zone, which is taken to be UTC.
 */
export type HostFunction =
  | 'toLowerCase'
  | 'toUpperCase'
  | 'trim'
  | 'trimStart'
  | 'trimEnd'
  | 'getTime'
  | 'newDate'
  | 'newLocalDate'
  | 'startOfDay'
  | 'startOfLocalDay'

/** A JavaScript value, as an expression of the inputs. Operators mean what they mean in JavaScript. */
export type HostValue =
  | { readonly kind: 'input'; readonly name: string }
  /** `from` marks the digits of a bigint, and the JSON text of an object. */
  | { readonly kind: 'constant'; readonly value: HostConstant; readonly from?: 'bigint' | 'object' }
  | { readonly kind: 'undefined' }
  /** A known Date, in ISO 8601. */
  | { readonly kind: 'date'; readonly iso: string }
  /** `new Date()`, which is the same instant as the database's `now()`. */
  | { readonly kind: 'now' }
  | { readonly kind: 'call'; readonly function: HostFunction; readonly operand: HostValue }
  /** An array of known length, passed as one parameter. */
  | { readonly kind: 'array'; readonly elements: readonly HostValue[] }
  /** `not` negates truthiness. `isNull` is `=== null` alone. */
  | { readonly kind: 'truthy' | 'not' | 'isNull' | 'isUndefined'; readonly operand: HostValue }
  /** Booleans, from the truthiness of their operands. */
  | { readonly kind: 'all' | 'any'; readonly operands: readonly HostValue[] }
  /** `+` is on numbers only. */
  | {
      readonly kind: 'binary'
      readonly operator: '===' | '<' | '<=' | '+' | '-' | '*'
      readonly left: HostValue
      readonly right: HostValue
    }
  /** A template literal. */
  | { readonly kind: 'concat'; readonly operands: readonly HostValue[] }
  | { readonly kind: 'conditional'; readonly when: HostValue; readonly then: HostValue; readonly otherwise: HostValue }
  /** Of an array input or a string. */
  | { readonly kind: 'length'; readonly operand: HostValue }
  /** Of the array input with this name. */
  | { readonly kind: 'element'; readonly name: string; readonly index: number }

/** A piece of the SQL that the database gets. */
export type SqlPart =
  | string
  /** One bound parameter. */
  | { readonly kind: 'value'; readonly value: HostValue }
  /** The elements of the array input with this name, between commas: what stands inside `in (...)`. */
  | { readonly kind: 'list'; readonly name: string }
  /** One operand of an AND chain in WHERE, ON or HAVING. It reads as TRUE unless `when` is truthy. */
  | { readonly kind: 'guarded'; readonly when: HostValue; readonly parts: readonly SqlPart[] }

/** What a path `throws` where `assert` or `invariant` stops it. */
export const FAILED_ASSERTION = 'an assertion fails'

/** One way through a side's code: the inputs that take it, and the SQL that results. */
export interface Path {
  /** Truthy for the inputs that take this path. The paths of a side exclude each other. */
  readonly when: HostValue
  /** `throws` when the code, or Kysely, throws before there is any SQL. `skips` when it returns without a query. */
  readonly outcome: { readonly sql: readonly SqlPart[] } | { readonly throws: string } | { readonly skips: true }
  /** `executeTakeFirst`: the caller sees the first row only. */
  readonly firstRowOnly: boolean
  /** `executeTakeFirstOrThrow`: no row is an error. */
  readonly requiresRow?: boolean
}

/** Result keys are turned from snake case into camel case. */
export interface CamelCaseKeys {
  /** A name in capitals is put in lower case first. */
  readonly upperCase: boolean
  /** Whether the members of JSON are renamed too: never, if the driver parses it, or even if that gives it as text. */
  readonly nested: 'never' | 'parsed' | 'always'
}

/** One version of the code, `before` or `after`. */
export interface Side {
  readonly paths: readonly Path[]
  /** Set when the paths cover runtime arrays only up to some length. Such a pair is never `proved`. */
  readonly partial?: boolean
  readonly camelCase?: CamelCaseKeys
  readonly file?: string
  readonly line?: number
}

/** DDL texts, applied in order. */
export interface SchemaSource {
  readonly dialect: Dialect
  readonly connection?: Connection
  readonly files: readonly { readonly file: string; readonly text: string }[]
}

/** What is known beyond the schema. */
export type Assumption =
  /** Every row of the table makes this SQL condition true. It may hold subqueries, and so state keys and references. */
  | { readonly kind: 'rows'; readonly table: string; readonly condition: string }
  | { readonly kind: 'unique'; readonly table: string; readonly columns: readonly string[] }
  /** A foreign key. The parent's columns are a key too. */
  | {
      readonly kind: 'reference'
      readonly table: string
      readonly columns: readonly string[]
      readonly parent: string
      readonly parentColumns: readonly string[]
    }
  /** The column holds 1, 2, 3 and so on, without gaps. With no table: every auto-increment column does. */
  | { readonly kind: 'gapless'; readonly table?: string; readonly column?: string }
  /** All that the schema leaves in doubt holds. Only the search for a counterexample assumes this. */
  | { readonly kind: 'doubted' }
  | { readonly kind: 'arguments'; readonly condition: HostValue }

/** A function that stands for every function of its signature. An argument may be a whole row. */
export interface GenericFunction {
  readonly name: string
  /** A SQL type name; `boolean` for a predicate. */
  readonly returns: string
}

/** Two versions of a query, with all that is needed to compare them. */
export interface Pair {
  readonly id: string
  readonly file?: string
  readonly line?: number
  readonly schema: SchemaSource
  readonly inputs: readonly Input[]
  readonly before: Side
  readonly after: Side
  readonly matchColumns: 'name' | 'position'
  /** One side is code, though the columns are matched by position. So the rows pass through a driver. */
  readonly hasCode?: boolean
  /** Compare only these result columns, or only those that both sides have. */
  readonly columns?: readonly string[] | 'shared'
  /** Ignore duplicates and order. */
  readonly asSets?: boolean
  /** Skips the arguments for which the engine rejects `before`. A plugin may exist to repair exactly those queries. */
  readonly beforeMayBeRejected?: boolean
  readonly assumptions?: readonly Assumption[]
  readonly functions?: readonly GenericFunction[]
}

/** The side that always runs this SQL text. */
export function sqlSide(sql: string): Side {
  return { paths: [{ when: { kind: 'constant', value: true }, outcome: { sql: [sql] }, firstRowOnly: false }] }
}
