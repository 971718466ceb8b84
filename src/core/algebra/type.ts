import { compare, type Numeric } from './numeric.js'

/**
 * How text is compared.
 * - `binary`: by code point (PostgreSQL's "C", SQLite's default).
 * - `trimmed`: by code point, ignoring trailing spaces (MySQL's `_bin`).
 * - `rightTrimmed`: as `trimmed`, but a text comes before all that start with it (SQLite's RTRIM).
 * - `locale`: equal only when identical, ordered by a locale that is not known (PostgreSQL's default).
 * - `asciiCaseless`: ignores the case of ASCII letters (SQLite's NOCASE).
 * - `caseless`: ignores case (PostgreSQL's citext).
 * - `loose`: ignores case, accents and trailing spaces (MySQL's `_general_ci`).
 */
export type Collation =
  'binary' | 'trimmed' | 'rightTrimmed' | 'locale' | 'asciiCaseless' | 'caseless' | 'loose' | NamedCollation

/**
 * Any other collation of MySQL: how it compares, whether it ignores trailing spaces, and its name.
 * - `general`: as `loose` does.
 * - `letters`, `accents`, `cases`: by the Unicode Collation Algorithm. The word is the finest difference that counts.
 * - `unmodelled`: in a way that is not known.
 */
export type NamedCollation =
  `${'general' | 'letters' | 'accents' | 'cases' | 'unmodelled'} ${'padded' | 'unpadded'} ${string}`

/**
 * What an engine knows about a value from where it comes, and uses to pick a conversion or a collation. Only lowering
 * reads traits: it spells their effects out in the algebra, so two types that differ only here are the same afterwards.
 */
export interface TypeTraits {
  /** The value is a table's column. In SQLite it then has an affinity, and its collation wins over a literal's. */
  readonly stored?: boolean
  /** The collation was asked for with COLLATE. */
  readonly collated?: boolean
  /** PostgreSQL: a VARCHAR without a length, which unlike TEXT compares with a CHAR as a CHAR does. */
  readonly varying?: boolean
  /** PostgreSQL: a NAME, which keeps the first 63 bytes of a text. */
  readonly identifier?: boolean
  /** PostgreSQL: the column declares a locale other than the database's. */
  readonly ownLocale?: boolean
  /** PostgreSQL: the value is a text's sort key under the collation of this name. */
  readonly sortKeyOf?: string
  /** MySQL: the decimal places that a quotient keeps for further arithmetic, where they are more than it shows. */
  readonly carried?: number
  /** MySQL: the collation's name, where the schema or the query settles it. */
  readonly collationName?: string
  /** MySQL: the names of two collations that met in this text, of which neither wins. It cannot be compared. */
  readonly conflict?: readonly (string | undefined)[]
  /** MySQL: the most characters that a computed text can have, which the column of a recursion takes from its seed. */
  readonly width?: number
  /** MySQL: the number of digits that ZEROFILL fills a column to when it becomes text. */
  readonly zerofill?: number
  /** MySQL: the decimal places of a FLOAT(m, d), to which it is compared and shown. */
  readonly places?: number
  /** MySQL: a double that may be a FLOAT, which it then shows with more digits than the FLOAT does. */
  readonly widened?: boolean
  /** MySQL: the value is really the text of this date, as that of `coalesce(day, '2020-01-01')` is. */
  readonly printed?: boolean
  /** The interval is known to hold no months, so it is a fixed number of microseconds. */
  readonly fixedLength?: boolean
  /** The value is the row of a subquery with several columns, which can be compared but not selected. */
  readonly subqueryRow?: boolean
  /** MySQL: a binary string, whose functions count bytes and know no letters. */
  readonly bytes?: boolean
  /** PostgreSQL: a domain with constraints, so a cast to it may fail. */
  readonly restricted?: boolean
  /** SQLite: whether the value's collation decides a comparison. When absent, `stored` says so. */
  readonly lendsCollation?: boolean
  /** SQLite: the value is text, but has NUMERIC affinity, as a DATE column does. */
  readonly numericAffinity?: boolean
  /** SQLite: the value is held as text, but comes from a column with NUMERIC affinity, which may hold a number. */
  readonly mayBeNumber?: boolean
  /** SQLite: a column that is meant for any text, but whose affinity turns digits into a number. */
  readonly convertsDigits?: boolean
  /** SQLite: a function that builds JSON may take the value for JSON, or for a string. */
  readonly partlyMarkedJson?: boolean
  /** SQLite: the value spells JSON, but a function that builds JSON takes it for a string. */
  readonly unmarkedJson?: boolean
  /** The value is a bare NULL, which has no type of its own in MySQL and SQLite. */
  readonly alwaysNull?: boolean
}

