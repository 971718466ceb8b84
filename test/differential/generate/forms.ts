// Every operator and function that is tested, as text with typed holes.
//   {int}, {text}, ...  an expression of that kind    {T}  of one kind throughout the form, the result's if it has none
//   {num}  any number    {op}  a comparison    {key}  a sort key    {a|b|c}  one of these texts
// A form starts with the dialects that have it: p, s, m.
import type { Dialect } from '../../../src/core/dialect.js'
import type { Kind } from './test-schema.js'

/** `any` forms give the kind of their `{T}`. */
export type Forms = Partial<Record<Kind | 'any', readonly string[]>>

export function formsFor(forms: readonly string[] | undefined, dialect: Dialect): string[] {
  return (forms ?? []).flatMap((form) => {
    const [, dialects = '', text = ''] = /^(\w+) +(.*)$/.exec(form) ?? []
    return dialects.includes(dialect.charAt(0)) ? [text] : []
  })
}

const PATTERN = "{'a%'|'%b'|'_'|'%'|'a_'|'A%'|'%b%'|'a'|''|'_b%'|'a_c'}"

export const SCALARS: Forms = {
  any: [
    'psm COALESCE({T}, {T})',
    'psm COALESCE({T}, NULL, {T})',
    'psm NULLIF({T}, {T})',
    'psm CASE WHEN {bool} THEN {T} ELSE {T} END',
    'psm CASE WHEN {bool} THEN {T} WHEN {bool} THEN {T} END',
    'psm CASE {int} WHEN {int} THEN {T} WHEN {1|NULL} THEN {T} ELSE {T} END',
    'psm CASE {text} WHEN {text} THEN {T} ELSE NULL END',
    'pm  {GREATEST|LEAST}({T}, {T})',
    's   {max|min}({T}, {T})',
    'sm  IFNULL({T}, {T})',
    'm   IF({bool}, {T}, {T})',
    's   IIF({bool}, {T}, {T})',
  ],
  int: [
    'psm {int} + {int}',
    'psm {int} - {int}',
    'psm {int} * {int}',
    'psm {int} + {int} * {2|-3}',
    'psm {int} - {int} - {int}',
    'psm - {int}',
    'ps  {int} / {2|3|-2}',
    'ps  {int} / NULLIF({int}, 0)',
    'ps  {int} * 3 / 2 * 2',
    's   {int} / {int}',
    'm   {int} DIV {int}',
    'm   {decimal} DIV 2',
    'psm {int} % {2|3|-3}',
    'sm  {int} % {int}',
    'pm  MOD({int}, NULLIF({int}, 0))',
    'psm ABS({int})',
    'sm  SIGN({num})',
    'ps  CAST({num} AS integer)',
    'p   {decimal}::bigint',
    'p   {bool}::int',
    'm   CAST({num} AS SIGNED)',
    'm   {FLOOR|CEIL|CEILING|ROUND}({decimal})',
    'm   ROUND({int}, -1)',
    'sm  {bool} + {bool}',
    'ps  LENGTH({text})',
    'pm  CHAR_LENGTH({text})',
    "pm  POSITION({'a'|'b'|''} IN {text})",
    'p   STRPOS({text}, {text})',
    'sm  INSTR({text}, {text})',
    'p   {date} - {date}',
    'p   CAST(EXTRACT({YEAR|MONTH|DAY|DOW|QUARTER} FROM {date}) AS int)',
    'm   DATEDIFF({date}, {date})',
    'm   DATEDIFF({timestamp}, {date})',
    'm   {YEAR|MONTH|DAY|DAYOFWEEK|WEEKDAY|QUARTER|TO_DAYS}({date})',
    'm   {HOUR|MINUTE|SECOND}({timestamp})',
    'm   EXTRACT({YEAR|MONTH|DAY} FROM {date})',
    'm   TIMESTAMPDIFF({DAY|HOUR|SECOND}, {timestamp}, {timestamp})',
  ],
  decimal: [
    'pm  {decimal} + {int}',
    'pm  {decimal} - {decimal}',
    'pm  {decimal} * {decimal}',
    'pm  {int} * {1.0|0.5|100.0}',
    'pm  {decimal} / {2|4|0.5}',
    'pm  ROUND({decimal} / NULLIF({int}, 0), 2)',
    'pm  {decimal} % {2|0.75}',
    'm   {int} / {int}',
    'pm  - {decimal}',
    'pm  ABS({decimal})',
    'pm  ROUND({decimal}, {0|1|-1})',
    'p   {FLOOR|CEIL|ROUND|TRUNC|SIGN}({decimal})',
    'p   TRUNC({decimal}, 1)',
    'm   TRUNCATE({decimal}, {0|1})',
    'pm  CAST({decimal} AS decimal(12, {0|1|3}))',
    'pm  CAST({int} AS decimal(12, 2))',
    'pm  COALESCE({decimal}, {int})',
    'p   EXTRACT({YEAR|MONTH|DAY|HOUR|MINUTE|EPOCH} FROM {timestamp})',
  ],
  float: [
    'psm {float} + {int}',
    'psm {float} - {float}',
    'psm {float} * {2|0.5|-1}',
    'psm {float} / {2|4}',
    's   {int} * 1.0 / {int}',
    'psm ABS({float})',
    'psm ROUND({float})',
    'pm  {FLOOR|CEIL}({float})',
    'p   CAST({int} AS double precision)',
    's   CAST({int} AS real)',
    'm   CAST({int} AS double)',
  ],
  text: [
    'ps  {text} || {text}',
    "ps  {text} || '-' || {int}",
    'psm CONCAT({text}, {text})',
    'pm  CONCAT({text}, {int})',
    "pm  CONCAT_WS(',', {text}, {text})",
    'psm {LOWER|UPPER}({text})',
    'psm {TRIM|LTRIM|RTRIM}({text})',
    "pm  TRIM({BOTH|LEADING|TRAILING} 'a' FROM {text})",
    "ps  {LTRIM|RTRIM}({text}, 'ab')",
    'psm SUBSTR({text}, {1|2|0|-1})',
    'psm SUBSTR({text}, {1|2|0|-1|-2}, {0|1|2})',
    'pm  SUBSTRING({text} FROM {1|2} FOR {1|2})',
    'pm  {LEFT|RIGHT}({text}, {0|1|2|-1})',
    "psm REPLACE({text}, {'a'|'ab'|''}, {'x'|''})",
    'ps  CAST({int} AS text)',
    'p   CAST({text} AS varchar(2))',
    'p   {enum}::text',
    'p   {date}::text',
    'p   LEFT({uuid}::text, 10)',
    'm   CAST({int} AS CHAR)',
    "m   DATE_FORMAT({date}, {'%Y-%m'|'%Y'|'%Y-%m-%d'})",
  ],
  date: [
    'p   {date} {+|-} {1|30|365}',
    "p   CAST({date} + INTERVAL {'1 month'|'1 year'|'2 days'} AS date)",
    'pm  CAST({timestamp} AS date)',
    'pm  DATE({timestamp})',
    'm   {DATE_ADD|DATE_SUB}({date}, INTERVAL {1|30|-1} {DAY|MONTH|YEAR|WEEK})',
    'm   {date} {+|-} INTERVAL {1|2} {DAY|MONTH}',
    'm   {ADDDATE|SUBDATE}({date}, {1|31})',
    'm   LAST_DAY({date})',
    'pm  CURRENT_DATE',
  ],
  timestamp: [
    "p   {timestamp} {+|-} INTERVAL {'1 day'|'90 minutes'|'1 month'|'1 year 2 days'|'1 week'}",
    "p   {timestamp} + {int} * INTERVAL '1 hour'",
    "p   DATE_TRUNC({'day'|'month'|'year'|'hour'|'week'|'quarter'}, {timestamp})",
    'p   CAST({date} AS timestamp)',
    'p   now()',
    'm   {timestamp} {+|-} INTERVAL {1|36} {HOUR|MINUTE|DAY|MONTH}',
    'm   CAST({date} AS datetime)',
    'm   NOW()',
  ],
  bool: [
    ...Array<string>(6).fill('psm {T} {op} {T}'),
    'psm {num} {op} {num}',
    'psm {bool} AND {bool}',
    'psm {bool} OR {bool}',
    'psm {bool} OR {bool} AND {bool}',
    'psm NOT {bool}',
    'psm NOT {int} {op} {int} AND {bool}',
    'psm {T} IS {NULL|NOT NULL}',
    'psm {int} + {int} IS NULL',
    'psm {bool} IS {TRUE|FALSE|NOT TRUE|NOT FALSE}',
    'pm  {bool} IS {UNKNOWN|NOT UNKNOWN}',
    'ps  {T} IS {DISTINCT|NOT DISTINCT} FROM {T}',
    'ps  {int} IS DISTINCT FROM {int} AND {bool}',
    's   {T} {IS|IS NOT} {T}',
    'm   {T} <=> {T}',
    'm   ISNULL({T})',
    'psm {T} {BETWEEN|NOT BETWEEN} {T} AND {T}',
    'psm {int} BETWEEN {int} AND {int} AND {bool}',
    'p   {int} BETWEEN SYMMETRIC {int} AND {int}',
    'psm {T} {IN|NOT IN} ({T}, {T})',
    'psm {int} {IN|NOT IN} (1, 2, {NULL|3})',
    'p   {int} {op} {ANY|ALL} (ARRAY[{int}, {int}])',
    'psm ({int}, {T}) {op} ({int}, {T})',
    'pm  ({int}, {int}) {IN|NOT IN} ((1, {int}), ({int}, {2|NULL}))',
    'p   ({int}, {text}) IS {NULL|NOT NULL}',
    'p   ({int}, {int}) IS DISTINCT FROM ({int}, {int})',
    `psm {text} {LIKE|NOT LIKE} ${PATTERN}`,
    'psm {text} LIKE {text}',
    "psm {text} LIKE {'a!%'|'a!_c'|'%!%'} ESCAPE '!'",
    `p   {text} {ILIKE|NOT ILIKE} ${PATTERN}`,
    "ps  {text} || 'b' {op} {text}",
    "psm {date} {op} {'2020-01-01'|'2020-01-31'}",
    "pm  {timestamp} {op} {'2020-01-01'|'2020-01-01 12:30:45'}",
    'pm  {date} {op} {timestamp}',
    "p   {timestamp} - {timestamp} {op} INTERVAL {'1 day'|'12 hours'}",
    "pm  {enum} {=|<>} {'low'|'high'}",
    "pm  {int} {op} {'1'|'2'}",
    "m   {int} {op} {'1.5'|'2.0'}",
    "s   {int} {op} {'1'|'a'}",
    'm   {bool} XOR {bool} AND {bool}',
    'm   {bool} {&&|PIPES} {bool}',
    'm   ! {bool}',
    'sm  {int} AND {bool}',
    'sm  NOT {int}',
    'sm  {int} < {int} = {bool}',
    'p   {int} < {int} IS TRUE',
  ],
}

