// One row of an INSERT's VALUES. In MySQL, a value may read the columns that come before it in the row.
import { at } from '../../../core/algebra/lists.js'
import { unsupported } from '../../../core/problem.js'
import type { Expr } from '../../syntax/ast.js'
import { syntaxNodes } from '../../syntax/walk.js'
import type { Operand } from '../../values/operand.js'
import { innerScope, sameName, type NamedField, type NameScope } from '../scope.js'
import type { WriteTarget } from './rows.js'

/** `positions` are those of the columns that the values are for. DEFAULT becomes `undefined`. */
export function lowerValuesRow(
  row: readonly Expr[],
  positions: readonly number[],
  { table, definition, name: tableName }: WriteTarget,
  scope: NameScope,
): (Operand | undefined)[] {
  const { context } = scope
  const operands: (Operand | undefined)[] = []
  const earlier = (name: string): NamedField[] => {
    const position = table.columns.findIndex((column) => sameName(context, column.name, name))
    if (position < 0) return []
    const operand = operands[positions.indexOf(position)]
    if (!operand || at(definition.columns, position).autoIncrement)
      throw unsupported(`a value that reads the default or the generated value of ${name}`)
    return [{ name, value: context.rules.assign(operand, at(table.columns, position).type) }]
  }
  for (const expr of row) {
    const nodes = context.rules.behaviour.assignsInTurn ? syntaxNodes(expr, ({ kind }) => kind !== 'query') : []
    const names = new Set(
      nodes.flatMap((node) => (node.kind === 'name' ? at(node.parts, node.parts.length - 1).toLowerCase() : [])),
    )
    const fields = [...names].flatMap(earlier)
    const own = fields.length > 0 ? innerScope(scope, { sources: [{ name: tableName, fields }], fields }) : scope
    operands.push(expr.kind === 'default' ? undefined : context.expression(expr, own))
  }
  return operands
}
