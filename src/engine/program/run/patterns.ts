// Assignment to variables, fields and patterns.
import type { Pattern, PatternPart } from '../../../core/program/code.js'
import * as smt from '../../smt/index.js'
import { enumerated, isNullish, settled } from '../values/scalars.js'
import { arrayOf, is, Stuck, typeError, type Value, type Variables } from '../values/value.js'
import { type CallState, variableAt } from './call-state.js'
import { entriesOf, itemsOf, propertyKey, putEntry } from './objects.js'
import { noteOutsideCall } from './outside.js'

export function setField(state: CallState, original: Value, key: Value, value: Value): void {
  const { path } = state
  const object = settled(path, original)
  if (is(object, 'array')) {
    const index = enumerated(path, key, object.items.length + 1)?.value
    if (index === 'length' && typeof value === 'number') object.items.length = value
    else if (typeof index === 'number' && index >= 0 && index < 1000) object.items[index] = value
    else throw new Stuck('writes to an array at an index that is known only at run time')
  } else if (is(object, 'object')) {
    if (object.given && !object.base)
      noteOutsideCall(state, `${object.given.name}.${typeof key === 'string' ? key : '[…]'} =`, [key, value])
    putEntry(path, object, { key: propertyKey(path, key), value })
  } else if (is(object, 'class') && typeof key === 'string') object.statics.set(key, value)
  else
    throw object === null || object === undefined
      ? typeError()
      : new Stuck('writes to a field of what is not a plain object')
}

function assignPart(state: CallState, { target, fallback }: PatternPart, value: Value, variables: Variables): void {
  if (fallback) isNullish(state.path, value)
  const isMissing =
    fallback && state.path.decide(is(value, 'scalar') ? value.isUndefined : smt.constant(value === undefined))
  if (target) assign(state, target, isMissing ? state.evaluate(fallback, variables) : value, variables)
}

export function assign(state: CallState, pattern: Pattern, value: Value, variables: Variables): void {
  switch (pattern.kind) {
    case 'local':
      variableAt(variables, pattern.slot).value = value
      return
    case 'declared':
      noteOutsideCall(state, `${pattern.id.replace(/.*#/, '')} =`, [value])
      state.declarations.set(pattern.id, { value })
      return
    case 'get':
      setField(state, state.evaluate(pattern.object, variables), state.evaluate(pattern.key, variables), value)
      return
    case 'unfollowed':
      throw new Stuck(`holds ${pattern.what}, which is not followed`)
    case 'items': {
      const items = itemsOf(state, value)
      pattern.parts.forEach((part, index) =>
        assignPart(state, part, part.isRest ? arrayOf(items.slice(index)) : items[index], variables),
      )
      return
    }
    case 'fields': {
      const taken: Value[] = []
      for (const part of pattern.parts) {
        const key = part.key && state.evaluate(part.key, variables)
        const rest = part.isRest && entriesOf(state, value).filter((entry) => !taken.includes(entry.key))
        assignPart(
          state,
          part,
          rest ? { kind: 'object', entries: rest.map((entry) => ({ ...entry })) } : state.get(value, key),
          variables,
        )
        taken.push(key)
      }
    }
  }
}
