// Terms that only choose among a few known values. Operations on them are done for each value, and need no arithmetic.
import { at } from '../../../core/algebra/lists.js'
import { and, ite, not, or } from './logic.js'
import { annotations, byId, FALSE, type Term, TRUE } from './term.js'

/** Each value that a term can have, with the condition that it has it. Exactly one of those holds. */
export type Alternatives = ReadonlyMap<Term, Term>

const MAX_ALTERNATIVES = 160
const known = new WeakMap<Term, Alternatives | undefined>()

function merged(condition: Term, then: Alternatives, otherwise: Alternatives): Alternatives | undefined {
  const values = [...new Set([...then.keys(), ...otherwise.keys()])].sort(byId)
  if (values.length > MAX_ALTERNATIVES) return undefined
  return new Map(
    values.map((value) => [value, ite(condition, then.get(value) ?? FALSE, otherwise.get(value) ?? FALSE)]),
  )
}

/** The values are constants, or members of an ascending family. */
export function alternativesOf(term: Term): Alternatives | undefined {
  if (term.operator === 'constant' || annotations.ascending.has(term)) return new Map([[term, TRUE]])
  if (term.operator !== 'ite') return undefined
  if (!known.has(term)) {
    const then = alternativesOf(at(term.args, 1))
    const otherwise = then && alternativesOf(at(term.args, 2))
    known.set(term, then && otherwise && merged(at(term.args, 0), then, otherwise))
  }
  return known.get(term)
}

export function constantAlternativesOf(term: Term): Alternatives | undefined {
  const alternatives = alternativesOf(term)
  return alternatives && [...alternatives.keys()].every(({ operator }) => operator === 'constant')
    ? alternatives
    : undefined
}

/** The term that has each result under its condition. The conditions exclude each other, and one of them holds. */
export function tabulate(results: Iterable<readonly [result: Term, when: Term]>): Term {
  const conditions = new Map<Term, Term>()
  for (const [result, when] of results)
    if (when !== FALSE) conditions.set(result, or(conditions.get(result) ?? FALSE, when))
  const entries = [...conditions].sort(([left], [right]) => byId(left, right))
  const [last] = at(entries, entries.length - 1)
  if (last.sort === 'bool') return entries.reduce((total, [result, when]) => or(total, and(when, result)), FALSE)
  const term = entries.slice(0, -1).reduceRight((rest, [result, when]) => ite(when, result, rest), last)
  if (term.operator === 'ite' && entries.every(([result]) => result.operator === 'constant'))
    known.set(term, new Map(entries))
  return term
}

export function forEach(alternatives: Alternatives, compute: (value: Term) => Term): Term {
  return tabulate([...alternatives].map(([value, when]) => [compute(value), when]))
}

const MAX_COMBINATIONS = 900

/** `undefined` when there are too many combinations. */
export function forEachPair(
  left: Alternatives | undefined,
  right: Alternatives | undefined,
  compute: (left: Term, right: Term) => Term,
): Term | undefined {
  if (!left || !right || left.size * right.size > MAX_COMBINATIONS) return undefined
  const results = [...left].flatMap(([a, whenA]) =>
    [...right].map(([b, whenB]) => ({ result: compute(a, b), whenA, whenB })),
  )
  const possible = results.filter(({ result }) => result !== FALSE)
  if (possible.length === 0) return FALSE
  if (results.every(({ result }) => result === TRUE)) return TRUE
  const entries = possible
    .map(({ result, whenA, whenB }) => [result, and(whenA, whenB)] as const)
    .filter(([, when]) => when !== FALSE)
  return entries.length === 0 ? FALSE : tabulate(entries)
}

/** For each number from 0 on, the condition that exactly so many of `conditions` hold. */
export function exactlyCounts(conditions: readonly Term[]): Term[] {
  let atLeast = [TRUE]
  for (const condition of conditions) {
    const before = atLeast
    atLeast = [TRUE, ...before.map((reached, index) => or(before[index + 1] ?? FALSE, and(reached, condition)))]
  }
  return atLeast.map((reached, index) => and(reached, not(atLeast[index + 1] ?? FALSE)))
}
