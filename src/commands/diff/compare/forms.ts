// Building every form of a large query takes seconds. So files are read with a sample of each query's forms, and all
// forms are built only for the queries that have an earlier version, and are not made by the same calls as that.
import type { QueryMatch } from './match.js'
import type { FollowedQuery, StoredQuery, QueryReader } from '../read/queries.js'
import { keyOfPaths } from './sides.js'

export function sameParameters(before: FollowedQuery, after: FollowedQuery): boolean {
  return JSON.stringify(before.parameters) === JSON.stringify(after.parameters)
}

/** The common case, told without parsing anything. */
export function isPlainlyUnchanged({ before, after }: QueryMatch): boolean {
  if (before.refusal || after.refusal || before.recipe !== after.recipe) return false
  return sameParameters(before, after) && keyOfPaths(before.side.paths) === keyOfPaths(after.side.paths)
}

async function inFull(
  reader: QueryReader,
  queries: readonly StoredQuery[],
): Promise<(query: StoredQuery) => StoredQuery> {
  const sampled = queries.filter((query) => !query.refusal && query.recipe !== undefined)
  const built = new Map<StoredQuery, StoredQuery | undefined>()
  for (const file of new Set(sampled.map((query) => query.file))) {
    const own = sampled.filter((query) => query.file === file)
    const found = await reader.read(
      file,
      own.map(({ line }) => line),
    )
    for (const query of own) {
      const whole = found.queries.find(({ id }) => id === query.id)
      if (!whole) throw new Error(`${query.id} was not found a second time`)
      built.set(query, whole)
    }
  }
  return (query) => built.get(query) ?? query
}

export async function withAllForms(
  matches: readonly QueryMatch[],
  earlier: QueryReader,
  later: QueryReader,
): Promise<QueryMatch[]> {
  const open = matches.filter((match) => !match.before.refusal && !match.after.refusal && !isPlainlyUnchanged(match))
  const old = await inFull(
    earlier,
    open.map(({ before }) => before),
  )
  const now = await inFull(
    later,
    open.map(({ after }) => after),
  )
  return matches.map((match) => {
    const [before, after] = [old(match.before), now(match.after)]
    const isRefusedNow = after.refusal !== undefined && after !== match.after
    return { ...match, before, after, ...(isRefusedNow && { differs: true }) }
  })
}
