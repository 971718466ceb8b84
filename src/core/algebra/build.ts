// Constructors for the expressions and relations of the algebra.
import type { Binding, CaseBranch, Column, ComparisonOperator, Expression, Relation } from './operators.js'
import type { PrimitiveFunction } from './primitive.js'
import { BIGINT, BOOLEAN, type SqlType, type SqlValue } from './type.js'

let lastId = 0

export function freshId(): number {
  return ++lastId
}

export function freshColumn(name: string, type: SqlType): Column {
  return { id: freshId(), name, type }
}

export function reference(column: Column): Expression {
  return { kind: 'column', column, type: column.type }
}

export function constant(value: SqlValue | null, type: SqlType): Expression {
  return { kind: 'constant', value, type }
}

export const TRUE: Expression = constant(true, BOOLEAN)
export const FALSE: Expression = constant(false, BOOLEAN)

export function integer(value: number): Expression {
  return constant(value, BIGINT)
}

/**
 * The operands that matter in an AND or an OR of `parts`: nested ones of the same kind are opened, and the neutral
 * constant is left out. Nothing more is folded here, because `fail AND FALSE` may still raise its error.
 */
export function flattenConnective(kind: 'and' | 'or', parts: readonly Expression[]): Expression[] {
  return parts
    .flatMap((part) => (part.kind === kind ? part.operands : [part]))
    .filter((part) => part.kind !== 'constant' || part.value !== (kind === 'and'))
}

/** The conditions that must all hold for this one to. TRUE has none. */
export function conjunctsOf(condition: Expression): Expression[] {
  return flattenConnective('and', [condition])
}

/** The AND or the OR of operands that are already flat. */
function connective(kind: 'and' | 'or', operands: readonly Expression[]): Expression {
  return operands.length > 1 ? { kind, operands, type: BOOLEAN } : (operands[0] ?? constant(kind === 'and', BOOLEAN))
}

export function and(...operands: readonly Expression[]): Expression {
  return connective('and', flattenConnective('and', operands))
}

export function or(...operands: readonly Expression[]): Expression {
  return connective('or', flattenConnective('or', operands))
}

export function not(operand: Expression): Expression {
  return { kind: 'not', operand, type: BOOLEAN }
}

export function isNull(operand: Expression): Expression {
  return { kind: 'isNull', operand, type: BOOLEAN }
}

export function compare(operator: ComparisonOperator, left: Expression, right: Expression): Expression {
  return { kind: 'compare', operator, left, right, type: BOOLEAN }
}

export function same(left: Expression, right: Expression): Expression {
  return { kind: 'same', left, right, type: BOOLEAN }
}

export function isTrue(operand: Expression): Expression {
  return same(operand, TRUE)
}

export function caseOf(branches: readonly CaseBranch[], otherwise: Expression, type: SqlType): Expression {
  return branches.length === 0 ? otherwise : { kind: 'case', branches, otherwise, type }
}

export function ifElse(
  when: Expression,
  then: Expression,
  otherwise: Expression,
  type: SqlType = otherwise.type,
): Expression {
  return caseOf([{ when, then }], otherwise, type)
}

export function call(name: PrimitiveFunction, operands: readonly Expression[], type: SqlType): Expression {
  return { kind: 'call', name, operands, type }
}

export function cast(operand: Expression, type: SqlType): Expression {
  return { kind: 'cast', operand, type }
}

export function filter(input: Relation, condition: Expression): Relation {
  return condition.kind === 'constant' && condition.value === true ? input : { kind: 'filter', input, condition }
}

export function project(input: Relation, bindings: readonly Binding[]): Relation {
  return { kind: 'project', input, bindings }
}

/** A binding that keeps a column under its own id. */
export function passThrough(column: Column): Binding {
  return { column, expression: reference(column) }
}

/** What a SELECT without FROM reads. */
export const ONE_ROW: Relation = { kind: 'values', columns: [], rows: [[]] }
