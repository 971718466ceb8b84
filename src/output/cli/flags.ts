import { parseArgs } from 'node:util'
import { didYouMean } from '../../runtime/config/nearest.js'
import { invalid } from '../../core/problem.js'

interface Flag {
  /** The name of its value in the help. A flag without one is a switch. */
  readonly value?: string
  readonly short?: string
  readonly help: string
}

export const flags = {
  config: { value: 'FILE', short: 'c', help: 'the config file (default: the nearest verieql.config.ts)' },
  bound: { value: 'N', help: 'rows a table to check up to (default: 3)' },
  timeout: { value: 'SECONDS', help: 'time for one pair of queries (default: 10)' },
  jobs: { value: 'N', short: 'j', help: 'worker processes (default: from the cores and the amount of work)' },
  format: { value: 'NAME', short: 'f', help: 'terminal (default), json, github, sarif, junit or markdown' },
  report: { value: 'NAME=FILE', help: 'also write a report in that format to a file; may be repeated' },
  'allow-undecided': { help: 'make "unknown" and "unsupported" warnings' },
  'no-prove': { help: 'only check up to the bound; do not try to prove for every size' },
  explain: { help: 'list the constraints that each pass depends on' },
  shard: { value: 'I/N', help: 'do only the I-th of N parts of the work, counted from 1' },
  'no-cache': { help: 'neither reuse nor keep results' },
  staged: { help: 'read what is staged for the next commit, and not the working tree' },
  'fail-on': { value: 'WHEN', help: 'which counterexamples fail the run: change (default), refactor or never' },
  'message-file': { value: 'FILE', help: 'the message of the commit being made, as a commit-msg hook gets it' },
  reason: { value: 'TEXT', help: 'why the change is meant' },
  base: { value: 'REF', help: 'the earlier version, as diff takes it (default: HEAD)' },
  strict: { help: 'have the engine check every query, and exit 2 if it would reject one' },
  verbose: { help: 'list every note on how the schema was read' },
  watch: { short: 'w', help: 'run again whenever a file changes' },
  help: { short: 'h', help: 'show this help' },
  version: { short: 'v', help: 'show the version' },
} satisfies Record<string, Flag>

export type FlagName = keyof typeof flags

export function flagNamed(name: FlagName): Flag {
  return flags[name]
}

function isFlagName(name: string): name is FlagName {
  return Object.hasOwn(flags, name)
}

export interface CommandLine {
  readonly positionals: readonly string[]
  /** Every value of each flag that was given. A switch has none. */
  readonly given: ReadonlyMap<FlagName, readonly string[]>
}

export function readArguments(args: readonly string[]): CommandLine {
  const options = Object.fromEntries(
    Object.entries<Flag>(flags).map(([name, { value, short }]) => [
      name,
      { type: value ? ('string' as const) : ('boolean' as const), ...(short && { short }) },
    ]),
  )
  const { positionals, tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true })
  const given = new Map<FlagName, string[]>()
  for (const token of tokens) {
    if (token.kind !== 'option') continue
    const { name, rawName, value } = token
    if (!isFlagName(name)) throw invalid(`unknown flag ${rawName}. ${didYouMean(name, Object.keys(flags), '--')}`)
    const wanted = flagNamed(name).value
    if (wanted && (value === undefined || value.startsWith('--'))) throw invalid(`${rawName} needs a value: ${wanted}`)
    if (!wanted && value !== undefined) throw invalid(`${rawName} takes no value`)
    given.set(name, [...(given.get(name) ?? []), ...(value === undefined ? [] : [value])])
  }
  return { positionals, given }
}
