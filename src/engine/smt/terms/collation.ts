import { at } from '../../../core/algebra/lists.js'
import type { Collation } from '../../../core/algebra/type.js'
import { compareValues, equal, less } from './compare.js'
import { mapBranches } from './logic.js'
import { apply, asText, compound, FALSE, type Fn, type Term } from './term.js'

/** Converts character by character, as engines do: a letter whose other case is longer stays. */
function mapCharacters(text: string, convert: (character: string) => string): string {
  return text.replace(/./gsu, (character) =>
    convert(character).length === character.length ? convert(character) : character,
  )
}

function idempotent(name: string, convert: (text: string) => string): Fn {
  const fn: Fn = {
    name,
    sort: 'text',
    evaluate: ([text]) => convert(asText(text)),
    axiom: (result) => equal(apply(fn, [result]), result),
  }
  return fn
}

function withoutCaseOrAccent(text: string): string {
  if (/^[ -~]*$/.test(text)) return text.toUpperCase()
  const plain = text.replace(/[\u00c0-\u024f\u1e00-\u1eff]/g, (letter) =>
    letter === 'ß' ? 's' : letter.normalize('NFD').charAt(0),
  )
  return mapCharacters(plain, (character) => character.toUpperCase())
}

export const CASE_FUNCTIONS = {
  lower: idempotent('lower', (text) => mapCharacters(text, (character) => character.toLowerCase())),
  upper: idempotent('upper', (text) => mapCharacters(text, (character) => character.toUpperCase())),
  asciiLower: idempotent('asciiLower', (text) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase())),
  asciiUpper: idempotent('asciiUpper', (text) => text.replace(/[a-z]/g, (letter) => letter.toUpperCase())),
}

const LOOSE_LETTERS = idempotent('looseLetters', withoutCaseOrAccent)
const TRIMMED_KEY = idempotent('trimmedKey', (text) => text.replace(/ +$/, ''))
const LOOSE_KEY = idempotent('looseKey', (text) => withoutCaseOrAccent(text).replace(/ +$/, ''))

/** The functions that send all spellings of a text to one. */
export const SPELLING_FUNCTIONS: ReadonlySet<Fn> = new Set([
  ...Object.values(CASE_FUNCTIONS),
  TRIMMED_KEY,
  LOOSE_LETTERS,
  LOOSE_KEY,
])

/**
 * Applies a function such as `lower` to a text. It is pushed into the branches of `ite`, and replaces an inner call
 * that it makes redundant, so that the solver sees few calls.
 */
export function respell(fn: Fn, text: Term): Term {
  return mapBranches(text, (branch) => {
    const absorbs =
      branch.fn === fn ||
      (fn === LOOSE_KEY && branch.fn !== undefined && SPELLING_FUNCTIONS.has(branch.fn)) ||
      (fn.name.startsWith('ascii') && branch.fn?.name.startsWith('ascii') === true)
    return absorbs ? respell(fn, at(branch.args, 0)) : apply(fn, [branch])
  })
}

const KEY_FUNCTIONS: Readonly<Record<Collation, Fn | undefined>> = {
  binary: undefined,
  locale: undefined,
  trimmed: TRIMMED_KEY,
  loose: LOOSE_KEY,
  caseless: CASE_FUNCTIONS.lower,
  asciiCaseless: CASE_FUNCTIONS.asciiLower,
}

/** Two texts are equal under the collation when their keys are identical. */
export function collationKey(text: Term, collation: Collation): Term {
  const fn = KEY_FUNCTIONS[collation]
  return fn ? respell(fn, text) : text
}

/** `collationKey` for a text that is known. */
export function collationKeyOfText(text: string, collation: Collation): string {
  return asText(KEY_FUNCTIONS[collation]?.evaluate?.([text]) ?? text)
}

/** The key for LIKE. Unlike `collationKey` it keeps trailing spaces, which LIKE does not ignore. */
export function letterKey(text: Term, collation: Collation): Term {
  if (collation === 'trimmed') return text
  return collation === 'loose' ? respell(LOOSE_LETTERS, text) : collationKey(text, collation)
}

let collators: readonly Intl.Collator[] | undefined

/** Whether the usual locales order the two texts as their code points do. */
export function localesAgree(left: string, right: string): boolean {
  if (/^[a-z0-9]*$/.test(left + right)) return true
  collators ??= [new Intl.Collator('en'), new Intl.Collator('en', { ignorePunctuation: true })]
  const expected = Math.sign(compareValues(left, right))
  return collators.every((collator) => [0, expected].includes(Math.sign(collator.compare(left, right))))
}

/**
 * `<` under a locale that is not known. It evaluates by code point, as the embedded PostgreSQL does, and `solve` checks
 * that a pass also holds under other locales.
 */
export const LOCALE_LESS: Fn = {
  name: 'localeLess',
  sort: 'bool',
  evaluate: ([left, right]) => compareValues(asText(left), asText(right)) < 0,
}

/** Orders two collation keys. */
export function keyLess(left: Term, right: Term, collation: Collation): Term {
  if (collation !== 'locale' && collation !== 'caseless') return less(left, right)
  if (left === right) return FALSE
  if (typeof left.value === 'string' && typeof right.value === 'string' && localesAgree(left.value, right.value))
    return less(left, right)
  return compound('apply', 'bool', [left, right], -Infinity, Infinity, LOCALE_LESS)
}
