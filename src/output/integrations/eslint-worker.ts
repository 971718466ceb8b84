// The thread on which the ESLint rules check one file.
import { runAsWorker } from 'synckit'
import { standingOf } from '../../commands/report.js'
import { checkRules } from '../../commands/check/check.js'
import { reasonWithCall } from '../../commands/scan/listing.js'
import { runScan } from '../../commands/scan/scan.js'
import type { ConfiguredProject } from '../../runtime/project/project.js'
import { printable } from '../report/text.js'
import { diskWithEdit } from '../../runtime/project/disk.js'
import { Pool } from '../../runtime/workers/pool.js'
import { findRules } from '../../commands/check/rules.js'
import { Sources } from '../../runtime/project/sources.js'
import { describeProblem, projectFor } from './common.js'
import { oneLine } from './one-line.js'
import type { Options } from './options.js'

export interface LintRequest {
  readonly subject: 'rules' | 'queries'
  readonly file: string
  /** As the editor holds it, saved or not. */
  readonly text: string
  /** Where the search for the config starts. */
  readonly folder: string
  readonly options: Options
}

interface LintMessage {
  readonly line: number
  readonly message: string
}

export type Lint = (request: LintRequest) => Promise<LintMessage[]>

/** Its workers stay warm between edits. */
const pool = new Pool()

async function failingRules(project: ConfiguredProject, { file, options }: LintRequest): Promise<LintMessage[]> {
  const rules = await findRules(project, () => pool.warmUp(), file)
  const { results } = await checkRules(project, rules, pool, options)
  return results
    .filter((result) => ['failed', 'error'].includes(standingOf(result, options.allowUndecided ?? false)))
    .map((result) => ({ line: result.line ?? 1, message: oneLine(result) }))
}

async function rejectedQueries(project: ConfiguredProject, { file }: LintRequest): Promise<LintMessage[]> {
  const changes = { paths: [file], deletion: false, covers: (path: string): boolean => path === file }
  const { queries, errors } = await runScan(project, pool, { changes, strict: true, withoutRules: true })
  const rejected = queries.filter(({ status }) => status === 'invalid')
  return [
    ...errors.map((error) => ({ line: 1, message: printable(error) })),
    ...rejected.map((query) => ({ line: query.line, message: printable(`invalid: ${reasonWithCall(query)}`) })),
  ]
}

const lint: Lint = async (request) => {
  const { subject, file, text, folder, options } = request
  try {
    const project = await projectFor(folder, options, new Sources(diskWithEdit(file, text)))
    return await (subject === 'rules' ? failingRules : rejectedQueries)(project, request)
  } catch (error) {
    return [{ line: 1, message: describeProblem(error) }]
  }
}

runAsWorker(lint)
