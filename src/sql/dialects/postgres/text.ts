import { and, call, compare, constant, ifElse, isNull, not } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BOOLEAN, INTEGER, type SqlType } from '../../../core/algebra/type.js'
import { nodesBelow } from '../../../core/algebra/walk.js'
import { invalid } from '../../../core/problem.js'
import { resolveTypeName } from '../../type-names.js'
import { minus, ONE, plus } from '../../values/numbers.js'
import { fail, isUnknown, isUntyped, knownText, opaque, settle, type Operand } from '../../values/operand.js'
import {
  bySign,
  collated,
  collationOf,
  concatenate,
  firstCharacters,
  joinPresent,
  lastCharacters,
  lengthOf,
  like,
  orEmpty,
  substring,
  substringFrom,
  textType,
  trim,
  underCollation,
} from '../../values/text.js'
import { describeType, traitsOf, unconstrained } from '../../values/traits.js'
import { each, type Functions, type ScalarFunction } from '../rules.js'
import { adopt, COERCION, sortKeyUnder, TEXT, toText, withPadding } from './coercion.js'

const { coerce } = COERCION

/** The operand of a function that takes text. A citext becomes plain text. */
function text(operand: Operand): Expression {
  return operand.type.kind === 'text' && !isUntyped(operand) ? toText(settle(operand)) : coerce(operand, TEXT)
}

function resultType(...operands: Expression[]): SqlType {
  return operands.some(({ type }) => collationOf(type) === 'binary') ? textType('binary') : TEXT
}

/** Types that are not modelled, such as bytea and tsvector, have functions of the same names. */
function onText(
  apply: (value: Expression, type: SqlType, ...rest: Operand[]) => Expression | undefined,
): ScalarFunction {
  return (operand, ...rest) => {
    if (operand.type.kind === 'other') return undefined
    const value = text(operand)
    return apply(value, resultType(value), ...rest)
  }
}

const concatenation: ScalarFunction = (left, right) => {
  const typed = [left, right].filter((operand) => !isUntyped(operand)).map(({ type }) => type)
  const container = typed.find(({ kind }) => kind === 'array')
  if (container)
    return opaque('||', [adopt(left, container), adopt(right, container)], unconstrained(container), 'unknown')
  const [first] = typed
  if (first && !typed.some(({ kind }) => kind === 'text')) {
    if (typed.every(({ kind }) => kind === 'other' || kind === 'json'))
      return opaque(
        '||',
        [adopt(left, first), adopt(right, first)],
        unconstrained(first),
        isUnknown(first) ? 'unknown' : 'strict',
      )
    if (typed.length === 2) throw invalid(`there is no operator || for ${describeType(first)}`)
  }
  const parts = [left, right].map((operand) => toText(settle(operand)))
  return concatenate(parts, resultType(...parts))
}

/** CONCAT prints a value as the client would see it, which for two types is not what a cast gives. */
function printed(operand: Operand): Expression {
  const value = settle(operand)
  if (value.type.kind === 'boolean') return firstCharacters(toText(value), ONE, TEXT)
  return toText(settle(withPadding(value)))
}

function matching(caseless: boolean): ScalarFunction {
  return (subject, given, escapeGiven?: Operand) => {
    if (subject.type.kind === 'other' && !isUnknown(subject.type)) return undefined
    const value = subject.type.kind === 'text' && !isUntyped(subject) ? settle(subject) : text(subject)
    const pattern = text(given)
    const escape = escapeGiven ? knownText(escapeGiven) : '\\'
    if (escape !== undefined && Array.from(escape).length > 1)
      throw invalid('the escape of LIKE is more than one character')
    const ignoresCase =
      caseless ||
      (collationOf(value.type) === 'caseless' && (isUntyped(given) || collationOf(given.type) === 'caseless'))
    if (escape === undefined || (value.type.kind === 'text' && value.type.padded))
      return opaque(
        ignoresCase ? 'ilike' : 'like',
        [value, pattern, ...(escapeGiven ? [escapeGiven] : [])],
        BOOLEAN,
        'strict',
      )
    const asciiOnly = collationOf(value.type) === 'binary'
    return like(
      ignoresCase ? underCollation(value, asciiOnly ? 'asciiCaseless' : 'caseless') : toText(value),
      pattern,
      escape,
    )
  }
}

