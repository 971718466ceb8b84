import { promises as fs } from 'node:fs'
import path from 'node:path'
import { FileMigrationProvider, Kysely, Migrator, SqliteAdapter, SqliteQueryCompiler, DummyDriver } from 'kysely'
import { describe, expect, it } from 'vitest'
import { at } from '../../../src/core/algebra/lists.js'
import { openProject } from '../../../src/runtime/project/project.js'
import { databaseSchema, schemaPaths } from '../../../src/runtime/project/schema-files.js'
import { readSchema } from '../../../src/sql/schema/index.js'
import { type FileTree, scratch } from '../../setup/scratch.js'
import { facts, tableOf } from '../../sql/schema/support.js'

async function open(schema: string | string[], files: FileTree, dialect = 'postgres') {
  const cwd = scratch({ ...files, 'verieql.config.mjs': `export default ${JSON.stringify({ dialect, schema })}` })
  const project = await openProject({ cwd, cache: false })
  return { cwd, project, database: at(project.databases, 0) }
}

async function load(...args: Parameters<typeof open>) {
  const { project, database } = await open(...args)
  const found = await databaseSchema(project, database)
  if (found.refusal) throw new Error(found.refusal.reason)
  return { ...readSchema(found.source), notes: found.notes }
}

const up = (body: string) => `import { sql } from 'kysely'\nexport async function up(db) {\n${body}\n}`
const run = (text: string) => `await sql\`${text}\`.execute(db)\n`

it("finds and orders a folder's migrations as Kysely's own provider and migrator do", async () => {
  const names = ['10-b', '9-a', '003-mail', '003-mail-relax', '003-mail.x', '003_Mail', 'Z', 'a', 'drafts/1']
  const files = Object.fromEntries(names.map((name) => [`m/${name}.mjs`, 'export async function up() {}']))
  const { cwd, project, database } = await open('m', files)
  const db = new Kysely({
    dialect: {
      createAdapter: () => new SqliteAdapter(),
      createDriver: () => new DummyDriver(),
      createQueryCompiler: () => new SqliteQueryCompiler(),
      createIntrospector: () => ({ getTables: () => Promise.resolve([]) }) as never,
    },
  })
  const provider = new FileMigrationProvider({ fs, path, migrationFolder: path.join(cwd, 'm') })
  const real = (await new Migrator({ db, provider }).getMigrations()).map(({ name }) => name)
  expect(real).toHaveLength(8)
  expect(schemaPaths(project, database).map((file) => path.basename(file, '.mjs'))).toEqual(real)
})

it('sorts the keys of a record, also those without a number', async () => {
  const text = `import { sql } from 'kysely'
    export const all = { b: { async up(db) { ${run('alter table t add unique (a)')} } }, a: { async up(db) { ${run('create table t (a int)')} } } }`
  expect(facts(await load('m.ts', { 'm.ts': text }), 't')).toEqual(['unique (a)'])
})

describe('a migration that returns early', () => {
  const probe = "const { rows } = await sql`select to_regclass('old') as found`.execute(db)\n"
  it.each([
    [`${probe}if (rows[0].found) return\n`, ['unique (a)']],
    ['if (process.env.OLD) return\n', []],
    [`${probe}if (rows[0].found || process.env.OLD) return\n`, []],
  ])('keeps the keys of its own tables only if the catalog decides: %s', async (guard, kept) => {
    const body = guard + run('create table t (a int unique)') + run('alter table u add unique (a)')
    const schema = await load('m', { 'm/1.ts': up(run('create table u (a int)')), 'm/2.ts': up(body) })
    expect([facts(schema, 't'), facts(schema, 'u')]).toEqual([kept, []])
  })
})

