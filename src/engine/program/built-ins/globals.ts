// JavaScript's globals. Any other global, and any export of a package, is code that is not followed.
import { isNumberType } from '../../../core/algebra/type.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { documentOf, parsedDocument } from '../database/documents.js'
import type { CallState } from '../run/call-state.js'
import { given, UNTYPED } from '../run/given.js'
import { entriesOf, findEntry, itemsOf, orderedEntries, propertyKey, putEntry } from '../run/objects.js'
import { constructOutside } from '../run/outside.js'
import { setField } from '../run/patterns.js'
import {
  asScalar,
  computed,
  DOCUMENT,
  enumerated,
  expectType,
  finite,
  numberValue,
  sameContents,
  scalar,
  settled,
  toNumber,
  truthy,
} from '../values/scalars.js'
import {
  arrayOf,
  type BuiltIn,
  builtIn,
  type Collection,
  is,
  type ObjectValue,
  Stuck,
  type Value,
} from '../values/value.js'
import { collectionOf, entryFor } from './collections.js'
import { dateClass } from './dates.js'
import { promiseClass } from './promises.js'
import { stringOf } from './texts.js'

type Call = (args: readonly Value[]) => Value
const LONGEST_NEW_ARRAY = 1000

function namespace(name: string, calls: Readonly<Record<string, Call>>, rest: Partial<BuiltIn> = {}): BuiltIn {
  const members = Object.fromEntries(Object.entries(calls).map(([key, call]) => [key, builtIn(key, call)]))
  return { kind: 'builtIn', name, ...rest, members: { ...members, ...rest.members } }
}

function onNumber({ path }: CallState, known: (value: number) => number, unknown: (term: Term) => Term): Call {
  return ([value]) => {
    const number = toNumber(path, value)
    return numberValue(typeof number === 'number' ? known(number) : unknown(number))
  }
}

const ceiling = (term: Term): Term => smt.scale(-1, smt.floor(smt.scale(-1, term)))
const truncated = (term: Term): Term => smt.round(term, 0, 'towardZero')

function math(state: CallState): BuiltIn {
  const extreme =
    (known: (...values: number[]) => number, isBetter: (a: Term, b: Term) => Term): Call =>
    (args) => {
      const numbers = args.map((argument) => toNumber(state.path, argument))
      const start = known(...numbers.filter((each) => typeof each === 'number'))
      const terms = numbers.filter((each) => typeof each !== 'number')
      const first = finite(start)
      if (terms.length === 0 || (!first && start !== known())) return start
      return computed(
        'number',
        [...terms, ...(first ? [first] : [])].reduce((best, term) => smt.ite(isBetter(term, best), term, best)),
      )
    }
  const half = finite(0.5) ?? smt.ZERO
  return namespace('Math', {
    floor: onNumber(state, Math.floor, smt.floor),
    ceil: onNumber(state, Math.ceil, ceiling),
    trunc: onNumber(state, Math.trunc, truncated),
    round: onNumber(state, Math.round, (term) => (term.sort === 'int' ? term : smt.floor(smt.add(term, half)))),
    abs: onNumber(state, Math.abs, smt.absolute),
    min: extreme(Math.min, smt.less),
    max: extreme(Math.max, (a, b) => smt.less(b, a)),
  })
}

function numberClass(state: CallState): BuiltIn {
  const { path } = state
  const parse =
    (known: (text: string) => number, unknown: (term: Term) => Term): Call =>
    ([original, radix = 10]) => {
      expectType(path, original, 'string')
      const value = settled(path, original)
      if (!is(value, 'scalar')) return typeof value === 'object' && value !== null ? NaN : known(String(value))
      if (radix !== 10) throw new Stuck('parses a number in another base')
      if (!isNumberType(value.type))
        path.assumes.add('a string that is parsed holds a number and nothing else, or no number')
      const number = toNumber(path, value)
      return numberValue(typeof number === 'number' ? number : unknown(number))
    }
  const test =
    (known: (value: unknown) => boolean, unknown: (term: Term) => Term): Call =>
    ([original]) => {
      expectType(path, original, 'number')
      const value = settled(path, original)
      return is(value, 'scalar') ? value.js === 'number' && computed('boolean', unknown(value.term)) : known(value)
    }
  const isWhole = (term: Term): Term => smt.equal(term, smt.floor(term))
  const calls = {
    parseInt: parse((text) => parseInt(text, 10), truncated),
    parseFloat: parse(parseFloat, (term) => term),
    isInteger: test(Number.isInteger, isWhole),
    isSafeInteger: test(Number.isSafeInteger, isWhole),
    isFinite: test(Number.isFinite, () => smt.TRUE),
    isNaN: test(Number.isNaN, () => smt.FALSE),
  }
  const { MAX_SAFE_INTEGER, MIN_SAFE_INTEGER, POSITIVE_INFINITY, NEGATIVE_INFINITY, EPSILON } = Number
  const members = { MAX_SAFE_INTEGER, MIN_SAFE_INTEGER, POSITIVE_INFINITY, NEGATIVE_INFINITY, EPSILON }
  return namespace('Number', calls, { call: ([value]) => numberValue(toNumber(path, value)), members })
}

function grouped(state: CallState, source: Value, keyOf: Value, toKey: (key: Value) => Value): Collection {
  const groups: Collection = { kind: 'map', entries: [] }
  itemsOf(state, source).forEach((item, index) => {
    const key = toKey(state.call(keyOf, [item, index]))
    const group = entryFor(state, groups, key)?.value
    if (is(group, 'array')) group.items.push(item)
    else groups.entries.push({ key, value: arrayOf([item]) })
  })
  return groups
}

