// Which collation applies where texts meet. MySQL calls the strength of a text's claim its coercibility.
import type { SqlType } from '../../../core/algebra/type.js'
import { invalid, unsupported } from '../../../core/problem.js'
import { knownText, type Operand } from '../../values/operand.js'
import { collationOf, textType } from '../../values/text.js'
import { traitsOf, withTraits } from '../../values/traits.js'
import { characterSetOf, collationNamed, unmodelled } from './collation-names.js'

const isBytewise = (type: SqlType): boolean => ['binary', 'trimmed'].includes(collationOf(type))
const nameOf = (type: SqlType): string | undefined => traitsOf(type).collationName

export function textUnder(collationName: string, collated?: boolean): SqlType {
  return withTraits(textType(collationNamed(collationName)), { collationName, collated })
}

/** COLLATE beats the outcome of a conflict, which beats a column, which beats a literal or a number. */
function strength(type: SqlType): number {
  const { collated, stored, collationName, conflict } = traitsOf(type)
  if (collated || conflict) return collated ? 3 : 2
  return stored || collationName !== undefined || collationOf(type) !== 'loose' ? 1 : 0
}

/** The other text is converted to the character set that holds more. A schema's default is taken to be utf8mb4. */
function breadth(type: SqlType): number {
  const set = characterSetOf(nameOf(type) ?? 'utf8mb4')
  if (traitsOf(type).bytes || set === 'binary') return 4
  return set === 'ascii' ? 0 : /^(utf8mb4|utf16|utf32)/.test(set) ? 3 : /^(utf8mb3|ucs2)$/.test(set) ? 2 : 1
}

function stronger(a: SqlType, b: SqlType): SqlType {
  const lead = strength(a) - strength(b) || breadth(a) - breadth(b)
  if (lead !== 0) return lead > 0 ? a : b
  const names = [nameOf(a), nameOf(b)]
  if (collationOf(a) === collationOf(b)) return names[0] === undefined ? b : a
  if (isBytewise(a) !== isBytewise(b) && !traitsOf(a).collated) return isBytewise(a) ? a : b
  return withTraits(textType('trimmed'), { conflict: names })
}

/** The type of a text that is made from values of these types. */
export function commonText(types: readonly SqlType[]): SqlType {
  const texts = types.flatMap((type) => {
    const name = nameOf(type)
    return type.kind === 'text' ? [type] : name === undefined ? [] : [textUnder(name)]
  })
  const winner = texts.reduce(stronger, textType('loose'))
  const { collated, collationName, conflict, bytes } = traitsOf(winner)
  const type = textType(collationOf(winner))
  return collated || collationName || conflict ? withTraits(type, { collated, collationName, conflict, bytes }) : type
}

/** Throws unless the type has one collation, which comparing and UNION need. */
export function withoutConflict(type: SqlType): SqlType {
  const { conflict } = traitsOf(type)
  if (!conflict) return type
  const mix = conflict.map((name) => name ?? "the database's default").join(' and ')
  throw conflict.includes(undefined)
    ? unsupported(`what may be an illegal mix of collations: ${mix}`)
    : invalid(`illegal mix of collations: ${mix}`)
}

/** IN, BETWEEN and CASE use one collation for all their operands, which comparing them two at a time cannot see. */
export function requireOwnCollation(subject: SqlType, compared: SqlType): void {
  if (
    subject.kind === 'text' &&
    strength(subject) > 0 &&
    collationOf(commonText([subject, compared])) !== subject.collation
  )
    throw unsupported('IN, BETWEEN or CASE over texts with different collations')
}

/** The characters that each set lacks. MySQL's latin1 is Windows-1252. */
const BEYOND: Readonly<Partial<Record<string, RegExp>>> = {
  ascii: /\P{ASCII}/u,
  latin1: /[\u2123-\u{10ffff}\u0100-\u0151\u0193-\u02c5\u02dd-\u2012]/u,
  utf8mb3: /[\u{10000}-\u{10ffff}]/u,
}

/** The characters whose equality is modelled: ASCII, accented Latin letters, most of Cyrillic, and CJK ideographs. */
const MODELLED = /^[\t\n\r -~À-ÅÇ-ÏÑ-ÖÙ-Ýß-åç-ïñ-öù-ýÿĀ-ďĒ-ĥĹ-ľŃ-ňŌ-őŔ-ťŨ-žА-ИК-ик-я\u4e00-\u9fa5]*$/

/** The type under which the operands are compared. */
export function comparedText(operands: readonly Operand[]): SqlType {
  const type = withoutConflict(commonText(operands.map((operand) => operand.type)))
  const constants = operands.map((operand) => knownText(operand) ?? '').join('')
  const name = nameOf(type)
  const set = characterSetOf(name ?? '')
  if (BEYOND[set]?.test(constants)) throw invalid(`illegal mix of collations: ${set} cannot hold this text`)
  const isModelled = isBytewise(type) || (set === 'latin1' ? /^[\t\n\r -~]*$/ : MODELLED).test(constants)
  // Filled with spaces, 'a' comes after 'a\t'. The solver takes a text to come before all that start with it.
  const isMisplaced =
    !collationOf(type).includes('unpadded') && operands.some((operand) => /^.+\p{Cc}/su.test(knownText(operand) ?? ''))
  return isModelled && !isMisplaced ? type : textType(unmodelled(name ?? collationOf(type)))
}
