import { at } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { SqlValue } from '../../../core/algebra/type.js'
import { atMost, equal, less } from './compare.js'
import { matchesPattern, parsePattern } from './like-pattern.js'
import { and, iff } from './logic.js'
import { constantAlternativesOf, forEach } from './table.js'
import { apply, asNumber, asText, constant, EMPTY_TEXT, type Fn, isConstant, type Term, TRUE, ZERO } from './term.js'

function characters(text: SqlValue | undefined): string[] {
  return Array.from(asText(text))
}

function trimmed(text: readonly string[], unwanted: string): string[] {
  const start = text.findIndex((character) => !unwanted.includes(character))
  return start < 0 ? [] : text.slice(start)
}

export const TEXT_FUNCTIONS = {
  length: {
    name: 'length',
    sort: 'int',
    evaluate: ([text]) => characters(text).length,
    axiom: (length) => and(atMost(ZERO, length), iff(equal(length, ZERO), equal(at(length.args, 0), EMPTY_TEXT))),
  },
  substring: {
    name: 'substring',
    sort: 'text',
    equals: ([text, start, count], value) =>
      text && start?.value === 1 && value !== '' && count?.value === characters(value).length
        ? startsWith(text, asText(value))
        : undefined,
    evaluate: ([text, start, count]) => {
      const from = numeric.toDouble(asNumber(start)) - 1
      return characters(text)
        .slice(Math.max(from, 0), Math.max(from + numeric.toDouble(asNumber(count)), 0))
        .join('')
    },
  },
  position: {
    name: 'position',
    sort: 'int',
    evaluate: ([text, part]) => {
      const offset = asText(text).indexOf(asText(part))
      return offset < 0 ? 0 : characters(asText(text).slice(0, offset)).length + 1
    },
    axiom: (position) => atMost(ZERO, position),
  },
  replace: {
    name: 'replace',
    sort: 'text',
    evaluate: ([text, from, to]) => (from === '' ? asText(text) : asText(text).split(asText(from)).join(asText(to))),
  },
  trimStart: {
    name: 'trimStart',
    sort: 'text',
    evaluate: ([text, unwanted]) => trimmed(characters(text), asText(unwanted)).join(''),
  },
  trimEnd: {
    name: 'trimEnd',
    sort: 'text',
    evaluate: ([text, unwanted]) => trimmed(characters(text).reverse(), asText(unwanted)).reverse().join(''),
  },
} satisfies Record<string, Fn>

const CONCAT: Fn = { name: 'concat', sort: 'text', evaluate: (parts) => parts.map(asText).join('') }

/** Flat, with neighbouring constants joined, so that bracketing does not matter. */
export function concat(texts: readonly Term[]): Term {
  const parts: Term[] = []
  for (const part of texts.flatMap((text) => (text.fn === CONCAT ? text.args : [text]))) {
    const last = parts.at(-1)
    if (last && isConstant(last) && isConstant(part))
      parts[parts.length - 1] = constant(asText(last.value) + asText(part.value))
    else if (part !== EMPTY_TEXT) parts.push(part)
  }
  return parts.length > 1 ? apply(CONCAT, parts) : (parts[0] ?? EMPTY_TEXT)
}

const LIKE: Fn = {
  name: 'like',
  sort: 'bool',
  evaluate: ([text, pattern, escape]) => {
    const pieces =
      parsePattern(asText(pattern), asText(escape)) ?? parsePattern(asText(pattern) + asText(escape), asText(escape))
    return pieces !== undefined && matchesPattern(asText(text), pieces)
  },
}

/** The texts that start with `prefix` are a range of the code point order. */
function startsWith(text: Term, prefix: string): Term | undefined {
  const last = prefix.charCodeAt(prefix.length - 1)
  if (last >= 0xd7ff) return undefined
  return and(atMost(constant(prefix), text), less(text, constant(prefix.slice(0, -1) + String.fromCharCode(last + 1))))
}

export function like(text: Term, pattern: Term, escape: Term): Term {
  const table = isConstant(text) ? undefined : constantAlternativesOf(text)
  if (table) return forEach(table, (value) => like(value, pattern, escape))
  const pieces =
    isConstant(pattern) && isConstant(escape) ? parsePattern(asText(pattern.value), asText(escape.value)) : undefined
  const general = (): Term => apply(LIKE, [text, pattern, escape])
  if (!pieces || pieces.length > 2) return general()
  const [first = { literal: '' }, second] = pieces
  if (typeof first !== 'object') return first === '%' && !second ? TRUE : general()
  if (!second) return equal(text, constant(first.literal))
  return (second === '%' ? startsWith(text, first.literal) : undefined) ?? general()
}
