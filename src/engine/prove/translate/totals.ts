// COUNT and SUM as sums of weights. A sum is linear, so a sum of sums becomes one sum over the joined rows.
import { at } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Numeric } from '../../../core/algebra/numeric.js'
import type { Expression } from '../../../core/algebra/operators.js'
import { BIGINT, DECIMAL, isNumberType, isNumeric } from '../../../core/algebra/type.js'
import { operandsOf } from '../../../core/algebra/walk.js'
import { allSame, copy, product, restrict, type Block, type BagPart } from '../form/bag.js'
import { containsNested, definitionOf, existsWhere, nest, onlyOutput, open } from '../form/nested.js'
import { and, call, constant, FALSE, holds, ifElse, not, same, TRUE } from '../form/scalar.js'
import { minimise } from '../logic/minimise.js'
import { determines, type UnsatCheck } from '../logic/dependence.js'

/** `coefficient` times the `factors` where `guard` holds, and otherwise 0. */
interface Monomial {
  readonly guard: Expression
  readonly coefficient: Numeric
  readonly factors: readonly Expression[]
}

const MAX_MONOMIALS = 16
const MAX_DEPTH = 8

function combine(name: 'add' | 'multiply', left: Expression, right: Expression): Expression {
  return call(name, [left, right], left.type.kind === 'integer' && right.type.kind === 'integer' ? BIGINT : DECIMAL)
}

export function sumOf(terms: readonly Expression[]): Expression {
  return terms.length === 0 ? constant(0, BIGINT) : terms.reduce((sum, term) => combine('add', sum, term))
}

function scaled(coefficient: Numeric, value: Expression): Expression {
  return coefficient === 1
    ? value
    : combine('multiply', constant(coefficient, numeric.isInteger(coefficient) ? BIGINT : DECIMAL), value)
}

function isTotal(scalar: Expression): boolean {
  return definitionOf(scalar)?.reducer === 'total'
}

function hasTotal(scalars: readonly Expression[]): boolean {
  return containsNested(scalars, (reducer) => reducer === 'total')
}

/** The values that a weight can have, if it only chooses among constants. */
function constantsOf(weight: Expression, depth: number = MAX_DEPTH): Numeric[] | undefined {
  if (depth === 0) return undefined
  if (weight.kind === 'constant') return isNumeric(weight.value) ? [weight.value] : []
  if (weight.kind === 'cast' && isNumberType(weight.type)) {
    return weight.operand.type.kind === 'boolean'
      ? [0, 1]
      : isNumberType(weight.operand.type)
        ? constantsOf(weight.operand, depth - 1)
        : undefined
  }
  if (weight.kind !== 'case') return undefined
  const results = [...weight.branches.map(({ then }) => then), weight.otherwise].map((result) =>
    constantsOf(result, depth - 1),
  )
  if (!results.every((values) => values !== undefined)) return undefined
  return results
    .flat()
    .filter((value, index, all) => all.findIndex((other) => numeric.compare(other, value) === 0) === index)
}

function times(left: readonly Monomial[], right: readonly Monomial[]): Monomial[] {
  return left.flatMap((a) =>
    right.map((b) => ({
      guard: and(a.guard, b.guard),
      coefficient: numeric.multiply(a.coefficient, b.coefficient),
      factors: [...a.factors, ...b.factors],
    })),
  )
}

/** Monomials that add up to the weight wherever that is not NULL. */
function expand(weight: Expression, depth: number = MAX_DEPTH): Monomial[] {
  const monomials = depth > 0 ? split(weight, (operand) => expand(operand, depth - 1)) : undefined
  return monomials && monomials.length <= MAX_MONOMIALS
    ? monomials
    : [{ guard: TRUE, coefficient: 1, factors: [weight] }]
}

