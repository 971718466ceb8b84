import type { Z3_ast, Z3_context, Z3_func_decl, Z3_sort } from 'z3-solver'
import { at } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { SqlValue } from '../../../core/algebra/type.js'
import { LOCALE_LESS } from '../terms/collation.js'
import { compareValues } from '../terms/compare.js'
import { hasNativeForm, nativeApplication, nativeText } from './native.js'
import { annotations, asNumber, type Fn, type Sort, subterms, type Term } from '../terms/term.js'
import type { Z3 } from './z3.js'

export interface Theories {
  /** Z3's strings in place of codes. Exact for more functions, and much slower. */
  readonly strings: boolean
  /** Z3's nonlinear arithmetic in place of unknown functions. */
  readonly nonlinear: boolean
  /** Lets the locale order text in any way, in place of by code point. */
  readonly anyLocale: boolean
}

/** A formula's terms as Z3's, in one context. */
export class Z3Translation {
  /** Arguments before the terms that use them. */
  readonly terms: readonly Term[]
  /** In code point order. A text's index is its code. */
  readonly textConstants: readonly string[]
  /** What to assert. */
  readonly assertions: Z3_ast[] = []
  private readonly asts = new Map<Term, Z3_ast>()
  private readonly functions = new Map<string, Z3_func_decl>()
  private readonly sorts: Readonly<Record<Sort, Z3_sort>>
  private readonly codes: ReadonlyMap<string, number>

  constructor(
    readonly Z3: Z3,
    readonly context: Z3_context,
    readonly theories: Theories,
    formulas: readonly Term[],
  ) {
    const real = Z3.mk_real_sort(context)
    this.sorts = {
      bool: Z3.mk_bool_sort(context),
      int: Z3.mk_int_sort(context),
      real,
      text: theories.strings ? Z3.mk_string_sort(context) : real,
    }
    this.terms = subterms(formulas)
    const texts = this.terms.map(({ value }) => value).filter((value) => typeof value === 'string')
    this.textConstants = [...new Set(['', ...texts])].sort(compareValues)
    this.codes = new Map(this.textConstants.map((text, code) => [text, code]))
    for (const term of this.terms) {
      this.asts.set(term, this.translate(term))
      if (term.sort === 'text' && (term.operator === 'variable' || term.fn)) this.limitText(term)
    }
    for (const formula of formulas) this.assertions.push(this.astOf(formula))
  }

  astOf(term: Term): Z3_ast {
    const ast = this.asts.get(term)
    if (ast === undefined) throw new Error(`term ${term.id} is from before the last reset`)
    return ast
  }

  private asReal(term: Term): Z3_ast {
    if (term.sort !== 'int') return this.astOf(term)
    return term.value === undefined
      ? this.Z3.mk_int2real(this.context, this.astOf(term))
      : this.literal(term.value, 'real')
  }

  /** The terms in one sort: real if any of them is, or if `sort` is. */
  private unified(terms: readonly Term[], sort?: Sort): Z3_ast[] {
    const real = sort === 'real' || terms.some((term) => term.sort === 'real')
    return terms.map((term) => (real ? this.asReal(term) : this.astOf(term)))
  }

  private literal(value: SqlValue, sort: Sort): Z3_ast {
    const { Z3, context } = this
    if (typeof value === 'boolean') return value ? Z3.mk_true(context) : Z3.mk_false(context)
    if (typeof value === 'string')
      return this.theories.strings ? nativeText(Z3, context, value) : this.literal(this.codes.get(value) ?? 0, 'real')
    if (typeof value === 'number' && Math.abs(value) < 2 ** 31) return Z3.mk_int(context, value, this.sorts[sort])
    const { numerator, denominator } = numeric.toFraction(value)
    return Z3.mk_numeral(context, denominator === 1n ? `${numerator}` : `${numerator}/${denominator}`, this.sorts[sort])
  }

  private limitText(term: Term): void {
    const { Z3, context } = this
    const [ast, maxLength] = [this.astOf(term), annotations.maxLength.get(term)]
    if (this.theories.strings) {
      if (maxLength !== undefined)
        this.assertions.push(Z3.mk_le(context, Z3.mk_seq_length(context, ast), this.literal(maxLength, 'int')))
      return
    }
    this.assertions.push(Z3.mk_ge(context, ast, this.literal('', 'text')))
    for (const text of this.textConstants) {
      if (maxLength !== undefined && Array.from(text).length > maxLength) {
        this.assertions.push(Z3.mk_not(context, Z3.mk_eq(context, ast, this.literal(text, 'text'))))
      }
    }
  }

