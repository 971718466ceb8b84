import type { Expression } from '../../../core/algebra/operators.js'
import type { SqlValue } from '../../../core/algebra/type.js'
import { nodesBelow } from '../../../core/algebra/walk.js'
import * as smt from '../../smt/index.js'
import { type EncodedCell, constantCell, mayFail } from './cell.js'
import { layoutOf, type DatabaseState } from '../context.js'
import { symbolicCell } from './domain.js'
import { Encoder } from '../encoder.js'

/** No rows, and parameters of which nothing is known: enough to give meaning to an expression without subqueries. */
export const NO_TABLES: DatabaseState = {
  rows: () => [],
  parameter: (name, type) => symbolicCell(`parameter ${name}`, type, true).cell,
  arrayCapacity: 0,
  recursionDepth: 0,
}

/** The cell's value, or `undefined` if it is not one known constant. */
export function valueOfCell(cell: EncodedCell): SqlValue | null | undefined {
  if (mayFail([cell]) !== smt.FALSE) return undefined
  return cell.isNull === smt.TRUE ? null : cell.isNull === smt.FALSE ? cell.value.value : undefined
}

/** `row` holds values by column id. The result is `undefined` when it cannot be known, or is an error. */
export function evaluateOnRow(
  expression: Expression,
  row: ReadonlyMap<number, SqlValue | null>,
): SqlValue | null | undefined {
  const columns = [...nodesBelow({ expressions: [expression] }).expressions].flatMap((node) =>
    node.kind === 'column' ? [node.column] : [],
  )
  const cells = columns.map(({ id, type }) => {
    const value = row.get(id)
    return value === undefined ? symbolicCell(`column ${id}`, type, true).cell : constantCell(value, type)
  })
  return valueOfCell(
    new Encoder(NO_TABLES).expression(expression, { layout: layoutOf(columns), cells, outer: undefined }),
  )
}
