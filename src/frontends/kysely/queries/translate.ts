// Gives one query of a function its inputs and its side.
import { InputCollector } from '../build/inputs.js'
import type { KyselyRuntime } from '../build/state.js'
import { type QueryBranch, buildSide, type SideRequest } from '../build/side.js'
import { assignSlot } from '../../../host/evaluate/machine.js'
import type { QuerySql } from '../../extractor.js'
import { labelsOf } from '../../labels.js'
import { and } from '../../../host/values/logic.js'
import type { Symbols } from '../../../host/values/symbols.js'
import type { Condition } from '../../../host/values/value.js'
import { plain } from '../../../host/types/shape.js'

export function translate(
  runtime: KyselyRuntime,
  request: Omit<SideRequest, 'inputs' | 'standalone'>,
  parameters: ReadonlyMap<string, string>,
): QuerySql {
  const inputs = new InputCollector()
  const side = buildSide(runtime, {
    ...request,
    inputs,
    branches: numberedByIteration(request.symbols, request.branches),
    standalone: true,
  })
  const listed = inputs.list(side)
  const namedPaths = inputs.byName(side.paths)
  return {
    inputs: listed,
    side,
    ...(namedPaths && { namedPaths }),
    labels: labelsOf(listed, parameters),
    parameters: Object.fromEntries(parameters),
  }
}

/** A query in a loop runs several times for the same inputs. One more input says which of those times is meant. */
function numberedByIteration(symbols: Symbols, branches: readonly QueryBranch[]): readonly QueryBranch[] {
  const turns: Condition[] = []
  const numbered = branches.map((branch) => ({ branch, turn: assignSlot(turns, branch.when) + 1 }))
  if (turns.length <= 1) return branches
  const oneOf = turns.map((_, index) => index + 1)
  const iteration = symbols.unknown(`iteration of ${turns.length}`, { ...plain('number'), oneOf })
  return numbered.map(({ branch, turn }) => ({ ...branch, when: and(branch.when, symbols.equals(iteration, turn)) }))
}
