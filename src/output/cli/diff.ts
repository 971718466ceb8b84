import { runDiff } from '../../commands/diff/index.js'
import { invalid } from '../../core/problem.js'
import { openProject } from '../../runtime/project/project.js'
import type { Invocation } from './invocation.js'
import { deliver } from './output.js'

export async function diff({ operands, options, pool }: Invocation): Promise<number> {
  if (operands.length > 1) throw invalid('diff takes one commit or range, and no files: it asks git what changed')
  const report = await runDiff(await openProject(options), pool, { ...options, ref: operands[0] })
  return deliver({ ...report, seconds: performance.now() / 1000 }, options)
}
