import type { Body, Expr, FromItem } from './ast.js'

export type SyntaxNode = Expr | Body | FromItem

function isNode(value: object): value is SyntaxNode {
  return 'kind' in value && 'at' in value
}

/** The nodes in a piece of syntax, outermost first. What is below a node is left out if `enters` is false of it. */
export function syntaxNodes(root: unknown, enters: (node: SyntaxNode) => boolean = () => true): SyntaxNode[] {
  const nodes: SyntaxNode[] = []
  // Grouping sets share their expressions, and a set visits each once.
  const pending = new Set([root])
  for (const value of pending) {
    if (typeof value !== 'object' || value === null) continue
    if (isNode(value)) nodes.push(value)
    if (!isNode(value) || enters(value)) for (const part of Object.values(value)) pending.add(part)
  }
  return nodes
}
