import { closest } from 'fastest-levenshtein'

const otherNames = new Map([
  ['pg', 'postgres'],
  ['mariadb', 'mysql'],
  ['migrations', 'schema'],
  ['files', 'include'],
  ['ignore', 'exclude'],
])

/** A sentence that suggests the entry of `valid` that is nearest to a mistyped word. */
export function didYouMean(word: string, valid: readonly string[], prefix = ''): string {
  const lower = word.toLowerCase()
  const nearest =
    valid.find((name) => name === otherNames.get(lower) || (lower.length > 1 && name.startsWith(lower))) ??
    closest(lower, [...valid])
  return `Did you mean "${prefix}${nearest}"?`
}
