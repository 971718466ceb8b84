import { zip } from '../../../core/algebra/lists.js'
import type { Column, Expression, Relation } from '../../../core/algebra/operators.js'
import type { NormalBag, Block, BagPart } from '../form/bag.js'
import { existsWhere } from '../form/nested.js'
import { FALSE, or, substituter } from '../form/scalar.js'
import type { TieChoices, Ranked } from '../form/ties.js'
import { essentialIdentity, type UnsatCheck } from '../logic/dependence.js'

/** A relation in normal form. The columns that it reads from outside stay in it as free variables. */
export interface Translated {
  readonly columns: readonly Column[]
  readonly bag: NormalBag
  /** A condition that holds in every database where evaluating the relation might raise an error. */
  readonly risk: Expression
}

export interface TranslatedScalar {
  readonly value: Expression
  readonly risk: Expression
}

/** What the translations of the operators need from each other. */
export interface TranslateContext {
  relation(relation: Relation): Translated
  scalar(expression: Expression): TranslatedScalar
  readonly refutes: UnsatCheck
  /** A cheaper check, which knows nothing of the schema or of nested terms. */
  readonly refutesGround: UnsatCheck
  readonly choices: TieChoices
  /** Whether a left join becomes its matched rows plus its unmatched rows, even where it could stay one block. */
  readonly splitsJoins: boolean
  /** Whether a sum is split at its additions and merged with the sums inside it. */
  readonly splitsSums: boolean
}

/** A function that replaces each of the columns in an expression by the block's output at the same position. */
export function binder(columns: readonly Column[], block: Block): (scalar: Expression) => Expression {
  return substituter(new Map(zip(columns, block.outputs).map(([{ id }, value]) => [id, value])))
}

/** The values of the algebra's expressions on one block of the input. */
export function evaluator(
  context: TranslateContext,
  columns: readonly Column[],
  block: Block,
): (expression: Expression) => Expression {
  const bind = binder(columns, block)
  return (expression) => bind(context.scalar(expression).value)
}

/** The risk of the input, and of evaluating the expressions on each of its rows. */
export function riskOver(context: TranslateContext, input: Translated, expressions: readonly Expression[]): Expression {
  const risk = or(...expressions.map((expression) => context.scalar(expression).risk))
  if (risk === FALSE || context.refutesGround([risk])) return input.risk
  return or(
    input.risk,
    existsWhere(input.bag.flat(), (block) => binder(input.columns, block)(risk)),
  )
}

/**
 * Adds an output that puts the rows in an order of the engine's choice. Their last outputs must be `keyCount` sort
 * keys. Those that the choice may ignore are taken off.
 */
export function withTieRank(context: TranslateContext, part: BagPart, purpose: string, keyCount: number = 0): Ranked {
  const ranked = context.choices.rank(
    part,
    essentialIdentity(context.refutes, part, () => []),
    purpose,
    keyCount,
  )
  const ignored = keyCount - ranked.keyCount
  return {
    ...ranked,
    part: ranked.part.map((block) => ({ ...block, outputs: block.outputs.toSpliced(-1 - ignored, ignored) })),
  }
}
