// What the generator may write in each dialect.
import type { Dialect } from '../../../src/core/dialect.js'

interface Features {
  /** Enums are types of their own, so they can be compared and aggregated like any other kind. */
  readonly enumsCompare: boolean
  /** A scalar subquery may return an enum. */
  readonly enumSubqueries: boolean
  /** ORDER BY takes NULLS FIRST and NULLS LAST. */
  readonly nullsOrdering: boolean
  /** Aggregates take a FILTER clause. */
  readonly aggregateFilter: boolean
  /** A text literal in a window function needs a cast, since it has no type of its own. */
  readonly castsText: boolean
  /** `x < ANY (...)` and `x < ALL (...)` exist. */
  readonly quantifiedComparisons: boolean
  /** A float is written as a cast, since `1e0` is a decimal. */
  readonly floatsNeedCast: boolean
  /** `DATE '2020-01-01'` and the like exist. */
  readonly typedLiterals: boolean
  /** CREATE TYPE and CREATE DOMAIN exist, and a literal of such a type is written with `::`. */
  readonly userTypes: boolean
  /** A write may read its own table, and sees it as it was before the statement. */
  readonly writesReadSnapshot: boolean
  /** Foreign keys are checked after each row, in an order of the engine's own. The model checks them at the end. */
  readonly checksReferencesPerRow: boolean
  /** Every write takes RETURNING. */
  readonly returning: boolean
  /** DEFAULT may stand among the values of an INSERT. */
  readonly defaultInValues: boolean
  /** An upsert is written with ON DUPLICATE KEY UPDATE, and not ON CONFLICT. */
  readonly onDuplicateKey: boolean
  /** `UPDATE t SET ... FROM other` exists. */
  readonly updateFrom: boolean
  /** `DELETE FROM t USING other` exists. */
  readonly deleteUsing: boolean
  /** `DELETE t FROM t JOIN other` exists. */
  readonly deleteJoin: boolean
}

export const FEATURES: Readonly<Record<Dialect, Features>> = {
  postgres: {
    enumsCompare: true,
    enumSubqueries: true,
    nullsOrdering: true,
    aggregateFilter: true,
    castsText: true,
    quantifiedComparisons: true,
    floatsNeedCast: true,
    typedLiterals: true,
    userTypes: true,
    writesReadSnapshot: true,
    checksReferencesPerRow: false,
    returning: true,
    defaultInValues: true,
    onDuplicateKey: false,
    updateFrom: true,
    deleteUsing: true,
    deleteJoin: false,
  },
  mysql: {
    enumsCompare: false,
    enumSubqueries: false,
    nullsOrdering: false,
    aggregateFilter: false,
    castsText: false,
    quantifiedComparisons: true,
    floatsNeedCast: false,
    typedLiterals: true,
    userTypes: false,
    writesReadSnapshot: false,
    checksReferencesPerRow: true,
    returning: false,
    defaultInValues: true,
    onDuplicateKey: true,
    updateFrom: false,
    deleteUsing: false,
    deleteJoin: true,
  },
  sqlite: {
    enumsCompare: false,
    enumSubqueries: true,
    nullsOrdering: true,
    aggregateFilter: true,
    castsText: false,
    quantifiedComparisons: false,
    floatsNeedCast: false,
    typedLiterals: false,
    userTypes: false,
    writesReadSnapshot: false,
    checksReferencesPerRow: false,
    returning: true,
    defaultInValues: false,
    onDuplicateKey: false,
    updateFrom: true,
    deleteUsing: false,
    deleteJoin: false,
  },
}
