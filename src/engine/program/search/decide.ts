// The strategy for two versions of a function. At each bound: do they send the same, can the caller get something
// else, and is there any other doubt? Then the same again for each size that the code names beyond the bound.
import { NOW } from '../../../core/algebra/statement.js'
import type { Counterexample } from '../../../core/pair/result.js'
import { type ProgramVerdict, walkCode } from '../../../core/program/program.js'
import type { Database } from '../../replay/index.js'
import { type SolverBudget, today } from '../../search/index.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { clockOf } from '../built-ins/dates.js'
import type { Doubt } from '../compare/calls.js'
import { isArgument, shownName } from '../run/given.js'
import { Restart, Universe } from '../values/path.js'
import { type Confirmer, partialDatabase } from './confirm.js'
import { enlarged } from './enlarge.js'
import { Finder, type Hit, type Target } from './find.js'
import { type Leaf, PathTree } from './paths.js'
import type { PreparedPair } from './problem.js'

export type Decision = Omit<ProgramVerdict, 'seconds'>

const MOST_CANDIDATES = 4
const MOST_THRESHOLDS = 4

const givesOther: Target = ({ resultsDiffer, tablesDiffer }) => smt.or(resultsDiffer, tablesDiffer)

export class Decider {
  completed = 0
  /** The first reason against a pass. The search goes on, since a counterexample says more. */
  doubt: Pick<Doubt, 'reason' | 'isFinding'> | undefined
  sendsDiffer: boolean
  private counterexample: Counterexample | undefined
  private leaves: readonly Leaf[] = []
  private model: smt.SmtModel | undefined

  constructor(
    private readonly pair: PreparedPair,
    private readonly budget: SolverBudget,
    private readonly confirmer: Confirmer,
  ) {
    this.sendsDiffer = pair.source.compares === 'result'
  }

  async decide(bound: number): Promise<Decision> {
    for (let rows = 1; rows <= bound; rows++) {
      this.leaves = await this.atBound(rows)
      if (this.counterexample) break
      if (!this.doubt) this.completed = rows
      // Larger tables seldom lead around code that cannot be followed.
      if (this.leaves.every(({ isCompared }) => !isCompared) && this.doubt) break
    }
    const scales = this.counterexample || (this.doubt && !this.sendsDiffer) ? [] : this.scales()
    if (scales.length > MOST_THRESHOLDS)
      this.doubt ??= { reason: `it names more than ${MOST_THRESHOLDS} sizes beyond the bound`, isFinding: false }
    for (const scale of scales.slice(0, MOST_THRESHOLDS))
      if (!this.counterexample) await this.atBound(Math.max(bound, 3), scale)
    const { counterexample, doubt, completed } = this
    if (counterexample) return { verdict: 'refuted', bound: completed, counterexample }
    if (doubt)
      return {
        verdict: doubt.isFinding ? 'unknown' : 'unsupported',
        bound: completed,
        ...doubt,
        ...(!doubt.isFinding && !this.sendsDiffer && { sawNoChange: true }),
      }
    if (this.sendsDiffer && !this.leaves.some(({ isCompared }) => isCompared))
      return {
        verdict: 'unsupported',
        bound: 0,
        reason: 'its earlier version fails on every call, so there is nothing to compare',
      }
    return this.pass(bound, scales)
  }

  private pass(bound: number, scales: readonly ReadonlyMap<number, number>[]): Decision {
    const { leaves, pair } = this
    const union = (part: (leaf: Leaf) => Iterable<string> | undefined): string[] => [
      ...new Set(leaves.flatMap((leaf) => [...(part(leaf) ?? [])])),
    ]
    const [added, removed, assumes] = [
      union((leaf) => leaf.added),
      union((leaf) => leaf.removed),
      union(({ path }) => path.assumes),
    ]
    const sizes = scales.map((scale) => Math.max(...scale.keys()))
    const notes = [
      `The whole function was compared, with arrays of up to ${Math.max(bound, 2)} elements.`,
      ...(sizes.length > 0
        ? [
            `It counts to ${sizes.join(', ')}, beyond the bound, so it was also compared with a small number in each such place.`,
          ]
        : []),
      ...pair.plan.notes,
    ]
    return {
      verdict: 'checked',
      bound,
      notes,
      ...(assumes.length > 0 && { assumes }),
      ...(added.length + removed.length > 0 && { changedColumns: { added, removed } }),
      ...(!this.sendsDiffer && { sendsTheSame: true }),
      ...(leaves.some(({ callsOutside }) => callsOutside) && { callsUnfollowed: true }),
    }
  }

