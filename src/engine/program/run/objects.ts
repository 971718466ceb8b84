// The fields of objects, and the members of classes.
import type { ClassMember } from '../../../core/program/code.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { isLess } from '../values/operators.js'
import type { Path } from '../values/path.js'
import { asScalar, enumerated, expectType, sameContents, settled, toText, computed } from '../values/scalars.js'
import {
  arrayOf,
  type ClassValue,
  type Entry,
  is,
  isPrimitive,
  type ObjectValue,
  Stuck,
  typeError,
  type Value,
} from '../values/value.js'
import { type CallState, NO_VARIABLES } from './call-state.js'
import { given, isArgument, shownName, UNTYPED } from './given.js'

/** A key as objects hold it. Numbers and strings of digits stay as they are, since they sort before other keys. */
export function propertyKey(path: Path, original: Value): Value {
  expectType(path, original, 'string')
  const key = settled(path, original)
  if (isPrimitive(key)) return String(key)
  if (key.kind === 'scalar' && key.js !== 'boolean' && key.js !== 'date') return { ...key, js: 'string' }
  return computed('string', toText(path, key))
}

export function sameKey(left: Value, right: Value): Term {
  return typeof left === 'string' && typeof right === 'string'
    ? smt.constant(left === right)
    : sameContents(left, right)
}

export function findEntry(path: Path, { entries }: ObjectValue, key: Value): Entry | undefined {
  return (
    entries.find((entry) => entry.key === key) ??
    entries.find(
      (entry) => (typeof entry.key !== 'string' || typeof key !== 'string') && path.decide(sameKey(entry.key, key)),
    )
  )
}

export function putEntry(path: Path, object: ObjectValue, entry: Entry): void {
  const known = findEntry(path, object, entry.key)
  if (known) known.value = entry.value
  else object.entries.push({ ...entry })
}

export function lineage(start: Value): ClassValue[] {
  return is(start, 'class') ? [start, ...lineage(start.parent)] : []
}

export function findMember(
  start: Value,
  name: string,
  isStatic: boolean,
): { member: ClassMember; home: ClassValue } | undefined {
  for (const home of lineage(start)) {
    const member = home.code.members.find((each) => each.name === name && each.isStatic === isStatic)
    if (member) return { member, home }
  }
  return undefined
}

/** A method, or what a getter gives. */
export function methodValue(state: CallState, { value, kind }: ClassMember, home: ClassValue, self: Value): Value {
  const method = value && state.evaluate(value, { ...NO_VARIABLES, home })
  return kind === 'getter' ? state.call(method, [], self) : method
}

export function getField(state: CallState, object: ObjectValue, key: Value): Value {
  const entry = findEntry(state.path, object, key)
  if (entry) return entry.value
  const source = object.given
  if (!source && !object.class) return key === 'name' && object.base ? object.base.name : undefined
  const name = enumerated(state.path, key)?.value
  if (typeof name !== 'string') throw new Stuck('reads a field whose name is known only at run time')
  const found = findMember(object.class, name, false)
  if (found && found.member.kind !== 'field') return methodValue(state, found.member, found.home, object)
  if (!source) return undefined
  const isOpen = found?.member.shape !== undefined && isArgument(source.name)
  if (found?.member.whenGiven && !isOpen) {
    const value = state.evaluate(found.member.whenGiven, { ...NO_VARIABLES, self: object, home: found.home })
    object.entries.push({ key: name, value })
    return value
  }
  const { fields } = source.shape
  const declared = found?.member.shape ?? (fields && Object.hasOwn(fields, name) ? fields[name] : undefined)
  if (!declared && state.library.showsDb(name))
    return state.get(state.library.db(isArgument(source.name) ? source.name : ''), name)
  return given(state, `${source.name}.${name}`, declared ?? UNTYPED)
}

