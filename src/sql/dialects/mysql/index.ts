import { compare, isNull, not } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT, DATE, DECIMAL, DOUBLE } from '../../../core/algebra/type.js'
import { TIME, TIMESTAMP } from '../../values/calendar.js'
import { sameness } from '../../values/comparison.js'
import { choose, coalesce, extreme, nullIf } from '../../values/conditionals.js'
import { buildArray, buildObject, JSON_TEXT } from '../../values/json.js'
import { toFloat } from '../../values/numbers.js'
import { type Operand } from '../../values/operand.js'
import { concatenate } from '../../values/text.js'
import { traitsOf, withoutTraits, withTraits } from '../../values/traits.js'
import { BEHAVIOUR } from '../behaviour.js'
import {
  type AggregateFunction,
  type Aggregation,
  type DialectRules,
  each,
  type Functions,
  names,
  type ScalarFunction,
  type Signature,
  signatureTable,
} from '../rules.js'
import { count, opaqueAggregates } from '../shared-aggregates.js'
import { COERCION } from './coercion.js'
import { commonText, textUnder } from './collations.js'
import { scalar, TEXT, toNumber, toText, UNSIGNED } from './conversions.js'
import { DATE_FUNCTIONS, shift } from './dates.js'
import { decimalType, heldPlaces, materialize, shownPlaces } from './decimals.js'
import { exactOperator, NUMBER_FUNCTIONS, quotientOf } from './numbers.js'
import { checkSyntax } from './restrictions/index.js'
import { strictRules } from './strict.js'
import { TEXT_FUNCTIONS } from './text.js'
import { WEEK_FUNCTIONS } from './weeks.js'

const { condition } = COERCION
const shown = (operand: Operand): Expression => materialize(scalar(operand))

const FUNCTIONS: Functions<ScalarFunction> = {
  ...NUMBER_FUNCTIONS,
  ...TEXT_FUNCTIONS,
  ...DATE_FUNCTIONS,
  ...WEEK_FUNCTIONS,
  '+/2': (a, b) =>
    b.kind === 'span' ? shift(a, b, false) : a.kind === 'span' ? shift(b, a, false) : exactOperator('add', a, b),
  '-/2': (a, b) => (b.kind === 'span' ? shift(a, b, true) : exactOperator('subtract', a, b)),
  '<=>/2': (a, b) => sameness(COERCION, a, b),
  '!/1': (a) => not(condition(a)),
  'xor/2': (a, b) => compare('<>', condition(a), condition(b)),
  'any_value/1': (a) => a,
  'isnull/1': (a) => isNull(scalar(a)),
  'if/3': (test, a, b) => choose(COERCION, [condition(test)], [a, b]),
  ...each<ScalarFunction>('coalesce ifnull/2 nvl/2', (...operands) => coalesce(COERCION, operands)),
  'nullif/2': (value, other) => nullIf(COERCION, value, other),
  greatest: (...operands) => extremeAmong('>=', operands),
  least: (...operands) => extremeAmong('<=', operands),
  json_object: (...operands) => buildObject(operands.map(shown), toText, JSON_TEXT),
  json_array: (...operands) => buildArray(operands.map(shown), JSON_TEXT),
}

/** Whether text is mixed with numbers or dates. GREATEST then compares as numbers or dates, which is not modelled. */
function mixesKinds(operands: readonly Operand[]): boolean {
  return COERCION.commonType(operands).kind === 'text' && operands.some(({ type }) => type.kind !== 'text')
}

/** Unlike COALESCE, these keep a date a date beside a literal. */
function extremeAmong(operator: '<=' | '>=', operands: readonly Operand[]): Expression | undefined {
  if (mixesKinds(operands)) return undefined
  const value = extreme(COERCION, operator, 'win', operands)
  return traitsOf(value.type).printed ? { ...value, type: withoutTraits(value.type) } : value
}

/** GROUP BY and windows keep their rows in a temporary table, which holds only the digits that are shown. */
function summand(aggregation: Aggregation, operand: Operand): Expression {
  return aggregation.buffered || aggregation.distinct ? materialize(toNumber(operand)) : toNumber(operand)
}

function total(aggregation: Aggregation, value: Expression): Expression {
  if (value.type.kind === 'float') return toFloat(aggregation.add('sum', [value], DECIMAL), DOUBLE)
  return aggregation.add('sum', [value], decimalType(shownPlaces(value.type), heldPlaces(value.type)))
}

