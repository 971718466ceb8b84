export interface VerifyOptions {
  /** Rows a table. */
  readonly bound: number
  /** Seconds for the pair, start-up and replay aside. */
  readonly timeout: number
  /** Whether to try for `proved` before deepening the bound. */
  readonly prove: boolean
  /** Whether to list the constraints that a pass depends on. */
  readonly explain?: boolean
  /** Whether to fill `Result.timings`. */
  readonly timings?: boolean
  /** The server on which MySQL counterexamples are replayed. */
  readonly mysqlUrl?: string
  /** Where PGlite's initialised data directory is kept. */
  readonly cacheDirectory?: string
  /** Told when the pair's clock pauses (start-up, replay) and resumes, for a caller that enforces the timeout too. */
  readonly onClock?: (running: boolean) => void
}

/** What it takes to reach the real engine. */
export type EngineOptions = Pick<VerifyOptions, 'mysqlUrl' | 'cacheDirectory' | 'onClock'> & {
  /** Whether the engine is also asked about SQL that verieql itself takes to be valid. */
  readonly alwaysAsk?: boolean
}