function split(weight: Expression, expand: (operand: Expression) => Monomial[]): Monomial[] | undefined {
  const constants = constantsOf(weight)?.filter((value) => value !== 0)
  if (constants)
    return constants.map((coefficient) => ({
      guard: weight.kind === 'constant' ? TRUE : same(weight, constant(coefficient, DECIMAL)),
      coefficient,
      factors: [],
    }))
  if (weight.kind === 'case' && hasTotal([weight])) {
    const tests = weight.branches.map(({ when }) => holds(when))
    return [...weight.branches.map(({ then }) => then), weight.otherwise].flatMap((result, index) => {
      const guard = and(...tests.slice(0, index).map(not), tests[index] ?? TRUE)
      return times([{ guard, coefficient: 1, factors: [] }], expand(result))
    })
  }
  const operands = operandsOf(weight)
  if (![weight, ...operands].every(({ type }) => isNumberType(type))) return undefined
  if (weight.kind === 'cast') return expand(weight.operand)
  if (weight.kind !== 'call' || !['add', 'subtract', 'multiply'].includes(weight.name) || operands.length !== 2)
    return undefined
  const [left, right] = [expand(at(operands, 0)), expand(at(operands, 1))]
  if (weight.name === 'multiply') return times(left, right)
  return [...left, ...times([{ guard: TRUE, coefficient: weight.name === 'add' ? 1 : -1, factors: [] }], right)]
}

/** Makes the blocks disjoint, so that their sums can be added: a row is left to the first block that yields it. */
function separate(part: BagPart): Block[] {
  return part.map((block, index) =>
    restrict(
      block,
      not(existsWhere(part.slice(0, index).map(copy), (earlier) => allSame(earlier.identity, block.identity))),
    ),
  )
}

/** Rows of weight 0 are left out, so that sums which differ only in those have equal parts. */
export function plainTotal(part: BagPart): Expression {
  const zero = constant(0, BIGINT)
  const blocks = part
    .map((block) =>
      onlyOutput(block) === constant(1, BIGINT) ? block : restrict(block, not(same(onlyOutput(block), zero))),
    )
    .filter(({ condition }) => condition !== FALSE)
  if (blocks.every(({ rows }) => rows.length === 0))
    return sumOf(separate(blocks).map((block) => ifElse(block.condition, onlyOutput(block), zero)))
  return nest('total', blocks, blocks.every((block) => onlyOutput(block).type.kind === 'integer') ? BIGINT : DECIMAL)
}

/**
 * Whether the monomial has one value for each identity of the block. Only then may it be summed apart from the others.
 */
function isUniform(refutes: UnsatCheck, block: Block, { guard, factors }: Monomial): boolean {
  const identity = (rows: Block): readonly Expression[] => rows.identity
  const inputs = factors.flatMap((factor) => (isTotal(factor) ? operandsOf(factor) : [factor]))
  return (
    determines(refutes, [block], identity, () => [guard]) &&
    determines(refutes, [restrict(block, guard)], identity, () => inputs)
  )
}

function monomialTotal(refutes: UnsatCheck, block: Block, { guard, coefficient, factors }: Monomial): Expression {
  const weightOf = (all: readonly Expression[]): Expression[] => [
    all.length === 0 ? constant(1, BIGINT) : all.reduce((a, b) => combine('multiply', a, b)),
  ]
  const guarded = restrict(block, guard)
  const inner = factors.findIndex(isTotal)
  if (inner < 0) return scaled(coefficient, plainTotal([{ ...guarded, outputs: weightOf(factors) }]))
  const joined = open(at(factors, inner)).map((rows) => ({
    ...product(guarded, rows),
    outputs: weightOf(factors.with(inner, onlyOutput(rows))),
  }))
  return scaled(
    coefficient,
    total(
      refutes,
      joined.map((pairs) => minimise(refutes, pairs)),
    ),
  )
}

function blockTotal(refutes: UnsatCheck, block: Block): Expression {
  const weight = onlyOutput(block)
  const monomials = expand(weight)
  const isWhole = monomials.length === 1 && monomials[0]?.factors[0] === weight && !isTotal(weight)
  if (isWhole || block.rows.length === 0 || (hasTotal([weight]) && hasTotal(block.identity))) return plainTotal([block])
  if (!constantsOf(weight) && !monomials.every((monomial) => isUniform(refutes, block, monomial)))
    return plainTotal([block])
  return sumOf(monomials.map((monomial) => monomialTotal(refutes, block, monomial)))
}

/** The sum of the only output, which is never NULL, over the rows of the part. */
export function total(refutes: UnsatCheck, part: BagPart): Expression {
  if (part.length > 1 && !hasTotal(part.map(onlyOutput))) return plainTotal(part)
  return sumOf(separate(part).map((block) => blockTotal(refutes, block)))
}

export function count(part: BagPart): Expression {
  return plainTotal(part.map((block) => ({ ...block, outputs: [constant(1, BIGINT)] })))
}