function extremeOf(name: 'min' | 'max'): AggregateFunction {
  return (aggregation, operand) => {
    const { kind } = operand.type
    const given =
      kind === 'enum' || kind === 'json' ? toText(operand) : kind === 'boolean' ? toNumber(operand) : scalar(operand)
    const value = aggregation.buffered ? materialize(given) : given
    return aggregation.add(name, [value], withTraits(value.type, { ...traitsOf(value.type), zerofill: undefined }))
  }
}

const AGGREGATES: Functions<AggregateFunction> = {
  count: (aggregation, ...operands) => count(aggregation, ...operands.map(aggregation.distinct ? shown : scalar)),
  'sum/1': (aggregation, operand) => total(aggregation, summand(aggregation, operand)),
  'avg/1': (aggregation, operand) => {
    const value = summand(aggregation, operand)
    return quotientOf(total(aggregation, value), aggregation.add('count', [value], BIGINT))
  },
  'min/1': extremeOf('min'),
  'max/1': extremeOf('max'),
  group_concat: (aggregation, ...operands) => {
    const type = commonText(operands.map((operand) => operand.type))
    const separator = toText({ kind: 'literal', text: aggregation.separator ?? ',', type })
    return aggregation.add('join', [concatenate(operands.map(toText), type), separator], type)
  },
  'json_arrayagg/1': (aggregation, operand) => aggregation.add('list', [shown(operand)], JSON_TEXT),
  ...opaqueAggregates(
    'std stddev stddev_pop stddev_samp variance var_pop var_samp median percentile_cont',
    () => DOUBLE,
  ),
  ...opaqueAggregates('percentile_disc', withoutTraits),
  ...opaqueAggregates('bit_and bit_or bit_xor', () => UNSIGNED),
  ...opaqueAggregates('json_objectagg', () => JSON_TEXT),
}

const SIGNATURES = signatureTable({
  ...each<Signature>('length octet_length bit_length ascii ord find_in_set bit_count locate', {
    type: BIGINT,
    nulls: 'strict',
  }),
  ...each<Signature>('crc32 | & ^ << >> ~', { type: UNSIGNED, nulls: 'strict' }),
  ...each<Signature>('week weekofyear yearweek json_length json_contains json_valid time_to_sec period_diff', {
    type: BIGINT,
    nulls: 'propagates',
  }),
  ...each<Signature>('field', { type: BIGINT, nulls: 'never' }),
  ...each<Signature>('sqrt exp ln log log2 log10 sin cos tan asin acos atan atan2 pi degrees radians', {
    type: DOUBLE,
    nulls: 'propagates',
  }),
  ...each<Signature>('unix_timestamp', { type: DECIMAL, nulls: 'propagates' }),

  ...each<Signature>('md5 sha1 sha2 hex format monthname dayname time_format space soundex', {
    type: TEXT,
    nulls: 'propagates',
  }),
  ...each<Signature>('json_unquote json_value json_type ->>', { type: textUnder('utf8mb4_bin'), nulls: 'propagates' }),
  ...each<Signature>('json_extract json_query json_keys ->', { type: JSON_TEXT, nulls: 'propagates' }),
  ...each<Signature>('json_set json_insert json_replace json_remove json_merge_patch', {
    type: JSON_TEXT,
    nulls: 'unknown',
  }),
  ...each<Signature>('from_days makedate', { type: DATE, nulls: 'propagates' }),
  ...each<Signature>('from_unixtime convert_tz timestamp', { type: TIMESTAMP, nulls: 'propagates' }),
  ...each<Signature>('timediff sec_to_time time', { type: TIME, nulls: 'propagates' }),
  ...each<Signature>('like', { type: BIGINT, nulls: 'propagates' }),
})

export const MYSQL: DialectRules = {
  ...COERCION,
  functions: FUNCTIONS,
  inWrites: strictRules(FUNCTIONS, COERCION.comparable),
  checkSyntax,
  aggregates: AGGREGATES,
  signatures: SIGNATURES,
  bareFunctions: new Set(
    names(
      'current_date current_time current_timestamp localtime localtimestamp utc_date utc_time utc_timestamp current_user current_role',
    ),
  ),
  volatile: new Set(
    names(`rand uuid uuid_short sys_guid random_bytes sysdate sleep last_insert_id row_count found_rows get_lock
      release_lock is_free_lock connection_id benchmark nextval lastval setval rownum`),
  ),
  setReturning: new Map([['json_table', []]]),
  behaviour: BEHAVIOUR.mysql,
}
