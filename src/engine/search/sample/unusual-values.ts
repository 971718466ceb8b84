// Values on which engines do what a model may not expect. Only a real engine can judge most of them.
import * as numeric from '../../../core/algebra/numeric.js'
import { isNumberType, type SqlType, type SqlValue, TEXT } from '../../../core/algebra/type.js'
import { parseValue } from '../../../core/algebra/value-text.js'
import { isLegal, numberDomain } from '../../encode/index.js'
import * as smt from '../../smt/index.js'
import { type CandidateValues, candidatesFor, textsOf } from './candidates.js'
import type { QueryConstant } from './hints.js'

const TEXTS = ['', ' ', 'A', 'a ', 'a\t', 'é', 'ß', 'ı', 'a\\b', '%', '_', '1a', '10', '9', '1.0', '😀']
const NUMBERS = ['0', '-1', '1', '11', '0.1', '0.2', '0.3', '2.5', '-2.5', '1.005']
/** A leap day, days on which clocks change, days whose week belongs to another year, and one before the epoch. */
const INSTANTS = [
  '2024-02-29 23:59:59.5',
  '2024-03-01 00:00:00',
  '2024-03-09 23:30:00',
  '2024-03-30 23:30:00',
  '2024-10-27 00:30:00',
  '2021-01-03 12:00:00',
  '2024-12-30 03:00:00',
  '2024-01-31 23:59:59',
  '2025-02-28 00:00:00',
  '1969-12-31 23:00:00',
]
/** Letters that some collations, or a change of case, take for the plain one. */
const LOOKALIKES: Readonly<Record<string, string>> = { a: 'á', e: 'é', i: 'ı', o: 'ö', s: 'ß', u: 'ü' }
const MAX_NAMED = 4

function textsNear(text: string): string[] {
  const bare = text.replace(/[\^$]|\.[*+]/g, '')
  const capitalised = bare.charAt(0).toUpperCase() + bare.slice(1)
  const accented = bare.toLowerCase().replace(/[aeiosu]/, (letter) => LOOKALIKES[letter] ?? letter)
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return [`${text}T10:00:00Z`, `${text} 10:00:00`, `${text} 00:00:00`]
  return [`${bare} `, ` ${bare}`, `${bare}\t`, capitalised, accented, `${bare.slice(0, -1)}_`]
}

function documents(type: SqlType, texts: readonly string[]): unknown[] {
  if (type.kind === 'array') {
    const [first, second] =
      type.element.kind === 'text' ? [texts[0] ?? 'a', texts.find((text) => text !== texts[0]) ?? 'b'] : [1, 2]
    if (type.element.kind !== 'text' && !isNumberType(type.element)) return [[], [null]]
    return [
      [],
      [null],
      [first, first],
      [second, first],
      [first, second],
      [second, null],
      ['z', null].slice(type.element.kind === 'text' ? 0 : 1),
    ]
  }
  const members = [9, 10, '9', 1.5, '', null, [], [1], {}, ...texts.slice(1, 3).map((text) => `${text} `)]
  return [
    1,
    'a',
    true,
    null,
    [1, 1],
    [null],
    ...[...texts, 'a']
      .slice(0, 2)
      .map((name) => name.replace(/^\$\./, ''))
      .flatMap((name) => members.map((value) => ({ [name]: value }))),
  ]
}

/** A number such as 202408 may be a year and a week, or a year and a month. */
function instantsNamedBy(constants: readonly QueryConstant[]): string[] {
  return constants.flatMap(({ value }) => {
    const [, year = 0, part = 0] = (
      /^((?:19|20)\d\d)(\d\d)$/.exec(typeof value === 'number' ? String(value) : '') ?? []
    ).map(Number)
    const days = year > 0 ? [-7, -3, 0, 3].map((shift) => Date.UTC(year, 0, part * 7 + shift)) : []
    return days.map((day) => `${new Date(day).toISOString().slice(0, 10)} 12:00:00`)
  })
}

/** A text column holds dates or documents, if it meets a date's format or modifier, or a JSON path. */
function textsReadBy(named: readonly string[]): string[] {
  const readsDates = named.some((text) => /%[YmdHs]|^start of |^[+-]\d+ [a-z]+$/.test(text))
  const paths = named.filter((text) => text.startsWith('$.'))
  return [
    ...(readsDates ? INSTANTS : []),
    ...(paths.length > 0 ? documents(TEXT, paths).map((one) => JSON.stringify(one)) : []),
  ]
}

function unusualValues(type: SqlType, constants: readonly QueryConstant[]): SqlValue[] {
  const texts = [...new Set(textsOf(constants))].slice(0, MAX_NAMED)
  if (type.kind === 'text') return [...texts.flatMap(textsNear), ...TEXTS, ...textsReadBy(texts)]
  if (type.kind === 'json' || type.kind === 'array') return documents(type, texts).map((one) => JSON.stringify(one))
  if (type.kind === 'date' || type.kind === 'timestamp')
    return [...instantsNamedBy(constants), ...INSTANTS].flatMap(
      (text) => parseValue(type.kind === 'date' ? text.slice(0, 10) : text, type) ?? [],
    )
  // The range without ends overlaps and contains every other.
  if (type.kind === 'other') return /(?<!multi)range$/.test(type.name) ? ['(,)', 'empty'] : []
  if (!isNumberType(type)) return []
  const numbers = NUMBERS.flatMap((text) => numeric.parse(text) ?? [])
  return type.kind === 'float'
    ? numbers.map((value) => smt.valueOf(smt.nearestFloat(smt.constant(value), type.bits)))
    : numbers
}

function withValues(type: SqlType, constants: readonly QueryConstant[], values: readonly SqlValue[]): CandidateValues {
  const usual = candidatesFor(type, constants)
  const legal = values.filter((value) => isLegal(value, type))
  // Named values are drawn most often.
  return {
    ...usual,
    named: [...usual.named.slice(0, 2 * MAX_NAMED), ...legal],
    edges: [...usual.named, ...usual.edges],
  }
}

/** Mixed case, padding, accents, fractions, awkward days, and documents of every shape. */
export function unusualCandidates(type: SqlType, constants: readonly QueryConstant[]): CandidateValues {
  return withValues(type, constants, unusualValues(type, constants))
}

/** The limits of a number's type, the first integers that floats cannot hold, and the longest text. */
export function extremeCandidates(type: SqlType, constants: readonly QueryConstant[]): CandidateValues {
  const { low, high } = isNumberType(type) ? numberDomain(type) : {}
  const numbers = isNumberType(type) ? [low, high, 2 ** 24 + 1, numeric.fraction(2n ** 53n + 1n)] : []
  const texts = type.kind === 'text' ? ['a'.repeat(Math.min(type.maxLength ?? 300, 300))] : []
  return withValues(type, constants, [...numbers.filter((value) => value !== undefined), ...texts])
}
