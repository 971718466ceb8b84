// Refutes formulas over equality, unknown functions and linear order. A proof asks dozens of small questions,
// and each takes less time here than handing it to Z3 would.
import { at } from '../../../core/algebra/lists.js'
import { all } from '../../smt/terms/logic.js'
import { compound, FALSE, TRUE, type Term } from '../../smt/terms/term.js'
import { ClauseSet } from './clauses.js'
import { Congruence, type TermNode } from './congruence.js'
import { evaluatorOf } from './evaluate.js'
import { factsAbout, isBetterKnownToZ3 } from './functions.js'
import { checkOrders } from './order.js'

function isGate({ operator, sort, args }: Term): boolean {
  if (operator === 'eq') return at(args, 0).sort === 'bool'
  return operator === 'and' || operator === 'or' || operator === 'not' || (operator === 'ite' && sort === 'bool')
}

export class ProofSolver {
  private readonly clauses = new ClauseSet()
  private readonly graph = new Congruence((node, value) => this.implied.push([node, value]))
  private readonly literals = new Map<Term, number>()
  /** By variable: the boolean nodes that take its value, each with the literal that makes it true. */
  private readonly watchers = new Map<number, [TermNode, number][]>()
  private readonly implied: [TermNode, boolean][] = []
  private readonly asserted = new Set<Term>()
  /** For each decision: the graph's checkpoint before it. */
  private readonly checkpoints: number[] = []
  /**
   * The terms on which the truth of the assertions depends under the current assignment. `agenda` has those that are
   * still to be visited.
   */
  private readonly relevant = new Set<Term>()
  private agenda: Term[] = []
  private told = 0
  private refuted = false

  constructor(private readonly spend: (steps: number) => void) {
    const truth = this.clauses.newLiteral()
    this.clauses.add([truth])
    this.literals.set(TRUE, truth).set(FALSE, truth ^ 1)
  }

  /** Returns whether the formula is new. */
  assert(formula: Term): boolean {
    if (formula === TRUE || this.asserted.has(formula)) return false
    if (this.clauses.level > 0) {
      this.clauses.backtrack(0)
      this.rewind()
    }
    this.asserted.add(formula)
    this.require(this.literalOf(formula))
    return true
  }

  /** True only when the assertions cannot all hold. False leaves an assignment to inspect, which may be spurious. */
  refute(): boolean {
    this.rewind()
    while (!this.refuted) {
      let conflict: readonly number[] | undefined = this.propagate()
      if (!conflict) {
        const decision = this.nextDecision()
        if (decision !== undefined) {
          this.checkpoints.push(this.graph.checkpoint())
          this.clauses.decide(decision)
          continue
        }
        const nodes = [...this.relevant].flatMap((term) => this.graph.find(term) ?? [])
        const orders = checkOrders(this.graph, nodes, this.spend)
        if ('lemmas' in orders) {
          const lemmas = [...orders.lemmas, ...nodes.flatMap(factsAbout)]
          if (lemmas.filter((lemma) => this.assert(lemma)).length === 0) return false
          this.rewind()
          continue
        }
        conflict = orders.conflict
      }
      this.refuted = !this.clauses.learn(conflict)
      if (!this.refuted) this.rewind(this.clauses.trail.length - 1)
    }
    return true
  }

  /**
   * The whole formula, for Z3 to try, if the last assignment depends on arithmetic or text functions that Z3 knows
   * better.
   */
  formulaForZ3(): Term | undefined {
    return [...this.relevant].some(isBetterKnownToZ3) ? all([...this.asserted]) : undefined
  }

  /** Whether the last assignment rests on the term. */
  isRelevant(term: Term): boolean {
    return this.relevant.has(term)
  }

  /** Evaluates formulas under the last assignment, as far as that settles them. Only ever a hint. */
  evaluator(): (formula: Term) => boolean | undefined {
    return evaluatorOf(this.graph, (formula) => {
      const literal = this.literals.get(formula)
      return literal === undefined ? undefined : this.clauses.valueOf(literal)
    })
  }

  /**
   * Undoes the congruence graph to the current decision level. The literals of the trail from `untold` on have not been
   * passed to it yet.
   */
  private rewind(untold: number = this.clauses.trail.length): void {
    const [checkpoint] = this.checkpoints.splice(this.clauses.level)
    if (checkpoint !== undefined) {
      this.graph.undo(checkpoint)
      this.implied.length = 0
    }
    this.told = Math.min(this.told, untold)
    this.relevant.clear()
    this.agenda = [...this.asserted].reverse()
  }

  private require(...literals: readonly number[]): void {
    if (!this.clauses.add(literals)) this.refuted = true
  }

  private literalOf(formula: Term): number {
    if (formula.operator === 'not') return this.literalOf(at(formula.args, 0)) ^ 1
    const known = this.literals.get(formula)
    if (known !== undefined) return known
    this.spend(4)
    const self = this.clauses.newLiteral()
    this.literals.set(formula, self)
    if (isGate(formula)) this.defineGate(formula, self)
    else this.nodeOf(formula)
    return self
  }

