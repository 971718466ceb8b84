// Extends an assignment to terms that the solver has not seen.
import { at } from '../../../core/algebra/lists.js'
import { isConstant, type Term } from '../../smt/terms/term.js'
import type { Congruence, TermNode } from './congruence.js'

type FormulaTruth = (formula: Term) => boolean | undefined

export function evaluatorOf(graph: Congruence, assigned: FormulaTruth): FormulaTruth {
  const classes = new Map<Term, TermNode | undefined>()
  const classOfTruth = (truth: boolean | undefined): TermNode | undefined =>
    truth === undefined ? undefined : truth ? graph.yes : graph.no

  const compute = (term: Term): TermNode | undefined => {
    const { operator, args } = term
    const known =
      term.sort === 'bool' ? classOfTruth(assigned(term)) : operator === 'ite' ? undefined : graph.find(term)?.root
    if (known || args.length === 0) return known ?? graph.find(term)?.root
    if (operator === 'ite') {
      const condition = truthOf(at(args, 0))
      return condition === undefined ? graph.find(term)?.root : classOf(at(args, condition ? 1 : 2))
    }
    if (operator === 'not') {
      const truth = truthOf(at(args, 0))
      return truth === undefined ? undefined : classOfTruth(!truth)
    }
    if (operator === 'and' || operator === 'or') {
      const decisive = operator === 'or'
      if (args.some((arg) => truthOf(arg) === decisive)) return classOfTruth(decisive)
      return args.every((arg) => truthOf(arg) === !decisive) ? classOfTruth(!decisive) : undefined
    }
    const values = args.map(classOf)
    if (!values.every((value) => value !== undefined)) return undefined
    if (operator === 'eq' && (values[0] === values[1] || values.every((value) => isConstant(value.term))))
      return classOfTruth(values[0] === values[1])
    return graph.classFor(term, values)
  }

  const classOf = (term: Term): TermNode | undefined => {
    if (!classes.has(term)) classes.set(term, compute(term))
    return classes.get(term)
  }
  const truthOf: FormulaTruth = (formula) => {
    const value = classOf(formula)
    return value === graph.yes || (value === graph.no ? false : undefined)
  }
  return truthOf
}
