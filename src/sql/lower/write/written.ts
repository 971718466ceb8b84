import type { Relation } from '../../../core/algebra/operators.js'
import type { Names } from '../scope.js'
import type { WriteTarget, Values } from './rows.js'

/** What a write does, before its RETURNING is read. */
export interface Written {
  readonly target: WriteTarget
  readonly contents: Relation
  /** The rows that are written or removed. `values` are their columns, and `names` is what RETURNING sees. */
  readonly rows: Relation
  readonly values: Values
  readonly names: Names
  readonly freshColumns: readonly number[]
}
