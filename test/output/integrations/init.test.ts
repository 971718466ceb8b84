import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { loadConfig } from '../../../src/runtime/config/load.js'
import { setUp } from '../../../src/commands/init/index.js'
import { check, verieql } from '../cli/verieql.js'
import { type FileTree, scratch, writeFiles } from '../../setup/scratch.js'

const ddl = (table: string, rest = '') => `create table ${table} (id integer not null primary key, age integer)${rest};`
const query = (table: string) => `export const all = (db) => db.selectFrom('${table}').selectAll().execute()`
const manifest = (name: string, ...dependencies: string[]) =>
  JSON.stringify({ name, dependencies: Object.fromEntries(dependencies.map((each) => [each, '*'])) })
const migration = (table: string) => `
  import type { Kysely } from 'kysely'
  export async function up(db: Kysely<any>) {
    await db.schema.createTable('${table}').addColumn('rowId', 'integer', (c) => c.primaryKey().notNull()).addColumn('age', 'integer').execute()
  }`
const instance = (dialect: string, plugins = '') => `
  import { Kysely } from 'kysely'
  export const db = new Kysely({ dialect: new ${dialect}Dialect({}), plugins: [${plugins}] })`

/** The settings of the config that was written. */
async function settingsFor(files: FileTree) {
  const folder = scratch(files)
  const { notes } = await setUp(folder)
  return { notes, ...(await loadConfig(join(folder, 'verieql.config.ts'))).settings }
}

it.each<[string, FileTree, string, string]>([
  [
    'Prisma',
    {
      'prisma/migrations/migration_lock.toml': 'provider = "mysql"',
      'prisma/migrations/2024_init/migration.sql': ddl('users'),
      'package.json': manifest('app', 'pg'),
    },
    'mysql',
    'prisma/migrations/**/*.sql',
  ],
  [
    'migrations before their dump',
    { 'db/schema.sql': ddl('users'), 'db/migrations/1.sql': ddl('users'), 'package.json': manifest('app', 'pg') },
    'postgres',
    'db/migrations/**/*.sql',
  ],
  [
    'a dump, if the migrations cannot be read',
    { 'db/schema.sql': ddl('users', ' engine=InnoDB'), 'db/migrations/1.sql': 'alter table gone add x int;' },
    'mysql',
    'db/schema.sql',
  ],
  [
    'a file for each table',
    { "it's [sql]/a.sql": ddl('teams'), "it's [sql]/b.sql": ddl('users'), 'db.ts': instance('Sqlite') },
    'sqlite',
    "it's \\[sql\\]/*.sql",
  ],
  [
    "the application's database, and not that of its tests",
    {
      'src/db.ts': instance('Postgres'),
      'src/migrations/001.ts': migration('users'),
      'dist/migrations/001.js': migration('users'),
      'test/db.ts': instance('Sqlite'),
      'test/schema.sql': ddl('users'),
    },
    'postgres',
    'src/migrations',
  ],
  [
    'an interface',
    {
      'src/types.ts': 'export interface DB { users: { id: number } }',
      'package.json': manifest('app', 'better-sqlite3'),
    },
    'sqlite',
    'src/types.ts',
  ],
])('finds %s', async (_, files, dialect, schema) => {
  const { databases } = await settingsFor({ ...files, 'src/users.ts': query('users') })
  expect(databases).toMatchObject([{ dialect, schema: [schema] }])
})

it.each<[string, FileTree, string[]]>([
  [
    'the dump that has the tables, and not the migrations that lack one',
    { 'db/schema.sql': ddl('users') + ddl('teams'), 'db/migrations/1.sql': ddl('users') },
    ['db/schema.sql'],
  ],
  [
    'migrations with a virtual table, and not the interface without keys',
    {
      'migrations/1.sql': `${ddl('users')} create virtual table teams using fts5(id);`,
      'src/types.ts': 'export interface DB { users: { id: number; age: number }; teams: { id: number } }',
    },
    ['migrations/**/*.sql'],
  ],
  [
    'a baseline, and then migrations',
    { 'db/base.sql': ddl('users'), 'db/migrations/1.sql': `alter table users add x int; ${ddl('teams')}` },
    ['db/base.sql', 'db/migrations/**/*.sql'],
  ],
  [
    'migrations, and an interface for the rest',
    {
      'migrations/1.js':
        "exports.up = (pgm) => { pgm.addColumn('users', { x: 'int' }); pgm.createTable('teams', { id: 'id' }) }",
      'src/types.ts':
        'interface Tables { users: { id: number }; teams: { id: number } }; export type Db = Kysely<Tables>',
    },
    ['migrations', 'src/types.ts#Tables'],
  ],
])('chooses %s', async (_, files, schema) => {
  const { databases } = await settingsFor({ ...files, 'src/users.ts': query('users'), 'src/teams.ts': query('teams') })
  expect(databases).toMatchObject([{ schema }])
})

