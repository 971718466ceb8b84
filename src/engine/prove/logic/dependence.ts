// Functional dependencies, decided by refuting two rows that agree on some values and differ on others.
import { at, range, zip } from '../../../core/algebra/lists.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { allSame, copy, type Block, type BagPart } from '../form/bag.js'
import { and, identical, not, variablesOf } from '../form/scalar.js'
import { byOrigin } from '../form/ties.js'

/**
 * Returns true only if the conditions cannot all hold, in any database and for any value of their variables. False
 * means "not shown".
 */
export type UnsatCheck = (conditions: readonly Expression[]) => boolean

export type BlockValues = (block: Block) => readonly Expression[]

/**
 * Whether rows of the part that agree on `given` also agree on `targets`. With `exactly`, 'a' and 'A' disagree under
 * every collation.
 */
export function determines(
  refutes: UnsatCheck,
  part: BagPart,
  given: BlockValues,
  targets: BlockValues,
  exactly: boolean = false,
): boolean {
  const isGiven = (block: Block): boolean =>
    targets(block).every(
      (target) =>
        (!exactly && given(block).includes(target)) || block.rows.every(({ id }) => !variablesOf(target).has(id)),
    )
  if (part.length === 1 && isGiven(at(part, 0))) return true
  const pairs = part.map((block) => ({ ...block, identity: given(block), outputs: targets(block) }))
  return pairs.every((first, index) =>
    pairs
      .slice(index)
      .map(copy)
      .every((second) => {
        const agree = exactly
          ? and(...zip(first.outputs, second.outputs).map(([a, b]) => identical(a, b)))
          : allSame(first.outputs, second.outputs)
        return refutes([first.condition, second.condition, allSame(first.identity, second.identity), not(agree)])
      }),
  )
}

export function identityAt(block: Block, positions: readonly number[]): Expression[] {
  return positions.map((position) => at(block.identity, position))
}

/** A small set of positions in the identity that, together with `known`, determine all of it. */
export function essentialIdentity(refutes: UnsatCheck, part: BagPart, known: BlockValues): number[] {
  let kept = unshownIdentity(part, known)
  // Going by origin makes the result the same for any order of joins.
  for (const position of byOrigin(part[0]?.identity ?? [], kept).reverse()) {
    const others = kept.filter((other) => other !== position)
    const given: BlockValues = (block) => [...known(block), ...identityAt(block, others)]
    if (determines(refutes, part, given, (block) => identityAt(block, [position]))) kept = others
  }
  return kept
}

/** The positions in the identity whose values are not already among the `known` ones. */
export function unshownIdentity(part: BagPart, known: BlockValues): number[] {
  const isShown = (position: number): boolean =>
    known(at(part, 0)).some((_, index) => part.every((block) => known(block)[index] === block.identity[position]))
  return range(part[0]?.identity.length ?? 0).filter((position) => !isShown(position))
}
