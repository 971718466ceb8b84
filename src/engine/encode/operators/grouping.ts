// Puts rows with equal keys together, for GROUP BY, DISTINCT and the set operations.
import { at } from '../../../core/algebra/lists.js'
import { hasSpellings, type SqlType } from '../../../core/algebra/type.js'
import * as smt from '../../smt/index.js'
import { FALSE, type Term } from '../../smt/index.js'
import {
  allIdentical,
  type EncodedCell,
  cellOf,
  fingerprint,
  firstCell,
  isConstantCell,
  keysOf,
  nullCell,
} from '../values/cell.js'
import type { EncodeContext, EncodedRow } from '../context.js'
import { type GroupMember, membersOf, narrowed, Ordering } from './ordering.js'

export interface RowGroup {
  readonly present: Term
  /** The index of the first row that can be in the group, which supplies its keys. */
  readonly leader: number
  /** The group's rows, where the group is present. They are computed on demand, since DISTINCT does not need them. */
  readonly members: () => GroupMember[]
}

/** Collects the rows whose cells are the same terms. They are in one group in every database. */
export function bucketsOf(
  members: readonly GroupMember[],
  cells: (index: number) => readonly EncodedCell[],
): GroupMember[][] {
  const buckets = new Map<string, GroupMember[]>()
  for (const member of members) {
    const key = fingerprint(cells(member.index))
    const bucket = buckets.get(key)
    if (bucket) bucket.push(member)
    else buckets.set(key, [member])
  }
  return [...buckets.values()]
}

/**
 * Groups rows by comparing their keys. Each bucket starts a group, which is present unless an earlier bucket has equal
 * keys.
 */
export function groupBy(
  context: EncodeContext,
  members: readonly GroupMember[],
  keys: (index: number) => readonly EncodedCell[],
): RowGroup[] {
  const buckets = bucketsOf(members, keys).map((bucket) => {
    const leader = at(bucket, 0).index
    return { bucket, leader, keys: keys(leader), filled: smt.any(bucket.map(({ when }) => when)) }
  })
  if (buckets.every((bucket) => bucket.keys.every(isConstantCell))) {
    return buckets.map(({ bucket, leader, filled }) => ({ present: filled, leader, members: () => bucket }))
  }
  context.spend(buckets.length ** 2)
  return buckets.map(({ bucket, leader, filled, keys: own }, position) => {
    const repeated = smt.any(
      buckets.slice(0, position).map((earlier) => smt.and(earlier.filled, allIdentical(earlier.keys, own))),
    )
    const later = (): GroupMember[] =>
      buckets.slice(position + 1).flatMap((other) => {
        const same = allIdentical(own, other.keys)
        return same === FALSE ? [] : other.bucket.map(({ index, when }) => ({ index, when: smt.and(when, same) }))
      })
    const first = bucket.length === 1 ? [{ index: leader, when: smt.TRUE }] : bucket
    return { present: smt.and(filled, smt.not(repeated)), leader, members: () => [...first, ...later()] }
  })
}

/** The cell of the first member in the ordering, or `otherwise` if there is none. */
export function firstOf(
  members: readonly GroupMember[],
  ordering: Ordering,
  cell: (index: number) => EncodedCell,
  otherwise: EncodedCell,
): EncodedCell {
  const alike = bucketsOf(members, (index) => [cell(index)]).length === 1
  const isFirst = ({ index, when }: GroupMember): Term =>
    alike ? when : smt.and(when, smt.equal(ordering.position(index, members), smt.ZERO))
  return firstCell(
    members.map((member) => [isFirst(member), cell(member.index)]),
    otherwise,
  )
}

/**
 * If the cells can only hold a few values that are known to differ: for each value, the condition under which each cell
 * holds it.
 */
