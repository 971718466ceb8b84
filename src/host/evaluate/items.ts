// Operations on arrays whose items may each be present only under a condition.
import { ALWAYS, and, implies, NEVER, not } from '../values/logic.js'
import { isArrayLike } from '../values/symbols.js'
import { choose, unite, uniteItems } from '../values/union.js'
import {
  type ArrayValue,
  type Guarded,
  is,
  type SingleValue,
  type UnknownValue,
  type JsValue,
} from '../values/value.js'
import { arrayOf, UNRESOLVED } from '../types/shape.js'
import type { Machine } from './machine.js'
import { cannotFollow, computed } from './unfollowed.js'

const MOST_LAYOUTS = 64

/** What iterating over the value gives. A runtime array is from here on assumed to be short. */
export function itemsOf(machine: Machine, value: JsValue): Guarded[] {
  const lists: Guarded<readonly Guarded[]>[] = []
  machine.each(value, (single) => {
    const items = itemsOfSingle(machine, single)
    lists.push({ when: machine.reach, value: items })
    return undefined
  })
  const items = lists.length === 1 ? (lists[0]?.value ?? []) : uniteItems(lists)
  machine.step(machine.node, items.length >> 2)
  return items.filter(({ when }) => machine.isPossible(when))
}

function itemsOfSingle(machine: Machine, value: SingleValue): readonly Guarded[] {
  if (is(value, 'array')) return value.items
  if (is(value, 'set') || is(value, 'map')) return value.contents.items
  if (typeof value === 'string') return machine.array(Array.from(value)).items
  if (value === null || value === undefined) {
    machine.raise('TypeError: the value is not iterable')
    return []
  }
  const array = is(value, 'unknown') ? asRuntimeArray(machine, value) : value
  if (is(array, 'unknown')) {
    const { items, bound } = machine.symbols.elements(array)
    machine.trace.bound = and(machine.trace.bound, bound)
    return items
  }
  const opaque = is(array, 'opaque') ? array : cannotFollow(machine, [array])
  return [{ when: machine.symbols.isTruthy(opaque), value: opaque }]
}

/** The unknown itself if it may be an array, or else the array of what it iterates over. */
export function asRuntimeArray(machine: Machine, unknown: UnknownValue): JsValue {
  raiseIfAbsent(machine, unknown)
  if (isArrayLike(unknown) || unknown.shape.type === 'unknown') return unknown
  const shape = arrayOf(() => unknown.shape.element?.() ?? UNRESOLVED)
  return computed(machine, [unknown], (text) => `[...${text}]`, shape)
}

/**
 * Throws a TypeError where the declared type allows null or undefined. A value of unknown type is taken to be present.
 */
export function raiseIfAbsent(machine: Machine, unknown: UnknownValue): void {
  const { symbols } = machine
  if (unknown.shape.mayBeUndefined) machine.raise('TypeError: a value is undefined', symbols.isUndefined(unknown))
  if (unknown.shape.mayBeNull) machine.raise('TypeError: a value is null', symbols.isNull(unknown))
}

/** Calls `run` once for each combination of present items. For operations that depend on positions. */
export function eachLayout(machine: Machine, items: readonly Guarded[], run: (values: JsValue[]) => JsValue): JsValue {
  let layouts: Guarded<JsValue[]>[] = [{ when: machine.reach, value: [] }]
  for (const item of items) {
    layouts = layouts.flatMap(({ when, value }) => {
      if (implies(when, item.when)) return value.push(item.value) ? [{ when, value }] : []
      const present = { when: and(when, item.when), value: [...value, item.value] }
      return [present, { when: and(when, not(item.when)), value }].filter((layout) => layout.when !== NEVER)
    })
    if (layouts.length > MOST_LAYOUTS) return cannotFollow(machine, [machine.guardedArray([...items])])
  }
  machine.step(machine.node, items.length >> 2)
  return machine.fork(layouts, run)
}

export function countOf(machine: Machine, items: readonly Guarded[]): JsValue {
  const undecided = items.filter(({ when }) => !implies(machine.reach, when))
  let counts: Guarded<number>[] = [{ when: ALWAYS, value: items.length - undecided.length }]
  for (const { when } of undecided) {
    const grown = counts.map((count) => ({ when: and(count.when, when), value: count.value + 1 }))
    const total = unite([...counts.map((count) => ({ ...count, when: and(count.when, not(when)) })), ...grown])
    counts = machine.cases(total).map((count) => ({ when: count.when, value: Number(count.value) }))
    machine.step(machine.node, counts.length)
  }
  return unite(counts)
}

export function itemAt(machine: Machine, items: readonly Guarded[], index: number): JsValue {
  if (items.slice(0, index + 1).every(({ when }) => when === ALWAYS)) return items[index]?.value
  if (index > 0) return eachLayout(machine, items, (values) => values[index])
  return items.reduceRight<JsValue>((later, { when, value }) => choose(when, value, later), undefined)
}

export function append(machine: Machine, array: ArrayValue, items: readonly Guarded[]): void {
  const extent = machine.extentOf(array)
  for (const { when, value } of items) array.items.push({ when: and(extent, when), value })
}

export function replaceItems(machine: Machine, array: ArrayValue, items: readonly Guarded[]): void {
  const extent = machine.extentOf(array)
  const lists = [
    { when: not(extent), value: array.items },
    { when: extent, value: items },
  ]
  array.items = extent === ALWAYS ? [...items] : uniteItems(lists)
}

/** Refuses a loop that has removed or reordered items that it has not yet visited, as loops use the original order. */
export function checkUnmoved(machine: Machine, array: JsValue, start: readonly Guarded[], visited: number): void {
  if (!is(array, 'array') || array.items === start) return
  const isMoved = ({ when, value }: Guarded, index: number): boolean =>
    index >= visited && (start[index]?.value !== value || start[index]?.when !== when)
  if (array.items.length !== start.length || array.items.some(isMoved)) {
    throw machine.problem('cannot follow a loop that rearranges its own array')
  }
}

/** Calls back for each item, under the condition that it is there. */
export function forEachItem(
  machine: Machine,
  items: readonly Guarded[],
  run: (value: JsValue, index: () => JsValue) => void,
): void {
  items.forEach((item, position) => {
    machine.branch(item.when, () => {
      run(item.value, () => countOf(machine, items.slice(0, position)))
      return undefined
    })
  })
}
