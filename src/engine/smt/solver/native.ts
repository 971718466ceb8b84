// The functions that Z3's own theories of strings and nonlinear arithmetic can state exactly.
import type { Z3_ast, Z3_context } from 'z3-solver'
import { at } from '../../../core/algebra/lists.js'
import { parsePattern } from '../terms/like-pattern.js'
import type { Term } from '../terms/term.js'
import type { Z3 } from './z3.js'

const NATIVE_NAMES = new Set(['product', 'ratio', 'concat', 'length', 'substring', 'position', 'like'])

export function hasNativeForm(term: Term): boolean {
  return term.fn?.evaluate !== undefined && NATIVE_NAMES.has(term.fn.name)
}

export function nativeText(Z3: Z3, context: Z3_context, text: string): Z3_ast {
  return Z3.mk_string(
    context,
    text.replace(/[^a-z0-9]/giu, (character) => `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`),
  )
}

export function readNativeText(Z3: Z3, context: Z3_context, ast: Z3_ast): string {
  return Z3.get_string(context, ast).replace(/\\u\{([0-9a-f]+)\}/g, (_, code: string) =>
    String.fromCodePoint(parseInt(code, 16)),
  )
}

function nativeLike(Z3: Z3, context: Z3_context, term: Term, text: Z3_ast): Z3_ast | undefined {
  const [, pattern, escape] = term.args.map(({ value }) => value)
  const pieces = typeof pattern === 'string' && typeof escape === 'string' ? parsePattern(pattern, escape) : undefined
  if (!pieces?.length) return undefined
  const sort = Z3.mk_re_sort(context, Z3.mk_string_sort(context))
  const parts = pieces.map((piece) => {
    if (piece === '%') return Z3.mk_re_full(context, sort)
    return piece === '_'
      ? Z3.mk_re_allchar(context, sort)
      : Z3.mk_seq_to_re(context, nativeText(Z3, context, piece.literal))
  })
  return Z3.mk_seq_in_re(context, text, parts.length === 1 ? at(parts, 0) : Z3.mk_re_concat(context, parts))
}

/** `args` are the term's arguments, translated, and made real where the result is. */
export function nativeApplication(Z3: Z3, context: Z3_context, term: Term, args: Z3_ast[]): Z3_ast | undefined {
  const first = at(args, 0)
  const integer = (value: number): Z3_ast => Z3.mk_int(context, value, Z3.mk_int_sort(context))
  switch (term.fn?.name) {
    case 'product':
      return Z3.mk_mul(context, args)
    case 'ratio': {
      const zero = Z3.mk_real(context, 0, 1)
      return Z3.mk_ite(context, Z3.mk_eq(context, at(args, 1), zero), zero, Z3.mk_div(context, first, at(args, 1)))
    }
    case 'concat':
      return Z3.mk_seq_concat(context, args)
    case 'length':
      return Z3.mk_seq_length(context, first)
    case 'substring': {
      const offset = Z3.mk_sub(context, [at(args, 1), integer(1)])
      const early = Z3.mk_lt(context, offset, integer(0))
      const count = Z3.mk_ite(context, early, Z3.mk_add(context, [at(args, 2), offset]), at(args, 2))
      return Z3.mk_seq_extract(context, first, Z3.mk_ite(context, early, integer(0), offset), count)
    }
    case 'position':
      return Z3.mk_add(context, [Z3.mk_seq_index(context, first, at(args, 1), integer(0)), integer(1)])
    case 'like':
      return nativeLike(Z3, context, term, first)
    default:
      return undefined
  }
}
