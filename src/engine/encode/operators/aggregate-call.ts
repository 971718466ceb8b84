// COUNT, SUM, MIN, MAX and the other primitive aggregates, over any set of an operator's rows.
import { at } from '../../../core/algebra/lists.js'
import type { AggregateCall, SortKey } from '../../../core/algebra/operators.js'
import { hasSpellings, type SqlType } from '../../../core/algebra/type.js'
import * as smt from '../../smt/index.js'
import { FALSE, type Term, TRUE } from '../../smt/index.js'
import {
  type EncodedCell,
  cellOf,
  failureOf,
  firstCell,
  identical,
  isTrue,
  keyLess,
  keyOf,
  keysOf,
  mayFail,
  nullCell,
  surelyFails,
  withFailure,
} from '../values/cell.js'
import type { EncodeContext, EncodedRow, RowScope } from '../context.js'
import { firstOf, groupBy } from './grouping.js'
import { appended, elementJson, EMPTY_LIST } from '../values/json.js'
import { type GroupMember, narrowed, Ordering, sortKeys } from './ordering.js'
import { nullAwareArguments, unknownCondition, unknownValue } from '../values/unknown-function.js'

/** The rows that an operator's aggregates range over. */
export interface AggregateInput {
  readonly rows: readonly EncodedRow[]
  readonly scopes: readonly RowScope[]
  /** The order in which calls without one of their own see the rows. */
  readonly ordering: Ordering
}

function isEmpty(members: readonly GroupMember[]): Term {
  return smt.not(smt.any(members.map(({ when }) => when)))
}

function extreme(
  members: readonly GroupMember[],
  operand: (index: number) => EncodedCell,
  type: SqlType,
  greatest: boolean,
): EncodedCell {
  let best = nullCell(type)
  for (const { index, when } of members) {
    const cell = cellOf(operand(index).value)
    if (best.isNull === TRUE) {
      best = { isNull: smt.not(when), value: cell.value }
      continue
    }
    const [low, high] = greatest ? [best, cell] : [cell, best]
    const better = smt.or(best.isNull, keyLess(keyOf(low, type).value, keyOf(high, type).value, type))
    best = {
      isNull: smt.and(best.isNull, smt.not(when)),
      value: smt.ite(smt.and(when, better), cell.value, best.value),
    }
  }
  return best
}

/**
 * Folds the rows' cells in sorted order. It goes position by position, so that equal lists give equal terms whichever
 * rows they come from.
 */
function foldInOrder(
  members: readonly GroupMember[],
  ordering: Ordering,
  cells: (index: number) => readonly EncodedCell[],
  start: Term,
  step: (total: Term, cells: readonly EncodedCell[], first: boolean) => Term,
): Term {
  const positions = members.map(({ index }) => ordering.position(index, members))
  const size = smt.count(members.map(({ when }) => when))
  return members.reduce((total, some, position) => {
    const here = members.map(({ when }, slot) => smt.and(when, smt.equal(at(positions, slot), smt.constant(position))))
    const chosen = cells(some.index).map((fallback, column) =>
      firstCell(
        members.map(({ index }, slot) => [at(here, slot), at(cells(index), column)]),
        fallback,
      ),
    )
    return smt.ite(smt.less(smt.constant(position), size), step(total, chosen, position === 0), total)
  }, start)
}

/**
 * An order for an unknown aggregate that has none: by its operands. Equal bags of rows then give equal lists, and so
 * equal results.
 */
function canonicalOrder(call: AggregateCall): SortKey[] {
  return call.operands.map((operand) => ({
    expression: operand.type.kind === 'text' ? { ...operand, type: { kind: 'text', collation: 'binary' } } : operand,
    descending: false,
    nullsFirst: true,
  }))
}

