// Refutes conditions that contain subqueries. The solver sees each subquery as an unknown function. Whenever it finds
// an assignment, this adds true facts that may rule it out, from the schema and from the subqueries' definitions, and
// asks again.
import { at } from '../../../core/algebra/lists.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { conjunctsOf } from '../../../core/algebra/build.js'
import type { Term } from '../../smt/terms/term.js'
import type { RowVariable } from '../form/bag.js'
import { definitionOf, open, type Reducer } from '../form/nested.js'
import { implies, not, unknownsIn, variablesOf, type UnknownCall } from '../form/scalar.js'
import { asMembership } from '../form/tables.js'
import { isTie } from '../form/ties.js'
import { ProofSolver } from '../solver/solver.js'
import { basicAxioms, distinctRanks, rangeAxioms, sizeAxioms } from './axioms.js'
import type { ScalarEncoder } from './scalar-encoder.js'
import { Instances, type Instance } from './instances.js'
import { KnownRows, type ConditionTruth } from './known-rows.js'

/** The current assignment, as a source of lemmas sees it. */
export interface SearchView {
  readonly truthOf: ConditionTruth
  /** The aggregates whose values the assignment depends on. */
  readonly aggregates: readonly UnknownCall[]
  /** What is known of the rows in play: the conditions to refute, and those of the witnesses that exist. */
  readonly facts: readonly Expression[]
  /** Whether the row variable is part of the question, and was not introduced as a witness of an `exists`. */
  isGiven(id: number): boolean
}

export interface SearchResources {
  readonly encoding: ScalarEncoder
  readonly spend: (steps: number) => void
  /** Further true facts, which are costly to find. */
  readonly lemmas: (view: SearchView) => Expression[]
}

/**
 * A witness is a new row that makes an `exists` true. Its condition can ask for more witnesses, so the chain is cut at
 * this length.
 */
const MAX_DEPTH = 2
const MAX_ROUNDS = 60
const MAX_GUESSES = 24
const GUESSES_A_ROUND = 4

export class InstanceSearch {
  private readonly solver: ProofSolver
  private readonly rows = new KnownRows()
  private readonly seen = new Set<Expression>()
  private readonly stated = new Set<Expression>()
  private readonly nested = new Map<UnknownCall, Reducer>()
  private readonly ties: UnknownCall[] = []
  private readonly instances = new Map<Expression, Instances>()
  private readonly depths = new Map<number, number>()
  /** For each `exists` that has a witness, the condition that it meets. */
  private readonly witnessed = new Map<Expression, Expression>()
  private readonly explained = { basic: new Set<Expression>(), size: new Set<Expression>() }
  private guessed = 0
  private evaluate: (formula: Term) => boolean | undefined = () => undefined

  constructor(
    private readonly conditions: readonly Expression[],
    private readonly resources: SearchResources,
  ) {
    this.solver = new ProofSolver(resources.spend)
  }

  refute(): boolean {
    const { rows, truthOf } = this
    // Sources of new facts, cheapest and surest first. Each round uses the first source that has any.
    const stages = [
      () => [...rows.constraints(truthOf, false), ...this.rankFacts(), ...this.likelyInstances()],
      () => rows.parents(truthOf),
      () => this.resources.lemmas(this.view()),
      () => this.aggregateFacts(),
      () => this.witnesses(),
      () => [...rows.constraints(truthOf, true), ...this.guesses(false)],
      () => [...rangeAxioms(this.seen), ...this.sizeFacts()],
      () => this.guesses(true),
    ]
    let facts = this.conditions
    for (let round = 0; round < MAX_ROUNDS && facts.length > 0; round++) {
      for (const fact of facts) this.state(fact)
      if (this.solver.refute()) return true
      this.evaluate = this.solver.evaluator()
      facts = []
      for (const stage of stages) if (facts.length === 0) facts = stage().filter((fact) => !this.stated.has(fact))
    }
    return false
  }

  /** After `refute` has failed: a formula for Z3, which would settle the question if it has no model. */
  formulaForZ3(): Term | undefined {
    return this.solver.formulaForZ3()
  }

  private state(fact: Expression): void {
    this.stated.add(fact)
    this.solver.assert(this.resources.encoding.truth(fact))
    for (const term of unknownsIn([fact], this.seen)) {
      const [membership, definition] = [asMembership(term), definitionOf(term)]
      if (membership?.row === this.rows.noRow) this.state(not(term))
      else if (membership) this.rows.add(membership.table, membership.row)
      else if (definition) this.nested.set(term, definition.reducer)
      else if (isTie(term)) this.ties.push(term)
    }
  }

  private readonly truthOf: ConditionTruth = (condition) => {
    this.resources.spend(1)
    return this.evaluate(this.resources.encoding.truth(condition))
  }

