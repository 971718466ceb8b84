// The report for a person: a line for each result that needs nothing, then each one that needs attention in full.
import type { Counterexample, Result } from '../../../core/pair/result.js'
import { codeFrame, drawGrid, flow, pad, widest } from '../draw.js'
import { layOutCounterexample } from '../evidence.js'
import { type Report, type Standing, standingOf, withStanding } from '../../../commands/report.js'
import { plainStyle, type Style } from '../style.js'
import { count, indent, placeText, printable, printableLines } from '../text.js'
import { confirmation, headline, remarks, summary } from '../wording.js'

const scriptLimit = 120
const marks = { passed: '✓', failed: '✗', error: '✗', warning: '!' }
const tints = { passed: 'green', failed: 'red', error: 'red', warning: 'yellow' } as const

function mark(standing: Standing, { colors }: Style): string {
  return colors[tints[standing]](marks[standing])
}

function scriptLines(script: string, { colors }: Style): string[] {
  const lines = printableLines(script).map((line) => (line.startsWith('--') ? colors.dim(line) : line))
  if (lines.length <= scriptLimit && script.length < 20_000) return lines
  return [colors.dim(`The script is too long to show (${count(lines.length, 'line')}). --format json has all of it.`)]
}

function counterexampleLines(counterexample: Counterexample, style: Style): string[] {
  const evidence = layOutCounterexample(counterexample)
  const width = style.width - 6
  const section = (title: string, lines: readonly string[], depth = 2): string[] =>
    lines.length === 0 ? [] : ['', style.colors.cyan(title), ...indent(lines, depth)]
  const results = evidence.comparisons.flatMap(([before, after], index) => [
    ...(index > 0 ? [''] : []),
    ...flow([drawGrid(before, style, '-'), drawGrid(after, style, '+')], width),
  ])
  const inputs = [...evidence.database, ...evidence.functions].map((grid) => drawGrid(grid, style))
  return [
    ...section('Arguments', evidence.arguments),
    ...section('Database', flow(inputs, width)),
    ...section('Results', results, 0),
    ...section('To reproduce, run after the schema', scriptLines(evidence.script, style)),
    '',
    confirmation(counterexample),
  ]
}

function remarkLines(result: Result, { colors }: Style): string[] {
  return remarks(result).map((remark) => colors.dim(`· ${printable(remark)}`))
}

function detailLines(result: Result, style: Style): string[] {
  const { file, line, counterexample } = result
  const frame = file !== undefined && line !== undefined ? codeFrame(file, line, style) : []
  return [
    printable(headline(result)),
    ...remarkLines(result, style),
    ...(frame.length > 0 ? ['', ...frame] : []),
    ...(counterexample ? counterexampleLines(counterexample, style) : []),
  ]
}

/** One result in full, with its counterexample, for the message of a failed test or build. */
export function describeResult(result: Result, style: Style = plainStyle): string {
  return detailLines(result, style).join('\n')
}

function title(result: Result, standing: Standing, style: Style): string {
  const { bold, dim } = style.colors
  const place = result.file === result.id && result.line === undefined ? '' : placeText(result)
  return `${mark(standing, style)} ${bold(printable(result.id))}${place && `  ${dim(place)}`}`
}

/** Notes that every result carries, such as that the schema has no keys, are said once. */
function commonNotes({ results }: Report): string[] {
  const [first, ...rest] = results
  return rest.length === 0
    ? []
    : (first?.notes ?? []).filter((note) => rest.every(({ notes }) => notes?.includes(note)))
}

function passLines(results: readonly Result[], style: Style): string[] {
  const width = Math.min(widest(results.map(({ id }) => printable(id))), 56)
  return results.flatMap((result) => [
    `${mark('passed', style)} ${pad(printable(result.id), width)}  ${style.colors.dim(printable(headline(result)))}`,
    ...indent(remarkLines(result, style), 4),
  ])
}

/** Results that one cause stopped, such as a broken schema, share a block. */
function undecidedBlocks(report: Report, style: Style): string[][] {
  const groups = new Map<string, Result[]>()
  for (const result of withStanding(report, 'warning', 'error').filter(({ changesBehaviour }) => !changesBehaviour)) {
    const cause = [headline(result), ...remarks(result)].join('\n')
    groups.set(cause, [...(groups.get(cause) ?? []), result])
  }
  return [...groups.values()].map((results) => [
    ...results.map((result) => title(result, standingOf(result, report.allowUndecided), style)),
    ...results.slice(0, 1).flatMap((result) => indent([printable(headline(result)), ...remarkLines(result, style)], 2)),
  ])
}

function summaryLine(report: Report, { colors }: Style): string {
  const facts = [
    ...(report.cached ? [`${report.cached} cached`] : []),
    ...(report.seconds === undefined ? [] : [`${report.seconds.toFixed(report.seconds < 1 ? 2 : 1)} s`]),
  ]
  const counts = summary(report, ({ text, standing }) => colors.bold(colors[tints[standing]](text)))
  return facts.length > 0 ? `${counts} ${colors.dim(`(${facts.join(', ')})`)}` : counts
}

export function terminalReport(full: Report, style: Style): string {
  const common = commonNotes(full)
  const results = full.results.map((result) => ({
    ...result,
    notes: result.notes?.filter((note) => !common.includes(note)),
  }))
  const report = { ...full, results }
  const failures = withStanding(report, 'failed')
  const blocks = [
    passLines(withStanding(report, 'passed'), style),
    ...[...results.filter(({ changesBehaviour }) => changesBehaviour), ...failures].map((result) => [
      title(result, standingOf(result, report.allowUndecided), style),
      ...indent(detailLines(result, style), 2),
    ]),
    ...undecidedBlocks(report, style),
    [...new Set([...common, ...(report.notes ?? [])])].map((note) => style.colors.dim(`Note: ${printable(note)}`)),
    // The first of several counterexamples has scrolled out of sight by now.
    failures.length > 1 ? failures.map((result) => title(result, 'failed', style)) : [],
    report.error !== undefined && results.length === 0 ? [] : [summaryLine(report, style)],
  ]
  return blocks
    .filter((block) => block.length > 0)
    .map((block) => `${block.join('\n')}\n`)
    .join('\n')
}
