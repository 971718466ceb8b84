import { bindPair, type BoundPair, withAssumedKeys } from '../bind/index.js'
import { OutOfTime } from '../encode/index.js'
import type { Pair } from '../../core/pair/pair.js'
import type { Result } from '../../core/pair/result.js'
import { Problem, unsupported } from '../../core/problem.js'
import { readSchema } from '../../sql/schema/index.js'
import type { Means } from '../search/index.js'
import { changedColumns } from './changed-columns.js'
import { Clock } from './clock.js'
import { decide } from './decide.js'
import { constraintsNeeded } from './pass/dependence.js'
import { exclusively } from './exclusive.js'
import { meansOf } from './means.js'
import type { VerifyOptions } from './options.js'
import { doubtAboutInputs } from './reasons.js'
import { checkNotVacuous, withoutUnreachedProblems } from './pass/validate.js'

type Findings = Omit<Result, 'id' | 'seconds'>

/** The error as a `Problem`, if the input is to blame for it. */
export function asProblem(error: unknown): Problem | undefined {
  if (error instanceof Problem) return error
  return error instanceof RangeError && error.message.includes('call stack')
    ? unsupported('the query is nested too deeply')
    : undefined
}

async function dependsOn(bound: BoundPair, options: VerifyOptions, clock: Clock): Promise<Pick<Result, 'dependsOn'>> {
  if (!options.explain) return {}
  // Each constraint gets the time of a pair, off the pair's own clock.
  const means = (): Means => meansOf(new Clock(options.timeout, undefined))
  return { dependsOn: await clock.during('startup', () => constraintsNeeded(bound, options.bound, means)) }
}

async function judgePair(bound: BoundPair, options: VerifyOptions, clock: Clock, means: Means): Promise<Findings> {
  const decision = await decide(bound, options, clock, means)
  if (decision.verdict === 'unknown') return decision
  if (decision.verdict === 'refuted') {
    const reason = doubtAboutInputs(bound.pair)
    return reason === undefined ? decision : { verdict: 'unknown', bound: decision.bound, reason }
  }
  await checkNotVacuous(bound, options.bound, means)
  const notes = decision.verdict === 'checked' && decision.notes.length > 0 ? { notes: [...decision.notes] } : {}
  return { verdict: decision.verdict, bound: decision.bound, ...notes, ...(await dependsOn(bound, options, clock)) }
}

async function examinePair(pair: Pair, options: VerifyOptions, clock: Clock): Promise<Findings> {
  const means = meansOf(clock)
  const schema = withAssumedKeys(readSchema(pair.schema), pair.assumptions ?? [])
  const bound = await withoutUnreachedProblems(bindPair(pair, schema), means)
  const columns = await changedColumns(bound, means)
  return { ...(await judgePair(bound, options, clock, means)), ...columns }
}

/** Bad input is a verdict, never an exception. */
export function verifyPair(pair: Pair, options: VerifyOptions): Promise<Result> {
  return exclusively(async () => {
    const clock = new Clock(options.timeout, options.onClock)
    const findings = await examinePair(pair, options, clock).catch((error: unknown): Findings => {
      if (error instanceof OutOfTime)
        return { verdict: 'unknown', bound: 0, reason: `out of time (${options.timeout} s)` }
      const problem = asProblem(error)
      if (!problem) throw error
      return { verdict: problem.verdict, bound: 0, reason: problem.describe() }
    })
    const { id, file, line } = pair
    const { verdict, bound, ...details } = findings
    const seconds = Math.round(clock.seconds * 1e4) / 1e4
    return {
      id,
      ...(file !== undefined && { file, line }),
      verdict,
      bound,
      seconds,
      ...details,
      ...(options.timings && { timings: clock.timings }),
    }
  })
}