it.each([
  ['drop table if exists "log_$"', ['unique (a)', 'unique (b)'], []],
  ['alter table "log_$" drop constraint k', ['unique (a)', 'unique (b)'], []],
  ['alter table "$" add column x int', ['unique (a)', 'unique (b)'], ['unique (a)']],
  ['drop index "$_a"', ['unique (a)', 'unique (b)'], ['unique (a)']],
  ['drop index "$_b"', ['unique (a)'], ['unique (a)']],
  ['drop table "$"', [], []],
])('doubts only what a name that is partly known may stand for: %s', async (ddl, ofUsers, ofLog) => {
  const tables =
    'create table users (a int unique, b int); create unique index users_b on users (b); create table log_1 (a int unique)'
  const schema = await load('m.ts', { 'm.ts': up(run(tables) + run(ddl.replace('$', '${sql.raw(process.env.X)}'))) })
  expect([facts(schema, 'users'), facts(schema, 'log_1')]).toEqual([ofUsers, ofLog])
})

describe('Database interfaces', () => {
  const types = `export interface A { old: { id: number }; made: { id: number }; dropped: { id: number } }
    export interface B { other: { id: number } }`

  it('give the tables that migrations lack, but not those that they dropped', async () => {
    const body = [
      'alter table old add x int',
      'create table made (id int unique)',
      'create table dropped (id int)',
      'drop table dropped',
    ]
    const schema = await load(['m', 'types.ts#A'], { 'm/1.ts': up(body.map(run).join('')), 'types.ts': types })
    expect([[...schema.typed], facts(schema, 'made'), schema.tables.has('dropped')]).toEqual([
      ['old'],
      ['unique (id)'],
      false,
    ])
    expect(schema.notes).toEqual([expect.stringMatching(/TypeScript types.*: old\.$/)])
  })

  it('may be several, and a wrong name is refused', async () => {
    const schema = await load(['types.ts#A', 'types.ts#B'], { 'types.ts': types })
    expect([...schema.typed]).toEqual(['old', 'made', 'dropped', 'other'])
    await expect(load('types.ts#C', { 'types.ts': types })).rejects.toThrow('types.ts: there is no type C')
  })
})

it('keeps apart the tables of a MySQL dump that differ only in case', async () => {
  const dump = ['Log (a int primary key)', 'LOG (b int)'].map(
    (table) => `drop table if exists ${table.slice(0, 3)}; create table ${table};`,
  )
  const schema = await load('s.sql', { 's.sql': dump.join('\n') }, 'mysql')
  expect([facts(schema, 'Log'), facts(schema, 'LOG')]).toEqual([['a not null', 'primary (a)'], []])
})

it('lets the types tell that a migration drops only one of two such tables', async () => {
  const files = {
    'm/1.ts': up(run('create table Log (a int primary key)') + run('drop table LOG')),
    'types.ts': 'export interface DB { Log: { a: number }; LOG: { b: number } }',
  }
  expect(facts(await load(['m', 'types.ts'], files, 'mysql'), 'Log')).toEqual(['a not null', 'primary (a)'])
})

it("reads node-pg-migrate's SQL and builder calls, with its names for constraints", async () => {
  const schema = await load('m', {
    'm/1.js': `exports.shorthands = { stamp: { type: 'datetime', notNull: true } }
exports.up = (pgm) => {
      pgm.createType('mood', ['ok', 'sad'])
      pgm.createTable('users', { id: 'id', name: { type: 'string', unique: true }, mood: 'mood', at: { type: 'stamp', default: pgm.func('now()') } })
      pgm.createTable('posts', { userId: { type: 'int', references: 'users' }, n: 'int', m: 'int' }, { constraints: { unique: [['n', 'm']] } })
      pgm.createIndex('posts', 'n', { unique: true })
    }`,
    'm/2.ts': `import type { MigrationBuilder } from 'node-pg-migrate'
    export async function up(pgm: MigrationBuilder) {
      pgm.dropIndex('posts', 'n', { unique: true })
      pgm.dropConstraint('posts', 'posts_uniq_n_m')
      pgm.alterColumn('posts', 'm', { notNull: true })
      pgm.addColumns('posts', { title: 'text' })
      pgm.sql('alter table {t} add unique (title)', { t: 'posts' })
      if (process.env.NEW) pgm.addConstraint('posts', 'k', { unique: 'm' })
    }`,
  })
  expect(facts(schema, 'users')).toEqual(['id not null', 'at not null', 'primary (id)', 'unique (name)'])
  expect(facts(schema, 'posts')).toEqual(['m not null', 'unique (title)', '(userId) -> users (id)'])
  expect(tableOf(schema, 'users').columns.at(-1)).toMatchObject({ declaredType: 'timestamp', default: 'now()' })
  expect(schema.warnings).toEqual([expect.stringMatching(/^m\/2\.ts:8: /)])
})

