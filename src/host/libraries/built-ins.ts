// JavaScript's global functions. On known primitives the real ones run, and on the rest the result is an unknown.
import { constant, NEVER, not } from '../values/logic.js'
import { isArrayLike } from '../values/symbols.js'
import { booleanOf, choose } from '../values/union.js'
import {
  is,
  isPrimitive,
  type NativeValue,
  type RegExpValue,
  type JsPrimitive,
  type UnknownValue,
  type JsValue,
} from '../values/value.js'
import { arrayOf, plain, type Shape, type ShapeType, UNRESOLVED } from '../types/shape.js'
import { callArrayMethod, callCollectionMethod } from './arrays.js'
import { defined, isAlways } from './dates.js'
import { asRuntimeArray, forEachItem, itemsOf } from '../evaluate/items.js'
import type { Machine } from '../evaluate/machine.js'
import { binary, concatenate, nullish, truthy } from '../evaluate/syntax/operators.js'
import { fieldsOf, spreadInto } from '../evaluate/syntax/patterns.js'
import { hasProperty, setProperty, writable } from '../evaluate/syntax/properties.js'
import { callRuntimeMethod, resultOfMethod } from './runtime-values.js'
import { cannotFollow, computed, unfollowedCall } from '../evaluate/unfollowed.js'

type Call = (args: readonly JsValue[]) => JsValue

const LONGEST_RESULT = 100_000
const MOST_COMBINATIONS = 64
const PURE_FUNCTIONS: Readonly<Record<string, ShapeType>> = {
  parseInt: 'number',
  parseFloat: 'number',
  isNaN: 'boolean',
  isFinite: 'boolean',
  BigInt: 'bigint',
  encodeURIComponent: 'string',
  decodeURIComponent: 'string',
}

export function globalValue(machine: Machine, name: string): JsValue {
  const namespace = (members: Readonly<Record<string, Call>>, own: Partial<NativeValue> = {}): NativeValue => ({
    kind: 'native',
    name,
    member: (member) => {
      const call = Object.hasOwn(members, member) ? members[member] : undefined
      return call ? { kind: 'native', name: `${name}.${member}`, call } : realMember(machine, name, member)
    },
    ...own,
  })
  const identity: Call = ([value]) => value
  switch (name) {
    case 'undefined':
      return undefined
    case 'NaN':
    case 'Infinity':
      return Number(name)
    case 'defineRule':
      return machine.resolve({ kind: 'external', module: 'verieql', name })
    case 'Boolean':
      return namespace({}, { call: ([value]) => booleanOf(truthy(machine, value)) })
    case 'String':
      return namespace({}, { call: (args) => concatenate(machine, args.slice(0, 1)) })
    case 'Number':
      return namespace({}, { call: ([value]) => toNumber(machine, value) })
    case 'Object':
      return namespace({ ...objectFunctions(machine), freeze: identity, seal: identity })
    case 'Array':
      return namespace(arrayFunctions(machine), {
        construct: (args) => newArray(machine, args),
        call: (args) => newArray(machine, args),
      })
    case 'Math':
      return namespace({
        min: (args) => extreme(machine, 'min', args),
        max: (args) => extreme(machine, 'max', args),
        random: () => impure(machine, 'Math.random()', 'number'),
      })
    case 'JSON':
      return namespace({
        stringify: (args) => stringify(machine, args),
        parse: (args) => pure(machine, 'JSON.parse', args, UNRESOLVED),
      })
    case 'Date':
      return namespace(
        {
          now: () => defined(impure(machine, 'Date.now()', 'number'), { function: 'getTime', operand: clock(machine) }),
        },
        { construct: (args) => newDate(machine, args) },
      )
    case 'Promise':
      return namespace({ all: identity, resolve: identity, reject: ([error]) => machine.raise(error) })
    case 'Set':
    case 'Map':
      return namespace({}, { construct: ([items]) => newCollection(machine, name === 'Set' ? 'set' : 'map', items) })
  }
  if (/^(?:Type|Range|Syntax)?Error$/.test(name)) {
    const create: Call = ([message]) =>
      machine.object([
        ['name', name],
        ['message', message],
      ])
    return namespace({}, { call: create, construct: create })
  }
  const type = Object.hasOwn(PURE_FUNCTIONS, name) ? PURE_FUNCTIONS[name] : undefined
  if (!type) return outsideValue(machine, name)
  return namespace(
    {},
    { call: (args) => real(machine, globalThis, name, args) ?? pure(machine, name, args, plain(type)) },
  )
}

