import { expect, it } from 'vitest'
import { settingsOf } from '../../../src/runtime/config/settings.js'

const base = { dialect: 'postgres', schema: 'schema.sql' }

it.each([
  [{ ...base, includes: [] }, 'unknown key "includes". Did you mean "include"?'],
  [{ dialekt: 'postgres', schema: 's' }, 'Did you mean "dialect"?'],
  [{ ...base, dialect: 'postgresql' }, 'not "postgresql". Did you mean "postgres"?'],
  [{ ...base, dialect: 'pg' }, 'Did you mean "postgres"?'],
  [{ ...base, dialect: 'mariadb' }, 'Did you mean "mysql"?'],
  [{ schema: 's' }, 'dialect is missing'],
  [{ dialect: 'mysql' }, 'schema is missing'],
  [{ ...base, bound: 0 }, 'bound must be a whole number from 1'],
  [{ ...base, timeout: '10' }, 'timeout must be a number of seconds'],
  [{ ...base, include: ['src', 3] }, 'include[1] must be a string'],
  [{ ...base, plugins: [Map] }, 'plugins[0] must be a Kysely plugin'],
  [{ ...base, assume: { row: {} } }, 'Did you mean "rows"?'],
  [{ databases: { app: { ...base, shema: 's' } } }, 'databases.app has an unknown key "shema"'],
  [{ ...base, server: 'mariadb' }, 'server does not apply to postgres'],
  [{ ...base, dialect: 'mysql', server: 'mysql' }, 'server must be one of mysql8, mariadb'],
  [{ ...base, driver: 'mysql2' }, 'driver must be one of pg, postgres.js'],
  [{ ...base, timeZone: 'Europe/Atlantis' }, 'timeZone must be a time zone'],
  [{ databases: {} }, 'databases is empty'],
  [[], 'the config must be an object'],
])('refuses %j', (config, message) => {
  expect(() => settingsOf(config)).toThrow(message)
})

it('does not repeat a wrong MySQL URL', () => {
  expect(() => settingsOf({ ...base, mysqlUrl: 'root:hunter2@localhost' })).toThrow(/^mysqlUrl must be a URL like \S+$/)
  expect(() => settingsOf({ ...base, mysqlUrl: 'root:hunter2@localhost' })).not.toThrow('hunter2')
})

it('gives each database what it leaves out from the top level', () => {
  const { databases } = settingsOf({
    dialect: 'postgres',
    exclude: 'old',
    databases: { server: { schema: 'a' }, client: { dialect: 'sqlite', schema: ['b', 'c'], include: 'client' } },
  })
  expect(databases).toMatchObject([
    { name: 'server', dialect: 'postgres', schema: ['a'], exclude: ['old'] },
    { name: 'client', dialect: 'sqlite', schema: ['b', 'c'], include: ['client'], exclude: ['old'] },
  ])
})
