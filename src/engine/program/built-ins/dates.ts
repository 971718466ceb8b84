// Dates, as microseconds since 1970. The clock is one instant for the whole call, and is the database's `now()` too.
import * as numeric from '../../../core/algebra/numeric.js'
import { NOW } from '../../../core/algebra/statement.js'
import { DATE, TEXT } from '../../../core/algebra/type.js'
import { DAY, SECOND } from '../../../core/algebra/value-text.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import type { CallState } from '../run/call-state.js'
import type { Path, Universe } from '../values/path.js'
import {
  adoptType,
  applied,
  computed,
  expectType,
  finite,
  INSTANT,
  scalar,
  settled,
  toNumber,
} from '../values/scalars.js'
import { type BuiltIn, builtIn, is, type Scalar, Stuck, type Value } from '../values/value.js'

const LOCAL_TIME = "the application's time zone is UTC"
export const WHOLE_MILLISECONDS = 'a Date keeps all the digits of a timestamp'

export function clockOf(universe: Universe): Term {
  return universe.variable(NOW, INSTANT)
}

function wholeNumber(path: Path, value: Value): Term {
  const term = finite(toNumber(path, value))
  if (!term) throw new Stuck('makes an invalid Date')
  if (term.sort === 'real') preferIntegers(path, term)
  return term.sort === 'int' ? term : smt.round(term, 0, 'towardZero')
}

/** Takes the given numbers in a term to be whole, since it is used where only a whole number makes sense. */
export function preferIntegers({ universe }: Path, term: Term): void {
  for (const part of smt.subterms([term])) {
    const name = part.sort === 'real' ? universe.owners.get(part) : undefined
    if (name !== undefined && !universe.usages.get(name)?.sqlType)
      universe.learn(name, { sqlType: { kind: 'integer', bits: 32 } })
  }
}

function fromMilliseconds(path: Path, value: Value): Term {
  const term = finite(toNumber(path, value))
  if (!term) throw new Stuck('makes an invalid Date')
  preferIntegers(path, term)
  const scaled = smt.scale(1000, term)
  return scaled.sort === 'int' ? scaled : smt.floor(scaled)
}

function instantOf(path: Path, original: Value): Term {
  expectType(path, original, 'date')
  const value = settled(path, original)
  if (typeof value === 'string') return fromMilliseconds(path, Date.parse(value))
  if (!is(value, 'scalar') || (value.js !== 'date' && value.js !== 'string')) return fromMilliseconds(path, value)
  adoptType(path, value, INSTANT)
  if (value.type.kind === 'timestamp') return value.term
  if (value.type.kind === 'date') return smt.scale(DAY, value.term)
  throw new Stuck('parses a date from text')
}

/** Year, month from 0, day, hours, minutes, seconds and milliseconds. */
const UNITS = ['FullYear', 'Month', 'Date', 'Hours', 'Minutes', 'Seconds', 'Milliseconds']
const LENGTHS = [DAY, 3600 * SECOND, 60 * SECOND, SECOND, 1000]

function partOf(instant: Term, unit: number): Term {
  const days = smt.floorDivide(instant, DAY)
  if (unit < 3)
    return [smt.yearOf, (day: Term): Term => smt.subtract(smt.monthOf(day), smt.ONE), smt.dayOf][unit]?.(days) ?? days
  const [outer = 1, own = 1] = LENGTHS.slice(unit - 3)
  return smt.subtract(smt.floorDivide(instant, own), smt.scale(outer / own, smt.floorDivide(instant, outer)))
}

function fromParts([year = smt.ZERO, month = smt.ZERO, day = smt.ONE, ...time]: readonly Term[]): Term {
  const days = smt.makeDate(year, smt.add(month, smt.ONE), day)
  return smt.sum([days, ...time].map((part, index) => smt.scale(LENGTHS[index] ?? 0, part)))
}

function withPart(instant: Term, unit: number, value: Term): Term {
  if (unit >= 2) return smt.add(instant, smt.scale(LENGTHS[unit - 2] ?? 0, smt.subtract(value, partOf(instant, unit))))
  const time = smt.subtract(instant, smt.scale(DAY, smt.floorDivide(instant, DAY)))
  return smt.add(fromParts([0, 1, 2].map((each) => (each === unit ? value : partOf(instant, each)))), time)
}

function milliseconds(instant: Term): Value {
  return computed('number', smt.scale(numeric.fraction(1n, 1000n), instant))
}

export function dateMethod({ path }: CallState, date: Scalar, name: string): Value {
  const [, verb, utc, unitName = ''] = /^(get|set)(UTC)?(\w+)$/.exec(name) ?? []
  const unit = UNITS.indexOf(unitName)
  return builtIn(name, (args) => {
    if (date.isColumn) path.assumes.add(WHOLE_MILLISECONDS)
    if (name === 'getTime' || name === 'valueOf') return milliseconds(date.term)
    if (name === 'toISOString' || name === 'toJSON') return { ...scalar('string', date.term, INSTANT), isIso: true }
    if (name === 'setTime') return milliseconds((date.term = fromMilliseconds(path, args[0])))
    if (!utc) path.assumes.add(LOCAL_TIME)
    if (unitName === 'Day') return computed('number', smt.weekdayOf(smt.floorDivide(date.term, DAY)))
    if (verb === 'get' && unit >= 0) return computed('number', partOf(date.term, unit))
    if (name === 'toDateString')
      return scalar(
        'string',
        applied(name, TEXT, [scalar('string', smt.floorDivide(date.term, DAY), DATE)], (day) =>
          new Date(String(day)).toDateString(),
        ),
      )
    if (verb !== 'set' || unit < 0) throw new Stuck(`calls \`${name}\` on a Date`)
    const parts = args.map((argument) => wholeNumber(path, argument))
    const isWholeTime = unit === 3 && parts.length === 4
    date.term = isWholeTime
      ? smt.sum([smt.floorDivide(date.term, DAY), ...parts].map((part, index) => smt.scale(LENGTHS[index] ?? 0, part)))
      : parts.reduce((instant, part, index) => withPart(instant, unit + index, part), date.term)
    return milliseconds(date.term)
  })
}

export function dateClass({ path }: CallState): BuiltIn {
  const ofParts = (args: readonly Value[]): Term => fromParts(args.map((argument) => wholeNumber(path, argument)))
  return {
    kind: 'builtIn',
    name: 'Date',
    construct: (args) => {
      if (args.length > 1) path.assumes.add(LOCAL_TIME)
      return scalar(
        'date',
        args.length === 0 ? clockOf(path.universe) : args.length === 1 ? instantOf(path, args[0]) : ofParts(args),
      )
    },
    members: {
      now: builtIn('now', () => milliseconds(clockOf(path.universe))),
      parse: builtIn('parse', ([text]) => milliseconds(instantOf(path, text))),
      UTC: builtIn('UTC', (args) => milliseconds(ofParts(args))),
    },
  }
}
