import { createHash } from 'node:crypto'
import { boundOf, mysqlUrlOf, timeoutOf } from '../config/values.js'
import type { VerifyOptions } from '../../engine/verify/options.js'

const defaultBound = 3
const defaultTimeout = 10

export interface Shard {
  /** Counted from 1. */
  readonly index: number
  readonly count: number
}

export interface Progress {
  readonly done: number
  /** Absent while the work is still being found. */
  readonly total?: number
}

/** Options for one run. They override the config. */
export interface RunOptions {
  /** Where the search for a config starts, and what paths are relative to. By default, the working directory. */
  readonly cwd?: string
  readonly config?: string
  readonly bound?: number
  readonly timeout?: number
  readonly prove?: boolean
  readonly explain?: boolean
  readonly timings?: boolean
  readonly mysqlUrl?: string
  readonly allowUndecided?: boolean
  readonly cache?: boolean
  readonly shard?: Shard
  readonly onProgress?: (progress: Progress) => void
}

export function verifyOptions(
  options: RunOptions,
  configured: Pick<RunOptions, 'bound' | 'timeout' | 'mysqlUrl'>,
  cacheDirectory: string,
): VerifyOptions {
  return {
    bound: boundOf(options.bound ?? configured.bound ?? defaultBound, 'bound'),
    timeout: timeoutOf(options.timeout ?? configured.timeout ?? defaultTimeout, 'timeout'),
    prove: options.prove ?? true,
    explain: options.explain ?? false,
    timings: options.timings ?? false,
    mysqlUrl:
      mysqlUrlOf(options.mysqlUrl, 'mysqlUrl') ??
      mysqlUrlOf(process.env.VERIEQL_MYSQL_URL, 'VERIEQL_MYSQL_URL') ??
      configured.mysqlUrl,
    cacheDirectory,
  }
}

/**
 * Whether an id belongs to the shard. Only its hash counts, so all machines agree, and adding a rule moves no other
 * rule.
 */
export function inShard(id: string, shard?: Shard): boolean {
  return !shard || createHash('sha256').update(id).digest().readUInt32BE() % shard.count === shard.index - 1
}