  private defineGate({ operator, args }: Term, self: number): void {
    const inputs = args.map((arg) => this.literalOf(arg))
    if (operator === 'and' || operator === 'or') {
      const flip = operator === 'or' ? 1 : 0
      for (const input of inputs) this.require(self ^ flip ^ 1, input ^ flip)
      this.require(self ^ flip, ...inputs.map((input) => input ^ flip ^ 1))
      return
    }
    // `a = b` is `if a then b else not b`.
    const [condition, then] = [at(inputs, 0), at(inputs, 1)]
    for (const [unless, result] of [
      [condition ^ 1, then],
      [condition, inputs[2] ?? then ^ 1],
    ] as const) {
      this.require(unless, self ^ 1, result)
      this.require(unless, self, result ^ 1)
    }
  }

  private nodeOf(term: Term): TermNode {
    const literal = term.sort === 'bool' ? this.literalOf(term) : undefined
    const known = this.graph.find(term)
    if (known) return known
    this.spend(4)
    const isLeaf = isGate(term) || term.operator === 'ite'
    const node = this.graph.add(term, isLeaf ? [] : term.args.map((arg) => this.nodeOf(arg)))
    if (literal !== undefined) {
      this.watchers.set(literal >> 1, [...(this.watchers.get(literal >> 1) ?? []), [node, literal]])
      // A gate can have its value before it is first passed to a function.
      const value = this.clauses.valueOf(literal)
      if (value !== undefined)
        this.graph.equate(node, value ? this.graph.yes : this.graph.no, value ? literal : literal ^ 1)
    } else if (term.operator === 'ite') {
      const condition = this.literalOf(at(term.args, 0))
      this.require(condition ^ 1, this.literalOf(compound('eq', 'bool', [at(term.args, 1), term])))
      this.require(condition, this.literalOf(compound('eq', 'bool', [at(term.args, 2), term])))
    }
    return node
  }

  /** Lets the clauses and the graph tell each other what follows. Returns true literals that clash, if some do. */
  private propagate(): readonly number[] | undefined {
    const { clauses, graph } = this
    do {
      const broken = clauses.propagate()
      if (broken) return broken
      this.spend(1 + clauses.trail.length - this.told)
      for (; this.told < clauses.trail.length; this.told++) this.tell(at(clauses.trail, this.told))
      const clash = graph.close()
      if (clash) return clash
      for (const [node, value] of this.implied.splice(0)) {
        const literal = this.literalOf(node.term) ^ Number(!value)
        const reason = (): number[] => graph.explain([[node, value ? graph.yes : graph.no]])
        if (clauses.valueOf(literal) === false) return [...reason(), literal ^ 1]
        if (clauses.valueOf(literal) === undefined) clauses.assign(literal, reason)
      }
    } while (this.told < clauses.trail.length)
    return undefined
  }

  private tell(literal: number): void {
    for (const [node, positive] of this.watchers.get(literal >> 1) ?? []) {
      this.graph.equate(node, literal === positive ? this.graph.yes : this.graph.no, literal)
      if (literal === positive && node.term.operator === 'eq' && node.args.length > 0)
        this.graph.equate(at(node.args, 0), at(node.args, 1), literal)
    }
  }

  /** Walks down from the assertions to the first choice that their truth still depends on. */
  private nextDecision(): number | undefined {
    for (let term = this.agenda.at(-1); term; term = this.agenda.at(-1)) {
      const needs = this.relevant.has(term) ? [] : this.needsOf(term)
      if (typeof needs === 'number') return needs
      this.spend(1)
      this.relevant.add(term)
      this.agenda.pop()
      for (const need of needs) if (!this.relevant.has(need)) this.agenda.push(need)
    }
    return undefined
  }

  /** The terms that account for this one's value, or the literal to decide first. */
  private needsOf(term: Term): readonly Term[] | number {
    const { operator, args } = term
    const valueOf = (formula: Term): boolean | undefined => this.clauses.valueOf(this.literalOf(formula))
    if (term.sort === 'bool' && valueOf(term) === undefined) return this.literalOf(term) ^ 1
    if (operator === 'ite') {
      const condition = at(args, 0)
      return valueOf(condition) === undefined
        ? this.literalOf(condition)
        : [condition, at(args, valueOf(condition) ? 1 : 2)]
    }
    const decisive = operator === 'or'
    if ((operator !== 'and' && operator !== 'or') || valueOf(term) !== decisive) return args
    let best: number | undefined
    for (const arg of args) {
      const literal = this.literalOf(arg) ^ Number(!decisive)
      const value = this.clauses.valueOf(literal)
      if (value) return [arg]
      const { activity } = this.clauses
      if (value === undefined && (best === undefined || at(activity, literal >> 1) > at(activity, best >> 1)))
        best = literal
    }
    if (best === undefined) throw new RangeError('a gate has a value that none of its inputs can give')
    return best
  }
}
