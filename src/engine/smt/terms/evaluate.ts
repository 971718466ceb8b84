import { at } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { SqlValue } from '../../../core/algebra/type.js'
import { floor, scale, sum } from './arithmetic.js'
import { compareValues, equal, less } from './compare.js'
import { all, any, ite, not } from './logic.js'
import { apply, asNumber, type VariableAssignment, type Fn, placeholder, type Term, valueOf } from './term.js'

export interface SmtModel {
  /** A variable that is not listed is false, 0 or ''. */
  readonly variables: VariableAssignment
  /** The value of a function whose meaning is not known. */
  readonly unknownFunction: (fn: Fn, args: readonly SqlValue[]) => SqlValue
  /** Set to take the solver's guess at every function, also where its real meaning is known. */
  readonly guessesAll?: boolean
}

/** Names one application in a table of function values. */
export function applicationKey(fn: Fn, args: readonly SqlValue[]): string {
  return JSON.stringify([
    fn.name,
    fn.sort,
    ...args.map((arg) => (typeof arg === 'object' ? [numeric.format(arg)] : arg)),
  ])
}

/** Gives the value of any term under the model, and remembers those of subterms. */
export function evaluator(model: SmtModel): (term: Term) => SqlValue {
  const known = new Map<Term, SqlValue>()
  const evaluate = (term: Term): SqlValue => {
    if (term.value !== undefined) return term.value
    let value = known.get(term)
    if (value === undefined) known.set(term, (value = compute(term)))
    return value
  }
  const compute = (term: Term): SqlValue => {
    const { args, fn } = term
    const arg = (index: number): SqlValue => evaluate(at(args, index))
    if (fn)
      return fn.evaluate && !model.guessesAll
        ? fn.evaluate(args.map(evaluate))
        : model.unknownFunction(fn, args.map(evaluate))
    switch (term.operator) {
      case 'not':
        return arg(0) === false
      case 'and':
        return args.every((operand) => evaluate(operand) === true)
      case 'or':
        return args.some((operand) => evaluate(operand) === true)
      case 'ite':
        return arg(arg(0) === true ? 1 : 2)
      case 'eq':
        return compareValues(arg(0), arg(1)) === 0
      case 'lt':
        return compareValues(arg(0), arg(1)) < 0
      case 'add':
        return args.reduce<numeric.Numeric>((total, part) => numeric.add(total, asNumber(evaluate(part))), 0)
      case 'scale':
        return numeric.multiply(asNumber(arg(0)), asNumber(arg(1)))
      case 'floor':
        return numeric.floor(asNumber(arg(0)))
      default:
        return model.variables.get(term) ?? valueOf(placeholder(term.sort))
    }
  }
  return evaluate
}

function rebuild(term: Term, args: readonly Term[]): Term {
  if (term.fn) return apply(term.fn, args)
  switch (term.operator) {
    case 'not':
      return not(at(args, 0))
    case 'and':
      return all(args)
    case 'or':
      return any(args)
    case 'ite':
      return ite(at(args, 0), at(args, 1), at(args, 2))
    case 'eq':
      return equal(at(args, 0), at(args, 1))
    case 'lt':
      return less(at(args, 0), at(args, 1))
    case 'add':
      return sum(args)
    case 'scale':
      return scale(asNumber(at(args, 0).value), at(args, 1))
    case 'floor':
      return floor(at(args, 0))
    default:
      return term
  }
}

/** Replaces subterms, innermost first, and folds what becomes constant. */
export function substitution(replace: (term: Term) => Term | undefined): (term: Term) => Term {
  const known = new Map<Term, Term>()
  const substitute = (term: Term): Term => {
    if (term.value !== undefined) return term
    let result = known.get(term)
    if (!result) {
      const args = term.args.map(substitute)
      const rebuilt = args.every((arg, index) => arg === term.args[index]) ? term : rebuild(term, args)
      known.set(term, (result = replace(rebuilt) ?? rebuilt))
    }
    return result
  }
  return substitute
}
