// What a run found, and what that means for the build. Every reporter starts from here.
import type { Result } from '../core/pair/result.js'
import type { Place } from '../core/problem.js'

export interface Unpaired {
  readonly change: 'added' | 'removed'
  readonly id: string
  readonly file: string
  readonly line: number
}

export interface Report {
  readonly results: readonly Result[]
  /** What one result is about, in the singular and the plural. */
  readonly subject: readonly [string, string]
  /** Whether `unknown` and `unsupported` are only warnings. */
  readonly allowUndecided: boolean
  /** Remarks on the run as a whole. */
  readonly notes?: readonly string[]
  /** Those of the notes, here or on a result, that are about how the schema was read. */
  readonly schemaNotes?: readonly string[]
  /** The text of a result's file in the version that was verified, if that may not be the one on the disk. */
  readonly readSource?: (file: string) => string
  /** Why the run fails whatever its results are, such as that it found no rule. */
  readonly error?: string
  /** The queries that `diff` found in only one of the two versions. */
  readonly unpaired?: readonly Unpaired[]
  /** For results that name no file, such as those of `batch`: where the input stood. */
  readonly inputPlaces?: ReadonlyMap<Result, Place>
  /** How many of the results came from the cache. */
  readonly cached?: number
  readonly seconds?: number
}

/** `failed` has evidence against it. `error` could not be checked. `warning` needs a look, but does not fail the build. */
export type Standing = 'passed' | 'failed' | 'error' | 'warning'

export function standingOf(result: Result, allowUndecided: boolean): Standing {
  const { verdict, expect, accepted, changedColumns } = result
  if (accepted !== undefined) return 'passed'
  if (result.changesBehaviour) return 'warning'
  if (verdict === 'invalid') return 'error'
  if (verdict === 'unknown' || verdict === 'unsupported') return allowUndecided ? 'warning' : 'error'
  if ((verdict === 'refuted') !== (expect === 'refuted')) return 'failed'
  return changedColumns?.removed.length ? 'warning' : 'passed'
}

export function withStanding(report: Report, ...standings: Standing[]): Result[] {
  return report.results.filter((result) => standings.includes(standingOf(result, report.allowUndecided)))
}

export function exitStatus(report: Report): 0 | 1 | 2 {
  if (withStanding(report, 'failed').length > 0) return 1
  return report.error !== undefined || withStanding(report, 'error').length > 0 ? 2 : 0
}
