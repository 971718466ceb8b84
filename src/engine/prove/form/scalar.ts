// The prover's expressions, called scalars. They have no subqueries, and are pooled so that equal ones are one object.
// The encoder gives them their meaning.
import { flattenConnective, freshColumn } from '../../../core/algebra/build.js'
import { at } from '../../../core/algebra/lists.js'
import type {
  CaseBranch,
  Column,
  ComparisonOperator,
  Expression,
  ExpressionOf,
} from '../../../core/algebra/operators.js'
import type { PrimitiveFunction } from '../../../core/algebra/primitive.js'
import {
  BOOLEAN,
  exactValueKey,
  hasSpellings,
  isNumberType,
  type SqlType,
  type SqlValue,
  TEXT,
} from '../../../core/algebra/type.js'
import { operandsOf } from '../../../core/algebra/walk.js'
import { sameCollation, sameType, typeKey } from '../../../core/algebra/type-compatibility.js'

export type Scalar = Exclude<Expression, { kind: 'exists' | 'some' | 'scalar' }>
export type UnknownCall = ExpressionOf<'opaque'>
export type VariableValues = ReadonlyMap<number, Expression>

interface ScalarFacts {
  readonly id: number
  readonly variables: ReadonlySet<number>
  readonly neverNull: boolean
  isNull?: Expression
  holds?: Expression
}

const NONE: ReadonlySet<number> = new Set()
const pool = new Map<string, Expression>()
const entries = new Map<Expression, ScalarFacts>()

/** Frees what earlier proofs built. */
export function forgetScalars(): void {
  pool.clear()
  entries.clear()
  register(TRUE)
  register(FALSE)
}

function entryOf(scalar: Expression): ScalarFacts {
  const entry = entries.get(scalar)
  if (!entry) throw new RangeError(`a ${scalar.kind} expression was built outside the pool`)
  return entry
}

export function idOf(scalar: Expression): number {
  return entryOf(scalar).id
}

/** The ids of the columns that it reads. */
export function variablesOf(scalar: Expression): ReadonlySet<number> {
  return entryOf(scalar).variables
}

/** Whether the expression can be seen not to be NULL without knowing any values. */
function hasValue(scalar: Expression): boolean {
  if (scalar.kind === 'constant') return scalar.value !== null
  if (scalar.kind === 'opaque') return scalar.nulls === 'never'
  if (scalar.kind === 'column' || scalar.kind === 'parameter') return false
  if (scalar.kind === 'case') return neverNull(scalar.otherwise) && scalar.branches.every(({ then }) => neverNull(then))
  return scalar.kind === 'isNull' || scalar.kind === 'same' || operandsOf(scalar).every(neverNull)
}

function register(scalar: Expression): Expression {
  let variables = scalar.kind === 'column' ? new Set([scalar.column.id]) : NONE
  for (const operand of operandsOf(scalar)) {
    const more = variablesOf(operand)
    if (variables.size === 0) variables = more
    else if (more !== variables && more.size > 0) variables = new Set([...variables, ...more])
  }
  entries.set(scalar, { id: entries.size, variables, neverNull: hasValue(scalar) })
  return scalar
}

function intern(detail: string, scalar: Scalar): Expression {
  let key: string = scalar.kind
  for (const operand of operandsOf(scalar)) key += ` ${idOf(operand)}`
  key += `|${scalar.type.kind === 'boolean' ? '' : typeKey(scalar.type)}|${detail}`
  let known = pool.get(key)
  if (!known) pool.set(key, (known = register(scalar)))
  return known
}

export const TRUE = register({ kind: 'constant', value: true, type: BOOLEAN })
export const FALSE = register({ kind: 'constant', value: false, type: BOOLEAN })

export function constant(value: SqlValue | null, type: SqlType): Expression {
  if (typeof value === 'boolean') return value ? TRUE : FALSE
  return intern(exactValueKey(value), { kind: 'constant', value, type })
}

export function variable(column: Column): Expression {
  return intern(String(column.id), { kind: 'column', column, type: column.type })
}

export function freshVariable(type: SqlType): { readonly id: number; readonly value: Expression } {
  const column = freshColumn('variable', type)
  return { id: column.id, value: variable(column) }
}

export function unknown(
  name: string,
  operands: readonly Expression[],
  type: SqlType,
  nulls: UnknownCall['nulls'],
): Expression {
  return intern(`${nulls}|${name}`, { kind: 'opaque', name, operands, nulls, type })
}

export function call(name: PrimitiveFunction, operands: readonly Expression[], type: SqlType): Expression {
  return intern(name, { kind: 'call', name, operands, type })
}

function isNullConstant(scalar: Expression): boolean {
  return scalar.kind === 'constant' && scalar.value === null
}

function neverNull(scalar: Expression): boolean {
  return entryOf(scalar).neverNull
}

