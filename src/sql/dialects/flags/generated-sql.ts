// What front ends need to know of a dialect to write its SQL.
import type { Dialect } from '../../../core/dialect.js'

interface GeneratedSqlFlags {
  /** Every kind of write can end in RETURNING. */
  readonly hasReturning: boolean
  /** `insert into t () values ()` is valid. */
  readonly allowsEmptyRow: boolean
  /** `select from t` is valid. */
  readonly allowsEmptySelectList: boolean
  /** `||` means OR, and not concatenation. */
  readonly pipesMeanOr: boolean
  readonly hasArrayTypes: boolean
  readonly hasCreateSchema: boolean
}

export const GENERATED_SQL: Readonly<Record<Dialect, GeneratedSqlFlags>> = {
  postgres: {
    allowsEmptySelectList: true,
    hasReturning: true,
    allowsEmptyRow: false,
    pipesMeanOr: false,
    hasArrayTypes: true,
    hasCreateSchema: true,
  },
  mysql: {
    allowsEmptySelectList: false,
    hasReturning: false,
    allowsEmptyRow: true,
    pipesMeanOr: true,
    hasArrayTypes: false,
    hasCreateSchema: false,
  },
  sqlite: {
    allowsEmptySelectList: false,
    hasReturning: true,
    allowsEmptyRow: false,
    pipesMeanOr: false,
    hasArrayTypes: false,
    hasCreateSchema: false,
  },
}
