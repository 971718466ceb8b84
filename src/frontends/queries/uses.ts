// What the code around a query does with it, as far as its syntax tells.
import { ts } from 'ts-morph'
import { boundNames, findAll } from '../../host/project/syntax.js'

const COUNT = /\bnum(?:Updated|InsertedOrUpdated|Affected|Changed)Rows\b/

/** Whether the chain that starts here is a statement of its own, so that nothing gets what it builds. */
export function isDiscarded(start: ts.Node): boolean {
  const { parent } = start
  const continues =
    ts.isAwaitExpression(parent) ||
    ((ts.isPropertyAccessExpression(parent) || ts.isCallExpression(parent)) && parent.expression === start)
  return continues ? isDiscarded(parent) : ts.isExpressionStatement(parent)
}

/** Whether the code reads how many rows the write in this statement touched. */
export function isCounted(statement: ts.Node): boolean {
  if (COUNT.test(statement.getText())) return true
  if (!ts.isVariableStatement(statement)) return false
  const names = statement.declarationList.declarations.flatMap(({ name }) => boundNames(name))
  const readsCount = (node: ts.Node): boolean =>
    ts.isPropertyAccessExpression(node) &&
    COUNT.test(node.name.text) &&
    names.includes((node.expression.getFirstToken() ?? node.expression).getText())
  return findAll(statement.parent, readsCount).length > 0
}
