import { exactValueKey, type SqlType, type SqlValue } from '../../core/algebra/type.js'
import { collationKeyOfText } from '../smt/terms/collation.js'

/** Values by `ColumnDefinition.name`. */
export type DatabaseRow = ReadonlyMap<string, SqlValue | null>

/** Rows by the key of their table in `Schema.tables`. */
export type Database = ReadonlyMap<string, readonly DatabaseRow[]>

/** A text that is equal for the values that a unique key of this type takes to be equal, such as 'a' and 'A' in MySQL. */
export function valueKey(value: SqlValue | null, type: SqlType): string {
  const isText = typeof value === 'string' && type.kind === 'text'
  return exactValueKey(isText ? collationKeyOfText(value, type.collation) : value)
}
