import { type CommandEntry, commands } from './commands/index.js'
import { type FlagName, flagNamed, flags } from './flags.js'

function columns(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length))
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n')
}

function flagList(names: readonly FlagName[]): string {
  return columns(
    names.map((name) => {
      const { short, value, help } = flagNamed(name)
      return [`${short ? `-${short},` : '   '} --${name}${value ? ` ${value}` : ''}`, help]
    }),
  )
}

export function commandHelp(name: string, { operands, summary, details, flags: names }: CommandEntry): string {
  return `Usage: verieql ${name} ${operands} [flags]

${summary.charAt(0).toUpperCase()}${summary.slice(1)}.
${details}

Flags
${flagList([...names, 'help'])}
`
}

export function help(): string {
  return `Usage: verieql [command] [flags]

Checks that a rewritten Kysely or SQL query returns what the original did,
or shows a database on which it does not.

Commands
${columns([...commands].map(([name, { operands, summary }]) => [`${name} ${operands}`, summary]))}

Flags (verieql COMMAND --help lists those of one command)
${flagList(Object.keys(flags) as FlagName[])}

Exit status
${columns([
  ['0', 'everything passed'],
  ['1', 'a counterexample was found, or an expected one was not'],
  ['2', 'something could not be checked: bad input, no rule, or a verdict of unknown, unsupported or invalid'],
])}

Environment
${columns([
  ['VERIEQL_MYSQL_URL', 'a MySQL or MariaDB server on which to replay counterexamples'],
  ['VERIEQL_CACHE_DIR', 'where results are kept (default: node_modules/.cache/verieql)'],
  ['NO_COLOR', 'turn colour off'],
])}
`
}
