// WEEK and its kin. The bits of a mode say on which day a week starts, and which week is the first of a year.
import { call, integer } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT } from '../../../core/algebra/type.js'
import { makeDate, plusDays, toDate } from '../../values/calendar.js'
import { minus, modulo, ONE, plus, quotient, times } from '../../values/numbers.js'
import { knownInteger, type Operand } from '../../values/operand.js'
import type { Functions, ScalarFunction } from '../rules.js'
import { toInstant, toWholeNumber } from './conversions.js'

const STARTS_ON_MONDAY = 1
/** The first days of January may be in the last week of the year before. Otherwise they are in week 0. */
const CROSSES_YEARS = 2
/** In these, a week belongs to the year that has four of its days. In the others, to that of its first day. */
const FOUR_DAY_MODES = [1, 3, 4, 6]
const ISO_MODE = 3

function weekOf(operand: Operand, mode: number): { year: Expression; week: Expression } {
  const date = toDate(toInstant(operand))
  const weekday = call('weekday', [date], BIGINT)
  const sinceStart = mode & STARTS_ON_MONDAY ? modulo(plus(weekday, 6), 7) : weekday
  const decidingDay = plusDays(date, minus(integer(FOUR_DAY_MODES.includes(mode) ? 3 : 0), sinceStart))
  const year = call('year', [mode & CROSSES_YEARS ? decidingDay : date], BIGINT)
  return { year, week: quotient(plus(minus(decidingDay, makeDate(year, ONE, ONE)), 7), 7) }
}

function withMode(apply: (operand: Operand, mode: number) => Expression): ScalarFunction {
  return (operand, given?: Operand) => {
    const mode = given ? knownInteger(toWholeNumber(given)) : 0
    return mode === undefined || mode < 0 || mode > 7 ? undefined : apply(operand, mode)
  }
}

export const WEEK_FUNCTIONS: Functions<ScalarFunction> = {
  week: withMode((operand, mode) => weekOf(operand, mode).week),
  'weekofyear/1': (operand) => weekOf(operand, ISO_MODE).week,
  yearweek: withMode((operand, mode) => {
    const { year, week } = weekOf(operand, mode | CROSSES_YEARS)
    return plus(times(year, 100), week)
  }),
}
