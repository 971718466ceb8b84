// The first half of the engine's vote: it prepares every form of both statements.
import type { Side } from '../../../core/pair/pair.js'
import { invalid, type Problem } from '../../../core/problem.js'
import type { ArgumentCase, LoweredPair, PathRun } from '../../bind/index.js'
import type { EngineError } from '../../replay/index.js'
import type { SolverBudget } from '../../search/index.js'
import { isReached } from '../pass/validate.js'
import { hasOptionalConditions, prepareAll, type PreparingEngine, refusalOf } from './prepare.js'

export type PreparedForms =
  | { readonly doubt: string }
  /** `lacksDefinitions`: some cases cannot run here, since both sides use something that only the user's database has. */
  | { readonly runnable: readonly ArgumentCase[]; readonly lacksDefinitions: boolean }

const MAX_FORMS = 400

function rejection(name: string, { file, line }: Side, { error }: EngineError): Problem {
  const message = `\`${name}\`: ${error}`
  return invalid(message, file === undefined ? undefined : { file, line })
}

/** Throws if the engine rejects a statement that some arguments lead to. */
export async function prepareForms(
  pair: LoweredPair,
  engine: PreparingEngine,
  newBudget: () => SolverBudget,
): Promise<PreparedForms> {
  const { source, cases } = pair
  const texts = [1, 0].flatMap((side) => cases.flatMap(({ runs }) => runs[side]?.template?.text ?? []))
  const outcomes = await prepareAll([...new Set(texts)].slice(0, MAX_FORMS), engine)
  if (typeof outcomes === 'string') return { doubt: `the engine could not check the pass: ${outcomes}` }
  const errorOf = (run: PathRun): EngineError | undefined => {
    const error = refusalOf(run, outcomes)
    // A function that stands for any function exists only once there are data.
    const isGeneric = source.functions?.some(({ name }) => error?.error.toLowerCase().includes(name.toLowerCase()))
    return error?.lacks && isGeneric ? undefined : error
  }

  const runnable: ArgumentCase[] = []
  let lacksDefinitions = false
  for (const argumentCase of outcomes.size > 0 ? cases : []) {
    const [before, after] = argumentCase.runs.map(errorOf)
    const error = before && !before.lacks ? before : (after ?? before)
    if (!error) runnable.push(argumentCase)
    if (!error || (before && source.beforeMayBeRejected) || !(await isReached(pair, [argumentCase], newBudget())))
      continue
    const [name, side] = error === before ? (['before', 0] as const) : (['after', 1] as const)
    const missingName = (one: EngineError | undefined): string | undefined => one?.error.split('(')[0]
    if (error.lacks && (!after || missingName(before) === missingName(after))) lacksDefinitions = true
    else if (error.lacks || hasOptionalConditions(argumentCase.runs[side]))
      return { doubt: `the engine rejects \`${name}\`: ${error.error}` }
    else throw rejection(name, source[name], error)
  }
  return { runnable, lacksDefinitions }
}
