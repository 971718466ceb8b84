// Joins in the normal form.
import { conjunctsOf } from '../../../core/algebra/build.js'
import type { Column, Expression, RelationOf } from '../../../core/algebra/operators.js'
import {
  mapBlocks,
  mapScalars,
  product,
  restrict,
  tidy,
  Unprovable,
  type NormalBag,
  type Block,
  type BagPart,
} from '../form/bag.js'
import { exists, existsWhere, sidesOf } from '../form/nested.js'
import { asType, constant, FALSE, holds, not, or, orNull, reads, rewriter, TRUE } from '../form/scalar.js'
import { binder, evaluator, riskOver, type TranslateContext, type Translated } from './context.js'

const MAX_BLOCKS = 64

function nulls(columns: readonly Column[]): Expression[] {
  return columns.map(({ type }) => constant(null, type))
}

/**
 * Like `matchOrNulls`, but in terms of the left row alone. That is possible if the join condition fixes the whole identity and
 * the outputs read nothing else. That is how a subquery looks once it is turned into a join with a GROUP BY.
 */
function lookedUp(matching: Block): Block | undefined {
  const { rows, condition, identity, outputs } = matching
  const ids = new Set(rows.map(({ id }) => id))
  const values = new Map<Expression, Expression>()
  for (const sides of conjunctsOf(condition).map(sidesOf)) {
    const [key, outer] = [sides.find((side) => identity.includes(side)), sides.find((side) => !reads(side, ids))]
    if (key && outer) values.set(key, asType(outer, key.type))
  }
  const rewrite = rewriter((scalar) => (reads(scalar, ids) ? values.get(scalar) : scalar))
  if (rows.length === 0 || [...identity, ...outputs].some((value) => reads(rewrite(value), ids))) return undefined
  const isMatched = exists([matching])
  return { rows: [], condition: TRUE, identity: [], outputs: outputs.map((value) => orNull(isMatched, rewrite(value))) }
}

/** What a left join puts beside one left row, given the right rows that match it. */
function matchOrNulls(matching: Block): Block {
  return {
    ...mapScalars(matching, (value) => orNull(matching.condition, value)),
    condition: or(matching.condition, not(exists([matching]))),
  }
}

export function translateJoin(context: TranslateContext, join: RelationOf<'join'>): Omit<Translated, 'columns'> {
  const [left, right] = [context.relation(join.left), context.relation(join.right)]
  if (left.bag.flat().length * right.bag.flat().length > MAX_BLOCKS) throw new Unprovable()
  const columns = [...left.columns, ...right.columns]

  /** The right block with its references to left columns (LATERAL) filled in from this left block. */
  const beside = (first: Block, second: Block): Block => mapScalars(second, binder(left.columns, first))
  const meets = (first: Block, second: Block): Expression =>
    holds(evaluator(context, columns, product(first, second))(join.condition))
  const matches = (first: Block, part: BagPart): Block[] =>
    part.map((block) => beside(first, block)).map((second) => restrict(second, meets(first, second)))
  const pairs = (partners: (first: Block, part: BagPart) => Block[]): NormalBag =>
    tidy(
      left.bag.flatMap((firsts) =>
        right.bag.map((part) =>
          firsts.flatMap((first) => partners(first, part).map((second) => product(first, second))),
        ),
      ),
    )

  const crossed = (): NormalBag => pairs((first, part) => part.map((second) => beside(first, second)))
  const isLateral = reads(right.risk, new Set(left.columns.map(({ id }) => id)))
  const inputRisk = or(
    left.risk,
    isLateral ? existsWhere(left.bag.flat(), (first) => binder(left.columns, first)(right.risk)) : right.risk,
  )
  const risk =
    context.scalar(join.condition).risk === FALSE
      ? inputRisk
      : riskOver(context, { columns, bag: crossed(), risk: inputRisk }, [join.condition])
  if (join.type === 'inner') return { bag: pairs(matches), risk }

  // A right side of one block stays in the block, so that a chain of left joins does not double the blocks each time.
  // The blocks of a part need identities of one width, so `lookedUp` is only for parts of one block.
  const optional = (first: Block, part: BagPart): Block[] =>
    left.bag.every(({ length }) => length === 1)
      ? matches(first, part).map((second) => lookedUp(second) ?? matchOrNulls(second))
      : matches(first, part).map(matchOrNulls)
  const unmatched = (): NormalBag =>
    mapBlocks(left.bag, (first) => ({
      ...restrict(first, not(exists(matches(first, right.bag.flat())))),
      outputs: [...first.outputs, ...nulls(right.columns)],
    }))
  const leftJoined =
    right.bag.flat().length === 1 && !context.splitsJoins ? pairs(optional) : [...pairs(matches), ...unmatched()]
  if (join.type === 'left') return { bag: leftJoined, risk }

  const rightOnly = mapBlocks(right.bag, (second) => ({
    ...restrict(second, not(existsWhere(left.bag.flat(), (first) => meets(first, second)))),
    outputs: [...nulls(left.columns), ...second.outputs],
  }))
  return { bag: [...leftJoined, ...rightOnly], risk }
}
