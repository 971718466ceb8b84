// The methods of arrays, sets and maps whose items are listed.
import { ts } from 'ts-morph'
import { all, ALWAYS, and, any, NEVER, not, or } from '../values/logic.js'
import { isArrayLike } from '../values/symbols.js'
import { booleanOf, choose, unite, uniteItems } from '../values/union.js'
import {
  type ArrayValue,
  type Collection,
  type Condition,
  type Guarded,
  is,
  isPrimitive,
  type JsValue,
} from '../values/value.js'
import { arrayOf, plain, UNRESOLVED } from '../types/shape.js'
import { append, checkUnmoved, countOf, eachLayout, forEachItem, itemsOf, replaceItems } from '../evaluate/items.js'
import { readsArguments } from '../project/syntax.js'
import type { Machine } from '../evaluate/machine.js'
import { concatenate, equals, nullish, truthy } from '../evaluate/syntax/operators.js'
import { computed, unfollowedCall } from '../evaluate/unfollowed.js'

const MOST_OPEN_PIECES = 3
/** Methods that move items without looking at them. The real ones can be run on the abstract values. */
const POSITIONAL = /^(?:at|slice|pop|shift|unshift|splice|reverse|toReversed|toSpliced|fill|with)$/

export function callArrayMethod(machine: Machine, array: ArrayValue, name: string, args: readonly JsValue[]): JsValue {
  const [first, second] = args
  if (name === 'push') {
    append(machine, array, machine.array(args).items)
    return ts.isExpressionStatement(machine.node.parent) ? undefined : countOf(machine, array.items)
  }
  const items = itemsOf(machine, array)
  const results = (): (Guarded & { item: JsValue })[] => mapItems(machine, items, array, first, second)
  switch (name) {
    case 'forEach':
      results()
      return undefined
    case 'map':
      return machine.guardedArray(results())
    case 'flatMap':
      return flatten(machine, results())
    case 'flat':
      if (first !== undefined && first !== 1) break
      return flatten(machine, items)
    case 'concat':
      return machine.guardedArray([...items, ...flatten(machine, machine.array(args).items).items])
    case 'filter':
      return machine.guardedArray(results().map((result) => ({ when: holds(machine, result), value: result.item })))
    case 'some':
    case 'every':
    case 'find':
    case 'findIndex':
      return search(machine, name, items, (value, index) => machine.call(first, [value, index(), array], second))
    case 'findLast':
      if (!is(first, 'closure') || first.node.parameters.length > 1) break
      return search(machine, 'find', items.toReversed(), (value) => machine.call(first, [value], second))
    case 'includes':
      return booleanOf(includes(machine, items, first))
    case 'indexOf':
      return search(machine, 'findIndex', items, (value) => booleanOf(equals(machine, value, first)))
    case 'reduce':
    case 'reduceRight':
      return reduce(machine, name === 'reduce' ? items : items.toReversed(), array, args)
    case 'join':
      return join(machine, items, first ?? ',')
    case 'values':
      return machine.guardedArray(items)
    case 'entries':
    case 'keys':
      return eachLayout(machine, items, (values) =>
        machine.array(values.map((value, index) => (name === 'keys' ? index : machine.array([index, value])))),
      )
    case 'sort':
    case 'toSorted':
      return sort(machine, array, items, first, name === 'sort')
  }
  const numbers = name === 'unshift' ? [] : name === 'fill' ? args.slice(1) : args.slice(0, name === 'with' ? 1 : 2)
  if (POSITIONAL.test(name) && numbers.every((argument) => isPrimitive(machine.narrow(argument)))) {
    if (name === 'slice' && args.length === 0) return machine.guardedArray(items)
    return eachLayout(machine, items, (values) => rearrange(machine, array, values, name, args))
  }
  const returns = /slice|splice|flat/i.test(name) ? arrayOf(() => UNRESOLVED) : UNRESOLVED
  const result = unfollowedCall(machine, { target: array, method: name, args, returns, pure: true, builtIn: true })
  if (/^(?:splice|fill|copyWithin)$/.test(name))
    machine.replace(
      array,
      computed(machine, [result], (it) => `after ${it}`),
    )
  return result
}