/** `type-compatibility.ts` says when two types may stand in for each other. */
export type SqlType = { readonly traits?: TypeTraits } & (
  | { readonly kind: 'boolean' }
  | { readonly kind: 'integer'; readonly bits: number; readonly unsigned?: boolean }
  /** `scale` is the number of places that a column stores, or that an expression prints with. */
  | { readonly kind: 'decimal'; readonly precision?: number; readonly scale?: number }
  | { readonly kind: 'float'; readonly bits: 32 | 64 }
  /** `padded` marks CHAR(n), whose values are held here without their trailing spaces. */
  | { readonly kind: 'text'; readonly collation: Collation; readonly maxLength?: number; readonly padded?: boolean }
  | { readonly kind: 'enum'; readonly name: string; readonly labels: readonly string[] }
  | { readonly kind: 'uuid' }
  | { readonly kind: 'date' }
  /** `precision` is the number of decimal places of a second, from 0 to 6. */
  | { readonly kind: 'timestamp'; readonly withZone: boolean; readonly precision: number }
  | { readonly kind: 'time'; readonly precision: number }
  | { readonly kind: 'interval' }
  | { readonly kind: 'json'; readonly binary: boolean }
  | { readonly kind: 'array'; readonly element: SqlType }
  /** A type whose values are only known to be equal or not, such as bytea or tsvector. */
  | { readonly kind: 'other'; readonly name: string }
)

/**
 * A value that is not NULL. Its meaning comes from its type:
 * - `boolean`: a boolean.
 * - `integer`, `decimal`, `float`: the exact number.
 * - `enum`: the label's index. `uuid`: its 128 bits as an integer.
 * - `date`: days since 1970. `timestamp`: microseconds since 1970, in UTC. `time`, `interval`: microseconds.
 * - `text`: the string. `json`: compact JSON. `array`: its elements as compact JSON. `other`: the engine's text form.
 */
export type SqlValue = boolean | Numeric | string

export const BOOLEAN: SqlType = { kind: 'boolean' }
export const INTEGER: SqlType = { kind: 'integer', bits: 32 }
export const BIGINT: SqlType = { kind: 'integer', bits: 64 }
export const DECIMAL: SqlType = { kind: 'decimal' }
export const DOUBLE: SqlType = { kind: 'float', bits: 64 }
export const TEXT: SqlType = { kind: 'text', collation: 'binary' }
export const DATE: SqlType = { kind: 'date' }
export const INTERVAL: SqlType = { kind: 'interval' }

export function isNumberType(type: SqlType): boolean {
  return type.kind === 'integer' || type.kind === 'decimal' || type.kind === 'float'
}

/** Whether two values that compare as equal can still be told apart, as 'a' and 'A' can in MySQL. */
export function hasSpellings(type: SqlType): boolean {
  return type.kind === 'text' && type.collation !== 'binary' && type.collation !== 'locale'
}

export function isNumeric(value: SqlValue | null | undefined): value is Numeric {
  return typeof value === 'number' || (typeof value === 'object' && value !== null)
}

/** Whether the two are the very same value, or both NULL, or both missing. Text is compared letter by letter. */
export function sameValue(left: SqlValue | null | undefined, right: SqlValue | null | undefined): boolean {
  return left === right || (isNumeric(left) && isNumeric(right) && compare(left, right) === 0)
}

/** A text for use in maps, which is equal for two values exactly when `sameValue` holds. */
export function exactValueKey(value: SqlValue | null): string {
  return typeof value === 'object' && value !== null ? `${value.numerator}/${value.denominator}` : JSON.stringify(value)
}
