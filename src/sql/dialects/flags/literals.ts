// How names and values are written for each engine.
import type { Dialect } from '../../../core/dialect.js'

export interface LiteralRules {
  /** The character that is written around a name. */
  readonly nameQuote: '"' | '`'
  /** How a control character is written in a string: as in `E'\u0001'`, in `X'01'`, or in `'a' || char(1)`. */
  readonly controlCharacters: 'escapeString' | 'backslashOrHex' | 'charFunction'
  /** A float has to be written as `2.0`, since `2` would be divided as an integer even in a float's place. */
  readonly floatsNeedPoint: boolean
  /** A timestamp with a time zone is written with its offset, `+00`. */
  readonly timestampOffsets: boolean
  /** An array is written as `'{1,2}'`. Otherwise it is JSON text. */
  readonly braceArrays: boolean
  /** A blob has to be written as `X'61'`, since a string would be stored as text. */
  readonly blobsNeedHex: boolean
}

const POSTGRES: LiteralRules = {
  nameQuote: '"',
  controlCharacters: 'escapeString',
  floatsNeedPoint: false,
  timestampOffsets: true,
  braceArrays: true,
  blobsNeedHex: false,
}

const MYSQL: LiteralRules = {
  nameQuote: '`',
  controlCharacters: 'backslashOrHex',
  floatsNeedPoint: false,
  timestampOffsets: false,
  braceArrays: false,
  blobsNeedHex: false,
}

const SQLITE: LiteralRules = {
  nameQuote: '"',
  controlCharacters: 'charFunction',
  floatsNeedPoint: true,
  timestampOffsets: false,
  braceArrays: false,
  blobsNeedHex: true,
}

export const LITERAL_RULES: Readonly<Record<Dialect, LiteralRules>> = {
  postgres: POSTGRES,
  mysql: MYSQL,
  sqlite: SQLITE,
}
