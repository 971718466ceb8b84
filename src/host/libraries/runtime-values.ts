// Methods called on values that are known only at run time.
import { ts } from 'ts-morph'
import { MUTATING_METHOD, mutationsIn } from '../project/mutations.js'
import { findAll, methodOf, perNode } from '../project/syntax.js'
import {
  type Closure,
  is,
  reachableFrom,
  restOn,
  typeOfUnknown,
  type UnknownValue,
  type JsValue,
} from '../values/value.js'
import { arrayOf, fieldOf, optional, plain, required, type Shape, UNRESOLVED } from '../types/shape.js'
import { defined, definitionAfterSetter, definitionOfMethod } from './dates.js'
import { callArrayMethod } from './arrays.js'
import { itemsOf } from '../evaluate/items.js'
import type { Machine } from '../evaluate/machine.js'
import { and } from '../values/logic.js'
import { concatenate, truthy } from '../evaluate/syntax/operators.js'
import {
  capturedBy,
  computed,
  forgetChanges,
  forgetEffects,
  isFragment,
  shapeOfValue,
  touchesSql,
  unfollowedCall,
} from '../evaluate/unfollowed.js'

const ITERATES = /^(?:map|flatMap|forEach|filter|reduce|reduceRight|some|every|find|findIndex)$/
const TO_STRING =
  /^(?:to\w*String|to(?:Locale)?(?:Lower|Upper)Case|trim\w*|replace(?:All)?|substr(?:ing)?|pad(?:Start|End)|normalize|repeat|charAt|join|toFixed|toJSON)$/
const TO_BOOLEAN = /^(?:includes|startsWith|endsWith|test|has|some|every)$/
const TO_NUMBER =
  /^(?:get(?:UTC)?(?:Time|FullYear|Month|Date|Day|Hours|Minutes|Seconds)|(?:last)?[iI]ndexOf|findIndex|localeCompare)$/
const TO_ARRAY = /^(?:filter|sort|toSorted|reverse|toReversed)$/
const KEEPS_TYPE = /^(?:slice|concat)$/

/** Whether the code waits for something, or runs a query. */
export function waits(machine: Machine, code: ts.Node): boolean {
  const { awaits, methods } = callsIn(code)
  return awaits || methods.some((method) => machine.builder.mayRunQuery(method))
}

const callsIn = perNode((code: ts.Node) => ({
  awaits: findAll(code, ts.isAwaitExpression).length > 0,
  methods: findAll(code, ts.isCallExpression).flatMap((call) => methodOf(call) ?? []),
}))

/** The type that a built-in method of this name gives. Undefined if there is no such method. */
export function resultOfMethod(name: string, receiver: Shape): Shape | undefined {
  if (TO_STRING.test(name)) return plain('string')
  if (TO_BOOLEAN.test(name)) return plain('boolean')
  if (TO_NUMBER.test(name)) return plain('number')
  if (name === 'split') return arrayOf(() => plain('string'))
  if (KEEPS_TYPE.test(name)) return { ...required(receiver), oneOf: undefined }
  if (TO_ARRAY.test(name)) return arrayOf(() => receiver.element?.() ?? UNRESOLVED)
  if (/^(?:at|find|findLast)$/.test(name)) return optional(receiver.element?.() ?? UNRESOLVED)
  return /^(?:match|valueOf|flat|flatMap|map|reduce|keys|values|entries)$/.test(name) ? UNRESOLVED : undefined
}

export function callRuntimeMethod(
  machine: Machine,
  receiver: UnknownValue,
  name: string,
  args: readonly JsValue[],
): JsValue {
  const [callback] = args
  const type = typeOfUnknown(receiver)
  const isFunction = is(callback, 'closure') || is(callback, 'native')
  if (ITERATES.test(name) && (type === 'array' || (type === 'unknown' && isFunction))) {
    receiver.usage.type ??= 'array'
    return summarize(machine, receiver, name, args) ?? callArrayMethod(machine, unrolled(machine, receiver), name, args)
  }
  if (type === 'array') {
    if (name === 'slice' && args.length === 0) return { ...receiver }
    const staysWhole =
      receiver.from && receiver.shape.element?.().type !== 'object' && !reachableFrom(args).some(isFragment)
    const changesLength = /^(?:push|unshift|pop|shift|splice)$/.test(name) && !staysWhole
    if (changesLength || (!receiver.from && /^(?:includes|concat|entries|indexOf)$/.test(name))) {
      const array = unrolled(machine, receiver)
      if (changesLength) machine.replace(receiver, array)
      return callArrayMethod(machine, array, name, args)
    }
  }
  if (name === 'toString' && args.length === 0 && (type === 'string' || type === 'number')) {
    return concatenate(machine, [receiver])
  }

  const declared = fieldOf(receiver.shape, name).returns?.()
  // An object of a package or of the project may well have a `find` or an `includes` of its own.
  const isForeign = receiver.isOutside === true && type !== 'string' && !receiver.key.startsWith('process.env')
  const isOwnMethod = isForeign || ts.isAwaitExpression(machine.node.parent) || receiver.shape.declaration !== undefined
  const builtIn = declared || isOwnMethod ? undefined : resultOfMethod(name, receiver.shape)
  const call = { target: receiver, method: name, args, returns: declared ?? builtIn }
  const isContainer = type === 'array' || type === 'date' || (type === 'object' && !receiver.shape.field)
  const isOfContainer =
    isContainer && !isOwnMethod && (type !== 'object' || name === 'get' || MUTATING_METHOD.test(name))
  const result = unfollowedCall(machine, builtIn || isOfContainer ? { ...call, pure: true, builtIn: true } : call)
  if (builtIn && args.length === 0) defined(result, definitionOfMethod(receiver, name))
  if (MUTATING_METHOD.test(name) && (isContainer || /^(?:set.+|push|sort|reverse)$/.test(name))) {
    const shape = required(receiver.shape)
    const changed = computed(
      machine,
      [receiver, ...args],
      (it, ...rest) => `(${it} after ${name}(${rest.join(', ')}))`,
      shape,
    )
    defined(changed, definitionAfterSetter(machine, receiver, name, args))
    if (type === 'date' && is(changed, 'unknown') && changed.definition) {
      defined(result, { function: 'getTime', operand: changed })
      if (is(result, 'unknown')) result.usage.type ??= 'number'
    }
    machine.replace(receiver, is(changed, 'unknown') ? { ...changed } : changed)
  }
  return result
}