/** Text read as a number. In a write MySQL makes an error of it, which the model leaves out, so only queries have these. */
export const COERCIONS: Forms = { bool: ["m {int} {op} {'2abc'|''}", 'sm {text} {=|<} {1|10}'] }

export const AGGREGATES: Forms = {
  any: ['psm {MIN|MAX}({T})'],
  int: [
    'psm COUNT(*)',
    'psm COUNT({T})',
    'psm COUNT(DISTINCT {T})',
    'psm SUM({int})',
    'psm SUM(DISTINCT {int})',
    'm COUNT(DISTINCT {int}, {text})',
    'sm SUM({bool})',
  ],
  decimal: ['pm SUM({decimal})', 'pm AVG({int})', 'pm AVG({decimal})', 'pm AVG(DISTINCT {int})'],
  float: ['s AVG({int})', 's TOTAL({int})', 'psm SUM({float})'],
  text: [
    "p string_agg({text}, ',' ORDER BY {key}, {key})",
    "s group_concat({text}, ',' ORDER BY {key})",
    // A bug of MariaDB: here it sorts NULL as 0.
    "m GROUP_CONCAT({text} ORDER BY COALESCE({int}, 0) {ASC|DESC} SEPARATOR '-')",
  ],
  bool: ['p {bool_and|bool_or|every}({bool})'],
}

