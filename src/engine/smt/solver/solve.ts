import { at } from '../../../core/algebra/lists.js'
import { LOCALE_LESS, localesAgree } from '../terms/collation.js'
import { compareValues } from '../terms/compare.js'
import { evaluator, type SmtModel } from '../terms/evaluate.js'
import { definitionsOf, initialLemmas, lemmasAgainst } from './lemmas.js'
import { hasNativeForm } from './native.js'
import { readModel } from './read-model.js'
import { compound, constant, FALSE, subterms, type Term } from '../terms/term.js'
import { type Theories, Z3Translation } from './translation.js'
import { checkUntil, createContext, createSolver, loadZ3 } from './z3.js'

export type Solution =
  | { readonly status: 'unsat' }
  /** The formula is true under `model`, with every known function at its real meaning. */
  | { readonly status: 'sat'; readonly model: SmtModel }
  /** `candidate` satisfies only an approximation of the formula. */
  | { readonly status: 'unknown'; readonly cause: 'time' | 'locale' | 'functions'; readonly candidate?: SmtModel }

export interface SolveLimits {
  /** On the `performance.now()` clock. */
  readonly deadline: number
  /** Gives up, as if out of time, after a fraction of a second. That is counted in Z3's steps, so it is repeatable. */
  readonly quick?: boolean
  /** How often a model that misuses a function may be replaced, counting the first. */
  readonly rounds?: number
}

const BRIEF_STEPS = 400_000
const STRING_STEPS = 4_000_000
const REFINEMENTS = 8
const PLAIN: Theories = { strings: false, nonlinear: false, anyLocale: false }

/** Z3's older simplex is about twice as fast on these formulas, but weak once there is integer division. */
function settingsFor({ terms, theories }: Z3Translation, { quick }: SolveLimits): Record<string, number> {
  const rlimit = quick ? BRIEF_STEPS : theories.strings ? STRING_STEPS : 0
  if (theories.strings || theories.nonlinear) return { rlimit }
  return terms.some(({ operator }) => operator === 'floor') ? { rlimit, relevancy: 0 } : { rlimit, 'arith.solver': 2 }
}

async function check(formulas: readonly Term[], theories: Theories, limits: SolveLimits): Promise<Solution> {
  if (performance.now() > limits.deadline) return { status: 'unknown', cause: 'time' }
  const instance = await loadZ3()
  const { Z3 } = instance
  // A context of its own makes the answer independent of what was solved before.
  const context = createContext(Z3)
  const translation = new Z3Translation(Z3, context, theories, formulas)
  const solver = createSolver(Z3, context, settingsFor(translation, limits))
  for (const assertion of translation.assertions) Z3.solver_assert(context, solver, assertion)

  const answer = await checkUntil(instance, context, solver, limits.deadline)
  if (answer === 'abandoned') return { status: 'unknown', cause: 'time' }

  let solution: Solution =
    answer === 'unsat'
      ? { status: 'unsat' }
      : { status: 'unknown', cause: limits.quick || performance.now() >= limits.deadline ? 'time' : 'functions' }
  if (answer === 'sat') {
    const model = Z3.solver_get_model(context, solver)
    Z3.model_inc_ref(context, model)
    solution = { status: 'sat', model: readModel(translation, model) }
    Z3.model_dec_ref(context, model)
  }
  Z3.solver_dec_ref(context, solver)
  Z3.del_context(context)
  return solution
}

/**
 * For a formula that compares text by locale: facts about the order of its constants that hold in every locale.
 * `undefined` if the answer for code point order already covers all locales.
 */
function sharedLocaleOrder(terms: readonly Term[]): Term[] | undefined {
  const comparisons = terms.filter(({ fn }) => fn === LOCALE_LESS)
  if (comparisons.length === 0) return undefined
  const texts = [
    ...new Set(['', ...terms.map(({ value }) => value).filter((value) => typeof value === 'string')]),
  ].sort(compareValues)
  const pairs = texts.flatMap((low, index) => texts.slice(index + 1).map((high) => [low, high] as const))
  const agreed = pairs.filter(([low, high]) => localesAgree(low, high))
  const usesCodePoints = terms.some((term) => term.operator === 'lt' && at(term.args, 0).sort === 'text')
  if (agreed.length === pairs.length && !usesCodePoints) return undefined
  return agreed.map((pair) => compound('apply', 'bool', pair.map(constant), -Infinity, Infinity, LOCALE_LESS))
}

/**
 * Decides whether the formula can be true. At first Z3 knows modelled functions only by their axioms, which is fast and
 * usually enough. If its model gives one a wrong value, the right value is added as a lemma, and later rounds use Z3's
 * exact but slow theories.
 */
export async function solve(formula: Term, limits: SolveLimits): Promise<Solution> {
  if (formula === FALSE) return { status: 'unsat' }
  const terms = subterms([formula])
  const native = terms.filter(hasNativeForm).map((term) => at(term.args, 0).sort === 'text')
  const exact: Theories = { ...PLAIN, strings: native.includes(true), nonlinear: native.includes(false) }
  const axioms = initialLemmas(formula)
  const lemmas = new Set(axioms)
  let theories = PLAIN
  let candidate: SmtModel | undefined
  for (let round = 0; round < (limits.rounds ?? REFINEMENTS); round++) {
    const solution = await check([formula, ...lemmas], theories, limits)
    if (solution.status === 'unknown') return { ...solution, candidate }
    if (solution.status === 'unsat') {
      const order = sharedLocaleOrder(terms)
      if (!order) return solution
      const general = await check([formula, ...lemmas, ...order], { ...theories, anyLocale: true }, limits)
      return general.status === 'sat' ? { status: 'unknown', cause: 'locale' } : general
    }
    if (evaluator(solution.model)(formula) === true) return solution
    candidate = solution.model
    const known = lemmas.size
    const definitions = definitionsOf(formula)
    for (const definition of definitions) lemmas.add(definition)
    for (const lemma of lemmasAgainst([formula, ...axioms, ...definitions], candidate)) lemmas.add(lemma)
    if (lemmas.size === known && (theories === exact || native.length === 0)) break
    if (native.length > 0 && (round > 0 || exact.nonlinear || lemmas.size === known)) theories = exact
  }
  return { status: 'unknown', cause: 'functions', candidate }
}
