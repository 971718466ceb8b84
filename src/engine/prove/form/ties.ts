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

/** Says where a value comes from, in a way that does not depend on how the query is written. Only ever a hint. */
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

/** Rows whose last output is their rank among ties, and how many of their sort keys come before it. */
export interface Ranked {
  readonly part: BagPart
  readonly keyCount: number
}

/**
 * Names the choices of one statement. No two of them share a name, so each is free of the others.
 * The other statement's get the same names where they look alike: `before` may choose as `after` does.
 */
export class TieChoices {
  private readonly counts = new Map<string, number>()
  private readonly keyCounts = new Map<string, number>()

  /** `after` is given the choices of `before`. */
  constructor(private readonly earlier?: TieChoices) {}

  /**
   * `positions` are places in the identity that are enough to tell the rows apart. Sort keys beyond those of the
   * earlier statement's choice may be ignored, as following them is one way to break its ties.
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
