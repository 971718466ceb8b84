// What the name of a MySQL collation says about it.
import type { Collation, NamedCollation } from '../../../core/algebra/type.js'

/** Stands for the collation's own part of the name where only a character set is given, as in `latin1_default`. */
export const DEFAULT_SUFFIX = '_default'

const DEFAULTS: Readonly<Partial<Record<string, string>>> = {
  latin1: 'latin1_swedish_ci',
  utf8mb3: 'utf8mb3_general_ci',
  ascii: 'ascii_general_ci',
}

export function characterSetOf(name: string): string {
  return name.replace(/_.*/, '')
}

/** The name in full, given that of the server's default collation for utf8mb4. */
export function fullCollationName(given: string, serverDefault: string): string {
  const name = given.replace(/^utf8_/, 'utf8mb3_').replace(/^uca1400_/, 'utf8mb4_uca1400_')
  if (!name.endsWith(DEFAULT_SUFFIX)) return name
  return characterSetOf(name) === 'utf8mb4' ? serverDefault : (DEFAULTS[characterSetOf(name)] ?? name)
}

/** A collation of which nothing is known, except that it differs from the others. */
export function unmodelled(name: string): NamedCollation {
  return `unmodelled padded ${name}`
}

/** Takes a full name. Collations for a language, such as `utf8mb4_turkish_ci`, are not modelled. */
export function collationNamed(name: string): Collation {
  const set = characterSetOf(name)
  const rest = name.slice(set.length + 1)
  const padding = /nopad|0900/.test(rest) ? 'unpadded' : 'padded'
  if (name === 'binary') return 'binary'
  if (name === 'latin1_swedish_ci') return `general padded ${name}`
  if (!/^(utf8mb[34]|ascii)$/.test(set) && name !== 'latin1_bin') return unmodelled(name)
  if (/^(nopad_|0900_)?bin$/.test(rest)) return padding === 'padded' ? 'trimmed' : 'binary'
  if (rest === 'general_ci') return 'loose'
  if (rest === 'general_nopad_ci') return `general unpadded ${rest}`
  if (/^(unicode(_520)?(_nopad)?|(0900|uca1400(_nopad)?)_ai)_ci$/.test(rest)) return `letters ${padding} ${rest}`
  if (/^(0900|uca1400(_nopad)?)_as_ci$/.test(rest)) return `accents ${padding} ${rest}`
  return /^(0900|uca1400(_nopad)?)_as_cs$/.test(rest) ? `cases ${padding} ${rest}` : unmodelled(name)
}
