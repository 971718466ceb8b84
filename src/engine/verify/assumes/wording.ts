// The parts of a statement's text that can matter on the engine, and that leave no trace in the algebra.
import type { Dialect } from '../../../core/dialect.js'
import { type Token, tokenize } from '../../../sql/syntax/tokens.js'

export interface Wording {
  /** Text literals. `'1 day'` and `'24 hours'` are one value in the algebra. */
  readonly literals: readonly string[]
  /** The clauses that name a time zone. */
  readonly zones: readonly string[]
  /** The ORDER BY clauses inside parentheses, and the one outside. */
  readonly innerOrders: readonly string[]
  readonly outerOrders: readonly string[]
  /** What keeps the planner from merging a subquery into its surroundings. */
  readonly fences: readonly string[]
  readonly locks: readonly string[]
  readonly conflictClauses: readonly string[]
  /** Names as they are spelled: those where a table stands, those before a dot, and those that are beside no dot. */
  readonly tables: readonly string[]
  readonly qualifiers: readonly string[]
  readonly unqualified: readonly string[]
}

const ZONES = / (at time zone|timezone \(|utc_\w+)(?= )/g
const FENCES = / ((not )?materialized|offset)(?= )/g
const LOCKS = / (for (no key )?update|for (key )?share|lock in share mode|skip locked|nowait)(?= )/g
const CONFLICTS = / (on conflict( \([^)]*\))?|on duplicate key|(insert|or) ignore|replace into)(?= )/g
const ENDS_ORDER = new Set(['limit', 'offset', 'fetch', 'for', 'rows', 'range', 'groups', 'separator', 'returning'])

function depthChange({ key }: Token): number {
  return key === '(' ? 1 : key === ')' ? -1 : 0
}

/** The keys of the ORDER BY that start here, without qualifiers, quotes and the default direction. */
function sortKeys(tokens: readonly Token[], start: number): string {
  const words: string[] = []
  let depth = 0
  for (const [index, token] of tokens.slice(start).entries()) {
    depth += depthChange(token)
    if (depth < 0 || (depth === 0 && ENDS_ORDER.has(token.key))) break
    if (token.key !== '.' && token.key !== 'asc' && tokens[start + index + 1]?.key !== '.')
      words.push(token.kind === 'parameter' ? '?' : token.value.toLowerCase())
  }
  return words.join(' ')
}

export function wordingOf(sql: string, dialect: Dialect): Wording {
  const tokens = tokenize(sql, dialect)
  const outline = ` ${tokens.map(({ key, kind, value }) => (kind === 'quoted' ? value.replace(/\W/g, '_') : key || '_')).join(' ')} `
  const [innerOrders, outerOrders]: [string[], string[]] = [[], []]
  let depth = 0
  for (const [index, token] of tokens.entries()) {
    depth += depthChange(token)
    if (token.key === 'order' && tokens[index + 1]?.key === 'by')
      (depth > 0 ? innerOrders : outerOrders).push(sortKeys(tokens, index + 2))
  }
  const phrases = (pattern: RegExp): string[] => outline.match(pattern) ?? []
  const literals = tokens.flatMap(({ kind, value }) => (kind === 'string' ? [value] : []))
  const namesWhere = (test: (previous: string, next: string) => boolean): string[] =>
    tokens.flatMap(({ kind, value }, index) =>
      (kind === 'word' || kind === 'quoted') && test(tokens[index - 1]?.key ?? '', tokens[index + 1]?.key ?? '')
        ? [value]
        : [],
    )
  return {
    tables: namesWhere((previous) => ['from', 'join', 'update', 'into'].includes(previous)),
    qualifiers: namesWhere((_, next) => next === '.'),
    unqualified: namesWhere((previous, next) => previous !== '.' && next !== '.'),
    literals,
    zones: phrases(ZONES).map((phrase, index) => `${phrase} ${index}`),
    innerOrders,
    outerOrders,
    fences: phrases(FENCES),
    locks: phrases(LOCKS),
    conflictClauses: phrases(CONFLICTS),
  }
}
