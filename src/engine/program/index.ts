// Compares two versions of a whole function. docs/functions.md describes what that means.
import { TooLarge } from '../../core/problem.js'
import type { ProgramPair, ProgramVerdict } from '../../core/program/program.js'
import { OutOfTime } from '../encode/index.js'
import { Clock } from '../verify/clock.js'
import { decideUnderDoubt } from '../verify/doubt/programs.js'
import { exclusively } from '../verify/exclusive.js'
import type { VerifyOptions } from '../verify/options.js'
import { solverBudgetOf } from '../verify/solver-budget.js'
import { asProblem } from '../verify/verify-pair.js'
import { Confirmer } from './search/confirm.js'
import { Decider, type Decision } from './search/decide.js'
import { Undecided } from './search/find.js'
import { MOST_PATHS, TooManyPaths } from './search/paths.js'
import { type OpenLibrary, PreparedPair } from './search/problem.js'

function limitReached(error: unknown, { timeout }: VerifyOptions): string | undefined {
  if (error instanceof OutOfTime) return `out of time (${timeout} s)`
  if (error instanceof TooManyPaths) return `the two versions have more than ${MOST_PATHS} paths`
  return error instanceof Undecided || error instanceof TooLarge ? error.message : undefined
}

async function decide(source: ProgramPair, open: OpenLibrary, options: VerifyOptions, clock: Clock): Promise<Decision> {
  let decider: Decider | undefined
  try {
    const pair = await clock.during('startup', () => PreparedPair.of(source, open))
    decider = new Decider(pair, solverBudgetOf(clock), new Confirmer(pair, options, clock))
    return await decider.decide(options.bound)
  } catch (error) {
    const [limit, problem, bound] = [limitReached(error, options), asProblem(error), decider?.completed ?? 0]
    if (limit !== undefined)
      return {
        verdict: 'unknown',
        bound,
        ...(!decider?.doubt?.isFinding && !decider?.sendsDiffer && { sawNoChange: true }),
        ...(decider?.doubt ?? { reason: `${limit} at bound ${Math.min(bound + 1, options.bound)}` }),
      }
    if (!problem) throw error
    return { verdict: 'unsupported', bound, reason: problem.describe(), ...(!decider && { sawNoChange: true }) }
  }
}

/** Bad input is a verdict, never an exception. */
export function comparePrograms(
  source: ProgramPair,
  open: OpenLibrary,
  options: VerifyOptions,
): Promise<ProgramVerdict> {
  return exclusively(async () => {
    const clock = new Clock(options.timeout, options.onClock)
    const decision = await decideUnderDoubt(source, (pair) => decide(pair, open, options, clock))
    return {
      ...decision,
      seconds: Math.round(clock.seconds * 1e4) / 1e4,
      ...(options.timings && { timings: clock.timings }),
    }
  })
}