  /** For each run of consecutive thresholds, the small numbers that stand in for them. */
  private scales(): Map<number, number>[] {
    const { thresholds, source } = this.pair
    const literals = new Set<unknown>()
    walkCode([source.before, source.after], ({ kind, value }) => {
      if (kind === 'literal') literals.add(value)
    })
    // `size + 1` shows as a threshold of its own, though only `size` is written.
    const sizes = [
      ...new Set([...thresholds].flatMap((size) => (size > 3 && literals.has(size - 1) ? [size - 1, size] : [size]))),
    ].sort((a, b) => a - b)
    const runs: number[][] = []
    for (const size of sizes) {
      const run = runs.at(-1)
      if (run?.at(-1) === size - 1 && run.length < 3) run.push(size)
      else runs.push([size])
    }
    return runs.map((run) => new Map(run.map((size, index) => [size, run.length === 1 ? 2 : index + 1])))
  }

  private async atBound(bound: number, scale?: ReadonlyMap<number, number>): Promise<readonly Leaf[]> {
    for (;;) {
      const tree = new PathTree(this.pair, bound, this.budget, scale)
      try {
        // The last model no longer fits the tables, but it leads far enough to learn the rest without the solver.
        if (this.model) this.rehearse(bound, scale, this.model)
        this.model = undefined
        await this.examine(new Finder(tree, this.budget, (model) => (this.model = model)))
        this.model = undefined
        return tree.leaves
      } catch (error) {
        if (!(error instanceof Restart)) throw error
      }
    }
  }

  private rehearse(bound: number, scale: ReadonlyMap<number, number> | undefined, model: smt.SmtModel): void {
    const tree = new PathTree(this.pair, bound, this.budget, scale)
    const present = [...this.pair.statements.relevant.tables.keys()].flatMap((table) =>
      tree.database.rows(table).map((row) => [row.present, true] as const),
    )
    tree.leafFor({ ...model, variables: new Map([...model.variables, ...present]) })
  }

  private doubtsOf(leaf: Leaf): Doubt[] {
    return leaf.doubts.filter(
      ({ hidesSending, callee }) =>
        (this.sendsDiffer || hidesSending) && (callee === undefined || this.pair.isShared(callee)),
    )
  }

  private async examine(finder: Finder): Promise<void> {
    const { tree } = finder
    const isDoubtful: Target = (leaf) =>
      this.doubt?.isFinding
        ? smt.FALSE
        : smt.any(this.doubtsOf(leaf).map(({ when, isFinding }) => (this.doubt && !isFinding ? smt.FALSE : when)))
    this.sendsDiffer ||= (await finder.find(({ sendsDiffer }) => sendsDiffer, undefined, false)) !== undefined
    let isOpen = this.sendsDiffer
    for (;;) {
      const hit = await finder.find((leaf) => smt.or(isDoubtful(leaf), isOpen ? givesOther(leaf) : smt.FALSE))
      if (!hit) return
      const evaluate = smt.evaluator(hit.model)
      const doubts = this.doubtsOf(hit.leaf).filter(({ when }) => evaluate(when) === true)
      const found = doubts.find(({ isFinding }) => isFinding) ?? doubts[0]
      if (found && (!this.doubt || (found.isFinding && !this.doubt.isFinding)))
        this.doubt = { reason: this.located(found.reason, tree), isFinding: found.isFinding }
      if (!isOpen || evaluate(givesOther(hit.leaf)) !== true) continue
      await this.refute(finder, hit)
      if (this.counterexample) return
      isOpen = false
    }
  }

