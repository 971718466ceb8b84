// IN, EXISTS and scalar subqueries.
import { defineRule } from 'verieql'
import type { Db } from '../fixtures/shop/db.js'

// In WHERE, unknown and false both drop the row, so IN and EXISTS agree even where the subquery has NULLs.
defineRule({
  name: 'in-to-exists',
  before: (db: Db) =>
    db.selectFrom('customers').select('email').where('id', 'in', db.selectFrom('reviews').select('customer_id')),
  after: (db) =>
    db
      .selectFrom('customers')
      .select('email')
      .where((eb) =>
        eb.exists(eb.selectFrom('reviews').select('reviews.id').whereRef('reviews.customer_id', '=', 'customers.id')),
      ),
})

// A join repeats the customer for each review.
defineRule({
  name: 'in-to-join',
  expect: 'refuted',
  before: (db: Db) =>
    db.selectFrom('customers').select('email').where('id', 'in', db.selectFrom('reviews').select('customer_id')),
  after: (db) => db.selectFrom('customers').innerJoin('reviews', 'reviews.customer_id', 'customers.id').select('email'),
})

// Neither column can be NULL, so NOT IN is never unknown.
defineRule({
  name: 'not-in-to-not-exists',
  before: (db: Db) =>
    db.selectFrom('customers').select('email').where('id', 'not in', db.selectFrom('orders').select('customer_id')),
  after: (db) =>
    db
      .selectFrom('customers')
      .select('email')
      .where((eb) =>
        eb.not(
          eb.exists(eb.selectFrom('orders').select('orders.id').whereRef('orders.customer_id', '=', 'customers.id')),
        ),
      ),
})

// One anonymous review makes NOT IN unknown for everyone.
defineRule({
  name: 'not-in-to-not-exists-with-nulls',
  expect: 'refuted',
  before: (db: Db) =>
    db.selectFrom('customers').select('email').where('id', 'not in', db.selectFrom('reviews').select('customer_id')),
  after: (db) =>
    db
      .selectFrom('customers')
      .select('email')
      .where((eb) =>
        eb.not(
          eb.exists(eb.selectFrom('reviews').select('reviews.id').whereRef('reviews.customer_id', '=', 'customers.id')),
        ),
      ),
})

// A primary key is NULL only where the outer join found nothing.
defineRule({
  name: 'not-exists-to-anti-join',
  before: (db: Db) =>
    db
      .selectFrom('customers')
      .select('email')
      .where((eb) =>
        eb.not(
          eb.exists(eb.selectFrom('orders').select('orders.id').whereRef('orders.customer_id', '=', 'customers.id')),
        ),
      ),
  after: (db) =>
    db
      .selectFrom('customers')
      .leftJoin('orders', 'orders.customer_id', 'customers.id')
      .select('email')
      .where('orders.id', 'is', null),
})

// A nullable column is also NULL in orders that do exist.
defineRule({
  name: 'anti-join-on-nullable-column',
  expect: 'refuted',
  before: (db: Db) =>
    db
      .selectFrom('customers')
      .select('email')
      .where((eb) =>
        eb.not(
          eb.exists(eb.selectFrom('orders').select('orders.id').whereRef('orders.customer_id', '=', 'customers.id')),
        ),
      ),
  after: (db) =>
    db
      .selectFrom('customers')
      .leftJoin('orders', 'orders.customer_id', 'customers.id')
      .select('email')
      .where('orders.shipped_at', 'is', null),
})

// Counting a column skips the outer join's row of NULLs, so a customer without orders gets 0.
defineRule({
  name: 'count-subquery-to-join',
  before: (db: Db) =>
    db.selectFrom('customers').select((eb) => [
      'customers.id',
      eb
        .selectFrom('orders')
        .select((inner) => inner.fn.countAll().as('n'))
        .whereRef('orders.customer_id', '=', 'customers.id')
        .as('orders'),
    ]),
  after: (db) =>
    db
      .selectFrom('customers')
      .leftJoin('orders', 'orders.customer_id', 'customers.id')
      .select((eb) => ['customers.id', eb.fn.count('orders.id').as('orders')])
      .groupBy('customers.id'),
})

// COUNT(*) counts that row, and gives 1.
defineRule({
  name: 'count-subquery-to-count-star',
  expect: 'refuted',
  before: (db: Db) =>
    db.selectFrom('customers').select((eb) => [
      'customers.id',
      eb
        .selectFrom('orders')
        .select((inner) => inner.fn.countAll().as('n'))
        .whereRef('orders.customer_id', '=', 'customers.id')
        .as('orders'),
    ]),
  after: (db) =>
    db
      .selectFrom('customers')
      .leftJoin('orders', 'orders.customer_id', 'customers.id')
      .select((eb) => ['customers.id', eb.fn.countAll().as('orders')])
      .groupBy('customers.id'),
})
