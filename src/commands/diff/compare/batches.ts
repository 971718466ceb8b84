// A query with ten optional columns has a thousand paths, too many to compare each with all of the other version's. So
// they are verified in small batches.
import { sideWithout } from '../../../core/pair/absent-inputs.js'
import type { Assumption, Path, Side } from '../../../core/pair/pair.js'
import { standInsFor, type PathPair } from './selections.js'
import { canonical, keyOfPath } from './sides.js'

const batchSize = 12

export interface PathBatch {
  readonly before: Side
  readonly after: Side
  /** Set if these sides only stand in for others, which must be verified unless these pass. */
  readonly otherwise?: readonly PathBatch[]
}

const RETURNED_COLUMNS = / returning (?:"\w+"|`\w+`)(?:, (?:"\w+"|`\w+`))*$/

/** The write without its RETURNING, and that list, if it holds only plain columns. */
function apartFromReturning(path: Path): { write: string; list: string } | undefined {
  const parts = 'sql' in path.outcome ? path.outcome.sql : []
  const last = parts.at(-1)
  const list = typeof last === 'string' ? RETURNED_COLUMNS.exec(last)?.[0] : undefined
  if (typeof last !== 'string' || list === undefined) return undefined
  return { write: canonical({ ...path, outcome: [...parts.slice(0, -1), last.slice(0, -list.length)] }), list }
}

/** Where two writes differ only in the columns that they return, one pair stands for all with the same two lists. */
function withoutRepeatedLists(twins: readonly PathPair[]): PathPair[] {
  const seen = new Set<string>()
  return twins.filter((pair) => {
    const [old, now] = [apartFromReturning(pair.old), apartFromReturning(pair.now)]
    if (!old || old.write !== now?.write) return true
    const { size } = seen
    return seen.add(old.list + now.list).size > size
  })
}

/**
 * Splits two sides into batches that are all equivalent exactly if the sides are, the simplest first. The paths of a
 * side exclude each other, so two with the same condition need comparing only with each other, and not at all if their
 * SQL is the same.
 */
export function inBatches(before: Side, whole: Side, assumptions: readonly Assumption[] = []): PathBatch[] {
  if (before.paths.length <= batchSize) return [{ before, after: whole }]
  // A new optional field doubles the paths, and only those that leave it out have an earlier version.
  const absent = assumptions.flatMap((each) =>
    each.kind === 'arguments' && each.condition.kind === 'isUndefined' && each.condition.operand.kind === 'input'
      ? [each.condition.operand.name]
      : [],
  )
  const after = absent.length > 0 ? sideWithout(whole, new Set(absent)) : whole
  const unmatched = new Map(after.paths.map((path) => [canonical(path.when), path]))
  const allTwins: (PathPair & { size: number })[] = []
  const rest = before.paths.filter((old) => {
    const now = unmatched.get(canonical(old.when))
    if (!now) return true
    unmatched.delete(canonical(old.when))
    const key = keyOfPath(old)
    if (key !== keyOfPath(now)) allTwins.push({ old, now, size: key.length })
    return false
  })
  const twins = withoutRepeatedLists(allTwins.sort((left, right) => left.size - right.size))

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
