// Whether a pass may depend on how a text is written, or on its length. Each function is named after its caveat.
import { reference } from '../../../core/algebra/build.js'
import { BEHAVIOUR } from '../../../sql/dialects/behaviour.js'
import type { LoweredPair } from '../../bind/index.js'
import type { Computations } from './computations.js'
import type { ComparedSides } from './sides.js'

function memberLists(side: Computations): number[][] {
  return [...side.expressions].flatMap((node) =>
    node.kind === 'call' && node.name === 'buildObject'
      ? [node.operands.filter((_, index) => index % 2 === 0).map((name) => side.keyOf(name))]
      : [],
  )
}

export function memberOrder(sides: ComparedSides): boolean {
  if (!sides.engine.jsonIsText) return false
  const [before, after] = [memberLists(sides.before), memberLists(sides.after)]
  const isAmong = (names: readonly number[], spell: (list: readonly number[]) => string): boolean =>
    before.some((other) => spell(other) === spell(names))
  return after.some((names) => !isAmong(names, String) && isAmong(names, (list) => list.toSorted().join()))
}

export function joinedLength(sides: ComparedSides): boolean {
  const joined = (side: Computations): number[] =>
    side.aggregates.filter(({ call }) => call.name === 'join').map(({ value }) => side.keyOf(value))
  return sides.engine.limitsText === true && sides.differIn(joined)
}

/** Where the width is known, the column has it as its greatest length, and the model holds it to that. */
export function recursionWidth(sides: ComparedSides): boolean {
  const unmeasured = (side: Computations): number[] =>
    side.relations
      .flatMap((relation) => (relation.kind === 'recursive' ? relation.columns : []))
      .filter(({ type }) => type.kind === 'text' && type.maxLength === undefined)
      .map((column) => side.keyOf(reference(column)))
  return sides.engine.limitsText === true && sides.differIn(unmeasured)
}

/** If `before` already spells a table in two ways, then the server ignores case. */
export function tableCase({ wordings }: ComparedSides, { schema }: LoweredPair): boolean {
  if (!BEHAVIOUR[schema.dialect].tableCaseVaries) return false
  const declared = [...schema.tables.values(), ...schema.views.values()].map(({ name }) => name)
  const isMisspelled = (name: string, known: readonly string[]): boolean =>
    !known.includes(name) && known.some((other) => other.toLowerCase() === name.toLowerCase())
  const [before, after] = wordings.map(
    ({ tables, qualifiers, unqualified }) =>
      tables.some((name) => isMisspelled(name, declared)) || qualifiers.some((name) => isMisspelled(name, unqualified)),
  )
  return after === true && !before
}
