import { at } from '../../../core/algebra/lists.js'
import { byId, compound, FALSE, type Term, TRUE } from './term.js'

export function not(term: Term): Term {
  if (term === TRUE) return FALSE
  if (term === FALSE) return TRUE
  return term.operator === 'not' ? at(term.args, 0) : compound('not', 'bool', [term])
}

// Flattening makes equal conditions one term, but copying long operand lists would be quadratic.
const MAX_FLATTENED = 24

function connect(operator: 'and' | 'or', neutral: Term, absorbing: Term, terms: readonly Term[]): Term {
  let only = neutral
  let several = false
  for (const term of terms) {
    if (term === absorbing) return absorbing
    if (term === neutral || term === only) continue
    if (only !== neutral) several = true
    only = term
  }
  if (!several) return only

  const operands = new Set<Term>()
  for (const term of terms) {
    if (term.operator === operator && term.args.length <= MAX_FLATTENED) for (const arg of term.args) operands.add(arg)
    else if (term !== neutral) operands.add(term)
  }
  for (const operand of operands) {
    const negated = operand.operator === 'not' ? at(operand.args, 0) : undefined
    if (
      negated &&
      (operands.has(negated) || (negated.operator === operator && negated.args.every((arg) => operands.has(arg))))
    ) {
      return absorbing
    }
  }
  return compound(operator, 'bool', [...operands].sort(byId))
}

export function all(terms: readonly Term[]): Term {
  return connect('and', TRUE, FALSE, terms)
}

export function any(terms: readonly Term[]): Term {
  return connect('or', FALSE, TRUE, terms)
}

export function and(left: Term, right: Term): Term {
  return left === TRUE ? right : right === TRUE ? left : all([left, right])
}

export function or(left: Term, right: Term): Term {
  return left === FALSE ? right : right === FALSE ? left : any([left, right])
}

export function implies(premise: Term, conclusion: Term): Term {
  return or(not(premise), conclusion)
}

export function iff(left: Term, right: Term): Term {
  if (left === right) return TRUE
  if (left.id > right.id) return iff(right, left)
  if (left === TRUE) return right
  if (left === FALSE) return not(right)
  if (left.operator === 'not') return not(iff(not(left), right))
  if (right.operator === 'not') return not(iff(left, not(right)))
  return compound('eq', 'bool', [left, right])
}

export function ite(condition: Term, then: Term, otherwise: Term): Term {
  if (condition === TRUE || then === otherwise) return then
  if (condition === FALSE) return otherwise
  if (condition.operator === 'not') return ite(not(condition), otherwise, then)
  if (then.operator === 'ite' && then.args[0] === condition) return ite(condition, at(then.args, 1), otherwise)
  if (otherwise.operator === 'ite' && otherwise.args[0] === condition)
    return ite(condition, then, at(otherwise.args, 2))
  if (then === TRUE || then === condition) return or(condition, otherwise)
  if (then === FALSE) return and(not(condition), otherwise)
  if (otherwise === TRUE) return or(not(condition), then)
  if (otherwise === FALSE || otherwise === condition) return and(condition, then)
  const sort = otherwise.sort === 'real' ? 'real' : then.sort
  return compound(
    'ite',
    sort,
    [condition, then, otherwise],
    Math.min(then.low, otherwise.low),
    Math.max(then.high, otherwise.high),
  )
}

/** Applies `transform` to each branch of a tree of `ite`. */
export function mapBranches(term: Term, transform: (branch: Term) => Term, done: Map<Term, Term> = new Map()): Term {
  if (term.operator !== 'ite') return transform(term)
  let result = done.get(term)
  if (!result) {
    const [then, otherwise] = [
      mapBranches(at(term.args, 1), transform, done),
      mapBranches(at(term.args, 2), transform, done),
    ]
    result = ite(at(term.args, 0), then, otherwise)
    done.set(term, result)
  }
  return result
}
