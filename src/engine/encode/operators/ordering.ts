// ORDER BY, and the engine's freedom to put tied rows in any order.
import { at } from '../../../core/algebra/lists.js'
import type { SortKey } from '../../../core/algebra/operators.js'
import * as smt from '../../smt/index.js'
import { FALSE, type Term, TRUE } from '../../smt/index.js'
import { allIdentical, type EncodedCell, identical, keyLess, keyOf } from '../values/cell.js'
import type { EncodeContext, EncodedRow, RowScope } from '../context.js'

function keyBefore(left: EncodedCell, right: EncodedCell, { expression, descending, nullsFirst }: SortKey): Term {
  const byNull = nullsFirst ? smt.and(left.isNull, smt.not(right.isNull)) : smt.and(smt.not(left.isNull), right.isNull)
  const bothThere = smt.and(smt.not(left.isNull), smt.not(right.isNull))
  if (bothThere === FALSE) return byNull
  const [low, high] = descending ? [right, left] : [left, right]
  return smt.or(byNull, smt.and(bothThere, keyLess(low.value, high.value, expression.type)))
}

/** Whether the keys `left` sort strictly before `right`. */
export function sortsBefore(
  left: readonly EncodedCell[],
  right: readonly EncodedCell[],
  order: readonly SortKey[],
): Term {
  return order.reduceRight((later, key, index) => {
    const [a, b] = [at(left, index), at(right, index)]
    return smt.or(keyBefore(a, b, key), later === FALSE ? FALSE : smt.and(identical(a, b), later))
  }, FALSE)
}

/** The cells that a row is sorted by, under their collations. Errors that computing them raises are kept. */
export function sortKeys(context: EncodeContext, order: readonly SortKey[], scope: RowScope): EncodedCell[] {
  return order.map(({ expression }) => {
    const cell = context.expression(expression, scope)
    const key = keyOf(cell, expression.type)
    return key === cell ? cell : { ...key, failure: cell.failure }
  })
}

/** A total order of rows, which are named by their index: by their keys, and then as the engine chooses. */
export class Ordering {
  private priorities: readonly Term[] | undefined
  private readonly known = new Map<number, Term>()

  /** `fixed` says that ties cannot happen or do not matter, so that no choice variables are needed. */
  constructor(
    private readonly context: EncodeContext,
    private readonly rows: readonly EncodedRow[],
    readonly keys: readonly (readonly EncodedCell[])[],
    private readonly order: readonly SortKey[],
    private readonly fixed: boolean = false,
  ) {}

  strictlyBefore(left: number, right: number): Term {
    return left === right ? FALSE : sortsBefore(at(this.keys, left), at(this.keys, right), this.order)
  }

  tied(left: number, right: number): Term {
    return left === right ? TRUE : allIdentical(at(this.keys, left), at(this.keys, right))
  }

  precedes(left: number, right: number): Term {
    if (left >= right) return left === right ? FALSE : smt.not(this.precedes(right, left))
    const index = left * this.rows.length + right
    let result = this.known.get(index)
    if (!result) {
      this.context.spend(1)
      const tied = this.fixed ? FALSE : this.tied(left, right)
      result = this.strictlyBefore(left, right)
      if (tied !== FALSE) {
        this.priorities ??= this.context.priorities(this.rows)
        result = smt.or(result, smt.and(tied, smt.atMost(at(this.priorities, left), at(this.priorities, right))))
      }
      this.known.set(index, result)
    }
    return result
  }

  /** How many of the members come before the row. */
  position(row: number, members: readonly GroupMember[]): Term {
    return smt.count(members.map(({ index, when }) => smt.and(when, this.precedes(index, row))))
  }
}

/** A row of an operator's input, which belongs to a group or a frame where `when` holds. */
export interface GroupMember {
  readonly index: number
  readonly when: Term
}

export function membersOf(rows: readonly EncodedRow[]): GroupMember[] {
  return rows.map(({ present }, index) => ({ index, when: present }))
}

export function narrowed(members: readonly GroupMember[], condition: (index: number) => Term): GroupMember[] {
  return members
    .map(({ index, when }) => ({ index, when: smt.and(when, condition(index)) }))
    .filter(({ when }) => when !== FALSE)
}
