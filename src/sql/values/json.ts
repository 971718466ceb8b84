import { call, cast, constant } from '../../core/algebra/build.js'
import type { Expression } from '../../core/algebra/operators.js'
import { TEXT, type SqlType } from '../../core/algebra/type.js'
import { invalid } from '../../core/problem.js'
import { ifPresent, settle, type Operand } from './operand.js'

export const JSON_TEXT: SqlType = { kind: 'json', binary: false }
export const UNMARKED_JSON: SqlType = { ...JSON_TEXT, traits: { unmarkedJson: true } }
export const JSONB: SqlType = { kind: 'json', binary: true }

/** The operand as it stands inside a JSON value, where a row is an object. */
export function member(operand: Operand, type: SqlType): Expression {
  if (operand.kind !== 'row') return settle(operand)
  const entries = operand.fields.flatMap(({ name, value }) => [constant(name, TEXT), member(value, type)])
  return ifPresent(operand, call('buildObject', entries, type))
}

export function toJson(operand: Operand, type: SqlType): Expression {
  return operand.kind === 'row' ? member(operand, type) : cast(settle(operand), type)
}

export function buildObject(
  operands: readonly Operand[],
  toKey: (key: Operand) => Expression,
  type: SqlType,
): Expression {
  if (operands.length % 2 !== 0) throw invalid('a JSON object needs a value for each key')
  const entries = operands.map((operand, index) => (index % 2 === 0 ? toKey(operand) : member(operand, type)))
  return call('buildObject', entries, type)
}

export function buildArray(operands: readonly Operand[], type: SqlType): Expression {
  return call(
    'buildArray',
    operands.map((operand) => member(operand, type)),
    type,
  )
}
