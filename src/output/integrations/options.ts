/** What a test runner, a bundler or ESLint may say of a run. It wins over the config, as a flag does. */
export interface Options {
  /** The config file, or a folder that holds one. By default, the nearest. */
  readonly config?: string
  /** Rows a table. */
  readonly bound?: number
  /** Seconds for one rule. */
  readonly timeout?: number
  /** Lets a rule that is `unknown` or `unsupported` through. */
  readonly allowUndecided?: boolean
  /** False neither reuses nor keeps results. */
  readonly cache?: boolean
}
