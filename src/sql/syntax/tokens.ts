// SQL text as tokens, by each engine's own rules for quotes, escapes, comments and operators.
import { invalid, type Problem } from '../../core/problem.js'
import type { Dialect } from '../../core/dialect.js'
import { TOKEN_RULES, type TokenRules } from '../dialects/flags/tokens.js'

export interface Token {
  /**
   * - `word`: a keyword or an unquoted name. `quoted`: a quoted name.
   * - `bits`: `x'1f'`, `b'01'` or MySQL's `0x1f`. `parameter`: `$1`, or `?` outside PostgreSQL.
   * - `symbol`: an operator or punctuation.
   */
  readonly kind: 'word' | 'quoted' | 'string' | 'bits' | 'number' | 'parameter' | 'symbol'
  /** As written. */
  readonly text: string
  /** Without quotes and escapes. A word is folded to lower case in PostgreSQL only. */
  readonly value: string
  /** What to match grammar against: a word in lower case, or a symbol. Empty for the other kinds. */
  readonly key: string
  readonly offset: number
  /** From 1. */
  readonly line: number
}

/** Comments are left out, but what MySQL would run inside a versioned comment is kept. Throws on an unclosed quote. */
export function tokenize(text: string, dialect: Dialect): Token[] {
  const scanner = new Scanner(text, dialect)
  const tokens: Token[] = []
  for (let token = scanner.next(); token; token = scanner.next()) tokens.push(token)
  return tokens
}

const WORD = /[A-Za-z_\u0080-\uffff][\w$\u0080-\uffff]*/y
const WORD_WITH_LEADING_DIGITS = /(?!\d+[eE][+-]?\d)\d*[A-Za-z_$\u0080-\uffff][\w$\u0080-\uffff]*/y
const NUMBER = /0[xX][\da-fA-F]+|(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y
const UNQUOTED_BITS = /0(?:x[\da-fA-F]+|b[01]+)\b/y
const PARAMETER = /\$\d+|\?\d*/y
const DOLLAR_QUOTE = /\$(?:[A-Za-z_\u0080-\uffff][\w\u0080-\uffff]*)?\$/y
const STRING_PREFIX = /(?:[eEnNxXbB]|[uU]&)(?=')|[uU]&(?=")/y
const FREE_FORM_OPERATOR = /::|:=|(?:(?!--|\/\*)[+\-*/<>=~!@#%^&|`?]){1,63}/y
const FIXED_OPERATOR = /<=>|->>|->|<<|>>|<=|>=|<>|!=|==|\|\||&&|:=|::/y
const VERSIONED_COMMENT = /\/\*M?!(?!999999)\d{0,6}/y
const NOT_ASCII = /[\u0080-\uffff]/
const COMMENT_MARK = /\/\*|\*\//g

const POSTGRES_ESCAPE = /''|\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})|([^]))/g
const UNICODE_ESCAPE = /\\(?:([\da-fA-F]{4})|\+([\da-fA-F]{6})|\\)/g
const POSTGRES_LETTERS: Partial<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' }
const MYSQL_LETTERS: Partial<Record<string, string>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
}

/** Reads one token at a time, for scripts in which some lines are not SQL. */
export class Scanner {
  offset = 0
  line = 1
  private readonly rules: TokenRules
  private nextNewline: number
  private inVersionedComment = false

  constructor(
    private readonly text: string,
    dialect: Dialect,
    private readonly file?: string,
  ) {
    this.rules = TOKEN_RULES[dialect]
    this.nextNewline = text.indexOf('\n')
  }

  /** Moves forward only. */
  skipTo(offset: number): void {
    while (this.nextNewline >= 0 && this.nextNewline < offset) {
      this.line++
      this.nextNewline = this.text.indexOf('\n', this.nextNewline + 1)
    }
    this.offset = offset
  }

  /** Where the current line ends. */
  get endOfLine(): number {
    return this.nextNewline < 0 ? this.text.length : this.nextNewline
  }

