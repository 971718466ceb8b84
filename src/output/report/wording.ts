// The sentences that every reporter shares.
import type { Counterexample, Result } from '../../core/pair/result.js'
import { type Report, withStanding } from '../../commands/report.js'
import { count } from './text.js'

const engines = { postgres: 'PostgreSQL', sqlite: 'SQLite', mysql: 'MySQL' }

const differences: Record<Counterexample['difference'], string> = {
  rows: 'after returns different rows',
  order: 'after returns the rows in a different order',
  columns: 'after returns different columns',
  error: 'after fails where before succeeds',
  tables: 'after leaves different rows in the database',
}

function verdictText({ verdict, bound, reason, expect, counterexample }: Result): string {
  const upToBound = `up to ${count(bound, 'row')} a table`
  if (verdict === 'refuted') {
    const difference = differences[counterexample?.difference ?? 'rows']
    return expect ? `refuted, as expected: ${difference}` : `refuted: ${difference}`
  }
  if (verdict !== 'proved' && verdict !== 'checked') return `${verdict}: ${reason ?? 'no reason was given'}`
  const pass = verdict === 'proved' ? 'proved for databases of every size' : `checked ${upToBound}`
  return expect ? `expected a counterexample, but ${pass}` : pass
}

/** The verdict in a few words. It may contain the user's text, so the caller must escape it. */
export function headline(result: Result): string {
  const { accepted, changedColumns } = result
  if (accepted !== undefined) return `accepted: ${accepted}`
  if (result.changesBehaviour) return `changes behaviour: ${differences[result.counterexample?.difference ?? 'rows']}`
  if (!changedColumns) return verdictText(result)
  const changes = (['added', 'removed'] as const)
    .filter((change) => changedColumns[change].length > 0)
    .map((change) => `${change} ${changedColumns[change].join(', ')}`)
  return `the column list changed (${changes.join('; ')}); on the shared columns, ${verdictText(result)}`
}

export function confirmation({ confirmedBy }: Counterexample): string {
  return confirmedBy
    ? `Confirmed on ${engines[confirmedBy]}.`
    : 'Not replayed on a real database. For MySQL, VERIEQL_MYSQL_URL names a server to replay on.'
}

/** What else a reader should know of a verdict. */
export function remarks({ verdict, bound, notes = [], assumes = [], dependsOn }: Result): string[] {
  const reached = verdict === 'unknown' && bound > 0 ? [`no counterexample up to ${count(bound, 'row')} a table`] : []
  const constraints = dependsOn?.map((constraint) => `depends on ${constraint}`) ?? []
  return [
    ...reached,
    ...assumes.map((assumption) => `assumes that ${assumption}`),
    ...notes,
    ...(dependsOn?.length === 0 ? ['depends on no constraint'] : constraints),
  ]
}

export interface Tally {
  readonly text: string
  readonly standing: 'passed' | 'failed' | 'error' | 'warning'
}

export function tallies(report: Report): Tally[] {
  const labels = { failed: 'failed', error: 'could not be checked', warning: 'with a warning', passed: 'passed' }
  return (['failed', 'error', 'warning', 'passed'] as const).flatMap((standing) => {
    const { length } = withStanding(report, standing)
    return length > 0 ? [{ standing, text: `${length} ${labels[standing]}` }] : []
  })
}

/** `19 rules: 2 failed, 17 passed`. */
export function summary(report: Report, show: (tally: Tally) => string = ({ text }) => text): string {
  if (report.results.length === 0) return `No ${report.subject[1]} to check`
  return `${count(report.results.length, ...report.subject)}: ${tallies(report).map(show).join(', ')}`
}
