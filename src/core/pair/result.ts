export type Verdict =
  /** Holds on databases of every size. */
  | 'proved'
  /** No counterexample with up to `bound` rows a table. */
  | 'checked'
  | 'refuted'
  /** Out of time before the requested bound, or a candidate that did not replay. */
  | 'unknown'
  /** Valid, but outside what is modelled. */
  | 'unsupported'
  /** The database would reject it. */
  | 'invalid'

/** What one side did on the counterexample. */
export interface Outcome {
  /** With the arguments written in, ready to paste. */
  sql: string
  /** Objects by column name for a Kysely rule, arrays for a SQL pair. */
  rows?: unknown[]
  /** The names of the result's columns, in order. */
  columns?: string[]
  /** The tables that a write changes, as they are afterwards. */
  tables?: Record<string, Record<string, unknown>[]>
  /** Where whole functions were compared: what the caller gets. A Map or a Set is shown as its entries. */
  returned?: unknown
  error?: string
}

export interface Counterexample {
  tables: Record<string, Record<string, unknown>[]>
  arguments: unknown[]
  /** Run after the schema's DDL on the real database, it creates the counterexample. */
  setupSql: string
  before: Outcome
  after: Outcome
  /** The real engine that reproduced it. */
  confirmedBy: 'postgres' | 'sqlite' | 'mysql' | null
  /** What tells the sides apart. */
  difference: 'rows' | 'order' | 'columns' | 'error' | 'tables'
  /** The columns that the queries read, by table. The others only fill the rows. */
  relevantColumns: Record<string, string[]>
  /** Every unknown that the queries read, by its name in the code. */
  inputs: Record<string, unknown>
  /** Each generic function, as a table. */
  functions?: Record<string, { arguments: unknown[]; result: unknown }[]>
}

export interface Result {
  /** The rule's name, or the pair's id. */
  id: string
  file?: string
  line?: number
  verdict: Verdict
  /** The largest bound completed. */
  bound: number
  /** Spent on this pair, start-up excluded. */
  seconds: number
  /** For `unknown`, `unsupported` and `invalid`: the construct, and where it is. */
  reason?: string
  counterexample?: Counterexample
  /** Limits of the verdict that a reader should know. */
  notes?: string[]
  /** For a pass: what it takes for granted and may depend on. Absent if there is nothing. */
  assumes?: string[]
  /** On request, for a pass: the constraints without which it would not hold. */
  dependsOn?: string[]
  /** Set on a rule that is marked as a known trap. */
  expect?: 'refuted'
  /** From `diff`: the result columns that only one version has. The verdict is on the others. */
  changedColumns?: { added: string[]; removed: string[] }
  /** From `diff`: the reason that a comment gives for a change that is meant. */
  accepted?: string
  /** From `diff`: the code by which a comment accepts this change. */
  acceptCode?: string
  /** From `diff`: set on a counterexample that `failOn` lets through, for a reviewer to see. */
  changesBehaviour?: true
  /** Seconds by stage. */
  timings?: Record<'parse' | 'prove' | 'encode' | 'search' | 'solve' | 'replay', number>
}
