// Reading and writing properties.
import { ALWAYS, and, any, constant, NEVER, not, or } from '../../values/logic.js'
import { DB, isArrayLike } from '../../values/symbols.js'
import { booleanOf, choose, unite } from '../../values/union.js'
import {
  is,
  isPrimitive,
  type ObjectValue,
  type SingleValue,
  type UnknownValue,
  type JsValue,
} from '../../values/value.js'
import { plain, UNRESOLVED } from '../../types/shape.js'
import { getFromBuilder } from '../builders.js'
import { constantField, declaredClass, extendsDb, findMethod, findSetter, staticMember } from '../classes.js'
import { countOf, eachLayout, itemAt, itemsOf, raiseIfAbsent, replaceItems } from '../items.js'
import type { Machine } from '../machine.js'
import { explainField } from '../state.js'
import { equals } from './operators.js'
import { fieldsOf, setField } from './patterns.js'
import { cannotFollow, computed } from '../unfollowed.js'

const INDEX = /^(?:0|[1-9]\d{0,5})$/

export function getProperty(machine: Machine, receiver: JsValue, name: string): JsValue {
  return machine.each(receiver, (single) => getFrom(machine, single, name, single))
}

function getFrom(machine: Machine, holder: SingleValue, name: string, self: JsValue): JsValue {
  if (holder === null || holder === undefined) return machine.raise(`TypeError: cannot read \`${name}\` of ${holder}`)
  if (typeof holder === 'string')
    return name === 'length' ? holder.length : INDEX.test(name) ? holder[+name] : undefined
  if (isPrimitive(holder)) return undefined
  switch (holder.kind) {
    case 'object':
      return getFromObject(machine, holder, name, self)
    case 'unknown':
      return getFromUnknown(machine, holder, name, self)
    case 'array':
      if (name === 'length') return countOf(machine, itemsOf(machine, holder))
      if (name === 'raw') return holder
      return INDEX.test(name) ? itemAt(machine, itemsOf(machine, holder), Number(name)) : undefined
    case 'set':
    case 'map':
      return name === 'size' ? countOf(machine, itemsOf(machine, holder)) : undefined
    case 'class':
      return staticMember(machine, holder, name)
    case 'chain':
      return getFromBuilder(machine, holder, name)
    case 'opaque':
      return machine.opaque(holder.problem, [holder], { supplied: holder.supplied })
    case 'native':
      if (holder.member) return holder.member(name)
  }
  return computed(machine, [holder], (text) => `${text}.${name}`)
}

function getFromObject(machine: Machine, object: ObjectValue, name: string, self: JsValue): JsValue {
  const field = object.fields.get(name)
  const inherited = (): JsValue => {
    const method = findMethod(machine, object.class, name, self)
    if (method) return method.value
    return machine.each(object.rest, (rest) => (rest === undefined ? undefined : getFrom(machine, rest, name, self)))
  }
  if (!field) return inherited()
  const own = (): JsValue => (field.getter ? machine.call(field.getter, [], self) : field.value)
  return field.when === ALWAYS ? own() : machine.branch(field.when, own, inherited)
}

function getFromUnknown(machine: Machine, unknown: UnknownValue, name: string, self: JsValue): JsValue {
  const { symbols } = machine
  const { shape } = unknown
  raiseIfAbsent(machine, unknown)
  const owner = declaredClass(machine, unknown)
  const member = findMethod(machine, owner, name, self) ?? constantField(machine, owner, name, unknown)
  if (member) return member.value
  const isDeclared = shape.field?.(name) !== undefined
  if (!isDeclared && (machine.builder.showsDb(name, { node: machine.node }) || extendsDb(machine, owner)))
    return getFromBuilder(machine, DB, name)
  if (name === 'length' && ['array', 'string', 'unknown'].includes(shape.type)) return symbols.length(unknown)
  if (shape.type === 'string') return computed(machine, [unknown], (text) => `${text}[${name}]`)
  if (!INDEX.test(name) || !(isArrayLike(unknown) || shape.type === 'unknown')) {
    const field = symbols.field(unknown, name)
    explainField(machine, owner, name, field)
    return field
  }
  return choose(symbols.isLonger(unknown, Number(name)), symbols.element(unknown, Number(name)), undefined)
}

/** Runs with each name that a computed key can be. `otherwise` takes the keys that cannot be listed. */
export function eachKey(
  machine: Machine,
  key: JsValue,
  run: (name: string) => JsValue,
  otherwise: (key: SingleValue) => JsValue,
): JsValue {
  return machine.each(key, (single) => {
    if (isPrimitive(single)) return run(String(single))
    const members = is(single, 'unknown') ? machine.symbols.enumerate(single) : undefined
    return members === undefined ? otherwise(single) : eachKey(machine, members, run, otherwise)
  })
}

