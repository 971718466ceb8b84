// `check --watch`. It polls, since file events miss atomic saves and mounted volumes, and a recursive watch walks
// node_modules.
import { statSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { Problem } from '../../core/problem.js'
import { styleFor } from '../report/style.js'
import { includedFiles } from '../../runtime/project/code.js'
import { openProject, type ConfiguredProject } from '../../runtime/project/project.js'
import { schemaPaths } from '../../runtime/project/schema-files.js'
import { Sources } from '../../runtime/project/sources.js'
import type { CliOptions } from './options.js'
import { print, printError } from './output.js'

const shortestPauseMs = 200

function matchedFiles(project: ConfiguredProject): string[] {
  return project.databases.flatMap((database) => {
    try {
      return [...includedFiles(project, database), ...schemaPaths(project, database)]
    } catch (error) {
      if (error instanceof Problem) return []
      throw error
    }
  })
}

function changedAt(path: string): number {
  try {
    return statSync(path, { throwIfNoEntry: false })?.ctimeMs ?? 0
  } catch {
    return 0
  }
}

/** Resolves when a file that the run read has changed, also while it ran, or the config's patterns match other files. */
async function nextChange(
  read: readonly string[],
  list: () => string[],
  listed: readonly string[],
  started: number,
): Promise<void> {
  const known = new Map([...read, ...listed].map((path) => [path, changedAt(path)]))
  if ([...known.values()].some((time) => time > started && time <= Date.now())) return
  for (let cost = 0; ;) {
    await sleep(Math.max(shortestPauseMs, 10 * cost))
    const start = performance.now()
    if (list().join() !== listed.join() || [...known].some(([path, time]) => changedAt(path) !== time)) return
    cost = performance.now() - start
  }
}

/** Runs until it is interrupted, or its output is closed. */
export async function watch(
  options: CliOptions,
  run: (project: ConfiguredProject) => Promise<unknown>,
): Promise<number> {
  const { dim } = styleFor(process.stderr).colors
  for (;;) {
    if (!(await print(process.stdout.isTTY ? '\u001b[2J\u001b[H' : ''))) return 0
    const started = Date.now()
    const sources = new Sources()
    let project: ConfiguredProject | undefined
    const list = (): string[] => (project ? matchedFiles(project) : [])
    let listed: string[] = []
    try {
      project = await openProject(options, sources)
      listed = list()
      await run(project)
    } catch (error) {
      // Without a config there is nothing to watch.
      if (!(error instanceof Problem) || sources.paths.length === 0) throw error
      printError(error.describe())
    }
    process.stderr.write(dim('\nWatching for changes. Ctrl-C ends it.\n'))
    await nextChange(sources.paths, list, listed, started)
  }
}