/** A global or a package's export. Its value is not known. */
export function outsideValue(machine: Machine, name: string): UnknownValue {
  return machine.symbols.unknown(name, plain('unknown'), { isOutside: true })
}

function realMember(machine: Machine, owner: string, name: string): JsValue {
  const holder: unknown = Reflect.get(globalThis, owner)
  const isPure = (owner === 'Math' || owner === 'Number') && holder instanceof Object && Object.hasOwn(holder, name)
  if (!isPure) return outsideValue(machine, `${owner}.${name}`)
  const member: unknown = Reflect.get(holder, name)
  if (typeof member === 'number') return member
  const shape = plain(name.startsWith('is') ? 'boolean' : 'number')
  const call: Call = (args) => real(machine, holder, name, args) ?? pure(machine, `${owner}.${name}`, args, shape)
  return { kind: 'native', name: `${owner}.${name}`, call }
}

function pure(machine: Machine, name: string, args: readonly JsValue[], returns: Shape): JsValue {
  return unfollowedCall(machine, { target: { kind: 'native', name }, args, returns, pure: true, builtIn: true })
}

function impure(machine: Machine, name: string, type: ShapeType): JsValue {
  return machine.symbols.unknown(machine.occurrence(name), plain(type), { from: [] })
}

function clock(machine: Machine): JsValue {
  return defined(machine.symbols.unknown('the clock', plain('date'), { from: [] }), { function: 'now' })
}

/** Runs a built-in on known arguments. Undefined if some argument, or the result, is not plain. */
function real(machine: Machine, holder: unknown, name: string, args: readonly JsValue[]): JsValue {
  const cases = args.map((argument) => machine.cases(argument))
  const isKnown = cases.flat().every(({ value }) => isPrimitive(value) || value.kind === 'pattern')
  const method: unknown = Reflect.get(Object(holder), name)
  if (!isKnown || typeof method !== 'function' || name === 'constructor' || /locale/i.test(name)) return undefined
  if (cases.reduce((count, { length }) => count * length, 1) > MOST_COMBINATIONS) return undefined
  const open = cases.findIndex(({ length }) => length > 1)
  if (open >= 0) return machine.each(args[open], (value) => real(machine, holder, name, args.with(open, value)))

  const given = cases.map(([item]) => (is(item?.value, 'pattern') ? new RegExp(item.value.regExp) : item?.value))
  const size = /^(?:repeat|pad)/.test(name) ? Number(given[0]) * (name === 'repeat' ? String(holder).length : 1) : 0
  if (size > LONGEST_RESULT) return undefined
  let result: unknown
  try {
    result = Reflect.apply(method, holder, given)
  } catch (error) {
    machine.raise(String(error))
    return null
  }
  if (typeof result === 'string' || Array.isArray(result)) machine.step(machine.node, result.length >> 4)
  if (!Array.isArray(result)) return isConstant(result) ? result : undefined
  return result.every(isConstant) ? machine.array(result) : undefined
}

function isConstant(value: unknown): value is JsPrimitive {
  return value === null || !['object', 'function', 'symbol'].includes(typeof value)
}

export function callPrimitiveMethod(
  machine: Machine,
  receiver: NonNullable<JsPrimitive> | RegExpValue,
  name: string,
  args: readonly JsValue[],
): JsValue {
  const holder = isPrimitive(receiver) ? receiver : new RegExp(receiver.regExp)
  // A global or sticky regular expression remembers where its last match ended, so its methods are impure.
  if (holder instanceof RegExp && (holder.global || holder.sticky) && !machine.node.getText().startsWith('/')) {
    return unfollowedCall(machine, { target: receiver, method: name, args, pure: false, builtIn: true })
  }
  const result = real(machine, holder, name, args)
  if (result !== undefined) return result
  if (name === 'concat') return concatenate(machine, [receiver, ...args])
  const returns = resultOfMethod(name, plain('string'))
  return unfollowedCall(machine, { target: receiver, method: name, args, returns, pure: true, builtIn: true })
}

