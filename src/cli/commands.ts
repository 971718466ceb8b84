import type { FlagName } from './flags.js'
import type { Command } from './invocation.js'

export interface CommandEntry {
  readonly operands: string
  readonly summary: string
  readonly details: string
  readonly flags: readonly FlagName[]
  readonly load: () => Promise<Command>
}

const verifying = ['bound', 'timeout', 'no-prove', 'explain', 'allow-undecided', 'shard'] as const
const running = ['config', 'jobs', 'no-cache', 'format'] as const

export const commands = new Map<string, CommandEntry>([
  [
    'check',
    {
      operands: '[files…]',
      summary: 'verify the declared rules (the default command)',
      details: 'With files, as a commit hook passes them, only the rules that depend on one of them are checked.',
      flags: [...running, 'report', ...verifying, 'watch'],
      load: async () => (await import('./check.js')).check,
    },
  ],
  [
    'scan',
    {
      operands: '[files…]',
      summary: 'list every Kysely query found, and whether it translates',
      details: 'With files or folders, only the queries in them. The formats are terminal and json.',
      flags: [...running, 'bound', 'timeout'],
      load: async () => (await import('./scan.js')).scan,
    },
  ],
  [
    'batch',
    {
      operands: 'FILE | -',
      summary: 'verify SQL pairs given as JSON Lines, and print one result a line',
      details: 'Each line is { "id", "dialect", "schema", "before", "after" }, with the schema as DDL text.',
      flags: [...running, 'report', ...verifying],
      load: async () => (await import('./batch.js')).batch,
    },
  ],
])
