import type { Expression, Relation } from '../../core/algebra/operators.js'
import type { SqlType } from '../../core/algebra/type.js'
import type { GenericFunction, Input } from '../../core/pair/pair.js'

/** What `$n` stands for. Its SQL type is settled as the engine would settle it, by a cast or by what it meets. */
export interface PlaceholderBinding {
  /** Of the JavaScript value, or of its elements. */
  readonly hostType: Input['type']
  /** True in `x in ($1)`, `= any($1)` and `unnest($1)`, and for a plain array value. */
  readonly array: boolean
  /** The array's elements stand in the SQL between commas, as those of `x in ($1)` must. */
  readonly listed?: boolean
  /** The value as this type. It may be a constant. */
  as(type: SqlType): Expression
  /** For an array: its elements, as one column of this type. */
  elements(type: SqlType): Relation
}

export interface LowerOptions {
  /** `placeholders[n - 1]` describes `$n`. */
  readonly placeholders?: readonly PlaceholderBinding[]
  readonly functions?: readonly GenericFunction[]
}
