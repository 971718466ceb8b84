// Sorts the matched queries of one database into those that have not changed and those that need a verdict.
import type { Problem } from '../../core/problem.js'
import type { Affected } from './read/affected.js'
import { isPlainlyUnchanged, sameParameters } from './compare/forms.js'
import { type InputAlignment, alignmentsOf } from './compare/inputs.js'
import { isUnchanged } from './compare/judge.js'
import { type QueryMatch, ownName } from './compare/match.js'
import { differsOnlyInComputedValues } from './read/computed.js'
import type { Outlines } from './read/outline.js'
import type { FollowedQuery, StoredQuery } from './read/queries.js'
import type { Versions } from './read/versions.js'

export type QueryChange =
  | { readonly after: StoredQuery; readonly verdict: Problem['verdict'] | 'unknown'; readonly reason: string }
  | {
      readonly before: FollowedQuery
      readonly after: FollowedQuery
      readonly alignments: readonly InputAlignment[]
      /** Why the two may be different queries, and not two versions of one. */
      readonly doubt?: string
      /** What else has changed for it, and is not verified. */
      readonly unverified?: string
    }

export interface QueryChanges {
  readonly changed: readonly QueryChange[]
  readonly added: readonly StoredQuery[]
  readonly removed: readonly StoredQuery[]
}

function changeOf({ before, after, ambiguous, differs }: QueryMatch, outlines: Outlines): QueryChange | undefined {
  if (after.refusal) {
    if (before.refusal && !differs) return undefined
    const { verdict, reason } = after.refusal
    if (!before.refusal && verdict === 'invalid') return { after, verdict, reason }
    return { after, verdict: 'unsupported', reason: `the query may have changed, but cannot be followed: ${reason}` }
  }
  if (before.refusal) {
    const reason = `the earlier version of the query cannot be followed: ${before.refusal.reason}`
    return { after, verdict: 'unsupported', reason }
  }
  const alignments = alignmentsOf(before, after, outlines.fieldChanges(before, after))
  if (alignments.every(isUnchanged)) return undefined
  const isSure = !ambiguous && (ownName(before) === ownName(after) || sameParameters(before, after))
  const doubt = isSure ? undefined : `it differs from the former ${before.id}, but may be another query altogether`
  return { before, after, alignments, doubt }
}

export async function changesIn(versions: Versions, affected: Affected): Promise<QueryChanges> {
  const { matches, added, removed, dependencies } = affected
  const broken = affected.broken.flatMap((after): QueryChange[] => (after.refusal ? [{ after, ...after.refusal }] : []))
  const differing = matches.filter((match) => !isPlainlyUnchanged(match))
  const recomputed = new Set(differing.filter(differsOnlyInComputedValues).map(({ after }) => after))
  const open = differing.filter(({ after }) => !recomputed.has(after))

  const [{ Outlines }, { unverifiedQueries }] = await Promise.all([
    import('./read/outline.js'),
    import('./read/unverified.js'),
  ])
  const outlines = new Outlines(versions, dependencies)
  const changes = new Map(open.map((match) => [match.after, changeOf(match, outlines)]))
  const changed = new Set([...changes].flatMap(([query, change]) => (change ? [query] : [])))
  for (const [after, reason] of unverifiedQueries(versions, affected, changed)) {
    const verdict = recomputed.has(after) ? 'unknown' : 'unsupported'
    const change = changes.get(after) ?? { after, verdict, reason }
    changes.set(after, 'alignments' in change ? { ...change, unverified: reason } : change)
  }
  return { changed: [...broken, ...[...changes.values()].filter((change) => change !== undefined)], added, removed }
}
