// Dates are days since 1970, and months are counted from January of year 0.
import { at } from '../algebra/lists.js'
import * as numeric from '../algebra/numeric.js'
import { civilFromDays } from '../algebra/value-text.js'
import { absolute, add, floorDivide, scale, subtract, sum } from './arithmetic.js'
import { atMost, less } from './compare.js'
import { all, ite } from './logic.js'
import { apply, asNumber, constant, type Fn, ONE, type Term } from './term.js'

const DAYS_IN_400_YEARS = 146_097
const MONTHS_IN_400_YEARS = 4800
const MARCH_OF_YEAR_ZERO = -719_468

/** Counting years from March puts the leap day last, and makes month lengths follow one formula. */
function firstDayOf(month: Term): Term {
  const sinceMarch = add(month, constant(-2))
  const year = floorDivide(sinceMarch, 12)
  const monthOfYear = subtract(sinceMarch, scale(12, year))
  const leapDays = sum([floorDivide(year, 4), scale(-1, floorDivide(year, 100)), floorDivide(year, 400)])
  return sum([
    scale(365, year),
    leapDays,
    floorDivide(add(scale(153, monthOfYear), constant(2)), 5),
    constant(MARCH_OF_YEAR_ZERO),
  ])
}

const MONTH_NUMBER: Fn = {
  name: 'monthNumber',
  sort: 'int',
  evaluate: ([date]) => {
    const cycles = numeric.floor(numeric.divide(asNumber(date), DAYS_IN_400_YEARS))
    const { year, month } = civilFromDays(
      numeric.toDouble(numeric.subtract(asNumber(date), numeric.multiply(cycles, DAYS_IN_400_YEARS))),
    )
    return numeric.add(numeric.multiply(cycles, MONTHS_IN_400_YEARS), year * 12 + month - 1)
  },
  axiom: (month) => {
    const date = at(month.args, 0)
    // The estimate is redundant, but lets the solver find the month by linear reasoning.
    const estimate = add(
      scale(numeric.divide(DAYS_IN_400_YEARS, MONTHS_IN_400_YEARS), add(month, constant(-2))),
      constant(MARCH_OF_YEAR_ZERO),
    )
    return all([
      atMost(firstDayOf(month), date),
      less(date, firstDayOf(add(month, ONE))),
      atMost(absolute(subtract(firstDayOf(month), estimate)), constant(4)),
    ])
  },
}

function monthNumber(date: Term): Term {
  return apply(MONTH_NUMBER, [date])
}

export function yearOf(date: Term): Term {
  return floorDivide(monthNumber(date), 12)
}

export function monthOf(date: Term): Term {
  return sum([monthNumber(date), scale(-12, yearOf(date)), ONE])
}

export function dayOf(date: Term): Term {
  return add(subtract(date, firstDayOf(monthNumber(date))), ONE)
}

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
