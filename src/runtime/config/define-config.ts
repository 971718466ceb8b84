import type { KyselyPlugin } from 'kysely'
import type { Assumptions } from '../../core/api/define-rule.js'
import type { Connection } from '../../core/connection.js'
import type { Dialect } from '../../core/dialect.js'

/** Paths, folders or globs, relative to the config file. */
type Patterns = string | readonly string[]

export interface DatabaseConfig extends Connection {
  readonly dialect: Dialect
  /** SQL DDL, SQL migrations, Kysely migrations, or the file with the `Database` interface. */
  readonly schema: Patterns
  /** The files that hold rules and queries. By default, all TypeScript files. */
  readonly include?: Patterns
  readonly exclude?: Patterns
  /** The plugins that the application gives to Kysely. */
  readonly plugins?: readonly KyselyPlugin[]
  /**
   * Plugins to verify, by name. Each is applied to every query found, and a query that it changes is compared with the
   * original.
   */
  readonly pluginsUnderTest?: Readonly<Record<string, KyselyPlugin>>
  readonly assume?: Assumptions
}

/** Which counterexamples make `diff` fail: all, those of commits that claim to keep behaviour, or none. */
export type FailOn = 'change' | 'refactor' | 'never'

interface ConfigLimits {
  /** The most rows in each table to check up to. By default, 3. */
  readonly bound?: number
  /** The time limit for one rule, in seconds. By default, 10. */
  readonly timeout?: number
  /** A MySQL or MariaDB server on which to replay counterexamples. VERIEQL_MYSQL_URL overrides it. */
  readonly mysqlUrl?: string
  readonly diff?: {
    /** By default, `change`. A counterexample that does not fail the run is shown as a change of behaviour. */
    readonly failOn?: FailOn
    /** Matches the messages that claim to keep behaviour. By default, `refactor:`, `perf:` and `style:` do. */
    readonly refactorPattern?: RegExp
  }
}

interface SeveralDatabases extends Partial<DatabaseConfig> {
  /** The databases, by name. What an entry leaves out, it takes from the top level. */
  readonly databases: Readonly<Record<string, Partial<DatabaseConfig>>>
}

export type Config = ConfigLimits & (DatabaseConfig | SeveralDatabases)

/**
 * Gives `verieql.config.ts` its types.
 *
 * @example
 * export default defineConfig({ dialect: 'postgres', schema: 'db/migrations', include: ['src'] })
 */
export function defineConfig(config: Config): Config {
  return config
}