  private call(name: string, sorts: readonly Sort[], result: Sort, args: Z3_ast[]): Z3_ast {
    const { Z3, context } = this
    const key = `${name}(${sorts.join()})${result}`
    let declaration = this.functions.get(key)
    if (declaration === undefined) {
      const symbol = Z3.mk_string_symbol(context, `f${this.functions.size}`)
      declaration = Z3.mk_func_decl(
        context,
        symbol,
        sorts.map((sort) => this.sorts[sort]),
        this.sorts[result],
      )
      this.functions.set(key, declaration)
    }
    return Z3.mk_app(context, declaration, args)
  }

  private less(args: readonly Term[]): Z3_ast {
    const operands = this.unified(args)
    const make = this.theories.strings && at(args, 0).sort === 'text' ? this.Z3.mk_str_lt : this.Z3.mk_lt
    return make(this.context, at(operands, 0), at(operands, 1))
  }

  /** A text's place in an unknown total order. Its inverse keeps different texts apart. */
  private localeRank(text: Term): Z3_ast {
    const rank = this.call('locale rank', ['text'], 'real', [this.astOf(text)])
    this.assertions.push(
      this.Z3.mk_eq(this.context, this.call('locale text', ['real'], 'text', [rank]), this.astOf(text)),
    )
    return rank
  }

  private application(term: Term, fn: Fn): Z3_ast {
    const { Z3, context, theories } = this
    if (fn === LOCALE_LESS) {
      return theories.anyLocale
        ? Z3.mk_lt(context, this.localeRank(at(term.args, 0)), this.localeRank(at(term.args, 1)))
        : this.less(term.args)
    }
    if (hasNativeForm(term) && (at(term.args, 0).sort === 'text' ? theories.strings : theories.nonlinear)) {
      const native = nativeApplication(Z3, context, term, this.unified(term.args, term.sort))
      if (native !== undefined) return native
    }
    // A decimal that happens to be whole has sort int, so all numbers are passed as reals.
    const sorts = term.args.map(({ sort }) => (sort === 'int' ? 'real' : sort))
    return this.call(
      fn.name,
      sorts,
      fn.sort,
      term.args.map((arg) => this.asReal(arg)),
    )
  }

  private floor(operand: Term): Z3_ast {
    const { Z3, context } = this
    const [factor, dividend] = operand.operator === 'scale' ? operand.args : []
    if (!factor || dividend?.sort !== 'int') return Z3.mk_real2int(context, this.astOf(operand))
    const { numerator, denominator } = numeric.toFraction(asNumber(factor.value))
    const product = Z3.mk_mul(context, [this.literal(numeric.fraction(numerator), 'int'), this.astOf(dividend)])
    return Z3.mk_div(context, product, this.literal(numeric.fraction(denominator), 'int'))
  }

  private translate(term: Term): Z3_ast {
    const { Z3, context } = this
    const { args, sort } = term
    if (term.value !== undefined) return this.literal(term.value, sort)
    if (term.fn) return this.application(term, term.fn)
    switch (term.operator) {
      case 'not':
        return Z3.mk_not(context, this.astOf(at(args, 0)))
      case 'and':
        return Z3.mk_and(context, this.unified(args))
      case 'or':
        return Z3.mk_or(context, this.unified(args))
      case 'ite': {
        const branches = this.unified(args.slice(1))
        return Z3.mk_ite(context, this.astOf(at(args, 0)), at(branches, 0), at(branches, 1))
      }
      case 'eq': {
        const operands = this.unified(args)
        return Z3.mk_eq(context, at(operands, 0), at(operands, 1))
      }
      case 'lt':
        return this.less(args)
      case 'add':
        return Z3.mk_add(context, this.unified(args))
      case 'scale':
        return Z3.mk_mul(context, this.unified(args))
      case 'floor':
        return this.floor(at(args, 0))
      default:
        return Z3.mk_const(context, Z3.mk_int_symbol(context, this.asts.size), this.sorts[sort])
    }
  }
}
