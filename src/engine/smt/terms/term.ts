// The formulas that the solver gets. Constructors fold constants, so building a term over constants evaluates it.
import * as numeric from '../../../core/algebra/numeric.js'
import { isNumeric, type SqlValue } from '../../../core/algebra/type.js'
import { TooLarge } from '../../../core/problem.js'

export type Sort = 'bool' | 'int' | 'real' | 'text'

/** `scale` multiplies by a constant, its first argument. `lt` on text is by code point. */
export type Operator =
  'constant' | 'variable' | 'not' | 'and' | 'or' | 'ite' | 'eq' | 'lt' | 'add' | 'scale' | 'floor' | 'apply'

/** A function that the solver at first knows only by its `axiom`, and learns more about when a model misuses it. */
export interface Fn {
  readonly name: string
  readonly sort: Sort
  /** Its real meaning. Absent when that is not known. */
  readonly evaluate?: (args: readonly SqlValue[]) => SqlValue
  /** A fact that holds for every application. */
  readonly axiom?: (application: Term) => Term
  /** A fact that fixes the application's value. It is costly, so the solver tries without it first. */
  readonly definition?: (application: Term) => Term
  /** A simpler condition for the application to equal this constant, if there is one. */
  readonly equals?: (args: readonly Term[], value: SqlValue) => Term | undefined
  /** For an integer function that never decreases: the least argument at which it exceeds this value. */
  readonly firstAbove?: (value: numeric.Numeric) => numeric.Numeric
}

/** Terms are hash-consed: equal structure is one object. All have the same fields, which keeps V8 fast. */
export interface Term {
  readonly id: number
  readonly operator: Operator
  readonly sort: Sort
  readonly args: readonly Term[]
  /** Of a constant. */
  readonly value: SqlValue | undefined
  /** Of a variable. */
  readonly name: string
  readonly fn: Fn | undefined
  /** Bounds that follow from the term's shape alone, infinite when there are none. Counts have tight ones. */
  readonly low: number
  readonly high: number
}

export type VariableAssignment = ReadonlyMap<Term, SqlValue>

const MAX_TERMS = 1_000_000
const NO_ARGS: readonly Term[] = []

let lastId = 0
const compounds = new Map<string, Term>()
const integers = new Map<number, Term>()
const texts = new Map<string, Term>()

function leaf(operator: Operator, sort: Sort, value: SqlValue | undefined, name: string): Term {
  const exact = typeof value === 'number'
  const [low, high] = exact ? [value, value] : [-Infinity, Infinity]
  return { id: ++lastId, operator, sort, args: NO_ARGS, value, name, fn: undefined, low, high }
}

function remembered<Key>(table: Map<Key, Term>, key: Key, term: Term): Term {
  if (table.size >= MAX_TERMS) throw new TooLarge(`the formula has more than ${MAX_TERMS} terms`)
  table.set(key, term)
  return term
}

export const TRUE: Term = leaf('constant', 'bool', true, '')
export const FALSE: Term = leaf('constant', 'bool', false, '')

export function constant(value: SqlValue): Term {
  if (typeof value === 'boolean') return value ? TRUE : FALSE
  if (typeof value === 'number')
    return integers.get(value) ?? remembered(integers, value, leaf('constant', 'int', value + 0, ''))
  if (typeof value === 'string')
    return texts.get(value) ?? remembered(texts, value, leaf('constant', 'text', value, ''))
  const key = `${value.numerator}/${value.denominator}`
  return (
    compounds.get(key) ??
    remembered(compounds, key, leaf('constant', numeric.isInteger(value) ? 'int' : 'real', value, ''))
  )
}

export const ZERO: Term = constant(0)
export const ONE: Term = constant(1)
export const EMPTY_TEXT: Term = constant('')
const PERMANENT_IDS = lastId

/** The same name and sort give the same variable. */
export function variable(name: string, sort: Sort): Term {
  const key = `$${sort}:${name}`
  return compounds.get(key) ?? remembered(compounds, key, leaf('variable', sort, undefined, name))
}

/** A variable without a name, for a value that only has to exist. */
export function freshVariable(sort: Sort): Term {
  return leaf('variable', sort, undefined, '')
}

export function isFresh(term: Term): boolean {
  return term.operator === 'variable' && term.name === ''
}

/** Makes a term without folding anything. Prefer the constructors in the files beside this one, which do fold. */
export function compound(
  operator: Operator,
  sort: Sort,
  args: readonly Term[],
  low: number = -Infinity,
  high: number = Infinity,
  fn?: Fn,
): Term {
  let key: string = fn ? `@${sort}:${fn.name}` : operator
  for (const arg of args) key += ` ${arg.id}`
  return (
    compounds.get(key) ??
    remembered(compounds, key, { id: ++lastId, operator, sort, args, value: undefined, name: '', fn, low, high })
  )
}

export function apply(fn: Fn, args: readonly Term[]): Term {
  if (fn.evaluate && args.every(isConstant)) return constant(fn.evaluate(args.map(valueOf)))
  return compound('apply', fn.sort, args, -Infinity, Infinity, fn)
}

/** What is known of terms beyond their structure. It lasts as long as they do. */
export const annotations = {
  /** Terms of one family differ pairwise, and ascend by index. */
  ascending: new Map<Term, { readonly family: Term; readonly index: number }>(),
  maxLength: new Map<Term, number>(),
}

/** Drops every term. Ids start again, so that a pair's formula does not depend on the pairs before it. */
export function resetTerms(): void {
  for (const table of [compounds, integers, texts, annotations.ascending, annotations.maxLength]) table.clear()
  integers.set(0, ZERO).set(1, ONE)
  texts.set('', EMPTY_TEXT)
  lastId = PERMANENT_IDS
}

export function isConstant(term: Term): boolean {
  return term.value !== undefined
}

export function valueOf(term: Term): SqlValue {
  if (term.value === undefined) throw new TypeError(`a ${term.operator} term has no value`)
  return term.value
}

export function asNumber(value: SqlValue | undefined): numeric.Numeric {
  if (!isNumeric(value)) throw new TypeError(`expected a number, found ${String(value)}`)
  return value
}

export function asText(value: SqlValue | undefined): string {
  if (typeof value !== 'string') throw new TypeError(`expected text, found a ${typeof value}`)
  return value
}

/** A value for a term whose value does not matter. */
export function placeholder(sort: Sort): Term {
  return sort === 'bool' ? FALSE : sort === 'text' ? EMPTY_TEXT : ZERO
}

export function byId(left: Term, right: Term): number {
  return left.id - right.id
}

/** Every distinct subterm, arguments before the terms that use them. */
export function subterms(roots: Iterable<Term>): Term[] {
  const seen = new Set<Term>(roots)
  for (const term of seen) for (const arg of term.args) seen.add(arg)
  return [...seen].sort(byId)
}
