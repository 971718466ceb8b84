// Brings a statement into the part of SQL that the parser reads correctly in every dialect.
import type { Dialect } from '../../../core/dialect.js'
import { levelOf, SYNTAX, type Fixity, type Syntax } from '../../dialects/syntax.js'
import { QUERY_FORMS } from '../../dialects/flags/query-forms.js'
import { within } from '../position.js'
import { CLAUSE_FORMS, commasAsJoins } from './clause-forms.js'
import { endsOperand, isParenthesised, leaf, words, type BracketGroup, type Leaf, type Piece } from './pieces.js'
import { isQuery, SPECIAL_FORMS, type Replacement, type RespellSite } from './special-forms.js'

const RULES = new Map(Object.entries({ ...SPECIAL_FORMS, ...CLAUSE_FORMS }))

/** What the parser is trusted to read as an operator or as punctuation. */
const NATIVE = new Set('+ - * / % = <> < <= > >= and or not between in collate :: , . ; : =>'.split(' '))
const LONGEST_OPERATOR = 4

export function rewrite(pieces: readonly Piece[], dialect: Dialect, sql: string): Piece[] {
  const respelled = applyRules(QUERY_FORMS[dialect].adjacentStringsJoin ? joinStrings(pieces) : pieces, dialect, sql)
  return disguiseOperators(respelled, SYNTAX[dialect]).map((piece, index, all) => {
    if (piece.kind !== 'group') return piece
    return {
      ...piece,
      pieces: rewrite(
        markJoin(piece, all[index - 1], dialect) ?? leadWithSelect(piece, all[index - 1], dialect),
        dialect,
        sql,
      ),
    }
  })
}

function applyRules(pieces: readonly Piece[], dialect: Dialect, sql: string): Piece[] {
  const result: Piece[] = []
  let next = 0
  for (const [index, head] of pieces.entries()) {
    if (index < next) continue
    const rule = pieces[index - 1]?.key === '.' ? undefined : RULES.get(head.key)
    const replacement: Replacement | undefined =
      rule && head.kind !== 'group'
        ? within(sql, head.offset, () => rule(siteAt(pieces, index, head, dialect)))
        : undefined
    result.push(...(replacement?.pieces ?? [head]))
    next = index + (replacement?.length ?? 1)
  }
  return result
}

function siteAt(pieces: readonly Piece[], index: number, head: Leaf, dialect: Dialect): RespellSite {
  return {
    dialect,
    head,
    peek: (distance) => pieces[index + distance],
    slice: (start, end) => pieces.slice(index + start, index + end),
    seek: (start, test) => {
      let distance = start
      for (let piece = pieces[index + distance]; piece && !test(piece); piece = pieces[index + distance]) distance++
      return distance
    },
  }
}

/** MySQL reads `'a' 'b'` as `'ab'`, and `_utf8'a'` as `'a'`. */
function joinStrings(pieces: readonly Piece[]): Piece[] {
  const result: Piece[] = []
  for (const piece of pieces) {
    const last = result.at(-1)
    if (piece.kind === 'string' && last?.kind === 'string')
      result.splice(-1, 1, { ...last, value: last.value + piece.value })
    else if (piece.kind === 'string' && last?.key.startsWith('_utf8')) result.splice(-1, 1, piece)
    else result.push(piece)
  }
  return result
}

/**
 * Starts a join in parentheses with a nameless table, since the parser's tree does not show which joins had
 * parentheses.
 */
function markJoin(group: BracketGroup, before: Piece | undefined, dialect: Dialect): readonly Piece[] | undefined {
  const listsTables = QUERY_FORMS[dialect].tableListsInJoins && before?.key === 'join'
  if (isQuery(group) || !(listsTables || group.pieces.some(({ key }) => key === 'join'))) return undefined
  if (['insert', 'update', 'delete'].includes(group.pieces[0]?.key ?? '')) return undefined
  return [
    leaf('quoted', '', group),
    ...words('cross join', group),
    ...(listsTables ? commasAsJoins(group.pieces) : group.pieces),
  ]
}

