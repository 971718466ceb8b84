// Restrictions on what the syntax tree does not keep: locks, hints, and the exact form of LIMIT.
import type { Server } from '../../../../core/connection.js'
import type { Token } from '../../../syntax/tokens.js'
import type { Restricted } from './restriction.js'

const anyOf = (words: string): string => `(?:${words.trim().split(/\s+/).join('|')})`

const RESERVED = anyOf(`add all alter analyze asc before between both by call cascade case change check collate column
  condition constraint continue convert create cross cursor database databases default delete desc describe distinct div
  drop each else exists exit explain fetch for force foreign from grant group having if ignore in index inner insert
  interval into is join key keys kill leading leave left like limit lines load lock long loop match mod natural not null
  on option or order out outer over partition primary procedure purge range read references regexp release rename repeat
  replace require restrict return revoke right rows schema separator set show signal sql table then to trailing trigger
  union unique unlock update usage use using values when where while with write`)
const RESERVED_IN_MYSQL8 = anyOf(`cube cume_dist dense_rank empty first_value function generated get grouping groups lag
  last_value lead nth_value ntile percent_rank rank row_number stored system virtual`)
const AFTER_LIMIT = anyOf(String.raw`\) ; for lock union except intersect returning into on rows`)

/**
 * Patterns over tokens with a space around each. `N` is a quoted name, `S` a string, `0` a whole number or a parameter,
 * and `0.0` any other number.
 */
const PATTERNS: readonly (readonly [construct: string, pattern: RegExp, only?: Server])[] = [
  ['a cast with ::', / :: /],
  ['the operator ==', / == /],
  ['MATERIALIZED', / as (not )?materialized \( /],
  ['this kind of lock', / for (no key update|key share|read only) /],
  ['FOR SHARE', / for share /, 'mysql8'],
  ['a lock with OF', / for (update|share) of /, 'mysql8'],
  ['a lock with WAIT', / for update wait 0 /, 'mariadb'],
  ['FETCH, or OFFSET with ROWS', / (fetch (first|next)|offset 0 rows?) /, 'mariadb'],
  ['OFFSET without LIMIT before it', /(?<! limit \S+) offset 0 (?!rows? )/],
  [
    'a LIMIT or an OFFSET that is not a plain number',
    new RegExp(`(?<! \\.) limit (?!0 ((,|offset) 0 )?($|${AFTER_LIMIT} ))`),
  ],
  ['CUBE or GROUPING SETS', / (by|,) (cube|grouping sets) \( /],
  ['ROLLUP before its columns', / (by|,) rollup \( /, 'mysql8'],
  ['ORDER BY after WITH ROLLUP', / with rollup (having ((?!select |\) ).)*)?order by /, 'mysql8'],
  ['a list in parentheses in GROUP BY', / group by \( (?!select )(\) |[^()]* , )/],
  ['DEFAULT VALUES', / default values /],
  ['INSERT OR, or UPDATE OR', / (insert|update) or /],
  ['ON CONFLICT', / on conflict (\(|do|on) /],
  ['OVERRIDING', / overriding (system|user) value /],
  ['VALUES with ROW', / values row \( /, 'mysql8'],
  ['SUBSTRING with FOR before FROM', / (substring|substr|mid) \( ((?!from )[^()])* for /],
  ['SQL_CACHE', / select sql_cache /, 'mariadb'],
  ['a reserved word as a name without quotes', new RegExp(` as ${RESERVED} `)],
  ['a reserved word as a name without quotes', / as (offset|returning) /, 'mysql8'],
  [
    'a reserved word as a name without quotes',
    new RegExp(`(?<! \\.) (${RESERVED_IN_MYSQL8}|as (row|of|window|lateral)) (?!\\( |sets )`),
    'mariadb',
  ],
]

function spell({ kind, key, text }: Token): string {
  if (kind === 'parameter') return '0'
  if (kind === 'number') return /^\d+$/.test(text) ? '0' : '0.0'
  return key || (kind === 'quoted' ? 'N' : 'S')
}

export function restrictedWords(tokens: readonly Token[]): Restricted[] {
  const text = ` ${tokens.map(spell).join(' ')} `
  return PATTERNS.flatMap(([construct, pattern, only]) => {
    const start = text.search(pattern)
    const token = start < 0 ? undefined : tokens[text.slice(0, start).split(' ').length - 1]
    return token ? [{ construct, offset: token.offset, only }] : []
  })
}
