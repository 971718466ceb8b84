// Expressions with a grammar of their own, rewritten as plain calls and casts.
import { invalid, unsupported } from '../../../core/problem.js'
import type { Dialect } from '../../../core/dialect.js'
import { QUERY_FORMS } from '../../dialects/flags/query-forms.js'
import {
  isParenthesised,
  leaf,
  parenthesised,
  spell,
  words,
  type BracketGroup,
  type Leaf,
  type Piece,
} from './pieces.js'

export interface RespellSite {
  readonly dialect: Dialect
  /** The token that a rule is listed under. */
  readonly head: Leaf
  /** The piece at this distance from `head`. */
  readonly peek: (distance: number) => Piece | undefined
  /** The distance of the first piece, from `start` on, that passes the test, or else of the end. */
  readonly seek: (start: number, test: (piece: Piece) => boolean) => number
  readonly slice: (start: number, end: number) => Piece[]
}

/** `pieces` replace `length` pieces, from the head on. */
export interface Replacement {
  readonly length: number
  readonly pieces: readonly Piece[]
}

export type RespellRule = (site: RespellSite) => Replacement | undefined

const SET_OPERATORS = ['union', 'intersect', 'except']

export function isQuery({ pieces: [first, second] }: BracketGroup): boolean {
  if (isParenthesised(first)) return isQuery(first) && [...SET_OPERATORS, 'order', 'limit'].includes(second?.key ?? '')
  return ['select', 'with', 'values', 'table'].includes(first?.key ?? '')
}

/** A rule that rewrites what stands between the parentheses after a word. */
function operands(rewrite: (pieces: readonly Piece[], head: Leaf) => (readonly Piece[])[] | undefined): RespellRule {
  return ({ head, peek }) => {
    const group = peek(1)
    const lists = isParenthesised(group) ? rewrite(group.pieces, head) : undefined
    return lists && { length: 2, pieces: [head, parenthesised(head, ...lists)] }
  }
}

function split(pieces: readonly Piece[], ...keys: string[]): Piece[][] {
  const lists: Piece[][] = [[]]
  for (const piece of pieces) {
    if (keys.includes(piece.key)) lists.push([])
    else lists.at(-1)?.push(piece)
  }
  return lists
}

function castOf(head: Leaf, operand: readonly Piece[], type: string): Piece[] {
  return [...words('cast', head), parenthesised(head, [...operand, ...words('as', head), leaf('quoted', type, head)])]
}

const TYPE_CONTINUATION = /^(precision|varying|with time zone|without time zone|array)\b/
const INTERVAL_FIELD = /^(year|month|day|hour|minute|second)$/

/** The distance just past the type name that starts at `start`. */
function endOfType({ peek, slice }: RespellSite, start: number): number {
  let end = start + 1
  for (;;) {
    const keys = slice(end, end + 3).map(({ key }) => key)
    const continuation = TYPE_CONTINUATION.exec(keys.join(' '))?.[0]
    if (peek(end)?.kind === 'group') end++
    else if (keys[0] === '.') end += 2
    else if (continuation) end += continuation.split(' ').length
    else return end
  }
}

const doubleColon: RespellRule = (site) => {
  const end = endOfType(site, 1)
  if (site.peek(1)?.key === 'interval' && INTERVAL_FIELD.test(site.peek(end)?.key ?? ''))
    throw unsupported('an interval with a range of fields')
  return { length: end, pieces: [site.head, leaf('quoted', spell(site.slice(1, end)), site.head)] }
}

/** Rewrites a literal such as `date '2020-01-01'` as a cast. */
const typedLiteral: RespellRule = (site) => {
  const { dialect, head, peek, slice } = site
  const { typedLiterals, timestampLiteralType } = QUERY_FORMS[dialect]
  if (typedLiterals === 'none') return undefined
  if (typedLiterals === 'datesAndTimes' && !['date', 'time', 'timestamp'].includes(head.key)) return undefined
  const end = typedLiterals === 'anyType' ? endOfType(site, 0) : 1
  const literal = peek(end)
  if (literal?.kind !== 'string') return undefined
  const type = (head.key === 'timestamp' ? timestampLiteralType : undefined) ?? spell(slice(0, end))
  return { length: end + 1, pieces: castOf(head, [literal], type) }
}

const UNIT = /^(microsecond|second|minute|hour|day|week|month|quarter|year)(_[a-z]+)?$/

const interval: RespellRule = (site) => {
  const { dialect, head, peek, seek, slice } = site
  if (QUERY_FORMS[dialect].intervalTakesExpression) {
    let end = seek(2, ({ key }) => UNIT.test(key))
    while (peek(end - 1)?.key === '.') end = seek(end + 1, ({ key }) => UNIT.test(key))
    const unit = peek(end)
    if (!unit)
      throw isParenthesised(peek(1))
        ? unsupported('the function INTERVAL()')
        : invalid('syntax error: INTERVAL needs a unit')
    return { length: end + 1, pieces: [head, parenthesised(head, slice(1, end), [leaf('string', unit.key, unit)])] }
  }
  const [literal, unit, next] = slice(1, 4)
  if (literal?.kind !== 'string' || !unit || !UNIT.test(unit.key)) return typedLiteral(site)
  if (!/^\s*[+-]?\d+\s*$/.test(literal.value) || next?.key === 'to' || next?.key === '(')
    throw unsupported('an interval with a range of fields')
  return { length: 3, pieces: castOf(head, [leaf('string', `${literal.value} ${unit.key}`, head)], 'interval') }
}