  private located(reason: string, { universe: { scale } }: PathTree): string {
    return scale.size === 0 ? reason : `${reason}, once it counts to ${Math.max(...scale.keys())}`
  }

  /** The given values that only one version has, and that decide this difference. They may always agree with the other. */
  private oneSided({ path, resultsDiffer, tablesDiffer, sendsDiffer }: Leaf): string[] {
    const { pair } = this
    const terms = smt.subterms([
      resultsDiffer,
      tablesDiffer,
      sendsDiffer,
      ...path.decisions.map(({ condition }) => condition),
    ])
    const names = new Set(terms.flatMap((term) => path.universe.owners.get(term) ?? []))
    const isRead = (name: string, version: 'before' | 'after'): boolean =>
      pair.names[version].has(name.replace(/(\(\) #)\d+.*/, '$11'))
    return [...names].filter(
      (name) => name !== NOW && !isArgument(name) && isRead(name, 'before') !== isRead(name, 'after'),
    )
  }

  /** Where a size was made small: larger tables, with and without larger numbers for the arguments that limit rows. */
  private atRealSize({ scale, sizes }: Universe, small: Database, model: smt.SmtModel): [Database, smt.SmtModel][] {
    if (scale.size === 0) return [[small, model]]
    const size = Math.max(...scale.keys())
    const larger = {
      ...model,
      variables: new Map([...model.variables, ...[...sizes].map((term) => [term, size + 1] as const)]),
    }
    const databases = enlarged(this.pair.statements.schema, small, size)
    return (sizes.size > 0 ? [larger, model] : [model]).flatMap((each) =>
      databases.map((database): [Database, smt.SmtModel] => [database, each]),
    )
  }

  /** Confirms a hit, or another like it. If none can be, the reason becomes the doubt. */
  private async refute(finder: Finder, first: Hit): Promise<void> {
    const { tree } = finder
    const { universe, database } = tree
    const isToday = (): Term =>
      [...universe.owners.values()].includes(NOW) ? smt.equal(clockOf(universe), smt.constant(today())) : smt.TRUE
    const tried: Term[] = []
    const failed = new Set<Leaf>()
    const isCertain: Target = (leaf) =>
      failed.has(leaf) || givesOther(leaf) === smt.FALSE || this.oneSided(leaf).length > 0
        ? smt.FALSE
        : givesOther(leaf)
    const [suspect] = this.oneSided(first.leaf)
    let reason =
      suspect === undefined
        ? 'the versions differ only on rows that break a NOT VALID constraint, or if a value of unknown type is null'
        : `the versions differ for some values of \`${shownName(suspect)}\`, which only one of them uses, and which is not followed`
    for (let count = 0; count < MOST_CANDIDATES; count++) {
      const legal = (): Term => smt.all([tree.reportable, ...tried])
      const hit =
        (await finder.find(isCertain, () => smt.all([legal(), isToday(), tree.plainness]))) ??
        (await finder.find(isCertain, legal))
      if (!hit) break
      const partial = partialDatabase(database.testDataOf(hit.model))
      const real = universe.scale.size === 0 ? universe : new Universe(universe.bound, universe.usages, new Set())
      for (const [stored, model] of this.atRealSize(universe, partial, hit.model)) {
        const answer = await this.confirmer.confirm(stored, real, model)
        if (typeof answer !== 'string') return void (this.counterexample = answer)
        reason = `a candidate counterexample at bound ${universe.bound} did not replay: ${answer}`
      }
      if (universe.scale.size > 0) {
        this.doubt = {
          reason: `the versions agree up to the bound, but not if ${Math.max(...universe.scale.keys())} is replaced by a number within it, so they may differ at that size`,
          isFinding: true,
        }
        return
      }
      if (!this.confirmer.hasEngine) break
      tried.push(database.otherThan(hit.model))
      if (count > 0) failed.add(hit.leaf)
    }
    this.doubt ??= { reason, isFinding: false }
  }
}
