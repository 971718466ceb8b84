// The real engine's vote on a pair: it prepares both statements, and runs them on a few sampled databases.
import type { Caveat } from '../../../core/caveats.js'
import type { Counterexample } from '../../../core/pair/result.js'
import type { ArgumentCase, LoweredPair } from '../../bind/index.js'
import {
  DataGenerator,
  extremeCandidates,
  type PairEncoding,
  type Scenario,
  scenarioOf,
  type SolverBudget,
  type Substitute,
  type TestData,
  unusualCandidates,
  withFewestRows,
  withPlainValues,
} from '../../search/index.js'
import { sendsTheSame } from '../assumes/caveats-of.js'
import { Clock } from '../clock.js'
import { hasEngine } from '../engine-access.js'
import type { VerifyOptions } from '../options.js'
import { type ConfirmedDifference, describeCounterexample } from '../refute/counterexample.js'
import { solverBudgetOf } from '../solver-budget.js'
import { EngineTrial, type Finding } from './engine-trial.js'
import { prepareForms } from './forms.js'
import { expectedRows, isApproximated } from './model-view.js'
import { substitutesFor } from './substitutes.js'

export type Vote =
  | { readonly counterexample: Counterexample }
  | { readonly doubt: string }
  /** The engine agrees, though it may have shown that the pass depends on these too. */
  | { readonly caveats: readonly Caveat[] }

/** How many databases of each kind the engine runs. */
interface SampleCounts {
  readonly ordinary: number
  readonly unusual: number
  readonly extreme: number
}

const FOR_A_PASS: SampleCounts = { ordinary: 1, unusual: 2, extreme: 1 }
/** Where the model knows that it leaves something out, the engine is the likelier to find a difference. */
const FOR_AN_INEXACT_PASS: SampleCounts = { ordinary: 3, unusual: 12, extreme: 1 }
const FOR_AN_UNDECIDED_PAIR: SampleCounts = { ordinary: 0, unusual: 150, extreme: 10 }
/** The caveats that ordinary rows can show to be false. */
const REFUTABLE: readonly Caveat[] = [
  'timeZone',
  'functionErrors',
  'evaluationOrder',
  'halfwayConstraint',
  'equalValues',
  'memberOrder',
  'recursionWidth',
]
/** Of the databases that are generated, those on which `before` returns rows are run first. */
const GENERATED_PER_SAMPLE = 3
const SAMPLES_PER_SUBSTITUTE = 3
const MAX_CASES = 16
/** No further database is tried after this long. Only statements that run into their own time limit get there. */
const SAMPLING_SECONDS = 30
const SAMPLED_ROWS = 3
/** Past the seeds of the databases that the model has already been tried on. */
const FIRST_SEED = 5000
/** For `timeZone: 'any'`: one zone on each side of Greenwich, both with daylight saving time. */
const OTHER_ZONES = ['Europe/Berlin', 'America/New_York']

interface Sample {
  readonly data: TestData
  readonly encoding: PairEncoding
}

function* samplesOf(
  generator: DataGenerator,
  trial: EngineTrial,
  count: number,
  rowBound: number,
  zones: readonly string[],
): Generator<Sample> {
  const empty: Sample[] = []
  let taken = 0
  for (let seed = 0; seed < count * GENERATED_PER_SAMPLE && taken < count; seed++) {
    const data = { ...generator.small(FIRST_SEED + seed, rowBound), timeZone: zones[seed % zones.length] }
    const encoding = trial.encodingOn(data)
    if (!encoding) continue
    // An empty result is worth a run too, since `after` may have rows there.
    if (expectedRows(encoding) === 0 && taken % 3 !== 1) empty.push({ data, encoding })
    else {
      taken++
      yield { data, encoding }
    }
  }
  yield* empty.slice(0, count - taken)
}

function* withSubstitute(samples: Iterable<Sample>, substitute: Substitute): Generator<Sample> {
  for (const { data, encoding } of samples) yield { data: { ...data, substitute }, encoding }
}

export class Voter {
  private stopAt = Infinity
  private undecided?: Promise<Vote>

  constructor(
    private readonly pair: LoweredPair,
    private readonly options: VerifyOptions,
    private readonly clock: Clock,
  ) {}

  /** A budget of its own for each use of the solver, since the pair's time may be spent. */
  private readonly newBudget = (): SolverBudget => solverBudgetOf(new Clock(this.options.timeout, undefined))

