import type { Relation } from '../../../core/algebra/operators.js'
import type { Write } from '../../../core/algebra/statement.js'
import type { Names } from '../scope.js'
import type { WriteEffects } from './effects.js'
import type { Values } from './rows.js'

/** What a write does, before its RETURNING is read. */
export interface Written {
  readonly effects: WriteEffects
  readonly order?: Write['order']
  readonly contents: Relation
  /** The rows that are written or removed. `values` are their columns, and `names` is what RETURNING sees. */
  readonly rows: Relation
  readonly values: Values
  readonly names: Names
  readonly freshColumns: readonly number[]
  readonly partlyFreshColumns?: readonly number[]
}
