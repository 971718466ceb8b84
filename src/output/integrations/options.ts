/** Options for the Vitest, bundler and ESLint integrations. They override the config, as flags do. */
export interface Options {
  /** The config file, or a folder that holds one. By default, the nearest. */
  readonly config?: string
  /** The most rows in each table to check up to. */
  readonly bound?: number
  /** The time limit for one rule, in seconds. */
  readonly timeout?: number
  /** Lets a rule that is `unknown` or `unsupported` through. */
  readonly allowUndecided?: boolean
  /** Set to false to neither read nor write cached results. */
  readonly cache?: boolean
}