export function getComputed(machine: Machine, receiver: JsValue, key: JsValue): JsValue {
  const byUnknownKey = (name: SingleValue): JsValue =>
    machine.each(receiver, (holder) => {
      const isLookup = is(holder, 'object') && !holder.class && is(name, 'unknown') && name.shape.type !== 'number'
      const fields = isLookup ? fieldsOf(machine, holder) : undefined
      if (fields) {
        const hits = fields.map(([text, { when, value }]) => ({ when: and(when, equals(machine, name, text)), value }))
        return unite([...hits, { when: not(any(hits.map(({ when }) => when))), value: undefined }])
      }
      const shape = (is(holder, 'unknown') && holder.shape.element?.()) || UNRESOLVED
      return computed(machine, [holder, name], (object, index) => `${object}[${index}]`, shape)
    })
  return eachKey(machine, key, (name) => getProperty(machine, receiver, name), byUnknownKey)
}

export function setProperty(machine: Machine, receiver: JsValue, key: JsValue, value: JsValue): void {
  machine.each(receiver, (holder) => {
    if (isPrimitive(holder)) return machine.raise('TypeError: cannot set a property here')
    // Setting a property on a function does not change what calling it does.
    if (holder.kind === 'closure' || holder.kind === 'native') return undefined
    const forgetAll = (name: JsValue): undefined => {
      machine.replace(
        holder,
        computed(machine, [holder, name, value], (a, b, c) => `{...${a}, [${b}]: ${c}}`),
      )
      return undefined
    }
    return eachKey(
      machine,
      key,
      (name) => (setNamed(machine, holder, name, value) ? undefined : forgetAll(name)),
      forgetAll,
    )
  })
}

function setNamed(machine: Machine, holder: SingleValue, name: string, value: JsValue): boolean {
  if (is(holder, 'array') || (is(holder, 'unknown') && isArrayLike(holder))) {
    const length = machine.narrow(value)
    if (!is(holder, 'array') || !(INDEX.test(name) || (name === 'length' && typeof length === 'number'))) return false
    const outcome = eachLayout(machine, itemsOf(machine, holder), (values) => {
      const changed =
        name === 'length' ? values.slice(0, Number(length)) : Object.assign([...values], { [name]: value })
      replaceItems(machine, holder, machine.array(Array.from(changed)).items)
      return undefined
    })
    return outcome === undefined
  }
  const object = is(holder, 'class') ? holder.statics : writable(machine, holder)
  if (!object) return false
  const setter = object.fields.get(name)?.setter ?? findSetter(machine, object.class, name)
  if (setter === undefined) setField(machine, object, name, { when: ALWAYS, value })
  else machine.call(setter, [value], object)
  return true
}

/** The object to write to. An unknown is replaced by a known object that falls back on it for all other fields. */
export function writable(machine: Machine, holder: SingleValue): ObjectValue | undefined {
  if (!is(holder, 'unknown')) return is(holder, 'object') ? holder : undefined
  raiseIfAbsent(machine, holder)
  const owner = declaredClass(machine, holder)
  const object = { ...machine.object(), rest: { ...holder }, class: is(owner, 'class') ? owner : undefined }
  machine.replace(holder, object)
  return object
}

export function deleteProperty(machine: Machine, receiver: JsValue, key: JsValue): void {
  machine.each(receiver, (holder) => {
    if (isPrimitive(holder)) return undefined
    const forgetAll = (): JsValue => {
      machine.replace(holder, cannotFollow(machine, [holder]))
      return undefined
    }
    const remove = (name: string): JsValue => {
      const object = writable(machine, holder)
      if (!object) return forgetAll()
      const field = object.fields.get(name)
      if (object.rest !== undefined) setField(machine, object, name, { when: ALWAYS, value: undefined })
      else if (field) object.fields.set(name, { ...field, when: and(field.when, not(machine.extentOf(object))) })
      return undefined
    }
    return eachKey(machine, key, remove, forgetAll)
  })
}

/** The `in` operator. A field that is undefined may or may not be there. */
export function hasProperty(machine: Machine, receiver: JsValue, key: JsValue): JsValue {
  return machine.each(receiver, (holder) => {
    const open = (name: JsValue): JsValue =>
      computed(machine, [name, holder], (a, b) => `(${a} in ${b})`, plain('boolean'))
    const named = (name: string): JsValue => {
      if (is(holder, 'object') && holder.rest === undefined) {
        const isMethod = constant(findMethod(machine, holder.class, name, holder) !== undefined)
        return booleanOf(or(holder.fields.get(name)?.when ?? NEVER, isMethod))
      }
      if (!is(holder, 'unknown')) return open(name)
      return choose(equals(machine, getProperty(machine, holder, name), undefined), open(name), true)
    }
    return eachKey(machine, key, named, open)
  })
}
