// Connects the two halves of the prover, which call each other: comparing bags asks first-order questions, and
// answering those may need two aggregates to be equal, which compares bags again.
import type { Expression } from '../../../core/algebra/operators.js'
import { conjunctsOf } from '../../../core/algebra/build.js'
import type { Term } from '../../smt/terms/term.js'
import { definitionOf, open } from '../form/nested.js'
import { and, FALSE, idOf } from '../form/scalar.js'
import { groundCheck } from '../pieces/ground-check.js'
import { sameParts } from '../pieces/same-parts.js'
import { termSharer } from '../pieces/shared-terms.js'
import type { UnsatCheck } from './dependence.js'
import { QuestionTooHard, type StepBudget } from './step-budget.js'
import { ScalarEncoder } from './scalar-encoder.js'
import { equalAggregates } from './lemmas.js'
import { sameBags, sameSets, type BagMatcher } from './match.js'
import { InstanceSearch } from './search.js'

const MAX_NESTING = 4

export class Reasoner {
  /** Set when a question went unanswered that Z3 might be able to answer. */
  needsZ3 = false
  /**
   * While this is a list, such questions are assumed to be answered, and their formulas are added to it. The proof
   * holds only if Z3 refutes them all.
   */
  z3Obligations: Term[] | undefined
  private readonly encoding = new ScalarEncoder()
  private readonly answers = new Map<string, boolean | Term>()

  private readonly ground: UnsatCheck

  /** `given` holds throughout. Comparisons by renaming have a budget of their own, so they cannot starve the others. */
  constructor(
    private readonly budget: StepBudget,
    renamingBudget: StepBudget,
    private readonly given: Expression,
  ) {
    this.ground = groundCheck(this.encoding, renamingBudget)
  }

  private readonly refutesGround: UnsatCheck = (conditions) => this.ground(conditions)

  /** Rewrites a scalar so that equal nested terms have one name. */
  private readonly share = termSharer(this.refutesGround)

  /** The cheap check: it uses the axioms of aggregates, but never tries to prove two of them equal. */
  readonly refutesQuickly: UnsatCheck = (conditions) => this.ask(conditions, MAX_NESTING) === true

  /** The checks with which the two statements are compared. */
  readonly matcher: BagMatcher = {
    share: this.share,
    refutesGround: this.refutesGround,
    refutesQuickly: this.refutesQuickly,
    refutesWithoutZ3: (conditions) => this.ask(conditions, 0) === true,
    refutes: (conditions) => {
      const answer = this.ask(conditions, 0)
      if (typeof answer === 'boolean') return answer
      this.needsZ3 = true
      this.z3Obligations?.push(answer)
      return this.z3Obligations !== undefined
    },
    searches: true,
    refines: true,
  }

  private remembered(key: string, answer: () => boolean | Term): boolean | Term {
    const known = this.answers.get(key) ?? answer()
    this.answers.set(key, known)
    return known
  }

  /** Whether the conditions are refuted, or else a formula that Z3 may be able to refute. */
  private ask(conditions: readonly Expression[], nesting: number): boolean | Term {
    const claim = and(...conditions)
    if (claim === FALSE) return true
    const lemmas =
      nesting < MAX_NESTING
        ? equalAggregates((...claimed) => this.sameRows(...claimed, nesting + 1))
        : (): Expression[] => []
    return this.remembered(`${idOf(claim)} ${nesting}`, () => {
      const search = new InstanceSearch(conjunctsOf(and(this.given, claim)), {
        encoding: this.encoding,
        spend: this.budget.share(),
        lemmas,
      })
      try {
        return search.refute() || (nesting === 0 && (search.formulaForZ3() ?? false))
      } catch (error) {
        if (error instanceof QuestionTooHard) return false
        throw error
      }
    })
  }

  private sameRows(first: Expression, second: Expression, premise: Expression, nesting: number): boolean {
    const refutes: UnsatCheck = (conditions) => this.ask([premise, ...conditions], nesting) === true
    const matcher: BagMatcher = {
      share: (scalar) => scalar,
      refutesGround: (conditions) => this.ground([premise, ...conditions]),
      refutesQuickly: (conditions) => this.refutesQuickly([premise, ...conditions]),
      refutesWithoutZ3: refutes,
      refutes,
      searches: true,
      refines: false,
    }
    const reducer = definitionOf(first)?.reducer
    const countsCopies = reducer === 'total' || typeof reducer === 'object'
    const compare = (): boolean =>
      countsCopies
        ? sameBags(matcher, [open(first)], [open(second)])
        : sameParts(matcher.refutesGround, open(first), open(second)) || sameSets(matcher, open(first), open(second))
    return this.remembered([first, second, premise].map(idOf).join(), compare) === true
  }
}
