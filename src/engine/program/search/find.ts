// Looks for a database and a call on which a target holds, however `before` breaks its ties.
import { OutOfTime } from '../../encode/index.js'
import { matchingChoice, type SolverBudget } from '../../search/index.js'
import { fixing } from '../../search/solve/choices.js'
import * as smt from '../../smt/index.js'
import type { Term } from '../../smt/index.js'
import { breaksOwnTies } from '../database/encoder.js'
import { exploreNear } from './neighbours.js'
import type { Leaf, PathTree } from './paths.js'

export type Target = (leaf: Leaf) => Term

export interface Hit {
  readonly model: smt.SmtModel
  readonly leaf: Leaf
}

/** The solver could not tell whether there is one. */
export class Undecided extends Error {}

const MOST_ORDERS = 40
const MOST_GUESSES = 12

function overlaid(model: smt.SmtModel, order: smt.VariableAssignment): smt.SmtModel {
  return { ...model, variables: new Map([...model.variables, ...order]) }
}

export class Finder {
  /** Ways for `before` to break its ties. A hit must hold under them all. The first follows `after`. */
  private readonly orders: smt.VariableAssignment[] = [new Map([[breaksOwnTies(), false]])]
  private rounds = 0
  private guesses = 0

  /** `onModel` gets each model of the solver before its path is run. */
  constructor(
    readonly tree: PathTree,
    private readonly budget: SolverBudget,
    private readonly onModel: (model: smt.SmtModel) => void,
  ) {}

  /** Undefined if there is none. `within` narrows the databases and calls. Throws `Restart`. */
  async find(
    target: Target,
    within: () => Term = () => smt.TRUE,
    triesOrders: boolean = true,
  ): Promise<Hit | undefined> {
    const { tree } = this
    for (;;) {
      const open = tree.formula(target, smt.TRUE)
      const own = new Set(tree.choices.map(({ variable }) => variable))
      const instances = (triesOrders ? this.orders : this.orders.slice(0, 1)).map((order) =>
        smt.substitution((term) => (order.has(term) || own.has(term) ? smt.constant(order.get(term) ?? 0) : undefined))(
          open,
        ),
      )
      const found = await this.modelOf(smt.all([tree.admissible, within(), ...instances]), target, within())
      if (!found) return undefined
      if (found === 'explored') continue
      const model = { ...found, variables: new Map([...found.variables].filter(([variable]) => !own.has(variable))) }
      this.onModel(model)
      const known = tree.leaves.length
      const models = this.orders.map((order) => overlaid(model, order))
      const [first = model] = models
      const leaf = tree.leafFor(first)
      const holds = (each: smt.SmtModel): boolean => smt.evaluator(each)(target(tree.leafFor(each))) === true
      const isLegal = (): boolean => smt.evaluator(first)(smt.and(tree.admissible, within())) === true
      const isHit = (triesOrders ? models : [first]).map(holds).every(Boolean) && isLegal()
      if (isHit && !(triesOrders && (await this.learnOrder(first, target)))) return { model: first, leaf }
      if (tree.leaves.length > known) for (const each of models) exploreNear(tree, each, ++this.rounds)
    }
  }

  /** Undefined if the formula has none. The solver is first asked only once, since it is slow to learn a function. */
  private async modelOf(formula: Term, target: Target, within: Term): Promise<smt.SmtModel | 'explored' | undefined> {
    for (const rounds of [1, undefined]) {
      const solution = await this.budget.solve(formula, false, rounds)
      if (solution.status !== 'unknown') return solution.status === 'sat' ? solution.model : undefined
      if (solution.cause === 'time') throw new OutOfTime()
      if (solution.cause === 'locale')
        throw new Undecided("whether the versions agree depends on the database's collation")
      const found = solution.candidate && this.despiteFunctions(solution.candidate, target, within)
      if (found) return found
    }
    throw new Undecided('the solver models text functions, rounding and products only in part')
  }

  /**
   * The solver's model gives some function a wrong value. Its path is run all the same, since a pass has to cover it.
   * If that path was known, a real model is looked for nearby.
   */
  private despiteFunctions(
    candidate: smt.SmtModel,
    target: Target,
    within: Term,
  ): smt.SmtModel | 'explored' | undefined {
    const { tree } = this
    const known = tree.leaves.length
    this.onModel(candidate)
    for (const order of this.orders) tree.leafFor({ ...overlaid(candidate, order), guessesAll: true })
    if (tree.leaves.length > known) return 'explored'
    const isHit = (model: smt.SmtModel, leaf: Leaf): boolean =>
      smt.evaluator(model)(smt.and(within, target(leaf))) === true
    const start = overlaid(candidate, this.orders[0] ?? new Map())
    return ++this.guesses <= MOST_GUESSES ? exploreNear(tree, start, ++this.rounds, isHit) : undefined
  }

  /** Whether `before` can break its ties so that the target does not hold. That way is then kept. */
  private async learnOrder(model: smt.SmtModel, target: Target): Promise<boolean> {
    const { tree } = this
    for (;;) {
      const own = new Set(tree.choices.map(({ variable }) => variable))
      if (own.size === 0) return false
      const evaluate = smt.evaluator(model)
      const fix = fixing(
        (variable) => (variable === breaksOwnTies() ? true : own.has(variable) ? undefined : evaluate(variable)),
        model.unknownFunction,
      )
      const match = await matchingChoice(
        fix(tree.formula(target, smt.FALSE)),
        tree.choices,
        model.unknownFunction,
        this.budget.solve,
      )
      if (match === 'none') return false
      if (match === 'unknown' || this.orders.length > MOST_ORDERS)
        throw new Undecided('the rows of the earlier version can come in too many orders')
      const order = new Map([...match, [breaksOwnTies(), true]])
      const other = overlaid(model, order)
      if (smt.evaluator(other)(target(tree.leafFor(other))) === true) continue
      this.orders.push(order)
      return true
    }
  }
}
