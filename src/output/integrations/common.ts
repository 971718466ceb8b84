// What every integration needs, since each runs inside another tool.
import { findConfig } from '../../runtime/config/find.js'
import { recordOf } from '../../runtime/config/values.js'
import { Problem } from '../../core/problem.js'
import { printable } from '../report/text.js'
import { openProject, type ConfiguredProject } from '../../runtime/project/project.js'
import type { Sources } from '../../runtime/project/sources.js'
import type { Options } from './options.js'

const optionNames: readonly (keyof Options)[] = ['config', 'bound', 'timeout', 'allowUndecided', 'cache']

/** The project that the options name, or else the nearest at or above `folder`. Throws a Problem. */
export async function projectFor(folder: string, options: Options, sources?: Sources): Promise<ConfiguredProject> {
  recordOf(options, "verieql's options object", optionNames)
  return openProject({ ...options, config: findConfig(folder, options.config) }, sources)
}

/** The message for a fault in the user's input. Any other error is thrown again. */
export function describeProblem(error: unknown): string {
  if (error instanceof Problem) return printable(error.describe())
  throw error
}

/** An error whose stack shows nothing of this package: at most the user's own `file:line`. */
export function failure(message: string, place?: string): Error {
  const error = new Error(message)
  error.stack = `Error: ${message}${place === undefined ? '' : `\n    at ${place}:1`}`
  return error
}
