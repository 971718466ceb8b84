// Times whole commands, start-up included, on generated projects.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { duration, quantile, show } from './figures.js'
import { generateProject, type Size, writeRuleFile } from './generate.js'

const repository = fileURLToPath(new URL('..', import.meta.url))
const cli = join(repository, 'dist', 'verieql.js')
const small: Size = { rules: 20, tables: 10, otherFiles: 50 }

/** The least that any checker built on these two libraries could do. */
const librariesAlone = `
  await import('ts-morph')
  const { Context } = await (await import('z3-solver')).init()
  const { Solver, Int } = Context('main')
  const solver = new Solver()
  solver.add(Int.const('x').gt(0))
  await solver.check()
  process.exit()`

class Timer {
  readonly scratch = mkdtempSync(join(tmpdir(), 'verieql-bench-'))

  constructor(private readonly runs: number) {}

  /** The median, in seconds. */
  time(cwd: string, args: readonly string[], prepare?: (run: number) => void): number {
    const env = { ...process.env, VERIEQL_CACHE_DIR: join(this.scratch, 'cache') }
    const times = Array.from({ length: this.runs }, (_, run) => {
      prepare?.(run)
      const started = performance.now()
      const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, env, encoding: 'utf8' })
      if (status !== 0) throw new Error(`node ${args.join(' ')} failed:\n${stdout.slice(-2000)}${stderr}`)
      return (performance.now() - started) / 1000
    })
    return quantile(times, 0.5)
  }

  project(size: Partial<Size>): string {
    const folder = mkdtempSync(join(this.scratch, 'project-'))
    generateProject(folder, { ...small, ...size })
    return folder
  }

  uncached(size: Partial<Size>): number {
    return this.time(this.project(size), [cli, 'check', '--no-cache'])
  }
}

function showRatio(label: string, seconds: number, base: number, baseName: string): void {
  show(label, `${duration(seconds)}, ${(seconds / base).toFixed(2)} times ${baseName} (${duration(base)})`)
}

export function benchCommands(runs: number): void {
  const timer = new Timer(runs)
  try {
    const project = timer.project({})
    const check = (prepare?: (run: number) => void): number => timer.time(project, [cli, 'check'], prepare)
    check()
    showRatio('nothing changed', check(), timer.time(project, ['-e', '0']), 'node -e 0')
    const changed = check((run) => writeRuleFile(project, 0, small.rules, run + 1))
    const libraries = timer.time(repository, ['--input-type=module', '-e', librariesAlone])
    showRatio('one rule changed', changed, libraries, 'loading ts-morph and Z3')

    showRatio('1,000 rules', timer.uncached({ rules: 1000 }), timer.uncached({ rules: 100 }), '100 rules')
    showRatio(
      '5,000 other files',
      timer.uncached({ otherFiles: 5000 }),
      timer.uncached({ otherFiles: 500 }),
      '500 files',
    )
    const [few, many] = [timer.uncached({ tables: 10 }), timer.uncached({ tables: 332 })]
    show('332 tables', `${duration(many)}, ${(many - few).toFixed(2)} s more than 10 tables (${duration(few)})`)
  } finally {
    rmSync(timer.scratch, { recursive: true })
  }
}
