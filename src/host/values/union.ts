// Merges what the branches of a condition computed into one value.
import { ALWAYS, and, NEVER, not, or, overlaps } from './logic.js'
import {
  type Condition,
  type Guarded,
  is,
  isPrimitive,
  type SingleValue,
  type CallChain,
  type JsValue,
} from './value.js'

export function choose(when: Condition, then: JsValue, otherwise: JsValue): JsValue {
  if (when === ALWAYS || then === otherwise) return then
  if (when === NEVER) return otherwise
  return unite([
    { when, value: then },
    { when: not(when), value: otherwise },
  ])
}

export function booleanOf(condition: Condition): JsValue {
  return choose(condition, true, false)
}

/** The alternatives of a value that are possible in a context. */
export function casesOf(value: JsValue, context: Condition = ALWAYS): readonly Guarded<SingleValue>[] {
  if (isPrimitive(value) || value.kind !== 'union') return [{ when: ALWAYS, value }]
  return value.cases.filter(({ when }) => overlaps(when, context))
}

/** The value that is each of these under its condition. The conditions must exclude each other. */
export function unite(alternatives: readonly Guarded[]): JsValue {
  const cases: Guarded<SingleValue>[] = []
  for (const alternative of alternatives) {
    for (const inner of casesOf(alternative.value)) {
      const when = and(alternative.when, inner.when)
      if (when !== NEVER) absorb(cases, { when, value: inner.value })
    }
  }
  return cases.length > 1 ? { kind: 'union', cases } : cases[0]?.value
}

function absorb(cases: Guarded<SingleValue>[], added: Guarded<SingleValue>): void {
  for (const [index, existing] of cases.entries()) {
    const { value } = existing
    const merged =
      is(value, 'chain') && is(added.value, 'chain') && mergeChains(value, existing.when, added.value, added.when)
    if (!merged && !Object.is(value, added.value)) continue
    cases[index] = { when: or(existing.when, added.when), value: merged || value }
    return
  }
  cases.push(added)
}

/** Builders that grew from the same one become one builder, whose later steps each carry their branch's condition. */
function mergeChains(
  left: CallChain,
  leftWhen: Condition,
  right: CallChain,
  rightWhen: Condition,
): CallChain | undefined {
  if (left === right) return left
  const leftChain = linksOf(left)
  const rightChain = linksOf(right)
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
    for (const chain of tail) merged = { ...chain, base: merged, when: and(chain.when, when) }
  }
  return merged
}

/** A chain's steps, from its root on. */
export function linksOf(chain: CallChain): CallChain[] {
  const links: CallChain[] = []
  for (let link: CallChain | undefined = chain; link; link = link.base) links.push(link)
  return links.reverse()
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
