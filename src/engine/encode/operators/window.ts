// Window functions.
import { isUniqueOn } from '../../../core/algebra/dependencies.js'
import { at } from '../../../core/algebra/lists.js'
import type { Expression, RelationOf, SortKey, WindowCall, WindowFrame } from '../../../core/algebra/operators.js'
import type { SqlType } from '../../../core/algebra/type.js'
import * as smt from '../../smt/index.js'
import { type Term, TRUE } from '../../smt/index.js'
import { type AggregateInput, prepareAggregate } from './aggregate-call.js'
import { allIdentical, type EncodedCell, cellOf, chooseCell, firstCell, keysOf, nullCell } from '../values/cell.js'
import { type EncodedBag, type EncodeContext, type RowScope, scopesOf } from '../context.js'
import { type GroupMember, membersOf, narrowed, Ordering, sortKeys } from './ordering.js'
import { using, withCells } from './rows.js'

function memoised<T>(compute: (index: number) => T): (index: number) => T {
  const known: T[] = []
  return (index) => (known[index] ??= compute(index))
}

/** Where each row stands in its partition. Rows are named by their index. */
class Partitions {
  /** The rows of a row's partition, itself included. */
  readonly around: (row: number) => GroupMember[]
  readonly position = memoised((row) => this.input.ordering.position(row, this.around(row)))
  private readonly leadsPeers = memoised((row) =>
    smt.not(
      smt.any(
        this.around(row).map(({ index, when }) =>
          index < row ? smt.and(when, this.input.ordering.tied(index, row)) : smt.FALSE,
        ),
      ),
    ),
  )
  readonly peerGroup = memoised((row) =>
    smt.count(this.earlier(row).map(({ index, when }) => smt.and(when, this.leadsPeers(index)))),
  )

  constructor(
    private readonly context: EncodeContext,
    readonly input: AggregateInput,
    private readonly order: readonly SortKey[],
    keys: readonly (readonly EncodedCell[])[],
  ) {
    context.spend(keys.length ** 2)
    const members = membersOf(input.rows)
    this.around = memoised((row) =>
      narrowed(members, (index) => allIdentical(at(keys, index), at(keys, row))).map((member) =>
        member.index === row ? { index: row, when: TRUE } : member,
      ),
    )
  }

  earlier(row: number): GroupMember[] {
    return narrowed(this.around(row), (index) => this.input.ordering.strictlyBefore(index, row))
  }

  frame(row: number, { unit, start, end }: WindowFrame): GroupMember[] {
    const scope = at(this.input.scopes, row)
    const [from, to] = [start, end].map((bound) => bound && this.context.expression(bound, scope).value)
    const outside = (index: number): Term =>
      smt.or(
        from ? this.isPast(unit, row, index, from, -1) : smt.FALSE,
        to ? this.isPast(unit, row, index, to, 1) : smt.FALSE,
      )
    return narrowed(this.around(row), (index) => smt.not(outside(index)))
  }

  /**
   * Whether `other` lies outside one end of the frame of `row`. The end is `offset` away: direction 1 is the frame's
   * end, and -1 its start.
   */
  private isPast(unit: WindowFrame['unit'], row: number, other: number, offset: Term, direction: 1 | -1): Term {
    const { ordering } = this.input
    const [first, second] = direction === 1 ? [row, other] : [other, row]
    if (offset === smt.ZERO)
      return unit === 'rows' ? ordering.precedes(first, second) : ordering.strictlyBefore(first, second)
    const beyond = (own: Term, theirs: Term): Term =>
      direction === 1 ? smt.less(smt.add(own, offset), theirs) : smt.less(theirs, smt.add(own, offset))
    if (unit === 'rows') return beyond(this.position(row), this.position(other))
    if (unit === 'groups') return beyond(this.peerGroup(row), this.peerGroup(other))
    const [own, theirs] = [at(at(ordering.keys, row), 0), at(at(ordering.keys, other), 0)]
    const sign = at(this.order, 0).descending ? -1 : 1
    return smt.ite(
      smt.or(own.isNull, theirs.isNull),
      ordering.strictlyBefore(first, second),
      beyond(smt.scale(sign, own.value), smt.scale(sign, theirs.value)),
    )
  }
}