const slice: ScalarFunction = onText((value, type, from, length?: Operand) => {
  if (from.type.kind === 'text' && from.kind !== 'argument' && from.kind !== 'null') return undefined
  const start = coerce(from, INTEGER)
  if (!length) return substringFrom(value, start, type)
  const count = coerce(length, INTEGER)
  const refused = ifElse(
    and(not(isNull(value)), not(isNull(start))),
    fail('negative substring length', type),
    constant(null, type),
  )
  return bySign(count, refused, substring(value, start, count, type))
})

function trimming(side: string): ScalarFunction {
  return onText((value, type, characters?: Operand) => trim(side, value, characters && text(characters), type))
}

function changingCase(name: 'lower' | 'upper'): ScalarFunction {
  return onText((value, type) =>
    call(collationOf(type) !== 'binary' ? name : name === 'lower' ? 'asciiLower' : 'asciiUpper', [value], type),
  )
}

/** citext has its own versions of these, which ignore case. */
function caseSensitive(apply: ScalarFunction): ScalarFunction {
  return (...operands) =>
    operands.some(({ type }) => collationOf(type) === 'caseless') ? undefined : apply(...operands)
}

const position = caseSensitive(onText((value, _, part) => call('position', [value, text(part)], INTEGER)))

export const TEXT_FUNCTIONS: Functions<ScalarFunction> = {
  '||/2': concatenation,
  concat: (...operands) =>
    concatenate(
      operands.map((operand) => orEmpty(printed(operand))),
      TEXT,
    ),
  concat_ws: (separator, ...operands) => joinPresent(text(separator), operands.map(printed), TEXT),
  ...each('like/2 like/3 ~~/2', matching(false)),
  ...each('ilike/2 ilike/3 ~~*/2', matching(true)),
  ...each(
    'length/1 char_length/1 character_length/1',
    onText((value) => lengthOf(value, INTEGER)),
  ),
  'lower/1': changingCase('lower'),
  'upper/1': changingCase('upper'),
  ...each('substring/2 substring/3 substr/2 substr/3', slice),
  'left/2': onText((value, type, given) => {
    const count = coerce(given, INTEGER)
    return firstCharacters(value, bySign(count, plus(lengthOf(value), count), count), type)
  }),
  'right/2': onText((value, type, given) => {
    const count = coerce(given, INTEGER)
    return bySign(count, substringFrom(value, minus(ONE, count), type), lastCharacters(value, count, type))
  }),
  'strpos/2': position,
  'position/2': (part, value) => position(value, part),
  'replace/3': caseSensitive(onText((value, type, from, to) => call('replace', [value, text(from), text(to)], type))),
  ...each(
    'starts_with/2 ^@/2',
    onText((value, type, prefix) => compare('=', firstCharacters(value, lengthOf(text(prefix)), type), text(prefix))),
  ),
  ...each('trim/1 trim/2 btrim/1 btrim/2', trimming('both')),
  ...each('ltrim/1 ltrim/2', trimming('leading')),
  ...each('rtrim/1 rtrim/2', trimming('trailing')),
  trim_from: (side, ...operands) => trimming(knownText(side) ?? 'both')(...operands),
  'collate/2': (operand, name) => {
    const value = text(operand)
    const { expressions } = nodesBelow({ expressions: [value] })
    const hasOwnLocale = [...expressions].some(({ type }) => traitsOf(type).ownLocale ?? traitsOf(type).sortKeyOf)
    if (knownText(name)?.endsWith('default'))
      return hasOwnLocale ? sortKeyUnder('default', value) : collated(value, 'locale')
    if (collationOf(resolveTypeName('text', 'postgres', new Map(), knownText(name))) === 'binary')
      return collated(value, 'binary')
    return sortKeyUnder(knownText(name) ?? '', value)
  },
  'text/1': (operand) => toText(settle(operand)),
}
