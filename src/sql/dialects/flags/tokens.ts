// How each engine cuts SQL text into tokens.
import type { Dialect } from '../../../core/dialect.js'

export interface TokenRules {
  /** `--` starts a comment only before white space, so `1--1` is a subtraction. */
  readonly dashCommentNeedsSpace: boolean
  /** `#` starts a comment. */
  readonly hashComments: boolean
  /** A block comment that starts with `!` holds SQL that the engine runs. */
  readonly versionedComments: boolean
  /** A block comment may hold another. */
  readonly nestedComments: boolean
  /** A block comment that is never closed runs to the end of the text, and is no error. */
  readonly unclosedCommentEndsText: boolean
  /** `"a"` is a string, not a name. */
  readonly doubleQuotedStrings: boolean
  /** A name may be quoted with backticks. */
  readonly backtickNames: boolean
  /** `[a]` is a name. */
  readonly bracketNames: boolean
  /** `$$a$$` and `$tag$a$tag$` are strings. */
  readonly dollarQuotedStrings: boolean
  /** What may stand before a quote, in lower case, besides the `x` and `b` that every engine has. */
  readonly stringPrefixes: readonly string[]
  /** A backslash escapes the next character in every string. */
  readonly backslashEscapes: boolean
  /** `?` is a parameter, not an operator. */
  readonly questionMarkParameters: boolean
  /** `0x1f` and `0b01` are strings of bits, not numbers. */
  readonly unquotedBitStrings: boolean
  /** `1st` and `$a` are names. */
  readonly namesMayStartWithDigit: boolean
  /** A name without quotes is stored in lower case. */
  readonly foldsUnquotedNames: boolean
  /** Any run of operator characters is one operator, such as `@>` or `<->`. */
  readonly freeFormOperators: boolean
}

const POSTGRES: TokenRules = {
  dashCommentNeedsSpace: false,
  hashComments: false,
  versionedComments: false,
  nestedComments: true,
  unclosedCommentEndsText: false,
  doubleQuotedStrings: false,
  backtickNames: false,
  bracketNames: false,
  dollarQuotedStrings: true,
  stringPrefixes: ['e', 'n', 'u&'],
  backslashEscapes: false,
  questionMarkParameters: false,
  unquotedBitStrings: false,
  namesMayStartWithDigit: false,
  foldsUnquotedNames: true,
  freeFormOperators: true,
}

const MYSQL: TokenRules = {
  dashCommentNeedsSpace: true,
  hashComments: true,
  versionedComments: true,
  nestedComments: false,
  unclosedCommentEndsText: false,
  doubleQuotedStrings: true,
  backtickNames: true,
  bracketNames: false,
  dollarQuotedStrings: false,
  stringPrefixes: ['n'],
  backslashEscapes: true,
  questionMarkParameters: true,
  unquotedBitStrings: true,
  namesMayStartWithDigit: true,
  foldsUnquotedNames: false,
  freeFormOperators: false,
}

const SQLITE: TokenRules = {
  dashCommentNeedsSpace: false,
  hashComments: false,
  versionedComments: false,
  nestedComments: false,
  unclosedCommentEndsText: true,
  doubleQuotedStrings: false,
  backtickNames: true,
  bracketNames: true,
  dollarQuotedStrings: false,
  stringPrefixes: [],
  backslashEscapes: false,
  questionMarkParameters: true,
  unquotedBitStrings: false,
  namesMayStartWithDigit: false,
  foldsUnquotedNames: false,
  freeFormOperators: false,
}

export const TOKEN_RULES: Readonly<Record<Dialect, TokenRules>> = { postgres: POSTGRES, mysql: MYSQL, sqlite: SQLITE }
