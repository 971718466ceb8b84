// Tokens nested by their brackets: the form in which a statement is rewritten for the parser.
import { invalid, unsupported } from '../../../core/problem.js'
import type { Dialect } from '../../../core/dialect.js'
import { SYNTAX, type Fixity } from '../../dialects/syntax.js'
import { quoteName } from '../literal.js'
import { placed } from '../position.js'
import type { Token } from '../tokens.js'

export interface Leaf extends Token {
  /** Set on an operator that is shown to the parser as a name. See `disguiseOperators`. */
  readonly fixity?: Fixity
  /** Set on a name that stands for a clause, which is parsed by itself. */
  readonly clause?: readonly Piece[]
}

export interface BracketGroup {
  readonly kind: 'group'
  readonly key: '(' | '['
  readonly offset: number
  readonly end: number
  readonly pieces: readonly Piece[]
}

export type Piece = Leaf | BracketGroup

const MAX_TOKENS = 200_000
const MAX_BRACKETS = 100

export function nest(tokens: readonly Token[], sql: string): Piece[] {
  if (tokens.length > MAX_TOKENS) throw unsupported(`the SQL has more than ${MAX_TOKENS} tokens`)
  const open: { token: Token; outer: Piece[] }[] = []
  let pieces: Piece[] = []
  for (const token of tokens) {
    if (token.key === '(' || token.key === '[') {
      if (open.push({ token, outer: pieces }) > MAX_BRACKETS)
        throw placed(unsupported(`brackets are nested more than ${MAX_BRACKETS} deep`), sql, token.offset)
      pieces = []
    } else if (token.key === ')' || token.key === ']') {
      const key = token.key === ')' ? '(' : '['
      const last = open.pop()
      if (last?.token.key !== key)
        throw placed(invalid(`syntax error: "${token.key}" closes nothing`), sql, token.offset)
      last.outer.push({ kind: 'group', key, offset: last.token.offset, end: token.offset, pieces })
      pieces = last.outer
    } else pieces.push(token)
  }
  const unclosed = open.pop()?.token
  if (unclosed) throw placed(invalid(`syntax error: "${unclosed.key}" is never closed`), sql, unclosed.offset)
  return pieces
}

/** A token that is not in the text, placed where `near` is. */
export function leaf(kind: Token['kind'], value: string, near: Piece): Leaf {
  const key = kind === 'word' || kind === 'symbol' ? value : ''
  return { kind, text: value, value, key, offset: near.offset, line: 0 }
}

/** Keywords and symbols, from text with spaces between them. */
export function words(text: string, near: Piece): Leaf[] {
  return text.split(' ').map((word) => leaf(/^\w/.test(word) ? 'word' : 'symbol', word, near))
}

/** A pair of parentheses that holds these lists, separated by commas. */
export function parenthesised(near: Piece, ...lists: (readonly Piece[])[]): BracketGroup {
  const pieces = lists.flatMap((list, index) => (index === 0 ? list : [leaf('symbol', ',', near), ...list]))
  return { kind: 'group', key: '(', offset: near.offset, end: near.offset, pieces }
}

export function isParenthesised(piece: Piece | undefined): piece is BracketGroup {
  return piece?.kind === 'group' && piece.key === '('
}

/** The text of the pieces, with single spaces between words. */
export function spell(pieces: readonly Piece[]): string {
  const texts = pieces.map((piece) =>
    piece.kind === 'group' ? `${piece.key}${spell(piece.pieces)}${piece.key === '(' ? ')' : ']'}` : piece.text,
  )
  return texts.join(' ').replace(/ (?=[([,.])|(?<=\.) /g, '')
}

/** The only words that the parser sees. It knows many more, from other dialects, and would misread names as those. */
const KEYWORDS = new Set(
  `select distinct all on from where group by having window as order asc desc nulls first last limit offset fetch next
  only rows row with ties recursive not union intersect except values join inner left right full outer
  cross natural using lateral ordinality and or null true false between in case when then else end cast collate array
  filter over partition range groups unbounded preceding following current within rollup cube grouping sets separator
  insert into update set delete returning conflict do nothing constraint default duplicate key ignore replace
  overriding system value`.split(/\s+/),
)

/** These are keywords only in SQLite's `INSERT OR ABORT` and the like. */
const FAILING_MODES = ['abort', 'fail', 'rollback']

/** Keywords that an operand follows, where any other word ends one. */
const OPENING_WORDS = new Set(
  `select distinct all on from where by having as limit offset not and or between in case when then else set returning
  values using join`.split(/\s+/),
)

export function endsOperand(piece: Piece | undefined, before: Piece | undefined): boolean {
  if (piece === undefined) return false
  if (piece.kind === 'symbol') return piece.fixity === 'postfix'
  return piece.kind !== 'word' || before?.key === '.' || !OPENING_WORDS.has(piece.key)
}

export interface Rendering {
  /** One token a line, so that a line number from the parser is an index into `leaves`. */
  readonly text: string
  readonly leaves: readonly Leaf[]
}

/**
 * The text for the parser. Names and literals are replaced by stand-ins, so its own reading of quotes and escapes never
 * matters.
 */
export function render(statement: readonly Piece[], dialect: Dialect): Rendering {
  const { plainWords } = SYNTAX[dialect]
  const name = quoteName('n', dialect)
  const lines: string[] = []
  const leaves: Leaf[] = []
  const emit = (token: Leaf, text: string): void => {
    leaves.push(token)
    lines.push(text)
  }
  const isConflictMode = (key: string): boolean =>
    FAILING_MODES.includes(key) &&
    leaves.at(-1)?.key === 'or' &&
    ['insert', 'update'].includes(leaves.at(-2)?.key ?? '')
  const isKeyword = ({ key }: Leaf, before: Piece | undefined, after: Piece | undefined): boolean =>
    (KEYWORDS.has(key) || isConflictMode(key)) &&
    !plainWords.includes(key) &&
    before?.key !== '.' &&
    after?.key !== '.' &&
    before?.key !== 'as'
  const visit = (piece: Piece, index: number, pieces: readonly Piece[]): void => {
    if (piece.kind === 'group') {
      const close = piece.key === '(' ? ')' : ']'
      emit(leaf('symbol', piece.key, piece), piece.key)
      piece.pieces.forEach(visit)
      emit({ ...leaf('symbol', close, piece), offset: piece.end }, close)
    } else if (piece.kind === 'symbol') emit(piece, piece.fixity ? name : piece.key)
    else if (piece.kind === 'word')
      emit(piece, isKeyword(piece, pieces[index - 1], pieces[index + 1]) ? piece.key : name)
    else emit(piece, piece.kind === 'quoted' ? name : piece.kind === 'string' ? "'s'" : '0')
  }
  statement.forEach(visit)
  return { text: lines.join('\n'), leaves }
}
