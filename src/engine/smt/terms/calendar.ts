// Dates are days since 1970, and months are counted from January of year 0.
import { at } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Numeric } from '../../../core/algebra/numeric.js'
import { civilFromDays, daysFromCivil } from '../../../core/algebra/value-text.js'
import { add, floorDivide, scale, subtract, sum } from './arithmetic.js'
import { atMost, equal, less } from './compare.js'
import { all, and, ite } from './logic.js'
import { apply, asNumber, constant, type Fn, ONE, type Term, valueOf } from './term.js'

const DAYS_IN_400_YEARS = 146_097
const MONTHS_IN_400_YEARS = 4800
const AVERAGE_MONTH = numeric.divide(DAYS_IN_400_YEARS, MONTHS_IN_400_YEARS)
const MOST_DAYS_OFF_AVERAGE = 4

/** The calendar repeats every 400 years, which keeps any number within the range of Date. */
function periodic(value: Numeric, period: number, resultPeriod: number, within: (value: number) => number): Numeric {
  const cycles = numeric.floor(numeric.divide(value, period))
  const rest = numeric.toDouble(numeric.subtract(value, numeric.multiply(cycles, period)))
  return numeric.add(numeric.multiply(cycles, resultPeriod), within(rest))
}

function startOfMonth(month: Numeric): Numeric {
  return periodic(month, MONTHS_IN_400_YEARS, DAYS_IN_400_YEARS, (rest) =>
    daysFromCivil({ year: 0, month: rest + 1, day: 1 }),
  )
}

// Stating leap years exactly makes the solver slow, so it gets an estimate, and learns the months that it asks about.
const FIRST_DAY: Fn = {
  name: 'firstDayOfMonth',
  sort: 'int',
  evaluate: ([month]) => startOfMonth(asNumber(month)),
  axiom: (day) => {
    const estimate = add(scale(AVERAGE_MONTH, at(day.args, 0)), constant(startOfMonth(0)))
    const margin = constant(MOST_DAYS_OFF_AVERAGE)
    return and(atMost(subtract(estimate, margin), day), atMost(day, add(estimate, margin)))
  },
}

function firstDayOf(month: Term): Term {
  return apply(FIRST_DAY, [month])
}

const MONTH_NUMBER: Fn = {
  name: 'monthNumber',
  sort: 'int',
  evaluate: ([date]) =>
    periodic(asNumber(date), DAYS_IN_400_YEARS, MONTHS_IN_400_YEARS, (rest) => {
      const { year, month } = civilFromDays(rest)
      return year * 12 + month - 1
    }),
  definition: (month) => {
    const [date, first, next] = [at(month.args, 0), firstDayOf(month), firstDayOf(add(month, ONE))]
    const length = subtract(next, first)
    return all([atMost(first, date), less(date, next), atMost(constant(28), length), atMost(length, constant(31))])
  },
  firstAbove: (month) => startOfMonth(numeric.add(month, 1)),
}

function monthNumber(date: Term): Term {
  return apply(MONTH_NUMBER, [date])
}

export function yearOf(date: Term): Term {
  return floorDivide(monthNumber(date), 12)
}

/** A field of a date. Most rewrites only need that equal dates have equal fields. */
function field(name: string, greatest: number, spelledOut: (date: Term) => Term): (date: Term) => Term {
  const fn: Fn = {
    name,
    sort: 'int',
    evaluate: (args) => valueOf(spelledOut(constant(at(args, 0)))),
    axiom: (value) => and(atMost(ONE, value), atMost(value, constant(greatest))),
    definition: (value) => equal(value, spelledOut(at(value.args, 0))),
  }
  return (date) => apply(fn, [date])
}

export const monthOf = field('month', 12, (date) => sum([monthNumber(date), scale(-12, yearOf(date)), ONE]))
export const dayOf = field('day', 31, (date) => add(subtract(date, firstDayOf(monthNumber(date))), ONE))

export function weekdayOf(date: Term): Term {
  const sinceSunday = add(date, constant(4))
  return subtract(sinceSunday, scale(7, floorDivide(sinceSunday, 7)))
}

export function makeDate(year: Term, month: Term, day: Term): Term {
  return sum([firstDayOf(sum([scale(12, year), month, constant(-1)])), day, constant(-1)])
}

export function addMonths(date: Term, months: Term): Term {
  const target = add(monthNumber(date), months)
  const sameDay = sum([firstDayOf(target), dayOf(date), constant(-1)])
  const lastDay = subtract(firstDayOf(add(target, ONE)), ONE)
  return ite(less(lastDay, sameDay), lastDay, sameDay)
}
