// Reading and writing properties.
import { ALWAYS, and, any, constant, NEVER, not, or } from '../../values/logic.js'
import { DB, isArrayLike } from '../../values/symbols.js'
import { booleanOf, choose, unite } from '../../values/union.js'
import { is, isPrimitive, type ObjectValue, type Single, type Unknown, type Value } from '../../values/value.js'
import { plain, UNRESOLVED } from '../../types/shape.js'
import { getFromBuilder } from '../builders.js'
import { constantField, declaredClass, extendsDb, findMethod, findSetter, staticMember } from '../classes.js'
import { countOf, eachLayout, itemAt, itemsOf, raiseIfAbsent, replaceItems } from '../items.js'
import type { Machine } from '../machine.js'
import { equals } from './operators.js'
import { fieldsOf, setField } from './patterns.js'
import { cannotFollow, computed } from '../unfollowed.js'

const INDEX = /^(?:0|[1-9]\d{0,5})$/

export function getProperty(machine: Machine, receiver: Value, name: string): Value {
  return machine.each(receiver, (single) => getFrom(machine, single, name, single))
}

function getFrom(machine: Machine, holder: Single, name: string, self: Value): Value {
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
    case 'term':
      return getFromBuilder(machine, holder, name)
    case 'opaque':
      return machine.opaque(holder.problem, [holder], { supplied: holder.supplied })
    case 'native':
      if (holder.member) return holder.member(name)
  }
  return computed(machine, [holder], (text) => `${text}.${name}`)
}

function getFromObject(machine: Machine, object: ObjectValue, name: string, self: Value): Value {
  const field = object.fields.get(name)
  const inherited = (): Value => {
    const method = findMethod(machine, object.class, name, self)
    if (method) return method.value
    return machine.each(object.rest, (rest) => (rest === undefined ? undefined : getFrom(machine, rest, name, self)))
  }
  if (!field) return inherited()
  const own = (): Value => (field.getter ? machine.call(field.getter, [], self) : field.value)
  return field.when === ALWAYS ? own() : machine.branch(field.when, own, inherited)
}

function getFromUnknown(machine: Machine, unknown: Unknown, name: string, self: Value): Value {
  const { symbols } = machine
  const { shape } = unknown
  raiseIfAbsent(machine, unknown)
  const owner = declaredClass(machine, unknown)
  const member = findMethod(machine, owner, name, self) ?? constantField(machine, owner, name, unknown)
  if (member) return member.value
  const isDeclared = shape.field?.(name) !== undefined
  if (!isDeclared && (machine.builder.showsDb(name) || extendsDb(machine, owner)))
    return getFromBuilder(machine, DB, name)
  if (name === 'length' && ['array', 'string', 'unknown'].includes(shape.type)) return symbols.length(unknown)
  if (shape.type === 'string') return computed(machine, [unknown], (text) => `${text}[${name}]`)
  if (!INDEX.test(name) || !(isArrayLike(unknown) || shape.type === 'unknown')) return symbols.field(unknown, name)
  return choose(symbols.isLonger(unknown, Number(name)), symbols.element(unknown, Number(name)), undefined)
}

/** Runs with each name that a computed key can be. `otherwise` takes the keys that cannot be listed. */
export function eachKey(
  machine: Machine,
  key: Value,
  run: (name: string) => Value,
  otherwise: (key: Single) => Value,
): Value {
  return machine.each(key, (single) => {
    if (isPrimitive(single)) return run(String(single))
    const members = is(single, 'unknown') ? machine.symbols.enumerate(single) : undefined
    return members === undefined ? otherwise(single) : eachKey(machine, members, run, otherwise)
  })
}

export function getComputed(machine: Machine, receiver: Value, key: Value): Value {
  const byUnknownKey = (name: Single): Value =>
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

export function setProperty(machine: Machine, receiver: Value, key: Value, value: Value): void {
  machine.each(receiver, (holder) => {
    if (isPrimitive(holder)) return machine.raise('TypeError: cannot set a property here')
    // A function does the same whatever is hung on it.
    if (holder.kind === 'closure' || holder.kind === 'native') return undefined
    const forgetAll = (name: Value): undefined => {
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

function setNamed(machine: Machine, holder: Single, name: string, value: Value): boolean {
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

/** An unknown object that is written to becomes a known one, with the unknown behind it. */
export function writable(machine: Machine, holder: Single): ObjectValue | undefined {
  if (!is(holder, 'unknown')) return is(holder, 'object') ? holder : undefined
  raiseIfAbsent(machine, holder)
  const owner = declaredClass(machine, holder)
  const object = { ...machine.object(), rest: { ...holder }, class: is(owner, 'class') ? owner : undefined }
  machine.replace(holder, object)
  return object
}

export function deleteProperty(machine: Machine, receiver: Value, key: Value): void {
  machine.each(receiver, (holder) => {
    if (isPrimitive(holder)) return undefined
    const forgetAll = (): Value => {
      machine.replace(holder, cannotFollow(machine, [holder]))
      return undefined
    }
    const remove = (name: string): Value => {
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
export function hasProperty(machine: Machine, receiver: Value, key: Value): Value {
  return machine.each(receiver, (holder) => {
    const open = (name: Value): Value => computed(machine, [name, holder], (a, b) => `(${a} in ${b})`, plain('boolean'))
    const named = (name: string): Value => {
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
