// The thread on which the ESLint rule checks one file's rules.
import { runAsWorker } from 'synckit'
import { standingOf } from '../../commands/report.js'
import { checkRules } from '../../commands/check/check.js'
import { diskWithEdit } from '../../runtime/project/disk.js'
import { Pool } from '../../runtime/workers/pool.js'
import { findRules } from '../../commands/check/rules.js'
import { Sources } from '../../runtime/project/sources.js'
import { describeProblem, projectFor } from './common.js'
import { oneLine } from './one-line.js'
import type { Options } from './options.js'

interface LintRequest {
  readonly file: string
  /** As the editor holds it, saved or not. */
  readonly text: string
  /** Where the search for the config starts. */
  readonly folder: string
  readonly options: Options
}

export type Lint = (request: LintRequest) => Promise<{ line: number; message: string }[]>

/** Its workers stay warm between edits. */
const pool = new Pool()

const lint: Lint = async ({ file, text, folder, options }) => {
  try {
    const project = await projectFor(folder, options, new Sources(diskWithEdit(file, text)))
    const rules = await findRules(project, () => pool.warmUp(), file)
    const { results } = await checkRules(project, rules, pool, options)
    return results
      .filter((result) => ['failed', 'error'].includes(standingOf(result, options.allowUndecided ?? false)))
      .map((result) => ({ line: result.line ?? 1, message: oneLine(result) }))
  } catch (error) {
    return [{ line: 1, message: describeProblem(error) }]
  }
}

runAsWorker(lint)
