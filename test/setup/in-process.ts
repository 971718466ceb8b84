// Runs the product in the test's own process, so that all tests of a worker share one Z3, PGlite and ts-morph.
import { onTestFinished, vi } from 'vitest'
import { Problem } from '../../src/core/problem.js'
import { verifyPrograms } from '../../src/runtime/programs/index.js'
import { translateSide, verifyPair } from '../../src/engine/verify/index.js'
import { Pool } from '../../src/runtime/workers/pool.js'
import { loadParser } from '../../src/sql/index.js'
import { readSchema } from '../../src/sql/schema/index.js'
import { repository } from './scratch.js'

export const mysqlUrl = process.env.VERIEQL_MYSQL_URL

/** Until the test ends, every pool does its work here and starts no worker. A MySQL server is used only on request. */
export async function workInProcess({ mysql = false } = {}) {
  if (vi.isMockFunction(Reflect.get(Pool.prototype, 'verify'))) return
  await loadParser()
  const spies = [
    vi.spyOn(Pool.prototype, 'warmUp').mockReturnValue(),
    vi.spyOn(Pool.prototype, 'verify').mockImplementation(verifyPair),
    vi.spyOn(Pool.prototype, 'verifyPrograms').mockImplementation(verifyPrograms),
    vi.spyOn(Pool.prototype, 'translate').mockImplementation(translateSide),
    vi.spyOn(Pool.prototype, 'review').mockImplementation((schema) => {
      try {
        return Promise.resolve({ warnings: readSchema(schema).warnings })
      } catch (error) {
        if (!(error instanceof Problem)) throw error
        return Promise.resolve({ warnings: [], error: error.describe() })
      }
    }),
  ]
  // The tests may be run by a git hook or by GitHub Actions, whose variables name another repository.
  for (const name of Object.keys(process.env))
    if (/^(GIT_|GITHUB_|FORCE_COLOR$)/.test(name)) vi.stubEnv(name, undefined)
  vi.stubEnv('VERIEQL_MYSQL_URL', mysql ? mysqlUrl : undefined)
  // Holds PostgreSQL's initialised data directory.
  vi.stubEnv('VERIEQL_CACHE_DIR', `${repository}node_modules/.cache/verieql`)
  onTestFinished(() => {
    for (const spy of spies) spy.mockRestore()
    vi.unstubAllEnvs()
  })
}

/** What `verieql ARGS` prints in that folder, and its exit status. Call `workInProcess` first. */
export async function runCommand(cwd: string, args: readonly string[]) {
  const { main } = await import('../../src/output/cli/main.js')
  const output = { stdout: '', stderr: '' }
  const spies = (['stdout', 'stderr'] as const).map((name) =>
    vi.spyOn(process[name], 'write').mockImplementation((text, ...rest: unknown[]) => {
      output[name] += String(text)
      for (const done of rest) if (typeof done === 'function') (done as () => void)()
      return true
    }),
  )
  const previous = process.cwd()
  process.chdir(cwd)
  try {
    const status = await main(args, new Promise(() => undefined))
    return { status, ...output }
  } finally {
    process.chdir(previous)
    for (const spy of spies) spy.mockRestore()
  }
}
