// Valid SQL that the parser lacks. It is looked for only once parsing has failed, to tell it from a mistake.
import type { Dialect } from '../../../core/dialect.js'
import type { Token } from '../tokens.js'

/** Patterns over tokens with a space after each, in which `n` is a quoted name, `s` a string and `0` a number. */
type Constructs = Readonly<Record<string, RegExp>>

const EVERYWHERE: Constructs = {
  'IGNORE NULLS, RESPECT NULLS or FROM FIRST': /\) ((ignore|respect) nulls|from (first|last) over) /,
  'FETCH with an expression': /fetch (first|next) \( /,
}

const OUTSIDE_POSTGRES: Constructs = {
  'a table or a list of tables in parentheses':
    /(from|join) (\( )+(?!select |values |with )[\w$]+ (\. \S+ )?((as )?[\w$]+ )?[,)] /,
  'CROSS JOIN with a condition': /cross join \S+ (\. \S+ )?((as )?\S+ )?(on|using) /,
}

const LACKING: Readonly<Record<Dialect, Constructs>> = {
  postgres: {
    'an SQL/JSON function':
      /json(_(table|object|array|value|query|exists|serialize|arrayagg|objectagg))? \( .* (columns|value|returning|passing|format|wrapper|quotes|unique|on (null|error|empty)|:) /,
    'an XML function': /xml(table|element|forest|parse|serialize|exists|pi|root) \( /,
    'ROWS FROM': /rows from \( /,
    'a list of column definitions': /\) as \( \S+ \w/,
    'an alias after USING': /using \( [^()]*\) as /,
    'AT LOCAL': /at local /,
    VARIADIC: /[(,] variadic /,
    UESCAPE: /[sn] uescape s /,
    'COLLATION FOR': /collation for \( /,
    'this IS test': /is (not )?nfk?[cd] normalized /,
    'nested GROUPING SETS': /grouping sets \( (.* )?grouping sets /,
    'OVERRIDING USER VALUE': /overriding user value /,
    'OLD and NEW in RETURNING': /returning with \( /,
  },
  mysql: {
    ...OUTSIDE_POSTGRES,
    'an ODBC escape': /\{ \w+ /,
    'DELETE with a star': /delete \S+ \. \* /,
    'SOUNDS LIKE': /sounds like /,
    'MEMBER OF': /member of \( /,
    'LIMIT in an aggregate': /(group_concat|json_arrayagg) \( .* limit 0 /,
    'this function': /(weight_string|json_table|column_get) \( /,
    'ROWS EXAMINED': /rows examined 0 /,
    'a PROCEDURE clause': /procedure analyse \( /,
    'NULL written as \\N': /\\ n /,
    'an alias for the inserted row': /\) as \S+ (\( [^()]*\) )?on duplicate /,
  },
  sqlite: {
    ...OUTSIDE_POSTGRES,
    'an alias in INSERT': /into \S+ (\. \S+ )?as /,
    'several ON CONFLICT clauses': /on conflict .* on conflict /,
    'this order of the words of a join': /(outer (left|right|full|natural)|(left|right|full|inner|cross) natural) /,
    'a named parameter': /(^| )[:@$] \w+ /,
  },
}

/** How many tokens before and after the place of the failure a construct may start. */
const [BEFORE, AFTER] = [60, 12]

/** The construct on which the parser stopped at `offset`, if it is a known one. */
export function lackingConstruct(
  tokens: readonly Token[],
  offset: number,
  dialect: Dialect,
): { name: string; offset: number } | undefined {
  const stop = tokens.findLastIndex((token) => token.offset <= offset)
  const near = tokens.slice(Math.max(stop - BEFORE, 0), stop + AFTER)
  const keys = near.map(({ kind, key }) => key || (kind === 'quoted' ? 'n' : kind === 'number' ? '0' : 's'))
  const text = `${keys.join(' ')} `
  for (const [name, pattern] of Object.entries({ ...EVERYWHERE, ...LACKING[dialect] })) {
    const start = text.search(pattern)
    if (start >= 0) return { name, offset: near[text.slice(0, start).split(' ').length - 1]?.offset ?? offset }
  }
  return undefined
}
