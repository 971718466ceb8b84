import { CamelCasePlugin } from 'kysely'
import { describe, expect, it } from 'vitest'
import { schemaFromCode } from '../../../src/frontends/kysely/migrations/index.js'
import { readSchema } from '../../../src/sql/schema/index.js'
import { facts, tableOf } from '../../sql/schema/support.js'
import type { KyselyOptions } from '../../../src/frontends/kysely/index.js'

/** The schema is the files outside `lib/`, in the order given. */
async function load(texts: Record<string, string>, options: Partial<KyselyOptions> = {}) {
  const files = { read: (path: string) => texts[path.replace('/app/', '')], folders: () => [] }
  const paths = Object.keys(texts).flatMap((name) => (name.startsWith('lib/') ? [] : `/app/${name}`))
  const found = await schemaFromCode(paths, { root: '/app', dialect: 'postgres', files, ...options })
  return { ...found, schema: readSchema(found.source) }
}

const SQL = "import { sql } from 'kysely'\n"
const up = (body: string) => `${SQL}export async function up(db) {\n${body}\n}`
const CREATE = "await db.schema.createTable('t').addColumn('a', 'integer', (c) => c.notNull().unique()).execute()"
const DROP = "await db.schema.alterTable('t').dropConstraint('t_a_key').execute()"

describe('Kysely migrations', () => {
  it('are applied in order, through helpers, loops, raw SQL and plugins', async () => {
    const { schema, read, notes } = await load(
      {
        'lib/id.ts': "export const withId = (table) => table.addColumn('id', 'serial', (c) => c.primaryKey())",
        '1.ts': `import { withId } from './lib/id.js'
          throw new Error('never run')
          export async function up(db) {
            for (const name of ['userGroups', 'users']) await withId(db.schema.createTable(name)).execute()
            const rows = await db.selectFrom('users').selectAll().execute()
            for (const row of rows) await db.insertInto('userGroups').values({ id: row.id }).execute()
          }
          export async function down(db) { await db.schema.dropTable('users').execute() }`,
        '2.sql': 'alter table users add nick text',
        '3.ts':
          up(`await db.schema.alterTable('users').addColumn('groupId', 'integer', (c) => c.references('userGroups.id')).execute()
          await sql\`update users set nick = \${process.env.NICK}; alter table users alter nick set not null\`.execute(db)`),
      },
      { plugins: [new CamelCasePlugin()] },
    )
    expect(facts(schema, 'users')).toEqual([
      'id not null',
      'nick not null',
      'primary (id)',
      '(group_id) -> user_groups (id)',
    ])
    expect(tableOf(schema, 'users').place).toEqual({ file: '/app/1.ts', line: 4 })
    expect(read).toContain('/app/lib/id.ts')
    expect([schema.warnings, notes]).toEqual([[], []])
  })

  const object = (body: string) => `{ async up(db) { ${body} } }`
  it.each<[string, Record<string, string>]>([
    [
      'an index of modules',
      {
        'a.ts': up(DROP),
        'b.ts': up(CREATE),
        'index.ts': "export * as _2 from './a.js'; export * as _1 from './b.js'",
      },
    ],
    [
      'a record in a file of any name',
      {
        'a.ts': `export const drop = ${object(DROP)}`,
        'all.ts':
          "import { drop } from './a'; import { make } from './b'; export const all = { '02': drop, '01': make }",
        'b.ts': `export const make = ${object(CREATE)}`,
      },
    ],
    [
      'a record that only a provider sees',
      {
        'db.ts': `const migrations = {}
          const provider = { async getMigrations() { return migrations } }
          migrations['001'] = ${object(CREATE)}
          migrations['002'] = ${object(DROP)}`,
      },
    ],
    [
      'CommonJS files',
      {
        '1.js': `module.exports = ${object(CREATE)}`,
        '2.cjs':
          "const { sql } = require('kysely')\nexports.up = (db) => sql`alter table t drop constraint t_a_key`.execute(db)",
      },
    ],
    [
      'a provider class',
      { 'db.ts': `export class P { async getMigrations() { return { m2: ${object(DROP)}, m1: ${object(CREATE)} } } }` },
    ],
  ])('run once each, in the order of %s', async (_, texts) => {
    const { schema } = await load(texts)
    expect([facts(schema, 't'), schema.warnings]).toEqual([['a not null'], []])
    expect(tableOf(schema, 't').place?.line).toBeLessThanOrEqual(3)
  })

  it.each<[string, string[]]>([
    [`if (process.env.OLD) ${DROP}`, ['a not null']],
    [`if (await db.selectFrom('t').selectAll().executeTakeFirst()) return\n${DROP}`, ['a not null']],
    ['try { await sql`alter table t add check (a > 0)`.execute(db) } catch {}', ['a not null', 'unique (a)']],
    ["await db.schema.alterTable('t').dropConstraint(process.env.NAME).execute()", []],
    ['await sql.raw(process.env.DDL).execute(db)', []],
    ["await (await import('some-package')).migrate(db)", []],
  ])('leave no doubtful constraint in force: %s', async (body, left) => {
    const { schema } = await load({ '1.ts': up(CREATE), '2.ts': up(body) })
    expect(facts(schema, 't')).toEqual(left)
    expect(schema.warnings[0]).toMatch(/^\/app\/2\.ts:[34]: /)
  })

  it('leave none after a migration that cannot be found in its file', async () => {
    const wrapped = `import { define } from 'some-package'; export default define(${object(DROP)})`
    const { schema } = await load({ '1.ts': up(CREATE), '2.ts': wrapped })
    expect([facts(schema, 't'), schema.warnings.length]).toEqual([[], 1])
  })

  it('keep a table whose default or check is computed at run time', async () => {
    const { schema } = await load({
      '1.ts': up(`const least = Number(process.env.LEAST)
        await db.schema.createTable('t').addColumn('a', 'integer', (c) => c.notNull().defaultTo(least))
          .addCheckConstraint('k', sql\`a > \${sql.lit(least)}\`).execute()
        await sql\`create materialized view v as select a from t where a in (\${sql.lit(least)})\`.execute(db)`),
    })
    expect(facts(schema, 't')).toEqual(['a not null', 'check 1 = 1'])
    expect(tableOf(schema, 't')).toMatchObject({ triggers: [{ unread: true }], hasUnlistedConstraints: true })
    expect(schema.views.has('v')).toBe(true)
  })

  it.each([
    [up('await db.schema.('), { line: 3 }, /syntax error/],
    [up("\nawait db.schema.alterTable('nope').dropColumn('a').execute()"), { line: 4 }, /"nope" does not exist/],
    ['export const nothing = 1', {}, /neither a migration/],
  ])('are refused with file and line', async (text, place, message) => {
    await expect(load({ '1.ts': text })).rejects.toThrow(message)
    await expect(load({ '1.ts': text })).rejects.toMatchObject({ place: { file: '/app/1.ts', ...place } })
  })
})

