// Clauses that the parser lacks: dropped where they cannot change a result, and otherwise respelled or refused.
import { unsupported } from '../../../core/problem.js'
import { QUERY_FORMS, type QueryForms } from '../../dialects/flags/query-forms.js'
import { isParenthesised, leaf, words, type Leaf, type Piece } from './pieces.js'
import type { RespellRule, RespellSite } from './special-forms.js'

/**
 * How many pieces, starting at the head, match the pattern. It sees their keys, with `n` for a quoted name and `0` for
 * a number.
 */
function matchLength({ slice }: RespellSite, pattern: RegExp): number | undefined {
  const keys = slice(0, 40).map(({ kind, key }) => (kind === 'quoted' ? 'n' : kind === 'number' ? '0' : key))
  return pattern
    .exec(`${keys.join(' ')} `)?.[0]
    .trim()
    .split(' ').length
}

/** The flags of `QueryForms` that say yes or no. */
type OptionalForm = { [Name in keyof QueryForms]: QueryForms[Name] extends boolean ? Name : never }[keyof QueryForms]

/** A rule that names no form applies in every dialect. */
function hasForm({ dialect }: RespellSite, form: OptionalForm | undefined): boolean {
  return form === undefined || QUERY_FORMS[dialect][form]
}

function respell(pattern: RegExp, replacement: string, form?: OptionalForm): RespellRule {
  return (site) => {
    const length = hasForm(site, form) ? matchLength(site, pattern) : undefined
    return length === undefined ? undefined : { length, pieces: replacement ? words(replacement, site.head) : [] }
  }
}

function refuse(pattern: RegExp, construct: string, form?: OptionalForm): RespellRule {
  return (site) => {
    if (hasForm(site, form) && matchLength(site, pattern)) throw unsupported(construct)
    return undefined
  }
}

const indexHint = respell(/^\w+ (index|key) (for (join|order by|group by) )?\( /, '', 'indexHints')
const modifier = respell(/^\w+ /, '', 'executionModifiers')

/** The target of ON CONFLICT may hold expressions and a condition, so it is parsed apart, as a SELECT. */
const conflictTarget: RespellRule = ({ head, peek, seek, slice }) => {
  const keys = peek(1)
  if (peek(-1)?.key !== 'on' || !isParenthesised(keys)) return undefined
  const end = seek(2, ({ key }) => key === 'do')
  const clause = [...words('select', head), ...keys.pieces, ...slice(2, end)]
  const target: Leaf = { ...leaf('quoted', 'target', head), clause }
  return { length: end, pieces: [head, ...words('on constraint', head), target] }
}

/**
 * Replaces the commas between tables with CROSS JOIN. A comma binds more loosely, so joins for which that matters are
 * refused.
 */
export function commasAsJoins(tables: readonly Piece[]): Piece[] {
  const has = (...keys: string[]): boolean => tables.some(({ key }) => keys.includes(key))
  if (has(',') && has('right', 'natural', 'using'))
    throw unsupported('this list of tables with a right, natural or USING join')
  return tables.flatMap((piece) => (piece.key === ',' ? words('cross join', piece) : [piece]))
}

/** MySQL's `UPDATE a, b SET`. */
const updateList: RespellRule = ({ dialect, head, peek, seek, slice }) => {
  if (!QUERY_FORMS[dialect].tableListsInUpdate || peek(-1)) return undefined
  const end = seek(1, ({ key }) => key === 'set')
  const tables = slice(1, end)
  return tables.some(({ key }) => key === ',') ? { length: end, pieces: [head, ...commasAsJoins(tables)] } : undefined
}

export const CLAUSE_FORMS: Readonly<Record<string, RespellRule>> = {
  for: respell(
    /^for (update|share|no key update|key share|read only) (of \S+ ([.,] \S+ )*)?(nowait |skip locked |wait 0 )?/,
    '',
  ),
  lock: respell(/^lock in share mode /, '', 'lockInShareMode'),
  use: indexHint,
  force: indexHint,
  ignore: (site) =>
    site.peek(-1)?.key === 'update' ? respell(/^ignore /, 'or ignore', 'updateIgnore')(site) : indexHint(site),
  ':=': respell(/^:= /, '=>', 'colonEqualsArguments'),
  by: respell(/^by all (?=[^,]*\w)(?!(having|order|limit|window|union) )/, 'by', 'groupByAll'),
  indexed: respell(/^indexed by \S+ /, '', 'indexedBy'),
  not: respell(/^not indexed /, '', 'indexedBy'),
  as: respell(/^as (not )?materialized (?=\()/, 'as'),
  sql_no_cache: modifier,
  sql_cache: modifier,
  sql_calc_found_rows: modifier,
  sql_small_result: modifier,
  sql_big_result: modifier,
  sql_buffer_result: modifier,
  high_priority: modifier,
  low_priority: modifier,
  straight_join: (site) =>
    ['select', 'distinct'].includes(site.peek(-1)?.key ?? '')
      ? modifier(site)
      : respell(/^\w+ /, 'join', 'executionModifiers')(site),
  distinctrow: respell(/^\w+ /, 'distinct', 'distinctRow'),
  asymmetric: respell(/^\w+ /, '', 'betweenAsymmetric'),
  table: respell(/^table /, 'select * from', 'tableQueries'),
  conflict: conflictTarget,
  update: updateList,
  exclude: refuse(/^exclude (current row|group|ties|no others) /, 'EXCLUDE in a window frame'),
  group: refuse(
    /^group by (distinct |(\S+ (\. \S+ )?, )*\S+ (\. \S+ )?(asc|desc) )/,
    'GROUP BY with DISTINCT, ASC or DESC',
  ),
  '.': (site) =>
    isParenthesised(site.peek(-1)) ? refuse(/^\. \* /, 'the expansion of a composite value')(site) : undefined,
  tablesample: refuse(/^tablesample \S+ \( /, 'TABLESAMPLE'),
  against: refuse(/^against \( /, 'MATCH ... AGAINST', 'matchAgainst'),
  search: refuse(/^search (depth|breadth) first /, 'SEARCH in a recursive query'),
  cycle: refuse(/^cycle \S+ (, \S+ )*(set|restrict) /, 'CYCLE in a recursive query'),
  normalize: refuse(/^normalize \( /, 'NORMALIZE', 'normalizeForm'),
  _binary: refuse(/^_binary /, 'a binary string', 'characterSetIntroducers'),
  _latin1: refuse(/^_latin1 /, 'a string in another character set', 'characterSetIntroducers'),
  operator: refuse(/^operator \( /, 'OPERATOR()', 'qualifiedOperators'),
  is: refuse(/^is (not )?(json|document|normalized) /, 'this IS test', 'formatTests'),
  '@': refuse(/^@ /, 'a variable', 'userVariables'),
}