/**
 * Wraps `((select ...) union ...)` and `(values ...)` in a SELECT, since inside an expression the parser does not see
 * them as queries.
 */
function leadWithSelect(group: BracketGroup, before: Piece | undefined, dialect: Dialect): readonly Piece[] {
  const [first, ...rest] = group.pieces
  const isOperand = before === undefined || before.kind === 'symbol' || before.key === 'select'
  if (first?.key === 'values' && QUERY_FORMS[dialect].valuesSubqueries && isOperand && before?.key !== ',')
    return [...words('select * from', group), group, leaf('quoted', 'operand', group)]
  const parsesAsQuery = ['from', 'join', 'as', 'lateral', 'union', 'intersect', 'except', 'all']
  if (!isParenthesised(first) || !isQuery(group) || parsesAsQuery.includes(before?.key ?? '')) return group.pieces
  return [...words('select * from', group), first, leaf('quoted', 'operand', group), ...rest]
}

/**
 * Every other operator crosses the parser as a name that is added to its operands: `a DIV b` as `a + "div" + b`.
 * `associate` takes the disguise off, and binds all operators anew.
 */
function disguiseOperators(pieces: readonly Piece[], syntax: Syntax): Piece[] {
  const result: Piece[] = []
  let next = 0
  for (const [index, piece] of pieces.entries()) {
    if (index < next) continue
    const candidate = (piece.kind === 'word' || piece.kind === 'symbol') && pieces[index - 1]?.key !== '.'
    const found = candidate ? operatorAt(pieces, index, endsOperand(result.at(-1), result.at(-2)), syntax) : undefined
    next = index + (found?.length ?? 1)
    if (!found) result.push(isStringAlias(piece, result, syntax) ? { ...piece, kind: 'quoted' } : piece)
    else if (NATIVE.has(found.operator)) result.push(...words(found.operator, piece))
    else {
      const plus = leaf('symbol', '+', piece)
      const disguised = { ...leaf('symbol', found.operator, piece), fixity: found.fixity }
      result.push(
        ...(found.fixity === 'prefix' ? [] : [plus]),
        disguised,
        ...(found.fixity === 'postfix' ? [] : [plus]),
      )
    }
  }
  return result
}

function isStringAlias(piece: Piece, before: readonly Piece[], syntax: Syntax): piece is Leaf {
  if (piece.kind !== 'string' || !syntax.stringAliases) return false
  const last = before.at(-1)
  return last?.key === 'as' || (last?.key !== 'separator' && endsOperand(last, before.at(-2)))
}

const OPERATOR_PHRASE = /^(is|not|at|similar)$/

function operatorAt(
  pieces: readonly Piece[],
  index: number,
  afterOperand: boolean,
  syntax: Syntax,
): { operator: string; fixity: Fixity; length: number } | undefined {
  const { key = '', kind } = pieces[index] ?? {}
  if (NATIVE.has(key) && key !== 'not') return undefined
  const fixities: readonly Fixity[] = afterOperand ? ['infix', 'postfix'] : ['prefix']
  for (let length = OPERATOR_PHRASE.test(key) ? LONGEST_OPERATOR : 1; length > 0; length--) {
    const keys = pieces.slice(index, index + length).map((piece) => piece.key)
    const phrase = keys.join(' ')
    const operator = Object.hasOwn(syntax.synonyms, phrase) ? (syntax.synonyms[phrase] ?? phrase) : phrase
    const fixity = fixities.find((one) => levelOf(syntax, one, operator) !== undefined)
    if (fixity && phrase !== 'other') return { operator, fixity, length: keys.length }
  }
  if (kind !== 'symbol' || !syntax.openOperators) return undefined
  return { operator: key, fixity: afterOperand ? 'infix' : 'prefix', length: 1 }
}
