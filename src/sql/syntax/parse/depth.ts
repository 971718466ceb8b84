// The parser walks its tree on a stack of 1 MB, at about 1.5 kB a level, and does not survive an overflow.
// So the tree's depth is bounded beforehand. A chain of operators is as deep as it is long.
import { unsupported } from '../../../core/problem.js'
import type { Piece } from './pieces.js'

const MAX_DEPTH = 600
const BRACKET_LEVELS = 3
const SET_OPERATOR_LEVELS = 0.2

const OPERATOR_WORDS = new Set(['not', 'in', 'between', 'collate'])
const SEPARATORS = new Set([',', 'select', 'where', 'having', 'on', 'when', 'then', 'else'])

/** Estimates the depth of the expressions within one pair of brackets, or one CASE. */
class NestingLevel {
  private deepest = 0
  private outer = 0
  private connectives = 0
  private operators = 0
  private longestOperand = 0
  private inner = 0
  private openBetweens = 0

  add(piece: Piece): void {
    const { key } = piece
    if (key === 'between') this.openBetweens++
    if (key === 'and' && this.openBetweens > 0) this.openBetweens--
    else if (key === 'and' || key === 'or') this.endOperand(1)
    else if (SEPARATORS.has(key)) this.endExpression()
    else if (key === 'union' || key === 'intersect' || key === 'except') this.outer += SET_OPERATOR_LEVELS
    else if (key === 'join') this.outer++
    else if (OPERATOR_WORDS.has(key) || (piece.kind === 'symbol' && !piece.fixity && key !== '.')) this.operators++
  }

  nest(depth: number): void {
    this.inner = Math.max(this.inner, depth + BRACKET_LEVELS)
  }

  close(): number {
    this.endExpression()
    return this.outer + this.deepest
  }

  private endOperand(connectives: number): void {
    this.longestOperand = Math.max(this.longestOperand, this.operators + this.inner)
    this.connectives += connectives
    this.operators = this.inner = 0
  }

  private endExpression(): void {
    this.endOperand(0)
    this.deepest = Math.max(this.deepest, this.connectives + this.longestOperand)
    this.connectives = this.longestOperand = 0
  }
}

function depthOf(pieces: readonly Piece[]): number {
  const enclosing: NestingLevel[] = []
  let level = new NestingLevel()
  const leaveCase = (outer: NestingLevel): void => {
    outer.nest(level.close())
    level = outer
  }
  for (const [index, piece] of pieces.entries()) {
    const isName = piece.kind === 'word' && (pieces[index - 1]?.key === '.' || pieces[index + 1]?.key === '.')
    const outer = piece.key === 'end' && !isName ? enclosing.pop() : undefined
    if (outer) leaveCase(outer)
    else if (piece.kind === 'group') level.nest(depthOf(piece.pieces))
    else if (piece.key === 'case' && !isName) {
      enclosing.push(level)
      level = new NestingLevel()
    } else if (!isName) level.add(piece)
  }
  enclosing.toReversed().forEach(leaveCase)
  return level.close()
}

export function refuseDeepTrees(pieces: readonly Piece[]): void {
  if (depthOf(pieces) > MAX_DEPTH) throw unsupported(`operators are chained or nested more than ${MAX_DEPTH} deep`)
}
