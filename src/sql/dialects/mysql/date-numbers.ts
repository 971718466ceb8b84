// In arithmetic a date is the number that its digits spell: January 31 plus 1 is 20200132, which is no date.
import { and, call, compare, constant, ifElse, integer, or } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT, DATE } from '../../../core/algebra/type.js'
import { daysFromCivil } from '../../../core/algebra/value-text.js'
import { fieldOf, plusDays } from '../../values/calendar.js'
import { plus, quotient, times, ZERO } from '../../values/numbers.js'
import { knownInteger, opaque } from '../../values/operand.js'

/** Before every date: what MySQL compares with when the other side is no date at all. */
export const ZERO_DATE = constant(daysFromCivil({ year: 0, month: 1, day: 0 }), DATE)

/** Adding at most this much to a date's digits cannot give a valid date in another month. */
const SHORT_STEP = 69

const origins = new WeakMap<Expression, Expression>()

/** The number that a date's digits spell, such as 20200131. It also takes a timestamp without a fraction. */
export function digitsOf(value: Expression): Expression {
  const fields = ['year', 'month', 'day', ...(value.type.kind === 'date' ? [] : ['hour', 'minute', 'second'])]
  const digits = fields
    .flatMap((field) => fieldOf(field, value) ?? [])
    .reduce((sum, field) => plus(times(sum, 100), field))
  if (value.type.kind === 'date') origins.set(digits, value)
  return digits
}

/** For `date + 1` and the like: the date that it equals, if any. This spares the solver the digits. */
function steppedDate(number: Expression): Expression | undefined {
  if (number.kind !== 'call' || (number.name !== 'add' && number.name !== 'subtract')) return undefined
  const [digits, amount] = number.operands
  const date = digits && origins.get(digits)
  const step = amount && knownInteger(amount)
  if (!date || step === undefined || Math.abs(step) > SHORT_STEP) return undefined
  const moved = plusDays(date, integer(number.name === 'add' ? step : -step))
  return ifElse(compare('<>', call('month', [moved], BIGINT), call('month', [date], BIGINT)), ZERO_DATE, moved)
}

/** A date and an integer, in the form in which they are compared. */
export function dateBesideInteger(
  date: Expression,
  number: Expression,
  use: 'equality' | 'order',
): [Expression, Expression] {
  const stepped = use === 'equality' ? steppedDate(number) : undefined
  if (stepped) return [date, stepped]
  const above = (part: Expression, limit: number): Expression =>
    compare('>', call('remainder', [part, integer(100)], BIGINT), integer(limit))
  const checked =
    use === 'equality' ? number : ifElse(or(above(number, 31), above(quotient(number, 100), 12)), ZERO, number)
  const hasEightDigits = and(compare('>=', number, integer(10_000_101)), compare('<=', number, integer(99_991_231)))
  return [
    digitsOf(date),
    ifElse(hasEightDigits, checked, opaque('compared as date', [number], { kind: 'decimal' }, 'strict')),
  ]
}
