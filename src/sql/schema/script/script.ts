// Cuts a script into statements, as psql, mysql and the migration tools would.
import { invalid, unsupported } from '../../../core/problem.js'
import type { Dialect } from '../../../core/dialect.js'
import { Scanner, type Token } from '../../syntax/tokens.js'
import { TOKEN_RULES } from '../../dialects/flags/tokens.js'
import { DDL_GRAMMAR } from '../../dialects/flags/ddl-grammar.js'
import { joinTokens } from './cursor.js'

export interface ScriptStatement {
  /** Without its delimiter. */
  readonly text: string
  readonly line: number
  /** The statement's tokens. For an INSERT only the first `MAX_INSERT_TOKENS` are kept. */
  readonly tokens: readonly Token[]
  /** It may or may not run: it follows `CONDITIONAL_MARK`, or stands inside psql's `\if`. */
  readonly conditional: boolean
  /** A command to the client that runs SQL from elsewhere, such as `\i`. It has no tokens. */
  readonly unseen?: boolean
}

/** A comment that marks the next statement as one that may not have run. */
export const CONDITIONAL_MARK = '-- verieql:maybe'
/** A comment that stands for DDL which is not known. The rest of its line is a statement with `HOLE`s, or a reason. */
export const UNSEEN_MARK = '-- verieql:unknown'

const MAX_CHARACTERS = 32 * 1024 * 1024
const MAX_INSERT_TOKENS = 500

