// The values worth trying in a column or an argument.
import { range } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Numeric } from '../../../core/algebra/numeric.js'
import { hasSpellings, isNumberType, isNumeric, type SqlType, type SqlValue } from '../../../core/algebra/type.js'
import { canonicalJson, DAY, daysFromCivil, parseValue, SECOND } from '../../../core/algebra/value-text.js'
import { isLegal } from '../../encode/index.js'
import { plainValue } from '../../replay/index.js'
import * as smt from '../../smt/index.js'
import type { QueryConstant } from './hints.js'

export interface CandidateValues {
  /** Simple values such as 1 and 'a', the easiest to read first. */
  readonly plain: readonly SqlValue[]
  /** The constants that the queries compare it with. */
  readonly named: readonly SqlValue[]
  /** Values just beside those constants, and values that often behave specially, such as 0 and ''. */
  readonly edges: readonly SqlValue[]
}

const PLAIN_VALUES = 4
const YEARS = { first: 1900, last: 2200 }

export function nthPlainValue(type: SqlType, index: number): SqlValue {
  return plainValue({ name: '', type, declaredType: '', nullable: false }, index)
}

/** The last days of a month and of a year. */
export function boundaryDates(type: SqlType): SqlValue[] {
  const days = [1, 12].map((month) => daysFromCivil({ year: 2020, month, day: 31 }))
  return type.kind === 'date' ? days : type.kind === 'timestamp' ? days.map((day) => day * DAY) : []
}

function around(centres: readonly Numeric[], offsets: readonly Numeric[]): Numeric[] {
  return centres.flatMap((centre) =>
    offsets.flatMap((offset) => [numeric.add(centre, offset), numeric.subtract(centre, offset)]),
  )
}

function numbersOf(constants: readonly QueryConstant[], suits: (type: SqlType) => boolean): Numeric[] {
  return constants.flatMap(({ value, type }) => (isNumeric(value) && suits(type) ? [value] : []))
}

function numberCandidates(type: SqlType, constants: readonly QueryConstant[]): Omit<CandidateValues, 'plain'> {
  const exact = numbersOf(constants, isNumberType)
  const named = type.kind === 'integer' ? exact.map(numeric.floor) : exact
  const fractions =
    type.kind === 'integer'
      ? []
      : [numeric.divide(1, 2), numeric.powerOfTen(-(type.kind === 'decimal' ? (type.scale ?? 2) : 2))]
  if (type.kind === 'float' && type.bits === 32) {
    // Such a column holds 0.1 only as the nearest value of its size.
    const nearest = (value: Numeric): Numeric => smt.asNumber(smt.valueOf(smt.nearestFloat(smt.constant(value), 32)))
    const beside = [...around([...named, 1], [1, ...fractions]), ...named.map((value) => numeric.add(value, 2))]
    return { named: named.map(nearest), edges: [...beside, numeric.divide(1, 10), 0, -1, 7, 10].map(nearest) }
  }
  const halves = named.map((value) => numeric.floor(numeric.divide(value, 2)))
  return {
    named,
    edges: [
      ...around(named, [1, ...fractions]),
      ...around([1], fractions),
      ...halves,
      ...named.map((value) => numeric.add(value, 2)),
      0,
      -1,
      7,
      10,
    ],
  }
}

/** A number compared with a function of a date may be a year, or a distance in days. */
function instantCandidates(type: SqlType, constants: readonly QueryConstant[]): Omit<CandidateValues, 'plain'> {
  const counts = numbersOf(constants, isNumberType).filter((value) => typeof value === 'number')
  const years = counts.filter((year) => year >= YEARS.first && year <= YEARS.last).flatMap((year) => [year, year + 1])
  const days = [
    ...numbersOf(constants, ({ kind }) => kind === 'date'),
    ...years.map((year) => daysFromCivil({ year, month: 1, day: 1 })),
  ]
  const instants = [
    ...days.map((day) => numeric.multiply(day, DAY)),
    ...numbersOf(constants, ({ kind }) => kind === 'timestamp'),
  ]
  const spans = [
    ...counts.filter((count) => Math.abs(count) < YEARS.first).map((count) => count * DAY),
    ...numbersOf(constants, ({ kind }) => kind === 'interval'),
  ]
  const origins =
    instants.length > 0 ? instants : [numeric.multiply(smt.asNumber(nthPlainValue({ kind: 'date' }, 0)), DAY)]
  const centres = [...origins, ...around(origins, spans)]
  const edges = [
    ...around(centres, type.kind === 'date' ? [DAY] : [DAY, SECOND, DAY / 2]),
    ...around(origins, [DAY, 30 * DAY, 366 * DAY]),
  ]
  const inUnits = (values: readonly Numeric[]): Numeric[] =>
    values.map((value) => (type.kind === 'date' ? numeric.floor(numeric.divide(value, DAY)) : value))
  return { named: inUnits(instants.length > 0 || spans.length > 0 ? centres : []), edges: inUnits(edges) }
}

