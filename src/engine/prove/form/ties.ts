// The engine's choice among tied rows, as an unknown order of their identities.
import { at } from '../../../core/algebra/lists.js'
import type { Expression, SortKey } from '../../../core/algebra/operators.js'
import { BIGINT } from '../../../core/algebra/type.js'
import { operandsOf } from '../../../core/algebra/walk.js'
import { typeKey } from '../../../core/algebra/type-compatibility.js'
import { scalarsOf, type BagPart } from './bag.js'
import { and, compare, FALSE, holds, isNull, not, or, same, unknown, unknownsIn } from './scalar.js'
import { isField } from './tables.js'

export type Direction = Pick<SortKey, 'descending' | 'nullsFirst'>

export const ASCENDING: Direction = { descending: false, nullsFirst: false }
const TIE = '#tie '

/** Whether the first list of sort keys comes strictly before the second. */
export function precedes(
  directions: readonly Direction[],
  first: readonly Expression[],
  second: readonly Expression[],
): Expression {
  return directions.reduceRight((later, { descending, nullsFirst }, index) => {
    const [a, b] = [at(first, index), at(second, index)]
    const byNull = nullsFirst ? and(isNull(a), not(isNull(b))) : and(not(isNull(a)), isNull(b))
    return or(byNull, holds(compare(descending ? '>' : '<', a, b)), and(same(a, b), later))
  }, FALSE)
}

/**
 * The names of the table columns that a value is made from. It is used only to guess which values of the two queries
 * belong together.
 */
export function originOf(scalar: Expression): string {
  if (scalar.kind === 'case') return originOf(at(scalar.branches, 0).then)
  return unknownsIn([scalar])
    .filter(isField)
    .map(({ name }) => name)
    .sort()
    .join()
}

export function byOrigin(values: readonly Expression[], positions: readonly number[]): number[] {
  const origins = values.map(originOf)
  return positions.toSorted((a, b) => Number(at(origins, a) > at(origins, b)) - Number(at(origins, a) < at(origins, b)))
}

function outerValues(part: BagPart): Expression[] {
  const bound = new Set(part.flatMap(({ rows }) => rows.map(({ value }) => value)))
  const seen = new Set(part.flatMap(scalarsOf))
  for (const scalar of seen) for (const operand of operandsOf(scalar)) seen.add(operand)
  const nameOf = (scalar: Expression): string => (scalar.kind === 'column' ? scalar.column.name : '')
  return [...seen]
    .filter((scalar) => scalar.kind === 'column' && !bound.has(scalar))
    .sort((a, b) => nameOf(a).localeCompare(nameOf(b)))
}

export function isTie(scalar: Expression): boolean {
  return scalar.kind === 'opaque' && scalar.name.startsWith(TIE)
}

/**
 * Rows with one more output: their rank among tied rows. `keyCount` is the number of sort keys that apply before that
 * rank.
 */
export interface Ranked {
  readonly part: BagPart
  readonly keyCount: number
}

/**
 * Gives each tie-break in a statement an unknown ordering function of its own. A tie-break in `before` gets the same
 * function as a similar one in `after`, since `before` is free to choose as `after` does.
 */
export class TieChoices {
  private readonly counts = new Map<string, number>()
  private readonly keyCounts = new Map<string, number>()

  /** For `after`, `earlier` holds the choices of `before`. */
  constructor(private readonly earlier?: TieChoices) {}

  /**
   * Adds the rank to the rows. `positions` are places in the identity that are enough to tell rows apart. If `after`
   * sorts by more keys than `before`, the extra keys are dropped, since they are just one way to break the ties of
   * `before`.
   */
  rank(part: BagPart, positions: readonly number[], purpose: string, keyCount: number): Ranked {
    if (part.length === 0) return { part, keyCount }
    const { identity } = at(part, 0)
    const ordered = byOrigin(identity, positions)
    const outer = outerValues(part)
    const shape = ({ type }: Expression): string => (type.kind === 'integer' ? type.kind : typeKey(type))
    const origins = ordered.map((position) => at(identity, position)).map((value) => [originOf(value), shape(value)])
    const label = JSON.stringify([purpose, outer.map(shape), origins])
    const count = (this.counts.get(label) ?? 0) + 1
    const name = `${TIE}${count} ${label}`
    this.counts.set(label, count)
    this.keyCounts.set(name, keyCount)
    const ranked = part.map((block) => {
      const operands = [...outer, ...ordered.map((position) => at(block.identity, position))]
      return { ...block, outputs: [...block.outputs, unknown(name, operands, BIGINT, 'never')] }
    })
    return { part: ranked, keyCount: Math.min(keyCount, this.earlier?.keyCounts.get(name) ?? keyCount) }
  }
}