function toNumber(machine: Machine, value: JsValue): JsValue {
  return machine.each(value, (single) => {
    if (isPrimitive(single)) return Number(single)
    const isNumber =
      is(single, 'unknown') && single.shape.type === 'number' && !machine.isPossible(nullish(machine, single))
    const isDate = isAlways(machine, single, 'date')
    if (isNumber) return single
    return defined(
      pure(machine, 'Number', [single], plain('number')),
      isDate ? { function: 'getTime', operand: single } : undefined,
    )
  })
}

function extreme(machine: Machine, name: 'min' | 'max', args: readonly JsValue[]): JsValue {
  const isNumber = (value: JsValue): boolean =>
    machine
      .cases(value)
      .every((it) => (is(it.value, 'unknown') ? it.value.shape.type === 'number' : typeof it.value === 'number'))
  const isPlain = args.length > 0 && args.every((it) => isNumber(it) && !machine.isPossible(nullish(machine, it)))
  if (!isPlain) return real(machine, Math, name, args) ?? pure(machine, `Math.${name}`, args, plain('number'))
  return args.reduce((best, next) =>
    choose(truthy(machine, binary(machine, name === 'min' ? '<' : '>', next, best)), next, best),
  )
}

function stringify(machine: Machine, args: readonly JsValue[]): JsValue {
  const known = args.length === 1 ? knownData(machine, args[0]) : undefined
  const isWritable = known && typeof known.data !== 'bigint'
  return isWritable
    ? JSON.stringify(known.data, (_, data: unknown) => (typeof data === 'bigint' ? String(data) : data))
    : pure(machine, 'JSON.stringify', args, plain('string'))
}

/** The value as ordinary JavaScript data, if all of it is known. */
export function knownData(
  machine: Machine,
  original: JsValue,
  depth: number = 0,
): { readonly data: unknown } | undefined {
  const value = machine.narrow(original)
  if (isPrimitive(value)) return { data: value }
  const isList = value.kind === 'array'
  const entries = isList
    ? Object.entries(value.items)
    : value.kind === 'object' && !value.class && fieldsOf(machine, value)
  if (!entries || depth > 32) return undefined
  const known: [string, unknown][] = []
  for (const [key, item] of entries) {
    machine.step()
    if (!machine.isPossible(item.when)) continue
    const inner = machine.isPossible(not(item.when)) ? undefined : knownData(machine, item.value, depth + 1)
    if (!inner) return undefined
    known.push([key, inner.data])
  }
  return { data: isList ? known.map(([, data]) => data) : Object.fromEntries(known) }
}

/** Each date is its own object, as the code may change it in place. */
function newDate(machine: Machine, args: readonly JsValue[]): JsValue {
  const create = (value: JsValue): JsValue => {
    if (args.length === 0) return defined(impure(machine, 'new Date()', 'date'), { function: 'now' })
    if (
      args.length === 1 &&
      is(value, 'unknown') &&
      value.shape.type === 'date' &&
      !machine.isPossible(nullish(machine, value))
    )
      return value
    // A time without a zone depends on the machine that runs the code.
    const isAbsolute =
      typeof value === 'number' ||
      (typeof value === 'string' && /^\d{4}-\d\d-\d\d(?:$|T.*(?:Z|[+-]\d\d:\d\d)$)/.test(value))
    const time = args.length === 1 && isAbsolute ? new Date(value) : undefined
    if (!time || Number.isNaN(time.getTime())) {
      const isTime = args.length === 1 && is(value, 'unknown') && isAlways(machine, value, 'number')
      const date = pure(machine, 'new Date', [value, ...args.slice(1)], plain('date'))
      return defined(date, isTime ? { function: 'newDate', operand: value } : undefined)
    }
    const iso = time.toISOString()
    return machine.symbols.unknown(`new Date("${iso}")`, plain('date'), { formula: { operator: 'date', iso } })
  }
  return machine.each(machine.each(args[0], create), (date) => (is(date, 'unknown') ? { ...date } : date))
}

