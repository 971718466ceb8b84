import type { Z3_model } from 'z3-solver'
import { at } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { SqlValue } from '../../../core/algebra/type.js'
import { SPELLING_FUNCTIONS } from '../terms/collation.js'
import { applicationKey, evaluator, type SmtModel } from '../terms/evaluate.js'
import { readNativeText } from './native.js'
import { asNumber, isFresh, placeholder, type Term, valueOf } from '../terms/term.js'
import { textDecoder } from './text-codes.js'
import type { Z3Translation } from './translation.js'

const ALGEBRAIC_DIGITS = 12

function readRaw(
  { Z3, context, theories }: Z3Translation,
  model: Z3_model,
  term: Term,
  ast: ReturnType<Z3Translation['astOf']>,
): SqlValue {
  const result = Z3.model_eval(context, model, ast, true)
  if (result === null) return term.sort === 'bool' ? false : 0
  if (term.sort === 'bool') return Z3.is_eq_ast(context, result, Z3.mk_true(context))
  if (term.sort === 'text' && theories.strings)
    return Z3.is_string(context, result) ? readNativeText(Z3, context, result) : ''
  const rational = Z3.is_algebraic_number(context, result)
    ? Z3.get_algebraic_number_lower(context, result, ALGEBRAIC_DIGITS)
    : result
  if (!Z3.is_numeral_ast(context, rational)) return 0
  const [numerator = '0', denominator = '1'] = Z3.get_numeral_string(context, rational).split('/')
  return numeric.fraction(BigInt(numerator), BigInt(denominator))
}

/** Z3's model as values of the variables and of the unknown functions. */
export function readModel(translation: Z3Translation, model: Z3_model): SmtModel {
  const { terms, theories, textConstants } = translation
  const raw = new Map<Term, SqlValue>()
  const read = (term: Term): SqlValue => {
    let value = raw.get(term)
    if (value === undefined) raw.set(term, (value = readRaw(translation, model, term, translation.astOf(term))))
    return value
  }
  const unknowns = terms.filter(({ operator }) => operator === 'variable' || operator === 'apply')

  let decode = read
  if (!theories.strings) {
    const texts = unknowns.filter(({ sort }) => sort === 'text')
    const respellings = texts.flatMap((term) =>
      term.fn && SPELLING_FUNCTIONS.has(term.fn)
        ? [{ fn: term.fn, from: asNumber(read(at(term.args, 0))), to: asNumber(read(term)) }]
        : [],
    )
    const textOf = textDecoder(textConstants, texts.map(read).map(asNumber), respellings)
    decode = (term): SqlValue => (term.sort === 'text' ? textOf(asNumber(read(term))) : read(term))
  }

  const variables = new Map<Term, SqlValue>()
  const applications = new Map<string, SqlValue>()
  for (const term of unknowns) {
    if (!term.fn) variables.set(term, decode(term))
    else applications.set(applicationKey(term.fn, term.args.map(decode)), decode(term))
  }
  const decoded: SmtModel = {
    variables,
    unknownFunction: (fn, args) => applications.get(applicationKey(fn, args)) ?? valueOf(placeholder(fn.sort)),
  }

  // A witness variable exists only to equal some other term. It takes that term's real value, which may differ from the
  // value that Z3 gave to a function it does not know.
  const evaluate = evaluator(decoded)
  const witnessed = new Map<Term, SqlValue>()
  for (const term of terms) {
    const witness = term.operator === 'eq' ? term.args.find(isFresh) : undefined
    const other = witness && term.args.find((arg) => !isFresh(arg))
    if (witness && other && witness.sort !== 'bool' && !witnessed.has(witness) && read(term) === true)
      witnessed.set(witness, evaluate(other))
  }
  return { ...decoded, variables: new Map([...variables, ...witnessed]) }
}
