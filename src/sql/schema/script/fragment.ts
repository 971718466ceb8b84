// Links the names in an expression to columns and types without parsing it, so that it can be written out after they
// are renamed.
import type { Dialect } from '../../../core/dialect.js'
import { quoteName, quoteText } from '../../syntax/literal.js'
import type { Token } from '../../syntax/tokens.js'
import { DDL_GRAMMAR } from '../../dialects/flags/ddl-grammar.js'
import { isName, joinTokens, type TokenCursor } from './cursor.js'
import type { DraftColumn, Fragment } from '../state/draft.js'
import type { DdlSession } from '../state/session.js'
import { nameText, skipType } from './type-reference.js'

type FragmentToken = Fragment[number]

/** Unquoted, these are never columns. */
const RESERVED = new Set(
  `and or not null is in between like case when then else true false as from for distinct any all array collate
   default to select where group order by on`.split(/\s+/),
)

/** Reads the rest of `cursor` as an expression over these columns. */
export function readFragment(session: DdlSession, cursor: TokenCursor, columns: readonly DraftColumn[]): Fragment {
  if (!cursor.peek()) throw cursor.expected('an expression')
  const pieces: FragmentToken[] = []
  const brackets: string[] = []
  while (!cursor.done) {
    const previous = cursor.peek(-1)?.key ?? ''
    const castsTo = previous === '::' || (previous === 'as' && brackets.at(-1) === 'cast')
    if (castsTo && cursor.grammar.userDefinedTypes && isName(cursor.peek())) {
      pieces.push(...readCastTarget(session, cursor))
      continue
    }
    if (columns.length > 0 && previous !== 'collate') skipTableQualifier(session, cursor, columns)
    const isColumn = !castsTo && couldBeColumn(cursor, brackets.at(-1))
    const token = cursor.next()
    if (token.key === '(') brackets.push(previous)
    else if (token.key === ')') brackets.pop()
    const column = isColumn ? session.findColumn({ columns }, token.value) : undefined
    if (column) pieces.push({ token, column })
    else pieces.push({ token: isColumn && columns.length > 0 ? asSqliteString(token, cursor.dialect) : token })
  }
  return pieces
}

function readCastTarget(session: DdlSession, cursor: TokenCursor): FragmentToken[] {
  const start = cursor.position
  const type = session.findType(cursor.qualifiedName())
  const [first] = cursor.since(start)
  if (type && first) return [{ token: first, type }]
  cursor.position = start
  skipType(cursor)
  return cursor.since(start).map((token) => ({ token }))
}

/** Skips the table in `orders.total`, so that the expression stays right when the table is renamed. */
function skipTableQualifier(session: DdlSession, cursor: TokenCursor, columns: readonly DraftColumn[]): void {
  const [qualifier, name] = [cursor.peek(), cursor.peek(2)]
  if (!isName(qualifier) || cursor.peek(1)?.key !== '.' || !isName(name) || cursor.peek(3)?.key === '(') return
  if (columns.some((column) => session.sameName(column.name, name.value))) cursor.position += 2
}

function couldBeColumn(cursor: TokenCursor, enclosingCall: string | undefined): boolean {
  const [previous, token, following] = [cursor.peek(-1)?.key, cursor.peek(), cursor.peek(1)]
  if (!isName(token) || RESERVED.has(token.key) || previous === 'collate') return false
  if (following?.key === '(' || following?.key === '.' || following?.kind === 'string') return false
  if (previous === '(' && enclosingCall === 'extract') return false
  if (token.kind === 'quoted') return true
  // Straight after a value only a keyword can stand, as in `interval '1' day`, `at time zone` or `case ... end`.
  const before = cursor.peek(-1)
  return !(previous === ')' || previous === 'at' || (before && ['string', 'number', 'quoted'].includes(before.kind)))
}

/** SQLite reads `"text"` as a string when no column has that name. */
export function asSqliteString(token: Token, dialect: Dialect): Token {
  if (!DDL_GRAMMAR[dialect].unknownQuotedNamesAreStrings || !token.text.startsWith('"')) return token
  return { ...token, kind: 'string', text: quoteText(token.value, dialect) }
}

export function pieceText({ token, column, type }: FragmentToken, dialect: Dialect): string {
  if (type) return nameText(type, dialect)
  return column && column.name !== token.value ? quoteName(column.name, dialect) : token.text
}

export function fragmentText(fragment: Fragment, dialect: Dialect): string {
  return joinTokens(
    fragment.map((piece) => piece.token),
    (token, index) => pieceText(fragment[index] ?? { token }, dialect),
  )
}

/** The same expression over other columns. */
export function rebind(fragment: Fragment, replace: (column: DraftColumn) => DraftColumn): Fragment {
  return fragment.map((piece) => (piece.column ? { ...piece, column: replace(piece.column) } : piece))
}

/** The names that stand before a parenthesis. */
export function calledNames(fragment: Fragment): string[] {
  return fragment.flatMap(({ token }, index) =>
    isName(token) && fragment[index + 1]?.token.key === '(' ? [token.value] : [],
  )
}
