import type { Value } from '../algebra/type.js'

/** Values by `ColumnDefinition.name`. */
export type Row = ReadonlyMap<string, Value | null>

/** Rows by the key of their table in `Schema.tables`. */
export type Database = ReadonlyMap<string, readonly Row[]>
