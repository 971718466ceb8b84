// Turns test data into a counterexample: checks it against our model, shrinks it, and confirms it on the engine.
import type { LoweredPair } from '../../bind/index.js'
import type { Counterexample } from '../../../core/pair/result.js'
import {
  examine,
  type Candidate,
  DataGenerator,
  type DataCheck,
  type SolverBudget,
  type Scenario,
  withFewestRows,
  withPlainValues,
  type TestData,
} from '../../search/index.js'
import type { Clock } from '../clock.js'
import { Confirmer } from './confirm.js'
import { describeCounterexample, type ConfirmedDifference } from './counterexample.js'
import type { VerifyOptions } from '../options.js'

/** How many sampled candidates may fail to replay before further ones are no longer tried. */
const MAX_UNCONFIRMED = { exact: 4, guessed: 40 }

export class Refuter {
  counterexample: Counterexample | undefined
  /** Why the last candidate was not reported. */
  whyUnconfirmed = ''
  readonly generator: DataGenerator
  private readonly confirmer: Confirmer
  private readonly unconfirmed = { exact: 0, guessed: 0 }

  constructor(
    private readonly pair: LoweredPair,
    readonly scenario: Scenario,
    options: VerifyOptions,
    clock: Clock,
    private readonly budget: SolverBudget,
  ) {
    this.generator = new DataGenerator(scenario)
    this.confirmer = new Confirmer(pair, scenario, options, clock, budget)
  }

  /** Checks data from the solver, which is always worth a replay. */
  readonly checkData: DataCheck = async (data) => {
    const candidate = await examine(this.scenario, data, this.budget)
    return candidate ? this.shrinkAndConfirm(candidate) : 'none'
  }

  /** Checks sampled data. It stops replaying once too many samples have gone unconfirmed. */
  readonly checkSample: DataCheck = async (data) => {
    const candidate = await examine(this.scenario, data, this.budget)
    if (!candidate) return 'none'
    const kind = candidate.guessed ? 'guessed' : 'exact'
    return this.unconfirmed[kind]++ < MAX_UNCONFIRMED[kind] ? this.shrinkAndConfirm(candidate) : 'unconfirmed'
  }

  private async confirm(candidate: Candidate): Promise<ConfirmedDifference | undefined> {
    const answer = await this.confirmer.confirm(candidate)
    if (!('whyNot' in answer)) return answer
    this.whyUnconfirmed = answer.whyNot
    return undefined
  }

  private async shrunk(start: TestData, accepts: (candidate: Candidate) => Promise<boolean>): Promise<TestData> {
    const stillDiffers = async (data: TestData): Promise<boolean> => {
      const candidate = await examine(this.scenario, data, this.budget)
      return candidate !== undefined && (await accepts(candidate))
    }
    const small = await withFewestRows(this.scenario, start, stillDiffers)
    const plain = await withPlainValues(this.scenario, this.generator, small, stillDiffers)
    return plain === small ? small : withFewestRows(this.scenario, plain, stillDiffers)
  }

  /** Shrinks using our model alone, and replays only the result. That is fast, but the engine may not confirm it. */
  private async shrunkByModel(candidate: Candidate): Promise<ConfirmedDifference | undefined> {
    let smallest = candidate
    await this.shrunk(candidate.data, (next) => {
      const asSure = !next.guessed && (candidate.needsChoice || !next.needsChoice)
      if (asSure) smallest = next
      return Promise.resolve(asSure)
    })
    return smallest === candidate ? undefined : this.confirm(smallest)
  }

  private async shrunkByEngine(candidate: Candidate): Promise<ConfirmedDifference | undefined> {
    let evidence = await this.confirm(candidate)
    if (!evidence) return undefined
    await this.shrunk(candidate.data, async (next) => {
      const smaller = await this.confirm(next)
      evidence = smaller ?? evidence
      return smaller !== undefined
    })
    return evidence
  }

  private async shrinkAndConfirm(candidate: Candidate): Promise<'accepted' | 'unconfirmed'> {
    const evidence =
      (candidate.guessed ? undefined : await this.shrunkByModel(candidate)) ?? (await this.shrunkByEngine(candidate))
    if (!evidence) return 'unconfirmed'
    this.counterexample = describeCounterexample(this.pair, this.scenario, evidence)
    return 'accepted'
  }
}
