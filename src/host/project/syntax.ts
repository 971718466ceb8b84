// Small questions about syntax.
import { ts } from 'ts-morph'
import type { Place } from '../../core/problem.js'
import type { CodePlace } from './files.js'

export type FunctionNode =
  | ts.FunctionDeclaration
  | ts.FunctionExpression
  | ts.ArrowFunction
  | ts.MethodDeclaration
  | ts.ConstructorDeclaration
  | ts.AccessorDeclaration

export function isFunctionNode(node: ts.Node): node is FunctionNode {
  return (
    ts.isArrowFunction(node) ||
    ts.isFunctionDeclaration(node) ||
    ts.isFunctionExpression(node) ||
    ts.isMethodDeclaration(node) ||
    ts.isConstructorDeclaration(node) ||
    ts.isAccessor(node)
  )
}

/** Where a reader would look for the node. For a call in a chain, that is the method's name. */
export function placeOf(node: ts.Node): Required<Pick<Place, 'file' | 'line'>> {
  const callee = ts.isCallExpression(node) ? node.expression : node
  const anchor = ts.isPropertyAccessExpression(callee) ? callee.name : node
  return { file: node.getSourceFile().fileName, line: lineAt(node, anchor.getStart()) }
}

export function codePlaceOf(node: ts.Node): CodePlace {
  return { file: node.getSourceFile().fileName, start: node.getStart(), end: node.end }
}

export function lineAt(node: ts.Node, position: number): number {
  return node.getSourceFile().getLineAndCharacterOfPosition(position).line + 1
}

/** The node's code, short enough for a message. */
export function quote(node: ts.Node): string {
  const text = node.getText().replace(/\s+/g, ' ')
  return `\`${text.length > 50 ? `${text.slice(0, 47)}...` : text}\``
}

/** Without the parentheses and type assertions around it. */
export function unwrap(node: ts.Expression): ts.Expression {
  const isWrapper =
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isExpressionWithTypeArguments(node)
  return isWrapper ? unwrap(node.expression) : node
}

/** The node and those around it, out to its file. */
export function selfAndAncestors(start: ts.Node): ts.Node[] {
  const nodes = [start]
  for (let node = start; !ts.isSourceFile(node); node = node.parent) nodes.push(node.parent)
  return nodes
}

export function contains(outer: ts.Node, inner: ts.Node): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end && outer.getSourceFile() === inner.getSourceFile()
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false)
}

/** The name of a declaration or member, unless it is computed. */
export function nameOf(node: ts.Node & { readonly name?: ts.Node }): string | undefined {
  const { name } = node
  if (!name) return undefined
  return ts.isMemberName(name) || ts.isStringLiteralLike(name) || ts.isNumericLiteral(name) ? name.text : undefined
}

/** A function's own name, or that of the variable or field that holds it. */
export function functionName(node: FunctionNode): string {
  const { parent } = node
  const isHeld = ts.isVariableDeclaration(parent) || ts.isPropertyDeclaration(parent) || ts.isPropertyAssignment(parent)
  return nameOf(isHeld ? parent : node) ?? 'function'
}

/** The name of the method that a call expression calls. */
export function methodOf(node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node)) return undefined
  const callee = unwrap(node.expression)
  return ts.isPropertyAccessExpression(callee) ? callee.name.text : ts.isIdentifier(callee) ? callee.text : undefined
}

/** The parameters, without a `this` annotation. */
export function parametersOf(node: ts.SignatureDeclaration): ts.ParameterDeclaration[] {
  return node.parameters.filter((parameter) => nameOf(parameter) !== 'this')
}

export function boundNames(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text]
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []))
}

/** The nodes under the root that pass the test, in source order. It does not look inside those that `skips` names. */
export function findAll(
  root: ts.Node,
  test: (node: ts.Node) => boolean,
  skips: (node: ts.Node) => boolean = ts.isTypeNode,
): ts.Node[] {
  const found: ts.Node[] = []
  const visit = (node: ts.Node): void => {
    if (test(node)) found.push(node)
    if (node === root || !skips(node)) ts.forEachChild(node, visit)
  }
  visit(root)
  return found
}

/** Remembers an answer about a node for as long as its file is held. */
export function perNode<N extends ts.Node, T>(answer: (node: N) => T): (node: N) => T {
  const answers = new WeakMap<N, { value: T }>()
  return (node) => {
    const known = answers.get(node) ?? { value: answer(node) }
    answers.set(node, known)
    return known.value
  }
}

/** The names of the functions, classes and objects around a node and of the node itself, joined by dots. */
export function enclosingName(start: ts.Node): string {
  const names: string[] = []
  for (let node: ts.Node = start; !ts.isSourceFile(node); node = node.parent) {
    const { parent } = node
    if (ts.isVariableDeclaration(node) || ts.isPropertyAssignment(node) || ts.isPropertyDeclaration(node)) {
      const value = node.initializer && unwrap(node.initializer)
      const isLocal = ts.findAncestor(node, isFunctionNode) !== undefined
      const holdsCode =
        value && (isFunctionNode(value) || (ts.isPropertyAssignment(node) && ts.isObjectLiteralExpression(value)))
      if (holdsCode || !isLocal) names.push(nameOf(node) ?? '')
    } else if (ts.isConstructorDeclaration(node)) names.push('constructor')
    else if (ts.isClassLike(node) || ts.isModuleDeclaration(node) || isFunctionNode(node)) {
      // A route's handler or a test goes by the text that it is registered under.
      const [label] = ts.isCallExpression(parent) ? parent.arguments : []
      const isRegistered = label && ts.isStringLiteralLike(label) && ts.isExpressionStatement(parent.parent)
      names.push(nameOf(node) ?? (isRegistered ? `${methodOf(parent) ?? ''}(${label.text})` : ''))
    }
  }
  return names.filter(Boolean).reverse().join('.') || 'default'
}

export const readsArguments = perNode(
  (node: FunctionNode): boolean =>
    !ts.isArrowFunction(node) &&
    findAll(node, (inner) => ts.isIdentifier(inner) && inner.text === 'arguments').length > 0,
)