describe('a Database interface', () => {
  const TYPES = {
    'lib/base.ts': `import type { Generated } from 'kysely'
      export interface Base { id: Generated<number>; secret: string }
      export enum Role { Admin = 'admin', Guest = "it's" }`,
    'db.d.ts': `import type { ColumnType, JSONColumnType } from 'kysely'
      import type { Money } from 'some-package'
      import type { Base, Role } from './lib/base'
      type Generated<T> = T extends ColumnType<infer S, infer I, infer U> ? ColumnType<S, I | undefined, U> : ColumnType<T, T | undefined, T>
      type Timestamp = ColumnType<Date, Date | string, Date | string>
      type Int8 = ColumnType<string, bigint | number | string, bigint | number | string>
      export interface Users extends Omit<Base, 'secret'> {
        role: Role; level: 1 | 2; createdAt: Generated<Timestamp>; views: Int8 | null; nick?: string; tags: string[]
        score: number; admin: boolean; photo: Buffer; settings: JSONColumnType<string[]>; balance: Money
      }
      export interface DB { 'auth.appUsers': Users }`,
  }

  it('gives columns, NULLs and literal unions, and says that it has no keys', async () => {
    const { schema, notes } = await load(TYPES, { plugins: [new CamelCasePlugin()] })
    const { columns, checks, uniques } = tableOf(schema, 'auth.app_users')
    expect(
      Object.fromEntries(columns.map((each) => [each.name, each.declaredType + (each.nullable ? '?' : '')])),
    ).toEqual({
      id: 'integer',
      role: 'text',
      level: 'integer',
      created_at: 'timestamptz',
      views: 'bigint?',
      nick: 'text?',
      tags: 'text[]',
      score: 'numeric',
      admin: 'boolean',
      photo: 'bytea',
      settings: 'jsonb',
      balance: 'text?',
    })
    expect(checks.map((check) => check.condition)).toEqual([`"role" in ('admin', 'it''s')`, '"level" in (1, 2)'])
    expect([uniques, schema.warnings]).toEqual([[], []])
    expect(notes.join()).toContain('no keys')
  })

  it('is the type that Kysely is given, where several could be', async () => {
    const types = 'interface A { a: { x: string } }; export interface B { b: { x: string } }'
    await expect(load({ 'db.ts': types })).rejects.toThrow(/not clear which type .*: A, B/)
    const { schema } = await load({ 'db.ts': `${types}; export type Db = Kysely<A>` }, { dialect: 'mysql' })
    expect([...schema.tables.keys()]).toEqual(['a'])
  })

  it('gives way to DDL', async () => {
    const { schema, notes } = await load({ ...TYPES, '1.ts': up(CREATE) })
    expect([[...schema.tables.keys()], notes]).toEqual([['t', 'kysely_migration', 'kysely_migration_lock'], []])
  })
})
