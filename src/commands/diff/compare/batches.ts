// A builder with ten optional columns has a thousand paths. Verified as one pair, each would meet all of the other side's.
import type { Path, Side } from '../../../core/pair/pair.js'
import { standInsFor, type Twins } from './selections.js'
import { canonical, keyOfPath } from './sides.js'

const batchSize = 12

export interface Batch {
  readonly before: Side
  readonly after: Side
  /** Set if these sides only stand in for others, which must be verified unless these pass. */
  readonly otherwise?: readonly Batch[]
}

/**
 * Pairs of sides that are all equivalent exactly if these two are, the simplest first. The paths of a side exclude each
 * other, so a path that has a twin with the same condition can meet only that twin, and need not if it is the same.
 */
export function inBatches(before: Side, after: Side): Batch[] {
  if (before.paths.length <= batchSize) return [{ before, after }]
  const unmatched = new Map(after.paths.map((path) => [canonical(path.when), path]))
  const twins: (Twins & { size: number })[] = []
  const rest = before.paths.filter((old) => {
    const now = unmatched.get(canonical(old.when))
    if (!now) return true
    unmatched.delete(canonical(old.when))
    const key = keyOfPath(old)
    if (key !== keyOfPath(now)) twins.push({ old, now, size: key.length })
    return false
  })
  twins.sort((left, right) => left.size - right.size)

  const sides = (old: Path[], now: Path[]): Batch => ({
    before: { ...before, paths: old },
    after: { ...after, paths: now },
  })
  const batchesOf = (pairs: readonly Twins[]): Batch[] =>
    Array.from({ length: Math.ceil(pairs.length / batchSize) }, (_, index) => {
      const batch = pairs.slice(index * batchSize, (index + 1) * batchSize)
      return sides(
        batch.map(({ old }) => old),
        batch.map(({ now }) => now),
      )
    })
  const standIns = twins.length > batchSize ? standInsFor(twins) : []
  const covered = new Set(standIns.flatMap(({ members }) => members))
  return [
    ...standIns.map(({ old, now, members }) => ({ ...sides([old], [now]), otherwise: batchesOf(members) })),
    ...batchesOf(twins.filter((pair) => !covered.has(pair))),
    ...(rest.length > 0 && unmatched.size > 0 ? [sides(rest, [...unmatched.values()])] : []),
  ]
}
