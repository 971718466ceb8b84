// Turns the interpreter's values into real arguments for Kysely. What Kysely only passes on becomes a placeholder.
import type { ArgumentRole } from '../../../frontends/kysely/build/roles.js'
import type { CallState } from '../../../engine/program/run/call-state.js'
import { shownName, wholeArgument } from '../../../engine/program/run/given.js'
import { entriesOf } from '../../../engine/program/run/objects.js'
import { enumerated, expectType, settled, untypedName } from '../../../engine/program/values/scalars.js'
import {
  arrayOf,
  type Builder,
  is,
  isPrimitive,
  type Primitive,
  Stuck,
  type Value,
} from '../../../engine/program/values/value.js'

class Placeholder {
  readonly #value: Value
  /** Plugins compare nodes field by field, so two placeholders must differ in a visible one. */
  readonly key: unknown

  constructor(value: Value) {
    this.#value = is(value, 'scalar') ? { ...value } : value
    this.key = is(value, 'scalar') ? value.term.id : Symbol()
  }

  get value(): Value {
    return this.#value
  }
}

export function realOf({ real, method }: Builder): unknown {
  return method === undefined ? real : Reflect.get(Object(real) as object, method)
}

/** One of a compiled query's parameters. */
export function valueOfParameter(real: unknown): Value {
  if (real instanceof Placeholder) return real.value
  if (Array.isArray(real)) return arrayOf(real.map(valueOfParameter))
  if (Object(real) === real) throw new Stuck('sends a parameter that is not followed')
  return real as Primitive
}

function known(state: CallState, value: Value): Primitive {
  const found = enumerated(state.path, value)
  if (found) return found.value
  const name = (is(value, 'scalar') ? value.given : undefined) ?? untypedName(value)
  throw new Stuck(
    `builds its SQL from ${name === undefined ? 'a value' : `\`${shownName(name)}\``}, which is known only at run time`,
  )
}

function record(state: CallState, value: Value, role: ArgumentRole): Record<string, unknown> {
  state.writesWhole ||= role === 'row' && wholeArgument(value) !== undefined
  const dropsUndefined = role === 'row' || role === 'filter'
  const entries = entriesOf(state, value).map(({ key, value: field }): [string, unknown] => {
    const name = String(known(state, key))
    if (dropsUndefined && is(field, 'scalar') && state.path.decide(field.isUndefined)) return [name, undefined]
    return [
      name,
      role === 'filter'
        ? realArgument(state, field, 'operand', 'is')
        : realArgument(state, field, dropsUndefined || role === 'values' ? 'value' : 'structure'),
    ]
  })
  return Object.fromEntries(entries)
}

export function realArgument(state: CallState, value: Value, role: ArgumentRole, operator?: unknown): unknown {
  const { path } = state
  if (role === 'values' || operator === 'in' || operator === 'not in') expectType(path, value, 'array')
  if (isPrimitive(value)) return value
  state.noteRead(value)
  const isPassedOn = role === 'value' || role === 'literal' || role === 'listed' || role === 'operand'
  switch (value.kind) {
    case 'builder':
      return realOf(value)
    case 'closure':
    case 'builtIn':
      return (...args: unknown[]): unknown => {
        const result = state.call(
          value,
          args.map((real): Value => ({ kind: 'builder', real })),
        )
        return realArgument(state, result, role === 'row' || role === 'condition' ? role : 'structure')
      }
    case 'scalar': {
      if (!isPassedOn) return known(state, value)
      if (operator !== 'is' && operator !== 'is not') return new Placeholder(value)
      const own = value.js === 'boolean' ? known(state, value) : settled(path, value)
      return isPrimitive(own) ? own : new Placeholder(own)
    }
    case 'array':
      if (isPassedOn && role !== 'operand') return new Placeholder(arrayOf([...value.items]))
      return value.items.map((item) =>
        realArgument(
          state,
          item,
          role === 'operand' || role === 'values' ? 'value' : role === 'row' ? role : 'structure',
        ),
      )
    case 'object':
      if (isPassedOn) return new Placeholder(value)
      return untypedName(value) !== undefined && role !== 'row' ? known(state, value) : record(state, value, role)
    default:
      throw new Stuck(`gives Kysely a ${value.kind}`)
  }
}
