// Restrictions on functions, aggregates, windows and casts.
import type { Server } from '../../../../core/connection.js'
import type { CallSyntax, WindowSyntax } from '../../../syntax/ast.js'
import { each, names } from '../../rules.js'
import type { Restricted } from './restriction.js'

/** Functions of other engines, and of one server only. Any other unknown name may be a stored function. */
const LACKING: ReadonlyMap<string, Server | undefined> = new Map(
  Object.entries({
    ...each(
      `age array_agg array_length array_position array_to_string bool_and bool_or btrim cardinality cbrt
      clock_timestamp date_part date_trunc dateadd datepart datetime every gen_random_uuid generate_series getdate iif
      initcap json_agg json_array_length json_build_array json_build_object json_group_array json_group_object
      json_object_agg jsonb_agg jsonb_array_length jsonb_build_array jsonb_build_object jsonb_set julianday len listagg
      make_date make_interval num_nonnulls overlay printf random regexp_match regexp_matches row_to_json split_part
      starts_with strftime string_agg string_to_array strpos timezone to_date to_json to_jsonb to_timestamp total
      translate typeof unixepoch unnest`,
      undefined,
    ),
    ...each<Server>(
      `any_value bin_to_uuid grouping is_uuid json_storage_free json_storage_size regexp_like uuid_to_bin`,
      'mysql8',
    ),
    ...each<Server>(
      `add_months chr decode_oracle json_compact json_detailed json_equals json_exists json_loose json_normalize
      json_query lengthb median natural_sort_key nvl nvl2 percentile_cont percentile_disc sformat sys_guid to_char`,
      'mariadb',
    ),
  }),
)

const OPERAND_COUNTS: ReadonlyMap<string, readonly [least: number, most: number]> = new Map(
  Object.entries({
    ...each(
      `abs ascii ceil ceiling char_length character_length date day dayname dayofmonth dayofweek dayofyear floor hex
      hour isnull json_unquote last_day lcase length lower ltrim md5 minute month monthname quarter reverse rtrim second
      sign sqrt to_days trim ucase upper weekday year`,
      [1, 1] as const,
    ),
    ...each('datediff find_in_set ifnull instr left mod nullif pow power repeat right strcmp timediff truncate', [
      2, 2,
    ] as const),
    ...each('if replace substring_index', [3, 3] as const),
    ...each('round log week yearweek', [1, 2] as const),
    ...each('substring substr mid locate lpad rpad date_format', [2, 3] as const),
    ...each('greatest least concat_ws field elt', [2, Infinity] as const),
  }),
)

const UNITS =
  /^(microsecond|second|minute|hour|day|week|month|quarter|year|year_month|(day|hour|minute|second)_(hour|minute|second|microsecond))$/
const RANKS = new Set(names('rank dense_rank percent_rank cume_dist'))

export function restrictedWindow({ frame }: WindowSyntax, offset: number): Restricted[] {
  if (frame?.unit === 'groups') return [{ construct: 'a frame of GROUPS', offset }]
  const hasInterval = [frame?.start.offset, frame?.end.offset].some((bound) => bound?.kind === 'call')
  return hasInterval ? [{ construct: 'an INTERVAL in a frame', offset, only: 'mysql8' }] : []
}

/** `isDeclared` says whether the schema or the pair defines a function of that name. */
export function restrictedCall(call: CallSyntax, isDeclared: (name: string) => boolean): Restricted[] {
  const { operands, over, at: offset } = call
  const name = call.name.toLowerCase()
  const found = over ? restrictedWindow(over, offset) : []
  const refuse = (applies: unknown, construct: string, only?: Server): void => {
    if (applies) found.push({ construct, offset, only })
  }
  refuse(call.filter, 'FILTER')
  refuse(call.operandNames, 'named operands')
  if (call.namespace !== undefined || isDeclared(name)) return found

  const [first] = operands
  const [least, most] = OPERAND_COUNTS.get(name) ?? [0, Infinity]
  const shown = `${name.toUpperCase()}()`
  refuse(LACKING.has(name), `the function ${shown}`, LACKING.get(name))
  refuse(operands.length < least || operands.length > most, `this number of operands for ${shown}`)
  refuse(/^[lr]pad$/.test(name) && operands.length === 2, `${shown} with two operands`, 'mariadb')
  refuse(name === 'extract' && first?.kind === 'string' && !UNITS.test(first.text), 'this unit in EXTRACT')
  refuse(name === 'count' && first?.kind === 'star' && first.qualifier.length > 0, "COUNT of a table's star")
  refuse(name === 'count' && operands.length > 1 && !call.distinct, 'COUNT of several values without DISTINCT')
  refuse(name === 'count' && first?.kind === 'row', 'COUNT of a row')
  if (!call.withinGroup && name !== 'group_concat') {
    const only = name === 'json_arrayagg' ? 'mariadb' : undefined
    refuse(call.order, `ORDER BY in ${shown}`, only)
    refuse(call.separator !== undefined, `SEPARATOR in ${shown}`)
    refuse(call.distinct && !/^(count|sum|avg|min|max)$/.test(name), `DISTINCT in ${shown}`, only)
  }
  if (!over) return found

  const isShift = name === 'lag' || name === 'lead'
  const isUnordered = over.base === undefined && over.order.length === 0
  refuse(call.distinct && name !== 'min' && name !== 'max', 'DISTINCT in a window function')
  refuse(name === 'group_concat', `${shown} over a window`)
  refuse(name === 'json_arrayagg' || name === 'json_objectagg', `${shown} over a window`, 'mysql8')
  refuse(isShift && operands.length > 2, `${shown} with a default`, 'mysql8')
  refuse((isShift || RANKS.has(name)) && isUnordered, `${shown} without ORDER BY`, 'mysql8')
  refuse(over.frame && (RANKS.has(name) || /^(row_number|ntile)$/.test(name)), `a frame for ${shown}`, 'mysql8')
  const amount = isShift ? operands[1] : name === 'ntile' ? first : undefined
  refuse(amount && amount.kind !== 'number' && amount.kind !== 'parameter', `a computed count in ${shown}`, 'mariadb')
  return found
}

const CAST_TYPES: readonly (readonly [pattern: RegExp, only?: Server])[] = [
  [/^((un)?signed( int(eger)?)?|date|double|float)$/],
  [/^(binary|datetime|time|decimal|dec)( ?\([\d, ]+\))?$/],
  [/^(n?char|character|national char(acter)?)\b(?! varying)/],
  [/^(int|integer|inet[46]|uuid)$|^(varchar|double) ?\(|^interval /, 'mariadb'],
  [/^(json|year|real|double precision|(multi)?(point|linestring|polygon)|geometrycollection)$|^float ?\(/, 'mysql8'],
]

export function restrictedCast(type: string, offset: number): Restricted[] {
  const match = CAST_TYPES.find(([pattern]) => pattern.test(type.toLowerCase()))
  return match && !match[1] ? [] : [{ construct: `a cast to ${type.toUpperCase()}`, offset, only: match?.[1] }]
}
