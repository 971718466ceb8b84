import { call, caseOf, compare, ifElse, integer } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT, BOOLEAN, type SqlType } from '../../../core/algebra/type.js'
import { invalid } from '../../../core/problem.js'
import { comparison } from '../../values/comparison.js'
import { plus, retype, times, ZERO } from '../../values/numbers.js'
import { knownInteger, knownText, opaque, UNKNOWN, type Operand } from '../../values/operand.js'
import {
  bySign,
  collationOf,
  concatenate,
  firstCharacters,
  joinPresent,
  lastCharacters,
  lengthOf,
  like,
  substring,
  substringFrom,
  trim,
  underCollation,
} from '../../values/text.js'
import { traitsOf } from '../../values/traits.js'
import { each, names, type Functions, type ScalarFunction } from '../rules.js'
import { COERCION } from './coercion.js'
import { characterSetOf, fullCollationName } from './collation-names.js'
import { commonText, comparedText, textUnder } from './collations.js'
import { toBytes, toText, toWholeNumber } from './conversions.js'
import { widthOf, withWidth } from './sizes.js'

function resultType(operands: readonly Operand[]): SqlType {
  return commonText(operands.map(({ type }) => type))
}

function onText(
  apply: (value: Expression, type: SqlType, ...rest: Operand[]) => Expression | undefined,
): ScalarFunction {
  return (operand, ...rest) =>
    operand.type.kind === 'other' || traitsOf(operand.type).bytes
      ? undefined
      : apply(toText(operand), resultType([operand]), ...rest)
}

/** Positions count from the end when negative. One that is 0, or before the start, gives nothing. */
const slice = onText((value, type, from, length?: Operand) => {
  const position = toWholeNumber(from)
  const start = bySign(position, plus(plus(lengthOf(value), position), 1), position)
  const piece = length ? substring(value, start, toWholeNumber(length), type) : substringFrom(value, start, type)
  if ((knownInteger(position) ?? 0) > 0) return piece
  return ifElse(compare('<=', start, ZERO), firstCharacters(piece, ZERO, type), piece)
})

/** MySQL removes a whole string, which is the same as removing characters only if it has one. */
function trimming(side: string): ScalarFunction {
  return onText((value, type, removed?: Operand) =>
    removed && knownText(removed)?.length !== 1
      ? opaque(`trim ${side}`, [value, removed], resultType([value, removed]), 'strict')
      : trim(side, value, removed && toText(removed), type),
  )
}

const position: ScalarFunction = (value, part) =>
  ['binary', 'trimmed'].includes(collationOf(comparedText([value, part])))
    ? call('position', [toText(value), toText(part)], BIGINT)
    : opaque(
        'instr',
        [underCollation(toText(value), collationOf(comparedText([value, part]))), toText(part)],
        BIGINT,
        'strict',
      )

const matching: ScalarFunction = (subject, pattern, given?: Operand) => {
  const escape = given ? knownText(given) : '\\'
  if (escape?.length !== 1) return undefined
  return like(underCollation(toText(subject), collationOf(comparedText([subject, pattern]))), toText(pattern), escape)
}

/** Text under the collation of its operands, also where they are numbers or dates. */
function unknownText(name: string): ScalarFunction {
  return (...operands) =>
    opaque(
      name,
      operands,
      operands.some(({ type }) => type.kind === 'other') ? UNKNOWN : resultType(operands),
      'propagates',
    )
}

export const TEXT_FUNCTIONS: Functions<ScalarFunction> = {
  concat: (...operands) =>
    concatenate(
      operands.map(toText),
      withWidth(
        resultType(operands),
        widthOf(operands, (a, b) => a + b),
      ),
    ),
  concat_ws: (separator, ...operands) =>
    joinPresent(toText(separator), operands.map(toText), resultType([separator, ...operands])),
  ...each('like/2 like/3', matching),
  'regexp/2': (subject, pattern) => opaque('regexp', [toText(subject), toText(pattern)], BOOLEAN, 'strict'),
  ...each(
    'char_length/1 character_length/1',
    onText((value) => lengthOf(value)),
  ),
  ...each(
    'lower/1 lcase/1',
    onText((value, type) => call('lower', [value], type)),
  ),
  ...each(
    'upper/1 ucase/1',
    onText((value, type) => call('upper', [value], type)),
  ),
  ...each('substring/2 substring/3 substr/2 substr/3 mid/2 mid/3', slice),
  'left/2': onText((value, type, count) => firstCharacters(value, toWholeNumber(count), type)),
  'right/2': onText((value, type, count) => lastCharacters(value, toWholeNumber(count), type)),
  'replace/3': onText((value, _, from, to) =>
    call('replace', [value, toText(from), toText(to)], resultType([value, from, to])),
  ),
  ...Object.fromEntries(
    names('substring_index reverse repeat lpad rpad insert regexp_replace regexp_substr').map((name) => [
      name,
      unknownText(name),
    ]),
  ),
  'instr/2': position,
  ...each<ScalarFunction>('locate/2 position/2', (part, value) => position(value, part)),
  'trim/1': trimming('both'),
  'ltrim/1': trimming('leading'),
  'rtrim/1': trimming('trailing'),
  trim_from: (side, ...operands) => trimming(knownText(side) ?? 'both')(...operands),
  'strcmp/2': (left, right) => {
    const holds = (operator: '<' | '>'): Expression =>
      COERCION.output(comparison(COERCION, operator, toText(left), toText(right)))
    return plus(holds('>'), times(holds('<'), -1))
  },
  field: (value, ...choices) => {
    if (new Set([value, ...choices].map(({ type }) => type.kind === 'text' || type.kind === 'enum')).size > 1)
      return undefined
    const branches = choices.map((choice, index) => ({
      when: comparison(COERCION, '=', value, choice, true),
      then: integer(index + 1),
    }))
    return caseOf(branches, ZERO, BIGINT)
  },
  'binary/1': toBytes,
  'collate/2': (operand, given) => {
    const name = fullCollationName(knownText(given)?.toLowerCase() ?? '', '')
    const { collationName, bytes } = traitsOf(operand.type)
    // A literal is in the connection's character set. That of a column is known only if the schema gives it.
    const isLiteral = operand.kind === 'literal' || operand.kind === 'argument'
    const own = bytes ? 'binary' : isLiteral ? 'utf8mb4' : collationName && characterSetOf(collationName)
    if (own && own !== characterSetOf(name))
      throw invalid(`the collation ${name} is not one of the character set ${own}`)
    return retype(toText(operand), textUnder(name, true))
  },
}
