import { runDiffWithFailOn } from '../../../commands/diff/fail-on.js'
import { decodeLeniently, readBytes } from '../../../core/read-text.js'
import { invalid } from '../../../core/problem.js'
import { openProject } from '../../../runtime/project/project.js'
import type { Invocation } from '../invocation.js'
import { deliver } from '../output.js'

export async function diff({ operands, options, pool }: Invocation): Promise<number> {
  if (operands.length > 1) throw invalid('diff takes one commit or range, and no files: it asks git what changed')
  const message = options.messageFile === undefined ? undefined : decodeLeniently(readBytes(options.messageFile))
  const report = await runDiffWithFailOn(await openProject(options), pool, { ...options, ref: operands[0], message })
  return deliver({ ...report, seconds: performance.now() / 1000 }, options)
}
