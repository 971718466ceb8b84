// Gives one query of a function its inputs and its side.
import { Inputs } from '../build/inputs.js'
import type { Workbench } from '../build/session.js'
import { type Branch, buildSide, type SideRequest } from '../build/side.js'
import { claim } from '../../../host/evaluate/machine.js'
import type { Translation } from '../../extractor.js'
import { labelsOf } from '../../labels.js'
import { and } from '../../../host/values/logic.js'
import type { Symbols } from '../../../host/values/symbols.js'
import type { Condition } from '../../../host/values/value.js'
import { plain } from '../../../host/types/shape.js'

export function translate(
  bench: Workbench,
  request: Omit<SideRequest, 'inputs' | 'standalone'>,
  parameters: ReadonlyMap<string, string>,
): Translation {
  const inputs = new Inputs()
  const side = buildSide(bench, {
    ...request,
    inputs,
    branches: takingTurns(request.symbols, request.branches),
    standalone: true,
  })
  const listed = inputs.list(side)
  return { inputs: listed, side, labels: labelsOf(listed, parameters), parameters: Object.fromEntries(parameters) }
}

/** A query in a loop runs several times for the same inputs. One more input says which of those times is meant. */
function takingTurns(symbols: Symbols, branches: readonly Branch[]): readonly Branch[] {
  const turns: Condition[] = []
  const numbered = branches.map((branch) => ({ branch, turn: claim(turns, branch.when) + 1 }))
  if (turns.length <= 1) return branches
  const oneOf = turns.map((_, index) => index + 1)
  const iteration = symbols.unknown(`iteration of ${turns.length}`, { ...plain('number'), oneOf })
  return numbered.map(({ branch, turn }) => ({ ...branch, when: and(branch.when, symbols.equals(iteration, turn)) }))
}
