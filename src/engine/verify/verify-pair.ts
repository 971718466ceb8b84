import { lowerPair, type LoweredPair } from '../bind/index.js'
import { OutOfTime } from '../encode/index.js'
import { type Caveat, CAVEATS } from '../../core/caveats.js'
import type { Pair } from '../../core/pair/pair.js'
import type { Result } from '../../core/pair/result.js'
import { Problem, unsupported } from '../../core/problem.js'
import type { Schema } from '../../sql/catalog.js'
import type { SolverBudget } from '../search/index.js'
import { changedColumns } from './changed-columns.js'
import { Clock } from './clock.js'
import { caveatsOf } from './assumes/caveats-of.js'
import { decide, type Decision } from './decide.js'
import { constraintsNeeded } from './pass/dependence.js'
import { examineUnderDoubt } from './doubt/examine.js'
import { exclusively } from './exclusive.js'
import { examineOnServer } from './servers.js'
import { solverBudgetOf } from './solver-budget.js'
import type { VerifyOptions } from './options.js'
import { withoutOneSidedValues } from './plain-calls.js'
import { unfollowedInputReason } from './reasons.js'
import { checkNotVacuous, withoutUnreachedProblems } from './pass/validate.js'
import { Voter } from './vote/vote.js'

type VerdictDetails = Omit<Result, 'id' | 'seconds'>

/** The error as a `Problem`, if the input is to blame for it. */
export function asProblem(error: unknown): Problem | undefined {
  if (error instanceof Problem) return error
  return error instanceof RangeError && error.message.includes('call stack')
    ? unsupported('the query is nested too deeply')
    : undefined
}

async function dependsOn(pair: LoweredPair, options: VerifyOptions, clock: Clock): Promise<Pick<Result, 'dependsOn'>> {
  if (!options.explain) return {}
  // Each constraint gets the time of a pair, off the pair's own clock.
  const budget = (): SolverBudget => solverBudgetOf(new Clock(options.timeout, undefined))
  return { dependsOn: await clock.during('startup', () => constraintsNeeded(pair, options.bound, budget)) }
}

/** The sentences of the caveats, in the order of the catalogue. */
function sentencesOf(caveats: ReadonlySet<string>): Pick<Result, 'assumes'> {
  const assumes = Object.entries(CAVEATS).flatMap(([caveat, sentence]) => (caveats.has(caveat) ? [sentence] : []))
  return assumes.length > 0 ? { assumes } : {}
}

/** The model's decision, once the real engine has had its say. */
async function afterVote(
  decision: Decision,
  pair: LoweredPair,
  voter: Voter,
  clock: Clock,
): Promise<Decision & Pick<Result, 'assumes'>> {
  if (decision.verdict === 'refuted') return decision
  const caveats = decision.verdict === 'unknown' ? new Set<Caveat>() : caveatsOf(pair)
  const vote = await clock.during('replay', () =>
    decision.verdict === 'unknown' ? voter.onUndecided() : voter.onPass(caveats),
  )
  if ('counterexample' in vote) return { verdict: 'refuted', bound: 0, counterexample: vote.counterexample }
  if (decision.verdict === 'unknown') return decision
  if ('doubt' in vote) return { verdict: 'unknown', bound: 0, reason: vote.doubt }
  const zone = pair.source.schema.connection?.timeZone
  if (zone !== undefined && caveats.delete('timeZone') && !/^((Etc\/)?(UTC|GMT)|[+-]00:?00)$/i.test(zone)) {
    const where = zone === 'any' ? 'every time zone' : zone
    return {
      verdict: 'unknown',
      bound: 0,
      reason: `the queries agree in UTC, but that could not be shown for ${where}`,
    }
  }
  return { ...decision, ...sentencesOf(new Set([...caveats, ...vote.caveats])) }
}

async function verdictOn(
  pair: LoweredPair,
  options: VerifyOptions,
  clock: Clock,
  budget: SolverBudget,
): Promise<VerdictDetails> {
  const voter = new Voter(pair, options, clock)
  const modelled = await decide(pair, options, clock, budget, async () => {
    const vote = await clock.during('replay', () => voter.onUndecided())
    return 'counterexample' in vote ? vote.counterexample : undefined
  })
  if (modelled.verdict === 'proved' || modelled.verdict === 'checked')
    await checkNotVacuous(pair, options.bound, budget)
  const decision = await afterVote(modelled, pair, voter, clock)
  if (decision.verdict === 'unknown') return decision
  if (decision.verdict === 'refuted') {
    const reason = unfollowedInputReason(pair.source)
    return reason === undefined ? decision : { verdict: 'unknown', bound: decision.bound, reason }
  }
  const { verdict, bound, assumes } = decision
  const notes = decision.verdict === 'checked' && decision.notes.length > 0 ? { notes: [...decision.notes] } : {}
  return { verdict, bound, ...notes, ...(assumes && { assumes }), ...(await dependsOn(pair, options, clock)) }
}

async function examinePair(
  source: Pair,
  schema: Schema,
  options: VerifyOptions,
  clock: Clock,
): Promise<VerdictDetails> {
  const plain = withoutOneSidedValues(source)
  const first = plain && (await examinePair(plain, schema, options, clock))
  if (first?.verdict === 'refuted') return first
  const budget = solverBudgetOf(clock)
  const pair = await withoutUnreachedProblems(
    lowerPair(source, schema),
    { source: source.schema, schema, options, clock },
    budget,
  )
  const columns = await changedColumns(pair, budget)
  return { ...(await verdictOn(pair, options, clock, budget)), ...columns }
}

/** Bad input is a verdict, never an exception. */
export function verifyPair(source: Pair, options: VerifyOptions): Promise<Result> {
  return exclusively(async () => {
    const clock = new Clock(options.timeout, options.onClock)
    const examine = (given: Pair, onServer: VerifyOptions): Promise<VerdictDetails> =>
      examineUnderDoubt(given, onServer, clock, (pair, schema, own) => examinePair(pair, schema, own, clock))
    const found = await examineOnServer(source, options, clock, examine).catch((error: unknown): VerdictDetails => {
      if (error instanceof OutOfTime)
        return { verdict: 'unknown', bound: 0, reason: `out of time (${options.timeout} s)` }
      const problem = asProblem(error)
      if (!problem) throw error
      return { verdict: problem.verdict, bound: 0, reason: problem.describe() }
    })
    const { id, file, line } = source
    const { verdict, bound, ...details } = found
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
