// SARIF 2.1.0, for code scanning. Only results that need attention are listed.
import { createHash } from 'node:crypto'
import type { Result } from '../../../core/pair/result.js'
import { version } from '../../../version.js'
import { type Report, standingOf, withStanding } from '../../../commands/report.js'
import { repositoryPath } from '../repository-path.js'
import { describeResult } from './terminal.js'
import { printable, printableJson } from '../text.js'

const kinds = {
  refuted: 'A rewritten query returns something that the original could not.',
  'missing-counterexample': 'A rule that is marked as a known trap has no counterexample.',
  'removed-columns': 'A changed query no longer returns some of its columns.',
  unknown: 'A rewrite could not be decided.',
  unsupported: 'A rewrite uses something that is not modelled.',
  invalid: 'A query, a rule or the schema is not valid.',
}

function kindOf({ verdict, expect }: Result): keyof typeof kinds {
  if (verdict !== 'proved' && verdict !== 'checked') return verdict
  return expect ? 'missing-counterexample' : 'removed-columns'
}

/** In a SARIF message `[text](target)` is a link, and `{0}` a placeholder. */
function message(text: string): { text: string } {
  return { text: text.replace(/[[\]]/g, '\\$&').replace(/[{}]/g, '$&$&') }
}

/** GitHub refuses a whole file in which one result has no location. */
function locations(result: Result, report: Report): object[] {
  const { file, line } = result.file === undefined ? (report.inputPlaces?.get(result) ?? {}) : result
  const uri = (file === undefined ? '.' : repositoryPath(file)).split('/').map(encodeURIComponent).join('/')
  return [{ physicalLocation: { artifactLocation: { uri }, region: { startLine: line ?? 1 } } }]
}

function sarifResult(result: Result, report: Report): object {
  return {
    ruleId: kindOf(result),
    ruleIndex: Object.keys(kinds).indexOf(kindOf(result)),
    level: standingOf(result, report.allowUndecided) === 'warning' ? 'warning' : 'error',
    message: message(`${printable(result.id)}: ${describeResult({ ...result, file: undefined })}`),
    locations: locations(result, report),
    partialFingerprints: { 'id/v1': createHash('sha256').update(result.id).digest('hex') },
    properties: { id: result.id, verdict: result.verdict, bound: result.bound },
  }
}

export function sarifReport(report: Report): string {
  const rules = Object.entries(kinds).map(([id, text]) => ({ id, shortDescription: { text } }))
  const notifications = [
    ...(report.notes ?? []).map((note) => ({ level: 'note', message: message(note) })),
    ...(report.error === undefined ? [] : [{ level: 'error', message: message(report.error) }]),
  ]
  const run = {
    tool: { driver: { name: 'verieql', version, rules } },
    invocations: [{ executionSuccessful: report.error === undefined, toolExecutionNotifications: notifications }],
    results: withStanding(report, 'failed', 'error', 'warning').map((result) => sarifResult(result, report)),
  }
  const log = { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] }
  return `${printableJson(log, 2)}\n`
}
