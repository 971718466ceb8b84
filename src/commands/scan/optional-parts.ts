// Which parts of the SQL that `scan` shows are missing from some other form of the query.
import type { Dialect } from '../../core/dialect.js'
import type { Side, SqlPart } from '../../core/pair/pair.js'
import { quoteText } from '../../sql/syntax/literal.js'

export type Span = readonly [start: number, end: number]

const WORD = /(?:"[^"]*"|`[^`]*`|'[^']*'|[\w.$])+|\S/g
/** Stands for an optional condition that is left out, until the keyword beside it is removed. */
const DROPPED = '\0'
/** The comparison takes time in the square of this. */
const MAX_WORDS = 1500
const MAX_FORMS = 64

/** A form as `scan` would show it, without its optional conditions. */
function shortestText(parts: readonly SqlPart[], dialect: Dialect): string {
  const write = (part: SqlPart): string => {
    if (typeof part === 'string') return part
    if (part.kind === 'guarded') return DROPPED
    if (part.kind === 'list' || part.value.kind !== 'constant') return '?'
    return typeof part.value.value === 'string' ? quoteText(part.value.value, dialect) : String(part.value.value)
  }
  return parts
    .map(write)
    .join('')
    .replace(/\0 and | and \0/g, '')
    .replace(/ (?:where|having) \0/g, '')
}

/** The places in `words` that are not in a longest subsequence which it shares with `other`. */
function unmatched(words: readonly string[], other: readonly string[]): number[] {
  const width = other.length + 1
  const lengths = new Uint16Array((words.length + 1) * width)
  const shared = (row: number, column: number): number => lengths[row * width + column] ?? 0
  for (let row = words.length - 1; row >= 0; row--) {
    for (let column = other.length - 1; column >= 0; column--) {
      lengths[row * width + column] =
        words[row] === other[column]
          ? shared(row + 1, column + 1) + 1
          : Math.max(shared(row + 1, column), shared(row, column + 1))
    }
  }
  const places: number[] = []
  for (let row = 0, column = 0; row < words.length;) {
    if (words[row] === other[column]) [row, column] = [row + 1, column + 1]
    else if (column < other.length && shared(row, column + 1) > shared(row + 1, column)) column++
    else places.push(row++)
  }
  return places
}

/** The spans of `sql`, a form of the side, that only some calls send. */
export function optionalParts(sql: string, { paths }: Side, dialect: Dialect): Span[] {
  const found = [...sql.matchAll(WORD)]
  const words = found.map(([word]) => word)
  const forms = new Set(paths.flatMap(({ outcome }) => ('sql' in outcome ? [shortestText(outcome.sql, dialect)] : [])))
  const others = [...forms]
    .filter((form) => form !== sql)
    .sort((a, b) => a.length - b.length)
    .slice(0, MAX_FORMS)
    .map((form) => form.match(WORD) ?? [])
  if ([words, ...others].some(({ length }) => length > MAX_WORDS)) return []
  const optional = new Set(others.flatMap((other) => unmatched(words, other)))
  const spans: Span[] = []
  for (const [place, { 0: word, index }] of found.entries()) {
    if (!optional.has(place)) continue
    const start = (optional.has(place - 1) ? spans.pop()?.[0] : undefined) ?? index
    spans.push([start, index + word.length])
  }
  return spans
}
