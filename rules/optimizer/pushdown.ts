// Moving a filter towards the tables.
import { sql } from 'kysely'
import { defineRule } from 'verieql'
import { generic } from './generic.js'

// The filter reads one side only.
defineRule({
  name: 'filter-through-inner-join',
  ...generic,
  before: () => sql`select r.a, s.b from r join s on q(r.a, s.a) where p(s.b)`,
  after: () => sql`select r.a, s.b from r join (select * from s where p(b)) s on q(r.a, s.a)`,
})

// Each row of the result holds a row of the left side unchanged.
defineRule({
  name: 'filter-into-preserved-side',
  ...generic,
  before: () => sql`select r.a, s.b from r left join s on q(r.a, s.a) where p(r.b)`,
  after: () => sql`select r.a, s.b from (select * from r where p(b)) r left join s on q(r.a, s.a)`,
})

// A row whose partners are filtered out comes back with NULLs.
defineRule({
  name: 'filter-into-null-extended-side',
  ...generic,
  expect: 'refuted',
  before: () => sql`select r.a, s.b from r left join s on q(r.a, s.a) where p(s.b)`,
  after: () => sql`select r.a, s.b from r left join (select * from s where p(b)) s on q(r.a, s.a)`,
})

// A row of the right side that fails ON is never seen.
defineRule({
  name: 'join-condition-into-null-extended-side',
  ...generic,
  before: () => sql`select r.a, s.b from r left join s on q(r.a, s.a) and p(s.b)`,
  after: () => sql`select r.a, s.b from r left join (select * from s where p(b)) s on q(r.a, s.a)`,
})

// A row of the left side that fails ON is still returned.
defineRule({
  name: 'join-condition-into-preserved-side',
  ...generic,
  expect: 'refuted',
  before: () => sql`select r.a, s.b from r left join s on q(r.a, s.a) and p(r.b)`,
  after: () => sql`select r.a, s.b from (select * from r where p(b)) r left join s on q(r.a, s.a)`,
})

// A filter on the grouping column keeps or drops whole groups.
defineRule({
  name: 'filter-through-grouping',
  ...generic,
  before: () => sql`select a, sum(b) as total from r group by a having p(a)`,
  after: () => sql`select a, sum(b) as total from r where p(a) group by a`,
})

// Without GROUP BY, no input still gives one row.
defineRule({
  name: 'filter-through-aggregate-without-groups',
  ...generic,
  expect: 'refuted',
  before: () => sql`select count(*) as n from r having p(0)`,
  after: () => sql`select count(*) as n from r where p(0)`,
})

// A filter on the partitioning column keeps or drops whole partitions.
defineRule({
  name: 'filter-through-window',
  ...generic,
  before: () => sql`select * from (select a, b, count(*) over (partition by a) as n from r) w where p(a)`,
  after: () => sql`select a, b, count(*) over (partition by a) as n from r where p(a)`,
})

// Any other filter changes what the window sees.
defineRule({
  name: 'filter-through-window-on-other-column',
  ...generic,
  expect: 'refuted',
  before: () => sql`select * from (select a, b, count(*) over (partition by a) as n from r) w where p(b)`,
  after: () => sql`select a, b, count(*) over (partition by a) as n from r where p(b)`,
})

// Equal rows pass or fail together, on whichever side they are.
defineRule({
  name: 'filter-through-union',
  ...generic,
  before: () => sql`select * from (select a from r union select a from s) u where p(a)`,
  after: () => sql`select a from r where p(a) union select a from s where p(a)`,
})

// Every row of the result comes from the left.
defineRule({
  name: 'filter-into-left-of-except',
  ...generic,
  before: () => sql`select * from (select a from r except select a from s) u where p(a)`,
  after: () => sql`select a from r where p(a) except select a from s`,
})

// Filtering the right side lets more rows through.
defineRule({
  name: 'filter-into-right-of-except',
  ...generic,
  expect: 'refuted',
  before: () => sql`select * from (select a from r except select a from s) u where p(a)`,
  after: () => sql`select a from r except select a from s where p(a)`,
})

// The limit then counts other rows.
defineRule({
  name: 'filter-through-limit',
  ...generic,
  expect: 'refuted',
  before: () => sql`select * from (select id, a from parent order by id limit 1) top where p(a)`,
  after: () => sql`select id, a from parent where p(a) order by id limit 1`,
})
