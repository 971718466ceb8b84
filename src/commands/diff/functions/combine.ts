// Decides what is reported for one function, from the verdicts on its statements and that on the whole.
import type { Result } from '../../../core/pair/result.js'
import type { ProgramVerdict } from '../../../core/program/program.js'
import { COUNT_COLUMN } from '../../../frontends/write-counts.js'
import { passes } from '../compare/judge.js'
import type { FunctionPair } from './read.js'

/** What is reported: some of the statements' results, and perhaps one for the whole function. */
export interface Combined {
  readonly statements: readonly Result[]
  readonly whole?: ProgramVerdict
}

function isClean(result: Result): boolean {
  return passes(result) && !result.changedColumns?.removed.length
}

function keeps({ before, after }: FunctionPair, part: 'aroundQueries' | 'afterQueries'): boolean {
  return before.digests[part] === after.digests[part]
}

function isSingle({ before, after }: FunctionPair): boolean {
  return before.digests.statements <= 1 && after.digests.statements <= 1
}

/** Whether the statements' results say all there is to say, as for one read with unchanged code around it. */
export function isSettledByStatements(pair: FunctionPair, results: readonly Result[]): boolean {
  if (results.some(({ verdict }) => verdict === 'invalid')) return true
  if (!keeps(pair, 'aroundQueries') || !isSingle(pair)) return false
  const { returnsResult, readsCount } = pair.after.digests
  return results.every(
    (result) =>
      (isClean(result) && !readsCount) ||
      (returnsResult && result.verdict !== 'unknown' && result.verdict !== 'unsupported'),
  )
}

function unfollowedAfter({ counterexample, ...result }: Result, why: string | undefined): Result {
  const reason = `the query gives other rows, but the code that uses them has changed too, and the function cannot be compared as a whole: ${why}`
  return {
    ...result,
    verdict: 'unknown',
    reason,
    notes: result.notes?.filter((note) => !note.includes('verieql-accept')),
  }
}

/** Whether it warns of something that the comparison of the function has not seen either. */
function staysOpen({ reason = '' }: Result, { callsUnfollowed }: ProgramVerdict): boolean {
  return reason.startsWith('not verified') && (callsUnfollowed === true || /every field|plugin/.test(reason))
}

export function combine(pair: FunctionPair, results: readonly Result[], whole: ProgramVerdict): Combined {
  const refuted = results.filter(({ verdict }) => verdict === 'refuted')
  const isCodeKept = keeps(pair, 'aroundQueries')
  if (passes(whole)) {
    const open = results.filter((result) => staysOpen(result, whole))
    if (open.length > 0 || whole.sendsTheSame) return { statements: open }
    return isCodeKept && results.length > 0 && results.every(isClean)
      ? { statements: results }
      : { statements: [], whole }
  }
  const areRefutationsSound = refuted.length > 0 && keeps(pair, 'afterQueries')
  if (whole.verdict === 'refuted') {
    if (!areRefutationsSound) return { statements: [], whole }
    if (isSingle(pair) && !pair.after.digests.readsCount) return { statements: results }
    // A statement's own counterexample may give an earlier result any value. That of the function can occur.
    const isShown = (result: Result): boolean =>
      result === refuted[0] ||
      Object.keys(result.counterexample?.inputs ?? {}).some((name) => name.includes('(result of'))
    const withCall = (result: Result): Result => ({
      ...result,
      counterexample: whole.counterexample,
      notes: result.notes?.filter((note) => !note.includes(COUNT_COLUMN)),
    })
    return { statements: results.map((result) => (isShown(result) ? withCall(result) : result)) }
  }
  if (areRefutationsSound && (!whole.isFinding || isSingle(pair))) return { statements: results }
  if (isCodeKept && results.some(({ verdict }) => verdict === 'unknown')) return { statements: results }
  if (whole.isFinding) return { statements: [], whole }
  if (isCodeKept) return { statements: results }
  const doubtful = results
    .filter((result) => !isClean(result))
    .map((result) => (result.verdict === 'refuted' ? unfollowedAfter(result, whole.reason) : result))
  return doubtful.length > 0
    ? { statements: doubtful }
    : {
        statements: [],
        whole: {
          ...whole,
          reason: `the code around its queries has changed, and the function cannot be compared as a whole: ${whole.reason}`,
        },
      }
}
