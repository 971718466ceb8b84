import { zip } from '../../../core/algebra/lists.js'
import type { Column, RelationOf } from '../../../core/algebra/operators.js'
import { allSame, asPart, copy, distinct, mapBlocks, restrict, tidy, type NormalBag, type Block } from '../form/bag.js'
import { existsWhere } from '../form/nested.js'
import { and, asType, compare, holds, not, or } from '../form/scalar.js'
import { determines } from '../logic/dependence.js'
import { withTieRank, type TranslateContext, type Translated } from './context.js'
import { count, sumOf } from './totals.js'

export function conform(bag: NormalBag, columns: readonly Column[]): NormalBag {
  return mapBlocks(bag, (block) => ({
    ...block,
    outputs: zip(columns, block.outputs).map(([{ type }, value]) => asType(value, type)),
  }))
}

/** Numbers the copies of each left row. INTERSECT ALL keeps as many as the right has, and EXCEPT ALL the rest. */
function byCopies(context: TranslateContext, left: NormalBag, right: NormalBag, keepsShared: boolean): NormalBag {
  const ranked = withTieRank(context, asPart(left), 'copies').part
  const valuesOf = ({ outputs }: Block): Block['outputs'] => outputs.slice(0, -1)
  return tidy([
    ranked.map((block) => {
      const isEarlier = (other: Block): Block['condition'] =>
        and(...zip(other.outputs.slice(-1), block.outputs.slice(-1)).map(([a, b]) => holds(compare('<', a, b))))
      const earlier = count(
        ranked.map(copy).map((other) => restrict(other, allSame(valuesOf(other), valuesOf(block)), isEarlier(other))),
      )
      const available = sumOf(
        right.map((part) => count(part.map((other) => restrict(other, allSame(other.outputs, valuesOf(block)))))),
      )
      return {
        ...restrict(block, holds(compare(keepsShared ? '<' : '>=', earlier, available))),
        outputs: valuesOf(block),
      }
    }),
  ])
}

export function translateSet(context: TranslateContext, relation: RelationOf<'set'>): Omit<Translated, 'columns'> {
  const { operator, all, columns } = relation
  const [first, second] = [context.relation(relation.left), context.relation(relation.right)]
  const [left, right] = [conform(first.bag, columns), conform(second.bag, columns)]
  const risk = or(first.risk, second.risk)
  if (operator === 'union') return { bag: all ? [...left, ...right] : distinct([...left, ...right]), risk }
  const isShared = (block: Block): Block['condition'] =>
    existsWhere(right.flat(), (other) => allSame(other.outputs, block.outputs))
  const hasCopies =
    all &&
    !determines(
      context.refutes,
      asPart(left),
      ({ outputs }) => outputs,
      ({ identity }) => identity,
    )
  if (hasCopies) return { bag: byCopies(context, left, right, operator === 'intersect'), risk }
  return {
    bag: mapBlocks(distinct(left), (block) =>
      restrict(block, operator === 'intersect' ? isShared(block) : not(isShared(block))),
    ),
    risk,
  }
}
