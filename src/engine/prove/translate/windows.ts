// Windows and limits, as aggregates over the rows that come before the current one.
import type {
  Column,
  Expression,
  RelationOf,
  Slice,
  SortKey,
  WindowCall,
  WindowFrame,
} from '../../../core/algebra/operators.js'
import { BIGINT, type SqlType } from '../../../core/algebra/type.js'
import { expressionsOf, expressionsOfOrder } from '../../../core/algebra/walk.js'
import {
  allSame,
  asPart,
  copy,
  restrict,
  tidy,
  Unprovable,
  type NormalBag,
  type Block,
  type BagPart,
} from '../form/bag.js'
import { exists } from '../form/nested.js'
import { and, caseOf, compare, constant, holds, ifElse, isNull, not, or, same, TRUE } from '../form/scalar.js'
import { ASCENDING, precedes, type Direction } from '../form/ties.js'
import { aggregateValue, firstRows, onlyValue } from './aggregates.js'
import { evaluator, riskOver, withTieRank, type TranslateContext, type Translated } from './context.js'
import { count, sumOf } from './totals.js'

/**
 * How tied rows matter: `kept` if they are treated alike (RANK), `broken` if they are put in some order (ROW_NUMBER),
 * or `both`.
 */
type Ties = 'kept' | 'broken' | 'both'

/** Rows whose outputs are the input's columns, then the partition, the sort keys and a rank among ties. */
class Sorted {
  readonly part: BagPart
  private readonly directions: readonly Direction[]

  constructor(
    context: TranslateContext,
    private readonly input: Pick<Translated, 'columns' | 'bag'>,
    private readonly partition: readonly Expression[],
    order: readonly SortKey[],
    ties: Ties,
  ) {
    const keyed = asPart(input.bag).map((block) => {
      const keys = [...partition, ...expressionsOfOrder(order)].map(evaluator(context, input.columns, block))
      return { ...block, outputs: [...block.outputs, ...keys] }
    })
    const ranked = ties === 'kept' ? undefined : withTieRank(context, keyed, ties, ties === 'broken' ? order.length : 0)
    this.part = ranked?.part ?? keyed
    this.directions = ties === 'broken' ? order.slice(0, ranked?.keyCount) : order
  }

  columnsOf({ outputs }: Block): readonly Expression[] {
    return outputs.slice(0, this.input.columns.length)
  }

  private keysOf({ outputs }: Block): readonly Expression[] {
    return outputs.slice(this.input.columns.length + this.partition.length)
  }

  /** The sort keys without the rank. */
  peerKeysOf(block: Block): readonly Expression[] {
    return this.keysOf(block).slice(0, this.directions.length)
  }

  /** With `strictly`, ties are broken. */
  before(first: Block, second: Block, strictly: boolean): Expression {
    return precedes(
      strictly ? [...this.directions, ASCENDING] : this.directions,
      this.keysOf(first),
      this.keysOf(second),
    )
  }

  /** The rows of the current row's partition that meet a condition. */
  around(current: Block, conditionFor: (other: Block) => Expression): BagPart {
    const partitionOf = ({ outputs }: Block): readonly Expression[] =>
      outputs.slice(this.input.columns.length).slice(0, this.partition.length)
    return tidy([
      this.part
        .map(copy)
        .map((other) => restrict(other, allSame(partitionOf(other), partitionOf(current)), conditionFor(other))),
    ]).flat()
  }

  /** How many rows of its partition come before the row. */
  position(row: Block, strictly: boolean = true): Expression {
    return count(this.around(row, (other) => this.before(other, row, strictly)))
  }

  first(part: BagPart, fromEnd: boolean): BagPart {
    const turned = ({ descending, nullsFirst }: Direction): Direction => ({
      descending: descending !== fromEnd,
      nullsFirst: nullsFirst !== fromEnd,
    })
    return firstRows(part, [...this.directions, ASCENDING].map(turned))
  }
}

function wholeNumber(expression: Expression): number {
  if (expression.kind !== 'constant' || typeof expression.value !== 'number') throw new Unprovable()
  return expression.value
}

function frameOf(sorted: Sorted, current: Block, { unit, start, end }: WindowFrame): BagPart {
  return sorted.around(current, (other) => {
    const within = (bound: Expression | undefined, isStart: boolean): Expression => {
      if (!bound) return TRUE
      const offset = wholeNumber(bound)
      if (offset === 0)
        return not(
          isStart ? sorted.before(other, current, unit === 'rows') : sorted.before(current, other, unit === 'rows'),
        )
      if (unit !== 'rows') throw new Unprovable()
      return holds(
        compare(
          isStart ? '>=' : '<=',
          sorted.position(other),
          sumOf([sorted.position(current), constant(offset, BIGINT)]),
        ),
      )
    }
    return and(within(start, true), within(end, false))
  })
}

