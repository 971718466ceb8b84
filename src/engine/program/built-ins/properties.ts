// Reading a property of any value.
import { BOOLEAN } from '../../../core/algebra/type.js'
import { canonicalJson } from '../../../core/algebra/value-text.js'
import { type CallState, NO_VARIABLES } from '../run/call-state.js'
import { given, UNTYPED } from '../run/given.js'
import { entriesOf, findEntry, findMember, getField, itemsOf, methodValue, propertyKey } from '../run/objects.js'
import { applied, DOCUMENT, enumerated, expectType, scalar, settled, untypedName } from '../values/scalars.js'
import {
  builtIn,
  type ClassValue,
  is,
  isPrimitive,
  type ObjectValue,
  type Primitive,
  type Scalar,
  Stuck,
  typeError,
  type Value,
} from '../values/value.js'
import { arrayMethod, isArrayMethod } from './arrays.js'
import { collectionProperty } from './collections.js'
import { dateMethod } from './dates.js'
import { promiseMethod } from './promises.js'
import { isTextMethod, regExpMethod, scalarProperty } from './texts.js'

function staticMember(state: CallState, owner: ClassValue, name: string): Value {
  if (owner.statics.has(name)) return owner.statics.get(name)
  const found = findMember(owner, name, true)
  if (!found) return name === 'name' ? owner.code.name : undefined
  const { member, home } = found
  if (member.kind !== 'field') return methodValue(state, member, home, owner)
  const value = member.whenGiven && state.evaluate(member.whenGiven, { ...NO_VARIABLES, self: home, home })
  owner.statics.set(name, value)
  return value
}

function documentField(document: Scalar, name: string): Scalar {
  if (document.type.kind !== 'json' || name === 'length')
    throw new Stuck(`reads \`${name}\` of a stored array or document`)
  const read = (text: Primitive): unknown => {
    const parsed: unknown = JSON.parse(canonicalJson(String(text)) ?? 'null')
    return parsed instanceof Object && Object.hasOwn(parsed, name) ? Reflect.get(parsed, name) : undefined
  }
  return {
    ...scalar(
      'data',
      applied(`field ${name}`, DOCUMENT, [document], (text) => JSON.stringify(read(text) ?? null)),
    ),
    isNull: applied(`field ${name} is null`, BOOLEAN, [document], (text) => read(text) === null),
    isUndefined: applied(`field ${name} is missing`, BOOLEAN, [document], (text) => read(text) === undefined),
  }
}

/** The type that a value must have if it has this member. Members that other things have too show nothing. */
function typeWithMember(key: Value): 'array' | 'string' | 'date' | undefined {
  if (typeof key !== 'string') return typeof key === 'number' ? 'array' : undefined
  if (key === 'getTime' || key === 'toISOString') return 'date'
  if (isTextMethod(key)) return 'string'
  return key === 'length' || (isArrayMethod(key) && !/^(?:keys|values|entries|find|at|sort|filter|push)$/.test(key))
    ? 'array'
    : undefined
}

function objectProperty(state: CallState, object: ObjectValue, key: Value): Value {
  const { path } = state
  const type = object.given?.shape.guess ? typeWithMember(key) : undefined
  if (type) expectType(path, object, type)
  const isResult = object.given?.name.match(/\(\) #\d+$/) && !findEntry(path, object, key)
  if (isResult && (key === 'then' || key === 'catch' || key === 'finally'))
    return promiseMethod(
      state,
      state.promise(() => object),
      key,
    )
  if (key === 'hasOwnProperty' && untypedName(object) === undefined)
    return builtIn(
      key,
      ([name]) =>
        findEntry(path, { kind: 'object', entries: entriesOf(state, object) }, propertyKey(path, name)) !== undefined,
    )
  return getField(state, object, propertyKey(path, key))
}

export function getProperty(state: CallState, original: Value, key: Value): Value {
  const { path } = state
  const owner = settled(path, original)
  state.noteRead(owner)
  if (owner === null || owner === undefined) throw typeError()
  if (is(owner, 'object')) return objectProperty(state, owner, key)
  const name = enumerated(path, key, is(owner, 'array') ? owner.items.length : 0)?.value
  if (is(owner, 'array') && (typeof name !== 'string' || /^\d+$/.test(name))) return owner.items[Number(name)]
  if (name === undefined) throw new Stuck('reads a property whose name is known only at run time')
  const property = String(name)
  if (isPrimitive(owner)) return scalarProperty(state, owner, property)
  switch (owner.kind) {
    case 'array':
      return property === 'length' ? owner.items.length : arrayMethod(state, owner, property)
    case 'scalar':
      if (owner.js === 'data') return documentField(owner, property)
      return owner.js === 'date' ? dateMethod(state, owner, property) : scalarProperty(state, owner, property)
    case 'map':
    case 'set':
      return collectionProperty(state, owner, property)
    case 'promise':
      return promiseMethod(state, owner, property)
    case 'builder':
      return state.library.get(state, owner, property)
    case 'class':
      return staticMember(state, owner, property)
    case 'regExp':
      return regExpMethod(state, owner.regExp, property)
    case 'builtIn':
    case 'closure':
      if (owner.kind === 'builtIn' && owner.members && Object.hasOwn(owner.members, property))
        return owner.members[property]
      if (property === 'call') return builtIn(property, ([self, ...args]) => state.call(owner, args, self))
      if (property === 'apply')
        return builtIn(property, ([self, args]) => state.call(owner, itemsOf(state, args), self))
      if (property === 'bind')
        return builtIn(property, ([self, ...bound]) =>
          builtIn('bound', (args) => state.call(owner, [...bound, ...args], self)),
        )
      if (owner.kind === 'builtIn') return given(state, `${owner.name}.${property}`, UNTYPED)
      throw new Stuck(`reads \`${property}\` of a function`)
  }
}
