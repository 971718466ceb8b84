// Aggregates of one kind over equal rows are equal. This finds the pairs to compare, and what may be assumed of them.
import { at, zip } from '../../../core/algebra/lists.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { hasSpellings } from '../../../core/algebra/type.js'
import { sameEquality } from '../../../core/algebra/type-compatibility.js'
import { containsNested, definitionOf, onlyOutput, slot, type Definition } from '../form/nested.js'
import {
  and,
  identical,
  implies,
  isNull,
  not,
  reads,
  same,
  substituter,
  TRUE,
  unknown,
  unknownsIn,
  variable,
  variablesOf,
  type UnknownCall,
} from '../form/scalar.js'
import { isField } from '../form/tables.js'
import type { SearchView } from './search.js'

/** Whether the two terms reduce equal rows wherever the premise holds. */
export type RowComparer = (first: Expression, second: Expression, premise: Expression) => boolean

/** After this many failed comparisons of the same two aggregates, a search stops comparing them. */
const MAX_FAILURES = 2

function summedFields({ part }: Definition): string[] {
  return unknownsIn(part.map(onlyOutput))
    .filter(isField)
    .map(({ name }) => name)
}

function agree(view: SearchView, relation: typeof same, a: Expression, b: Expression): boolean {
  return sameEquality(a.type, b.type) && view.truthOf(relation(a, b)) === true
}

/** A cheap test of whether two aggregates are worth comparing. */
function mayBeEqual(view: SearchView, first: UnknownCall, second: UnknownCall): boolean {
  const [a, b] = [definitionOf(first), definitionOf(second)]
  if (!a || !b || JSON.stringify(a.reducer) !== JSON.stringify(b.reducer) || !sameEquality(first.type, second.type))
    return false
  if (a === b && !zip(first.operands, second.operands).every(([x, y]) => agree(view, same, x, y))) return false
  // The axioms of MIN and MAX settle their value, but not which spelling of it they give.
  if (a.reducer === 'min' || a.reducer === 'max') return hasSpellings(first.type)
  if (a.reducer !== 'total') return true
  const [own, others] = [summedFields(a), summedFields(b)]
  return own.length + others.length === 0 || own.some((name) => others.includes(name))
}

/**
 * Tries to prove the two aggregates equal for all arguments that are related as the present ones are. Such a proof is
 * cached, and serves for other rows too.
 */
function generalLemma(
  view: SearchView,
  first: UnknownCall,
  second: UnknownCall,
  sameRows: RowComparer,
): Expression | undefined {
  const isCorrelated = first.operands.length > 0 && second.operands.length > 0
  if (isCorrelated && !first.operands.some((x) => second.operands.some((y) => agree(view, same, x, y))))
    return undefined
  const values = [...first.operands, ...second.operands]
  const slots = values.map(({ type }, position) => slot('argument', position, type))
  const variables = slots.map(variable)
  const known = values.flatMap((value, position) => {
    const own = at(variables, position)
    const relations = [identical, same].flatMap((relation) =>
      values
        .slice(0, position)
        .flatMap((other, earlier) =>
          agree(view, relation, other, value) ? [relation(at(variables, earlier), own)] : [],
        ),
    )
    return view.truthOf(isNull(value)) === false ? [...relations, not(isNull(own))] : relations
  })
  const general = ({ name, type, nulls, operands }: UnknownCall, start: number): Expression =>
    unknown(name, variables.slice(start, start + operands.length), type, nulls)
  if (!sameRows(general(first, 0), general(second, first.operands.length), and(...known))) return undefined
  const fill = substituter(new Map(zip(slots, values).map(([{ id }, value]) => [id, value])))
  return implies(fill(and(...known)), identical(first, second))
}

/** What the assignment says about the rows that the two terms read. */
function premiseFor(view: SearchView, first: UnknownCall, second: UnknownCall): Expression {
  const equations = first.operands.flatMap((a) =>
    second.operands.filter((b) => sameEquality(a.type, b.type)).flatMap((b) => [same(a, b), identical(a, b)]),
  )
  const read = new Set([...variablesOf(first), ...variablesOf(second)])
  const plain = view.facts.filter(
    (fact) =>
      !containsNested([fact], (reducer) => reducer !== 'exists') &&
      !(fact.kind === 'not' && definitionOf(fact.operand)),
  )
  const related = plain.filter(
    (fact) => reads(fact, read) && [...variablesOf(fact)].every((id) => read.has(id) || view.isGiven(id)),
  )
  const near = new Set(related.flatMap((fact) => [...variablesOf(fact)]))
  const around = plain.filter((fact) => [...variablesOf(fact)].every((id) => near.has(id)))
  return and(...[...equations, ...around].filter((fact) => view.truthOf(fact) === true))
}

/** Makes the function that one search calls to get lemmas of the form "these two aggregates are equal". */
export function equalAggregates(sameRows: RowComparer): (view: SearchView) => Expression[] {
  const failures = new Map<string, Set<Expression>>()

  const lemmaInContext = (view: SearchView, first: UnknownCall, second: UnknownCall): Expression | undefined => {
    const pair = [first.name, second.name].sort().join()
    const failed = failures.get(pair) ?? new Set()
    failures.set(pair, failed)
    if (failed.size >= MAX_FAILURES || first.operands.length + second.operands.length === 0) return undefined
    const premise = premiseFor(view, first, second)
    if (premise === TRUE) return undefined
    const lemma = implies(premise, identical(first, second))
    if (sameRows(first, second, premise)) return lemma
    failed.add(lemma)
    return undefined
  }

  return (view) => {
    const isEqual = (first: UnknownCall, second: UnknownCall): boolean => agree(view, identical, first, second)
    const terms = view.aggregates.filter(
      (term, index, all) => !all.slice(0, index).some((other) => other.name === term.name && isEqual(other, term)),
    )
    const pairs = terms.flatMap((second, index) =>
      terms
        .slice(0, index)
        .filter((first) => mayBeEqual(view, first, second) && !isEqual(first, second))
        .map((first) => [first, second] as const),
    )
    const lemmasBy = (find: (first: UnknownCall, second: UnknownCall) => Expression | undefined): Expression[] => {
      const matched = new Set<UnknownCall>()
      return pairs.flatMap(([first, second]) => {
        const lemma = matched.has(first) || matched.has(second) ? undefined : find(first, second)
        if (lemma) matched.add(second)
        return lemma ?? []
      })
    }
    const general = lemmasBy((first, second) => generalLemma(view, first, second, sameRows))
    return general.length > 0 ? general : lemmasBy((first, second) => lemmaInContext(view, first, second))
  }
}
