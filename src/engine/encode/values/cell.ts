import { at } from '../../../core/algebra/lists.js'
import type { SqlType, SqlValue } from '../../../core/algebra/type.js'
import * as smt from '../../smt/index.js'
import { FALSE, type Sort, type Term, TRUE } from '../../smt/index.js'

/**
 * The conditions under which an error is raised. There are two, since an engine may evaluate operands in any order and
 * skip some.
 */
export interface ErrorConditions {
  /** Holds where every order of evaluation raises it. */
  readonly surely: Term
  /** Holds where evaluation from left to right raises it. */
  readonly maybe: Term
}

/** One SQL value. `value` means nothing where `isNull` holds. */
export interface EncodedCell {
  readonly isNull: Term
  readonly value: Term
  /** An error in computing the value. It is raised only if something uses the cell. */
  readonly failure?: ErrorConditions
  /** For a condition: `isTrue` and `isFalse` in a smaller form than `isNull` and `value` give. */
  readonly truth?: readonly [isTrue: Term, isFalse: Term]
}

export function sortOf(type: SqlType): Sort {
  switch (type.kind) {
    case 'boolean':
      return 'bool'
    case 'decimal':
    case 'float':
      return 'real'
    case 'text':
    case 'json':
    case 'array':
    case 'other':
      return 'text'
    default:
      return 'int'
  }
}

export function cellOf(value: Term): EncodedCell {
  return { isNull: FALSE, value }
}

export function nullCell(type: SqlType): EncodedCell {
  return { isNull: TRUE, value: smt.placeholder(sortOf(type)) }
}

export function constantCell(value: SqlValue | null, type: SqlType): EncodedCell {
  return value === null ? nullCell(type) : cellOf(smt.constant(value))
}

export function conditionCell(yes: Term, no: Term, failure?: ErrorConditions): EncodedCell {
  return { isNull: smt.and(smt.not(yes), smt.not(no)), value: yes, failure, truth: [yes, no] }
}

export function isTrue(cell: EncodedCell): Term {
  return cell.truth?.[0] ?? smt.and(smt.not(cell.isNull), cell.value)
}

export function isFalse(cell: EncodedCell): Term {
  return cell.truth?.[1] ?? smt.and(smt.not(cell.isNull), smt.not(cell.value))
}

export function isConstantCell(cell: EncodedCell): boolean {
  return cell.isNull === TRUE || (cell.isNull === FALSE && smt.isConstant(cell.value))
}

export function failureOf(surely: Term, maybe: Term): ErrorConditions | undefined {
  return surely === FALSE && maybe === FALSE ? undefined : { surely, maybe }
}

export function surelyFails(cells: readonly EncodedCell[]): Term {
  return cells.reduce((result, { failure }) => (failure ? smt.or(result, failure.surely) : result), FALSE)
}

export function mayFail(cells: readonly EncodedCell[]): Term {
  return cells.reduce((result, { failure }) => (failure ? smt.or(result, failure.maybe) : result), FALSE)
}

/** The failure of something that uses all the cells. */
export function failureOfAll(cells: readonly EncodedCell[]): ErrorConditions | undefined {
  return failureOf(surelyFails(cells), mayFail(cells))
}

export function withFailure(cell: EncodedCell, failure: ErrorConditions | undefined): EncodedCell {
  if (!failure) return cell
  return {
    ...cell,
    failure: failureOf(smt.or(surelyFails([cell]), failure.surely), smt.or(mayFail([cell]), failure.maybe)),
  }
}

export function chooseCell(condition: Term, then: EncodedCell, otherwise: EncodedCell): EncodedCell {
  if (condition === TRUE) return then
  if (condition === FALSE) return otherwise
  const value =
    then.isNull === TRUE
      ? otherwise.value
      : otherwise.isNull === TRUE
        ? then.value
        : smt.ite(condition, then.value, otherwise.value)
  const failure =
    (then.failure ?? otherwise.failure) &&
    failureOf(
      smt.ite(condition, surelyFails([then]), surelyFails([otherwise])),
      smt.ite(condition, mayFail([then]), mayFail([otherwise])),
    )
  return { isNull: smt.ite(condition, then.isNull, otherwise.isNull), value, failure }
}

/** The first cell whose condition holds, or `otherwise`. */
export function firstCell(
  options: readonly (readonly [when: Term, cell: EncodedCell])[],
  otherwise: EncodedCell,
): EncodedCell {
  return options.reduceRight((rest, [when, cell]) => chooseCell(when, cell, rest), otherwise)
}

/** The cell under its type's collation: two cells are equal in SQL exactly when their keys are identical. */
export function keyOf(cell: EncodedCell, type: SqlType): EncodedCell {
  if (type.kind !== 'text' || cell.isNull === TRUE) return cell
  const value = smt.collationKey(cell.value, type.collation)
  return value === cell.value ? cell : { isNull: cell.isNull, value }
}

export function keysOf(cells: readonly EncodedCell[], typed: readonly { readonly type: SqlType }[]): EncodedCell[] {
  return typed.map(({ type }, index) => keyOf(at(cells, index), type))
}

/** Orders the values of two keys. JSON, arrays and other types have an order that is not known. */
export function keyLess(left: Term, right: Term, type: SqlType): Term {
  if (type.kind === 'text') return smt.keyLess(left, right, type.collation)
  if (left.sort !== 'text') return smt.less(left, right)
  const rank: smt.Fn = { name: `order of ${type.kind === 'other' ? type.name : type.kind}`, sort: 'real' }
  const [first, second] = [smt.apply(rank, [left]), smt.apply(rank, [right])]
  return smt.or(smt.less(first, second), smt.and(smt.equal(first, second), smt.less(left, right)))
}

/** Both NULL, or the very same value. */
export function identical(left: EncodedCell, right: EncodedCell): Term {
  if (left.isNull === TRUE) return right.isNull
  if (right.isNull === TRUE) return left.isNull
  return smt.and(
    smt.iff(left.isNull, right.isNull),
    smt.or(left.isNull.id < right.isNull.id ? left.isNull : right.isNull, smt.equal(left.value, right.value)),
  )
}

export function allIdentical(left: readonly EncodedCell[], right: readonly EncodedCell[]): Term {
  const parts: Term[] = []
  for (const [index, cell] of left.entries()) {
    const part = identical(cell, at(right, index))
    if (part === FALSE) return FALSE
    parts.push(part)
  }
  return smt.all(parts)
}

/** A text for use in maps, which is equal for cells that are made of the same terms. */
export function fingerprint(cells: readonly EncodedCell[]): string {
  let text = ''
  for (const { isNull, value } of cells) text += isNull === TRUE ? 'null ' : `${isNull.id}:${value.id} `
  return text
}
