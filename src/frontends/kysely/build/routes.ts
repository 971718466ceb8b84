// Finds all forms of a query by building it repeatedly. Each build takes one way at every open condition, and queues
// the inputs that take the other.
import { and, implies, NEVER, not, overlaps, simplify } from '../../../host/values/logic.js'
import { casesOf } from '../../../host/values/union.js'
import type { Condition, Guarded, SingleValue, JsValue } from '../../../host/values/value.js'

/**
 * When sampling, this many forms are explored in full. After that, each condition is taken the other way only once.
 */
const PATHS_BEFORE_SAMPLING = 8

export class Route {
  /** The inputs that took the other way at each decision. */
  readonly others: { readonly when: Condition; readonly question: Condition }[] = []
  /** Set if a guard was written that a later decision may have settled. The form is then built again without it. */
  provisional = false

  constructor(public when: Condition) {}

  /** Whether the condition holds. If it may go either way it does, and the other way is left for another run. */
  decide(condition: Condition): boolean {
    if (implies(this.when, condition)) return true
    const narrowed = and(this.when, condition)
    if (narrowed === NEVER) return false
    this.others.push({ when: and(this.when, not(condition)), question: condition })
    this.when = narrowed
    return true
  }

  pick(value: JsValue): SingleValue {
    const cases = casesOf(value, this.when)
    return cases.find(({ when }, index) => index === cases.length - 1 || this.decide(when))?.value
  }

  isOpen(condition: Condition): boolean {
    return overlaps(this.when, condition) && !implies(this.when, condition)
  }
}

export interface Exploration<T> {
  readonly results: Guarded<T>[]
  /** False if some inputs were left out, for the limit or the sample. */
  readonly complete: boolean
}

export function explore<T>(
  start: Condition,
  limit: number,
  sample: boolean,
  build: (route: Route) => T,
): Exploration<T> {
  const results: Guarded<T>[] = []
  const pending = [start]
  const seen = new Set<Condition>()
  let complete = true
  for (let when = pending.pop(); when; when = pending.pop()) {
    const route = new Route(when)
    const value = build(route)
    for (const other of route.others) {
      const question = sample ? simplify(other.question, start) : other.question
      const isSkipped = sample && seen.has(question) && results.length + pending.length >= PATHS_BEFORE_SAMPLING
      if (isSkipped) complete = false
      else pending.push(other.when)
      seen.add(question)
    }
    if (route.provisional && route.when !== when) pending.push(route.when)
    else results.push({ when: route.when, value })
    if (results.length + pending.length > limit && !sample) return { results, complete: false }
    if (results.length >= limit) return { results, complete: complete && pending.length === 0 }
  }
  return { results, complete }
}
