// Conditions as ordered binary decision diagrams. They are canonical, so a branch that no input takes is never run.
import { unsupported } from '../../problem.js'
import type { Atom, Condition } from './value.js'

export const ALWAYS: Condition = { id: 1 }
export const NEVER: Condition = { id: 0 }

let nextId = 2

export function constant(truth: boolean): Condition {
  return truth ? ALWAYS : NEVER
}

export function branchOn(atom: Atom, yes: Condition, no: Condition): Condition {
  if (yes === no) return yes
  const key = `${yes.id} ${no.id}`
  let node = atom.nodes.get(key)
  if (!node) {
    if (--atom.budget.nodes < 0) throw unsupported('the conditions in this code are too tangled to follow')
    node = { id: nextId++, branch: { atom, yes, no }, negation: undefined, conjunctions: undefined }
    atom.nodes.set(key, node)
  }
  return node
}

export function not(condition: Condition): Condition {
  const { branch } = condition
  if (!branch) return constant(condition === NEVER)
  condition.negation ??= branchOn(branch.atom, not(branch.yes), not(branch.no))
  condition.negation.negation = condition
  return condition.negation
}

export function and(left: Condition, right: Condition): Condition {
  if (!left.branch) return left === ALWAYS ? right : NEVER
  if (!right.branch) return right === ALWAYS ? left : NEVER
  if (left === right) return left
  if (left.id < right.id) return and(right, left)
  let result = (left.conjunctions ??= new Map<Condition, Condition>()).get(right)
  if (!result) {
    const atom = left.branch.atom.rank <= right.branch.atom.rank ? left.branch.atom : right.branch.atom
    const yes = and(given(left, atom, true), given(right, atom, true))
    result = branchOn(atom, yes, and(given(left, atom, false), given(right, atom, false)))
    left.conjunctions.set(right, result)
  }
  return result
}

export function or(left: Condition, right: Condition): Condition {
  return not(and(not(left), not(right)))
}

export function all(conditions: readonly Condition[]): Condition {
  return conditions.reduce(and, ALWAYS)
}

export function any(conditions: readonly Condition[]): Condition {
  return conditions.reduce(or, NEVER)
}

export function implies(premise: Condition, conclusion: Condition): boolean {
  return and(premise, not(conclusion)) === NEVER
}

function given(condition: Condition, atom: Atom, answer: boolean): Condition {
  const { branch } = condition
  return branch?.atom === atom ? (answer ? branch.yes : branch.no) : condition
}

/** A smaller condition that agrees with this one wherever `context` holds. */
export function simplify(condition: Condition, context: Condition): Condition {
  const known = new Map<string, Condition>()
  const visit = (node: Condition, care: Condition): Condition => {
    if (!node.branch || !care.branch) return node
    const key = `${node.id} ${care.id}`
    const result = known.get(key) ?? split(node, care, node.branch.atom, care.branch)
    known.set(key, result)
    return result
  }
  const split = (node: Condition, care: Condition, atom: Atom, top: NonNullable<Condition['branch']>): Condition => {
    if (top.atom.rank < atom.rank) return visit(node, or(top.yes, top.no))
    const under = (answer: boolean): Condition => visit(given(node, atom, answer), given(care, atom, answer))
    if (given(care, atom, true) === NEVER) return under(false)
    if (given(care, atom, false) === NEVER) return under(true)
    return branchOn(atom, under(true), under(false))
  }
  return implies(context, condition) ? ALWAYS : visit(condition, context)
}

/** Rebuilds a diagram from its leaves up. */
function rewrite(
  condition: Condition,
  rule: (atom: Atom, yes: Condition, no: Condition, node: Condition) => Condition,
): Condition {
  const known = new Map<Condition, Condition>()
  const visit = (node: Condition): Condition => {
    if (!node.branch) return node
    const result = known.get(node) ?? rule(node.branch.atom, visit(node.branch.yes), visit(node.branch.no), node)
    known.set(node, result)
    return result
  }
  return visit(condition)
}

/** Holds wherever some answers to the forgotten atoms make the condition hold. */
export function forget(condition: Condition, isForgotten: (atom: Atom) => boolean): Condition {
  return rewrite(condition, (atom, yes, no) => (isForgotten(atom) ? or(yes, no) : branchOn(atom, yes, no)))
}

export function nodesOf(condition: Condition): Condition[] {
  const nodes = new Set([condition])
  for (const { branch } of nodes) if (branch) nodes.add(branch.yes).add(branch.no)
  return [...nodes].filter((node) => node.branch)
}

export function atomsOf(condition: Condition): Atom[] {
  return [...new Set(nodesOf(condition).flatMap((node) => node.branch?.atom ?? []))]
}

/** The conditions whose conjunction it is, cut wherever every way to ALWAYS leads through one node. */
export function conjunctsOf(condition: Condition): Condition[] {
  const conjuncts: Condition[] = []
  for (let rest: Condition | undefined = condition; rest;) {
    const next = bottleneck(rest)
    conjuncts.push(
      next ? rewrite(rest, (atom, yes, no, node) => (node === next ? ALWAYS : branchOn(atom, yes, no))) : rest,
    )
    rest = next
  }
  return conjuncts
}

function bottleneck(root: Condition): Condition | undefined {
  const rankOf = (node: Condition): number => node.branch?.atom.rank ?? Infinity
  let frontier = [root]
  for (;;) {
    const [first, ...others] = frontier
    if (!first?.branch) return undefined
    if (first !== root && others.length === 0) return first
    const reached = new Set([...others, first.branch.yes, first.branch.no])
    if (reached.has(ALWAYS)) return undefined
    frontier = [...reached].filter((node) => node !== NEVER).sort((left, right) => rankOf(left) - rankOf(right))
  }
}