  /** Throws if the engine rejects a statement. */
  onPass(caveats: ReadonlySet<Caveat>): Promise<Vote> {
    const isExact =
      !REFUTABLE.some((caveat) => caveats.has(caveat)) &&
      !this.pair.cases.some(({ before, after }) => [before, after].some(isApproximated))
    // Extreme values would only break what the pass already assumes.
    const counts = isExact ? FOR_A_PASS : FOR_AN_INEXACT_PASS
    return this.vote(caveats.has('overflow') ? { ...counts, extreme: 0 } : counts)
  }

  /** Looks for a difference that the model cannot foresee, as one inside a function that it approximates. */
  onUndecided(): Promise<Vote> {
    return (this.undecided ??= this.vote(FOR_AN_UNDECIDED_PAIR))
  }

  private async vote(counts: SampleCounts): Promise<Vote> {
    const { pair, options, clock } = this
    const { source, schema } = pair
    if (!hasEngine(source.schema, options)) return { caveats: [] }
    const forms = await prepareForms(pair, { source: source.schema, schema, options, clock }, this.newBudget)
    if ('doubt' in forms) return forms
    this.stopAt = performance.now() + SAMPLING_SECONDS * 1000
    const changed = forms.runnable.filter((argumentCase) => !sendsTheSame(argumentCase))
    const stride = Math.ceil(changed.length / MAX_CASES)
    const chosen = changed.filter((_, index) => (changed.length - 1 - index) % stride === 0)
    const share = (count: number): number => Math.ceil(count / Math.sqrt(chosen.length))
    const each = { ordinary: share(counts.ordinary), unusual: share(counts.unusual), extreme: share(counts.extreme) }
    const caveats: Caveat[] = forms.lacksDefinitions ? ['missingDefinitions'] : []
    for (const argumentCase of chosen) {
      const vote = await this.voteOnCase(argumentCase, each)
      if (!('caveats' in vote)) return vote
      caveats.push(...vote.caveats)
    }
    return { caveats }
  }

  private async voteOnCase(argumentCase: ArgumentCase, counts: SampleCounts): Promise<Vote> {
    const { pair, options, clock } = this
    const scenario = scenarioOf(pair, argumentCase, options.bound)
    const trial = new EngineTrial(pair, scenario, options, clock, this.newBudget)
    const configured = pair.source.schema.connection?.timeZone
    const zones = configured === 'any' ? OTHER_ZONES : []
    const plain = new DataGenerator(scenario)
    const rowBound = Math.min(options.bound, SAMPLED_ROWS)
    const ordinary = samplesOf(plain, trial, counts.ordinary, rowBound, zones)
    const kinds = [
      ordinary,
      samplesOf(plain.drawingFrom(unusualCandidates), trial, counts.unusual, rowBound, zones),
      samplesOf(plain.drawingFrom(extremeCandidates), trial, counts.extreme, rowBound, zones),
      ...substitutesFor(scenario, pair).map((substitute) =>
        withSubstitute(samplesOf(plain, trial, SAMPLES_PER_SUBSTITUTE, 1, zones), substitute),
      ),
    ]
    const caveats: Caveat[] = []
    let doubt: string | undefined
    for (const samples of kinds) {
      // The model computes in UTC.
      const againstModel = samples === ordinary && (configured ?? 'UTC') === 'UTC' && !pair.source.asSets
      for (const { data, encoding } of samples) {
        if (performance.now() > this.stopAt) break
        const finding = await trial.judge(data, encoding, againstModel)
        if (finding.kind === 'overflow') caveats.push('overflow')
        if (finding.kind === 'disagreement') doubt ??= finding.reason
        if (finding.kind !== 'difference') continue
        const evidence = await shrunk(scenario, plain, trial, finding.evidence)
        return { counterexample: describeCounterexample(pair, scenario, evidence) }
      }
    }
    return doubt === undefined ? { caveats } : { doubt }
  }
}

async function shrunk(
  scenario: Scenario,
  generator: DataGenerator,
  trial: EngineTrial,
  first: ConfirmedDifference,
): Promise<ConfirmedDifference> {
  let evidence = first
  const stillDiffers = async (data: TestData): Promise<boolean> => {
    const encoding = trial.encodingOn(data)
    const finding: Finding | undefined = encoding && (await trial.judge(data, encoding))
    if (finding?.kind === 'difference') evidence = finding.evidence
    return finding?.kind === 'difference'
  }
  await withPlainValues(scenario, generator, await withFewestRows(scenario, first.data, stillDiffers), stillDiffers)
  return evidence
}
