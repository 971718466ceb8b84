// Inputs have canonical names inside the extractor, and the code's own names once a pair is put together.
// This module must stay free of ts-morph.
import type { Input, Side } from '../core/pair/pair.js'
import type { QuerySql } from './extractor.js'

/** `parameters` gives the code's name for each `arguments[i]`, or '' for one that is destructured. */
export function labelOf(name: string, parameters: ReadonlyMap<string, string>): string {
  return name.replace(/(arguments\d*\[\d+\])(\.?)/g, (whole, root: string, dot: string) => {
    const own = parameters.get(root)
    return own ? own + dot : own === '' && dot ? '' : whole
  })
}

export function labelsOf(inputs: readonly Input[], parameters: ReadonlyMap<string, string>): Record<string, string> {
  return Object.fromEntries(inputs.map(({ name }) => [name, labelOf(name, parameters)]))
}

/** A copy of plain data in which every input goes by its label. Labels that clash are left as they were. */
export function relabel<T extends { readonly inputs: readonly Input[] }>(
  data: T,
  labels: Readonly<Record<string, string>>,
): T {
  const taken = new Set(data.inputs.map(({ name }) => name))
  const names = new Map<string, string>()
  for (const { name } of data.inputs) {
    const label = Object.hasOwn(labels, name) ? labels[name] : undefined
    if (label === undefined || taken.has(label)) continue
    taken.add(label)
    names.set(name, label)
  }
  const rename = (name: unknown): unknown => (typeof name === 'string' ? (names.get(name) ?? name) : name)
  const copies = new Map<object, unknown>()
  const copy = (item: unknown): unknown => {
    if (typeof item !== 'object' || item === null) return item
    const field = ([key, value]: [string, unknown]): [string, unknown] => {
      if (key === 'computedFrom' && Array.isArray(value)) return [key, value.map(rename)]
      return [key, key === 'name' ? rename(value) : copy(value)]
    }
    if (!copies.has(item))
      copies.set(item, Array.isArray(item) ? item.map(copy) : Object.fromEntries(Object.entries(item).map(field)))
    return copies.get(item)
  }
  return copy(data) as T
}

/** Two versions of a query as the sides of one pair. An input ranges over the values that both versions allow. */
export function alignQueries(
  before: QuerySql,
  after: QuerySql,
): { inputs: readonly Input[]; before: Side; after: Side } {
  const inputs = new Map(before.inputs.map((input) => [input.name, input]))
  for (const input of after.inputs) inputs.set(input.name, commonInput(inputs.get(input.name) ?? input, input))
  return relabel(
    { inputs: [...inputs.values()], before: before.side, after: after.side },
    { ...before.labels, ...after.labels },
  )
}

function commonInput(old: Input, now: Input): Input {
  const isOpen = (input: Input): boolean => input.type === 'unknown' || input.nullIsGuess === true
  const known = isOpen(old) && !isOpen(now) ? now : old
  const either = (flag: 'mayBeNull' | 'mayBeUndefined'): boolean => {
    if (isOpen(old) && isOpen(now)) return old[flag] || now[flag]
    return isOpen(old) || isOpen(now) ? known[flag] : old[flag] && now[flag]
  }
  const shared = old.oneOf && now.oneOf ? old.oneOf.filter((value) => now.oneOf?.includes(value)) : undefined
  const oneOf = shared?.length ? shared : (old.oneOf ?? now.oneOf)
  return {
    ...known,
    type: known.type === 'unknown' ? now.type : known.type,
    array: old.array || now.array,
    mayBeNull: either('mayBeNull'),
    mayBeUndefined: either('mayBeUndefined'),
    ...(isOpen(old) && now.nullIsGuess && { nullIsGuess: true }),
    ...(oneOf && { oneOf }),
  }
}
