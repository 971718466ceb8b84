// Ties the two halves of a proof together: comparing bags asks first-order questions, and those can turn on
// whether two aggregates are equal, which is a comparison of bags again.
import type { Expression } from '../../algebra/operators.js'
import { definitionOf, open } from '../form/nested.js'
import { and, conjunctsOf, FALSE, idOf } from '../form/scalar.js'
import type { Refuter } from './dependence.js'
import { QuestionTooHard, type Effort } from './effort.js'
import { Encoding } from './encoding.js'
import { equalAggregates } from './lemmas.js'
import { sameBags, sameSets, type Matcher } from './match.js'
import { Search } from './search.js'

const MAX_NESTING = 4

export class Reasoner {
  private readonly encoding = new Encoding()
  private readonly answers = new Map<string, boolean>()

  /** `given` holds throughout. */
  constructor(
    private readonly effort: Effort,
    private readonly given: Expression,
  ) {}

  /** Compares no aggregates, beyond what their axioms say. */
  readonly refutesQuickly: Refuter = (conditions) => this.refutes(conditions, MAX_NESTING)

  matcher(assumed: Expression, refines: boolean, nesting: number = 0): Matcher {
    return {
      refutesQuickly: (conditions) => this.refutesQuickly([assumed, ...conditions]),
      refutes: (conditions) => this.refutes([assumed, ...conditions], nesting),
      refines,
    }
  }

  private remembered(key: string, answer: () => boolean): boolean {
    const known = this.answers.get(key) ?? answer()
    this.answers.set(key, known)
    return known
  }

  private refutes(conditions: readonly Expression[], nesting: number): boolean {
    const claim = and(...conditions)
    if (claim === FALSE) return true
    const lemmas =
      nesting < MAX_NESTING
        ? equalAggregates((...claimed) => this.sameRows(...claimed, nesting + 1))
        : (): Expression[] => []
    return this.remembered(`${idOf(claim)} ${nesting}`, () => {
      try {
        return new Search(conjunctsOf(and(this.given, claim)), {
          encoding: this.encoding,
          spend: this.effort.share(),
          lemmas,
        }).refute()
      } catch (error) {
        if (error instanceof QuestionTooHard) return false
        throw error
      }
    })
  }

  private sameRows(first: Expression, second: Expression, premise: Expression, nesting: number): boolean {
    return this.remembered([first, second, premise].map(idOf).join(), () => {
      const matcher = this.matcher(premise, false, nesting)
      const reducer = definitionOf(first)?.reducer
      const countsCopies = reducer === 'total' || typeof reducer === 'object'
      return countsCopies
        ? sameBags(matcher, [open(first)], [open(second)])
        : sameSets(matcher, open(first), open(second))
    })
  }
}
