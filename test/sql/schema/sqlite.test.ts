import { describe, expect, it } from 'vitest'
import { facts, read, tableOf } from './support.js'

const sqlite = (...texts: string[]) => read('sqlite', ...texts)

describe('a SQLite schema', () => {
  it.each([
    ['(id integer primary key autoincrement)', true],
    ['(id integer, primary key (id desc))', true],
    ['(id text primary key) without rowid', true],
    ['(id text primary key) strict', true],
    ['(id int primary key)', false],
    ['(id text primary key)', false],
    ['(id integer primary key desc)', false],
  ])('knows whether the key of %s keeps NULL out', (definition, keepsOut) => {
    const expected = keepsOut ? ['id not null', 'primary (id)'] : ['unique (id)']
    expect(facts(sqlite(`create table t ${definition}`), 't')).toEqual(expected)
  })

  it('reads its loose syntax', () => {
    const schema =
      sqlite(`create table if not exists 'T' (a, [b c] unsigned big int default -1 not null on conflict ignore,
      s text collate nocase check (s in ("x", "a")), g as (a + 1) stored, unique (s collate binary) check (a > 0))`)
    expect(facts(schema, 't')).toEqual([
      'b c not null',
      'unique (s collate binary)',
      `check s in ('x', "a")`,
      'check a > 0',
    ])
    expect(tableOf(schema, 't')).toMatchObject({
      triggers: expect.arrayContaining([expect.anything()]) as unknown,
      columns: [{}, { default: '-1' }, { type: { collation: 'asciiCaseless' } }, { generated: 'a + 1' }],
    })
  })

  const BEFORE = `create table p (id integer primary key, n text not null); create unique index i on p (n);
    create table c (p int references p); create view v as select n from p;`

  it('follows a table that is rebuilt', () => {
    const schema = sqlite(
      BEFORE,
      `pragma foreign_keys = off; create table new_p (id integer primary key, n text);
       insert into new_p select * from p; drop table p; alter table new_p rename to p; alter table p rename n to m`,
    )
    expect([facts(schema, 'p'), facts(schema, 'c')]).toEqual([['id not null', 'primary (id)'], ['(p) -> p (id)']])
    expect(schema.views.get('v')?.query).toBe('select "m" from p')
  })

  it('sees that a rebuild which renames the old table first takes its references along', () => {
    const schema = sqlite(
      BEFORE,
      'alter table p rename to old; create table p (id integer primary key); drop table old',
    )
    expect(facts(schema, 'c')).toEqual([])
    expect(schema.warnings).toEqual([
      '1.sql:2: a foreign key of "c" is not relied on: table "old" is not in the schema',
    ])
  })
})