/** Whether a filter whose test gives `passes` for the element may keep one that is null or undefined. */
function keepsAbsent(machine: Machine, element: JsValue, passes: JsValue): boolean {
  if (!is(element, 'unknown')) return true
  return machine.isPossible(and(truthy(machine, passes), machine.symbols.isKnownNullish(element)))
}

function restingOn(callback: Closure, result: JsValue): JsValue {
  restOn(result, [callback.node, ...reachableFrom(capturedBy(callback))])
  return result
}

function unrolled(machine: Machine, array: UnknownValue): ReturnType<Machine['array']> {
  return machine.guardedArray(itemsOf(machine, array))
}

/**
 * Models `map`, `filter` and the like on a computed array, such as a query's rows, as one more unknown. Unlike
 * unrolling, that holds at every length. Undefined if the callback has to be unrolled.
 */
function summarize(machine: Machine, array: UnknownValue, name: string, args: readonly JsValue[]): JsValue {
  const [callback] = args
  const { symbols, trace } = machine
  const summarizesLoops = machine.settings.limits.loops === 'summarize'
  const generic = (): JsValue => symbols.anyElement(array)
  const index = (): JsValue => symbols.unknown(`index in ${array.key}`, plain('number'), { from: [array] })
  if (is(callback, 'closure') && summarizesLoops && waits(machine, callback.node)) {
    // One call stands for all, as the queries inside are the same each time.
    const cause = machine.occurrence('a loop')
    forgetChanges(machine, callback.node, callback.scope, cause)
    const given = name.startsWith('reduce') ? [symbols.unknown(`total of ${cause}`, UNRESOLVED, { from: [] })] : []
    machine.branch(symbols.isLonger(array, 0), () => machine.call(callback, [...given, generic(), index(), array]))
    forgetChanges(machine, callback.node, callback.scope, `the end of ${cause}`)
    const shape = resultOfMethod(name, array.shape) ?? UNRESOLVED
    return restingOn(callback, symbols.unknown(`result of ${cause}`, shape, { from: [array] }))
  }
  if (!array.from || !(is(callback, 'closure') || is(callback, 'native'))) return undefined
  if (is(callback, 'closure') && (waits(machine, callback.node) || touchesSql(machine, callback.node, callback.scope)))
    return undefined
  const isPure = !is(callback, 'closure') || mutationsIn(callback.node).length === 0
  if (!isPure || name === 'forEach' || name.startsWith('reduce')) {
    if (!is(callback, 'closure') || !summarizesLoops || reachableFrom(args).some(isFragment)) return undefined
    const key = `${array.key}.${name}(${machine.describer().list(args)})`
    const given = name.startsWith('reduce') ? [args[1] ?? generic()] : []
    let element = UNRESOLVED
    forgetEffects(machine, callback.node, callback.scope, key, () => {
      machine.branch(symbols.isLonger(array, 0), () => {
        const sample = machine.call(callback, [...given, generic(), index(), array])
        if (machine.isLive()) element = shapeOfValue(machine, sample)
        return undefined
      })
    })
    const shape = name === 'map' ? arrayOf(() => element) : (resultOfMethod(name, array.shape) ?? UNRESOLVED)
    return restingOn(callback, symbols.value(key, shape, { from: [array] }))
  }

  const { reach, changes } = machine
  const thrownBefore = trace.thrown.length
  const changed = (machine.changes = new Set())
  const sample = machine.call(callback, [generic(), index(), array])
  const outside = reachableFrom(is(callback, 'closure') ? capturedBy(callback) : [])
  const hasEffects = outside.some((value) => [...changed].some((target) => target === value))
  const isData = reachableFrom([sample]).every((value) => !['chain', 'opaque', 'closure'].includes(value.kind))
  const returns = name === 'map' ? shapeOfValue(machine, sample) : UNRESOLVED
  const dropsAbsent = name === 'filter' && !keepsAbsent(machine, generic(), sample)
  const text = machine.describer()
  const key = `${array.key}.${name}(i => ${text.value(sample)})`
  machine.changes = changes
  machine.reach = reach
  const throws = trace.thrown.splice(thrownBefore).length > 0

  if (!isData || hasEffects || (throws && !summarizesLoops)) return undefined
  const from = [array, ...text.unknowns]
  if (dropsAbsent) {
    const present = (): Shape => ({
      ...(array.shape.element?.() ?? UNRESOLVED),
      mayBeNull: false,
      mayBeUndefined: false,
    })
    return symbols.value(key, arrayOf(present), { from })
  }
  if (name === 'map')
    return symbols.unknown(
      key,
      arrayOf(() => returns),
      { from, asLongAs: array.asLongAs ?? array },
    )
  return symbols.value(
    key,
    name === 'flatMap' ? arrayOf(() => UNRESOLVED) : (resultOfMethod(name, array.shape) ?? UNRESOLVED),
    { from },
  )
}