function mapItems(
  machine: Machine,
  items: readonly Guarded[],
  array: JsValue,
  callback: JsValue,
  self: JsValue,
): (Guarded & { item: JsValue })[] {
  const results: (Guarded & { item: JsValue })[] = []
  const needsIndex = !is(callback, 'closure') || callback.node.parameters.length > 1 || readsArguments(callback.node)
  const { reach } = machine
  const start = is(array, 'array') ? array.items : items
  forEachItem(machine, items, (item, index) => {
    const when = machine.reach === reach ? ALWAYS : machine.reach
    results.push({ when, item, value: machine.call(callback, [item, needsIndex ? index() : 0, array], self) })
    checkUnmoved(machine, array, start, results.length)
  })
  return results
}

function holds(machine: Machine, { when, value }: Guarded): Condition {
  return and(when, truthy(machine, value))
}

function flatten(machine: Machine, items: readonly Guarded[]): ArrayValue {
  const flat = items.flatMap((item) => {
    const lists: Guarded<readonly Guarded[]>[] = []
    machine.branch(item.when, () =>
      machine.each(item.value, (value) => {
        const isList = is(value, 'array') || (is(value, 'unknown') && isArrayLike(value))
        lists.push({ when: machine.reach, value: isList ? itemsOf(machine, value) : [{ when: ALWAYS, value }] })
        return undefined
      }),
    )
    return uniteItems(lists)
  })
  return machine.guardedArray(flat)
}

/** Stops calling back once an item settles the answer, as the real methods do. */
function search(
  machine: Machine,
  name: 'some' | 'every' | 'find' | 'findIndex',
  items: readonly Guarded[],
  test: (value: JsValue, index: () => JsValue) => JsValue,
): JsValue {
  const hits: Guarded[] = []
  let settled = NEVER
  forEachItem(machine, items, (value, index) => {
    machine.branch(not(settled), () => {
      const passes = truthy(machine, test(value, index))
      const when = and(machine.reach, name === 'every' ? not(passes) : passes)
      hits.push({ when, value: name === 'find' ? value : name === 'findIndex' ? index() : name === 'some' })
      settled = or(settled, when)
      return undefined
    })
  })
  const otherwise = name === 'find' ? undefined : name === 'findIndex' ? -1 : name === 'every'
  return unite([...hits, { when: not(settled), value: otherwise }])
}

function includes(machine: Machine, items: readonly Guarded[], wanted: JsValue): Condition {
  machine.step(machine.node, items.length >> 2)
  return any(items.map(({ when, value }) => and(when, equals(machine, value, wanted))))
}

function reduce(machine: Machine, items: readonly Guarded[], array: JsValue, args: readonly JsValue[]): JsValue {
  const total = { value: args[1], born: machine.reach }
  let started = args.length > 1 ? ALWAYS : NEVER
  forEachItem(machine, items, (value, index) => {
    const combine = (): JsValue => machine.call(args[0], [total.value, value, index(), array])
    const next = machine.branch(started, combine, () => value)
    machine.write(total, next)
    started = or(started, machine.reach)
  })
  machine.raise('TypeError: reduce of an empty array with no initial value', not(started))
  return total.value
}

function join(machine: Machine, items: readonly Guarded[], separator: JsValue): JsValue {
  const open = items.filter(({ when }) => machine.isPossible(not(when)))
  if (open.length > MOST_OPEN_PIECES && open.every(({ value }) => !isPrimitive(value))) {
    return computed(
      machine,
      [machine.guardedArray([...items]), separator],
      (list, glue) => `${list}.join(${glue})`,
      plain('string'),
    )
  }
  return eachLayout(machine, items, (values) => {
    const texts = values.map((value) =>
      is(value, 'unknown') && value.shape.guess ? value : choose(nullish(machine, value), '', value),
    )
    return concatenate(
      machine,
      texts.flatMap((text, index) => (index > 0 ? [separator, text] : [text])),
    )
  })
}

function rearrange(
  machine: Machine,
  array: ArrayValue,
  values: JsValue[],
  name: string,
  args: readonly JsValue[],
): JsValue {
  const changed = [...values]
  let result: JsValue | JsValue[]
  try {
    const method = Reflect.get(changed, name) as (...args: JsValue[]) => JsValue | JsValue[]
    result = method.apply(
      changed,
      args.map((argument) => machine.narrow(argument)),
    )
  } catch (error) {
    return machine.raise(String(error))
  }
  if (changed.length !== values.length || changed.some((value, index) => value !== values[index])) {
    replaceItems(machine, array, machine.array(changed).items)
  }
  return result === changed ? array : Array.isArray(result) ? machine.array(result) : result
}

