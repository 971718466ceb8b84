// The conditions under which two results differ. Each says that there is a row, the witness, that one result has more
// often than the other.
import { at, range } from '../../core/algebra/lists.js'
import * as smt from '../smt/index.js'
import { FALSE, type Term, TRUE } from '../smt/index.js'
import { allIdentical, type EncodedCell, fingerprint, isConstantCell } from './values/cell.js'
import type { RowListing } from './statement.js'
import { sortsBefore } from './operators/ordering.js'
import { isInRange, keepsAll } from './operators/slice.js'

export interface ResultRow {
  readonly present: Term
  readonly cells: readonly EncodedCell[]
}

/** A way to state "`holds` is true of at least one of these rows". */
export type Witness = (
  candidates: readonly (readonly EncodedCell[])[],
  holds: (cells: readonly EncodedCell[]) => Term,
) => Term

/**
 * States it with one row of new variables. The formula stays small, but is only right where the solver picks their
 * values, so it must not be negated.
 */
export const symbolicWitness: Witness = (candidates, holds) => {
  const [first] = candidates
  if (!first) return FALSE
  const cells = range(first.length).map((position) => {
    const column = candidates.map((candidate) => at(candidate, position))
    const sorts = column.filter(({ isNull }) => isNull !== TRUE).map(({ value }) => value.sort)
    const isNull = column.every((cell) => cell.isNull === FALSE) ? FALSE : smt.freshVariable('bool')
    return { isNull, value: smt.freshVariable(sorts.includes('real') ? 'real' : (sorts[0] ?? 'bool')) }
  })
  return holds(cells)
}

/** States it as an OR over the rows. That needs no solver, and may be negated. */
export const eachWitness: Witness = (candidates, holds) => {
  const parts: Term[] = []
  for (const cells of new Map(candidates.map((candidate) => [fingerprint(candidate), candidate])).values()) {
    const part = holds(cells)
    if (part === TRUE) return TRUE
    parts.push(part)
  }
  return smt.any(parts)
}

/**
 * The rows of both sides whose cells are the same terms, and so are equal in every database. `left` and `right` say
 * when each is present.
 */
interface Bucket {
  readonly cells: readonly EncodedCell[]
  readonly left: Term[]
  readonly right: Term[]
}

function bucketsOf(left: readonly ResultRow[], right: readonly ResultRow[]): Bucket[] {
  const buckets = new Map<string, Bucket>()
  for (const [side, entries] of [
    ['left', left],
    ['right', right],
  ] as const) {
    for (const { present, cells } of entries) {
      const key = fingerprint(cells)
      const bucket = buckets.get(key) ?? { cells, left: [], right: [] }
      bucket[side].push(present)
      buckets.set(key, bucket)
    }
  }
  return [...buckets.values()]
}

function countsDiffer(left: readonly Term[], right: readonly Term[]): Term {
  const unmatched = [...right]
  const own = left.filter((term) => {
    const index = unmatched.indexOf(term)
    if (index >= 0) unmatched.splice(index, 1)
    return index < 0
  })
  if (own.length <= 1 && unmatched.length <= 1) return smt.not(smt.iff(own[0] ?? FALSE, unmatched[0] ?? FALSE))
  return smt.not(smt.equal(smt.count(own), smt.count(unmatched)))
}

function presenceDiffers(left: readonly Term[], right: readonly Term[]): Term {
  return smt.not(smt.iff(smt.any(left), smt.any(right)))
}

const MAX_SEPARATED = 120

/**
 * Splits the buckets into sets that can be compared separately, because no row of one set can equal a row of another.
 */
function separated(buckets: readonly Bucket[]): Bucket[][] {
  if (buckets.every(({ cells }) => cells.every(isConstantCell))) return buckets.map((bucket) => [bucket])
  if (buckets.length > MAX_SEPARATED) return [[...buckets]]
  let sets: Bucket[][] = []
  for (const bucket of buckets) {
    const meets = (set: readonly Bucket[]): boolean =>
      set.some(({ cells }) => allIdentical(cells, bucket.cells) !== FALSE)
    const met = sets.filter(meets)
    sets = [...sets.filter((set) => !met.includes(set)), [...met.flat(), bucket]]
  }
  return sets
}

