// Map and Set.
import * as smt from '../../smt/index.js'
import type { CallState } from '../run/call-state.js'
import { itemsOf } from '../run/objects.js'
import { computed, isNullish, strictlyEqual } from '../values/scalars.js'
import { arrayOf, builtIn, type Collection, type Entry, Stuck, type Value } from '../values/value.js'

export function entryFor({ path }: CallState, { entries }: Collection, key: Value): Entry | undefined {
  return entries.find((entry) => path.decide(strictlyEqual(path, entry.key, key)))
}

export function put(state: CallState, collection: Collection, key: Value, value: Value): Collection {
  const entry = entryFor(state, collection, key)
  if (entry) entry.value = value
  else collection.entries.push({ key, value })
  return collection
}

export function collectionOf(state: CallState, kind: Collection['kind'], source: Value): Collection {
  const collection: Collection = { kind, entries: [] }
  const isEmpty =
    source === undefined ||
    source === null ||
    (typeof source === 'object' && source.kind === 'scalar' && state.path.decide(isNullish(state.path, source)))
  for (const item of isEmpty ? [] : itemsOf(state, source)) {
    const [key, value] = kind === 'map' ? itemsOf(state, item) : [item]
    put(state, collection, key, value)
  }
  return collection
}

export function collectionProperty(state: CallState, collection: Collection, name: string): Value {
  const { kind, entries } = collection
  const { path } = state
  const valueOf = (entry: Entry): Value => (kind === 'map' ? entry.value : entry.key)
  const methods: Record<string, (args: readonly Value[]) => Value> = {
    has: ([key]) => computed('boolean', smt.any(entries.map((entry) => strictlyEqual(path, entry.key, key)))),
    get: ([key]) => entryFor(state, collection, key)?.value,
    set: ([key, value]) => put(state, collection, key, value),
    add: ([key]) => put(state, collection, key, undefined),
    delete: ([key]) => {
      const entry = entryFor(state, collection, key)
      collection.entries = entries.filter((other) => other !== entry)
      return entry !== undefined
    },
    clear: () => void (collection.entries = []),
    keys: () => arrayOf(entries.map(({ key }) => key)),
    values: () => arrayOf(entries.map(valueOf)),
    entries: () => arrayOf(entries.map((entry) => arrayOf([entry.key, valueOf(entry)]))),
    forEach: ([callback]) => void entries.map((entry) => state.call(callback, [valueOf(entry), entry.key, collection])),
  }
  if (name === 'size') return entries.length
  const method = Object.hasOwn(methods, name) ? methods[name] : undefined
  if (!method) throw new Stuck(`reads \`${name}\` of a ${kind === 'map' ? 'Map' : 'Set'}`)
  return builtIn(name, method)
}
