// Takes each candidate world of one scenario through the model, the shrinker and the engine.
import type { BoundPair } from '../../bind/index.js'
import type { Counterexample } from '../../../core/pair/result.js'
import {
  examine,
  type Finding,
  Generator,
  type Judge,
  type Means,
  type Scenario,
  withFewestRows,
  withPlainValues,
  type World,
} from '../../search/index.js'
import type { Clock } from '../clock.js'
import { Confirmer } from './confirm.js'
import { describeCounterexample, type Evidence } from './counterexample.js'
import type { VerifyOptions } from '../options.js'

/** How many findings of the random search may fail to replay before it stops offering them. */
const MAX_UNCONFIRMED = { exact: 4, guessed: 40 }

export class Refuter {
  counterexample: Counterexample | undefined
  /** Why the last candidate was not reported. */
  doubt = ''
  readonly generator: Generator
  private readonly confirmer: Confirmer
  private readonly unconfirmed = { exact: 0, guessed: 0 }

  constructor(
    private readonly bound: BoundPair,
    readonly scenario: Scenario,
    options: VerifyOptions,
    clock: Clock,
    private readonly means: Means,
  ) {
    this.generator = new Generator(scenario)
    this.confirmer = new Confirmer(bound, scenario, options, clock, means)
  }

  /** For the solver's candidates, which are always worth a replay. */
  readonly judge: Judge = async (world) => {
    const finding = await examine(this.scenario, world, this.means)
    return finding ? this.pursue(finding) : 'none'
  }

  /** For generated worlds. */
  readonly judgeSample: Judge = async (world) => {
    const finding = await examine(this.scenario, world, this.means)
    if (!finding) return 'none'
    const kind = finding.guessed ? 'guessed' : 'exact'
    return this.unconfirmed[kind]++ < MAX_UNCONFIRMED[kind] ? this.pursue(finding) : 'unconfirmed'
  }

  private async confirm(finding: Finding): Promise<Evidence | undefined> {
    const answer = await this.confirmer.confirm(finding)
    if (!('doubt' in answer)) return answer
    this.doubt = answer.doubt
    return undefined
  }

  private async shrunk(start: World, accepts: (finding: Finding) => Promise<boolean>): Promise<World> {
    const stillDiffers = async (world: World): Promise<boolean> => {
      const finding = await examine(this.scenario, world, this.means)
      return finding !== undefined && (await accepts(finding))
    }
    const small = await withFewestRows(this.scenario, start, stillDiffers)
    const plain = await withPlainValues(this.scenario, this.generator, small, stillDiffers)
    return plain === small ? small : withFewestRows(this.scenario, plain, stillDiffers)
  }

  /** The model shrinks fast, but may shrink to a world that the engine does not bear out. */
  private async shrunkByModel(finding: Finding): Promise<Evidence | undefined> {
    let smallest = finding
    await this.shrunk(finding.world, (next) => {
      const asSure = !next.guessed && (finding.needsChoice || !next.needsChoice)
      if (asSure) smallest = next
      return Promise.resolve(asSure)
    })
    return smallest === finding ? undefined : this.confirm(smallest)
  }

  private async shrunkByEngine(finding: Finding): Promise<Evidence | undefined> {
    let evidence = await this.confirm(finding)
    if (!evidence) return undefined
    await this.shrunk(finding.world, async (next) => {
      const smaller = await this.confirm(next)
      evidence = smaller ?? evidence
      return smaller !== undefined
    })
    return evidence
  }

  private async pursue(finding: Finding): Promise<'accepted' | 'unconfirmed'> {
    const evidence =
      (finding.guessed ? undefined : await this.shrunkByModel(finding)) ?? (await this.shrunkByEngine(finding))
    if (!evidence) return 'unconfirmed'
    this.counterexample = describeCounterexample(this.bound, this.scenario, evidence)
    return 'accepted'
  }
}
