// Code as text that is the same whatever its layout, comments, types and the names of its local variables.
import { ts } from 'ts-morph'
import { isFree } from '../project/mutations.js'
import { unwrap } from '../project/syntax.js'

const { SyntaxKind } = ts
const ONLY_FOR_TYPES = new Set([
  SyntaxKind.PublicKeyword,
  SyntaxKind.PrivateKeyword,
  SyntaxKind.ProtectedKeyword,
  SyntaxKind.ReadonlyKeyword,
  SyntaxKind.OverrideKeyword,
  SyntaxKind.AbstractKeyword,
  SyntaxKind.ExportKeyword,
  SyntaxKind.QuestionToken,
  SyntaxKind.ExclamationToken,
  SyntaxKind.TypeParameter,
  SyntaxKind.InterfaceDeclaration,
  SyntaxKind.TypeAliasDeclaration,
])

/** Whether the node is a type, or a decorator that cannot wrap a method. */
function isInert(node: ts.Node): boolean {
  if (ts.isHeritageClause(node)) return node.token === SyntaxKind.ImplementsKeyword
  if (ts.isDecorator(node)) return !ts.isMethodDeclaration(node.parent)
  return ONLY_FOR_TYPES.has(node.kind) || (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node))
}

/** The children that are code. Those of a top-level class leave out its members, which are declarations themselves. */
export function codeIn(node: ts.Node): ts.Node[] {
  const hasOwnMembers = ts.isClassDeclaration(node) && !ts.isBlock(node.parent)
  const children: ts.Node[] = []
  node.forEachChild((child) => {
    if (isInert(child) || (hasOwnMembers && ts.isClassElement(child))) return
    children.push(ts.isExpression(child) ? unwrap(child) : child)
  })
  return children
}

/** Whether the identifier names a property or a label, and so no variable. */
export function isPropertyName(node: ts.Identifier): boolean {
  const { parent } = node
  if (ts.isBindingElement(parent)) return parent.propertyName === node
  if (ts.isShorthandPropertyAssignment(parent) || ts.isVariableDeclaration(parent) || ts.isParameter(parent))
    return false
  return ('name' in parent && parent.name === node) || ('label' in parent && parent.label === node)
}

export function fingerprintOf(root: ts.Node, leftOut: ReadonlySet<ts.Node> = new Set()): string {
  const locals = new Map<string, number>()
  const nameText = (node: ts.Identifier): string => {
    if (isPropertyName(node) || isFree(node, node.getSourceFile())) return node.text
    if (!locals.has(node.text)) locals.set(node.text, locals.size)
    const { parent } = node
    const isAlsoKey =
      (ts.isShorthandPropertyAssignment(parent) || (ts.isBindingElement(parent) && !parent.propertyName)) &&
      !ts.isArrayBindingPattern(parent.parent)
    return `${isAlsoKey ? node.text : ''}#${locals.get(node.text)}`
  }
  const write = (node: ts.Node): string => {
    if (leftOut.has(node)) return ''
    if (ts.isIdentifier(node)) return `${nameText(node)} `
    const own = 'operator' in node ? String(node.operator) : 'text' in node ? JSON.stringify(node.text) : ''
    return `(${node.kind} ${own}${codeIn(node).map(write).join('')})`
  }
  // A member of an enum with no value of its own counts on from those before it.
  const counted =
    ts.isEnumMember(root) && !root.initializer ? root.parent.members.filter(({ pos }) => pos < root.pos) : []
  return [...counted, root].map(write).join('')
}
