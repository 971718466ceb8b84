// Functional dependencies, decided by refuting two rows that agree on some values and differ on others.
import { at, range, zip } from '../../../core/algebra/lists.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { allSame, copy, type Block, type BagPart } from '../form/bag.js'
import { and, identical, not, variablesOf } from '../form/scalar.js'
import { byOrigin } from '../form/ties.js'

/** Whether no database, and no value of the free variables, makes all the two-valued conditions true. May miss. */
export type UnsatCheck = (conditions: readonly Expression[]) => boolean

export type BlockValues = (block: Block) => readonly Expression[]

/** Whether rows of the part that agree on `given` agree on `targets`: as `=` sees it, or else to the letter. */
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

/** Places in the identity that, with `known`, determine all of it, and of which none was found to be spare. */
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

/** The places in the identity, without those that hold the same one of the known values in every block. */
export function unshownIdentity(part: BagPart, known: BlockValues): number[] {
  const isShown = (position: number): boolean =>
    known(at(part, 0)).some((_, index) => part.every((block) => known(block)[index] === block.identity[position]))
  return range(part[0]?.identity.length ?? 0).filter((position) => !isShown(position))
}
