// When two types may stand in for each other. That depends on the use, so there is one test for each:
//
//   sameType            in every respect              varchar(10) is not varchar(20)
//   sameOrder           under `<` and ORDER BY        text in "C" order is not text in the locale's
//   sameEquality        under `=`, DISTINCT, GROUP BY case-insensitive text is not plain text
//   sameRepresentation  as a value for the caller     a date, held in days, is not a timestamp
//
// Each test accepts whatever the one above it does.
import { hasSpellings, isNumberType, type SqlType } from './type.js'

const keys = new WeakMap<SqlType, string>()

/** A text that is equal for equal types, for use in maps and in the names of unknown functions. Ignores traits. */
export function typeKey(type: SqlType): string {
  const known = keys.get(type)
  if (known !== undefined) return known
  const details = Object.entries(type)
    .filter(([name, value]) => name !== 'kind' && name !== 'traits' && value !== undefined && value !== false)
    .map(([name, value]) => `${name} ${JSON.stringify(value)}`)
  const key = type.kind === 'array' ? `${typeKey(type.element)}[]` : [type.kind, ...details.sort()].join(' ')
  keys.set(type, key)
  return key
}

/** Whether the types are equal, traits aside. */
export function sameType(a: SqlType, b: SqlType): boolean {
  return a === b || typeKey(a) === typeKey(b)
}

/** Whether both are text, under one collation. */
export function sameCollation(a: SqlType, b: SqlType): boolean {
  return a.kind === 'text' && b.kind === 'text' && a.collation === b.collation
}

/** Whether `=` can compare a value of one type with one of the other, and gives the same answer from either side. */
export function sameEquality(a: SqlType, b: SqlType): boolean {
  if (isNumberType(a) && isNumberType(b)) return true
  if (a.kind === 'text' && b.kind === 'text') return sameCollation(a, b) || !(hasSpellings(a) || hasSpellings(b))
  if (a.kind === 'timestamp' && b.kind === 'timestamp') return a.withZone === b.withZone
  if (a.kind === 'array' && b.kind === 'array') return sameEquality(a.element, b.element)
  return a.kind === 'time' ? b.kind === 'time' : sameType(a, b)
}

/** Whether a list of values sorts the same way as either type. */
export function sameOrder(a: SqlType, b: SqlType): boolean {
  if (a.kind === 'array' && b.kind === 'array') return sameOrder(a.element, b.element)
  return a.kind === 'text' ? sameCollation(a, b) : sameEquality(a, b)
}

/**
 * Whether a `SqlValue` means the same to the caller under either type, so that two result columns can be compared
 * without a conversion. Collations do not matter here, since results are compared letter by letter.
 */
export function sameRepresentation(a: SqlType, b: SqlType): boolean {
  if (a.kind === 'enum' && b.kind === 'enum') return a.labels.join('\0') === b.labels.join('\0')
  if (a.kind === 'array' || a.kind === 'json') return b.kind === 'array' || b.kind === 'json'
  return a.kind === b.kind || (isNumberType(a) && isNumberType(b))
}
