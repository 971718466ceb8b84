import { ifElse, isNull } from '../../../core/algebra/build.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BOOLEAN, DECIMAL, DOUBLE } from '../../../core/algebra/type.js'
import { invalid } from '../../../core/problem.js'
import { coalesce, extreme, nullIf } from '../../values/conditionals.js'
import { buildArray, buildObject, JSON_TEXT, JSONB, toJson } from '../../values/json.js'
import { fail, isUntyped, opaque, settle, UNKNOWN, type Operand } from '../../values/operand.js'
import { describeType, withoutTraits } from '../../values/traits.js'
import { BEHAVIOUR } from '../behaviour.js'
import { each, names, type Functions, type DialectRules, type ScalarFunction } from '../rules.js'
import { AGGREGATES } from './aggregates.js'
import { adopt, COERCION, toText, withPadding } from './coercion.js'
import { addTemporal, DATE_FUNCTIONS, negateInterval, scaleInterval, subtractTemporal } from './dates.js'
import { divide, exactOperator, negative, NUMBER_FUNCTIONS, remainder } from './numbers.js'
import { SET_RETURNING, SIGNATURES, VOLATILE } from './signatures.js'
import { TEXT_FUNCTIONS } from './text.js'

/** No arithmetic is modelled for these operands. It may still exist for types that are not modelled either. */
function otherArithmetic(operator: string, left: Operand, right: Operand): Operand | undefined {
  if (left.type.kind === 'json' && operator === '-') return opaque('-', [left, right], JSONB, 'strict')
  if (left.type.kind === 'other' || right.type.kind === 'other') return undefined
  throw invalid(`there is no operator ${describeType(left.type)} ${operator} ${describeType(right.type)}`)
}

/** An operator whose operands are of one type, which an untyped one takes from the other. */
function alike(name: string): ScalarFunction {
  return (left, right) => {
    const operands = [
      isUntyped(right) ? left : adopt(left, right.type),
      isUntyped(left) ? right : adopt(right, left.type),
    ]
    return opaque(name, operands, BOOLEAN, 'strict')
  }
}

function key(operand: Operand): Expression {
  const text = toText(settle(operand))
  if (text.kind === 'constant' && text.value !== null) return text
  return ifElse(isNull(text), fail('the key of a JSON object is NULL', text.type), text)
}

const FUNCTIONS: Functions<ScalarFunction> = {
  ...NUMBER_FUNCTIONS,
  ...TEXT_FUNCTIONS,
  ...DATE_FUNCTIONS,
  '+/2': (a, b) => exactOperator('add', a, b) ?? addTemporal(a, b) ?? otherArithmetic('+', a, b),
  '-/2': (a, b) => exactOperator('subtract', a, b) ?? subtractTemporal(a, b) ?? otherArithmetic('-', a, b),
  '*/2': (a, b) =>
    exactOperator('multiply', a, b) ??
    scaleInterval('*', a, b) ??
    scaleInterval('*', b, a) ??
    otherArithmetic('*', a, b),
  '//2': (a, b) => divide(a, b) ?? scaleInterval('/', a, b) ?? otherArithmetic('/', a, b),
  // Between texts it is pg_trgm's test of similarity.
  '%/2': (a, b) =>
    a.type.kind === 'text' && b.type.kind === 'text' ? opaque('%', [a, b], BOOLEAN, 'strict') : remainder(a, b),
  '-/1': (a) => (a.type.kind === 'interval' ? negateInterval(a.kind === 'span' ? a : settle(a)) : negative(a)),
  '~/1': (a) => opaque('~', [a], withoutTraits(a.type), 'strict'),
  '@>/2': alike('@>'),
  '<@/2': (a, b) => alike('@>')(b, a),
  '&&/2': alike('&&'),
  '[]/2': (a, b) =>
    opaque(
      '[]',
      [a, b],
      a.type.kind === 'array' ? a.type.element : a.type.kind === 'json' ? JSONB : UNKNOWN,
      'propagates',
    ),
  coalesce: (...operands) => coalesce(COERCION, operands),
  'nullif/2': (value, other) => {
    // The first operand is converted for the comparison, and is returned so: `nullif(1, 0.5)` is a numeric.
    const widens = value.type.kind === 'integer' && !isUntyped(other) && ['decimal', 'float'].includes(other.type.kind)
    return nullIf(
      COERCION,
      widens ? COERCION.coerce(value, other.type.kind === 'float' ? DOUBLE : DECIMAL) : value,
      other,
    )
  },
  greatest: (...operands) => extreme(COERCION, '>=', 'skipped', operands),
  least: (...operands) => extreme(COERCION, '<=', 'skipped', operands),
  ...each<ScalarFunction>('to_json/1 row_to_json/1 array_to_json/1', (operand) =>
    toJson(withPadding(operand), JSON_TEXT),
  ),
  'to_jsonb/1': (operand) => toJson(withPadding(operand), JSONB),
  json_build_object: (...operands) => buildObject(operands.map(withPadding), key, JSON_TEXT),
  jsonb_build_object: (...operands) => buildObject(operands.map(withPadding), key, JSONB),
  json_build_array: (...operands) => buildArray(operands.map(withPadding), JSON_TEXT),
  jsonb_build_array: (...operands) => buildArray(operands.map(withPadding), JSONB),
}

export const POSTGRES: DialectRules = {
  ...COERCION,
  functions: FUNCTIONS,
  aggregates: AGGREGATES,
  signatures: SIGNATURES,
  bareFunctions: new Set(
    names(`current_date current_time current_timestamp localtime localtimestamp current_user session_user system_user current_role
      user current_schema current_catalog`),
  ),
  volatile: VOLATILE,
  setReturning: SET_RETURNING,
  behaviour: BEHAVIOUR.postgres,
}
