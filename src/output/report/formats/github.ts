// Workflow commands, which GitHub Actions turns into annotations on the rule's line.
import type { Result } from '../../../core/pair/result.js'
import { type Report, standingOf, withStanding } from '../../../commands/report.js'
import { repositoryPath } from '../repository-path.js'
import { describeResult } from './terminal.js'
import { printable } from '../text.js'
import { summary } from '../wording.js'

function escapeMessage(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent)
}

function escapeProperty(text: string): string {
  return printable(text).replace(/[%:,]/g, encodeURIComponent)
}

function annotation(result: Result, report: Report): string {
  const level = standingOf(result, report.allowUndecided) === 'warning' ? 'warning' : 'error'
  const properties = [
    ...(result.file === undefined ? [] : [`file=${escapeProperty(repositoryPath(result.file))}`]),
    ...(result.line === undefined ? [] : [`line=${result.line}`]),
    `title=${escapeProperty(`${result.id} (${result.verdict})`)}`,
  ]
  // The annotation stands in the code, so it needs no code frame.
  return `::${level} ${properties.join(',')}::${escapeMessage(describeResult({ ...result, file: undefined }))}`
}

export function githubReport(report: Report): string {
  const lines = [
    ...withStanding(report, 'failed', 'error', 'warning').map((result) => annotation(result, report)),
    ...(report.notes ?? []).map((note) => `::notice::${escapeMessage(printable(note))}`),
    report.error === undefined ? summary(report) : `::error::${escapeMessage(printable(report.error))}`,
  ]
  return `${lines.join('\n')}\n`
}
