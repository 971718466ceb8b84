// Which caveats a pass may depend on. They come from what differs between its sides: what both share names nothing.
import { columnsOf, expressionsOf } from '../../../core/algebra/walk.js'
import { attachedCaveats, type Caveat } from '../../../core/caveats.js'
import type { ArgumentCase, LoweredPair } from '../../bind/index.js'
import { reference } from '../../../core/algebra/build.js'
import { printedArguments, wholeNumbers } from './arguments.js'
import type { Computations } from './computations.js'
import * as execution from './execution.js'
import { ComparedSides } from './sides.js'
import * as texts from './texts.js'
import * as values from './values.js'

const DERIVED: readonly (readonly [Caveat, (sides: ComparedSides, pair: LoweredPair) => boolean])[] = [
  ['timeZone', values.timeZone],
  ['overflow', values.overflow],
  ['finiteNumbers', values.finiteNumbers],
  ['floatSums', values.floatSums],
  ['declaredTypes', values.declaredTypes],
  ['equalValues', values.equalValues],
  ['memberOrder', texts.memberOrder],
  ['joinedLength', texts.joinedLength],
  ['recursionWidth', texts.recursionWidth],
  ['tableCase', texts.tableCase],
  ['wholeNumbers', wholeNumbers],
  ['printedArguments', printedArguments],
  ['unpromisedOrder', execution.unpromisedOrder],
  ['functionErrors', execution.functionErrors],
  ['evaluationOrder', execution.evaluationOrder],
  ['halfwayConstraint', execution.halfwayConstraint],
  ['generatedKeys', execution.generatedKeys],
  ['concurrency', execution.concurrency],
]

/** The caveats that lowering attached to nodes, each with a key of its node. */
function attached(side: Computations, { query }: Computations['statement']): (readonly [Caveat, string])[] {
  const marks = (node: object, key: () => string): (readonly [Caveat, string])[] =>
    attachedCaveats(node).map((caveat) => [caveat, key()])
  return [
    ...[...side.expressions].flatMap((node) => marks(node, () => String(side.keyOf(node)))),
    ...side.relations.flatMap((node) =>
      marks(node, () =>
        [...columnsOf(node).map(reference), ...expressionsOf(node)].map((part) => side.keyOf(part)).join(),
      ),
    ),
    ...side.statement.writes.flatMap((write) => marks(write, () => `${write.action} ${write.table.name}`)),
    ...(query ? marks(query, () => query.order.map(({ expression }) => side.keyOf(expression)).join()) : []),
  ]
}

function caveatsOfCase(sides: ComparedSides, pair: LoweredPair): Caveat[] {
  const { before, after, engine, argumentCase } = sides
  const marksOf = (side: Computations): (readonly [Caveat, string])[] =>
    attached(side, argumentCase.runs[side === before ? 0 : 1].statement)
  const marked = [...new Set([before, after].flatMap(marksOf).map(([caveat]) => caveat))].filter((caveat) =>
    sides.differIn((side) => marksOf(side).flatMap(([own, key]) => (own === caveat ? [key] : []))),
  )
  return [
    ...DERIVED.flatMap(([caveat, applies]) => (applies(sides, pair) ? [caveat] : [])),
    ...(engine.specialDates && values.specialDates(sides) ? [engine.specialDates] : []),
    ...marked,
  ]
}

/** Whether both sides send the same SQL with the same values, and treat its result alike. */
export function sendsTheSame({ runs }: ArgumentCase): boolean {
  const [before, after] = runs.map(({ path }) => JSON.stringify([path.outcome, path.firstRowOnly, path.requiresRow]))
  return before === after
}

export function caveatsOf(pair: LoweredPair): Set<Caveat> {
  const { cases, schema } = pair
  const changed = cases.filter((argumentCase) => !sendsTheSame(argumentCase))
  return new Set(
    changed.flatMap((argumentCase) => caveatsOfCase(new ComparedSides(argumentCase, schema.dialect), pair)),
  )
}
