import type { FlagName } from '../flags.js'
import type { Command } from '../invocation.js'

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
    'init',
    {
      operands: '',
      summary: 'detect the dialect, schema and plugins, and write a config and a first rule',
      details: 'It searches the working directory and the packages below it, and overwrites nothing.',
      flags: [],
      load: async () => (await import('./init.js')).init,
    },
  ],
  [
    'check',
    {
      operands: '[files…]',
      summary: 'verify the declared rules (the default command)',
      details: 'With files, as a commit hook passes them, only the rules that depend on one of them are checked.',
      flags: [...running, 'report', ...verifying, 'staged', 'watch', 'verbose'],
      load: async () => (await import('./check.js')).check,
    },
  ],
  [
    'scan',
    {
      operands: '[files…]',
      summary: 'list every Kysely query found, and whether it translates',
      details: 'With files or folders, only the queries in them. The formats are terminal and json.',
      flags: ['strict', ...running, 'bound', 'timeout', 'verbose'],
      load: async () => (await import('./scan.js')).scan,
    },
  ],
  [
    'diff',
    {
      operands: '[ref]',
      summary: 'verify each query that changed against its earlier version',
      details: 'The ref is a commit (default: HEAD), A..B for two commits, or A... for where the branch left A.',
      flags: ['staged', 'fail-on', 'message-file', ...running, 'report', ...verifying, 'verbose'],
      load: async () => (await import('./diff.js')).diff,
    },
  ],
  [
    'accept',
    {
      operands: '[ids…]',
      summary: 'write the comments that accept the changes for which diff fails',
      details: 'It needs --reason. With ids or codes from the report, only those changes are accepted, warnings too.',
      flags: ['reason', 'base', 'staged', 'config', 'jobs', 'no-cache', 'bound', 'timeout'],
      load: async () => (await import('./accept.js')).accept,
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