function sort(machine: Machine, array: ArrayValue, items: readonly Guarded[], by: JsValue, inPlace: boolean): JsValue {
  const orders: JsValue[] = []
  const sorted = items.toSorted(({ value: left }, { value: right }) => {
    const areKnown = isPrimitive(left) && isPrimitive(right)
    const natural = areKnown ? Number(String(left) > String(right)) - Number(String(left) < String(right)) : undefined
    const order = by === undefined ? natural : machine.narrow(machine.call(by, [left, right]))
    orders.push(order)
    return typeof order === 'number' ? order : 0
  })
  if (orders.every((order) => typeof order === 'number')) {
    if (inPlace) replaceItems(machine, array, sorted)
    return inPlace ? array : machine.guardedArray(sorted)
  }
  const result = computed(
    machine,
    [array, by],
    (list, order) => `${list}.toSorted(${order})`,
    arrayOf(() => UNRESOLVED),
  )
  if (inPlace) machine.replace(array, result)
  return result
}

function addToCollection(machine: Machine, collection: Collection, key: JsValue, value?: JsValue): void {
  const { contents } = collection
  const keys = keysOf(machine, collection)
  // Any two unknown keys may be equal, so the conditions grow quadratically with their number.
  if (keys.length >= machine.settings.limits.keys && !isPrimitive(machine.narrow(key))) {
    const name = (...texts: string[]): string => `added(${texts.join(', ')})`
    const whole = computed(machine, [collection, key, value], name, plain('object'))
    machine.replace(collection, is(whole, 'unknown') ? { ...whole } : whole)
    return
  }
  const isNew = not(includes(machine, keys, key))
  if (collection.kind === 'set') {
    if (machine.isPossible(isNew)) append(machine, contents, [{ when: isNew, value: key }])
    return
  }
  const extent = machine.extentOf(contents)
  contents.items = contents.items.map((item, index) => {
    const isHit = all([extent, item.when, equals(machine, keys[index]?.value, key)])
    if (isHit === NEVER) return item
    const pair = [keys[index]?.value, choose(isHit, value, machine.get(item.value, '1'))]
    return { when: item.when, value: machine.array(pair) }
  })
  if (machine.isPossible(isNew)) append(machine, contents, [{ when: isNew, value: machine.array([key, value]) }])
}

function keysOf(machine: Machine, { kind, contents }: Collection): Guarded[] {
  return kind === 'set' ? contents.items : column(machine, contents, '0')
}

function column(machine: Machine, pairs: ArrayValue, index: '0' | '1'): Guarded[] {
  return pairs.items.map(({ when, value }) => ({ when, value: machine.get(value, index) }))
}

export function callCollectionMethod(
  machine: Machine,
  collection: Collection,
  name: string,
  args: readonly JsValue[],
): JsValue {
  const [key, value] = args
  const { contents } = collection
  const keys = keysOf(machine, collection)
  const values = collection.kind === 'set' ? keys : column(machine, contents, '1')
  const isKey = (index: number): Condition => equals(machine, keys[index]?.value, key)
  switch (name) {
    case 'has':
      return booleanOf(includes(machine, keys, key))
    case 'get':
      return values.reduce<JsValue>(
        (other, item, index) => choose(and(item.when, isKey(index)), item.value, other),
        undefined,
      )
    case 'add':
    case 'set':
      addToCollection(machine, collection, key, value)
      return collection
    case 'delete':
    case 'clear': {
      const had = booleanOf(includes(machine, keys, key))
      const extent = machine.extentOf(contents)
      contents.items = contents.items.map((item, index) => ({
        when: and(item.when, not(name === 'clear' ? extent : and(extent, isKey(index)))),
        value: item.value,
      }))
      return had
    }
    case 'keys':
    case 'values':
      return machine.guardedArray([...(name === 'keys' ? keys : values)])
    case 'forEach':
      values.forEach((item, index) => {
        machine.branch(item.when, () => machine.call(key, [item.value, keys[index]?.value, collection]))
      })
      return undefined
  }
  if (name === 'entries' && collection.kind === 'map') return machine.guardedArray([...contents.items])
  return unfollowedCall(machine, { target: collection, method: name, args, returns: plain('unknown'), builtIn: true })
}
