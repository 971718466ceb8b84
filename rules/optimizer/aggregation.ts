// Aggregating early, and removing DISTINCT.
import { sql } from 'kysely'
import { defineRule } from 'verieql'
import { generic } from './generic.js'

// Each group meets one row of the other side.
defineRule({
  name: 'aggregate-below-join-on-key',
  ...generic,
  before: () => sql`select parent.id, sum(r.b) as total from parent join r on r.a = parent.id group by parent.id`,
  after: () =>
    sql`select parent.id, g.total from parent join (select a, sum(b) as total from r group by a) g on g.a = parent.id`,
})

// Two rows on the other side double the sum.
defineRule({
  name: 'aggregate-below-join-without-key',
  ...generic,
  expect: 'refuted',
  before: () => sql`select s.a, sum(r.b) as total from s join r on r.a = s.a group by s.a`,
  after: () =>
    sql`select distinct s.a, g.total from s join (select a, sum(b) as total from r group by a) g on g.a = s.a`,
})

// Counts add up.
defineRule({
  name: 'count-through-union-all',
  ...generic,
  before: () => sql`select a, count(b) as n from (select a, b from r union all select a, b from s) u group by a`,
  after: () => sql`
    select a, sum(n) as n
    from (select a, count(b) as n from r group by a union all select a, count(b) from s group by a) u
    group by a`,
})

// A value on both sides is counted twice.
defineRule({
  name: 'count-distinct-through-union-all',
  ...generic,
  expect: 'refuted',
  before: () =>
    sql`select a, count(distinct b) as n from (select a, b from r union all select a, b from s) u group by a`,
  after: () => sql`
    select a, sum(n) as n
    from (select a, count(distinct b) as n from r group by a union all select a, count(distinct b) from s group by a) u
    group by a`,
})

// Rows that hold a key differ already.
defineRule({
  name: 'drop-distinct-over-key',
  ...generic,
  before: () => sql`select distinct id, f(a) as x from parent where p(a)`,
  after: () => sql`select id, f(a) as x from parent where p(a)`,
})

// A function can map two keys to one value.
defineRule({
  name: 'drop-distinct-over-function-of-key',
  ...generic,
  expect: 'refuted',
  before: () => sql`select distinct f(id) as x from parent`,
  after: () => sql`select f(id) as x from parent`,
})

// Groups differ in their grouping columns.
defineRule({
  name: 'drop-distinct-over-grouping',
  ...generic,
  before: () => sql`select distinct a, b, count(*) as n from r group by a, b`,
  after: () => sql`select a, b, count(*) as n from r group by a, b`,
})

// Two groups can agree on the columns that are left.
defineRule({
  name: 'drop-distinct-over-part-of-grouping',
  ...generic,
  expect: 'refuted',
  before: () => sql`select distinct a, count(*) as n from r group by a, b`,
  after: () => sql`select a, count(*) as n from r group by a, b`,
})

// Duplicates do not change the largest value.
defineRule({
  name: 'drop-distinct-under-max',
  ...generic,
  before: () => sql`select max(x) as y from (select distinct f(a) as x from r) d`,
  after: () => sql`select max(f(a)) as y from r`,
})

// They do change the sum.
defineRule({
  name: 'drop-distinct-under-sum',
  ...generic,
  expect: 'refuted',
  before: () => sql`select sum(x) as y from (select distinct f(a) as x from r) d`,
  after: () => sql`select sum(f(a)) as y from r`,
})