function valuesOfKey(cells: readonly EncodedCell[]): Map<Term | null, Term[]> | undefined {
  const values = new Map<Term | null, Term[]>()
  for (const [index, { isNull, value }] of cells.entries()) {
    const alternatives = isNull === smt.TRUE ? new Map<Term, Term>() : smt.alternativesOf(value)
    if (!alternatives) return undefined
    for (const [option, when] of [
      [null, isNull] as const,
      ...[...alternatives].map(([known, has]) => [known, smt.and(smt.not(isNull), has)] as const),
    ]) {
      if (when === FALSE) continue
      const conditions = values.get(option) ?? cells.map(() => FALSE)
      conditions[index] = when
      values.set(option, conditions)
    }
  }
  const families = new Set(
    [...values.keys()].flatMap((value) => (value ? [smt.annotations.ascending.get(value)?.family] : [])),
  )
  return families.size <= 1 ? values : undefined
}

/**
 * Makes one group for each possible value of the keys, if there are fewer values than rows. That needs no comparison
 * between rows.
 */
function groupByValue(
  rows: readonly EncodedRow[],
  cells: readonly (readonly EncodedCell[])[],
  typed: readonly { readonly type: SqlType }[],
): (RowGroup & { cells: readonly EncodedCell[] })[] | undefined {
  if (cells.every((own) => own.every(isConstantCell))) return undefined
  let groups = [{ cells: new Array<EncodedCell>(), members: membersOf(rows) }]
  for (const [position, { type }] of typed.entries()) {
    const values = hasSpellings(type) ? undefined : valuesOfKey(cells.map((own) => at(own, position)))
    if (!values) return undefined
    groups = groups
      .flatMap((group) =>
        [...values].map(([value, when]) => ({
          cells: [...group.cells, value ? cellOf(value) : nullCell(type)],
          members: narrowed(group.members, (index) => at(when, index)),
        })),
      )
      .filter(({ members }) => members.length > 0)
    if (groups.length > rows.length + 1) return undefined
  }
  return groups.map(({ cells: keys, members }) => ({
    present: smt.any(members.map(({ when }) => when)),
    leader: at(members, 0).index,
    cells: keys,
    members: () => members,
  }))
}

/** Groups rows by the values in `cells`, and gives each group the values that it shows. */
export function groupRows(
  context: EncodeContext,
  rows: readonly EncodedRow[],
  cells: readonly (readonly EncodedCell[])[],
  typed: readonly { readonly type: SqlType }[],
): (RowGroup & { cells: readonly EncodedCell[] })[] {
  const byValue = groupByValue(rows, cells, typed)
  if (byValue) return byValue
  const keys = cells.map((own) => keysOf(own, typed))
  const unordered = new Ordering(
    context,
    rows,
    rows.map(() => []),
    [],
  )
  const groups = groupBy(context, membersOf(rows), (index) => at(keys, index))
  return groups.map((group) => {
    const shown = at(cells, group.leader).map((own, position) => {
      if (!hasSpellings(at(typed, position).type)) return own
      const spelling = (index: number): EncodedCell => at(at(cells, index), position)
      if (context.choosesSpellings) return firstOf(group.members(), unordered, spelling, own)
      // Rows of one bucket can still differ in spelling, and the leader may be absent.
      const others = group
        .members()
        .filter(({ index }) => fingerprint(at(keys, index)) === fingerprint(at(keys, group.leader)))
      return firstCell(
        others.map(({ index, when }) => [when, spelling(index)]),
        own,
      )
    })
    return { ...group, cells: shown }
  })
}

export function deduplicated(
  context: EncodeContext,
  rows: readonly EncodedRow[],
  typed: readonly { readonly type: SqlType }[],
): EncodedRow[] {
  const safe = rows.every(({ raisesError }) => raisesError === FALSE)
  return groupRows(
    context,
    rows,
    rows.map(({ cells }) => cells),
    typed,
  ).map(({ present, leader, cells, members }) => ({
    present,
    cells,
    raisesError: safe ? FALSE : errorAmong(rows, members()),
    origin: at(rows, leader).origin,
  }))
}

export function errorAmong(rows: readonly EncodedRow[], members: readonly GroupMember[]): Term {
  return smt.any(members.map(({ index, when }) => smt.and(at(rows, index).raisesError, when)))
}
