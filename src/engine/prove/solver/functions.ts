// Facts about modelled functions, such as multiplication and length, which this solver otherwise treats as unknown.
import { at } from '../../../core/algebra/lists.js'
import { multiply } from '../../smt/terms/arithmetic.js'
import { LOCALE_LESS } from '../../smt/terms/collation.js'
import { equal } from '../../smt/terms/compare.js'
import { all, implies } from '../../smt/terms/logic.js'
import { hasNativeForm } from '../../smt/solver/native.js'
import { apply, isConstant, type Term } from '../../smt/terms/term.js'
import type { TermNode } from './congruence.js'

/** The axioms of the calendar and of rounding need more arithmetic than this solver has. */
const LIGHT_AXIOMS = new Set(['product', 'length', 'position'])

export function isBetterKnownToZ3(term: Term): boolean {
  return term.operator === 'floor' || hasNativeForm(term) || term.fn?.name === 'monthNumber'
}

export function factsAbout({ term, args }: TermNode): Term[] {
  const { fn } = term
  if (!fn?.evaluate || fn === LOCALE_LESS) return []
  const facts = fn.axiom && LIGHT_AXIOMS.has(fn.name) ? [fn.axiom(term)] : []
  const known = args.map((arg) => (isConstant(arg.root.term) ? arg.root.term : arg.term))
  const premise = (): Term => all(known.map((value, index) => equal(at(term.args, index), value)))
  if (known.every(isConstant)) facts.push(implies(premise(), equal(term, apply(fn, known))))
  else if (fn.name === 'product' && known.some(isConstant))
    facts.push(implies(premise(), equal(term, multiply(at(known, 0), at(known, 1)))))
  return facts
}
