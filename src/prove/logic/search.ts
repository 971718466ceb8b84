// Refutes conditions that quantify over rows. The solver sees nested terms as unknown functions, and each
// assignment that it finds is answered with true facts: about the schema, and from the terms' definitions.
import { at } from '../../algebra/lists.js'
import type { Expression, Table } from '../../algebra/operators.js'
import { ROW_TYPE, type Block, type Row } from '../form/bag.js'
import { definitionOf, open, type Reducer } from '../form/nested.js'
import { conjunctsOf, constant, implies, not, same, unknownsIn, variablesOf, type Unknown } from '../form/scalar.js'
import { asMembership, foreignKeyFact, keyFact, member, rowFacts } from '../form/tables.js'
import { isTie } from '../form/ties.js'
import { Solver } from '../solver/solver.js'
import { basicAxioms, distinctRanks, sizeAxioms } from './axioms.js'
import type { Encoding } from './encoding.js'
import { instancesOf } from './instances.js'

/** The current assignment, as a source of lemmas sees it. */
export interface View {
  truthOf(condition: Expression): boolean | undefined
  /** The aggregates that it rests on. */
  readonly aggregates: readonly Unknown[]
  /** What is known of the rows in play: the conditions to refute, and those of the witnesses that exist. */
  readonly facts: readonly Expression[]
}

export interface Resources {
  readonly encoding: Encoding
  readonly spend: (steps: number) => void
  /** Further true facts, which are costly to find. */
  readonly lemmas: (view: View) => Expression[]
}

/** Witnesses lead to more witnesses without end, so they stop at this distance from the given rows. */
const MAX_DEPTH = 3
const MAX_ROUNDS = 60
const GUESSES_A_ROUND = 4

export class Search {
  private readonly solver: Solver
  private readonly seen = new Set<Expression>()
  private readonly stated = new Set<Expression>()
  private readonly rows = new Map<Table, Expression[]>()
  private readonly nested = new Map<Unknown, Reducer>()
  private readonly ties: Unknown[] = []
  private readonly blocks = new Map<Expression, Block>()
  private readonly depths = new Map<number, number>()
  /** For each nested term, the kinds of fact that were already given. */
  private readonly given = {
    witness: new Map<Expression, Expression>(),
    basic: new Set<Expression>(),
    size: new Set<Expression>(),
  }
  private readonly soughtTables = new Set<Table>()
  /** Rows are numbered from 0, so no table holds this one. It stands for the missing side of an outer join. */
  private readonly noRow = constant(-1, ROW_TYPE)

  constructor(
    private readonly conditions: readonly Expression[],
    private readonly resources: Resources,
  ) {
    this.solver = new Solver(resources.spend)
  }

  refute(): boolean {
    const stages = [
      () => [...this.schemaFacts(), ...this.witnesses(), ...this.aggregateFacts(), ...this.instances(0, false)],
      () => this.parents(),
      () => this.instances(Infinity, false),
      () => this.resources.lemmas(this.view()),
      () => [...this.instances(Infinity, true), ...this.sizeFacts()],
    ]
    let facts = this.conditions
    for (let round = 0; round < MAX_ROUNDS && facts.length > 0; round++) {
      for (const fact of facts) this.state(fact)
      if (this.solver.refute()) return true
      facts = []
      for (const stage of stages) if (facts.length === 0) facts = stage().filter((fact) => !this.stated.has(fact))
    }
    return false
  }

  private state(fact: Expression): void {
    this.stated.add(fact)
    this.solver.assert(this.resources.encoding.truth(fact))
    for (const term of unknownsIn([fact], this.seen)) {
      const [membership, definition] = [asMembership(term), definitionOf(term)]
      if (membership?.row === this.noRow) this.state(not(term))
      else if (membership) this.rows.set(membership.table, [...(this.rows.get(membership.table) ?? []), membership.row])
      else if (definition) this.nested.set(term, definition.reducer)
      else if (isTie(term)) this.ties.push(term)
    }
  }

  private truthOf(condition: Expression): boolean | undefined {
    return this.solver.truthOf(this.resources.encoding.truth(condition))
  }

  private isRelevant(term: Expression): boolean {
    return this.resources.encoding.termsOf(term).some((part) => this.solver.isRelevant(part))
  }

  private existentials(truth: boolean): Unknown[] {
    return [...this.nested].flatMap(([term, reducer]) =>
      reducer === 'exists' && this.isRelevant(term) && this.truthOf(term) === truth ? [term] : [],
    )
  }

