// Finds where a comment about a query can stand without changing what the code means.
import { ts } from 'ts-morph'

function startOfLine(text: string, position: number): number {
  return position - (/[^\r\n]*$/.exec(text.slice(Math.max(position - 1000, 0), position))?.[0].length ?? 0)
}

function startsItsLine(text: string, position: number): boolean {
  const start = startOfLine(text, position)
  return (start === 0 || /[\r\n]/.test(text.charAt(start - 1))) && text.slice(start, position).trim() === ''
}

/**
 * The start of the line above which to write, for a query on this line. It is that of the innermost statement or member
 * around the query that begins a line, so never inside a string, a template or JSX.
 */
export function commentPosition(path: string, text: string, line: number): number {
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest)
  const lineOf = (position: number): number => file.getLineAndCharacterOfPosition(position).line + 1
  let anchor: ts.Node | undefined
  const visit = (node: ts.Node): void => {
    const start = node.getStart(file)
    if (lineOf(start) > line || lineOf(node.end) < line) return
    const holdsComments = ts.isStatement(node) || ts.isClassElement(node) || ts.isObjectLiteralElementLike(node)
    if (holdsComments && startsItsLine(text, start)) anchor = node
    node.forEachChild(visit)
  }
  file.forEachChild(visit)
  if (!anchor) return /^#!.*(?:\r\n|\r|\n)/.exec(text)?.[0].length ?? 0

  // A directive such as `eslint-disable-next-line` has to stay directly above its line.
  let position = anchor.getStart(file)
  for (const { pos, end } of (ts.getLeadingCommentRanges(text, anchor.pos) ?? []).toReversed()) {
    const isDirective = /next-line|@ts-(?:expect-error|ignore)|\w-ignore\b/.test(text.slice(pos, end))
    if (!isDirective || !startsItsLine(text, pos)) break
    position = pos
  }
  return startOfLine(text, position)
}