/** Evaluates the call's operands on every row once, and gives the aggregate of any set of those rows. */
export function prepareAggregate(
  context: EncodeContext,
  call: AggregateCall,
  type: SqlType,
  input: AggregateInput,
): (members: readonly GroupMember[]) => EncodedCell {
  const { name, filter } = call
  const operands = input.scopes.map((scope) => call.operands.map((operand) => context.expression(operand, scope)))
  const conditions = input.scopes.map((scope) => (filter ? context.expression(filter, scope) : cellOf(TRUE)))
  const cellsOf = (index: number): readonly EncodedCell[] => at(operands, index)
  const operand = (index: number): EncodedCell => at(cellsOf(index), 0)
  const skipsNulls = name !== 'any' && name !== 'list' && typeof name === 'string'
  const required = (index: number): readonly EncodedCell[] =>
    name === 'count' ? cellsOf(index) : cellsOf(index).slice(0, skipsNulls ? 1 : 0)

  let ordering = input.ordering
  if (call.order.length > 0)
    ordering = new Ordering(
      context,
      input.rows,
      input.scopes.map((scope) => sortKeys(context, call.order, scope)),
      call.order,
    )
  else if (typeof name === 'object') ordering = new Ordering(context, input.rows, operands, canonicalOrder(call), true)

  const aggregate = (members: readonly GroupMember[]): EncodedCell => {
    const folded = (start: Term, step: Parameters<typeof foldInOrder>[4]): Term =>
      foldInOrder(members, ordering, cellsOf, start, step)
    switch (name) {
      case 'count':
        return cellOf(smt.count(members.map(({ when }) => when)))
      case 'sum':
        return {
          isNull: isEmpty(members),
          value: smt.sum(members.map(({ index, when }) => smt.where(when, operand(index).value))),
        }
      case 'min':
      case 'max': {
        const own = at(call.operands, 0).type
        const best = extreme(members, operand, own, name === 'max')
        if (!hasSpellings(own) || !context.choosesSpellings) return best
        const equals = narrowed(members, (index) => identical(keyOf(operand(index), own), keyOf(best, own)))
        return firstOf(equals, ordering, operand, nullCell(type))
      }
      case 'any':
        return firstOf(members, ordering, operand, nullCell(type))
      case 'list': {
        const elementType = at(call.operands, 0).type
        return {
          isNull: isEmpty(members),
          value: folded(smt.constant(EMPTY_LIST), (list, cells) =>
            appended(list, elementJson(at(cells, 0), elementType)),
          ),
        }
      }
      case 'join':
        return { isNull: isEmpty(members), value: folded(smt.EMPTY_TEXT, joined) }
      default: {
        const digest = folded(smt.ZERO, (total, cells) =>
          smt.apply({ name: `${name.opaque} step`, sort: 'int' }, [total, ...nullAwareArguments(cells)]),
        )
        return {
          isNull: unknownCondition(`${name.opaque} is null`, [digest]),
          value: unknownValue(name.opaque, [digest], type),
        }
      }
    }
  }

  const canFail = [...operands.flat(), ...conditions].some(({ failure }) => failure)
  return (candidates) => {
    context.spend(candidates.length)
    const chosen = filter ? narrowed(candidates, (index) => isTrue(at(conditions, index))) : candidates
    let members = narrowed(chosen, (index) => smt.not(smt.any(required(index).map(({ isNull }) => isNull))))
    if (call.distinct && name !== 'min' && name !== 'max') {
      const groups = groupBy(context, members, (index) => keysOf(cellsOf(index), call.operands))
      members = groups.map(({ present, leader }) => ({ index: leader, when: present }))
    }
    if (!canFail) return aggregate(members)
    const raised = (fails: typeof mayFail): Term =>
      smt.any([
        ...candidates.map(({ index, when }) => smt.and(when, fails([at(conditions, index)]))),
        ...chosen.map(({ index, when }) => smt.and(when, fails(cellsOf(index)))),
      ])
    return withFailure(aggregate(members), failureOf(name === 'any' ? FALSE : raised(surelyFails), raised(mayFail)))
  }
}

/**
 * Concatenation for STRING_AGG. `smt.concat` flattens its operands, which would make the term depend on how many rows
 * there can be.
 */
const JOIN: smt.Fn = { name: 'join', sort: 'text', evaluate: (parts) => parts.map(smt.asText).join('') }

function joined(total: Term, [text, separator]: readonly EncodedCell[], first: boolean): Term {
  if (first || !text) return text?.value ?? total
  return smt.apply(JOIN, [
    total,
    separator ? smt.ite(separator.isNull, smt.EMPTY_TEXT, separator.value) : smt.EMPTY_TEXT,
    text.value,
  ])
}
