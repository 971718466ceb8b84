// Conditions as ordered binary decision diagrams. They are canonical, so a branch that no input takes is never run.
import { unsupported } from '../../core/problem.js'
import type { ConditionAtom, Condition } from './value.js'

export const ALWAYS: Condition = { id: 1 }
export const NEVER: Condition = { id: 0 }

/** More than the nodes of one evaluation, and small enough for two ids to fit in a number. */
const ID_RANGE = 2 ** 26
const CACHE_SIZE = 2 ** 15

let nextId = 2

/** Recent answers to a question about two conditions. A clash only costs the time to work one out again. */
class Cache<T> {
  private readonly lefts = new Float64Array(CACHE_SIZE)
  private readonly rights = new Float64Array(CACHE_SIZE)
  private readonly answers = new Array<T | undefined>(CACHE_SIZE).fill(undefined)

  get(left: Condition, right: Condition): T | undefined {
    const slot = slotOf(left, right)
    return this.lefts[slot] === left.id && this.rights[slot] === right.id ? this.answers[slot] : undefined
  }

  clear(): void {
    this.answers.fill(undefined)
  }

  set(left: Condition, right: Condition, answer: T): T {
    const slot = slotOf(left, right)
    this.lefts[slot] = left.id
    this.rights[slot] = right.id
    return (this.answers[slot] = answer)
  }
}

function slotOf(left: Condition, right: Condition): number {
  return (Math.imul(left.id, 40_503) + right.id) & (CACHE_SIZE - 1)
}

const conjunctions = new Cache<Condition>()
const disjunctions = new Cache<Condition>()
const overlapping = new Cache<boolean>()
const implications = new Cache<boolean>()

/** Empties the caches, so that the diagrams of earlier evaluations can be garbage-collected. */
export function releaseDiagrams(): void {
  conjunctions.clear()
  disjunctions.clear()
}

export function constant(truth: boolean): Condition {
  return truth ? ALWAYS : NEVER
}

export function branchOn(atom: ConditionAtom, yes: Condition, no: Condition): Condition {
  if (yes === no) return yes
  const key = (yes.id % ID_RANGE) * ID_RANGE + (no.id % ID_RANGE)
  let node = atom.nodes.get(key)
  if (!node) {
    if (--atom.budget.nodes < 0) throw unsupported('the conditions in this code are too tangled to follow')
    node = { id: nextId++, branch: { atom, yes, no }, negation: undefined }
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
  return (
    conjunctions.get(left, right) ??
    conjunctions.set(left, right, combine(left, right, topOf(left.branch, right.branch), and))
  )
}

export function or(left: Condition, right: Condition): Condition {
  if (!left.branch) return left === NEVER ? right : ALWAYS
  if (!right.branch) return right === NEVER ? left : ALWAYS
  if (left === right) return left
  return (
    disjunctions.get(left, right) ??
    disjunctions.set(left, right, combine(left, right, topOf(left.branch, right.branch), or))
  )
}

function topOf(left: { readonly atom: ConditionAtom }, right: { readonly atom: ConditionAtom }): ConditionAtom {
  return left.atom.rank <= right.atom.rank ? left.atom : right.atom
}

function combine(left: Condition, right: Condition, atom: ConditionAtom, operation: typeof and): Condition {
  const yes = operation(given(left, atom, true), given(right, atom, true))
  return branchOn(atom, yes, operation(given(left, atom, false), given(right, atom, false)))
}

export function all(conditions: readonly Condition[]): Condition {
  return conditions.reduce(and, ALWAYS)
}

export function any(conditions: readonly Condition[]): Condition {
  return conditions.reduce(or, NEVER)
}

/** Whether some input satisfies both. Like `implies`, it builds no diagram. */
export function overlaps(left: Condition, right: Condition): boolean {
  if (!left.branch || !right.branch || left === right) return left !== NEVER && right !== NEVER
  const atom = topOf(left.branch, right.branch)
  const under = (answer: boolean): boolean => overlaps(given(left, atom, answer), given(right, atom, answer))
  return overlapping.get(left, right) ?? overlapping.set(left, right, under(true) || under(false))
}

export function implies(premise: Condition, conclusion: Condition): boolean {
  if (premise === conclusion) return true
  if (!premise.branch || !conclusion.branch) return premise === NEVER || conclusion === ALWAYS
  const atom = topOf(premise.branch, conclusion.branch)
  const under = (answer: boolean): boolean => implies(given(premise, atom, answer), given(conclusion, atom, answer))
  return implications.get(premise, conclusion) ?? implications.set(premise, conclusion, under(true) && under(false))
}

function given(condition: Condition, atom: ConditionAtom, answer: boolean): Condition {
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
  const split = (
    node: Condition,
    care: Condition,
    atom: ConditionAtom,
    top: NonNullable<Condition['branch']>,
  ): Condition => {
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
  rule: (atom: ConditionAtom, yes: Condition, no: Condition, node: Condition) => Condition,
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

/** Existential quantification: holds wherever some answers to the forgotten atoms make the condition hold. */
export function forget(condition: Condition, isForgotten: (atom: ConditionAtom) => boolean): Condition {
  return rewrite(condition, (atom, yes, no) => (isForgotten(atom) ? or(yes, no) : branchOn(atom, yes, no)))
}

function nodesOf(condition: Condition): Condition[] {
  const nodes = new Set([condition])
  for (const { branch } of nodes) if (branch) nodes.add(branch.yes).add(branch.no)
  return [...nodes].filter((node) => node.branch)
}

export function atomsOf(condition: Condition): ConditionAtom[] {
  return [...new Set(nodesOf(condition).flatMap((node) => node.branch?.atom ?? []))]
}

/** Splits a condition into parts whose conjunction it is. It cuts at each node that all paths to ALWAYS go through. */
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
