import { readText } from '../src/core/read-text.js'
import type { Result } from '../src/core/pair/result.js'

/** What a timeout costs, on either side. */
const timeoutSeconds = 20

export type Baseline = Readonly<Partial<Record<string, { readonly verdict: string; readonly seconds: number }>>>

/** A file of `{ "pairs": { ID: { "verdict", "seconds" } } }`. */
export function readBaseline(file: string): Baseline {
  return (JSON.parse(readText(file)) as { pairs: Baseline }).pairs
}

/**
 * The speed-up on each pair that the baseline checked, refuted or timed out on.
 * A pair that is not decided here counts as a timeout, however soon it was given up.
 */
export function speedUps(results: readonly Result[], baseline: Baseline): number[] {
  return results.flatMap(({ id, verdict, seconds }) => {
    const other = baseline[id]
    if (!other || !['checked', 'refuted', 'timeout'].includes(other.verdict)) return []
    const own = ['proved', 'checked', 'refuted'].includes(verdict) ? seconds : timeoutSeconds
    // A time that was rounded to nothing must not make the mean infinite.
    return [(other.verdict === 'timeout' ? timeoutSeconds : other.seconds) / Math.max(own, 0.001)]
  })
}
