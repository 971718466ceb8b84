import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { Problem } from '../../../src/core/problem.js'
import type { Dialect } from '../../../src/core/dialect.js'
import { POSTGRES_MIGRATIONS } from './migrations.js'
import { read } from './support.js'

const SCRIPTS: [Dialect, string][] = [
  ['postgres', POSTGRES_MIGRATIONS.join(';\n')],
  [
    'postgres',
    `create domain d as int not null check (value > 0); create table p (a d primary key) partition by list (a);
     create table q partition of p default; create table r (b d[]) inherits (q); alter domain d drop constraint d_check;
     create procedure f() language plpgsql as $$ begin for i in 1..2 loop
       execute format('alter table %I drop column a', i); end loop; call f(); end $$; call f(); alter table r no inherit q`,
  ],
  [
    'mysql',
    `create table p (id serial, s varchar(9) binary, unique key k (s(3)), check (id > 0)) engine = InnoDB charset utf8;
     /*!50001 create view v as select * from p */; create table c like p; alter table c change s t text first,
       add foreign key (id) references p (id), drop index k; rename table p to q;\ndelimiter $$
     create procedure f() begin if 1 then drop table q; end if; end$$\ndelimiter ;
     call f(); set @s = if(1, 'drop table c', 'select 1'); prepare s from @s`,
  ],
  [
    'sqlite',
    `create table p (id integer primary key, s collate nocase default "x", g as (id + 1)); create view v as select s from p;
     create table c (p references p on delete cascade); create unique index i on p (lower(s)) where id > 0;
     create trigger t after insert on p begin select 1; end; alter table p rename s to u; alter table p rename to q`,
  ],
]
const NOISE = ['(', ')', ',', ';', "'", '"', '$$', '/*', '--', '\\', '\0', '.', '::', '[', '😀', ' __proto__ ', '']

function load(dialect: Dialect, text: string) {
  try {
    return read(dialect, text)
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    expect(error.place?.file).toBe('1.sql')
    return undefined
  }
}

describe('mutated DDL', () => {
  it.each(SCRIPTS)('gives a consistent %s schema or a Problem', (dialect, script) => {
    const words = script.split(/(?<=[\s(),;])/)
    const edit = fc.tuple(fc.nat(words.length - 1), fc.nat(3), fc.constantFrom(...words, ...NOISE, ...NOISE))
    const outcomes = new Set<boolean>()
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const mutated = [...words]
      for (const [position, removed, inserted] of edits) mutated.splice(position, removed, inserted)
      const schema = load(dialect, mutated.join(''))
      outcomes.add(schema !== undefined)
      for (const [key, table] of schema?.tables ?? []) {
        if (schema?.unreadable.has(key)) continue
        const used = [
          ...table.uniques.flatMap(({ keys }) => keys.flatMap((each) => ('column' in each ? each.column : []))),
          ...table.foreignKeys.flatMap((each) => each.columns),
        ]
        expect(table.columns.map((column) => column.name)).toEqual(expect.arrayContaining(used))
        for (const { parent } of table.foreignKeys) expect(schema?.tables.has(parent)).toBe(true)
      }
    })
    fc.assert(property, { seed: 7, numRuns: Number(process.env['VERIEQL_RUNS'] ?? 400) })
    expect(outcomes.size).toBe(2)
  })

  it('survives deep nesting', () => {
    const deep = `${'('.repeat(20_000)}a > 0${')'.repeat(20_000)}`
    expect(load('postgres', `create table t (a int check ${deep}); create view v as select ${deep}`)).toBeDefined()
    expect(load('postgres', `do $$ ${'begin '.repeat(20_000)} $$`)).toBeUndefined()
    expect(load('postgres', 'create schema s '.repeat(20_000))).toBeDefined()
  })
})
