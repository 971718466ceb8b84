// A builder with ten optional columns has a thousand paths. Verified as one pair, each would meet all of the other side's.
import type { Path, Side } from '../pair/pair.js'
import { keyOfPaths } from './sides.js'

const batchSize = 12

function keyOfCondition({ when }: Path): string {
  return keyOfPaths([{ when, outcome: { skips: true }, firstRowOnly: false }])
}

/**
 * Pairs of sides that are all equivalent exactly if these two are, the simplest first. The paths of a side exclude each
 * other, so a path that has a twin with the same condition can meet only that twin.
 */
export function inBatches(before: Side, after: Side): [Side, Side][] {
  if (before.paths.length <= batchSize) return [[before, after]]
  const unmatched = new Map(after.paths.map((path) => [keyOfCondition(path), path]))
  const twins: { old: Path; now: Path; size: number }[] = []
  const rest = before.paths.filter((old) => {
    const now = unmatched.get(keyOfCondition(old))
    if (!now) return true
    unmatched.delete(keyOfCondition(old))
    const key = keyOfPaths([old])
    if (key !== keyOfPaths([now])) twins.push({ old, now, size: key.length })
    return false
  })
  twins.sort((left, right) => left.size - right.size)

  const sides = (old: Path[], now: Path[]): [Side, Side] => [
    { ...before, paths: old },
    { ...after, paths: now },
  ]
  const batches = Array.from({ length: Math.ceil(twins.length / batchSize) }, (_, index) => {
    const batch = twins.slice(index * batchSize, (index + 1) * batchSize)
    return sides(
      batch.map(({ old }) => old),
      batch.map(({ now }) => now),
    )
  })
  return rest.length > 0 && unmatched.size > 0 ? [...batches, sides(rest, [...unmatched.values()])] : batches
}
