import { choiceOf } from '../../../runtime/config/values.js'
import { jsonScan, terminalScan } from '../../report/scan.js'
import { foldSchemaNotes } from '../../report/schema-notes.js'
import { styleFor } from '../../report/style.js'
import { openProject } from '../../../runtime/project/project.js'
import { runScan } from '../../../commands/scan/scan.js'
import type { Invocation } from '../invocation.js'
import { print, printError } from '../output.js'

/** A query that does not translate leaves the status at 0, unless it is `invalid` and the scan is strict. */
export async function scan({ operands, options, pool }: Invocation): Promise<number> {
  const format = choiceOf(options.format ?? 'terminal', "scan's --format", ['terminal', 'json'])
  const found = await runScan(await openProject(options), pool, { ...options, files: operands })
  const notes = options.verbose ? found.notes : foldSchemaNotes(found.notes, found.notes)
  await print(format === 'json' ? jsonScan(found) : terminalScan({ ...found, notes }, styleFor(process.stdout)))
  found.errors.forEach(printError)
  const isRejected = options.strict && found.queries.some(({ status }) => status === 'invalid')
  return found.errors.length > 0 || isRejected ? 2 : 0
}
