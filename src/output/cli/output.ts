// Reports go to stdout. Progress and errors go to stderr.
import { appendFileSync, mkdirSync, statSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { fileProblem } from '../../core/read-text.js'
import { formatReport } from '../report/index.js'
import { exitStatus, type Report } from '../../commands/report.js'
import { plainStyle, styleFor } from '../report/style.js'
import { printable } from '../report/text.js'
import type { Progress } from '../../runtime/project/options.js'
import type { CliOptions } from './options.js'

const eraseLine = '\r\u001b[2K'
/** GitHub drops a larger summary as a whole. */
const largestJobSummary = 1024 * 1024
let progressShown = false
let silent = false

export function clearProgress(): void {
  if (progressShown) process.stderr.write(eraseLine)
  progressShown = false
}

/** Suppresses all further output. After Ctrl-C, results of the abandoned work would be misleading. */
export function silence(): void {
  clearProgress()
  silent = true
}

export function showProgress({ done, total }: Progress): void {
  if (silent || !process.stderr.isTTY || process.env.TERM === 'dumb') return
  const { dim, cyan } = styleFor(process.stderr).colors
  const filled = total ? Math.round((24 * done) / total) : 0
  const bar = `${cyan('━'.repeat(filled))}${dim('─'.repeat(24 - filled))} ${done}/${total ?? 0}`
  process.stderr.write(eraseLine + (total ? bar : dim(done > 0 ? `${done} done` : 'Reading…')))
  progressShown = true
}

/** Resolves once the text is written: false if the reader has gone, as `head` does. */
export function print(text: string): Promise<boolean> {
  if (silent) return Promise.resolve(false)
  clearProgress()
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error) => {
      if (!error) resolve(true)
      else if ('code' in error && ['EPIPE', 'ERR_STREAM_DESTROYED'].includes(String(error.code))) resolve(false)
      else reject(fileProblem(error, 'stdout'))
    })
  })
}

export function printError(message: string): void {
  if (silent) return
  clearProgress()
  const { red, bold } = styleFor(process.stderr).colors
  process.stderr.write(`${red(bold('error:'))} ${printable(message)}\n`)
}

function writeFile(file: string, text: string, write: typeof appendFileSync): void {
  if (silent) return
  try {
    mkdirSync(dirname(file), { recursive: true })
    write(file, text)
  } catch (error) {
    throw fileProblem(error, file)
  }
}

/** The files that `--report` names, and the job summary that goes with GitHub's annotations. */
export async function writeReportFiles(report: Report, { format, reports }: CliOptions): Promise<void> {
  for (const each of reports) writeFile(each.file, await formatReport(report, each.format, plainStyle), writeFileSync)
  const jobSummary = process.env.GITHUB_STEP_SUMMARY
  if (format === 'github' && jobSummary) {
    const { markdownWithin } = await import('../report/formats/markdown.js')
    const used = statSync(jobSummary, { throwIfNoEntry: false })?.size ?? 0
    writeFile(jobSummary, markdownWithin(report, largestJobSummary - used), appendFileSync)
  }
}

/** Shows the report wherever the flags ask for it, and returns the exit status. */
export async function deliver(found: Report, options: CliOptions): Promise<number> {
  const report = options.verbose ? { ...found, schemaNotes: [] } : found
  await print(await formatReport(report, options.format ?? 'terminal', styleFor(process.stdout)))
  if (report.error !== undefined) printError(report.error)
  await writeReportFiles(report, options)
  return exitStatus(report)
}
