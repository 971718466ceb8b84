// Which statements of a function cannot bear on a value, so that an edit of them is no reason for a warning.
import { ts } from 'ts-morph'
import { mutationsIn, rootOf } from '../project/mutations.js'
import { boundNames, contains, findAll, isFunctionNode, unwrap } from '../project/syntax.js'
import type { ArgumentEffects } from './effects.js'
import { isPropertyName } from './fingerprint.js'
import { localBinding } from './origins.js'

function variablesIn(node: ts.Node, skips: (inner: ts.Node) => boolean = () => false): string[] {
  const isVariable = (inner: ts.Node): boolean => ts.isIdentifier(inner) && !isPropertyName(inner)
  return findAll(node, isVariable, (inner) => ts.isTypeNode(inner) || skips(inner)).map((it) => it.getText())
}

function isSimple(node: ts.Node): boolean {
  return (
    ts.isExpressionStatement(node) ||
    ts.isVariableStatement(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isThrowStatement(node) ||
    ts.isReturnStatement(node) ||
    ts.isBreakOrContinueStatement(node)
  )
}

/**
 * The statements and parameters of `root` to leave out. With `goal`, a statement inside it, what counts is whether
 * that runs and with which values. Without, it is what `root` returns, and what it changes outside itself.
 */
export function irrelevantIn(root: ts.Node, effects: ArgumentEffects, goal?: ts.Node): Set<ts.Node> {
  const holdsGoal = (node: ts.Node): boolean => goal !== undefined && contains(node, goal)
  const isWhole = (node: ts.Node): boolean =>
    node === goal || (node !== root && (isSimple(node) || isFunctionNode(node)) && !holdsGoal(node))
  const statements = findAll(root, (node) => node !== root && ts.isStatement(node), isWhole)
  const body = isFunctionNode(root) ? root.body : root
  if (!body || statements.length === 0 || (isFunctionNode(root) && !ts.isBlock(body))) return new Set()

  const isOuter = (node: ts.Node): boolean => {
    const name = ts.isIdentifier(node) ? localBinding(node) : undefined
    return !name || !contains(body, name)
  }
  const isExit = (node: ts.Node): boolean => {
    if (goal && node.pos >= goal.end) return false
    return ts.isReturnStatement(node) || ts.isBreakOrContinueStatement(node) || (ts.isThrowStatement(node) && !!goal)
  }
  const needed = new Set<string>()
  const changesNeeded = (statement: ts.Node): boolean =>
    mutationsIn(statement).some(({ name, target }) => needed.has(name) || (!goal && isOuter(rootOf(target) ?? target)))
  const callsForEffect = (call: ts.Node): boolean => {
    if (!ts.isCallExpression(call)) return false
    const callee = unwrap(call.expression)
    const isLocalFunction = ts.isIdentifier(callee) && !isOuter(callee)
    return (
      isLocalFunction || call.arguments.some((it, at) => needed.has(rootOf(it)?.text ?? '') && effects.ofCall(call, at))
    )
  }
  const declared = (node: ts.Node): string[] =>
    ts.isVariableStatement(node)
      ? node.declarationList.declarations.flatMap(({ name }) => boundNames(name))
      : ts.isFunctionDeclaration(node) && node.name
        ? [node.name.text]
        : []

  const kept = new Set<ts.Node>()
  const matters = (node: ts.Node): boolean => {
    if (holdsGoal(node)) return true
    if (!isSimple(node)) return [...kept].some((inner) => contains(node, inner))
    if (declared(node).some((name) => needed.has(name)) || isExit(node)) return true
    const isRepeated = ts.findAncestor(node, (it) => ts.isIterationStatement(it, false) && holdsGoal(it))
    if (goal && node.pos >= goal.end && !isRepeated) return false
    return changesNeeded(node) || findAll(node, callsForEffect).length > 0
  }
  for (let size = -1; size !== kept.size;) {
    size = kept.size
    for (const node of statements.toReversed()) {
      if (kept.has(node) || !matters(node)) continue
      kept.add(node)
      const isInner = (inner: ts.Node): boolean => !isWhole(node) && ts.isStatement(inner)
      for (const name of variablesIn(node, isInner)) needed.add(name)
    }
  }
  const unused = isFunctionNode(root)
    ? root.parameters.filter((it) => !boundNames(it.name).some((n) => needed.has(n)))
    : []
  return new Set([...statements.filter((node) => !kept.has(node)), ...unused])
}