function newCollection(machine: Machine, kind: 'set' | 'map', source: JsValue): JsValue {
  return machine.each(source, (single) => {
    if (is(single, 'unknown') && (single.from || kind === 'map')) {
      const shape = { ...plain('object'), element: single.shape.element }
      return machine.each(pure(machine, kind === 'set' ? 'new Set' : 'new Map', [single], shape), (it) =>
        is(it, 'unknown') ? { ...it } : it,
      )
    }
    const collection = { kind, contents: machine.array([]) }
    forEachItem(machine, single === undefined || single === null ? [] : itemsOf(machine, single), (item) => {
      const entry = kind === 'set' ? [item] : [machine.get(item, '0'), machine.get(item, '1')]
      machine.each(collection, (it) => {
        if (is(it, kind)) return callCollectionMethod(machine, it, 'add', entry)
        return is(it, 'unknown') ? callRuntimeMethod(machine, it, 'add', entry) : it
      })
    })
    return collection
  })
}

function newArray(machine: Machine, args: readonly JsValue[]): JsValue {
  const length = machine.narrow(args[0])
  if (args.length !== 1 || typeof length === 'string') return machine.array(args)
  if (typeof length === 'number' && Number.isInteger(length) && length >= 0 && length <= LONGEST_RESULT) {
    return machine.array(Array.from({ length }))
  }
  return pure(
    machine,
    'new Array',
    args,
    arrayOf(() => UNRESOLVED),
  )
}

/** `[...value]`, which leaves a runtime array whole. */
export function copyOf(machine: Machine, value: JsValue): JsValue {
  return machine.each(value, (single) => {
    const array = is(single, 'unknown') ? asRuntimeArray(machine, single) : single
    if (!is(array, 'unknown')) return machine.guardedArray(itemsOf(machine, array))
    array.usage.type ??= 'array'
    return { ...array }
  })
}

function arrayFunctions(machine: Machine): Record<string, Call> {
  return {
    of: (args) => machine.array(args),
    from: ([source, callback]) => {
      const isSized = is(source, 'object') && source.fields.has('length')
      const copy = isSized ? newArray(machine, [machine.get(source, 'length')]) : copyOf(machine, source)
      if (callback === undefined) return copy
      return machine.each(copy, (array) => {
        if (is(array, 'array')) return callArrayMethod(machine, array, 'map', [callback])
        return is(array, 'unknown') ? callRuntimeMethod(machine, array, 'map', [callback]) : array
      })
    },
    isArray: ([value]) =>
      booleanOf(
        machine.test(value, (single) => {
          if (!is(single, 'unknown') && !is(single, 'opaque')) return constant(is(single, 'array'))
          const isOpen = is(single, 'opaque') || (single.shape.type === 'unknown' && !single.shape.orArray)
          if (isOpen)
            return truthy(
              machine,
              computed(machine, [single], (it) => `Array.isArray(${it})`, plain('boolean')),
            )
          return isArrayLike(single) ? not(nullish(machine, single)) : NEVER
        }),
      ),
  }
}

function objectFunctions(machine: Machine): Record<string, Call> {
  const list =
    (name: string, pick: (key: string, value: JsValue) => JsValue): Call =>
    ([object]) => {
      const isAbsent = machine.test(object, (single) => constant(single === undefined || single === null))
      machine.raise('TypeError: cannot convert undefined or null to an object', isAbsent)
      const fields = machine.cases(object).some(({ value }) => is(value, 'array'))
        ? undefined
        : fieldsOf(machine, object)
      if (!fields)
        return pure(
          machine,
          `Object.${name}`,
          [object],
          arrayOf(() => (name === 'keys' ? plain('string') : UNRESOLVED)),
        )
      return machine.guardedArray(fields.map(([key, { when, value }]) => ({ when, value: pick(key, value) })))
    }
  return {
    keys: list('keys', (key) => key),
    values: list('values', (_, value) => value),
    entries: list('entries', (key, value) => machine.array([key, value])),
    hasOwn: ([object, key]) => hasProperty(machine, object, key),
    assign: ([target, ...sources]) =>
      machine.each(target, (single) => {
        const object = writable(machine, single)
        if (object) for (const source of sources) spreadInto(machine, object, source)
        return object ?? cannotFollow(machine, [single, ...sources])
      }),
    fromEntries: ([entries]) => {
      if (is(entries, 'unknown') && entries.from) return pure(machine, 'Object.fromEntries', [entries], plain('object'))
      const object = machine.object()
      forEachItem(machine, itemsOf(machine, entries), (entry) => {
        setProperty(machine, object, machine.get(entry, '0'), machine.get(entry, '1'))
      })
      return object
    },
  }
}
