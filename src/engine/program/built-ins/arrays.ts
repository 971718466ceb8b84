// The methods of arrays.
import * as smt from '../../smt/index.js'
import type { CallState } from '../run/call-state.js'
import { sorted } from '../run/objects.js'
import { noteOutsideCall } from '../run/outside.js'
import { isLess } from '../values/operators.js'
import {
  computed,
  expectType,
  finite,
  joined,
  settled,
  strictlyEqual,
  toNumber,
  toText,
  truthy,
} from '../values/scalars.js'
import { arrayOf, type ArrayValue, builtIn, is, Stuck, typeError, type Value } from '../values/value.js'

type Method = (state: CallState, array: ArrayValue, args: readonly Value[]) => Value

/** A position or a count as a number. All those beyond the array's length act alike, so they are one case. */
export function positionIn({ path }: CallState, length: number, value: Value): number | undefined {
  if (settled(path, value) === undefined) return undefined
  const number = toNumber(path, value)
  const term = finite(number)
  if (term) path.universe.noteSize(term)
  if (typeof number === 'number') return Math.trunc(number)
  const sign = path.decide(smt.less(number, smt.ZERO)) ? -1 : 1
  let size = 0
  while (size <= length && path.decide(smt.atMost(smt.constant(size + 1), smt.scale(sign, number)))) size++
  return sign * size
}

function test(state: CallState, array: ArrayValue, callback: Value): (item: Value, index: number) => boolean {
  return (item, index) => state.path.decide(truthy(state.path, state.call(callback, [item, index, array])))
}

function mapped(state: CallState, array: ArrayValue, callback: Value): Value[] {
  return Array.from(array.items, (item, index) => state.call(callback, [item, index, array]))
}

function flattened(items: readonly Value[]): Value[] {
  return items.flatMap((item) => (is(item, 'array') ? item.items : [item]))
}

function inOrder(state: CallState, items: readonly Value[], comparator: Value): Value[] {
  const { path } = state
  const isAfter = (left: Value, right: Value): boolean =>
    path.decide(
      comparator === undefined
        ? smt.less(toText(path, right), toText(path, left))
        : isLess(path, 0, state.call(comparator, [left, right])),
    )
  return sorted(items, isAfter)
}

function reduced(state: CallState, array: ArrayValue, order: readonly number[], args: readonly Value[]): Value {
  if (args.length < 2 && order.length === 0) throw typeError()
  const start = args.length < 2 ? array.items[order[0] ?? 0] : args[1]
  return order
    .slice(args.length < 2 ? 1 : 0)
    .reduce((total, index) => state.call(args[0], [total, array.items[index], index, array]), start)
}

function equalTo({ path }: CallState, wanted: Value): (item: Value) => boolean {
  return (item) => path.decide(strictlyEqual(path, item, wanted))
}

const METHODS: Readonly<Record<string, Method>> = {
  map: (state, array, [callback]) => arrayOf(mapped(state, array, callback)),
  forEach: (state, array, [callback]) => void mapped(state, array, callback),
  flatMap: (state, array, [callback]) => arrayOf(flattened(mapped(state, array, callback))),
  flat: (_, { items }, [depth = 1]) => {
    if (depth !== 1) throw new Stuck('calls `flat` with a depth')
    return arrayOf(flattened(items))
  },
  filter: (state, array, [callback]) => arrayOf(array.items.filter(test(state, array, callback))),
  find: (state, array, [callback]) => array.items.find(test(state, array, callback)),
  findLast: (state, array, [callback]) => array.items.findLast(test(state, array, callback)),
  findIndex: (state, array, [callback]) => array.items.findIndex(test(state, array, callback)),
  findLastIndex: (state, array, [callback]) => array.items.findLastIndex(test(state, array, callback)),
  some: (state, array, [callback]) => array.items.some(test(state, array, callback)),
  every: (state, array, [callback]) => array.items.every(test(state, array, callback)),
  includes: ({ path }, { items }, [wanted]) =>
    computed('boolean', smt.any(items.map((item) => strictlyEqual(path, item, wanted)))),
  indexOf: (state, { items }, [wanted]) => items.findIndex(equalTo(state, wanted)),
  lastIndexOf: (state, { items }, [wanted]) => items.findLastIndex(equalTo(state, wanted)),
  reduce: (state, array, args) => reduced(state, array, [...array.items.keys()], args),
  reduceRight: (state, array, args) => reduced(state, array, [...array.items.keys()].reverse(), args),
  at: (state, { items }, [index]) => items.at(positionIn(state, items.length, index) ?? 0),
  slice: (state, { items }, [start, end]) =>
    arrayOf(items.slice(positionIn(state, items.length, start), positionIn(state, items.length, end))),
  splice: (state, { items }, [start, count, ...added]) =>
    arrayOf(
      items.splice(
        positionIn(state, items.length, start) ?? 0,
        positionIn(state, items.length, count) ?? Infinity,
        ...added,
      ),
    ),
  concat: ({ path }, { items }, args) => {
    for (const each of args) expectType(path, each, 'array')
    return arrayOf([...items, ...flattened(args)])
  },
  join: ({ path }, { items }, [separator = ',']) => computed('string', joined(path, items, toText(path, separator))),
  push: (state, { items, given }, args) => {
    if (given !== undefined) noteOutsideCall(state, `${given}.push`, args)
    return items.push(...args)
  },
  unshift: (_, { items }, args) => items.unshift(...args),
  pop: (_, { items }) => items.pop(),
  shift: (_, { items }) => items.shift(),
  fill: (_, array, [value, start]) => {
    if (start !== undefined) throw new Stuck('calls `fill` with a range')
    array.items.fill(value)
    return array
  },
  reverse: (_, array) => Object.assign(array, { items: array.items.toReversed() }),
  toReversed: (_, { items }) => arrayOf(items.toReversed()),
  sort: (state, array, [comparator]) => Object.assign(array, { items: inOrder(state, array.items, comparator) }),
  toSorted: (state, { items }, [comparator]) => arrayOf(inOrder(state, items, comparator)),
  keys: (_, { items }) => arrayOf([...items.keys()]),
  values: (_, { items }) => arrayOf([...items]),
  entries: (_, { items }) => arrayOf(items.map((item, index) => arrayOf([index, item]))),
}

export function isArrayMethod(name: string): boolean {
  return Object.hasOwn(METHODS, name)
}

export function arrayMethod(state: CallState, array: ArrayValue, name: string): Value {
  const method = isArrayMethod(name) ? METHODS[name] : undefined
  if (method) return builtIn(name, (args) => method(state, array, args))
  if (name in Array.prototype || name === 'next' || name === 'toArray') throw new Stuck(`calls \`${name}\` on an array`)
  return undefined
}
