// Removing and reordering joins.
import { sql } from 'kysely'
import { defineRule } from 'verieql'
import { generic } from './generic.js'

// A reference that cannot be NULL finds exactly one row.
defineRule({
  name: 'eliminate-join-on-reference',
  ...generic,
  before: () => sql`select c.a from child c join parent on parent.id = c.required_id where p(c.a)`,
  after: () => sql`select a from child where p(a)`,
})

// The join also drops the rows whose reference is NULL.
defineRule({
  name: 'eliminate-join-on-nullable-reference',
  ...generic,
  expect: 'refuted',
  before: () => sql`select c.a from child c join parent on parent.id = c.optional_id where p(c.a)`,
  after: () => sql`select a from child where p(a)`,
})

// At most one row matches, whatever else ON asks.
defineRule({
  name: 'eliminate-left-join-on-key',
  ...generic,
  before: () => sql`select r.b from r left join parent on parent.id = r.a and q(r.b, parent.a)`,
  after: () => sql`select b from r`,
})

// Two matches repeat the row.
defineRule({
  name: 'eliminate-left-join-without-key',
  ...generic,
  expect: 'refuted',
  before: () => sql`select r.b from r left join s on s.a = r.a and q(r.b, s.b)`,
  after: () => sql`select b from r`,
})

// Both are the product of three tables under the same two conditions.
defineRule({
  name: 'reassociate-inner-joins',
  ...generic,
  before: () => sql`select r.b, t.a from (r join s on q(r.a, s.a)) join t on q(s.b, t.b)`,
  after: () => sql`select r.b, t.a from r join (s join t on q(s.b, t.b)) on q(r.a, s.a)`,
})

// Outside, the inner join drops the unmatched rows that the left join keeps.
defineRule({
  name: 'reassociate-left-and-inner-join',
  ...generic,
  expect: 'refuted',
  before: () => sql`select r.b, t.a from (r left join s on q(r.a, s.a)) join t on s.b = t.b`,
  after: () => sql`select r.b, t.a from r left join (s join t on s.b = t.b) on q(r.a, s.a)`,
})

// The second condition rejects NULL, so a row without a partner in s has none in t.
defineRule({
  name: 'reassociate-left-joins',
  ...generic,
  before: () => sql`select r.b, t.a from (r left join s on q(r.a, s.a)) left join t on s.b = t.b`,
  after: () => sql`select r.b, t.a from r left join (s left join t on s.b = t.b) on q(r.a, s.a)`,
})

// A condition that accepts NULL joins t to the padding.
defineRule({
  name: 'reassociate-left-joins-on-any-condition',
  ...generic,
  expect: 'refuted',
  before: () => sql`select r.b, t.a from (r left join s on q(r.a, s.a)) left join t on q(s.b, t.b)`,
  after: () => sql`select r.b, t.a from r left join (s left join t on q(s.b, t.b)) on q(r.a, s.a)`,
})

// A comparison with NULL is never true, so the padded rows go.
defineRule({
  name: 'outer-to-inner-join',
  ...generic,
  before: () => sql`select r.a, s.b from r left join s on q(r.a, s.a) where s.b > f(r.b)`,
  after: () => sql`select r.a, s.b from r join s on q(r.a, s.a) where s.b > f(r.b)`,
})

// Not every filter rejects NULL.
defineRule({
  name: 'outer-to-inner-join-on-any-filter',
  ...generic,
  expect: 'refuted',
  before: () => sql`select r.a, s.b from r left join s on q(r.a, s.a) where p(s.b)`,
  after: () => sql`select r.a, s.b from r join s on q(r.a, s.a) where p(s.b)`,
})
