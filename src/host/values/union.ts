// Merges what the branches of a condition computed into one value.
import { ALWAYS, and, NEVER, not, or, overlaps } from './logic.js'
import { type Condition, type Guarded, is, isPrimitive, type Single, type Term, type Value } from './value.js'

export function choose(when: Condition, then: Value, otherwise: Value): Value {
  if (when === ALWAYS || then === otherwise) return then
  if (when === NEVER) return otherwise
  return unite([
    { when, value: then },
    { when: not(when), value: otherwise },
  ])
}

export function booleanOf(condition: Condition): Value {
  return choose(condition, true, false)
}

/** The alternatives of a value that are possible in a context. */
export function casesOf(value: Value, context: Condition = ALWAYS): readonly Guarded<Single>[] {
  if (isPrimitive(value) || value.kind !== 'union') return [{ when: ALWAYS, value }]
  return value.cases.filter(({ when }) => overlaps(when, context))
}

/** The value that is each of these under its condition. The conditions must exclude each other. */
export function unite(alternatives: readonly Guarded[]): Value {
  const cases: Guarded<Single>[] = []
  for (const alternative of alternatives) {
    for (const inner of casesOf(alternative.value)) {
      const when = and(alternative.when, inner.when)
      if (when !== NEVER) absorb(cases, { when, value: inner.value })
    }
  }
  return cases.length > 1 ? { kind: 'union', cases } : cases[0]?.value
}

function absorb(cases: Guarded<Single>[], added: Guarded<Single>): void {
  for (const [index, existing] of cases.entries()) {
    const { value } = existing
    const merged =
      is(value, 'term') && is(added.value, 'term') && mergeTerms(value, existing.when, added.value, added.when)
    if (!merged && !Object.is(value, added.value)) continue
    cases[index] = { when: or(existing.when, added.when), value: merged || value }
    return
  }
  cases.push(added)
}

/** Builders that grew from the same one become one builder, whose later steps each carry their branch's condition. */
function mergeTerms(left: Term, leftWhen: Condition, right: Term, rightWhen: Condition): Term | undefined {
  if (left === right) return left
  const leftChain = chainOf(left)
  const rightChain = chainOf(right)
  let shared = 0
  while (shared < leftChain.length && leftChain[shared] === rightChain[shared]) shared++
  let merged = leftChain[shared - 1]
  if (!merged?.base) return undefined
  const tails = [
    [leftChain.slice(shared), leftWhen],
    [rightChain.slice(shared), rightWhen],
  ] as const
  if (tails.some(([tail]) => tail.some(({ step }) => step.kind !== 'call' || step.name === undefined))) return undefined
  for (const [tail, when] of tails) {
    for (const term of tail) merged = { ...term, base: merged, when: and(term.when, when) }
  }
  return merged
}

/** A term's steps, from its root on. */
export function chainOf(term: Term): Term[] {
  const chain: Term[] = []
  for (let link: Term | undefined = term; link; link = link.base) chain.push(link)
  return chain.reverse()
}

/** The items of one of several lists, as one list. What the lists share is listed once, so its size stays linear. */
export function uniteItems(lists: readonly Guarded<readonly Guarded[]>[]): Guarded[] {
  const merged: Guarded[] = []
  for (const list of lists) {
    let position = 0
    for (const item of list.value) {
      const when = and(list.when, item.when)
      if (when === NEVER) continue
      const match = merged.findIndex((other, index) => index >= position && Object.is(other.value, item.value))
      const existing = merged[match]
      if (existing) merged[match] = { when: or(existing.when, when), value: item.value }
      else merged.splice(position, 0, { when, value: item.value })
      position = existing ? match + 1 : position + 1
    }
  }
  return merged
}
