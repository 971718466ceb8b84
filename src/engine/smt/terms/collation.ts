import { at } from '../../../core/algebra/lists.js'
import type { Collation, NamedCollation } from '../../../core/algebra/type.js'
import { compareValues, equal, less } from './compare.js'
import { and, mapBranches } from './logic.js'
import { apply, asText, compound, constant, FALSE, type Fn, type Term } from './term.js'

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

/** How a collation compares. A function that is absent leaves the text as it is. */
interface Comparer {
  /** Two texts are equal when their keys are identical. */
  readonly key?: Fn
  /** The key for LIKE, which goes letter by letter and does not ignore trailing spaces. */
  readonly letters?: Fn
  /** Keys are in the order of a locale, and not in that of their code points. */
  readonly byLocale?: boolean
  /** The shorter of two texts is filled with spaces before they are compared. */
  readonly padded?: boolean
}

const spellingFunctions = new Set([...Object.values(CASE_FUNCTIONS), TRIMMED_KEY, LOOSE_LETTERS, LOOSE_KEY])

/** The functions that send all spellings of a text to one. */
export const SPELLING_FUNCTIONS: ReadonlySet<Fn> = spellingFunctions

/** For a key, the functions that make no difference to it. */
const ignoredBy = new Map<Fn, readonly Fn[]>([[LOOSE_KEY, [...spellingFunctions]]])

/**
 * Applies a function such as `lower` to a text. It is pushed into the branches of `ite`, and replaces an inner call
 * that it makes redundant, so that the solver sees few calls.
 */
export function respell(fn: Fn, text: Term): Term {
  return mapBranches(text, (branch) => {
    const absorbs =
      branch.fn === fn ||
      ignoredBy.get(fn)?.some((ignored) => ignored === branch.fn) === true ||
      (fn.name.startsWith('ascii') && branch.fn?.name.startsWith('ascii') === true)
    return absorbs ? respell(fn, at(branch.args, 0)) : apply(fn, [branch])
  })
}

/** What each kind of `NamedCollation` makes of a letter. */
const LETTER_FOLDS: Readonly<Partial<Record<string, (text: string) => string>>> = {
  general: withoutCaseOrAccent,
  letters: (text) => text.replace(/[^ßẞ]+/g, withoutCaseOrAccent).toLowerCase(),
  accents: (text) => mapCharacters(text, (character) => character.toLowerCase()),
  cases: (text) => text,
}

function namedComparer(collation: Collation): Comparer {
  const [kind = '', padding] = collation.split(' ')
  const fold = LETTER_FOLDS[kind]
  if (!fold)
    return { key: { name: `key ${collation}`, sort: 'text' }, letters: { name: `letters ${collation}`, sort: 'text' } }
  const key = idempotent(`key ${collation}`, (text) => {
    const folded = kind === 'letters' ? fold(text).replaceAll('ß', 'ss') : fold(text)
    return padding === 'padded' ? folded.replace(/ +$/, '') : folded
  })
  const letters = kind === 'general' && padding === 'unpadded' ? key : idempotent(`letters ${collation}`, fold)
  spellingFunctions.add(key).add(letters)
  if (kind !== 'cases') ignoredBy.set(key, Object.values(CASE_FUNCTIONS))
  return { key, letters, byLocale: kind !== 'general', padded: padding === 'padded' }
}

const PLAIN_COMPARERS: Readonly<Record<Exclude<Collation, NamedCollation>, Comparer>> = {
  binary: {},
  locale: { byLocale: true },
  trimmed: { key: TRIMMED_KEY, padded: true },
  rightTrimmed: { key: TRIMMED_KEY },
  loose: { key: LOOSE_KEY, letters: LOOSE_LETTERS, padded: true },
  caseless: { key: CASE_FUNCTIONS.lower, letters: CASE_FUNCTIONS.lower, byLocale: true },
  asciiCaseless: { key: CASE_FUNCTIONS.asciiLower, letters: CASE_FUNCTIONS.asciiLower },
}

const comparers = new Map(Object.entries(PLAIN_COMPARERS))

function comparerOf(collation: Collation): Comparer {
  const comparer = comparers.get(collation) ?? namedComparer(collation)
  comparers.set(collation, comparer)
  return comparer
}

/** Two texts are equal under the collation when their keys are identical. */
export function collationKey(text: Term, collation: Collation): Term {
  const { key } = comparerOf(collation)
  return key ? respell(key, text) : text
}

/** `collationKey` for a text that is known. */
export function collationKeyOfText(text: string, collation: Collation): string {
  return asText(comparerOf(collation).key?.evaluate?.([text]) ?? text)
}

/** The key for LIKE. Unlike `collationKey` it keeps trailing spaces, which LIKE does not ignore. */
export function letterKey(text: Term, collation: Collation): Term {
  const { letters } = comparerOf(collation)
  return letters ? respell(letters, text) : text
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
  const { byLocale, padded } = comparerOf(collation)
  if (padded && !byLocale && typeof left.value === 'string' && typeof right.value === 'string') {
    const length = Math.max(left.value.length, right.value.length)
    return less(constant(left.value.padEnd(length)), constant(right.value.padEnd(length)))
  }
  // Filled with spaces, the empty text comes after one that starts with a tab.
  if (padded && left.value === '') return less(constant(' '), right)
  if (padded && right.value === '') return and(less(right, left), less(left, constant(' ')))
  if (!byLocale) return less(left, right)
  if (left === right) return FALSE
  if (typeof left.value === 'string' && typeof right.value === 'string' && localesAgree(left.value, right.value))
    return less(left, right)
  return compound('apply', 'bool', [left, right], -Infinity, Infinity, LOCALE_LESS)
}
