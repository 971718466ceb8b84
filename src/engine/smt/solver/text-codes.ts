// The solver sees a text as a real number, its code. Constants get whole numbers in code point order, and other texts
// fall between them. This file turns codes back into texts.
import { at } from '../../../core/algebra/lists.js'
import * as numeric from '../../../core/algebra/numeric.js'
import type { Numeric } from '../../../core/algebra/numeric.js'
import { exactValueKey } from '../../../core/algebra/type.js'
import { compareValues } from '../terms/compare.js'
import type { Fn } from '../terms/term.js'

const LETTERS = 'abcdefghijklmnopqrstuvwxyz'
const ALPHABETS = [LETTERS, LETTERS.toUpperCase(), '0123456789', '!#$&()*+,-./', ' '].map((alphabet) =>
  Array.from(alphabet),
)

/** The model says that `fn` sends the text with code `from` to the one with code `to`. */
export interface Respelling {
  readonly fn: Fn
  readonly from: Numeric
  readonly to: Numeric
}

/** `count` readable texts strictly between the two, ascending. Fewer when there is no room. */
function between(low: string, high: string | undefined, count: number, suits: (text: string) => boolean): string[] {
  const fits = (text: string): boolean =>
    compareValues(low, text) < 0 && (high === undefined || compareValues(text, high) < 0) && suits(text)
  const found = new Set<string>()
  for (const prefixes of [[''], ALPHABETS.slice(0, 2).flat(), [low], [`${low}!`, `${low} `]]) {
    for (const alphabet of ALPHABETS) {
      for (const text of prefixes.flatMap((prefix) => alphabet.map((character) => prefix + character))) {
        if (found.size < count && fits(text)) found.add(text)
      }
    }
  }
  return [...found].sort(compareValues)
}

function spellingsOf(key: string): string[] {
  const lower = key.toLowerCase()
  const capitalised = lower.charAt(0).toUpperCase() + lower.slice(1)
  return [lower, key.toUpperCase(), capitalised].flatMap((text, index) => [
    text,
    ...(index === 1 ? [`${key} `, `${lower} `, `${key}  `] : []),
  ])
}

/** Turns a model's codes back into texts that compare with the constants, and each other, as the codes do. */
export function textDecoder(
  constants: readonly string[],
  codes: readonly Numeric[],
  respellings: readonly Respelling[],
): (code: Numeric) => string {
  const texts = new Map<string, string>(constants.map((text, code) => [exactValueKey(code), text]))
  const keyFunctions = new Map(respellings.map(({ fn, to }) => [exactValueKey(to), fn]))
  const respelled = respellings.filter(
    ({ from }) => !keyFunctions.has(exactValueKey(from)) && !texts.has(exactValueKey(from)),
  )
  const spelledLater = new Set(respelled.map(({ from }) => exactValueKey(from)))

  const gaps = new Map<number, Map<string, Numeric>>()
  for (const code of codes) {
    if (texts.has(exactValueKey(code)) || spelledLater.has(exactValueKey(code))) continue
    const gap = Math.max(0, Math.min(constants.length - 1, numeric.toDouble(numeric.floor(code))))
    gaps.set(gap, (gaps.get(gap) ?? new Map<string, Numeric>()).set(exactValueKey(code), code))
  }
  for (const [gap, members] of gaps) {
    const fn = [...members.keys()].map((key) => keyFunctions.get(key)).find((candidate) => candidate !== undefined)
    const chosen = between(
      at(constants, gap),
      constants[gap + 1],
      members.size,
      (text) => !fn || fn.evaluate?.([text]) === text,
    )
    const ascending = [...members.values()].sort(numeric.compare)
    ascending.forEach((code, index) => texts.set(exactValueKey(code), chosen[index] ?? `z${index}`))
  }

  const taken = new Set(texts.values())
  for (const { fn, from, to } of respelled) {
    if (texts.has(exactValueKey(from))) continue
    const key = texts.get(exactValueKey(to)) ?? ''
    const spelling = spellingsOf(key).find((text) => !taken.has(text) && fn.evaluate?.([text]) === key) ?? key
    taken.add(spelling)
    texts.set(exactValueKey(from), spelling)
  }
  return (code) => texts.get(exactValueKey(code)) ?? ''
}
