// Whether a call changes an argument in place, told from the callee's code without evaluating it.
import { ts } from 'ts-morph'
import { mayChangeArgument } from '../libraries/known-functions.js'
import { isAccess, rootOf, writesIn } from '../project/mutations.js'
import { boundNames, findAll, isFunctionNode, parametersOf, unwrap } from '../project/syntax.js'
import type { Origins } from './origins.js'

/** The variables that hold the parameter or a part of it. */
function aliasesOf(callee: ts.Node, parameter: ts.ParameterDeclaration): Set<string> {
  const aliases = new Set(boundNames(parameter.name))
  const isPart = (expression: ts.Expression | undefined): boolean => {
    const node = expression && unwrap(expression)
    if (node && ts.isBinaryExpression(node)) return isPart(node.left) || isPart(node.right)
    return node !== undefined && aliases.has(rootOf(node)?.text ?? '')
  }
  const sourceOf = (node: ts.VariableDeclaration | ts.ParameterDeclaration): ts.Expression | undefined => {
    const holder = node.parent.parent
    if (ts.isForOfStatement(holder)) return holder.expression
    // The parameter of a callback, as in `items.forEach((item) => …)`.
    if (ts.isParameter(node)) return ts.isCallExpression(holder) ? holder.expression : undefined
    return node.initializer
  }
  for (const node of findAll(callee, (it) => ts.isVariableDeclaration(it) || ts.isParameter(it))) {
    if ((ts.isVariableDeclaration(node) || ts.isParameter(node)) && isPart(sourceOf(node))) {
      for (const name of boundNames(node.name)) aliases.add(name)
    }
  }
  return aliases
}

export class ArgumentEffects {
  /** The parameters that are being looked into, which a recursion meets again. */
  private readonly open = new Set<ts.Node>()

  constructor(private readonly origins: Origins) {}

  ofFunction(callee: ts.SignatureDeclaration, position: number): boolean {
    if (!isFunctionNode(callee) || !callee.body) return true
    const parameters = parametersOf(callee)
    const parameter = parameters[position] ?? parameters.find(({ dotDotDotToken }) => dotDotDotToken)
    if (!parameter || this.open.has(parameter)) return false
    const aliases = aliasesOf(callee, parameter)
    const isAlias = (node: ts.Expression): boolean => aliases.has(rootOf(node)?.text ?? '')
    if (writesIn(callee).some(({ target, inPlace }) => inPlace && isAlias(target))) return true
    this.open.add(parameter)
    try {
      return findAll(callee, ts.isCallExpression)
        .filter(ts.isCallExpression)
        .some((call) => call.arguments.some((it, index) => isAlias(it) && this.ofCall(call, index)))
    } finally {
      this.open.delete(parameter)
    }
  }

  /** A field that is handed to code outside the project is taken to be a plain value, and not an object. */
  ofCall(call: ts.CallExpression, position: number): boolean {
    const own = this.origins.functionOf(call.expression)
    if (own) return this.ofFunction(own, position)
    const argument = call.arguments[position]
    if (!argument || isAccess(unwrap(argument))) return false
    const path = this.origins.outsidePath(call.expression)
    if (path !== undefined) return !this.origins.modules.isKnownPackage(path) && mayChangeArgument(path, position)
    // Most calls on a value of unknown origin are the methods of arrays and builders, which are made for their result.
    const { parent } = call
    return ts.isExpressionStatement(ts.isAwaitExpression(parent) ? parent.parent : parent) && !isWrite(call)
  }
}

function isWrite(call: ts.CallExpression): boolean {
  return writesIn(call).some(({ node }) => node === call)
}