/** The names of a given object's fields. Undefined if it may have others. */
export function givenKeys({ given: source, class: own }: ObjectValue): string[] | undefined {
  const classes = lineage(own)
  if (classes.length === 0) return source?.shape.fields && Object.keys(source.shape.fields)
  const isWhole =
    classes.at(-1)?.parent === undefined &&
    classes.every(({ code }) => code.members.every(({ kind }) => kind === 'field'))
  return isWhole
    ? classes.flatMap(({ code }) => code.members.flatMap(({ name, isStatic }) => (isStatic ? [] : [name])))
    : undefined
}

/**
 * All of an object's own fields. A given field that is undefined is left out if `dropsAbsent` is set, which costs a
 * decision for each.
 */
export function entriesOf(state: CallState, original: Value, dropsAbsent: boolean = true): Entry[] {
  const object = settled(state.path, original)
  state.noteRead(object)
  if (is(object, 'array')) return object.items.map((value, index) => ({ key: String(index), value }))
  if (isPrimitive(object) || object.kind === 'map' || object.kind === 'set') return []
  if (object.kind !== 'object')
    throw new Stuck(`lists the fields of ${object.kind === 'scalar' ? 'a stored value' : `a ${object.kind}`}`)
  if (!object.given || object.base) return object.entries
  const keys = givenKeys(object)
  if (!keys) throw new Stuck(`lists the fields of \`${shownName(object.given.name)}\`, which its type does not name`)
  const declared = keys.map((key) => ({ key, value: getField(state, object, key) }))
  const isThere = ({ value }: Entry): boolean =>
    value !== undefined && !(dropsAbsent && is(value, 'scalar') && state.path.decide(value.isUndefined))
  return [
    ...declared.filter(isThere),
    ...object.entries.filter(({ key }) => typeof key !== 'string' || !keys.includes(key)),
  ]
}

/** A stable sort that asks the path which way each comparison goes. */
export function sorted<T>(items: readonly T[], isAfter: (left: T, right: T) => boolean): T[] {
  const result: T[] = []
  for (const item of items) {
    let place = result.length
    while (place > 0 && isAfter(result[place - 1] as T, item)) place--
    result.splice(place, 0, item)
  }
  return result
}

/** In JavaScript's order: keys that are whole numbers ascend, and the others follow as they were added. */
export function orderedEntries(state: CallState, object: Value): Entry[] {
  const { path } = state
  const indexOf = ({ key }: Entry): Value => {
    if (typeof key === 'string') return /^(?:0|[1-9]\d{0,8})$/.test(key) ? Number(key) : undefined
    const own = asScalar(key)
    const isWhole = own?.term.sort === 'int' && (own.type.kind === 'integer' || own.type.kind === 'decimal')
    return isWhole && path.decide(smt.atMost(smt.ZERO, own.term)) ? { ...own, js: 'number' } : undefined
  }
  const entries = entriesOf(state, object)
  if (entries.length < 2) return entries
  const numbered = entries.filter((entry) => indexOf(entry) !== undefined)
  return [
    ...sorted(numbered, (a, b) => path.decide(isLess(path, indexOf(b), indexOf(a)))),
    ...entries.filter((entry) => !numbered.includes(entry)),
  ]
}

/** What iterating over the value gives. For an array it is the array's own list, which grows with it. */
export function itemsOf(state: CallState, original: Value): Value[] {
  expectType(state.path, original, 'array')
  const value = settled(state.path, original)
  state.noteRead(value)
  if (is(value, 'array')) return value.items
  if (is(value, 'set')) return value.entries.map(({ key }) => key)
  if (is(value, 'map')) return value.entries.map((entry) => arrayOf([entry.key, entry.value]))
  if (typeof value === 'string') return Array.from(value)
  if (is(value, 'scalar')) throw new Stuck('goes through a string or a stored array')
  if (is(value, 'object') && value.given) throw new Stuck(`goes through \`${shownName(value.given.name)}\``)
  throw typeError()
}
