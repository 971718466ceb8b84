// Fourier-Motzkin elimination over exact numbers, with rounding where all unknowns are integers.
import * as numeric from '../../../core/algebra/numeric.js'
import type { Numeric } from '../../../core/algebra/numeric.js'

/** `offset` plus the sum of each unknown times its factor. An unknown is an integer when its number is odd. */
export interface Linear {
  readonly factors: ReadonlyMap<number, Numeric>
  readonly offset: Numeric
}

/** Compares the linear form with zero. `sources` has a bit for each of the given facts that it follows from. */
export interface LinearConstraint extends Linear {
  readonly relation: '=' | '<=' | '<'
  readonly sources: bigint
}

const MAX_CONSTRAINTS = 300

/** `left + factor * right` */
export function addScaled(left: Linear, factor: Numeric, right: Linear): Linear {
  const factors = new Map(left.factors)
  for (const [unknown, own] of right.factors) {
    const sum = numeric.add(factors.get(unknown) ?? 0, numeric.multiply(factor, own))
    if (sum === 0) factors.delete(unknown)
    else factors.set(unknown, sum)
  }
  return { factors, offset: numeric.add(left.offset, numeric.multiply(factor, right.offset)) }
}

function magnitude(value: Numeric): Numeric {
  return numeric.compare(value, 0) < 0 ? numeric.negate(value) : value
}

/** The largest number of which both are whole multiples. */
function commonMeasure(a: Numeric, b: Numeric): Numeric {
  while (b !== 0) [a, b] = [b, numeric.subtract(a, numeric.multiply(b, numeric.floor(numeric.divide(a, b))))]
  return a
}

/** With whole factors that share no divisor, the sum is an integer, so its bound can be rounded. */
function tighten(constraint: LinearConstraint): LinearConstraint {
  const { factors, relation, sources } = constraint
  let measure: Numeric = 0
  for (const [unknown, factor] of factors) {
    if (unknown % 2 === 0) return constraint
    measure = commonMeasure(magnitude(factor), measure)
  }
  if (measure === 0) return constraint
  const whole =
    measure === 1 ? constraint : addScaled({ factors: new Map(), offset: 0 }, numeric.divide(1, measure), constraint)
  if (relation === '=')
    return numeric.isInteger(whole.offset)
      ? { ...whole, relation, sources }
      : { factors: new Map(), offset: 1, relation, sources }
  const offset =
    relation === '<'
      ? numeric.add(numeric.floor(whole.offset), 1)
      : numeric.negate(numeric.floor(numeric.negate(whole.offset)))
  return { factors: whole.factors, offset, relation: '<=', sources }
}

function isFalse({ factors, offset, relation }: LinearConstraint): boolean {
  if (factors.size > 0) return false
  const sign = numeric.compare(offset, 0)
  return relation === '=' ? sign !== 0 : relation === '<' ? sign >= 0 : sign > 0
}

/** Cancels the unknown. `other` is an equation, or bounds the unknown from the opposite side. */
function cancel(constraint: LinearConstraint, other: LinearConstraint, unknown: number): LinearConstraint {
  const factor = constraint.factors.get(unknown)
  if (factor === undefined) return constraint
  const sum = addScaled(constraint, numeric.negate(numeric.divide(factor, other.factors.get(unknown) ?? 0)), other)
  return tighten({
    ...sum,
    relation: other.relation === '<' ? '<' : constraint.relation,
    sources: constraint.sources | other.sources,
  })
}

/** The unknown to solve an equation for, chosen so that as little as possible is forgotten about integers. */
function subject({ factors }: LinearConstraint): number {
  const unknowns = [...factors.keys()]
  return (
    unknowns.find((unknown) => unknown % 2 === 0) ??
    unknowns.find((unknown) => magnitude(factors.get(unknown) ?? 0) === 1) ??
    Math.min(...unknowns)
  )
}

function eliminateOne(constraints: readonly LinearConstraint[]): LinearConstraint[] {
  const equation = constraints.find(({ relation }) => relation === '=')
  if (equation) {
    const unknown = subject(equation)
    return constraints.filter((other) => other !== equation).map((other) => cancel(other, equation, unknown))
  }
  const bounds = new Map<number, [upper: LinearConstraint[], lower: LinearConstraint[]]>()
  for (const constraint of constraints) {
    for (const [unknown, factor] of constraint.factors) {
      const sides = bounds.get(unknown) ?? [[], []]
      sides[numeric.compare(factor, 0) > 0 ? 0 : 1].push(constraint)
      bounds.set(unknown, sides)
    }
  }
  const oneSided = new Set(
    [...bounds.values()].flatMap(([upper, lower]) => (upper.length === 0 ? lower : lower.length === 0 ? upper : [])),
  )
  if (oneSided.size > 0) return constraints.filter((constraint) => !oneSided.has(constraint))
  const cost = ([, [upper, lower]]: [number, [LinearConstraint[], LinearConstraint[]]]): number =>
    upper.length * lower.length
  const [unknown, [upper, lower]] = [...bounds].reduce((best, next) => (cost(next) < cost(best) ? next : best))
  const combined = upper.flatMap((above) => lower.map((below) => cancel(above, below, unknown)))
  return [...constraints.filter(({ factors }) => !factors.has(unknown)), ...combined]
}

/** The sources of a contradiction among the constraints. Finding none does not mean that there is none. */
export function findContradiction(
  given: readonly LinearConstraint[],
  spend: (steps: number) => void,
): bigint | undefined {
  let constraints = given.map(tighten)
  while (constraints.length <= MAX_CONSTRAINTS) {
    spend(constraints.length)
    const broken = constraints.find(isFalse)
    if (broken) return broken.sources
    constraints = constraints.filter(({ factors }) => factors.size > 0)
    if (constraints.length === 0) break
    constraints = eliminateOne(constraints)
  }
  return undefined
}