function prepareCall(
  context: EncodeContext,
  call: WindowCall,
  type: SqlType,
  partitions: Partitions,
): (row: number) => EncodedCell {
  const { scopes, ordering } = partitions.input
  const onEachRow = (expression: Expression): ((row: number) => EncodedCell) =>
    memoised((row) => context.expression(expression, at(scopes, row)))
  const fromOne = (count: Term): EncodedCell => cellOf(smt.add(count, smt.ONE))
  switch (call.kind) {
    case 'rowNumber':
      return (row) => fromOne(partitions.position(row))
    case 'rank':
      return (row) => fromOne(smt.count(partitions.earlier(row).map(({ when }) => when)))
    case 'denseRank':
      return (row) => fromOne(partitions.peerGroup(row))
    case 'aggregate': {
      const aggregate = prepareAggregate(context, call.call, type, partitions.input)
      return (row) => aggregate(partitions.frame(row, call.frame))
    }
    case 'shift': {
      const [operand, offset, fallback] = [onEachRow(call.operand), onEachRow(call.offset), onEachRow(call.fallback)]
      return (row) => {
        const target = smt.add(partitions.position(row), offset(row).value)
        const found = narrowed(partitions.around(row), (index) =>
          smt.equal(index === row ? offset(row).value : partitions.position(index), index === row ? smt.ZERO : target),
        )
        return chooseCell(
          offset(row).isNull,
          nullCell(type),
          firstCell(
            found.map(({ index, when }) => [when, operand(index)]),
            fallback(row),
          ),
        )
      }
    }
    case 'nth': {
      const [operand, position] = [onEachRow(call.operand), onEachRow(call.position)]
      return (row) => {
        const frame = partitions.frame(row, call.frame)
        const passed = (index: number): Term =>
          smt.count(
            frame.map((other) =>
              smt.and(
                other.when,
                call.fromEnd ? ordering.precedes(index, other.index) : ordering.precedes(other.index, index),
              ),
            ),
          )
        const found = narrowed(frame, (index) => smt.equal(passed(index), smt.subtract(position(row).value, smt.ONE)))
        return chooseCell(
          position(row).isNull,
          nullCell(type),
          firstCell(
            found.map(({ index, when }) => [when, operand(index)]),
            nullCell(type),
          ),
        )
      }
    }
  }
}

export function encodeWindow(
  context: EncodeContext,
  relation: RelationOf<'window'>,
  outer: RowScope | undefined,
): EncodedBag {
  const { partition, order } = relation
  const input = context.relation(relation.input, outer)
  const { positions } = context.layout(relation)
  const calls = relation.calls.filter(({ column }) => positions.has(column.id))
  if (calls.length === 0) return input

  const scopes = scopesOf(context.layout(relation.input), input.rows, outer)
  const partitionCells = scopes.map((scope) => partition.map((expression) => context.expression(expression, scope)))
  const keys = scopes.map((scope) => sortKeys(context, order, scope))
  const { rows, mayFail } = using(
    input,
    keys.map((own, index) => [...own, ...at(partitionCells, index)]),
  )
  const neverTied = isUniqueOn(relation.input, [...partition, ...order.map(({ expression }) => expression)])
  const ordering = new Ordering(context, rows, keys, order, neverTied)
  const partitions = new Partitions(
    context,
    { rows, scopes, ordering },
    order,
    partitionCells.map((cells) => keysOf(cells, partition)),
  )
  const columns = calls.map(({ column, call }) => prepareCall(context, call, column.type, partitions))
  return {
    rows: rows.map((row, index) => withCells(row, [...row.cells, ...columns.map((cell) => cell(index))])),
    mayFail,
  }
}
