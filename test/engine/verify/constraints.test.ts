import { describe, expect, test } from 'vitest'
import { verifier } from './support.js'

const { verify, passes, fails, undecided, invalid } = verifier(
  'postgres',
  `create table a (id serial primary key, n int check (n > 0), m int, code text, live boolean not null, twice int generated always as (n * 2) stored);
   create unique index on a (code) where live;
   create table b (id int primary key, a_id int not null references a);
   create table c (id int primary key, b_id int not null references b);
   alter table a add check (m > 0) not valid;`,
)

describe('the schema', () => {
  test('a check allows NULL', async () => {
    await passes('select id from a where n > 0', 'select id from a where n is not null')
    await fails('select id from a where n > 0', 'select id from a')
  })

  test('a partial key holds within its condition only', async () => {
    await passes(
      "select distinct code from a where live and code <> ''",
      "select code from a where live and code <> ''",
    )
    await fails("select distinct code from a where code <> ''", "select code from a where code <> ''")
  })

  test('references reach through a table that is not read', () =>
    passes('select id from c where exists (select from a)', 'select id from c'))

  test('a generated column has its value', () => passes('select twice from a', 'select n + n from a'))

  test('a NOT VALID check gives neither a pass nor an alarm', async () => {
    expect((await undecided('select id from a where m > 0', 'select id from a where m is not null')).reason).toContain(
      'NOT VALID',
    )
  })

  test('a pass can name what it depends on', async () => {
    const { dependsOn } = await passes(
      'select b.id from b join a on a.id = a_id',
      'select id from b',
      {},
      { explain: true },
    )
    expect(dependsOn).toEqual(['a: PRIMARY KEY (id)', 'b: FOREIGN KEY (a_id) REFERENCES a', 'b.a_id NOT NULL'])
  })
})

describe('assumptions', () => {
  test('numbering has gaps unless it is assumed not to', async () => {
    const pair = ['select count(*) from a', 'select coalesce(max(id), 0) from a'] as const
    await fails(...pair)
    await passes(...pair, { assumptions: [{ kind: 'gapless' }] })
  })

  test('on rows may hold subqueries', () =>
    passes('select id from a where id in (select a_id from b)', 'select id from a', {
      assumptions: [{ kind: 'rows', table: 'a', condition: 'exists (select from b where a_id = a.id)' }],
    }))

  test('of a key serve as a key', () =>
    passes('select distinct a_id from b', 'select a_id from b', {
      assumptions: [{ kind: 'unique', table: 'b', columns: ['a_id'] }],
    }))

  test('that nothing satisfies are an error', async () => {
    const { reason } = await invalid('select id from a', 'select id + 1 from a', {
      assumptions: [{ kind: 'rows', table: 'a', condition: 'n < 0' }],
    })
    expect(reason).toContain('no database')
  })

  test('results may be compared as sets, or by some columns', async () => {
    await passes('select a_id from b', 'select distinct a_id from b', { asSets: true })
    await passes('select id, n from a', 'select id, m as n from a', { matchColumns: 'name', columns: ['id'] })
  })
})

describe('writes', () => {
  test('compare the table afterwards', async () => {
    await passes('update a set m = 1 where m <> 1 or m is null', 'update a set m = 1')
    expect((await fails('update a set m = 1', 'update a set m = 1 where m <> 1')).counterexample?.difference).toBe(
      'tables',
    )
  })

  test('leave out the inputs on which before breaks a constraint', () =>
    passes('delete from b', 'delete from b where id not in (select b_id from c)'))

  test('compare the rows that they return', () => fails('delete from c returning id', 'delete from c returning b_id'))
})

test('a generic function is part of the counterexample', async () => {
  const functions = [{ name: 'p', returns: 'boolean' }]
  await passes('select id from a where p(n) and live', 'select id from (select * from a where live) a where p(n)', {
    functions,
  })
  const { counterexample } = await verify('select id from a where p(n) or not p(n)', 'select id from a', { functions })
  expect(counterexample).toMatchObject({ confirmedBy: 'postgres', functions: { p: [{ result: null }] } })
})
