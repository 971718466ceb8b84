import { invalid, type Place, type Problem } from '../../../core/problem.js'
import type { Dialect } from '../../../core/dialect.js'
import type { Token } from '../../syntax/tokens.js'
import { DDL_GRAMMAR, type DdlGrammar } from '../../dialects/flags/ddl-grammar.js'

export interface QualifiedName {
  readonly name: string
  readonly namespace?: string
}

export function isName(token: Token | undefined): token is Token {
  return token?.kind === 'word' || token?.kind === 'quoted'
}

/** The tokens as SQL without comments. `spell` may rewrite each. */
export function joinTokens(tokens: readonly Token[], spell?: (token: Token, index: number) => string): string {
  let text = ''
  let previous: Token | undefined
  for (const [index, token] of tokens.entries()) {
    if (previous && token.offset !== previous.offset + previous.text.length) {
      // PostgreSQL joins two strings only across a line break.
      text += token.kind === 'string' && previous.kind === 'string' && token.line > previous.line ? '\n' : ' '
    }
    text += spell ? spell(token, index) : token.text
    previous = token
  }
  return text
}

/** The index of the bracket that closes the one at `open`, or -1. */
export function closingBracket(tokens: readonly Token[], open: number): number {
  let depth = 0
  for (let index = open; index < tokens.length; index++) {
    const key = tokens[index]?.key
    if (key === '(' || key === '[') depth++
    else if ((key === ')' || key === ']') && --depth === 0) return index
  }
  return -1
}

/** Reads a statement, or a part of one, from left to right. */
export class TokenCursor {
  position = 0

  constructor(
    readonly tokens: readonly Token[],
    readonly dialect: Dialect,
    private readonly origin: Place,
  ) {}

  get grammar(): DdlGrammar {
    return DDL_GRAMMAR[this.dialect]
  }

  get done(): boolean {
    return this.position >= this.tokens.length
  }

  /** The next keyword or symbol. */
  get key(): string {
    return this.peek()?.key ?? ''
  }

  get place(): Place {
    return { file: this.origin.file, line: (this.peek() ?? this.tokens.at(-1))?.line ?? this.origin.line }
  }

  over(tokens: readonly Token[]): TokenCursor {
    return new TokenCursor(tokens, this.dialect, this.place)
  }

  peek(ahead: number = 0): Token | undefined {
    return this.tokens[this.position + ahead]
  }

  at(...keys: string[]): boolean {
    return this.comeNext(keys)
  }

  /** Consumes these keywords or symbols if they come next, in this order, and returns whether they did. */
  accept(...keys: string[]): boolean {
    const found = this.comeNext(keys)
    if (found) this.position += keys.length
    return found
  }

  acceptAny(...keys: string[]): string | undefined {
    const { key } = this
    if (!keys.includes(key)) return undefined
    this.position++
    return key
  }

  expect(...keys: string[]): void {
    if (!this.accept(...keys)) throw this.expected(keys.join(' ').toUpperCase())
  }

  expectEnd(): void {
    if (!this.done) throw this.expected('a comma, a semicolon or a closing parenthesis')
  }

  next(what: string = 'more'): Token {
    const token = this.peek()
    if (!token) throw this.expected(what)
    this.position++
    return token
  }

  /** Skips one token, or a pair of brackets with all that is inside. */
  skip(what?: string): void {
    if (this.key === '(' || this.key === '[') this.bracket()
    else this.next(what)
  }

  /** The tokens up to one of these keys outside brackets, or to the end. */
  until(...keys: string[]): readonly Token[] {
    const start = this.position
    while (!this.done && !keys.includes(this.key)) this.skip()
    return this.since(start)
  }

  since(start: number): readonly Token[] {
    return this.tokens.slice(start, this.position)
  }

  rest(): readonly Token[] {
    const start = this.position
    this.position = this.tokens.length
    return this.since(start)
  }

  /** Whether these keys follow each other somewhere ahead, outside brackets. */
  has(...keys: string[]): boolean {
    const start = this.position
    while (!this.done && !this.comeNext(keys)) this.skip()
    const found = !this.done
    this.position = start
    return found
  }

  /** What stands between the parentheses that come next. */
  group(): TokenCursor {
    if (!this.at('(')) throw this.expected('an opening parenthesis')
    return this.over(this.bracket())
  }

  /** A cursor for each item of the comma-separated list that remains. */
  items(): TokenCursor[] {
    if (this.done) return []
    const items: TokenCursor[] = []
    do items.push(this.over(this.until(',')))
    while (this.accept(','))
    return items
  }

  name(what: string = 'a name'): string {
    const token = this.peek()
    const stringAsName = this.grammar.stringsAsNames && token?.kind === 'string'
    if (!isName(token) && !stringAsName) throw this.expected(what)
    return this.next().value
  }

  /** A name, or a string that stands for one, as in `COLLATE 'utf8_bin'` and `ENGINE = InnoDB`. */
  setting(): string {
    this.accept('=')
    return this.peek()?.kind === 'string' ? this.next().value : this.qualifiedName().name
  }

  qualifiedName(what?: string): QualifiedName {
    let found: QualifiedName = { name: this.name(what) }
    while (this.accept('.')) found = { namespace: found.name, name: this.name(what) }
    return found
  }

  /** `(a, b)` */
  nameList(): string[] {
    return this.group()
      .items()
      .map((item) => item.name('a column name'))
  }

  string(): string {
    if (this.peek()?.kind !== 'string') throw this.expected('a string')
    return this.next().value
  }

  expected(what: string): Problem {
    const found = this.peek()?.text.slice(0, 40)
    return this.fail(`expected ${what}${found === undefined ? '' : `, found ${JSON.stringify(found)}`}`)
  }

  fail(message: string): Problem {
    return invalid(message, this.place)
  }

  private comeNext(keys: readonly string[]): boolean {
    let ahead = 0
    while (ahead < keys.length && this.tokens[this.position + ahead]?.key === keys[ahead]) ahead++
    return ahead === keys.length
  }

  private bracket(): readonly Token[] {
    const close = closingBracket(this.tokens, this.position)
    if (close < 0) throw this.fail('this parenthesis is never closed')
    const inner = this.tokens.slice(this.position + 1, close)
    this.position = close + 1
    return inner
  }
}
