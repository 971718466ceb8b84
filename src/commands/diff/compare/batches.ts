// A query with ten optional columns has a thousand paths, too many to compare each with all of the other version's. So
// they are verified in small batches.
import type { Path, Side } from '../../../core/pair/pair.js'
import { standInsFor, type PathPair } from './selections.js'
import { canonical, keyOfPath } from './sides.js'

const batchSize = 12

export interface PathBatch {
  readonly before: Side
  readonly after: Side
  /** Set if these sides only stand in for others, which must be verified unless these pass. */
  readonly otherwise?: readonly PathBatch[]
}

/**
 * Splits two sides into batches that are all equivalent exactly if the sides are, the simplest first. The paths of a
 * side exclude each other, so two with the same condition need comparing only with each other, and not at all if their
 * SQL is the same.
 */
export function inBatches(before: Side, after: Side): PathBatch[] {
  if (before.paths.length <= batchSize) return [{ before, after }]
  const unmatched = new Map(after.paths.map((path) => [canonical(path.when), path]))
  const twins: (PathPair & { size: number })[] = []
  const rest = before.paths.filter((old) => {
    const now = unmatched.get(canonical(old.when))
    if (!now) return true
    unmatched.delete(canonical(old.when))
    const key = keyOfPath(old)
    if (key !== keyOfPath(now)) twins.push({ old, now, size: key.length })
    return false
  })
  twins.sort((left, right) => left.size - right.size)

  const sides = (old: Path[], now: Path[]): PathBatch => ({
    before: { ...before, paths: old },
    after: { ...after, paths: now },
  })
  const batchesOf = (pairs: readonly PathPair[]): PathBatch[] =>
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
