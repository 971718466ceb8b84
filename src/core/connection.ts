// What a query's meaning depends on besides the dialect and the schema.
import type { Dialect } from './dialect.js'

export type Server = 'mysql8' | 'mariadb'
export type Driver = 'pg' | 'postgres.js' | 'mysql2' | 'better-sqlite3' | 'node:sqlite'

export const SERVER_NAMES: Readonly<Record<Server, string>> = { mysql8: 'MySQL 8', mariadb: 'MariaDB' }

/** How the application reaches its database. */
export interface Connection {
  /** For the `mysql` dialect. By default, that which the dump or `mysqlUrl` shows. */
  readonly server?: Server
  /** It decides what a parameter is sent as, and a column returned as. By default, that of Kysely's own dialect. */
  readonly driver?: Driver
  /** The session's time zone, such as `Europe/Berlin`, or `any`. By default UTC, which a pass then names if it matters. */
  readonly timeZone?: string
}

/** The values that each dialect allows. The first driver is the default. */
export const CONNECTION_CHOICES: Record<
  Dialect,
  { readonly servers: readonly Server[]; readonly drivers: readonly [Driver, ...Driver[]] }
> = {
  postgres: { servers: [], drivers: ['pg', 'postgres.js'] },
  mysql: { servers: ['mysql8', 'mariadb'], drivers: ['mysql2'] },
  sqlite: { servers: [], drivers: ['better-sqlite3', 'node:sqlite'] },
}