  /** Moves to the next token, showing each line comment on the way to `onComment`. */
  skipBlank(onComment?: (comment: string) => void): void {
    const { dashCommentNeedsSpace, hashComments, versionedComments } = this.rules
    for (;;) {
      const { text } = this
      let { offset } = this
      while (isSpace(text.charCodeAt(offset))) offset++
      this.skipTo(offset)
      if (!'-#/*'.includes(text[offset] ?? ' ')) return
      const dashes = text.startsWith('--', offset) && (!dashCommentNeedsSpace || (text[offset + 2] ?? ' ') <= ' ')
      if (dashes || (hashComments && text[offset] === '#')) {
        onComment?.(text.slice(offset, this.endOfLine))
        this.skipTo(this.endOfLine)
      } else if (text.startsWith('/*', offset)) {
        const opening = versionedComments ? this.match(VERSIONED_COMMENT) : undefined
        if (opening) this.inVersionedComment = true
        this.skipTo(opening ? offset + opening.length : this.endOfBlockComment())
      } else if (this.inVersionedComment && text.startsWith('*/', offset)) {
        this.inVersionedComment = false
        this.skipTo(offset + 2)
      } else return
    }
  }

  next(): Token | undefined {
    this.skipBlank()
    const first = this.text[this.offset]
    if (first === undefined) return undefined
    if ('(),;'.includes(first)) return this.take('symbol', first)
    return this.quotedToken(first) ?? this.plainToken(first)
  }

  private quotedToken(first: string): Token | undefined {
    if (first === "'" || (first === '"' && this.rules.doubleQuotedStrings)) return this.delimited('string', '', first)
    if (first === '"' || (first === '`' && this.rules.backtickNames)) return this.delimited('quoted', '', first)
    if (first === '[' && this.rules.bracketNames) return this.enclosed('quoted', '[', ']')
    const tag = first === '$' && this.rules.dollarQuotedStrings ? this.match(DOLLAR_QUOTE) : undefined
    if (tag) return this.enclosed('string', tag, tag)
    const prefix = 'eEnNxXbBuU'.includes(first) ? this.match(STRING_PREFIX)?.toLowerCase() : undefined
    if (prefix === 'x' || prefix === 'b') return this.delimited('bits', prefix, "'")
    if (!prefix || !this.rules.stringPrefixes.includes(prefix)) return undefined
    const quote = this.text.charAt(this.offset + prefix.length)
    return this.delimited(quote === '"' ? 'quoted' : 'string', prefix, quote)
  }

