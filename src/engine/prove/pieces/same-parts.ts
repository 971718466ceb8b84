// Proves two parts equal by renaming the variables of one to those of the other. That leaves questions without
// quantifiers, whose cost hardly grows with the number of tables.
import { at, range, zip } from '../../../core/algebra/lists.js'
import type { Column, Expression } from '../../../core/algebra/operators.js'
import { sameEquality, typeKey } from '../../../core/algebra/type-compatibility.js'
import { mapScalars, scalarsOf, type BagPart, type Block } from '../form/bag.js'
import { and, identical, not, same, substituter, variable, variablesOf, type VariableValues } from '../form/scalar.js'
import type { UnsatCheck } from '../logic/dependence.js'
import { entails } from './implication.js'
import { guessRenaming, type Renamable, type RenamingSide } from './renaming.js'

/** Rows that depend on `parameters`, which may be renamed too. Any other free variable is common to both sides. */
export interface Piece {
  readonly part: BagPart
  readonly parameters: readonly Column[]
}

/** A block of each part, over the same variables. */
type BlockPair = readonly [Block, Block]

function sideOf(block: Block, parameters: readonly Column[]): RenamingSide {
  const rows = block.rows.map(({ id, value, table }): Renamable => ({ id, value, sort: `row of ${table.name}` }))
  const read = parameters
    .filter(({ id }) => scalarsOf(block).some((scalar) => variablesOf(scalar).has(id)))
    .map((column): Renamable => ({ id: column.id, value: variable(column), sort: typeKey(column.type) }))
  return { block, variables: [...rows, ...read] }
}

function holdsOn(refutes: UnsatCheck, { condition }: Block, claim: Expression): boolean {
  return refutes([not(claim)]) || refutes([condition, not(claim)])
}

function yieldAlike(refutes: UnsatCheck, [first, second]: BlockPair): boolean {
  const outputs = zip(first.outputs, second.outputs)
  return (
    first.outputs.length === second.outputs.length &&
    outputs.every(([a, b]) => sameEquality(a.type, b.type)) &&
    entails(refutes, first.condition, second.condition) &&
    entails(refutes, second.condition, first.condition) &&
    outputs.every(([a, b]) => a === b || holdsOn(refutes, first, identical(a, b)))
  )
}

/** Whether each place in the first identity holds the value of one place in the second, the same in every block. */
function identityIsCovered(refutes: UnsatCheck, pairs: readonly BlockPair[]): boolean {
  const [own, others] = at(pairs, 0)
  const agree = (place: number, test: (a: Expression, b: Expression, block: Block) => boolean): boolean =>
    range(others.identity.length).some((other) =>
      pairs.every(([first, second]) => test(at(first.identity, place), at(second.identity, other), first)),
    )
  const isEqual = (a: Expression, b: Expression, block: Block): boolean =>
    sameEquality(a.type, b.type) && refutes([and(block.condition, not(same(a, b)))])
  return range(own.identity.length).every((place) => agree(place, (a, b) => a === b) || agree(place, isEqual))
}

/**
 * If the two are shown to be the same bag: the parameter of `to` that each parameter of `from` stands for. The pieces
 * may use the same variables, but no variable may be free in one and a row of the other.
 */
export function samePieces(refutes: UnsatCheck, from: Piece, to: Piece): VariableValues | undefined {
  if (from.part.length !== to.part.length || from.part.length === 0) return undefined
  let parameters: VariableValues = new Map()
  const pairs: BlockPair[] = []
  const unpaired = [...to.part]

  const pair = (source: Block, target: Block): boolean => {
    const taken = new Set(parameters.values())
    const renaming = guessRenaming(
      sideOf(
        source,
        from.parameters.filter(({ id }) => !parameters.has(id)),
      ),
      sideOf(
        target,
        to.parameters.filter((column) => !taken.has(variable(column))),
      ),
      parameters,
    )
    if (!renaming) return false
    const blocks = [mapScalars(source, substituter(renaming)), target] as const
    if (!yieldAlike(refutes, blocks)) return false
    parameters = new Map([...renaming].filter(([id]) => from.parameters.some((column) => column.id === id)))
    pairs.push(blocks)
    return true
  }

  for (const source of from.part) {
    const index = unpaired.findIndex((target) => pair(source, target))
    if (index < 0) return undefined
    unpaired.splice(index, 1)
  }
  const turned = pairs.map(([first, second]) => [second, first] as const)
  return identityIsCovered(refutes, pairs) && identityIsCovered(refutes, turned) ? parameters : undefined
}

export function sameParts(refutes: UnsatCheck, first: BagPart, second: BagPart): boolean {
  return samePieces(refutes, { part: first, parameters: [] }, { part: second, parameters: [] }) !== undefined
}
