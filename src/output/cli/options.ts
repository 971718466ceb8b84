// Flags' texts as checked values.
import { boundOf, choiceOf, timeoutOf, wholeNumberOf } from '../../runtime/config/values.js'
import type { FailOn } from '../../runtime/config/define-config.js'
import { failOnOf } from '../../runtime/config/diff-settings.js'
import { invalid } from '../../core/problem.js'
import { type Format, formats } from '../report/index.js'
import type { RunOptions, Shard } from '../../runtime/project/options.js'
import type { CommandLine, FlagName } from './flags.js'

export interface CliOptions extends RunOptions {
  readonly jobs?: number
  readonly format?: Format
  readonly reports: readonly { readonly format: Format; readonly file: string }[]
  readonly watch: boolean
  readonly staged: boolean
  readonly verbose: boolean
  readonly strict: boolean
  readonly failOn?: FailOn
  readonly messageFile?: string
  readonly reason?: string
  readonly base?: string
}

const SOURCE_FILE = /(?:\.(?:[cm]?[jt]sx?|sql)|(?:^|[\\/])(?:package|tsconfig)\.json)$/i

function shardOf(text: string): Shard {
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? []
  if (index < 1 || index > count) throw invalid(`--shard must be I/N with I from 1 to N, such as 2/4, not "${text}"`)
  return { index, count }
}

function reportOf(text: string): CliOptions['reports'][number] {
  const [, format, file] = /^([^=]*)=(.+)$/s.exec(text) ?? []
  if (file === undefined) throw invalid(`--report must be NAME=FILE, such as junit=verieql.xml, not "${text}"`)
  if (SOURCE_FILE.test(file)) throw invalid(`--report would write over a source file: "${file}"`)
  return { format: choiceOf(format, '--report', formats), file }
}

function numeric(text: string): number | string {
  return /^-?\d*\.?\d+$/.test(text) ? Number(text) : text
}

export function readOptions({ given }: CommandLine): CliOptions {
  const read = <T>(name: FlagName, parse: (text: string, flag: string) => T): T | undefined => {
    const text = given.get(name)?.at(-1)
    return text === undefined ? undefined : parse(text, `--${name}`)
  }
  return {
    config: read('config', String),
    bound: read('bound', (text, flag) => boundOf(numeric(text), flag)),
    timeout: read('timeout', (text, flag) => timeoutOf(numeric(text), flag)),
    jobs: read('jobs', (text, flag) => wholeNumberOf(numeric(text), flag, 256)),
    format: read('format', (text, flag) => choiceOf(text, flag, formats)),
    shard: read('shard', shardOf),
    reports: given.get('report')?.map(reportOf) ?? [],
    allowUndecided: given.has('allow-undecided'),
    prove: !given.has('no-prove'),
    explain: given.has('explain'),
    cache: !given.has('no-cache'),
    watch: given.has('watch'),
    staged: given.has('staged'),
    strict: given.has('strict'),
    verbose: given.has('verbose'),
    failOn: read('fail-on', failOnOf),
    messageFile: read('message-file', String),
    reason: read('reason', String),
    base: read('base', String),
  }
}
