// The engine's choice among tied rows, as an unknown order of their identities.
import { at } from '../../algebra/lists.js'
import type { Expression, SortKey } from '../../algebra/operators.js'
import { BIGINT } from '../../algebra/type.js'
import { operandsOf } from '../../algebra/walk.js'
import { scalarsOf, type Part } from './bag.js'
import { and, compare, FALSE, holds, isNull, not, or, same, typeKey, unknown, unknownsIn } from './scalar.js'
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

function outerValues(part: Part): Expression[] {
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
 * Names the choices of one statement. No two of them share a name, so each is free of the others.
 * The other statement's get the same names where they look alike: `before` may choose as `after` does.
 */
export class Choices {
  private readonly counts = new Map<string, number>()

  /** Adds an output that ranks the rows. `positions` are places in the identity that are enough to tell them apart. */
  rank(part: Part, positions: readonly number[], purpose: string): Part {
    if (part.length === 0) return part
    const { identity } = at(part, 0)
    const ordered = positions.toSorted((a, b) => originOf(at(identity, a)).localeCompare(originOf(at(identity, b))))
    const outer = outerValues(part)
    const shape = ({ type }: Expression): string => (type.kind === 'integer' ? type.kind : typeKey(type))
    const label = JSON.stringify([
      purpose,
      outer.map(shape),
      ordered.map((position) => [originOf(at(identity, position)), shape(at(identity, position))]),
    ])
    const count = (this.counts.get(label) ?? 0) + 1
    this.counts.set(label, count)
    return part.map((block) => {
      const operands = [...outer, ...ordered.map((position) => at(block.identity, position))]
      return { ...block, outputs: [...block.outputs, unknown(`${TIE}${count} ${label}`, operands, BIGINT, 'never')] }
    })
  }
}