  private aggregates(): [Unknown, Reducer][] {
    return [...this.nested].filter(([term, reducer]) => reducer !== 'exists' && this.isRelevant(term))
  }

  private heldRows(table: Table): Expression[] {
    return (this.rows.get(table) ?? []).filter((row) => this.truthOf(member(table, row)) === true)
  }

  private depthOf(term: Expression): number {
    return Math.max(0, ...[...variablesOf(term)].map((id) => this.depths.get(id) ?? 0))
  }

  private blockOf(term: Expression): Block {
    let block = this.blocks.get(term)
    if (!block) this.blocks.set(term, (block = at(open(term), 0)))
    return block
  }

  private schemaFacts(): Expression[] {
    const facts = [...this.rows.keys()].flatMap((table) =>
      this.heldRows(table).flatMap((row, index, held) => [
        ...rowFacts(table, row).map((fact) => implies(member(table, row), fact)),
        ...held.slice(0, index).flatMap((other) => table.uniqueKeys.map((key) => keyFact(table, key, other, row))),
      ]),
    )
    const ties = this.ties.filter((tie) => this.isRelevant(tie))
    return [
      ...facts,
      ...ties.flatMap((tie, index) =>
        ties
          .slice(0, index)
          .filter(({ name }) => name === tie.name)
          .map((other) => distinctRanks(other, tie)),
      ),
    ]
  }

  /** An `exists` that is true is true of some rows, which get names of their own. */
  private witnesses(): Expression[] {
    return this.existentials(true).flatMap((term) => {
      const depth = this.depthOf(term) + 1
      if (this.given.witness.has(term) || depth > MAX_DEPTH) return []
      const { rows, condition } = at(open(term), 0)
      for (const { id } of rows) this.depths.set(id, depth)
      this.given.witness.set(term, condition)
      return implies(term, condition)
    })
  }

  private once(given: Set<Expression>, term: Expression, facts: () => Expression[]): Expression[] {
    if (given.has(term)) return []
    given.add(term)
    return facts()
  }

  private aggregateFacts(): Expression[] {
    return this.aggregates().flatMap(([term, reducer]) =>
      this.once(this.given.basic, term, () => basicAxioms(term, reducer)),
    )
  }

  private sizeFacts(): Expression[] {
    return this.aggregates().flatMap(([term, reducer]) =>
      reducer === 'total' && this.depthOf(term) < 2 ? this.once(this.given.size, term, () => sizeAxioms(term)) : [],
    )
  }

  /** An `exists` is true if its condition is true of some known rows. */
  private instances(maxDoubts: number, withNoRow: boolean): Expression[] {
    const candidates = ({ table }: Row, optional: boolean): Expression[] => {
      this.soughtTables.add(table)
      const rows = optional ? (this.rows.get(table) ?? []) : this.heldRows(table)
      const different = rows.filter(
        (row, index) => !rows.slice(0, index).some((other) => this.truthOf(same(other, row))),
      )
      return optional && (withNoRow || rows.length === 0) ? [...different, this.noRow] : different
    }
    const truthOf = (condition: Expression): boolean | undefined => {
      this.resources.spend(4)
      return this.truthOf(condition)
    }
    return this.existentials(false).flatMap((term) =>
      instancesOf(this.blockOf(term), { truthOf, candidates }, maxDoubts)
        .map(({ condition }) => implies(condition, term))
        .filter((fact) => !this.stated.has(fact))
        .slice(0, GUESSES_A_ROUND),
    )
  }

  /** The rows that foreign keys point at, in the tables that some `exists` needs a row of. */
  private parents(): Expression[] {
    return [...this.rows.keys()].flatMap((table) =>
      table.foreignKeys.flatMap((key) => {
        if (!this.soughtTables.has(key.parent())) return []
        const maxSteps = key.parent() === table ? 1 : MAX_DEPTH
        return this.heldRows(table)
          .filter((row) => unknownsIn([row]).length < maxSteps)
          .map((row) => foreignKeyFact(table, key, row))
      }),
    )
  }

  private view(): View {
    const witnessed = [...this.given.witness].filter(([term]) => this.truthOf(term)).map(([, condition]) => condition)
    return {
      truthOf: (condition) => this.truthOf(condition),
      aggregates: this.aggregates().map(([term]) => term),
      facts: [...this.conditions, ...witnessed].flatMap(conjunctsOf),
    }
  }
}
