// Sorts the matched queries of one database into those that have not changed and those that need a verdict.
import type { Problem } from '../../core/problem.js'
import type { Affected } from './read/affected.js'
import { isPlainlyUnchanged, sameParameters } from './compare/forms.js'
import { type Reading, readingsOf } from './compare/inputs.js'
import { isUnchanged } from './compare/judge.js'
import { type Match, ownName } from './compare/match.js'
import type { Outlines } from './read/outline.js'
import type { FollowedQuery, Query } from './read/queries.js'
import type { Versions } from './read/versions.js'

export type Change =
  | { readonly after: Query; readonly verdict: Problem['verdict']; readonly reason: string }
  | {
      readonly before: FollowedQuery
      readonly after: FollowedQuery
      readonly readings: readonly Reading[]
      /** Why the two may be different queries, and not two versions of one. */
      readonly doubt?: string
      /** What else has changed for it, and is not verified. */
      readonly unverified?: string
    }

export interface Changes {
  readonly changed: readonly Change[]
  readonly added: readonly Query[]
  readonly removed: readonly Query[]
}

function changeOf({ before, after, ambiguous, differs }: Match, outlines: Outlines): Change | undefined {
  if (after.refusal) {
    if (before.refusal && !differs && !outlines.mayHaveChanged(before, after)) return undefined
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

function restsOnUnfollowedCode(query: Query): boolean {
  return query.refusal !== undefined || query.computed.length > 0
}

export async function changesIn(versions: Versions, affected: Affected): Promise<Changes> {
  const { matches, added, removed, dependencies, imports } = affected
  const broken = affected.broken.flatMap((after): Change[] => (after.refusal ? [{ after, ...after.refusal }] : []))
  const open = matches.filter((match) => !isPlainlyUnchanged(match))
  const exposed = [...matches.map(({ after }) => after), ...affected.bystanders].filter(restsOnUnfollowedCode)
  if (open.length + exposed.length === 0) return { changed: broken, added, removed }

  const [{ Outlines }, { Suppliers }] = await Promise.all([import('./read/outline.js'), import('./read/suppliers.js')])
  const outlines = new Outlines(versions, dependencies)
  const changes = new Map(open.map((match) => [match.after, changeOf(match, outlines)]))
  const suppliers = new Suppliers(versions, outlines, imports, (file) => dependencies.has(file))
  for (const after of exposed) {
    const edited = suppliers.editBehind(after)
    if (edited === undefined) continue
    const reason = `it may take a value from \`${edited}\`, which has changed and is not followed`
    const change = changes.get(after) ?? { after, verdict: 'unsupported', reason: `not verified: ${reason}` }
    changes.set(after, 'readings' in change ? { ...change, unverified: `not verified: ${reason}` } : change)
  }
  return { changed: [...broken, ...[...changes.values()].filter((change) => change !== undefined)], added, removed }
}
