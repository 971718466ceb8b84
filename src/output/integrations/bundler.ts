// The plugin behind verieql/vite, /esbuild, /rollup and /webpack. It checks the rules as each build starts.
import { existsSync } from 'node:fs'
import { createUnplugin } from 'unplugin'
import { exitStatus, withStanding } from '../../commands/report.js'
import { plainStyle } from '../report/style.js'
import { terminalReport } from '../report/formats/terminal.js'
import { count, printable } from '../report/text.js'
import { runCheck } from '../../commands/check/check.js'
import { Pool } from '../../runtime/workers/pool.js'
import { Sources } from '../../runtime/project/sources.js'
import { describeProblem, failure, projectFor } from './common.js'
import type { Options } from './options.js'

/** Why the build must fail, if it must. Warnings are printed. */
async function buildFailure(root: string, options: Options, sources: Sources): Promise<string | undefined> {
  const pool = new Pool()
  try {
    const report = await runCheck(await projectFor(root, options, sources), pool, options)
    if (report.error !== undefined) return printable(report.error)
    const results = withStanding(report, 'failed', 'error', 'warning')
    if (results.length === 0) return undefined
    const ofAll = `of ${count(report.results.length, 'rule')}`
    const text = terminalReport({ ...report, results, subject: [ofAll, ofAll], cached: 0 }, plainStyle)
    if (exitStatus(report) !== 0) return `not every rule holds\n\n${text}`
    console.warn(text)
    return undefined
  } catch (error) {
    return describeProblem(error)
  } finally {
    await pool.close()
  }
}

export const bundlerPlugin = createUnplugin<Options | undefined, false>((options = {}, { framework }) => {
  let root = process.cwd()
  return {
    name: 'verieql',
    async buildStart() {
      const sources = new Sources()
      const message = await buildFailure(root, options, sources)
      // Rules are seldom part of the bundle, so watch mode has to be told of them. esbuild takes no files at this point.
      if (framework !== 'esbuild') for (const path of sources.paths) if (existsSync(path)) this.addWatchFile(path)
      if (message === undefined) return
      const native = this.getNativeBuildContext?.()
      // An exception would end webpack's watch mode.
      if (native?.framework === 'webpack' && native.compilation) {
        native.compilation.errors.push(failure(`verieql: ${message}`))
      } else throw failure(message)
    },
    // A wrong rule must not take the development server down.
    vite: { apply: 'build', configResolved: (config) => void (root = config.root) },
    esbuild: { config: ({ absWorkingDir }) => void (root = absWorkingDir ?? root) },
    webpack: ({ context }) => void (root = context),
  }
})
