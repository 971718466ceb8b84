import { call, compare, constant, ifElse, isNull } from '../../core/algebra/build.js'
import type { Expression } from '../../core/algebra/operators.js'
import { BIGINT, BOOLEAN, type Collation, type SqlType } from '../../core/algebra/type.js'
import { minus, ONE, plus, retype, ZERO } from './numbers.js'
import { traitsOf, withTraits } from './traits.js'

export function textType(collation: Collation): SqlType {
  return { kind: 'text', collation }
}

export function collationOf(type: SqlType): Collation {
  return type.kind === 'text' ? type.collation : 'binary'
}

export function underCollation(text: Expression, collation: Collation): Expression {
  return text.type.kind === 'text' && text.type.collation === collation ? text : retype(text, textType(collation))
}

/** The text under COLLATE. */
export function collated(text: Expression, collation: Collation): Expression {
  return retype(text, withTraits(textType(collation), { ...traitsOf(text.type), collated: true }))
}

export function lengthOf(text: Expression, type: SqlType = BIGINT): Expression {
  return call('length', [text], type)
}

export function concatenate(parts: readonly Expression[], type: SqlType): Expression {
  const [first = constant('', type), ...rest] = parts
  return rest.reduce(
    (left, right) => {
      const known = left.kind === 'constant' && right.kind === 'constant' ? [left.value, right.value] : []
      const [a, b] = known
      return typeof a === 'string' && typeof b === 'string'
        ? constant(a + b, type)
        : call('concat', [left, right], type)
    },
    rest.length === 0 ? retype(first, type) : first,
  )
}

export function orEmpty(text: Expression): Expression {
  if (text.kind === 'constant') return text.value === null ? constant('', text.type) : text
  return ifElse(isNull(text), constant('', text.type), text)
}

/** The parts that are not NULL, with the separator between them. */
export function joinPresent(separator: Expression, parts: readonly Expression[], type: SqlType): Expression {
  const led = concatenate(
    parts.map((part) => orEmpty(concatenate([separator, part], type))),
    type,
  )
  return substringFrom(led, plus(lengthOf(separator), 1), type)
}

export function substring(text: Expression, start: Expression, count: Expression, type: SqlType): Expression {
  return call('substring', [text, start, count], type)
}

/** From `start` to the end. */
export function substringFrom(text: Expression, start: Expression, type: SqlType): Expression {
  return substring(text, start, plus(minus(lengthOf(text), start), 1), type)
}

/** `whenNegative` or `otherwise` by the sign of the number, which is often a constant. */
export function bySign(value: Expression, whenNegative: Expression, otherwise: Expression): Expression {
  if (value.kind !== 'constant') return ifElse(compare('<', value, ZERO), whenNegative, otherwise)
  return typeof value.value === 'number' && value.value < 0 ? whenNegative : otherwise
}

export function firstCharacters(text: Expression, count: Expression, type: SqlType): Expression {
  return substring(text, ONE, count, type)
}

export function lastCharacters(text: Expression, count: Expression, type: SqlType): Expression {
  return substring(text, plus(minus(lengthOf(text), count), 1), count, type)
}

export function trim(
  side: string | undefined,
  text: Expression,
  characters: Expression | undefined,
  type: SqlType,
): Expression {
  const set = characters ?? constant(' ', type)
  const started = side === 'trailing' ? text : call('trimStart', [text, set], type)
  return side === 'leading' ? started : call('trimEnd', [started, set], type)
}

export function like(text: Expression, pattern: Expression, escape: string): Expression {
  return call('like', [text, pattern, constant(escape, textType('binary'))], BOOLEAN)
}