function objectClass(state: CallState): BuiltIn {
  const { path } = state
  return namespace('Object', {
    keys: ([object]) => arrayOf(orderedEntries(state, object).map(({ key }) => key)),
    values: ([object]) => arrayOf(orderedEntries(state, object).map(({ value }) => value)),
    entries: ([object]) => arrayOf(orderedEntries(state, object).map(({ key, value }) => arrayOf([key, value]))),
    fromEntries: ([pairs]) => {
      const object: ObjectValue = { kind: 'object', entries: [] }
      for (const [key, value] of itemsOf(state, pairs).map((pair) => itemsOf(state, pair)))
        putEntry(path, object, { key: propertyKey(path, key), value })
      return object
    },
    assign: ([target, ...sources]) => {
      for (const { key, value } of sources.flatMap((source) => entriesOf(state, source)))
        setField(state, target, key, value)
      return target
    },
    groupBy: ([source, keyOf]) => ({
      kind: 'object',
      entries: grouped(state, source, keyOf, (key) => propertyKey(path, key)).entries,
    }),
    hasOwn: ([object, key]) =>
      findEntry(path, { kind: 'object', entries: entriesOf(state, object) }, propertyKey(path, key)) !== undefined,
    is: ([left, right]) => computed('boolean', sameContents(left, right)),
    create: () => ({ kind: 'object', entries: [] }),
    freeze: ([object]) => object,
    setPrototypeOf: ([object]) => object,
  })
}

function arrayClass(state: CallState): BuiltIn {
  const { path } = state
  const holes = (length: Value): Value[] => {
    const count = enumerated(path, length, path.universe.bound + 1)?.value
    if (typeof count !== 'number' || !(count >= 0 && count <= LONGEST_NEW_ARRAY))
      throw new Stuck('makes an array of a length that has no small limit')
    return Array.from({ length: count }, () => undefined)
  }
  const construct: Call = (args) =>
    arrayOf(args.length === 1 && asScalar(args[0])?.js === 'number' ? holes(args[0]) : [...args])
  const calls: Record<string, Call> = {
    isArray: ([value]) => {
      expectType(path, value, 'array')
      if (is(value, 'scalar') && value.js === 'data') throw new Stuck('tests whether a stored value is an array')
      return is(value, 'array')
    },
    of: (args) => arrayOf([...args]),
    from: ([source, map]) => {
      const items = is(source, 'object') && !source.given ? holes(state.get(source, 'length')) : itemsOf(state, source)
      return arrayOf(items.map((item, index) => (map === undefined ? item : state.call(map, [item, index]))))
    },
  }
  return namespace('Array', calls, { construct, call: construct })
}

function errorClass(name: string): BuiltIn {
  const construct: Call = (args) => constructOutside({ kind: 'object', entries: [] }, name, args)
  return namespace(name, { captureStackTrace: () => undefined }, { construct, call: construct })
}

function json(state: CallState): BuiltIn {
  return namespace('JSON', {
    stringify: ([value]) =>
      settled(state.path, value) === undefined ? undefined : scalar('string', documentOf(state, value), DOCUMENT),
    parse: ([original]) => {
      const text = asScalar(settled(state.path, original))
      if (text?.term.sort !== 'text' || text.js !== 'string') throw new Stuck('parses what is no string as JSON')
      return parsedDocument(state.path, text.term, DOCUMENT)
    },
  })
}

const GLOBALS: Readonly<Record<string, (state: CallState) => Value>> = {
  NaN: () => NaN,
  Infinity: () => Infinity,
  Math: math,
  Number: numberClass,
  Object: objectClass,
  Array: arrayClass,
  Date: dateClass,
  Promise: promiseClass,
  JSON: json,
  parseInt: (state) => numberClass(state).members?.parseInt,
  parseFloat: (state) => numberClass(state).members?.parseFloat,
  isNaN: ({ path }) => builtIn('isNaN', ([value]) => Number.isNaN(toNumber(path, value))),
  String: (state) => builtIn('String', ([value]) => stringOf(state, value)),
  Boolean: ({ path }) => builtIn('Boolean', ([value]) => computed('boolean', truthy(path, value))),
  BigInt: ({ path }) =>
    builtIn('BigInt', ([value]) => {
      const term = finite(toNumber(path, value))
      if (!term || !path.decide(smt.equal(term, smt.floor(term))))
        throw new Stuck('makes a BigInt of what is not whole')
      return computed('bigint', smt.floor(term))
    }),
  Map: (state) =>
    namespace(
      'Map',
      { groupBy: ([source, keyOf]) => grouped(state, source, keyOf, (key) => key) },
      { construct: ([source]) => collectionOf(state, 'map', source) },
    ),
  Set: (state) => namespace('Set', {}, { construct: ([source]) => collectionOf(state, 'set', source) }),
  ...Object.fromEntries(
    ['Error', 'TypeError', 'RangeError', 'SyntaxError'].map((name) => [name, () => errorClass(name)]),
  ),
}

export function externalValue(state: CallState, module: string | undefined, name: string | undefined): Value {
  if (module === undefined && name !== undefined && Object.hasOwn(GLOBALS, name)) return GLOBALS[name]?.(state)
  const own = module === undefined ? undefined : state.library.exported(module, name)
  return own
    ? own.value
    : given(state, [module?.replace(/^node:/, ''), name].filter(Boolean).join('.'), { ...UNTYPED, guess: false })
}