  private plainToken(first: string): Token {
    const { rules } = this
    const parameter = (first === '$' || (first === '?' && rules.questionMarkParameters)) && this.match(PARAMETER)
    if (parameter) return this.take('parameter', parameter)
    const bits = rules.unquotedBitStrings ? this.match(UNQUOTED_BITS) : undefined
    if (bits) return this.take('bits', bits, bits.slice(2))
    const word = this.match(rules.namesMayStartWithDigit ? WORD_WITH_LEADING_DIGITS : WORD)
    if (word) return this.take('word', word, rules.foldsUnquotedNames ? foldAscii(word) : word)
    const number = this.match(NUMBER)
    if (number) return this.take('number', number, number.replaceAll('_', ''))
    const operator = this.match(rules.freeFormOperators ? FREE_FORM_OPERATOR : FIXED_OPERATOR) ?? first
    // PostgreSQL reads `a<-1` as `a < -1`: only an operator with an unusual character may end in a sign.
    const signsSplit = rules.freeFormOperators && !/[~!@#%^&|`?]/.test(operator)
    return this.take('symbol', signsSplit ? operator.replace(/(?<=.)[+-]+$/, '') : operator)
  }

  /** Text in which the quote is doubled, or escaped where backslashes escape. */
  private delimited(kind: Token['kind'], prefix: string, quote: string): Token {
    const { text, offset } = this
    const backslashes = kind === 'string' && (prefix === 'e' || this.rules.backslashEscapes)
    const start = offset + prefix.length + 1
    let end = start
    while (text[end] !== quote || text[end + 1] === quote) {
      if (end >= text.length) throw this.unclosed(kind === 'quoted' ? 'quoted name' : 'string')
      end += text[end] === quote || (backslashes && text[end] === '\\') ? 2 : 1
    }
    const body = text.slice(start, end)
    return this.take(kind, text.slice(offset, end + 1), decode(body, quote, prefix, backslashes))
  }

  /** Text without any escapes. */
  private enclosed(kind: Token['kind'], open: string, close: string): Token {
    const start = this.offset + open.length
    const end = this.text.indexOf(close, start)
    if (end < 0) throw this.unclosed(kind === 'quoted' ? 'quoted name' : `${open} string`)
    return this.take(kind, this.text.slice(this.offset, end + close.length), this.text.slice(start, end))
  }

  private endOfBlockComment(): number {
    let depth = 1
    COMMENT_MARK.lastIndex = this.offset + 2
    for (let mark = COMMENT_MARK.exec(this.text); mark; mark = COMMENT_MARK.exec(this.text)) {
      if (mark[0] === '*/') depth--
      else if (this.rules.nestedComments) depth++
      else COMMENT_MARK.lastIndex--
      if (depth === 0) return COMMENT_MARK.lastIndex
    }
    if (this.rules.unclosedCommentEndsText) return this.text.length
    throw this.unclosed('comment')
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.offset
    return pattern.test(this.text) ? this.text.slice(this.offset, pattern.lastIndex) : undefined
  }

  private take(kind: Token['kind'], text: string, value: string = text): Token {
    const key = kind === 'word' ? text.toLowerCase() : kind === 'symbol' ? text : ''
    const token = { kind, text, value, key, offset: this.offset, line: this.line }
    this.skipTo(this.offset + text.length)
    return token
  }

  private unclosed(what: string): Problem {
    if (this.file !== undefined) return invalid(`this ${what} is never closed`, { file: this.file, line: this.line })
    return invalid(`the ${what} that starts on line ${this.line} of the SQL is never closed`)
  }
}

/** A byte-order mark counts, also where files were joined. */
function isSpace(code: number): boolean {
  return code === 32 || (code >= 9 && code <= 13) || code === 0xfeff
}

function foldAscii(word: string): string {
  return NOT_ASCII.test(word) ? word.replace(/[A-Z]+/g, (run) => run.toLowerCase()) : word.toLowerCase()
}

function decode(body: string, quote: string, prefix: string, backslashes: boolean): string {
  if (prefix === 'e') return decodePostgresEscapes(body)
  if (backslashes) {
    return body.replace(quote === '"' ? /""|\\([^])/g : /''|\\([^])/g, (_, letter?: string) =>
      letter === undefined ? quote : (MYSQL_LETTERS[letter] ?? letter),
    )
  }
  const plain = body.replaceAll(quote + quote, quote)
  if (prefix !== 'u&') return plain
  return plain.replace(UNICODE_ESCAPE, (_, short?: string, long?: string) => character(short ?? long ?? '5c'))
}

function decodePostgresEscapes(body: string): string {
  // Octal and hexadecimal escapes are bytes of UTF-8, so the whole string is decoded as bytes.
  const bytes = (text: string): string => Buffer.from(text).toString('latin1')
  const decoded = bytes(body).replace(
    POSTGRES_ESCAPE,
    (_, octal?: string, hex?: string, short?: string, long?: string, letter?: string) => {
      if (octal) return String.fromCharCode(parseInt(octal, 8) & 0xff)
      if (hex) return String.fromCharCode(parseInt(hex, 16))
      const point = short ?? long
      if (point) return bytes(character(point))
      return letter === undefined ? "'" : (POSTGRES_LETTERS[letter] ?? letter)
    },
  )
  return Buffer.from(decoded, 'latin1').toString()
}

function character(hex: string): string {
  const point = parseInt(hex, 16)
  if (point > 0x10ffff) throw invalid(`U+${hex} is not a Unicode character`)
  return String.fromCodePoint(point)
}