function windowValue(
  context: TranslateContext,
  columns: readonly Column[],
  sorted: Sorted,
  current: Block,
  call: WindowCall,
  type: SqlType,
): Expression {
  const one = constant(1, BIGINT)
  const valueIn = (part: BagPart, operand: Expression): Expression =>
    onlyValue(
      part.map((block) => ({ ...block, outputs: [evaluator(context, columns, block)(operand)] })),
      type,
    )
  switch (call.kind) {
    case 'rowNumber':
    case 'rank':
      return sumOf([sorted.position(current, call.kind === 'rowNumber'), one])
    case 'denseRank': {
      const earlier = sorted.around(current, (other) => sorted.before(other, current, false))
      return sumOf([count(earlier.map((other) => ({ ...other, identity: sorted.peerKeysOf(other) }))), one])
    }
    case 'shift': {
      const place = sumOf([sorted.position(current), constant(wholeNumber(call.offset), BIGINT)])
      const target = sorted.around(current, (other) => same(sorted.position(other), place))
      return caseOf(
        [{ when: exists(target), then: valueIn(target, call.operand) }],
        evaluator(context, columns, current)(call.fallback),
        type,
      )
    }
    case 'nth':
      if (wholeNumber(call.position) !== 1) throw new Unprovable()
      return valueIn(sorted.first(frameOf(sorted, current, call.frame), call.fromEnd), call.operand)
    case 'aggregate': {
      const { name } = call.call
      if (name !== 'count' && name !== 'sum' && name !== 'min' && name !== 'max') throw new Unprovable()
      return aggregateValue(context, call.call, { columns, bag: tidy([frameOf(sorted, current, call.frame)]) }, type)
    }
  }
}

function tiesOf(calls: readonly WindowCall[]): Ties {
  const frameUnit = (call: WindowCall): WindowFrame['unit'] | undefined =>
    'frame' in call && (call.frame.start ?? call.frame.end) ? call.frame.unit : undefined
  const seesOrder = calls.some(
    (call) => ['rowNumber', 'shift', 'nth'].includes(call.kind) || frameUnit(call) === 'rows',
  )
  const seesPeers = calls.some(
    (call) => call.kind === 'rank' || call.kind === 'denseRank' || (frameUnit(call) ?? 'rows') !== 'rows',
  )
  return !seesOrder ? 'kept' : seesPeers ? 'both' : 'broken'
}

export function translateWindow(
  context: TranslateContext,
  relation: RelationOf<'window'>,
): Omit<Translated, 'columns'> {
  const input = context.relation(relation.input)
  const sorted = new Sorted(
    context,
    input,
    relation.partition,
    relation.order,
    tiesOf(relation.calls.map(({ call }) => call)),
  )
  const part = sorted.part.map((block) => {
    const values = relation.calls.map(({ call, column }) =>
      windowValue(context, input.columns, sorted, block, call, column.type),
    )
    return { ...block, outputs: [...sorted.columnsOf(block), ...values] }
  })
  return { bag: tidy([part]), risk: riskOver(context, input, expressionsOf(relation)) }
}

function skipsNothing({ offset }: Slice): boolean {
  return !offset || (offset.kind === 'constant' && (offset.value === null || offset.value === 0))
}

/** Whether the slice keeps at least one row of any list that is not empty. */
export function keepsARow(slice: Slice): boolean {
  const { count: most } = slice
  return skipsNothing(slice) && (!most || (most.kind === 'constant' && most.value !== 0))
}

export function limited(
  context: TranslateContext,
  input: Pick<Translated, 'columns' | 'bag'>,
  order: readonly SortKey[],
  slice: Slice,
): NormalBag {
  const valueOf = (expression?: Expression): Expression =>
    expression ? context.scalar(expression).value : constant(null, BIGINT)
  const [most, skipped] = [valueOf(slice.count), valueOf(slice.offset)]
  const kept = most.kind === 'constant' ? most.value : undefined
  if (kept === 0) return []
  if (kept === null && skipsNothing(slice)) return input.bag
  if (slice.withTies && !skipsNothing(slice)) throw new Unprovable()
  const sorted = new Sorted(context, input, [], order, slice.withTies ? 'kept' : 'broken')
  const isSingle = kept === 1 && !slice.withTies
  const offset = ifElse(isNull(skipped), constant(0, BIGINT), skipped)
  const inSlice = (block: Block): Block => {
    const position = sorted.position(block, !slice.withTies)
    return restrict(
      block,
      holds(compare('>=', position, offset)),
      or(isNull(most), holds(compare('<', position, sumOf([offset, most])))),
    )
  }
  const part = isSingle && skipsNothing(slice) ? sorted.first(sorted.part, false) : sorted.part.map(inSlice)
  return tidy([
    part.map((block) => ({ ...block, identity: isSingle ? [] : block.identity, outputs: sorted.columnsOf(block) })),
  ])
}
