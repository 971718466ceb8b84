import type { SqlType } from '../../core/algebra/type.js'
import { BIGINT } from '../../core/algebra/type.js'
import { settle } from '../values/operand.js'
import { typeName } from '../values/traits.js'
import { names, type AggregateFunction, type Functions } from './rules.js'

export const count: AggregateFunction = (aggregation, ...operands) =>
  aggregation.add('count', operands.map(settle), BIGINT)

/** Aggregates that are not modelled. `result` gives their type from that of the last operand. */
export function opaqueAggregates(list: string, result: (operand: SqlType) => SqlType): Functions<AggregateFunction> {
  const define =
    (name: string): AggregateFunction =>
    (aggregation, ...given) => {
      const operands = given.map(settle)
      const signature = operands.map(({ type }) => typeName(type)).join(', ')
      return aggregation.add({ opaque: `${name}(${signature})` }, operands, result(operands.at(-1)?.type ?? BIGINT))
    }
  return Object.fromEntries(names(list).map((name) => [name, define(name)]))
}
