/** What a team knows about its data, and the schema does not say. */
export interface Assumptions {
  /** SQL conditions that every row makes true, by table: `{ orders: 'total > 0' }`. They may hold subqueries. */
  readonly rows?: Readonly<Record<string, string | readonly string[]>>
  /** Keys, by table. An inner list is one key of several columns: `{ users: ['email', ['team_id', 'name']] }`. */
  readonly unique?: Readonly<Record<string, readonly (string | readonly string[])[]>>
  /**
   * Foreign keys, by table and column: `{ orders: { user_id: 'users.id' } }`. Commas separate the columns of one key:
   * `{ lines: { 'shop, number': 'orders.shop, number' } }`. The columns that are referred to are taken to be unique.
   */
  readonly references?: Readonly<Record<string, string | Readonly<Record<string, string>>>>
  /** Columns that hold 1, 2, 3 and so on, as `table.column`. `true` means every auto-increment column. */
  readonly gapless?: boolean | readonly string[]
}

type QueryFunction = (db: never, ...rest: never[]) => unknown

type ArgumentsAfterDb<F extends QueryFunction> = Parameters<F> extends [unknown?, ...infer Rest] ? Rest : never

export interface Rule<F extends QueryFunction = QueryFunction> {
  readonly name: string
  /** Takes `db` and any further arguments. Returns a builder, a `sql` template, or the result of `execute*()`. */
  readonly before: F
  /** The rewrite. It may return only what `before` could have returned. */
  readonly after: (...parameters: Parameters<F>) => unknown
  /** Marks a known trap: the rule then fails unless a counterexample is found. */
  readonly expect?: 'refuted'
  readonly assume?: Assumptions & {
    /** Only arguments that pass this test are considered. It takes the arguments after `db`. */
    readonly arguments?: (...parameters: ArgumentsAfterDb<F>) => unknown
  }
  /** Ignore duplicates and order. */
  readonly asSets?: boolean
  /** Compare only these columns of the results. */
  readonly columns?: readonly string[]
  /** Rows a table, in place of the config's bound. */
  readonly bound?: number
  /** The rule's own tables, as DDL, in place of the config's schema. */
  readonly schema?: string
  /** SQL functions that stand for any function, each with the SQL type that it returns: `{ p: 'boolean' }`. */
  readonly functions?: Readonly<Record<string, string>>
}

/**
 * Declares that `after` is a correct rewrite of `before`. verieql reads the call, and never runs it.
 *
 * @example
 * defineRule({
 *   name: 'drop-distinct-on-unique-column',
 *   before: (db: Kysely<DB>, age: number) => db.selectFrom('users').select('email').distinct().where('age', '>', age),
 *   after: (db, age) => db.selectFrom('users').select('email').where('age', '>', age),
 * })
 */
export function defineRule<F extends QueryFunction>(rule: Rule<F>): Rule<F> {
  return rule
}
