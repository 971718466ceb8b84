// The real drivers with their default settings, each behind the call that Kysely's dialect makes on it.
import { randomUUID } from 'node:crypto'
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import mysql from 'mysql2/promise'
import pg from 'pg'
import postgres from 'postgres'
import type { Driver } from '../../src/core/connection.js'
import type { Dialect } from '../../src/core/dialect.js'

export interface Session {
  query(sql: string, parameters?: unknown[]): Promise<Record<string, unknown>[]>
  close(): Promise<unknown>
}

export interface RealDriver {
  name: Driver
  dialect: Dialect
  available: boolean
  /** An empty database or schema, which closing drops. */
  open(): Promise<Session>
}

const { VERIEQL_POSTGRES_URL: postgresUrl = '', VERIEQL_MYSQL_URL: mysqlUrl = '' } = process.env

async function inScratch(session: Session, kind: 'schema' | 'database'): Promise<Session> {
  const name = `verieql_drivers_${randomUUID().slice(0, 8)}`
  await session.query(`create ${kind} ${name}`)
  await session.query(kind === 'schema' ? `set search_path = ${name}` : `use ${name}`)
  const drop = `drop ${kind} ${name}${kind === 'schema' ? ' cascade' : ''}`
  return { ...session, close: () => session.query(drop).finally(() => session.close()) }
}

export const REAL_DRIVERS: RealDriver[] = [
  {
    name: 'pg',
    dialect: 'postgres',
    available: postgresUrl !== '',
    async open() {
      const client = new pg.Client(postgresUrl)
      await client.connect()
      const query: Session['query'] = async (sql, parameters) =>
        (await client.query<Record<string, unknown>>(sql, parameters)).rows
      return inScratch({ query, close: () => client.end() }, 'schema')
    },
  },
  {
    name: 'postgres.js',
    dialect: 'postgres',
    available: postgresUrl !== '',
    open() {
      const client = postgres(postgresUrl, { max: 1, onnotice: () => undefined })
      const query: Session['query'] = async (sql, parameters) => [...(await client.unsafe(sql, parameters as never))]
      return inScratch({ query, close: () => client.end() }, 'schema')
    },
  },
  {
    name: 'mysql2',
    dialect: 'mysql',
    available: mysqlUrl !== '',
    async open() {
      const client = await mysql.createConnection(mysqlUrl)
      const query: Session['query'] = async (sql, parameters) => (await client.query(sql, parameters as never))[0] as []
      return inScratch({ query, close: () => client.end() }, 'database')
    },
  },
  {
    name: 'better-sqlite3',
    dialect: 'sqlite',
    available: existsSync(new URL('node_modules/better-sqlite3', import.meta.url)),
    open() {
      const Database = createRequire(import.meta.url)('better-sqlite3') as typeof import('better-sqlite3')
      const database = new Database(':memory:')
      const run = (sql: string, parameters: unknown[]): Record<string, unknown>[] => {
        const statement = database.prepare<[unknown[]], Record<string, unknown>>(sql)
        if (statement.reader) return statement.all(parameters)
        statement.run(parameters)
        return []
      }
      return Promise.resolve({
        query: (sql, parameters = []) => Promise.resolve().then(() => run(sql, parameters)),
        close: () => Promise.resolve(database.close()),
      })
    },
  },
]
