// Destructuring, and the fields of objects as spreads and `Object.keys` see them.
import { ts } from 'ts-morph'
import { ALWAYS, and, NEVER, not, or } from '../../values/logic.js'
import { choose } from '../../values/union.js'
import {
  type ObjectField,
  is,
  isPrimitive,
  type ObjectValue,
  type LexicalScope,
  type UnknownValue,
  type JsValue,
} from '../../values/value.js'
import { plain, required } from '../../types/shape.js'
import { eachLayout, itemsOf } from '../items.js'
import type { Machine } from '../machine.js'
import { equals } from './operators.js'
import { cannotFollow, computed } from '../unfollowed.js'

type DestructuringPattern = ts.BindingPattern | ts.ObjectLiteralExpression | ts.ArrayLiteralExpression

/** One element of a pattern, whether in a declaration or on the left of an assignment. */
interface PatternElement {
  readonly target?: ts.Node
  readonly key?: ts.PropertyName
  readonly fallback?: ts.Expression
  readonly isRest?: boolean
}

export function declare(machine: Machine, name: ts.BindingName, value: JsValue, scope: LexicalScope): void {
  destructure(machine, name, value, scope, (target, part) => {
    if (ts.isIdentifier(target)) scope.variables.set(target.text, { value: part, born: machine.reach })
  })
}

/** Gives each name or other target in the pattern its part of the value. */
export function destructure(
  machine: Machine,
  pattern: ts.Node,
  value: JsValue,
  scope: LexicalScope,
  assign: (target: ts.Node, value: JsValue) => void,
): void {
  if (!isPattern(pattern)) {
    assign(pattern, value)
    return
  }
  const isList = ts.isArrayBindingPattern(pattern) || ts.isArrayLiteralExpression(pattern)
  const source = isList ? machine.each(value, (it) => (is(it, 'set') || is(it, 'map') ? it.contents : it)) : value
  const taken: string[] = []
  const elements: readonly ts.Node[] = ts.isObjectLiteralExpression(pattern) ? pattern.properties : pattern.elements
  elements.map(slotOf).forEach(({ target, key, fallback, isRest }, index) => {
    if (!target) return
    machine.step(target)
    const name = isList || !key ? String(index) : keyOf(machine, key, scope)
    let part: JsValue
    if (isRest) part = isList ? restOfList(machine, source, index) : restOfObject(machine, source, taken)
    else part = typeof name === 'string' ? machine.get(source, name) : cannotFollow(machine)
    if (typeof name === 'string') taken.push(name)
    destructure(machine, target, withDefault(machine, part, fallback, scope), scope, assign)
  })
}

export function withDefault(
  machine: Machine,
  value: JsValue,
  fallback: ts.Expression | undefined,
  scope: LexicalScope,
): JsValue {
  if (!fallback) return value
  return machine.branch(
    equals(machine, value, undefined),
    () => machine.evaluate(fallback, scope),
    () => value,
  )
}

export function keyOf(machine: Machine, name: ts.PropertyName, scope: LexicalScope): JsValue {
  if (!ts.isComputedPropertyName(name)) return name.text
  const key = machine.narrow(machine.evaluate(name.expression, scope))
  return isPrimitive(key) ? String(key) : key
}

function isPattern(node: ts.Node): node is DestructuringPattern {
  return (
    ts.isObjectBindingPattern(node) ||
    ts.isArrayBindingPattern(node) ||
    ts.isObjectLiteralExpression(node) ||
    ts.isArrayLiteralExpression(node)
  )
}

function slotOf(node: ts.Node): PatternElement {
  if (ts.isBindingElement(node)) {
    const key = node.propertyName ?? (ts.isIdentifier(node.name) ? node.name : undefined)
    return { target: node.name, key, fallback: node.initializer, isRest: !!node.dotDotDotToken }
  }
  if (ts.isShorthandPropertyAssignment(node)) {
    return { target: node.name, key: node.name, fallback: node.objectAssignmentInitializer }
  }
  if (ts.isPropertyAssignment(node)) return { ...slotOf(node.initializer), key: node.name }
  if (ts.isSpreadAssignment(node) || ts.isSpreadElement(node)) return { target: node.expression, isRest: true }
  if (ts.isBinaryExpression(node)) return { target: node.left, fallback: node.right }
  return ts.isOmittedExpression(node) ? {} : { target: node }
}

