import * as numeric from '../../core/algebra/numeric.js'
import { isNumeric, type SqlType, type SqlValue } from '../../core/algebra/type.js'

/** Values by `ColumnDefinition.name`. */
export type DatabaseRow = ReadonlyMap<string, SqlValue | null>

/** Rows by the key of their table in `Schema.tables`. */
export type Database = ReadonlyMap<string, readonly DatabaseRow[]>

export function sameValue(left: SqlValue | null | undefined, right: SqlValue | null | undefined): boolean {
  return left === right || (isNumeric(left) && isNumeric(right) && numeric.compare(left, right) === 0)
}

/** Equal for the values that a key of this type takes to be equal. */
export function valueKey(value: SqlValue | null, type: SqlType): string {
  if (typeof value === 'object' && value !== null) return `${value.numerator}/${value.denominator}`
  if (typeof value !== 'string' || type.kind !== 'text') return JSON.stringify(value)
  switch (type.collation) {
    case 'asciiCaseless':
      return JSON.stringify(value.replace(/[A-Z]/g, (letter) => letter.toLowerCase()))
    case 'caseless':
      return JSON.stringify(value.toLowerCase())
    case 'trimmed':
      return JSON.stringify(value.replace(/ +$/, ''))
    case 'loose':
      return JSON.stringify(
        value
          .normalize('NFD')
          .replace(/\p{M}| +$/gu, '')
          .toLowerCase(),
      )
    default:
      return JSON.stringify(value)
  }
}
