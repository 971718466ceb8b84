// Sorts the matched queries of one database into those that have not changed and those that need a verdict.
import type { Problem } from '../problem.js'
import type { Affected } from './affected.js'
import { type Reading, readingsOf } from './inputs.js'
import { isUnchanged } from './judge.js'
import { type Match, matchQueries, ownName } from './match.js'
import type { Outlines } from './outline.js'
import type { FollowedQuery, Query } from './queries.js'
import { keyOfPaths } from './sides.js'
import type { Versions } from './versions.js'

export type Change =
  | { readonly after: Query; readonly verdict: Problem['verdict']; readonly reason: string }
  | {
      readonly before: FollowedQuery
      readonly after: FollowedQuery
      readonly readings: readonly Reading[]
      /** Why the two may be different queries, and not two versions of one. */
      readonly doubt?: string
    }

export interface Changes {
  readonly changed: readonly Change[]
  readonly added: readonly Query[]
  readonly removed: readonly Query[]
}

function sameParameters(before: FollowedQuery, after: FollowedQuery): boolean {
  return JSON.stringify(before.parameters) === JSON.stringify(after.parameters)
}

/** The common case, told without parsing anything. */
function isPlainlyUnchanged({ before, after }: Match): boolean {
  if (before.refusal || after.refusal) return false
  return sameParameters(before, after) && keyOfPaths(before.side.paths) === keyOfPaths(after.side.paths)
}

function changeOf({ before, after, ambiguous }: Match, outlines: Outlines): Change | undefined {
  if (after.refusal) {
    if (before.refusal && !outlines.mayHaveChanged(before, after)) return undefined
    const { verdict, reason } = after.refusal
    if (!before.refusal && verdict === 'invalid') return { after, verdict, reason }
    return { after, verdict: 'unsupported', reason: `the query may have changed, but cannot be followed: ${reason}` }
  }
  if (before.refusal) {
    const reason = `the earlier version of the query cannot be followed: ${before.refusal.reason}`
    return { after, verdict: 'unsupported', reason }
  }
  const readings = readingsOf(before, after, outlines.fieldChanges(before, after))
  if (readings.every(isUnchanged)) return undefined
  const isSure = !ambiguous && (ownName(before) === ownName(after) || sameParameters(before, after))
  const doubt = isSure ? undefined : `it differs from the former ${before.id}, but may be another query altogether`
  return { before, after, readings, doubt }
}

export async function changesIn(versions: Versions, affected: Affected): Promise<Changes> {
  const { matches, added, removed } = matchQueries(affected.before, affected.after)
  const broken = affected.broken.flatMap((after): Change[] => (after.refusal ? [{ after, ...after.refusal }] : []))
  const open = matches.filter((match) => !isPlainlyUnchanged(match))
  if (open.length === 0) return { changed: broken, added, removed }
  const { Outlines } = await import('./outline.js')
  const outlines = new Outlines(versions, affected.dependencies)
  return { changed: [...broken, ...open.flatMap((match) => changeOf(match, outlines) ?? [])], added, removed }
}