it("finds a package's schema in another, and ends with the share that translates and the dump command", async () => {
  const folder = scratch({
    'package.json': JSON.stringify({ workspaces: ['*'] }),
    'db/package.json': manifest('db'),
    'db/db.ts': `${instance('Postgres')}\nconst url = process.env.SHOP_DATABASE_URL`,
    'db/migrations/001.ts': migration('users'),
    'api/package.json': manifest('api', 'db'),
    'api/src/a.ts': query('users'),
    'api/src/b.ts': query('teams'),
    'api/src/a.test.ts': query('fixtures'),
  })
  const { status, stdout } = await verieql(join(folder, 'api'), ['init'])
  expect(stdout).toContain('1 table from Kysely migrations in ../db/migrations')
  expect(stdout).toContain('1 of 2 reads and writes translate (50%).')
  expect(stdout).toMatch(/pg_dump --schema-only --no-owner "\$SHOP_DATABASE_URL" > verieql-schema.sql\n$/)
  expect(status).toBe(0)
})

it("copies Kysely's plugins, and names those that it would have to run", async () => {
  const plugins = `
    new CamelCasePlugin({ underscoreBeforeDigits: true }),
    // new DeduplicateJoinsPlugin(),
    new HandleEmptyInListsPlugin({
      strategy: replaceWithNoncontingentExpression,
    }),
    new WithSchemaPlugin(tenant()),
    new AuditPlugin()`
  const text = `${instance('Postgres', plugins)}\nconst once = db.withPlugin(new ParseJSONResultsPlugin())`
  const { databases, notes } = await settingsFor({ 'db.ts': text, 'schema.sql': ddl('users') })
  expect(databases[0]?.plugins.map((plugin) => plugin.constructor.name)).toEqual([
    'CamelCasePlugin',
    'HandleEmptyInListsPlugin',
  ])
  expect(databases[0]?.plugins[0]).toMatchObject({ opt: { underscoreBeforeDigits: true } })
  expect(notes).toEqual([
    expect.stringContaining('WithSchemaPlugin (db.ts)'),
    expect.stringContaining('AuditPlugin (db.ts)'),
  ])
})

it('divides a monorepo among its databases, so that every query translates', async () => {
  const folder = scratch({
    'packages/db/package.json': manifest('db'),
    'packages/db/src/db.ts': instance('Postgres', 'new CamelCasePlugin()'),
    'packages/db/src/migrations/001.ts': migration('userRoles'),
    'apps/api/package.json': manifest('api', 'db'),
    'apps/api/src/roles.ts': query('userRoles'),
    'packages/local/package.json': manifest('local'),
    'packages/local/src/notes/migrations/001.ts': migration('notes'),
    'packages/local/src/cache/migrations/001.ts': migration('entries'),
    'packages/local/src/read/notes.ts': query('notes'),
    'packages/local/src/write/notes.ts': query('notes'),
    'packages/local/src/read/entries.ts': query('entries'),
    'apps/desktop/package.json': manifest('desktop', 'local'),
    'apps/desktop/src/db.ts': `${instance('Sqlite')}\nrequire('node:fs').writeFileSync('ran', '')`,
  })
  const { status, stdout } = await verieql(folder, ['init'])
  expect(stdout).toMatch(/^Found db: postgres, 1 table from Kysely migrations .*, CamelCasePlugin$/m)
  expect(stdout).toMatch(/^Found local-cache: sqlite.*\nFound local-notes: sqlite.*migrations$/m)
  expect(stdout).toContain('3 rules: 3 passed')
  expect(status).toBe(0)
  expect(existsSync(join(folder, 'ran'))).toBe(false)

  const { queries } = JSON.parse((await verieql(folder, ['scan', '--format', 'json'])).stdout) as {
    queries: { file: string; status: string }[]
  }
  const own = queries.filter(({ file }) => !file.startsWith('rules/'))
  expect(own.map((each) => each.status)).toEqual(['ok', 'ok', 'ok', 'ok'])
})

it('writes a rule that passes and can be broken as its comment says, and overwrites nothing', async () => {
  const folder = scratch({ 'schema.sql': ddl('users'), 'db.ts': instance('Sqlite'), 'rules/first-rule.ts': '// mine' })
  const read = (file: string) => readFileSync(join(folder, file), 'utf8')
  expect(await verieql(folder, ['init'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('npx verieql scan') as string,
  })
  expect(read('rules/first-rule.ts')).toBe('// mine')

  const edited = {
    'verieql.config.ts': `${read('verieql.config.ts')}// mine\n`,
    'verieql-rules/first-rule.ts': read('verieql-rules/first-rule.ts').replaceAll("'id'", "'age'"),
  }
  writeFiles(folder, edited)
  expect((await verieql(folder, ['init'])).stdout).toContain('already exists')
  expect(Object.keys(edited).map(read)).toEqual(Object.values(edited))
  expect((await check(folder)).verdicts).toEqual({ 'drop-distinct-on-users-id': 'refuted' })
})

it.each<[FileTree, number, string]>([
  [{}, 0, 'name yours under schema'],
  [{ 'types.ts': 'export interface Database { users: { name: string } }' }, 0, 'count-users-name'],
  [{ 'schema.sql': 'create table users (\nid integer,,)' }, 2, 'could not be read: schema.sql:2'],
])('still writes a rule that passes without keys or a schema: %o', async (files, status, message) => {
  const run = await verieql(scratch(files), ['init'])
  expect(run.stdout).toContain(message)
  expect(run.stdout).toContain('1 rule: 1 passed')
  expect(run.status).toBe(status)
})