function restOfList(machine: Machine, list: JsValue, start: number): JsValue {
  return machine.each(list, (single) => {
    if (is(single, 'unknown') && single.from) {
      return computed(machine, [single], (text) => `${text}.slice(${start})`, required(single.shape))
    }
    return eachLayout(machine, itemsOf(machine, single), (values) => machine.array(values.slice(start)))
  })
}

function restOfObject(machine: Machine, source: JsValue, taken: readonly string[]): JsValue {
  // Only a builder whose methods are its own fields can be taken apart so, and then the rest still has the others.
  const whole = machine.narrow(source)
  if (is(whole, 'chain')) return whole
  const rest = machine.object()
  spreadInto(machine, rest, source)
  for (const name of taken) {
    if (rest.rest === undefined) rest.fields.delete(name)
    else rest.fields.set(name, { when: ALWAYS, value: undefined })
  }
  return rest
}

export function setField(machine: Machine, object: ObjectValue, name: string, { when, value }: ObjectField): void {
  const extent = and(machine.extentOf(object), when)
  const old = object.fields.get(name)
  if (extent === NEVER) return
  const merged = old ? choose(extent, value, old.getter ? machine.get(object, name) : old.value) : value
  object.fields.set(name, { when: or(extent, old?.when ?? NEVER), value: merged })
}

/** Copies the source's own fields, as `{ ...source }` and `Object.assign` do. */
export function spreadInto(machine: Machine, target: ObjectValue, source: JsValue): void {
  machine.each(source, (single) => {
    if (isPrimitive(single)) return undefined
    if (single.kind === 'object') {
      if (single.spread) target.spread = [...(target.spread ?? []), ...single.spread]
      if (single.rest !== undefined) spreadInto(machine, target, single.rest)
      for (const [name, { when, getter, value }] of [...single.fields]) {
        setField(machine, target, name, { when, value: getter ? machine.get(single, name) : value })
      }
    } else if (single.kind === 'unknown') {
      const isScalar = !['object', 'unknown', 'array'].includes(single.shape.type)
      if (isScalar || (single.usage.testedForNull && !machine.isPossible(machine.symbols.isTruthy(single))))
        return undefined
      machine.branch(not(machine.symbols.isKnownNullish(single)), () => spreadUnknown(machine, target, single))
    } else if (single.kind === 'native' && single.keys) {
      for (const name of single.keys())
        setField(machine, target, name, { when: ALWAYS, value: machine.get(single, name) })
    } else {
      const opaque = single.kind === 'opaque' ? single : cannotFollow(machine, [single])
      for (const name of target.fields.keys()) setField(machine, target, name, { when: ALWAYS, value: opaque })
      target.rest = choose(machine.extentOf(target), opaque, target.rest)
    }
    return undefined
  })
}

/** Copies the fields of an unknown object. One that is undefined is treated as absent. */
function spreadUnknown(machine: Machine, target: ObjectValue, source: UnknownValue): undefined {
  const { symbols } = machine
  const keys = source.shape.keys?.()
  for (const name of keys ?? [...target.fields.keys()]) {
    const value = symbols.field(source, name)
    const isAbsent = machine.test(value, (it) =>
      is(it, 'unknown') ? symbols.isUndefined(it, keys !== undefined) : equals(machine, it, undefined),
    )
    setField(machine, target, name, { when: not(isAbsent), value })
  }
  if (keys) {
    target.spread = [...(target.spread ?? []), source]
    return undefined
  }
  const both = (): JsValue => computed(machine, [target.rest, source], (a, b) => `{...${a}, ...${b}}`, plain('object'))
  target.rest = choose(machine.extentOf(target), target.rest === undefined ? source : both(), target.rest)
  return undefined
}

/** The own fields, in JavaScript's order. Undefined if it may have some that cannot be listed. */
export function fieldsOf(machine: Machine, value: JsValue): [string, ObjectField][] | undefined {
  const copy = machine.object()
  spreadInto(machine, copy, value)
  if (machine.cases(copy.rest).some((rest) => rest.value !== undefined)) return undefined
  return Object.entries(Object.fromEntries(copy.fields)).filter(([, field]) => machine.isPossible(field.when))
}
