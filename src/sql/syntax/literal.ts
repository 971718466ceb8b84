// Names and values as SQL text. Whatever they hold stays text, and no control character reaches the output of a value.
import type { SqlType, SqlValue } from '../../core/algebra/type.js'
import { formatValue } from '../../core/algebra/value-text.js'
import type { Dialect } from '../../core/dialect.js'
import { LITERAL_RULES } from '../dialects/flags/literals.js'

const CONTROL = /\p{Cc}/u
const SHORT_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\\': '\\\\' }
const JSON_TOKEN = /"(?:[^"\\]|\\.)*"|[[\]{},:]|[^\s"[\]{},:]+/g

export function quoteName(name: string, dialect: Dialect): string {
  const quote = LITERAL_RULES[dialect].nameQuote
  return `${quote}${name.replaceAll(quote, quote + quote)}${quote}`
}

export function quoteText(text: string, dialect: Dialect): string {
  const quoted = `'${text.replaceAll("'", "''")}'`
  if (LITERAL_RULES[dialect].controlCharacters === 'backslashOrHex') {
    const escaped = quoted.replace(/[\n\r\t\\]/g, (character) => SHORT_ESCAPES[character] ?? character)
    return CONTROL.test(escaped) ? `_utf8mb4 X'${Buffer.from(text).toString('hex')}'` : escaped
  }
  if (!CONTROL.test(text)) return quoted
  if (LITERAL_RULES[dialect].controlCharacters === 'charFunction')
    return `(${quoted.replace(/\p{Cc}/gu, (character) => `' || char(${character.charCodeAt(0)}) || '`)})`
  const escape = (character: string): string =>
    SHORT_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  return `E${quoted.replace(/[\p{Cc}\\]/gu, escape)}`
}

/** Rewrites a JSON array as PostgreSQL spells an array. It works on the text, so numbers keep their digits. */
function postgresArray(json: string, element: SqlType): string {
  const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`
  let [result, nested, depth] = ['', '', 0]
  for (const token of json.match(JSON_TOKEN) ?? []) {
    const isPunctuation = /^[[\],]$/.test(token) && (element.kind !== 'json' || result === '' || token !== '[')
    if (depth === 0 && isPunctuation) result += token === '[' ? '{' : token === ']' ? '}' : ','
    else if (depth === 0 && token === 'null') result += 'NULL'
    else if (element.kind !== 'json') result += token.startsWith('"') ? quote(String(JSON.parse(token))) : token
    else {
      nested += token
      depth += /^[[{]$/.test(token) ? 1 : /^[\]}]$/.test(token) ? -1 : 0
      if (depth === 0) [result, nested] = [result + quote(nested), '']
    }
  }
  return result
}

/** The value as an item of a list, such as a row of VALUES. Like a bound parameter, it takes its type from its place. */
export function listedLiteral(value: SqlValue | null, type: SqlType, dialect: Dialect): string {
  if (value === null) return 'NULL'
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE'
  const text = formatValue(value, type)
  switch (type.kind) {
    case 'boolean':
    case 'integer':
    case 'decimal':
    case 'float':
      if (typeof value === 'string') return quoteText(value, dialect)
      // SQLite would divide a whole number as an integer.
      return LITERAL_RULES[dialect].floatsNeedPoint && type.kind === 'float' && /^-?\d+$/.test(text)
        ? `${text}.0`
        : text
    case 'timestamp':
      return quoteText(type.withZone && LITERAL_RULES[dialect].timestampOffsets ? `${text}+00` : text, dialect)
    case 'array':
      return quoteText(LITERAL_RULES[dialect].braceArrays ? postgresArray(text, type.element) : text, dialect)
    case 'other':
      return LITERAL_RULES[dialect].blobsNeedHex && /blob/i.test(type.name)
        ? `X'${Buffer.from(text).toString('hex')}'`
        : quoteText(text, dialect)
    default:
      return quoteText(text, dialect)
  }
}

/** The value for any place in a statement. A negative number is in parentheses, or `1-$1` would start a comment. */
export function sqlLiteral(value: SqlValue | null, type: SqlType, dialect: Dialect): string {
  const literal = listedLiteral(value, type, dialect)
  return literal.startsWith('-') ? `(${literal})` : literal
}
