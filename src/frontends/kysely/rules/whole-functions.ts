// A rule whose sides are more than one query each is compared as two whole functions.
import type { BuilderSetup, Program, ProgramPair } from '../../../core/program/program.js'
import type { Callable } from '../../../host/evaluate/evaluator.js'
import { is, type LexicalScope } from '../../../host/values/value.js'
import type { ProgramReader } from '../programs/functions.js'

/** Undefined if a side cannot be made a program. With `takesDb`, the first parameter is one whatever its type. */
export type ProgramsOf = (
  before: Callable,
  after: Callable,
  takesDb: boolean,
) => Omit<ProgramPair, 'schema'> | undefined

function hasVariables(scope: LexicalScope | undefined): boolean {
  return scope !== undefined && (scope.variables.size > 0 || hasVariables(scope.parent))
}

export function programsBy(reader: ProgramReader, builder: BuilderSetup | undefined): ProgramsOf {
  // A closure's variables have values that its code does not show.
  const programOf = ({ callee }: Callable, takesDb: boolean): Program | undefined => {
    if (!is(callee, 'closure') || hasVariables(callee.scope)) return undefined
    const program = reader.program(callee.node)
    const parameters = program.parameters.map((each, index) =>
      index === 0 && takesDb && each.shape.guess ? { ...each, shape: { type: 'db' as const } } : each,
    )
    return { ...program, parameters }
  }
  return (first, second, takesDb) => {
    const [before, after] = [programOf(first, takesDb), programOf(second, takesDb)]
    return before && after && builder && { before, after, builder, assumptions: [], compares: 'result' }
  }
}
