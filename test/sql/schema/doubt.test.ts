import { describe, expect, it } from 'vitest'
import { facts, read, tableOf } from './support.js'

const BASE = 'create table t (a int not null, b int, constraint k unique (a)); create table u (c int primary key);'
const T = ['a not null', 'unique (a)']
const U = ['c not null', 'primary (c)']
const block = (body: string) => `do $$ declare r record; begin ${body} end $$;`

describe('DDL that may not have run, or cannot be seen', () => {
  it.each<[string, string[], string[]]>([
    [block('if random() > 0.5 then alter table t drop constraint k; end if;'), ['a not null'], U],
    [block('if random() > 0.5 then alter table t add unique (b), alter b set not null; end if;'), T, U],
    [block('if random() > 0.5 then return; end if; alter table t add unique (b);'), T, U],
    [block('alter table t add unique (b); exception when others then null;'), T, U],
    [block("for r in select 1 loop execute format('alter table t drop constraint %I', r.n); end loop;"), [], U],
    [block("for r in select 1 loop execute 'alter table ' || r.n || ' drop constraint k'; end loop;"), [], []],
    [block('execute r.statement;'), [], []],
    [block("for r in select 1 loop execute format('drop index %I', r.n); end loop;"), T, U],
    ['create procedure p() language sql as $$ alter table t alter a drop not null $$; call p();', ['unique (a)'], U],
    ["create function f() returns void language sql as 'alter table t drop constraint k'; select f()", [T[0] ?? ''], U],
    ['call elsewhere();', [], []],
    ["do language plperl 'x';", [], []],
    ['\\i more.sql', [], []],
    ['\\if :flag\nalter table t add unique (b);\n\\endif', T, U],
    ["delete from pg_constraint where conname = 'k'", [], []],
    ['alter table u drop constraint made_up', T, ['c not null']],
    ['-- verieql:maybe\ncreate index i on t (b); create unique index if not exists i on t (b)', T, U],
  ])('is reported, and leaves no doubtful constraint: %s', (text, t, u) => {
    const schema = read('postgres', BASE, text)
    expect([facts(schema, 't'), facts(schema, 'u')]).toEqual([t, u])
    if (!text.includes('verieql:maybe')) expect(schema.warnings[0]).toMatch(/^2\.sql:\d: /)
  })

  it.each<[string, string[]]>([
    [block('alter table t add unique (b); exception when duplicate_object then null;'), [...T, 'unique (b)']],
    [block("execute 'alter table t drop constraint k';"), ['a not null']],
    [block("for r in select 1 loop execute format('grant all on %I to me', r.n); update t set b = 1; end loop;"), T],
    [
      block(`if exists (select 1 from pg_constraint where conname = 'k') then alter table t add check (a > 0);
        else alter table t drop column a; end if;`),
      [...T, 'check a > 0'],
    ],
    ["create function f() returns void language sql as 'drop table t'", T],
    ['create table pg_search_documents (a int); delete from pg_search_documents', T],
  ])('costs nothing where its effect is certain: %s', (text, t) => {
    const schema = read('postgres', BASE, text)
    expect([facts(schema, 't'), facts(schema, 'u'), schema.warnings]).toEqual([t, U, []])
  })

  it('marks the table, so that a counterexample is not trusted without replay', () => {
    const schema = read('postgres', BASE, '-- verieql:maybe\nalter table t add check (b > 0)')
    expect(['t', 'u'].map((key) => tableOf(schema, key).hasUnlistedConstraints)).toEqual([true, false])
  })

  it('gives up on a column whose type is in doubt', () => {
    const schema = read('postgres', BASE, block('if random() > 0.5 then alter table t alter b type text; end if;'))
    expect([...schema.unreadable.keys()]).toEqual(['t'])
  })

  it("follows MySQL's prepared statements and procedures", () => {
    const schema = read(
      'mysql',
      BASE,
      `set @s = (select if((select count(*) from information_schema.statistics) > 0, 'drop index k on t', 'select 1'));
       prepare s from @s; execute s; deallocate prepare s;
       create procedure p() begin if 1 then alter table u drop primary key; end if; end; call p();`,
    )
    expect([facts(schema, 't'), facts(schema, 'u')]).toEqual([['a not null'], ['c not null']])
  })
})
