// A promise is represented by its value, which is wrong where the code forgets to wait for it.
import { ts } from 'ts-morph'
import { findAll, functionName, type FunctionNode, hasModifier, isFunctionNode, methodOf } from '../project/syntax.js'

const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken } = ts.SyntaxKind
const TESTS_ITEMS = /^(?:filter|some|every|find(?:Last)?(?:Index)?|(?:toS|s)ort(?:ed)?)$/

/** Whether this call of the function gives a promise that the code then takes for its value, or loses. */
export function isNotAwaited(callee: FunctionNode, call: ts.Node): boolean {
  if (!hasModifier(callee, ts.SyntaxKind.AsyncKeyword) || !ts.isCallExpression(call)) return false
  // The call may be that of an array's method, with the function as its callback.
  const method = methodOf(call) === functionName(callee) ? '' : (methodOf(call) ?? '')
  if (TESTS_ITEMS.test(method) && ts.isPropertyAccessExpression(call.expression)) return true
  if (method === 'forEach' || ts.isExpressionStatement(call.parent)) {
    return findAll(callee, ts.isAwaitExpression, isFunctionNode).length > 0
  }
  const { parent } = call
  if (!ts.isVariableDeclaration(parent) || !ts.isIdentifier(parent.name)) return isTested(call)
  const { text } = parent.name
  return findAll(parent.parent.parent.parent, (node) => ts.isIdentifier(node) && node.text === text).some(isTested)
}

/** Whether this call gives a promise that is itself a condition, and so always holds. */
export function isPromiseAsCondition(callee: FunctionNode, call: ts.Node): boolean {
  const isOwnCall = ts.isCallExpression(call) && methodOf(call) === functionName(callee)
  let { parent } = call
  while (isOwnCall && ts.isParenthesizedExpression(parent)) parent = parent.parent
  return (
    isOwnCall && hasModifier(callee, ts.SyntaxKind.AsyncKeyword) && !ts.isBinaryExpression(parent) && isTested(call)
  )
}

function isTested(node: ts.Node): boolean {
  const { parent } = node
  if (ts.isParenthesizedExpression(parent)) return isTested(parent)
  if (ts.isConditionalExpression(parent)) return parent.condition === node
  if (ts.isCallExpression(parent)) return methodOf(parent) === '$if' && parent.arguments[0] === node
  if (!ts.isBinaryExpression(parent)) {
    return ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isPrefixUnaryExpression(parent)
  }
  const isLogical = [AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken].includes(parent.operatorToken.kind)
  return isLogical && (parent.left === node || isTested(parent))
}
