import type { Pool } from '../../runtime/workers/pool.js'
import type { CliOptions } from './options.js'

export interface Invocation {
  /** What follows the command's name. */
  readonly operands: readonly string[]
  readonly options: CliOptions
  /** Starts no worker until it is given work, and is closed by the caller. */
  readonly pool: Pool
}

/** Returns the exit status. A Problem that it throws is printed, and the status is 2. */
export type Command = (invocation: Invocation) => Promise<number>