const cast: RespellRule = ({ head, peek, dialect }) => {
  const group = peek(1)
  if (!isParenthesised(group) || (head.key === 'convert' && !QUERY_FORMS[dialect].convertCasts)) return undefined
  const [operand = [], type, extra] = split(group.pieces, head.key === 'cast' ? 'as' : ',')
  if (head.key === 'convert' && !type) throw unsupported('CONVERT to a character set')
  return type && !extra ? { length: 2, pieces: castOf(head, operand, spell(type)) } : undefined
}

/** For calls such as `extract(year from x)`: rewrites the unit as a string operand. */
const unitFirst = operands(([unit, separator, ...rest]) =>
  unit && unit.kind !== 'group' && (separator?.key === 'from' || separator?.key === ',')
    ? [[leaf('string', unit.value.toLowerCase(), unit)], rest]
    : undefined,
)

const substring = operands((pieces, head) => {
  const keys = pieces.map(({ key }) => key).filter((key) => ['from', 'for', 'similar'].includes(key))
  const [text = [], first = [], second = []] = split(pieces, 'from', 'for')
  if (keys.includes('similar')) throw unsupported('SUBSTRING with SIMILAR')
  if (keys[0] === 'for') return [text, keys.length > 1 ? second : [leaf('number', '1', head)], first]
  return split(pieces, 'from', 'for')
})

/** `trim(leading c from x)` becomes `trim_from('leading', x, c)`. */
const trim: RespellRule = ({ head, peek }) => {
  const group = peek(1)
  if (!isParenthesised(group)) return undefined
  const side = ['leading', 'trailing', 'both'].find((key) => key === group.pieces[0]?.key)
  const [first = [], second] = split(group.pieces.slice(side ? 1 : 0), 'from')
  if (!side && !second) return undefined
  const lists = [[leaf('string', side ?? 'both', head)], second ?? [], first].filter((list) => list.length > 0)
  return { length: 2, pieces: [leaf('word', 'trim_from', head), parenthesised(head, ...lists)] }
}

/**
 * Rewrites EXISTS, ANY, ALL and ARRAY as calls. A subquery gets parentheses of its own, which the parser needs in a
 * call.
 */
const subqueryOperand: RespellRule = ({ head, peek, dialect }) => {
  const group = peek(1)
  if (!isParenthesised(group) || (head.key === 'array' && !QUERY_FORMS[dialect].arraySubqueries)) return undefined
  const follows = peek(-1)
  const quantifies = follows?.kind === 'symbol' ? follows.key !== ',' : ['like', 'ilike'].includes(follows?.key ?? '')
  if ((head.key === 'all' && !quantifies) || (!QUERY_FORMS[dialect].quantifiedComparisons && head.key !== 'exists'))
    return undefined
  const name = leaf('word', `${head.key === 'some' ? 'any' : head.key} of`, head)
  return { length: 2, pieces: [name, isQuery(group) ? parenthesised(head, [group]) : group] }
}

const symmetric: RespellRule = ({ head, peek, seek, slice }) => {
  if (peek(-1)?.key !== 'between') return undefined
  const end = seek(1, ({ key }) => key === 'and')
  return { length: end, pieces: [leaf('word', 'symmetric of', head), parenthesised(head, slice(1, end))] }
}

const LITERAL_TYPES = `date time timestamp timestamptz uuid json jsonb text varchar char int integer smallint bigint numeric
  decimal real double boolean bytea inet tsquery
  character bpchar name int2 int4 int8 float float4 float8 bool bit timetz money cidr macaddr point xml tsvector jsonpath
  regclass daterange tsrange tstzrange int4range int8range numrange`

export const SPECIAL_FORMS: Readonly<Record<string, RespellRule>> = {
  ...Object.fromEntries(LITERAL_TYPES.split(/\s+/).map((type) => [type, typedLiteral])),
  '::': doubleColon,
  interval,
  cast,
  convert: cast,
  extract: unitFirst,
  timestampdiff: unitFirst,
  timestampadd: unitFirst,
  substring,
  substr: substring,
  mid: substring,
  position: operands((pieces) => split(pieces, 'in')),
  overlay: operands((pieces) => split(pieces, 'placing', 'from', 'for')),
  trim,
  exists: subqueryOperand,
  any: subqueryOperand,
  some: subqueryOperand,
  all: subqueryOperand,
  array: subqueryOperand,
  symmetric,
}