  private isRelevant(term: Expression): boolean {
    return this.resources.encoding.termsOf(term).some((part) => this.solver.isRelevant(part))
  }

  private existentials(truth: boolean): UnknownCall[] {
    return [...this.nested.keys()].filter(
      (term) => this.nested.get(term) === 'exists' && this.isRelevant(term) && this.truthOf(term) === truth,
    )
  }

  private aggregates(): [UnknownCall, Reducer][] {
    return [...this.nested].filter(([term, reducer]) => reducer !== 'exists' && this.isRelevant(term))
  }

  private depthOf(term: Expression): number {
    return Math.max(0, ...[...variablesOf(term)].map((id) => this.depths.get(id) ?? 0))
  }

  private instancesOf(term: Expression, maxOpenEquations: number, withNoRow: boolean = false): Instance[] {
    const instances = this.instances.get(term) ?? new Instances(at(open(term), 0))
    this.instances.set(term, instances)
    const candidates = ({ table }: RowVariable, optional: boolean): Expression[] => {
      const known = this.rows.candidates(table, optional, this.truthOf)
      return optional && (withNoRow || known.length === 0) ? [...known, this.rows.noRow] : known
    }
    return instances.under({ truthOf: this.truthOf, candidates }, maxOpenEquations)
  }

  /**
   * For each `exists` that the assignment makes false: facts that it is true if its condition holds of certain known
   * rows.
   */
  private newInstances(
    maxOpenEquations: number,
    withNoRow: boolean,
  ): { readonly fact: Expression; readonly openEquations: number }[] {
    return this.existentials(false).flatMap((term) => {
      const instances = this.instancesOf(term, maxOpenEquations, withNoRow)
      const met = instances.find(({ isMet }) => isMet)
      const facts = (met ? [met] : instances).map(({ condition, openEquations }) => ({
        fact: implies(condition, term),
        openEquations,
      }))
      return facts.filter(({ fact }) => !this.stated.has(fact)).slice(0, GUESSES_A_ROUND)
    })
  }

  private likelyInstances(): Expression[] {
    return this.newInstances(0, false).map(({ fact }) => fact)
  }

  private guesses(withNoRow: boolean): Expression[] {
    if (this.guessed >= MAX_GUESSES) return []
    const best = this.newInstances(Infinity, withNoRow)
      .sort((a, b) => a.openEquations - b.openEquations)
      .slice(0, GUESSES_A_ROUND)
    this.guessed += best.length
    return best.map(({ fact }) => fact)
  }

  /**
   * For one `exists` that the assignment makes true, and that no known rows satisfy: the fact that some new rows do.
   */
  private witnesses(): Expression[] {
    const needsOne = (term: Expression): boolean =>
      !this.witnessed.has(term) &&
      this.depthOf(term) < MAX_DEPTH &&
      !this.instancesOf(term, 0).some(({ isMet }) => isMet)
    // A later term tends to say more, so its witness may do for the earlier ones too.
    const term = this.existentials(true)
      .reverse()
      .sort((a, b) => this.depthOf(a) - this.depthOf(b))
      .find(needsOne)
    if (!term) return []
    const { rows, condition } = at(open(term), 0)
    for (const { id } of rows) this.depths.set(id, this.depthOf(term) + 1)
    this.witnessed.set(term, condition)
    return [implies(term, condition)]
  }

  private rankFacts(): Expression[] {
    const ties = this.ties.filter((tie) => this.isRelevant(tie))
    return ties.flatMap((tie, index) =>
      ties
        .slice(0, index)
        .filter(({ name }) => name === tie.name)
        .map((other) => distinctRanks(other, tie)),
    )
  }

  private unexplained(explained: Set<Expression>): [UnknownCall, Reducer][] {
    const terms = this.aggregates().filter(([term]) => !explained.has(term))
    for (const [term] of terms) explained.add(term)
    return terms
  }

  private aggregateFacts(): Expression[] {
    return this.unexplained(this.explained.basic).flatMap(([term, reducer]) => basicAxioms(term, reducer))
  }

  private sizeFacts(): Expression[] {
    return this.unexplained(this.explained.size).flatMap(([term, reducer]) =>
      reducer === 'total' && this.depthOf(term) < MAX_DEPTH ? sizeAxioms(term) : [],
    )
  }

  private view(): SearchView {
    const witnessed = [...this.witnessed].filter(([term]) => this.truthOf(term)).map(([, condition]) => condition)
    return {
      truthOf: this.truthOf,
      isGiven: (id) => !this.depths.has(id),
      aggregates: this.aggregates().map(([term]) => term),
      facts: [...this.conditions, ...witnessed].flatMap(conjunctsOf),
    }
  }
}
