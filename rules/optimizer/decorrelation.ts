// Turning correlated subqueries into joins.
import { sql } from 'kysely'
import { defineRule } from 'verieql'
import { generic } from './generic.js'

// After DISTINCT, a row has one partner at most.
defineRule({
  name: 'exists-to-join',
  ...generic,
  before: () => sql`select b from r where exists (select 1 from s where s.a = r.a and p(s.b))`,
  after: () => sql`select r.b from r join (select distinct a from s where p(b)) s on s.a = r.a`,
})

// Each further partner repeats the row.
defineRule({
  name: 'exists-to-join-without-distinct',
  ...generic,
  expect: 'refuted',
  before: () => sql`select b from r where exists (select 1 from s where s.a = r.a and p(s.b))`,
  after: () => sql`select r.b from r join s on s.a = r.a and p(s.b)`,
})

// A column that the join compares is NULL only in the padding.
defineRule({
  name: 'not-exists-to-outer-join',
  ...generic,
  before: () => sql`select b from r where not exists (select 1 from s where s.a = r.a and p(s.b))`,
  after: () => sql`select r.b from r left join s on s.a = r.a and p(s.b) where s.a is null`,
})

// NOT IN is unknown when either side is NULL.
defineRule({
  name: 'not-in-to-outer-join',
  ...generic,
  expect: 'refuted',
  before: () => sql`select b from r where a not in (select a from s where p(b))`,
  after: () => sql`select r.b from r left join s on s.a = r.a and p(s.b) where s.a is null`,
})

// MAX of no rows is NULL, which is what the outer join fills in.
defineRule({
  name: 'scalar-aggregate-to-outer-join',
  ...generic,
  before: () => sql`select r.b, (select max(f(s.b)) from s where s.a = r.a) as n from r`,
  after: () => sql`
    select r.b, g.n from r
    left join (select a, max(f(b)) as n from s group by a) g on g.a = r.a`,
})

// The COUNT bug: COUNT of no rows is 0.
defineRule({
  name: 'scalar-count-to-outer-join',
  ...generic,
  expect: 'refuted',
  before: () => sql`select r.b, (select count(*) from s where s.a = r.a) as n from r`,
  after: () => sql`
    select r.b, g.n from r
    left join (select a, count(*) as n from s group by a) g on g.a = r.a`,
})

// COALESCE puts the 0 back.
defineRule({
  name: 'scalar-count-to-outer-join-with-coalesce',
  ...generic,
  before: () => sql`select r.b, (select count(*) from s where s.a = r.a) as n from r`,
  after: () => sql`
    select r.b, coalesce(g.n, 0) as n from r
    left join (select a, count(*) as n from s group by a) g on g.a = r.a`,
})
