import { existsSync } from 'node:fs'
import { didYouMean } from '../../runtime/config/nearest.js'
import { invalid, Problem } from '../../core/problem.js'
import { Pool } from '../../runtime/workers/pool.js'
import { version } from '../../version.js'
import { commands } from './commands/index.js'
import { readArguments } from './flags.js'
import { commandHelp, help } from './help.js'
import { readOptions } from './options.js'
import { print, printError, showProgress } from './output.js'

async function dispatch(args: readonly string[], interruption: Promise<number>): Promise<number> {
  const parsed = readArguments(args)
  const [first = '', ...rest] = parsed.positionals
  const named = commands.get(first)
  if (parsed.given.has('version')) return print(`${version}\n`).then(() => 0)
  if (parsed.given.has('help') || first === 'help')
    return print(named ? commandHelp(first, named) : help()).then(() => 0)

  const [name, operands] = named ? [first, rest] : ['check', parsed.positionals]
  const entry = commands.get(name)
  if (!entry || (!named && /^[a-z]+$/i.test(first) && !existsSync(first))) {
    throw invalid(`unknown command "${first}". ${didYouMean(first, [...commands.keys()])}`)
  }
  const foreign = [...parsed.given.keys()].find((flag) => !entry.flags.includes(flag))
  if (foreign) throw invalid(`${name} has no flag --${foreign}; see verieql ${name} --help`)

  const options = { ...readOptions(parsed), onProgress: showProgress }
  const command = await entry.load()
  const pool = new Pool({ jobs: options.jobs })
  try {
    return await Promise.race([command({ operands, options, pool }), interruption])
  } finally {
    await pool.close()
  }
}

/** Runs one command line, and returns its exit status. `interruption` ends it early, with that status. */
export async function main(args: readonly string[], interruption: Promise<number>): Promise<number> {
  try {
    return await dispatch(args, interruption)
  } catch (error) {
    if (error instanceof Problem) printError(error.describe())
    else printError(`internal error: ${String(error)} (VERIEQL_DEBUG=1 shows where)`)
    if (process.env.VERIEQL_DEBUG) console.error(error)
    return 2
  }
}
