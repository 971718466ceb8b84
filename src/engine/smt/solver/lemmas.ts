// True facts about known functions, which the solver otherwise treats as unknown ones.
import type { SqlValue } from '../../../core/algebra/type.js'
import { LOCALE_LESS } from '../terms/collation.js'
import { equal } from '../terms/compare.js'
import { evaluator, type SmtModel } from '../terms/evaluate.js'
import { compound, constant, type Fn, isConstant, subterms, type Term, valueOf } from '../terms/term.js'

const MAX_CONSTANT_LEMMAS = 400

function isLearnable(term: Term): term is Term & { fn: Required<Pick<Fn, 'evaluate'>> & Fn } {
  return term.fn?.evaluate !== undefined && term.fn !== LOCALE_LESS
}

function valueAt(fn: Fn & Required<Pick<Fn, 'evaluate'>>, args: readonly SqlValue[]): Term {
  return equal(compound('apply', fn.sort, args.map(constant), -Infinity, Infinity, fn), constant(fn.evaluate(args)))
}

function axiomsOf(terms: readonly Term[]): Term[] {
  return terms.flatMap((term) => term.fn?.axiom?.(term) ?? [])
}

/** The definitions of the formula's functions and of those that they use, with the axioms of all. */
export function definitionsOf(formula: Term): Term[] {
  const definitions: Term[] = []
  const defined = new Set<Term>()
  for (let latest = [formula]; latest.length > 0; definitions.push(...latest)) {
    const fresh = subterms(latest).filter((term) => !defined.has(term))
    for (const term of fresh) defined.add(term)
    latest = fresh.flatMap((term) => term.fn?.definition?.(term) ?? [])
  }
  return [...definitions, ...axiomsOf(subterms(definitions))]
}

/** The functions' axioms, and the value of each function of one text on the formula's own text constants. */
export function initialLemmas(formula: Term): Term[] {
  const terms = subterms([formula])
  // An axiom may apply another function, which has an axiom too.
  const axioms = axiomsOf(terms)
  const lemmas = new Set([...axioms, ...axiomsOf(subterms(axioms))])
  const texts = ['', ...terms.map(({ value }) => value).filter((value) => typeof value === 'string')]
  let budget = MAX_CONSTANT_LEMMAS
  const covered = new Set<string>()
  for (const term of terms) {
    if (!isLearnable(term)) continue
    const [open, ...others] = term.args.filter((arg) => !isConstant(arg))
    const shape = `${term.fn.name} ${term.args.map((arg) => (arg === open ? '_' : arg.id)).join()}`
    if (open?.sort !== 'text' || others.length > 0 || covered.has(shape)) continue
    covered.add(shape)
    for (const text of texts.slice(0, Math.max(budget, 0))) {
      const args = term.args.map((arg) => (arg === open ? text : valueOf(arg)))
      lemmas.add(valueAt(term.fn, args))
    }
    budget -= texts.length
  }
  return [...lemmas]
}

/** Lemmas that give each modelled function its real value at the arguments that it has in this model. */
export function lemmasAgainst(formulas: readonly Term[], model: SmtModel): Term[] {
  const evaluate = evaluator(model)
  return subterms(formulas)
    .filter(isLearnable)
    .map((term) => valueAt(term.fn, term.args.map(evaluate)))
}
