// Encodes both statements of a scenario on the same tables and arguments, and states when their results differ.
import type { Expression, Table } from '../../core/algebra/operators.js'
import type { AlgebraQuery } from '../../core/algebra/statement.js'
import {
  bagsDiffer,
  breaksConstraints,
  type TableConstraint,
  encodeConstraint,
  encodeListing,
  encodeStatement,
  Encoder,
  type EncoderOptions,
  type ResultRow,
  identical,
  isTrue,
  listsDiffer,
  type EncodedStatement,
  setsDiffer,
  type DatabaseState,
  type Witness,
} from '../encode/index.js'
import * as smt from '../smt/index.js'
import type { Term } from '../smt/index.js'
import type { Scenario } from './scenario.js'

export type EncodeLimits = Pick<EncoderOptions, 'choosesSpellings' | 'deadline' | 'maxSteps'>

export class PairEncoding {
  readonly before: Encoder
  readonly after: Encoder
  private known: { readonly before: EncodedStatement; readonly after: EncodedStatement } | undefined

  constructor(
    private readonly scenario: Scenario,
    private readonly state: DatabaseState,
    encodeLimits: EncodeLimits,
  ) {
    const options = { ...encodeLimits, liveness: scenario.liveness, runsToTheEnd: scenario.runsToTheEnd }
    this.before = new Encoder(state, { ...options, name: 'before' })
    this.after = new Encoder(state, { ...options, name: 'after' })
  }

  get outcomes(): { readonly before: EncodedStatement; readonly after: EncodedStatement } {
    return (this.known ??= {
      before: encodeStatement(this.before, this.scenario.before),
      after: encodeStatement(this.after, this.scenario.after),
    })
  }

  /** The condition that the schema allows these tables, and that the arguments belong to this case. */
  admissible(): Term {
    return this.meets(this.scenario.premise, this.scenario.constraints)
  }

  /**
   * The further condition for reporting the data as a counterexample: its rows can be inserted, and no argument is null
   * by mere guess.
   */
  reportable(): Term {
    return this.meets(this.scenario.reportable, this.scenario.unvalidated)
  }

  /** The condition that a recursive query has more rounds than were encoded, so that the results are incomplete. */
  truncated(): Term {
    return smt.or(this.before.truncated, this.after.truncated)
  }

  /** Whether the verdict on this state depends on the order in which the engine evaluates things. */
  dependsOnEvaluationOrder(): Term {
    const { before, after } = this.outcomes
    return smt.or(before.failure.maybe, smt.and(after.failure.maybe, smt.not(after.failure.surely)))
  }

  /**
   * The condition that `before` succeeds, and that `after` fails or gives something else. The choices of both sides are
   * still variables in it.
   */
  differs(witness: Witness): Term {
    const { before, after } = this.outcomes
    return this.differsGiven(witness, () =>
      before.listing && after.listing ? listsDiffer(before.listing, after.listing, witness) : smt.FALSE,
    )
  }

  /** A weaker condition than `differs` that is cheaper to refute, if the scenario has a shortcut. */
  mayDiffer(witness: Witness): Term | undefined {
    const { shortcut } = this.scenario
    const [before, after] = [this.outcomes.before.listing, this.outcomes.after.listing]
    if (!shortcut || !before || !after) return undefined
    const sameRange = smt.and(
      smt.equal(before.range.offset, after.range.offset),
      identical(before.range.count, after.range.count),
    )
    if (sameRange === smt.FALSE) return undefined
    const rowsOf = (encoder: Encoder, query: AlgebraQuery): readonly ResultRow[] =>
      encodeListing(encoder, query).listing.rows
    const differ = shortcut.asSets ? setsDiffer : bagsDiffer
    return this.differsGiven(witness, () =>
      smt.or(
        smt.not(sameRange),
        differ(rowsOf(this.before, shortcut.before), rowsOf(this.after, shortcut.after), witness),
      ),
    )
  }

  private meets(condition: Expression, constraints: readonly TableConstraint[]): Term {
    const parts = [isTrue(this.before.expression(condition, undefined))]
    for (const constraint of constraints) {
      if (parts.at(-1) === smt.FALSE) break
      parts.push(encodeConstraint(this.before, constraint, (table) => this.state.rows(table)))
    }
    return smt.all(parts)
  }

  private differsGiven(witness: Witness, resultsDiffer: () => Term): Term {
    const { before, after } = this.outcomes
    const succeeds = smt.not(
      smt.or(
        before.failure.surely,
        breaksConstraints(this.before, before, [...this.scenario.constraints, ...this.scenario.unvalidated]),
      ),
    )
    if (succeeds === smt.FALSE) return smt.FALSE
    const fails = [
      isTrue(this.after.expression(this.scenario.afterFails, undefined)),
      after.failure.surely,
      smt.and(after.failure.maybe, smt.not(before.failure.maybe)),
    ]
    const written = [...new Set([...before.writes.keys(), ...after.writes.keys()])]
    return smt.and(
      succeeds,
      smt.any([...fails, ...written.map((table) => this.writesDiffer(table, witness)), resultsDiffer()]),
    )
  }

  private writesDiffer(table: Table, witness: Witness): Term {
    const [before, after] = [this.outcomes.before.writes.get(table), this.outcomes.after.writes.get(table)]
    const unchanged = (): ResultRow[] =>
      this.state
        .rows(table)
        .map(({ present, cells }) => ({ present, cells: cells.filter((cell) => cell !== undefined) }))
    const contents = bagsDiffer(before?.contents ?? unchanged(), after?.contents ?? unchanged(), witness)
    const touched = bagsDiffer(before?.touched ?? [], after?.touched ?? [], witness)
    const [asked, given] = [before?.write.order, after?.write.order]
    const order =
      asked?.promised && given
        ? bagsDiffer(
            this.before.relation(asked.numbered, undefined).rows,
            this.after.relation(given.numbered, undefined).rows,
            witness,
          )
        : smt.FALSE
    return smt.any([contents, touched, order])
  }
}