/** Results that are compared by their contents, and that no other form takes as an operand. */
export const DOCUMENTS: Readonly<Record<'scalar' | 'aggregate', readonly string[]>> = {
  scalar: [
    "p {json_build_object|jsonb_build_object}('k', {int}, 'v', {text})",
    "sm json_object('k', {int}, 'v', {text})",
    'p ARRAY[{int}, {int}]',
  ],
  aggregate: [
    'p {array_agg|json_agg|jsonb_agg}({int} ORDER BY {key})',
    'p array_agg(DISTINCT {int})',
    "p json_agg(json_build_object('k', {int}, 'v', {text}))",
    's json_group_array({int})',
    'm json_arrayagg({int})',
  ],
}

export const RANKINGS: Forms = {
  any: ['psm {LAG|LEAD}({T})', 'psm {LAG|LEAD}({T}, {0|1|2})', 'ps {LAG|LEAD}({T}, 1, {T})'],
  int: ['psm ROW_NUMBER()', 'psm RANK()', 'psm DENSE_RANK()', 'psm NTILE({2|3})'],
}

/** Window functions that take a frame. */
export const FRAMED: Forms = {
  any: ['psm {MIN|MAX}({T})', 'psm {FIRST_VALUE|LAST_VALUE}({T})', 'psm NTH_VALUE({T}, 2)'],
  int: ['psm COUNT(*)', 'psm COUNT({T})', 'psm SUM({int})'],
  decimal: ['pm SUM({decimal})', 'pm AVG({int})'],
}

export const FRAMES: readonly string[] = [
  'psm {ROWS|RANGE} UNBOUNDED PRECEDING',
  'psm {ROWS|RANGE} BETWEEN {UNBOUNDED PRECEDING|CURRENT ROW} AND {CURRENT ROW|UNBOUNDED FOLLOWING}',
  'psm ROWS BETWEEN {1|2} PRECEDING AND {CURRENT ROW|1 FOLLOWING|1 PRECEDING}',
  'psm ROWS BETWEEN 1 FOLLOWING AND {2|UNBOUNDED} FOLLOWING',
  'ps  GROUPS BETWEEN {1 PRECEDING|CURRENT ROW} AND {CURRENT ROW|1 FOLLOWING}',
]

/** For a window that is ordered by one integer. */
export const OFFSET_FRAME = 'RANGE BETWEEN {1|2} PRECEDING AND {CURRENT ROW|1 FOLLOWING}'
