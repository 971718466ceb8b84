import { invalid } from '../../../core/problem.js'
import { runCheck } from '../../../commands/check/check.js'
import { openProject, type ConfiguredProject } from '../../../runtime/project/project.js'
import type { Invocation } from '../invocation.js'
import { deliver } from '../output.js'

export async function check({ operands, options, pool }: Invocation): Promise<number> {
  if (options.staged && options.watch) throw invalid('--watch follows the working tree, so it cannot go with --staged')
  const once = async (project: ConfiguredProject, started: number): Promise<number> => {
    const staged = options.staged ? (await import('../../../commands/check/staged.js')).openStaged(project) : undefined
    const report = await runCheck(staged?.project ?? project, pool, {
      ...options,
      files: operands,
      changes: staged?.changes,
    })
    return deliver({ ...report, seconds: (performance.now() - started) / 1000 }, options)
  }
  if (!options.watch) return once(await openProject(options), 0)
  const { watch } = await import('../watch.js')
  return watch(options, (project) => once(project, performance.now()))
}