function differWithin(buckets: readonly Bucket[], witness: Witness, measuresDiffer: typeof countsDiffer): Term {
  const uneven = buckets.map(({ left, right }) => measuresDiffer(left, right))
  if (buckets.length === 1) return at(uneven, 0)
  const someRowIs = (cells: readonly EncodedCell[]): Term => {
    const equal = buckets.map((bucket) => allIdentical(cells, bucket.cells))
    const copies = (side: 'left' | 'right'): Term[] =>
      buckets.flatMap((bucket, index) => bucket[side].map((present) => smt.and(present, at(equal, index))))
    // This follows from the other condition. It lets the solver finish at once in the common case, where the sides
    // agree bucket by bucket.
    const inUnevenBucket = smt.any(uneven.map((term, index) => smt.and(term, at(equal, index))))
    return smt.and(inUnevenBucket, measuresDiffer(copies('left'), copies('right')))
  }
  const candidates = buckets.filter((_, index) => uneven[index] !== FALSE).map(({ cells }) => cells)
  return (candidates.length <= 2 ? eachWitness : witness)(candidates, someRowIs)
}

function differ(buckets: readonly Bucket[], witness: Witness, measuresDiffer: typeof countsDiffer): Term {
  return smt.any(separated(buckets).map((set) => differWithin(set, witness, measuresDiffer)))
}

export function bagsDiffer(left: readonly ResultRow[], right: readonly ResultRow[], witness: Witness): Term {
  return differ(bucketsOf(left, right), witness, countsDiffer)
}

export function setsDiffer(left: readonly ResultRow[], right: readonly ResultRow[], witness: Witness): Term {
  return differ(bucketsOf(left, right), witness, presenceDiffers)
}

/** The rows that the query returns, under the engine's choice of order. */
export function returned({ rows, range: kept, positions }: RowListing): readonly ResultRow[] {
  if (keepsAll(kept, rows.length)) return rows
  return rows.map(({ present, cells }, index) => ({
    present: smt.and(present, isInRange(kept, at(positions(), index))),
    cells,
  }))
}

function returnedCount({ rows, range: kept }: RowListing): Term[] {
  const total = smt.count(rows.map(({ present }) => present))
  return rows.map((_, position) =>
    smt.and(smt.less(smt.constant(position), total), isInRange(kept, smt.constant(position))),
  )
}

/**
 * Whether `after` returns a list that `before` cannot, whichever way `before` breaks its ties. Tied rows of `before`
 * share a span of positions. The lists agree if they are equally long, and no span holds more copies of a row in
 * `after` than the tied rows have.
 */
export function listsDiffer(before: RowListing, after: RowListing, witness: Witness): Term {
  const { order } = before.query
  if (order.length === 0 && keepsAll(before.range, before.rows.length))
    return bagsDiffer(before.rows, returned(after), witness)
  const shown = returned(after)
  const lengthsDiffer = countsDiffer(returnedCount(before), returnedCount(after))
  if (lengthsDiffer === TRUE) return TRUE
  const shift = smt.subtract(before.range.offset, after.range.offset)

  const overfull = witness(before.keys, (keys) => {
    const tied = before.rows.map(({ present }, index) => smt.and(present, allIdentical(keys, at(before.keys, index))))
    const start = smt.count(
      before.rows.map(({ present }, index) => smt.and(present, sortsBefore(at(before.keys, index), keys, order))),
    )
    const end = smt.add(start, smt.count(tied))
    const isInSpan = (index: number): Term => {
      if (order.length === 0) return TRUE
      const position = smt.add(at(after.positions(), index), shift)
      return smt.and(smt.atMost(start, position), smt.less(position, end))
    }
    const inSpan = shown
      .map(({ present, cells }, index) => ({ present: smt.and(present, isInSpan(index)), cells }))
      .filter(({ present }) => present !== FALSE)
    return witness(
      inSpan.map(({ cells }) => cells),
      (cells) => {
        const available = smt.count(
          before.rows.map((row, index) =>
            tied[index] === FALSE ? FALSE : smt.and(at(tied, index), allIdentical(cells, row.cells)),
          ),
        )
        return smt.less(available, smt.count(inSpan.map((row) => smt.and(row.present, allIdentical(cells, row.cells)))))
      },
    )
  })
  return smt.or(lengthsDiffer, overfull)
}
