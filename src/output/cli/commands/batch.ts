import { createReadStream } from 'node:fs'
import { readLines } from '../../../core/read-text.js'
import type { Result } from '../../../core/pair/result.js'
import { invalid, type Place } from '../../../core/problem.js'
import { exitStatus, type Report } from '../../../commands/report.js'
import { printableJson } from '../../report/text.js'
import { runBatch } from '../../../commands/batch/batch.js'
import { cacheDirectory } from '../../../runtime/cache.js'
import { verifyOptions } from '../../../runtime/project/options.js'
import type { Invocation } from '../invocation.js'
import { deliver, print, showProgress, writeReportFiles } from '../output.js'

/**
 * The exit status when the reader closes stdout early, as after SIGPIPE. It is not 0, since the remaining pairs were
 * not checked.
 */
const cutShort = 141

export async function batch({ operands, options, pool }: Invocation): Promise<number> {
  const [file] = operands
  if (file === undefined || operands.length > 1) throw invalid('batch takes one JSON Lines file, or - for stdin')
  // The pairs are self-contained, so a config counts only when it is named.
  const configured = options.config
    ? (await (await import('../../../runtime/project/project.js')).openProject(options)).settings
    : {}
  const settings = verifyOptions(options, configured, cacheDirectory('.'))
  const lines = readLines(file === '-' ? process.stdin : createReadStream(file), file)

  const streaming = options.format === undefined || options.format === 'json'
  const results: Result[] = []
  const inputPlaces = new Map<Result, Place>()
  for await (const { line, result } of runBatch(lines, pool, settings, options.shard)) {
    if (streaming && !(await print(`${printableJson(result)}\n`))) return cutShort
    const kept = streaming && options.reports.length === 0 ? { ...result, counterexample: undefined } : result
    results.push(kept)
    if (file !== '-') inputPlaces.set(kept, { file, line })
    showProgress({ done: results.length })
  }
  if (results.length === 0 && !options.shard) throw invalid('no pair found', { file: file === '-' ? 'stdin' : file })

  const report: Report = {
    results,
    inputPlaces,
    subject: ['pair', 'pairs'],
    allowUndecided: options.allowUndecided ?? false,
  }
  if (!streaming) return deliver(report, options)
  await writeReportFiles(report, options)
  return exitStatus(report)
}
