import { describe, expect, test } from 'vitest'
import { verifier } from './support.js'

const { passes, fails, undecided } = verifier('mysql', 'create table t (id int primary key, g int, name varchar(20))')
const mysqlUrl = process.env.VERIEQL_MYSQL_URL

describe('texts that differ only in case', () => {
  test('are equal', () => passes("select id from t where name = 'x'", "select id from t where name = 'X '"))
  test('are not the same result', () =>
    fails("select name from t where name = 'x'", "select 'x' from t where name = 'x'"))
  test('come out of EXCEPT ALL in one spelling', () =>
    fails('select name from t', 'select name from t except all select name from t where false', {}, { prove: true }))
  test('may be either when they are the least', () =>
    passes(
      'select min(name) from t',
      'select (select name from t where name is not null order by name, id desc limit 1)',
    ))
  test('may stand for their group in any spelling', () =>
    passes(
      'select name from t group by name having count(name) > 1',
      'select distinct a.name from t a join t b on a.name = b.name and a.id > b.id',
    ))
})

describe('a bare column under GROUP BY', () => {
  test('may be any of its values', () =>
    passes('select g, id from t group by g', 'select g, max(id) from t group by g'))
  test('is not a certain one', () => fails('select g, max(id) from t group by g', 'select g, id from t group by g'))
})

describe('without a server', () => {
  test('an exact counterexample is reported as not confirmed', async () => {
    const { counterexample } = await fails('select count(*) from t', 'select count(g) from t')
    expect(counterexample).toMatchObject({ confirmedBy: null, before: { rows: [[1]] }, after: { rows: [[0]] } })
  })

  test('one that needs an order which the server may not take is not reported', async () => {
    await undecided('select distinct g from t order by g', 'select * from (select distinct g from t order by g) d')
    await undecided('select group_concat(distinct g order by g) from t', 'select group_concat(distinct g) from t')
  })

  test('an approximate one is not reported', async () => {
    expect((await undecided('select md5(name) from t', 'select sha1(name) from t')).reason).toContain('MySQL server')
  })
})

test.skipIf(!mysqlUrl)('a server confirms an approximate counterexample', async () => {
  const { counterexample } = await fails('select md5(name) from t', 'select sha1(name) from t', {}, { mysqlUrl })
  expect(counterexample?.confirmedBy).toBe('mysql')
})
