import { closest } from 'fastest-levenshtein'

/** The end of a message about a word that is not one of `valid`: names the nearest. */
export function didYouMean(word: string, valid: readonly string[], prefix = ''): string {
  const lower = word.toLowerCase()
  const nearest =
    valid.find((name) => lower.length > 1 && name.toLowerCase().startsWith(lower)) ?? closest(lower, [...valid])
  return `Did you mean "${prefix}${nearest}"?`
}
