// The condition under which a statement raises an error whatever plan the engine picks. Errors that are only possible
// are tracked as `risk`.
import type { Expression } from '../../../core/algebra/operators.js'
import { BOOLEAN } from '../../../core/algebra/type.js'
import { operandsOf } from '../../../core/algebra/walk.js'
import { conjunctsOf } from '../../../core/algebra/build.js'
import { typeKey } from '../../../core/algebra/type-compatibility.js'
import type { Block } from '../form/bag.js'
import { definitionOf, exists, open } from '../form/nested.js'
import { and, FALSE, holds, ifElse, isFailure, isNull, not, or, TRUE, unknown } from '../form/scalar.js'
import { isTie } from '../form/ties.js'
import { castMayFail } from '../logic/scalar-encoder.js'

/** Whether the scalar is a cast that rejects its operand. */
export function castFailure(scalar: Expression): Expression {
  if (scalar.kind !== 'cast' || !castMayFail(scalar.operand, scalar.type)) return FALSE
  const { operand, type } = scalar
  return and(
    not(isNull(operand)),
    unknown(`#rejects ${typeKey(operand.type)} ${typeKey(type)}`, [operand], BOOLEAN, 'never'),
  )
}

interface CertainFailures {
  /** Whether computing the scalar cannot avoid an error. */
  readonly ofScalar: (scalar: Expression) => Expression
  /** Whether producing the blocks' rows cannot avoid an error. Only values that reach the result count. */
  readonly ofBlocks: (blocks: readonly Block[]) => Expression
}

export function certainFailures(): CertainFailures {
  const known = new Map<Expression, Expression>()

  /** The engine may take the operands in any order, and stop at one that decides. */
  const undecided = (operands: readonly Expression[], isNeutral: (operand: Expression) => Expression): Expression =>
    and(...operands.map((operand) => or(fails(operand), isNeutral(operand))))

  const ofBlocks = (all: readonly Block[]): Expression =>
    exists(
      all.map((block) => {
        const conjuncts = conjunctsOf(block.condition)
        const some = or(...[...conjuncts, ...block.outputs].map(fails))
        return { ...block, condition: some === FALSE ? FALSE : and(some, undecided(conjuncts, holds)) }
      }),
    )

  const compute = (scalar: Expression): Expression => {
    if (isFailure(scalar)) return TRUE
    const definition = definitionOf(scalar)
    // EXISTS may stop at its first row.
    if (definition) return definition.reducer === 'exists' ? FALSE : ofBlocks(open(scalar))
    if (scalar.kind === 'case') {
      return scalar.branches.reduceRight(
        (later, { when, then }) => or(fails(when), ifElse(holds(when), fails(then), later)),
        fails(scalar.otherwise),
      )
    }
    const some = isTie(scalar) ? FALSE : or(castFailure(scalar), ...operandsOf(scalar).map(fails))
    if (some === FALSE || (scalar.kind !== 'and' && scalar.kind !== 'or')) return some
    return and(
      some,
      undecided(scalar.operands, (operand) => holds(scalar.kind === 'and' ? operand : not(operand))),
    )
  }

  const fails = (scalar: Expression): Expression => {
    let result = known.get(scalar)
    if (!result) known.set(scalar, (result = compute(scalar)))
    return result
  }
  return { ofScalar: fails, ofBlocks }
}
