// Ties the two halves of a proof together: comparing bags asks first-order questions, and those can turn on
// whether two aggregates are equal, which is a comparison of bags again.
import { zip } from '../../algebra/lists.js'
import type { Expression } from '../../algebra/operators.js'
import { hasSpellings } from '../../algebra/type.js'
import type { Part } from '../form/bag.js'
import { containsNested, definitionOf, onlyOutput, open, type Definition } from '../form/nested.js'
import {
  and,
  conjunctsOf,
  FALSE,
  identical,
  idOf,
  implies,
  reads,
  same,
  unknownsIn,
  variablesOf,
  type Unknown,
} from '../form/scalar.js'
import { isField } from '../form/tables.js'
import type { Refuter } from './dependence.js'
import { QuestionTooHard, type Effort } from './effort.js'
import { Encoding } from './encoding.js'
import { comparable, sameBags, sameSets, type Matcher } from './match.js'
import { Search, type View } from './search.js'

const MAX_NESTING = 4
const MAX_FAILURES = 2

function summedFields({ part }: Definition): string[] {
  return unknownsIn(part.map(onlyOutput))
    .filter(isField)
    .map(({ name }) => name)
}

/** Only pairs that pass are compared, which saves most of the failures. */
function mayBeEqual(view: View, first: Unknown, second: Unknown): boolean {
  const [a, b] = [definitionOf(first), definitionOf(second)]
  if (!a || !b || JSON.stringify(a.reducer) !== JSON.stringify(b.reducer) || !comparable(first.type, second.type))
    return false
  const agree = (x: Expression, y: Expression): boolean => comparable(x.type, y.type) && view.truthOf(same(x, y)) === true
  if (a === b && !zip(first.operands, second.operands).every(([x, y]) => agree(x, y))) return false
  const isCorrelated = first.operands.length > 0 && second.operands.length > 0
  if (isCorrelated && !first.operands.some((x) => second.operands.some((y) => agree(x, y)))) return false
  // The axioms of MIN and MAX settle their value, but not which spelling of it they give.
  if (a.reducer === 'min' || a.reducer === 'max') return hasSpellings(first.type)
  if (a.reducer !== 'total') return true
  const [own, others] = [summedFields(a), summedFields(b)]
  return own.length + others.length === 0 || own.some((name) => others.includes(name))
}

/** What the assignment says about the values that the two terms read. */
function premiseFor(view: View, first: Unknown, second: Unknown): Expression {
  const equations = first.operands.flatMap((a) =>
    second.operands.filter((b) => comparable(a.type, b.type)).flatMap((b) => [same(a, b), identical(a, b)]),
  )
  const plain = view.facts.filter((fact) => !containsNested([fact], (reducer) => reducer !== 'exists'))
  const reached = new Set([...variablesOf(first), ...variablesOf(second)])
  let related: Expression[] = []
  for (let size = -1; size < related.length;) {
    size = related.length
    related = plain.filter((fact) => reads(fact, reached) && !(fact.kind === 'not' && definitionOf(fact.operand)))
    for (const fact of related) for (const id of variablesOf(fact)) reached.add(id)
  }
  return and(...[...equations, ...related].filter((fact) => view.truthOf(fact) === true))
}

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
    const claim = and(this.given, ...conditions)
    if (claim === FALSE) return true
    const failures = new Map<string, number>()
    const lemmas = (view: View): Expression[] => (nesting < MAX_NESTING ? this.equalAggregates(view, nesting + 1, failures) : [])
    return this.remembered(`${idOf(claim)} ${nesting}`, () => {
      try {
        return new Search(conjunctsOf(claim), { encoding: this.encoding, spend: this.effort.share(), lemmas }).refute()
      } catch (error) {
        if (error instanceof QuestionTooHard) return false
        throw error
      }
    })
  }

  /** Aggregates of one kind over equal rows are equal. `failures` counts the tries for each pair of definitions. */
  private equalAggregates(view: View, nesting: number, failures: Map<string, number>): Expression[] {
    const isEqual = (first: Unknown, second: Unknown): boolean => view.truthOf(identical(first, second)) === true
    const terms = view.aggregates.filter((term, index) => !view.aggregates.slice(0, index).some((other) => other.name === term.name && isEqual(other, term)))
    const lemmas: Expression[] = []
    const matched = new Set<Unknown>()
    terms.forEach((second, index) => {
      for (const first of terms.slice(0, index)) {
        const pair = [first.name, second.name].sort().join()
        const failed = failures.get(pair) ?? 0
        if (failed >= MAX_FAILURES || matched.has(second) || matched.has(first) || !mayBeEqual(view, first, second) || isEqual(first, second)) continue
        const premise = premiseFor(view, first, second)
        const lemma = implies(premise, identical(first, second))
        const holds = this.remembered(String(idOf(lemma)), () => {
          const answer = this.sameRows(first, second, premise, nesting)
          if (!answer) failures.set(pair, failed + 1)
          return answer
        })
        if (!holds) continue
        lemmas.push(lemma)
        matched.add(second)
      }
    })
    return lemmas
  }

  private sameRows(first: Unknown, second: Unknown, premise: Expression, nesting: number): boolean {
    const matcher = this.matcher(premise, false, nesting)
    const parts: [Part, Part] = [open(first), open(second)]
    const reducer = definitionOf(first)?.reducer
    return reducer === 'total' || typeof reducer === 'object'
      ? sameBags(matcher, [parts[0]], [parts[1]])
      : sameSets(matcher, ...parts)
  }
}
