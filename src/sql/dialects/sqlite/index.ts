import { constant, ifElse, isNull } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT, BOOLEAN, DECIMAL, DOUBLE, TEXT } from '../../../core/algebra/type.js'
import { JSON_TEXT } from '../../values/json.js'
import { arithmetic, toFloat } from '../../values/numbers.js'
import type { Operand } from '../../values/operand.js'
import { withoutTraits } from '../../values/traits.js'
import { BEHAVIOUR } from '../behaviour.js'
import {
  type AggregateFunction,
  type Aggregation,
  type DialectRules,
  each,
  type Functions,
  names,
  type Signature,
  signatureTable,
} from '../rules.js'
import { count, opaqueAggregates } from '../shared-aggregates.js'
import { ANY, COERCION, jsonMember, pickedFrom, scalar, toNumber, toText } from './coercion.js'
import { FUNCTIONS } from './functions.js'

function floatSum(aggregation: Aggregation, operand: Operand): Expression {
  return toFloat(aggregation.add('sum', [toNumber(operand)], DECIMAL), DOUBLE)
}

function orElse(value: Expression, fallback: string | number): Expression {
  return ifElse(isNull(value), constant(fallback, value.type), value)
}

function extreme(name: 'min' | 'max'): AggregateFunction {
  return (aggregation, operand) => {
    const value = scalar(operand)
    return aggregation.add(
      name,
      [value],
      value.type.kind === 'text' ? pickedFrom([value], TEXT) : withoutTraits(value.type),
    )
  }
}

const concatenation: AggregateFunction = (aggregation, operand, separator?: Operand) =>
  aggregation.add('join', [toText(operand), separator ? toText(separator) : constant(',', TEXT)], TEXT)

const AGGREGATES: Functions<AggregateFunction> = {
  ...each('count/0 count/1', count),
  'sum/1': (aggregation, operand) => {
    const value = toNumber(operand)
    return value.type.kind === 'float'
      ? floatSum(aggregation, value)
      : aggregation.add('sum', [value], withoutTraits(value.type))
  },
  'total/1': (aggregation, operand) => orElse(floatSum(aggregation, operand), 0),
  'avg/1': (aggregation, operand) => {
    const value = toNumber(operand)
    return arithmetic('divide', floatSum(aggregation, value), aggregation.add('count', [value], BIGINT), DOUBLE)
  },
  'min/1': extreme('min'),
  'max/1': extreme('max'),
  ...each('group_concat/1 group_concat/2 string_agg/2', concatenation),
  'json_group_array/1': (aggregation, operand) =>
    orElse(aggregation.add('list', [jsonMember(operand)], JSON_TEXT), '[]'),
  ...opaqueAggregates('json_group_object', () => JSON_TEXT),
  ...opaqueAggregates(
    'jsonb_group_array jsonb_group_object median percentile percentile_cont percentile_disc',
    () => ANY,
  ),
}

const SIGNATURES = signatureTable({
  ...each<Signature>('length instr octet_length & | << >> ~', { type: BIGINT, nulls: 'strict' }),
  ...each<Signature>('unicode json_array_length json_valid', { type: BIGINT, nulls: 'propagates' }),
  ...each<Signature>('glob regexp', { type: BOOLEAN, nulls: 'propagates' }),
  ...each<Signature>('sqrt exp ln log log2 log10 pow power mod pi sin cos tan round', {
    type: DOUBLE,
    nulls: 'propagates',
  }),
  ...each<Signature>('floor ceil ceiling trunc abs sign', { type: DECIMAL, nulls: 'propagates' }),
  ...each<Signature>('hex quote typeof char', { type: TEXT, nulls: 'never' }),
  ...each<Signature>('printf format json_type timediff lower upper', { type: TEXT, nulls: 'unknown' }),
  ...each<Signature>('json ->', { type: JSON_TEXT, nulls: 'propagates' }),
  ...each<Signature>('json_set json_insert json_replace json_remove json_patch json_quote', {
    type: JSON_TEXT,
    nulls: 'unknown',
  }),
  ...each<Signature>('json_extract ->>', { type: ANY, nulls: 'propagates' }),
})

const JSON_MEMBERS = [
  ...names('key value').map((name) => ({ name, type: ANY })),
  { name: 'type', type: TEXT },
  { name: 'atom', type: ANY },
  ...names('id parent').map((name) => ({ name, type: BIGINT })),
  ...names('fullkey path').map((name) => ({ name, type: TEXT })),
]

export const SQLITE: DialectRules = {
  ...COERCION,
  functions: FUNCTIONS,
  aggregates: AGGREGATES,
  signatures: SIGNATURES,
  bareFunctions: new Set(names('current_date current_time current_timestamp')),
  volatile: new Set(names('random randomblob last_insert_rowid changes total_changes')),
  setReturning: new Map(Object.entries(each('json_each json_tree', JSON_MEMBERS))),
  behaviour: BEHAVIOUR.sqlite,
}
