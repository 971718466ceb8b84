import { freshColumn, cast, reference } from '../../../core/algebra/build.js'
import type { Column, Expression } from '../../../core/algebra/operators.js'
import type { SqlType } from '../../../core/algebra/type.js'
import { encodeExpression } from '../../encode/values/expression.js'
import { type EncodedCell, Encoder, isTrue, mayFail, NO_TABLES, sortOf } from '../../encode/index.js'
import { FALSE, variable, type Term } from '../../smt/terms/term.js'
import { ROW_TYPE } from '../form/bag.js'

/** Any value of its sort: a computed column need not keep to the precision of its type. */
function freeCell({ id, type }: Column): EncodedCell {
  return {
    isNull: type === ROW_TYPE ? FALSE : variable(`free ${id} is null`, 'bool'),
    value: variable(`free ${id}`, sortOf(type)),
  }
}

/** Gives scalars the encoder's meaning, with an unknown value for each variable. */
export class ScalarEncoder extends Encoder {
  private readonly cells = new Map<Expression, EncodedCell>()

  constructor() {
    super(NO_TABLES)
  }

  override expression(scalar: Expression): EncodedCell {
    let cell = this.cells.get(scalar)
    if (!cell) {
      cell = scalar.kind === 'column' ? freeCell(scalar.column) : encodeExpression(this, scalar, undefined)
      this.cells.set(scalar, cell)
    }
    return cell
  }

  truth(condition: Expression): Term {
    return isTrue(this.expression(condition))
  }

  termsOf(scalar: Expression): Term[] {
    const { isNull, value } = this.expression(scalar)
    return isNull === FALSE ? [value] : [isNull, value]
  }
}

/** Whether the cast can reject its operand. A constant is taken at its value. */
export function castMayFail(operand: Expression, type: SqlType): boolean {
  const probe = operand.kind === 'constant' ? operand : reference(freshColumn('operand', operand.type))
  return mayFail([new ScalarEncoder().expression(cast(probe, type))]) !== FALSE
}
