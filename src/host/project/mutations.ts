// Which outer variables a piece of code changes, as far as its syntax tells.
import { ts } from 'ts-morph'
import { declarationsIn } from './modules.js'
import {
  boundNames,
  contains,
  findAll,
  isFunctionNode,
  methodOf,
  nameOf,
  parametersOf,
  perNode,
  unwrap,
} from './syntax.js'

export const MUTATING_METHOD =
  /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set|add|delete|clear|set(?:UTC)?(?:FullYear|Month|Date|Hours|Minutes|Seconds|Milliseconds|Time))$/

export interface Mutation {
  /** A variable, or `this.field`. */
  readonly name: string
  /** True if the variable gets another value, false if what it holds is changed in place. */
  readonly assigns: boolean
  readonly node: ts.Node
  readonly target: ts.Expression
}

/** An assignment, or a call of a method that changes its receiver. */
export interface Write {
  readonly node: ts.Node
  readonly target: ts.Expression
  /** False if it only gives a variable another value. */
  readonly inPlace: boolean
  /** The properties on the way to what is changed: `b` and `c` in `a().b.c = 1`. */
  readonly fields: readonly string[]
}

type Increment = (ts.PrefixUnaryExpression | ts.PostfixUnaryExpression) & {
  readonly operator: ts.PostfixUnaryOperator
}

export function isAssignment(node: ts.Node): node is ts.AssignmentExpression<ts.AssignmentOperatorToken> {
  if (!ts.isBinaryExpression(node)) return false
  const { kind } = node.operatorToken
  return kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment
}

function isIncrement(node: ts.Node): node is Increment {
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node)) return false
  return node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken
}

/** Changes to variables that are declared outside the root or, for a file, at its top level. */
export const mutationsIn = perNode((root: ts.Node): Mutation[] =>
  findAll(root, (node) => targetsOf(node).length > 0).flatMap((node) =>
    targetsOf(node).flatMap((target) => {
      let holder = unwrap(target)
      while (isAccess(holder) && unwrap(holder.expression).kind !== ts.SyntaxKind.ThisKeyword) {
        holder = unwrap(holder.expression)
      }
      const assigns = holder === unwrap(target) && !ts.isCallExpression(node)
      if (ts.isPropertyAccessExpression(holder)) return [{ name: `this.${holder.name.text}`, assigns, node, target }]
      return ts.isIdentifier(holder) && isFree(holder, root) ? [{ name: holder.text, assigns, node, target }] : []
    }),
  ),
)

export const writesIn = perNode((root: ts.Node): Write[] =>
  findAll(root, (node) => targetsOf(node).length > 0).flatMap((node) =>
    targetsOf(node).map((target) => {
      const fields: string[] = []
      for (let part = unwrap(target); isAccess(part); part = unwrap(part.expression)) {
        if (ts.isPropertyAccessExpression(part)) fields.unshift(part.name.text)
      }
      return { node, target, inPlace: ts.isCallExpression(node) || isAccess(unwrap(target)), fields }
    }),
  ),
)

/** The variables that a file changes in place under another name: an alias, or a parameter of one of its functions. */
export const indirectMutations = perNode((file: ts.SourceFile): Set<string> => {
  const changes = writesIn(file)
    .filter(({ inPlace }) => inPlace)
    .map(({ node, target }) => ({ node, name: rootOf(target)?.text }))
  const isChangedIn = (scope: ts.Node, name: string | undefined): boolean =>
    name !== undefined && changes.some((change) => change.name === name && contains(scope, change.node))
  const handedOver = (node: ts.Node): readonly ts.Expression[] => {
    if (ts.isVariableDeclaration(node)) {
      return node.initializer && isChangedIn(node.parent.parent.parent, nameOf(node)) ? [node.initializer] : []
    }
    if (!ts.isCallExpression(node) || !ts.isIdentifier(node.expression)) return []
    const declared = declarationsIn(file).get(node.expression.text)?.at(-1)
    const callee = declared && ts.isVariableDeclaration(declared) ? declared.initializer : declared
    if (!callee || !isFunctionNode(callee)) return []
    return parametersOf(callee).flatMap((it, index) => (isChangedIn(callee, nameOf(it)) && node.arguments[index]) || [])
  }
  const roots = findAll(file, (node) => handedOver(node).length > 0)
    .flatMap(handedOver)
    .flatMap((it) => rootOf(it) ?? [])
  return new Set(roots.filter((root) => isFree(root, file)).map(({ text }) => text))
})

/** The variable that `a.b[c]` starts at. */
export function rootOf(expression: ts.Expression): ts.Identifier | undefined {
  const node = unwrap(expression)
  return isAccess(node) ? rootOf(node.expression) : ts.isIdentifier(node) ? node : undefined
}

/** The outer variables that the code mentions, in order of appearance. */
export const freeNamesIn = perNode((root: ts.Node): string[] => {
  const identifiers = findAll(root, ts.isIdentifier).filter(ts.isIdentifier)
  const references = identifiers.filter((node) => {
    const { parent } = node
    return ts.isShorthandPropertyAssignment(parent) || !('name' in parent && parent.name === node)
  })
  return [...new Set(references.filter((node) => isFree(node, root)).map((node) => node.text))]
})

export function isAccess(node: ts.Node): node is ts.AccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)
}

function targetsOf(node: ts.Node): ts.Expression[] {
  if (isAssignment(node)) return assignedBy(node.left)
  if (isIncrement(node)) return [node.operand]
  if (ts.isDeleteExpression(node)) return [node.expression]
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return []
  const method = methodOf(node) ?? ''
  if (method === 'assign') return node.arguments.slice(0, 1)
  // A Map's `set` takes two arguments. With fewer, it is some other method.
  if (method === 'set' && node.arguments.length < 2) return []
  return MUTATING_METHOD.test(method) ? [node.expression.expression] : []
}

function assignedBy(pattern: ts.Node): ts.Expression[] {
  if (ts.isArrayLiteralExpression(pattern)) return pattern.elements.flatMap(assignedBy)
  if (ts.isObjectLiteralExpression(pattern)) return pattern.properties.flatMap(assignedBy)
  if (ts.isPropertyAssignment(pattern)) return assignedBy(pattern.initializer)
  if (ts.isShorthandPropertyAssignment(pattern)) return [pattern.name]
  if (ts.isSpreadElement(pattern) || ts.isSpreadAssignment(pattern)) return assignedBy(pattern.expression)
  if (isAssignment(pattern)) return assignedBy(pattern.left)
  return ts.isExpression(pattern) ? [pattern] : []
}

/** Whether nothing inside the root declares the variable. */
export function isFree(identifier: ts.Identifier, root: ts.Node): boolean {
  for (let node: ts.Node = identifier; node !== root; node = node.parent) {
    const { parent } = node
    if (isFunctionNode(parent) && parent.parameters.some(({ name }) => boundNames(name).includes(identifier.text))) {
      return false
    }
    if (ts.isBlock(parent) && declarationsIn(parent).has(identifier.text)) return false
    const isInnerLoop = parent !== root && (ts.isForStatement(parent) || ts.isForOfStatement(parent))
    const list = isInnerLoop ? parent.initializer : undefined
    if (list && ts.isVariableDeclarationList(list)) {
      if (list.declarations.some(({ name }) => boundNames(name).includes(identifier.text))) return false
    }
  }
  return true
}
