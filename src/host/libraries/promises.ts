// A promise is represented by its value, which is wrong where the code forgets to wait for it.
import { ts } from 'ts-morph'
import { findAll, functionName, type FunctionNode, hasModifier, isFunctionNode, methodOf } from '../project/syntax.js'
import type { QueryBuilder } from '../query-builder.js'

const { AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken } = ts.SyntaxKind
const TESTS_ITEMS = /^(?:filter|some|every|find(?:Last)?(?:Index)?|(?:toS|s)ort(?:ed)?)$/

/**
 * How a call of an async function fails to wait for its promise, if it does:
 * - `condition`: the promise is itself a condition, which therefore always holds;
 * - `value`: it is tested in some other way, as if it were its result;
 * - `dropped`: nothing receives it, so the rest of the function runs at some later time.
 */
export function promiseMisuse(
  callee: FunctionNode,
  call: ts.Node,
  builder: QueryBuilder,
): 'condition' | 'value' | 'dropped' | undefined {
  if (!hasModifier(callee, ts.SyntaxKind.AsyncKeyword) || !ts.isCallExpression(call)) return undefined
  // The call may be that of an array's method, with the function as its callback.
  const isDirect = methodOf(call) === functionName(callee)
  const method = isDirect ? '' : (methodOf(call) ?? '')
  if (TESTS_ITEMS.test(method) && ts.isPropertyAccessExpression(call.expression)) return 'value'
  if (method === 'forEach' || ts.isExpressionStatement(call.parent)) {
    return findAll(callee, ts.isAwaitExpression, isFunctionNode).length > 0 ? 'dropped' : undefined
  }
  let { parent } = call
  if (ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name)) {
    const { text } = parent.name
    const uses = findAll(parent.parent.parent.parent, (node) => ts.isIdentifier(node) && node.text === text)
    return uses.some((use) => isTested(use, builder)) ? 'value' : undefined
  }
  if (!isTested(call, builder)) return undefined
  while (ts.isParenthesizedExpression(parent)) parent = parent.parent
  return isDirect && !ts.isBinaryExpression(parent) ? 'condition' : 'value'
}

function isTested(node: ts.Node, builder: QueryBuilder): boolean {
  const { parent } = node
  if (ts.isParenthesizedExpression(parent)) return isTested(parent, builder)
  if (ts.isConditionalExpression(parent)) return parent.condition === node
  if (ts.isCallExpression(parent))
    return parent.arguments[0] === node && builder.takesCondition?.(methodOf(parent) ?? '') === true
  if (!ts.isBinaryExpression(parent)) {
    return ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isPrefixUnaryExpression(parent)
  }
  const isLogical = [AmpersandAmpersandToken, BarBarToken, QuestionQuestionToken].includes(parent.operatorToken.kind)
  return isLogical && (parent.left === node || isTested(parent, builder))
}
