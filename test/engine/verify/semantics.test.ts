import { describe, expect, test } from 'vitest'
import { verifier } from './support.js'

const { passes, fails, undecided } = verifier(
  'postgres',
  `create table t (id int primary key, a int, b int not null, s text, d date, j jsonb, c char(3));
   create table u (id int primary key, t_id int not null references t, x int);
   create table tree (id int primary key, parent int references tree);`,
)

describe('choices that SQL leaves open', () => {
  test.each([
    ['adding a tie-breaker', 'select id from t order by a', 'select id from t order by a, id desc'],
    ['adding an order under a limit', 'select id from t limit 2', 'select id from t order by b limit 2'],
    [
      'a tie-breaker under a nested limit',
      'select sum(b) from (select b from t order by a limit 2) f',
      'select sum(b) from (select b from t order by a, id limit 2) f',
    ],
    [
      'a tie-breaker in a window',
      'select id, row_number() over (order by a) from t',
      'select id, row_number() over (order by a, id desc) from t',
    ],
    [
      'a tie-breaker in an array',
      'select array_agg(id order by a) from t',
      'select array_agg(id order by a, id desc) from t',
    ],
    ['an order by another expression', 'select id from t order by b', 'select id from t order by -b desc'],
    ['the top row as a maximum', 'select b from t order by b desc limit 1', 'select max(b) from t having count(*) > 0'],
  ])('%s passes', async (_, before, after) => {
    await passes(before, after)
  })

  test.each([
    ['dropping the order', 'select id from t order by id', 'select id from t'],
    ['dropping a tie-breaker', 'select id from t order by a, id', 'select id from t order by a'],
    [
      'dropping a tie-breaker under a nested limit',
      'select * from (select id from t order by a, id limit 1) f',
      'select * from (select id from t order by a limit 1) f',
    ],
    ['dropping the order of an array', 'select array_agg(id order by id) from t', 'select array_agg(id) from t'],
    ['another offset', 'select id from t order by a offset 1', 'select id from t order by a offset 2'],
    ['moving the NULLs', 'select id from t order by a', 'select id from t order by a nulls first'],
  ])('%s fails', async (_, before, after) => {
    await fails(before, after)
  })
})

describe('errors', () => {
  test('inputs on which before fails are left out', async () => {
    await passes('select id / b from t', 'select case when b = 0 then 0 else id / b end from t')
    await passes('select (select x from u where t_id = t.id) from t', 'select x from t left join u on t_id = t.id')
  })

  test('an error in after alone is a counterexample', async () => {
    const { counterexample } = await fails('select a / nullif(b, 0) from t', 'select a / b from t')
    expect(counterexample).toMatchObject({ difference: 'error', after: { error: 'division by zero' } })
  })

  test('a guard keeps its rows among the inputs', () =>
    fails('select id from t where b <> 0 and a / b > 1', 'select id from t where b = 0 or a / b > 1'))
})

describe('values', () => {
  test.each([
    [
      'select id from t where extract(year from d) = 2024',
      "select id from t where d >= '2024-01-01' and d < '2025-01-01'",
    ],
    ["select id from t where s like '%ab%' or s like '%b%'", "select id from t where s like '%b%'"],
    ["select id from t where j ->> 'k' = 'v' and a > 1", "select id from t where a >= 2 and 'v' = j ->> 'k'"],
    ["select id from t where substr(s, 1, 2) = 'ab'", "select id from t where s like 'ab%'"],
    ['select a * b from t', 'select b * a from t'],
  ])('%s passes', async (before, after) => {
    await passes(before, after)
  })

  test.each([
    ['select c from t', 'select c::text from t'],
    ['select b / 2 * 2 from t', 'select b from t'],
    ['select b / 3.0 * 3 from t', 'select b from t'],
    ['select id from t where a * 7 + b = 12345 and a - b = 31', 'select id from t where false'],
    ["select id from t where j ->> 'k' = 'v'", "select id from t where j ->> 'k' <> 'w'"],
    ["select id from t where s like 'a%'", "select id from t where s ilike 'a%'"],
    ["select id from t where d > now() - interval '7 days'", "select id from t where d > now() - interval '8 days'"],
  ])('%s fails', async (before, after) => {
    await fails(before, after)
  })

  test('a pass that needs one collation is not a pass', async () => {
    const { reason } = await undecided(
      "select id from t where s like 'Ko%'",
      "select id from t where s >= 'Ko' and s < 'Kp'",
    )
    expect(reason).toContain('collation')
  })

  test('a difference that rests on an unknown function alone is not an alarm', async () => {
    const { reason } = await undecided('select reverse(reverse(s)) from t', 'select s from t')
    expect(reason).toContain('reverse')
  })
})

describe('recursion', () => {
  const descendants = (step: string, union = 'union all') =>
    `with recursive r as (select id from tree where id = 1 ${union} ${step}) select id from r`
  const step = 'select c.id from tree c join r on c.parent = r.id'

  test('is followed to its end', async () => {
    await passes(descendants(step), descendants('select c.id from r, tree c where r.id = c.parent'))
    await fails(descendants(step, 'union'), 'select id from tree where id = 1 or parent = 1')
  })

  test('that never ends in after alone is neither passed nor run', async () => {
    const endless = `with recursive r as (select id from tree where id = 1 union all ${step}) select distinct id from r`
    expect((await undecided(descendants(step, 'union'), endless)).reason).toContain('for ever')
  })

  test('that can go deeper than it is followed is not a pass', async () => {
    const counting = (limit: string) =>
      `with recursive r(n, top) as (select 1, b from t union all select n + 1, top from r where ${limit}) select n from r`
    expect((await undecided(counting('n < top'), counting('n < top and n < 5000'))).reason).toContain('recursive')
  })
})

describe('a counterexample', () => {
  test('has no row to spare, plain values, and the parents that its rows need', async () => {
    const { counterexample } = await fails('select x from u', 'select distinct x from u')
    expect(counterexample?.tables.u).toHaveLength(2)
    expect(counterexample?.tables.t?.[0]).toMatchObject({ id: 1, a: null })
    expect(counterexample).toMatchObject({ confirmedBy: 'postgres', relevantColumns: { u: ['x'] } })
  })

  test('is as large as a constant asks', async () => {
    const many = (count: number) => `select t_id from u group by t_id having count(*) > ${count}`
    expect((await fails(many(1000), many(1001))).counterexample?.tables.u).toHaveLength(1001)
    const first = (count: number) => `select id from t where a > 5 order by id limit ${count}`
    expect((await fails(first(50), first(51))).counterexample?.tables.t).toHaveLength(51)
  })

  test('beyond the bound is mentioned when none is found', async () => {
    const { notes } = await passes('select a from t group by a having count(*) > 900000', 'select a from t where false')
    expect(notes?.[0]).toContain('900000')
  })
})

test('a join too wide for the bound says how far it got', async () => {
  const joined = (extra: string) =>
    `select sum(t0.b) ${extra} from ${Array.from({ length: 60 }, (_, index) => `t t${index}`).join()}`
  expect(await undecided(joined(''), joined('+ 0'))).toMatchObject({
    bound: 1,
    reason: expect.stringContaining('possible rows') as string,
  })
})
