import { basename } from 'node:path'
import { configIn } from '../../../runtime/config/find.js'
import { type PlannedDatabase, setUp } from '../../../commands/init/index.js'
import { outlookOf } from '../../../commands/init/outlook.js'
import { invalid } from '../../../core/problem.js'
import { styleFor } from '../../report/style.js'
import { count, printable } from '../../report/text.js'
import { runCheck } from '../../../commands/check/check.js'
import { openProject } from '../../../runtime/project/project.js'
import type { Invocation } from '../invocation.js'
import { deliver, print } from '../output.js'

const nextSteps = `
Next
  npx verieql scan    list your queries, and whether each can be verified
  npx verieql diff    verify the queries that you have edited since the last commit
  npx verieql check   verify the declared rules
`

function describeDatabase({ name, dialect, parts, schema, tables, plugins }: PlannedDatabase): string {
  const sources = parts.map(({ kind }, index) => `${kind} in ${schema[index]?.replace(/\/\*.*/, '') ?? ''}`)
  const facts = [
    dialect,
    parts.length > 0 ? `${count(tables.length, 'table')} from ${sources.join(' and ')}` : 'no schema',
    ...plugins.imports.filter((plugin) => plugin.endsWith('Plugin')),
  ]
  return `Found ${name && `${name}: `}${facts.join(', ')}`
}

/** Ends by checking the rules that it wrote and scanning the queries, so that the config is known to work. */
export async function init({ operands, options, pool }: Invocation): Promise<number> {
  if (operands.length > 0) throw invalid('init takes no arguments: run it in the folder that is to hold the config')
  const existing = configIn(process.cwd())
  if (existing !== undefined) {
    await print(`${basename(existing)} already exists, so nothing was written.\n${nextSteps}`)
    return 0
  }
  options.onProgress?.({ done: 0 })
  pool.warmUp()
  const setup = await setUp(process.cwd())
  const { databases, written, notes } = setup
  const { yellow } = styleFor(process.stdout).colors
  const lines = [...databases.map(describeDatabase), ...written.map((file) => `Wrote ${file}`)].map(printable)
  await print([...lines, ...notes.map((note) => yellow(`Note: ${printable(note)}`)), '\n'].join('\n'))

  const files = databases.map(({ ruleFile }) => ruleFile)
  const project = await openProject(options)
  const status = await deliver(await runCheck(project, pool, { ...options, files }), options)
  const outlook = await outlookOf(setup, project, pool, options)
  await print(`${nextSteps}\n${outlook.map(printable).join('\n')}\n`)
  return databases.some(({ fault }) => fault !== undefined) ? 2 : status
}