function matching(pattern: string): string[] {
  const pieces = smt.parsePattern(pattern, '\\') ?? []
  return ['', 'a', 'b'].map((filler) =>
    pieces.map((piece) => (typeof piece === 'object' ? piece.literal : piece === '_' ? 'a' : filler)).join(''),
  )
}

export function textsOf(constants: readonly QueryConstant[]): string[] {
  return constants.flatMap(({ value, type, pattern }) =>
    typeof value !== 'string' || type.kind !== 'text' ? [] : pattern ? matching(value) : [value],
  )
}

/** Texts that some collations or conversions take for this one, or sort beside it, and others do not. */
function nearSpellings(text: string): string[] {
  if (text === '') return [' ', '\t']
  if (/^\d+$/.test(text)) return [`0${text}`, `${text}.0`]
  return [`${text} `, text.replace(/[aeiou]/i, (vowel) => `${vowel}\u0301`.normalize()), `${text.slice(0, -1)}_`]
}

function textCandidates(type: SqlType, constants: readonly QueryConstant[]): Omit<CandidateValues, 'plain'> {
  const named = textsOf(constants)
  const lengths = numbersOf(constants, isNumberType)
    .filter((length) => typeof length === 'number')
    .filter((length) => length > 0 && length < 300)
  const respelled = [...named, 'a'].flatMap((text) => [text.toUpperCase(), text.toLowerCase()])
  const long = lengths.flatMap((length) =>
    [length - 1, length, length + 1].map((size) => 'abc'.repeat(size).slice(0, size)),
  )
  const digits = numbersOf(constants, isNumberType).map((value) => numeric.format(value))
  const unusual = hasSpellings(type) ? named.flatMap(nearSpellings) : ['a b', ' a', '%']
  return {
    named: [...named, ...long],
    edges: [...respelled, ...named.map((text) => `${text}a`), ...digits, '', 'ab', 'Ab', ...unusual],
  }
}

/** Documents built from the names and values that the queries look for. */
function documentCandidates(type: SqlType, constants: readonly QueryConstant[]): Omit<CandidateValues, 'plain'> {
  const given = constants.flatMap(({ value, type: own }) =>
    typeof value === 'string' && own.kind === type.kind ? (canonicalJson(value) ?? []) : [],
  )
  const texts = textsOf(constants).slice(0, 6)
  const numbers = numbersOf(constants, isNumberType)
    .slice(0, 4)
    .map(numeric.toDouble)
    .flatMap((value) => [value, value + 1])
  if (type.kind === 'array') {
    const elements =
      type.element.kind === 'text' ? texts : type.element.kind === 'integer' ? numbers.filter(Number.isInteger) : []
    return {
      named: [...given, ...elements.map((element) => JSON.stringify([element]))],
      edges: [JSON.stringify(elements)],
    }
  }
  const objects = (values: readonly unknown[]): string[] =>
    texts.flatMap((name) => values.map((value) => JSON.stringify({ [name]: value })))
  const nested = texts.flatMap((name) => texts.map((value) => ({ [name]: value })))
  return {
    named: [...given, ...objects([...texts, ...numbers, true])],
    edges: [...objects([null, false, 'a', 1, ...nested]), 'null', JSON.stringify(texts)],
  }
}

function byKind(type: SqlType, constants: readonly QueryConstant[]): Omit<CandidateValues, 'plain'> {
  if (isNumberType(type)) return numberCandidates(type, constants)
  if (type.kind === 'date' || type.kind === 'timestamp') return instantCandidates(type, constants)
  if (type.kind === 'text') return textCandidates(type, constants)
  if (type.kind === 'json' || type.kind === 'array') return documentCandidates(type, constants)
  const named = constants.flatMap(({ value, type: own }) =>
    own.kind === type.kind ? [value] : typeof value === 'string' ? (parseValue(value, type) ?? []) : [],
  )
  if (type.kind === 'enum') return { named, edges: range(type.labels.length) }
  return { named, edges: around(named.filter(isNumeric), [type.kind === 'uuid' ? 1 : SECOND]) }
}

export function candidatesFor(type: SqlType, constants: readonly QueryConstant[]): CandidateValues {
  const legal = (values: readonly SqlValue[]): SqlValue[] =>
    [...new Set(values.map((value) => smt.constant(value)))].map(smt.valueOf).filter((value) => isLegal(value, type))
  const { named, edges } = byKind(type, constants)
  return {
    plain: legal(range(PLAIN_VALUES).map((index) => nthPlainValue(type, index))),
    named: legal(named),
    edges: legal(edges),
  }
}
