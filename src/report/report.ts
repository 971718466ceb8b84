// What a run found, and what that means for the build. Every reporter starts from here.
import type { Result } from '../pair/result.js'

export interface Report {
  readonly results: readonly Result[]
  /** What one result is about, in the singular and the plural. */
  readonly subject: readonly [string, string]
  /** Whether `unknown` and `unsupported` are only warnings. */
  readonly allowUndecided: boolean
  /** Remarks on the run as a whole. */
  readonly notes?: readonly string[]
  /** Why the run fails whatever its results are, such as that it found no rule. */
  readonly error?: string
  /** How many of the results came from the cache. */
  readonly cached?: number
  readonly seconds?: number
}

/** `failed` has evidence against it. `error` and `warning` could not be checked. */
export type Standing = 'passed' | 'failed' | 'error' | 'warning'

export function standingOf({ verdict, expect }: Result, allowUndecided: boolean): Standing {
  if (verdict === 'invalid') return 'error'
  if (verdict === 'unknown' || verdict === 'unsupported') return allowUndecided ? 'warning' : 'error'
  return (verdict === 'refuted') === (expect === 'refuted') ? 'passed' : 'failed'
}

export function withStanding(report: Report, ...standings: Standing[]): Result[] {
  return report.results.filter((result) => standings.includes(standingOf(result, report.allowUndecided)))
}

export function exitStatus(report: Report): 0 | 1 | 2 {
  if (withStanding(report, 'failed').length > 0) return 1
  return report.error !== undefined || withStanding(report, 'error').length > 0 ? 2 : 0
}
