import { call, cast, compare, constant, ifElse, isNull, not } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import {
  BIGINT,
  BOOLEAN,
  DECIMAL,
  DOUBLE,
  INTEGER,
  INTERVAL,
  isNumberType,
  type SqlType,
} from '../../../core/algebra/type.js'
import { invalid } from '../../../core/problem.js'
import { JSON_TEXT, JSONB, member } from '../../values/json.js'
import { arithmetic, toFloat, toInteger } from '../../values/numbers.js'
import { isUnknown, opaque, settle, UNKNOWN, type Operand } from '../../values/operand.js'
import { describeType, scaleOf, traitsOf, typeName, unconstrained, withoutTraits } from '../../values/traits.js'
import { each, type AggregateFunction, type Aggregation, type Functions } from '../rules.js'
import { count, opaqueAggregates } from '../shared-aggregates.js'
import { COERCION, TEXT, withPadding } from './coercion.js'

const { coerce } = COERCION

function unknownAggregate(aggregation: Aggregation, name: string, value: Expression, type: SqlType): Expression {
  return aggregation.add({ opaque: `${name}(${typeName(value.type)})` }, [value], type)
}

function sum(aggregation: Aggregation, operand: Operand): Expression {
  const value = settle(operand)
  const { type } = value
  if (type.kind === 'other') return unknownAggregate(aggregation, 'sum', value, type)
  if (type.kind === 'interval') return aggregation.add('sum', [value], traitsOf(type).fixedLength ? type : INTERVAL)
  if (!isNumberType(type)) throw invalid(`${describeType(type)} cannot be summed`)
  if (type.kind === 'float') return toFloat(aggregation.add('sum', [value], DECIMAL), withoutTraits(type))
  return aggregation.add(
    'sum',
    [value],
    type.kind === 'integer' && type.bits < 64 ? BIGINT : { kind: 'decimal', scale: scaleOf(type) },
  )
}

const average: AggregateFunction = (aggregation, operand) => {
  const value = settle(operand)
  if (value.type.kind === 'other') return unknownAggregate(aggregation, 'avg', value, UNKNOWN)
  const total = sum(aggregation, value.type.kind === 'float' ? toFloat(value, DOUBLE) : value)
  const rows = aggregation.add('count', [value], BIGINT)
  if (total.type.kind === 'interval') return opaque('/', [total, rows], INTERVAL, 'strict')
  return total.type.kind === 'float'
    ? arithmetic('divide', total, rows, DOUBLE)
    : call('roundedQuotient', [total, rows], DECIMAL)
}

function extreme(name: 'min' | 'max'): AggregateFunction {
  return (aggregation, operand) => {
    const value = settle(operand)
    const { type } = value
    if (['boolean', 'json'].includes(type.kind)) throw invalid(`there is no ${name}() of ${describeType(type)}`)
    return type.kind === 'other' || type.kind === 'array'
      ? unknownAggregate(aggregation, name, value, type)
      : aggregation.add(name, [value], type)
  }
}

function logical(name: 'min' | 'max'): AggregateFunction {
  return (aggregation, operand) =>
    cast(aggregation.add(name, [toInteger(coerce(operand, BOOLEAN), INTEGER)], INTEGER), BOOLEAN)
}

/**
 * BIT_AND and BIT_OR. They are unknown aggregates, except that they ignore NULLs and duplicates, and leave a single
 * value as it is.
 */
function bitwise(name: string): AggregateFunction {
  return (aggregation, operand) => {
    const value = settle(operand)
    const type = unconstrained(value.type)
    if (type.kind !== 'integer') return unknownAggregate(aggregation, name, value, type)
    const [least, greatest] = [aggregation.add('min', [value], type), aggregation.add('max', [value], type)]
    const several = aggregation.add({ opaque: `${name}(${typeName(type)})` }, [value], type, {
      only: not(isNull(value)),
      distinct: true,
    })
    return ifElse(compare('<>', least, greatest), several, least)
  }
}

function jsonList(type: SqlType): AggregateFunction {
  return (aggregation, operand) => aggregation.add('list', [member(withPadding(operand), type)], type)
}

const statistic = (type: SqlType): SqlType => (type.kind === 'float' ? DOUBLE : isUnknown(type) ? type : DECIMAL)

export const AGGREGATES: Functions<AggregateFunction> = {
  ...each('count/0 count/1', count),
  'sum/1': sum,
  'avg/1': average,
  'min/1': extreme('min'),
  'max/1': extreme('max'),
  ...each('bool_and/1 every/1', logical('min')),
  'bool_or/1': logical('max'),
  'bit_and/1': bitwise('bit_and'),
  'bit_or/1': bitwise('bit_or'),
  'any_value/1': (aggregation, operand) => {
    const value = settle(operand)
    return aggregation.add('any', [value], value.type, { only: not(isNull(value)) })
  },
  'array_agg/1': (aggregation, operand) => {
    const value = settle(operand)
    if (value.type.kind === 'array') return unknownAggregate(aggregation, 'array_agg', value, withoutTraits(value.type))
    return aggregation.add('list', [settle(withPadding(value))], { kind: 'array', element: value.type })
  },
  'json_agg/1': jsonList(JSON_TEXT),
  'jsonb_agg/1': jsonList(JSONB),
  'string_agg/2': (aggregation, operand, given) => {
    if (operand.type.kind === 'other' && !isUnknown(operand.type))
      return aggregation.add({ opaque: 'string_agg' }, [settle(operand), settle(given)], operand.type)
    const separator = given.kind === 'null' ? constant('', TEXT) : coerce(given, TEXT)
    return aggregation.add('join', [coerce(operand, TEXT), separator], TEXT)
  },
  ...opaqueAggregates('stddev stddev_pop stddev_samp variance var_pop var_samp', statistic),
  ...opaqueAggregates('bit_xor range_agg range_intersect_agg xmlagg mode percentile_disc', unconstrained),
  ...opaqueAggregates('percentile_cont', (type) => (type.kind === 'interval' ? INTERVAL : DOUBLE)),
  ...opaqueAggregates(
    `corr covar_pop covar_samp regr_avgx regr_avgy regr_intercept regr_r2 regr_slope regr_sxx regr_sxy regr_syy`,
    () => DOUBLE,
  ),
  ...opaqueAggregates('regr_count', () => BIGINT),
  ...opaqueAggregates(
    `json_object_agg json_agg_strict json_object_agg_strict json_object_agg_unique json_object_agg_unique_strict
    json_arrayagg json_objectagg`,
    () => JSON_TEXT,
  ),
  ...opaqueAggregates(
    'jsonb_object_agg jsonb_agg_strict jsonb_object_agg_strict jsonb_object_agg_unique jsonb_object_agg_unique_strict',
    () => JSONB,
  ),
}
