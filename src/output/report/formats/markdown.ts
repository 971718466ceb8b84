import type { Counterexample, Result } from '../../../core/pair/result.js'
import { layOutCounterexample, type Grid } from '../evidence.js'
import { type Report, standingOf, withStanding } from '../../../commands/report.js'
import { placeText, printable, printableLines } from '../text.js'
import { confirmation, headline, remarks, summary } from '../wording.js'

const marks = { passed: '✅', failed: '❌', error: '❌', warning: '⚠️' }
const longestScript = 20_000
const entities: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' }

/** An underscore inside a word is only text, and a colon matters only in a URL or an emoji's name. */
const markup = /[<>&\\`*[\]|~#$@]|(?<![a-z\d])_|_(?![a-z\d])|:(?=[/a-z+-])|(?<=www)\./gi

/** Escapes text so that it cannot become markup, end a table's cell, or form a link, a mention or a formula. */
function escape(text: string): string {
  return printable(text).replace(markup, (char) => entities[char] ?? `\\${char}`)
}

function fenced(code: string, language: string): string {
  const longest = (code.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length), 2)
  const fence = '`'.repeat(longest + 1)
  return [fence + language, ...printableLines(code), fence].join('\n')
}

function table(header: readonly string[], rows: readonly (readonly string[])[]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n')
}

function gridBlocks({ title, columns, rows, footnote }: Grid, mark?: string): string[] {
  const heading = `**${escape(title)}**${footnote ? ` (${escape(footnote)})` : ''}`
  if (columns.length === 0) return [heading]
  const body = rows.map(({ cells, marked }) => [...(mark ? [marked ? mark : ''] : []), ...cells.map(escape)])
  return [heading, table([...(mark ? [''] : []), ...columns.map(escape)], body)]
}

function counterexampleBlocks(counterexample: Counterexample): string[] {
  const evidence = layOutCounterexample(counterexample)
  return [
    ...evidence.arguments.map((argument) => `With ${escape(argument)}`),
    ...[...evidence.database, ...evidence.functions].flatMap((grid) => gridBlocks(grid)),
    ...evidence.comparisons.flatMap(([before, after]) => [...gridBlocks(before, '➖'), ...gridBlocks(after, '➕')]),
    ...(evidence.script.length > longestScript
      ? ['The SQL to reproduce it is too long to show. `--format json` has all of it.']
      : ['<details><summary>SQL to reproduce it</summary>', fenced(evidence.script, 'sql'), '</details>']),
    escape(confirmation(counterexample)),
  ]
}

function resultBlocks(result: Result, report: Report): string[] {
  const place = placeText(result)
  return [
    `### ${marks[standingOf(result, report.allowUndecided)]} ${escape(result.id)}`,
    `${escape(headline(result))}${place && ` (${escape(place)})`}`,
    ...remarks(result).map((remark) => `Note: ${escape(remark)}`),
    ...(result.counterexample ? counterexampleBlocks(result.counterexample) : []),
  ]
}

/** The report's parts, most important first. A part is shown whole or not at all. */
function sections(report: Report): string[] {
  const passes = withStanding(report, 'passed').map((result) =>
    [result.id, placeText(result), [headline(result), ...remarks(result)].join('; ')].map(escape),
  )
  const opening = report.error === undefined ? `${summary(report)}.` : `${marks.error} ${escape(report.error)}`
  return [
    ['## verieql', opening],
    ...(report.notes ?? []).map((note) => [`Note: ${escape(note)}`]),
    ...withStanding(report, 'failed', 'error', 'warning').map((result) => resultBlocks(result, report)),
    ...(passes.length > 0
      ? [[`### ${marks.passed} Passed`, table([report.subject[0], 'place', 'verdict'], passes)]]
      : []),
  ].map((blocks) => blocks.join('\n\n'))
}

export function markdownReport(report: Report): string {
  return `${sections(report).join('\n\n')}\n`
}

/** The report in at most this many bytes. It leaves out the parts that do not fit, and says so. */
export function markdownWithin(report: Report, bytes: number): string {
  const notice = 'Some results do not fit here. `--report markdown=FILE` writes all of them.\n'
  let room = bytes - notice.length
  if (room < 0) return ''
  const all = sections(report).map((section) => `${section}\n\n`)
  const shown = all.filter((section) => {
    const size = Buffer.byteLength(section)
    if (size > room) return false
    room -= size
    return true
  })
  return shown.join('') + (shown.length < all.length ? notice : '')
}