/** Folds further than the algebra can, since the prover keeps errors apart from values. */
function connect(kind: 'and' | 'or', parts: readonly Expression[]): Expression {
  const [neutral, absorbing] = kind === 'and' ? [TRUE, FALSE] : [FALSE, TRUE]
  const operands = [...new Set(flattenConnective(kind, parts))].sort((a, b) => idOf(a) - idOf(b))
  if (operands.includes(absorbing)) return absorbing
  return operands.length > 1 ? intern('', { kind, operands, type: BOOLEAN }) : (operands[0] ?? neutral)
}

export function and(...operands: readonly Expression[]): Expression {
  return connect('and', operands)
}

export function or(...operands: readonly Expression[]): Expression {
  return connect('or', operands)
}

export function not(operand: Expression): Expression {
  if (operand === TRUE || operand === FALSE) return operand === TRUE ? FALSE : TRUE
  return operand.kind === 'not' ? operand.operand : intern('', { kind: 'not', operand, type: BOOLEAN })
}

export function implies(premise: Expression, conclusion: Expression): Expression {
  return or(not(premise), conclusion)
}

/** IS NULL, pushed down through casts, calls and cases, so that the test does not depend on their values. */
export function isNull(operand: Expression): Expression {
  const entry = entryOf(operand)
  return (entry.isNull ??= nullTest(operand))
}

function nullTest(operand: Expression): Expression {
  if (neverNull(operand)) return FALSE
  if (isNullConstant(operand)) return TRUE
  if (operand.kind === 'call' && (operand.name === 'buildObject' || operand.name === 'buildArray')) return FALSE
  if (operand.kind === 'cast' || operand.kind === 'call' || operand.kind === 'compare' || operand.kind === 'not')
    return or(...operandsOf(operand).map(isNull))
  if (operand.kind !== 'case') return intern('', { kind: 'isNull', operand, type: BOOLEAN })
  return operand.branches.reduceRight((later, { when, then }) => {
    const [test, now] = [holds(when), isNull(then)]
    if (now === later) return now
    return now === TRUE
      ? or(test, later)
      : later === TRUE
        ? or(not(test), now)
        : or(and(test, now), and(not(test), later))
  }, isNull(operand.otherwise))
}

/** Whether the operands of a comparison may change places: text compares under the collation of the left one. */
function symmetric({ type: a }: Expression, { type: b }: Expression): boolean {
  return a.kind !== 'text' || sameCollation(a, b)
}

const MIRRORED = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const

export function compare(operator: ComparisonOperator, left: Expression, right: Expression): Expression {
  if (isNullConstant(left) || isNullConstant(right)) return constant(null, BOOLEAN)
  if (idOf(left) > idOf(right) && symmetric(left, right)) return compare(MIRRORED[operator], right, left)
  return intern(operator, { kind: 'compare', operator, left, right, type: BOOLEAN })
}

export function same(left: Expression, right: Expression): Expression {
  if (left === right) return TRUE
  if (isNullConstant(left) || isNullConstant(right)) return and(isNull(left), isNull(right))
  if (idOf(left) < idOf(right) && symmetric(left, right)) return same(right, left)
  if (right === TRUE && neverNull(left)) return left
  return intern('', { kind: 'same', left, right, type: BOOLEAN })
}

/** Like `same`, but 'a' and 'A' differ even under a case-insensitive collation. */
export function identical(left: Expression, right: Expression): Expression {
  const exact = (side: Expression): Expression => (hasSpellings(side.type) ? cast(side, TEXT) : side)
  return same(exact(left), exact(right))
}

/** IS TRUE, pushed through the connectives so that a condition falls into two-valued conjuncts. */
export function holds(condition: Expression): Expression {
  return (entryOf(condition).holds ??= truthTest(condition))
}

function truthTest(condition: Expression): Expression {
  if (condition.kind === 'and' || condition.kind === 'or') return connect(condition.kind, condition.operands.map(holds))
  if (condition.kind === 'not' && (condition.operand.kind === 'and' || condition.operand.kind === 'or')) {
    const { kind, operands } = condition.operand
    return connect(
      kind === 'and' ? 'or' : 'and',
      operands.map((operand) => holds(not(operand))),
    )
  }
  return same(condition, TRUE)
}

export function cast(operand: Expression, type: SqlType): Expression {
  if (isNullConstant(operand)) return constant(null, type)
  const from = operand.type
  // Nothing reads the length limit of a text that is not padded.
  if (from.kind === 'text' && type.kind === 'text' && from.collation === type.collation && !from.padded && !type.padded)
    return operand
  return intern('', { kind: 'cast', operand, type })
}

/** The value as a column of this type holds it. Scale and collation matter to whatever reads it. */
export function asType(value: Expression, type: SqlType): Expression {
  const from = value.type
  if (sameType(from, type) || (from.kind === 'integer' && type.kind === 'integer')) return value
  const converts = (isNumberType(from) && isNumberType(type)) || (from.kind === 'text' && type.kind === 'text')
  return converts || isNullConstant(value) ? cast(value, type) : value
}

