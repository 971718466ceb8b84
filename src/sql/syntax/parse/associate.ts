// The parser library uses one operator precedence for all dialects. This regroups an expression by the engine's own
// precedence.
import { invalid } from '../../../core/problem.js'
import type { Expr } from '../ast.js'
import { levelOf, OTHER, type Fixity, type Syntax } from '../../dialects/syntax.js'

/** One element of an expression that has been flattened into text order. A part in parentheses is one operand. */
export type OperatorOrOperand =
  | { readonly fixity: 'operand'; readonly expr: Expr }
  | { readonly fixity: 'prefix' | 'postfix'; readonly operator: string; readonly build: (operand: Expr) => Expr }
  | { readonly fixity: 'infix'; readonly operator: string; readonly build: (left: Expr, right: Expr) => Expr }

export function operatorItem(fixity: Fixity, operator: string, at: number): OperatorOrOperand {
  if (fixity === 'infix') return { fixity, operator, build: (left, right) => binary(operator, left, right) }
  const build = (operand: Expr): Expr =>
    operator === '-' && operand.kind === 'number' && !operand.text.startsWith('-')
      ? { kind: 'number', text: `-${operand.text}`, at }
      : { kind: 'unary', operator, operand, at: Math.min(at, operand.at) }
  return { fixity, operator, build }
}

function binary(operator: string, left: Expr, right: Expr): Expr {
  const { at } = left
  if (operator === 'and' || operator === 'or')
    return { kind: operator, operands: left.kind === operator ? [...left.operands, right] : [left, right], at }
  const quantified = right.kind === 'call' && ['any of', 'all of'].includes(right.name) ? right : undefined
  const [set, extra] = quantified?.operands ?? []
  if (!set || extra) return { kind: 'binary', operator, left, right, at }
  return { kind: 'quantified', operator, all: quantified?.name === 'all of', left, right: set, at }
}

export function associate(items: readonly OperatorOrOperand[], syntax: Syntax): Expr {
  let position = 0
  const level = (fixity: Fixity, operator: string): number => {
    const found = levelOf(syntax, fixity, operator) ?? (operator === '::' ? undefined : levelOf(syntax, 'infix', OTHER))
    if (found === undefined) throw invalid(`syntax error: there is no operator ${operator}`)
    return found
  }
  const operand = (): Expr => {
    const item = items[position++]
    if (item?.fixity === 'operand') return item.expr
    if (item?.fixity === 'prefix') return item.build(climb(level('prefix', item.operator)))
    throw invalid('syntax error: an operand is missing')
  }
  const climb = (above: number): Expr => {
    let left = operand()
    let previous = ''
    for (let item = items[position]; item; item = items[position]) {
      if (item.fixity === 'operand' || item.fixity === 'prefix') throw invalid('syntax error: an operator is missing')
      const own = level(item.fixity, item.operator)
      if (own <= above) break
      if (left.kind !== 'quantified' && [previous, item.operator].every((one) => syntax.nonAssociative.includes(one)))
        throw invalid(`syntax error: ${previous} and ${item.operator} cannot be chained without parentheses`)
      position++
      previous = item.operator
      const rightToLeft = item.operator === 'between' && syntax.levels[own - 1]?.length === 1
      left = item.fixity === 'infix' ? item.build(left, climb(rightToLeft ? own - 1 : own)) : item.build(left)
    }
    return left
  }
  return climb(0)
}
