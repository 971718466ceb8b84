// The clock, arithmetic on dates, and the methods of strings that the verifier can work out.
import type { HostFunction } from '../../core/pair/pair.js'
import type { Machine } from '../evaluate/machine.js'
import { binary } from '../evaluate/syntax/operators.js'
import { computed } from '../evaluate/unfollowed.js'
import { plain } from '../types/shape.js'
import { is, type JsValue, typeOfUnknown, type UnknownValue, type ValueDefinition } from '../values/value.js'

const MILLISECONDS: Readonly<Record<string, number>> = {
  Milliseconds: 1,
  Seconds: 1000,
  Minutes: 60_000,
  Hours: 3_600_000,
  Date: 86_400_000,
  Days: 86_400_000,
  Weeks: 604_800_000,
}
const ON_STRINGS: readonly HostFunction[] = ['toLowerCase', 'toUpperCase', 'trim', 'trimStart', 'trimEnd']

/** Gives the value back. Call it before the value is copied. */
export function defined(value: JsValue, definition: ValueDefinition | undefined): JsValue {
  if (is(value, 'unknown') && definition) value.definition = definition
  return value
}

/** Whether the value is always present, and of this type. */
export function isAlways(machine: Machine, value: JsValue, type: 'number' | 'date'): boolean {
  return machine.cases(value).every(({ value: single }) => {
    if (!is(single, 'unknown')) return typeof single === type && Number.isFinite(single)
    return typeOfUnknown(single) === type && !machine.isPossible(machine.symbols.isKnownNullish(single))
  })
}

export function timeOf(machine: Machine, date: JsValue): JsValue {
  const time = computed(machine, [date], (text) => `${text}.getTime()`, plain('number'))
  return defined(time, { function: 'getTime', operand: date })
}

/** The meaning of a method that gives a value and leaves its receiver as it is. */
export function definitionOfMethod(receiver: UnknownValue, name: string): ValueDefinition | undefined {
  const type = typeOfUnknown(receiver)
  if (type === 'date' && /^(?:getTime|valueOf)$/.test(name)) return { function: 'getTime', operand: receiver }
  const known = ON_STRINGS.find((each) => each === name)
  if (!known || (type !== 'string' && type !== 'unknown')) return undefined
  receiver.usage.type ??= 'string'
  return { function: known, operand: receiver }
}

function shifted(machine: Machine, date: JsValue, sign: string, count: JsValue, unit: string): ValueDefinition {
  const length = MILLISECONDS[unit.replace('UTC', '')]
  const operand = binary(machine, sign, timeOf(machine, date), binary(machine, '*', count, length))
  // A day by the local calendar is an hour longer or shorter when summer time begins or ends.
  return { function: /^(?:Date|Days|Weeks)$/.test(unit) ? 'newLocalDate' : 'newDate', operand }
}

/** What a date is after `setDate(date.getDate() - n)`, `setTime(n)`, `setHours(0, 0, 0, 0)` and the like. */
export function definitionAfterSetter(
  machine: Machine,
  date: UnknownValue,
  name: string,
  args: readonly JsValue[],
): ValueDefinition | undefined {
  const [value] = args
  if (typeOfUnknown(date) !== 'date') return undefined
  if (name === 'setTime')
    return isAlways(machine, value, 'number') ? { function: 'newDate', operand: value } : undefined
  if (/^set(?:UTC)?Hours$/.test(name) && args.length === 4 && args.every((it) => it === 0)) {
    return { function: name === 'setHours' ? 'startOfLocalDay' : 'startOfDay', operand: date }
  }
  const unit = /^set((?:UTC)?(?:Date|Hours|Minutes|Seconds|Milliseconds))$/.exec(name)?.[1]
  const formula = is(value, 'unknown') && args.length === 1 ? value.formula : undefined
  if (!unit || (formula?.operator !== '+' && formula?.operator !== '-')) return undefined
  const [current, count] = formula.operands
  const reading = computed(machine, [date], (text) => `${text}.get${unit}()`, plain('number'))
  const isRelative = is(current, 'unknown') && is(reading, 'unknown') && current.key === reading.key
  return isRelative && isAlways(machine, count, 'number')
    ? shifted(machine, date, formula.operator, count, unit)
    : undefined
}

/** The meaning of `addDays(date, n)`, `subHours(date, n)` and their kin from date-fns. */
export function definitionInDateFns(
  machine: Machine,
  name: string,
  [date, count, options]: readonly JsValue[],
): ValueDefinition | undefined {
  const [, verb, unit] = /^(add|sub)(Milliseconds|Seconds|Minutes|Hours|Days|Weeks)$/.exec(name) ?? []
  if (!isAlways(machine, date, 'date') || options !== undefined) return undefined
  if (name === 'startOfDay' && count === undefined) return { function: 'startOfLocalDay', operand: date }
  if (!unit || !isAlways(machine, count, 'number')) return undefined
  return shifted(machine, date, verb === 'add' ? '+' : '-', count, unit)
}
