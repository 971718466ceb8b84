import type { Result } from '../../../core/pair/result.js'
import { type Report, standingOf, withStanding } from '../../../commands/report.js'
import { describeResult } from './terminal.js'
import { plainStyle } from '../style.js'
import { indent, printable } from '../text.js'
import { headline } from '../wording.js'

const entities: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;', "'": '&apos;' }
const elements = { passed: 'system-out', failed: 'failure', error: 'error', warning: 'skipped' }

function escape(text: string): string {
  return text.replace(/[<>&"']/g, (char) => entities[char] ?? char)
}

function attributes(values: Record<string, string | number | undefined>): string {
  return Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${escape(printable(String(value)))}"`))
    .join('')
}

function testCase(result: Result, report: Report): string[] {
  const { id, file, line, seconds, verdict } = result
  const standing = standingOf(result, report.allowUndecided)
  const element = elements[standing]
  const type = standing === 'warning' ? undefined : verdict
  const body =
    standing === 'passed'
      ? `>${escape(describeResult({ ...result, file: undefined, counterexample: undefined }))}`
      : `${attributes({ message: headline(result), type })}>${escape(describeResult(result, { ...plainStyle, readSource: report.readSource }))}`
  return [
    `<testcase${attributes({ name: id, classname: file ?? 'verieql', file, line, time: seconds.toFixed(3) })}>`,
    `  <${element}${body}</${element}>`,
    '</testcase>',
  ]
}

export function junitReport(given: Report): string {
  // Viewers show only test cases, so a run that failed as a whole becomes one.
  const run: Result = { id: 'verieql', verdict: 'invalid', bound: 0, seconds: 0, reason: given.error }
  const report = given.error === undefined ? given : { ...given, results: [...given.results, run] }
  const totals = {
    name: 'verieql',
    tests: report.results.length,
    failures: withStanding(report, 'failed').length,
    errors: withStanding(report, 'error').length,
    time: report.results.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3),
  }
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes(totals)}>`,
    `  <testsuite${attributes({ ...totals, skipped: withStanding(report, 'warning').length })}>`,
    ...report.results.flatMap((result) => indent(testCase(result, report), 4)),
    '  </testsuite>',
    '</testsuites>',
    '',
  ].join('\n')
}
