// What the code around a query does with it, as far as its syntax tells.
import { ts } from 'ts-morph'

/** Whether the chain that starts here is a statement of its own, so that nothing gets what it builds. */
export function isDiscarded(start: ts.Node): boolean {
  const { parent } = start
  const continues =
    ts.isAwaitExpression(parent) ||
    ((ts.isPropertyAccessExpression(parent) || ts.isCallExpression(parent)) && parent.expression === start)
  return continues ? isDiscarded(parent) : ts.isExpressionStatement(parent)
}