it.each([
  ['pgm.somethingNew("t")', /somethingNew/],
  ['require("helpers").relax(pgm)', /cannot be followed/],
])('relies on no key after a call that is not understood: %s', async (call, warning) => {
  const schema = await load('m.js', { 'm.js': `exports.up = (pgm) => { pgm.createTable('t', { id: 'id' }); ${call} }` })
  expect([facts(schema, 't'), schema.warnings]).toEqual([[], [expect.stringMatching(warning)]])
})

it("reads TypeORM's SQL and builder calls", async () => {
  const schema = await load('m', {
    'm/1700000000000-Start.ts': `import { MigrationInterface, QueryRunner, Table, TableColumn, TableForeignKey } from 'typeorm'
    export class Start1700000000000 implements MigrationInterface {
      public async up(queryRunner: QueryRunner) {
        await queryRunner.createTable(new Table({ name: 'user', columns: [
          { name: 'id', type: 'int', isPrimary: true, isGenerated: true },
          { name: 'email', type: 'varchar', length: '80', isUnique: true },
          { name: 'role', type: 'enum', enum: ['a', 'b'], isNullable: true } ] }))
        await queryRunner.query(\`CREATE TABLE "post" ("id" int)\`)
        await queryRunner.addColumn('post', new TableColumn({ name: 'userId', type: 'int' }))
        await queryRunner.createForeignKey('post', new TableForeignKey({ columnNames: ['userId'], referencedTableName: 'user', referencedColumnNames: ['id'] }))
        await queryRunner.manager.save('user', { email: 'a' })
        await queryRunner.query('ALTER TABLE "user" DROP CONSTRAINT "UQ_e12875dfb3b1d92d7d7c5377e22"')
      }
      public async down(queryRunner: QueryRunner) { await queryRunner.dropTable('user') }
    }`,
  })
  expect(facts(schema, 'user')).toEqual(['id not null', 'email not null', 'primary (id)'])
  expect(facts(schema, 'post')).toEqual(['userId not null', '(userId) -> user (id)'])
  expect([tableOf(schema, 'user').columns[2]?.type.kind, schema.warnings]).toEqual(['enum', []])
})

describe('Drizzle', () => {
  it('applies only the SQL that its journal lists', async () => {
    const schema = await load('d', {
      'd/0000_b.sql': 'create table t (a int);--> statement-breakpoint\nalter table t add b int;',
      'd/0001_stale.sql': 'alter table t add unique (a);',
      'd/meta/_journal.json': JSON.stringify({ entries: [{ tag: '0000_b' }] }),
    })
    expect([facts(schema, 't'), schema.notes]).toEqual([[], [expect.stringContaining('d/0001_stale.sql')]])
  })

  it.each(['postgres', 'mysql', 'sqlite'])('reads the last snapshot in %s', async (dialect) => {
    const id = { name: 'id', type: 'integer', primaryKey: true, notNull: true }
    const tables = {
      b: {
        name: 'b',
        columns: { a: { name: 'a', type: 'integer', default: 0 } },
        indexes: { i: { name: 'i', columns: ['a'], isUnique: true } },
        foreignKeys: { f: { tableTo: 'a', columnsFrom: ['a'], columnsTo: ['id'], onDelete: 'cascade' } },
      },
      a: { name: 'a', columns: { id } },
    }
    const files = { 'meta/0000_snapshot.json': '{', 'meta/0001_snapshot.json': JSON.stringify({ tables }) }
    expect(facts(await load('meta/*_snapshot.json', files, dialect), 'b')).toEqual(['unique (a)', '(a) -> a (id)'])
    await expect(load('meta/0000_snapshot.json', files)).rejects.toThrow('meta/0000_snapshot.json: this is not JSON')
  })
})
