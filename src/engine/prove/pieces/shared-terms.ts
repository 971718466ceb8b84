// Gives one name to the subqueries and aggregates that are equal, innermost first. What the two statements share is
// then the same term in both, and no question has to look inside it.
import { at, range } from '../../../core/algebra/lists.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { typeKey } from '../../../core/algebra/type-compatibility.js'
import { mapScalars } from '../form/bag.js'
import { define, definitionOf, type Definition } from '../form/nested.js'
import { rewriter, unknown, variable, type UnknownCall } from '../form/scalar.js'
import { originOf } from '../form/ties.js'
import type { UnsatCheck } from '../logic/dependence.js'
import { samePieces } from './same-parts.js'

/** The definition to use in the place of another, and for each of its parameters the position of the old argument. */
interface Replacement {
  readonly definition: Definition
  readonly positions: readonly number[]
}

/** Definitions are compared only if this is equal. */
function outlineOf({ reducer, parameters, part }: Definition, { type }: UnknownCall): string {
  const blocks = part.map(({ rows, outputs }) => [rows.map(({ table }) => table.name).sort(), outputs.map(originOf)])
  return JSON.stringify([reducer, typeKey(type), parameters.length, blocks.map(String).sort()])
}

/** Makes a function that rewrites a scalar to one of the same value, in which equal nested terms have one name. */
export function termSharer(refutes: UnsatCheck): (scalar: Expression) => Expression {
  const kept = new Map<string, Definition[]>()
  const replacements = new Map<string, Replacement>()

  const replacementFor = (original: Definition, term: UnknownCall): Replacement => {
    const { reducer, parameters } = original
    const own = define(
      reducer,
      parameters,
      original.part.map((block) => mapScalars(block, share)),
    )
    const unchanged = { definition: own, positions: range(parameters.length) }
    const outline = outlineOf(own, term)
    const earlier = kept.get(outline) ?? []
    if (earlier.includes(own)) return unchanged
    for (const definition of earlier) {
      const renaming = samePieces(refutes, definition, own)
      if (!renaming) continue
      const positions = definition.parameters.map(({ id }) =>
        own.parameters.findIndex((column) => variable(column) === renaming.get(id)),
      )
      if (!positions.includes(-1)) return { definition, positions }
    }
    kept.set(outline, [...earlier, own])
    return unchanged
  }

  const share: (scalar: Expression) => Expression = rewriter((scalar) => {
    const original = definitionOf(scalar)
    if (!original || scalar.kind !== 'opaque') return undefined
    const key = `${original.name} ${typeKey(scalar.type)}`
    const replacement = replacements.get(key) ?? replacementFor(original, scalar)
    replacements.set(key, replacement)
    const operands = replacement.positions.map((position) => share(at(scalar.operands, position)))
    return unknown(replacement.definition.name, operands, scalar.type, scalar.nulls)
  })
  return share
}