export function caseOf(choices: readonly CaseBranch[], fallback: Expression, type: SqlType): Expression {
  const certain = choices.findIndex(({ when }) => when === TRUE)
  const otherwise = certain < 0 ? fallback : at(choices, certain).then
  const branches = (certain < 0 ? choices : choices.slice(0, certain)).filter(({ when }) => when.kind !== 'constant')
  if (branches.every(({ then }) => then === otherwise)) return asType(otherwise, type)
  return intern('', { kind: 'case', branches, otherwise, type })
}

export function ifElse(when: Expression, then: Expression, otherwise: Expression): Expression {
  return caseOf([{ when, then }], otherwise, then.type)
}

export function orNull(when: Expression, then: Expression): Expression {
  return ifElse(when, then, constant(null, then.type))
}

/** The pooled form of an expression, with `operandFor` in the place of each operand. */
export function rebuild(scalar: Scalar, operandFor: (operand: Expression) => Expression): Expression {
  switch (scalar.kind) {
    case 'column':
      return variable(scalar.column)
    case 'constant':
      return constant(scalar.value, scalar.type)
    case 'parameter':
      return intern(scalar.name, scalar)
    case 'fail':
      return failure(scalar.type)
    case 'and':
    case 'or':
      return connect(scalar.kind, scalar.operands.map(operandFor))
    case 'not':
      return not(operandFor(scalar.operand))
    case 'isNull':
      return isNull(operandFor(scalar.operand))
    case 'compare':
      return compare(scalar.operator, operandFor(scalar.left), operandFor(scalar.right))
    case 'same':
      return same(operandFor(scalar.left), operandFor(scalar.right))
    case 'case': {
      const branches = scalar.branches.map(({ when, then }) => ({ when: operandFor(when), then: operandFor(then) }))
      return caseOf(branches, operandFor(scalar.otherwise), scalar.type)
    }
    case 'call':
      return call(scalar.name, scalar.operands.map(operandFor), scalar.type)
    case 'cast':
      return cast(operandFor(scalar.operand), scalar.type)
    case 'opaque':
      return unknown(scalar.name, scalar.operands.map(operandFor), scalar.type, scalar.nulls)
  }
}

/**
 * Brings an expression of the algebra into the pool. An unknown function may treat 1 and 1.0 differently, so its
 * operands' types are added to its name.
 */
export function adopt(scalar: Scalar, operandFor: (operand: Expression) => Expression): Expression {
  if (scalar.kind !== 'opaque') return rebuild(scalar, operandFor)
  const types = scalar.operands.map(({ type }) => (type.kind === 'decimal' ? `decimal ${type.scale}` : type.kind))
  return rebuild({ ...scalar, name: `${JSON.stringify(scalar.name)}(${types.join()})` }, operandFor)
}

const FAILURE = '#failure'

/** What stands for the value of an expression that raises an error. */
export function failure(type: SqlType): Expression {
  return unknown(FAILURE, [], type, 'never')
}

export function isFailure(scalar: Expression): boolean {
  return scalar.kind === 'opaque' && scalar.name === FAILURE
}

/** A function that rewrites from the top down: where `replacement` gives nothing, it goes on to the operands. */
export function rewriter(
  replacement: (scalar: Expression) => Expression | undefined,
): (scalar: Expression) => Expression {
  const done = new Map<Expression, Expression>()
  const rewrite = (scalar: Expression): Expression => {
    let result = done.get(scalar) ?? replacement(scalar)
    if ('relation' in scalar) throw new RangeError('a subquery is left in a scalar')
    done.set(scalar, (result ??= rebuild(scalar, rewrite)))
    return result
  }
  return rewrite
}

export function reads(scalar: Expression, ids: { has(id: number): boolean }): boolean {
  for (const id of variablesOf(scalar)) if (ids.has(id)) return true
  return false
}

export function substituter(values: VariableValues): (scalar: Expression) => Expression {
  return rewriter((scalar) => {
    if (!reads(scalar, values)) return scalar
    return scalar.kind === 'column' ? asType(values.get(scalar.column.id) ?? scalar, scalar.type) : undefined
  })
}

/** Every uninterpreted application at or below the scalars, operands first. Skips and extends `seen`. */
export function unknownsIn(scalars: readonly Expression[], seen: Set<Expression> = new Set()): UnknownCall[] {
  const found: UnknownCall[] = []
  const visit = (scalar: Expression): void => {
    if (seen.has(scalar)) return
    seen.add(scalar)
    operandsOf(scalar).forEach(visit)
    if (scalar.kind === 'opaque') found.push(scalar)
  }
  scalars.forEach(visit)
  return found
}