const DOWN_FILE = /(?:^|[./\\])down\.sql$|\.undo\.(?:[^/\\]*\.)?sql$|sqls[/\\].*-down\.sql$/i
const FLYWAY_UNDO_FILE = /(?:^|[/\\])U[\d._]+__[^/\\]*$/
const UP_MARK = /^[ \t]*(?:# *)?--[ \t-]*(?:migrate:up\b|\+(?:goose|migrate) +up\b|up +migration\b|!ups\b|up\s*$)/im
const DOWN_MARK = /^(?:# *)?--[ \t-]*(?:migrate:down\b|\+(?:goose|migrate) +down\b|down +migration\s*$|!downs\b)/i
const OTHER_DOWN_MARK = /^--[ \t-]*(?:\/\/ ?@undo|create above \/ drop below)/i
/** `-- down` could be an ordinary comment, so it starts a down migration only if an up mark came before it. */
const BARE_DOWN_MARK = /^--[ \t-]*down(?:\s*$| +migration\b)/i
const ROUTINES = new Set(['trigger', 'function', 'procedure', 'event'])
const OTHER_BLOCKS = new Set(['if', 'loop', 'while', 'repeat'])

/** The statements that a script sends to the database, without down migrations, client commands and COPY data. */
export function splitStatements(text: string, dialect: Dialect, file: string = 'schema'): ScriptStatement[] {
  return readScript(text, dialect, file).filter((statement) => !statement.unseen)
}

export function readScript(text: string, dialect: Dialect, file: string): ScriptStatement[] {
  if (DOWN_FILE.test(file) || FLYWAY_UNDO_FILE.test(file)) return []
  if (text.length > MAX_CHARACTERS) {
    throw unsupported('a schema file may have 32 MB at most; dump the schema without its data', { file })
  }
  if (text.slice(0, 8).includes('\0')) throw invalid('this is not UTF-8 text', { file, line: 1 })
  return new Splitter(text, dialect, file).run()
}

class Splitter {
  private readonly scanner: Scanner
  private readonly statements: ScriptStatement[] = []
  private delimiter = ';'
  private sawUpMark = false
  private marked = false
  private openConditions = 0

  constructor(
    private readonly text: string,
    private readonly dialect: Dialect,
    file: string,
  ) {
    this.scanner = new Scanner(text, dialect, file)
  }

  run(): ScriptStatement[] {
    while (this.skipComments() || this.scanner.offset < this.text.length) {
      if (!this.readClientCommand()) this.readStatement()
    }
    return this.statements
  }

  /**
   * Skips comments and down migrations. Returns whether it skipped a down migration, which also ends the current
   * statement.
   */
  private skipComments(): boolean {
    let passedDown = false
    for (;;) {
      const down = { open: false }
      this.scanner.skipBlank((comment) => {
        if (UP_MARK.test(comment)) {
          this.sawUpMark = true
          down.open = false
        } else if (this.isDownMark(comment)) down.open = true
        else if (comment.startsWith(CONDITIONAL_MARK)) this.marked = true
        else if (comment.startsWith(UNSEEN_MARK)) this.addUnseen(comment.slice(UNSEEN_MARK.length))
      })
      if (!down.open) return passedDown
      passedDown = true
      this.skipUntil(UP_MARK)
    }
  }

  private isDownMark(comment: string): boolean {
    return DOWN_MARK.test(comment) || OTHER_DOWN_MARK.test(comment) || (this.sawUpMark && BARE_DOWN_MARK.test(comment))
  }

  private skipUntil(pattern: RegExp): void {
    const distance = this.text.slice(this.scanner.offset).search(pattern)
    this.scanner.skipTo(distance < 0 ? this.text.length : this.scanner.offset + distance)
  }

  private addUnseen(text: string): void {
    this.statements.push({ text: text.trim(), line: this.scanner.line, tokens: [], conditional: true, unseen: true })
  }

  /**
   * Consumes a client command, if one comes next. MySQL's client also drops lines such as Drizzle's `-->
   * statement-breakpoint`.
   */
  private readClientCommand(): boolean {
    const { scanner, dialect } = this
    const line = this.text.slice(scanner.offset, scanner.endOfLine)
    if (!DDL_GRAMMAR[dialect].clientCommand.test(line)) return false
    const [command = '', argument] = line.trim().split(/\s+/)
    if (/^delimiter$/i.test(command)) this.delimiter = argument ?? ';'
    else if (/^(?:source|\.read|\\(?:ir?|include\w*|gexec))$/i.test(command))
      this.addUnseen(`${line.trim()} is not followed`)
    else if (command === '\\if') this.openConditions++
    else if (command === '\\endif') this.openConditions = Math.max(0, this.openConditions - 1)
    scanner.skipTo(scanner.endOfLine)
    if (/^\\copy\b.*\bfrom\s+stdin\b/i.test(line)) this.skipUntil(/^\\\.\r?$/m)
    return true
  }

  private readStatement(): void {
    const conditional = this.marked || this.openConditions > 0
    this.marked = false
    const { tokens, end } = this.readTokens()
    const [first] = tokens
    if (!first) return
    if (first.key === 'copy' && tokens.some((token) => token.key === 'stdin' || token.key === 'stdout')) {
      if (tokens.some((token) => token.key === 'stdin')) this.skipUntil(/^\\\.\r?$/m)
      return
    }
    // Rebuild the text from tokens, since a slice of the script could hold only one end of a versioned comment.
    const rejoin = TOKEN_RULES[this.dialect].versionedComments && first.key !== 'insert'
    const text = rejoin ? joinTokens(tokens) : this.text.slice(first.offset, end)
    this.statements.push({ text, line: first.line, tokens, conditional })
  }

  private readTokens(): { tokens: Token[]; end: number } {
    const { scanner, delimiter } = this
    const tokens: Token[] = []
    const nesting = new Nesting(this.dialect)
    let end = scanner.offset
    do {
      if (this.text.startsWith(delimiter, scanner.offset) && (delimiter !== ';' || !nesting.open)) {
        scanner.skipTo(scanner.offset + delimiter.length)
        break
      }
      if (DDL_GRAMMAR[this.dialect].backslashEndsStatement && this.text[scanner.offset] === '\\') break
      const token = scanner.next()
      if (!token) break
      // In `END$$` the delimiter is read as part of the word.
      const cut = delimiter !== ';' && token.kind === 'word' ? token.text.indexOf(delimiter) : -1
      if (cut > 0) {
        const text = token.text.slice(0, cut)
        tokens.push({ ...token, text, value: text, key: text.toLowerCase() })
        return { tokens, end: token.offset + cut }
      }
      end = scanner.offset
      if (tokens.length < MAX_INSERT_TOKENS || tokens[0]?.key !== 'insert') tokens.push(token)
      nesting.see(tokens)
    } while (!this.skipComments())
    return { tokens, end }
  }
}

/** Follows the bodies of routines and rules, inside which a semicolon does not end the statement. */
class Nesting {
  private body: 'undecided' | 'none' | 'routine' | 'rule' = 'undecided'
  private depth = 0

  constructor(private readonly dialect: Dialect) {}

  get open(): boolean {
    return this.depth > 0
  }

  see(tokens: readonly Token[]): void {
    if (this.body === 'none') return
    const key = tokens.at(-1)?.key ?? ''
    const previous = tokens.at(-2)?.key
    if (this.body === 'undecided') {
      if (tokens[0]?.key !== 'create' || ['table', 'view', 'index', 'as', 'on'].includes(key)) this.body = 'none'
      else if (ROUTINES.has(key)) this.body = 'routine'
      else if (key === 'rule') this.body = 'rule'
    } else if (this.body === 'rule') {
      if (key === '(') this.depth++
      else if (key === ')') this.depth--
    } else if (previous !== '.') {
      const begins = DDL_GRAMMAR[this.dialect].bodyNeedsBeginAtomic
        ? previous === 'begin' && key === 'atomic'
        : key === 'begin'
      if (begins || (key === 'case' && previous !== 'end')) this.depth++
      else if (key === 'end') this.depth--
      else if (previous === 'end' && OTHER_BLOCKS.has(key)) this.depth++
    }
  }
}
