// The encoder for one statement of a program.
import type { Expression } from '../../../core/algebra/operators.js'
import { isNumberType } from '../../../core/algebra/type.js'
import type { EncodedRow } from '../../encode/context.js'
import {
  type DatabaseState,
  type EncodedCell,
  Encoder,
  type EncoderOptions,
  type RowScope,
} from '../../encode/index.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import type { Universe } from '../values/path.js'

/** Where this is false, `before` breaks its ties as `after` does for the same stored rows. */
export function breaksOwnTies(): Term {
  return smt.variable('before breaks its own ties', 'bool')
}

export interface StatementHooks {
  readonly universe: Universe
  /** The next value that the engine generates, if the expression is one that asks for a key. */
  readonly generated: (name: string) => Term | undefined
  /** For `before`: the priority that `after` gives to a row. */
  readonly leader?: (point: number, row: string) => Term
}

export class StatementEncoder extends Encoder {
  private readonly keys = new Map<Expression, Map<RowScope | undefined, Term | undefined>>()

  constructor(
    state: DatabaseState,
    options: EncoderOptions,
    private readonly hooks: StatementHooks,
  ) {
    super(state, options)
  }

  override expression(expression: Expression, scope: RowScope | undefined): EncodedCell {
    const { universe, generated } = this.hooks
    if (expression.kind === 'constant' && typeof expression.value === 'number' && isNumberType(expression.type)) {
      const value = universe.scale.get(expression.value)
      if (value !== undefined) return { isNull: smt.FALSE, value: smt.constant(value) }
    }
    if (expression.kind === 'opaque' && expression.operands.length === 0) {
      const known = this.keys.get(expression) ?? new Map<RowScope | undefined, Term | undefined>()
      const value = known.get(scope) ?? generated(expression.name)
      this.keys.set(expression, known.set(scope, value))
      if (value) return { isNull: smt.FALSE, value }
    }
    if (expression.kind === 'compare' && isNumberType(expression.left.type))
      this.noteThreshold(expression.left, expression.right, scope)
    return super.expression(expression, scope)
  }

  override priorities(rows: readonly EncodedRow[]): Term[] {
    const start = this.choices.length
    const own = super.priorities(rows)
    const { leader } = this.hooks
    return leader
      ? this.choices
          .slice(start)
          .map(({ variable, point, row }) => smt.ite(breaksOwnTies(), variable, leader(point, row)))
      : own
  }

  /** A count that is compared with a constant which it cannot pass within the bound. */
  private noteThreshold(left: Expression, right: Expression, scope: RowScope | undefined): void {
    const [count, limit] = left.kind === 'constant' ? [right, left] : [left, right]
    if (limit.kind !== 'constant' || typeof limit.value !== 'number' || limit.value < 3) return
    const { value } = this.expression(count, scope)
    if (!smt.isConstant(value) && value.high <= limit.value) this.hooks.universe.noteSize(smt.constant(limit.value))
  }
}
