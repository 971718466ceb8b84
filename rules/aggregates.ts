// Counting, summing and grouping.
import { sql } from 'kysely'
import { defineRule } from 'verieql'
import type { Db } from '../fixtures/shop/db.js'

// The column is never NULL, so every row counts.
defineRule({
  name: 'count-column-to-count-star',
  before: (db: Db) => db.selectFrom('reviews').select((eb) => eb.fn.count('product_id').as('n')),
  after: (db) => db.selectFrom('reviews').select((eb) => eb.fn.countAll().as('n')),
})

// COUNT(rating) skips the reviews without one.
defineRule({
  name: 'count-nullable-to-count-star',
  expect: 'refuted',
  before: (db: Db) => db.selectFrom('reviews').select((eb) => eb.fn.count('rating').as('n')),
  after: (db) => db.selectFrom('reviews').select((eb) => eb.fn.countAll().as('n')),
})

// A condition on the grouping column keeps or drops whole groups.
defineRule({
  name: 'having-to-where',
  before: (db: Db, id: number) =>
    db
      .selectFrom('orders')
      .select((eb) => ['customer_id', eb.fn.sum('total').as('spent')])
      .groupBy('customer_id')
      .having('customer_id', '=', id),
  after: (db, id) =>
    db
      .selectFrom('orders')
      .select((eb) => ['customer_id', eb.fn.sum('total').as('spent')])
      .where('customer_id', '=', id)
      .groupBy('customer_id'),
})

// It finds the same customers, but sums only their large orders.
defineRule({
  name: 'having-max-to-where',
  expect: 'refuted',
  before: (db: Db) =>
    db
      .selectFrom('orders')
      .select((eb) => ['customer_id', eb.fn.sum('total').as('spent')])
      .groupBy('customer_id')
      .having((eb) => eb.fn.max('total'), '>', 100),
  after: (db) =>
    db
      .selectFrom('orders')
      .select((eb) => ['customer_id', eb.fn.sum('total').as('spent')])
      .where('total', '>', 100)
      .groupBy('customer_id'),
})

// A group has at least one row, so the sum is never NULL.
defineRule({
  name: 'sum-of-case-to-count-filter',
  before: (db: Db) =>
    db
      .selectFrom('orders')
      .select(['customer_id', sql`sum(case when status = 'paid' then 1 else 0 end)`.as('paid')])
      .groupBy('customer_id'),
  after: (db) =>
    db
      .selectFrom('orders')
      .select((eb) => ['customer_id', eb.fn.countAll().filterWhere('status', '=', 'paid').as('paid')])
      .groupBy('customer_id'),
})

// Over no rows at all, SUM is NULL and COUNT is 0.
defineRule({
  name: 'sum-of-case-to-count-filter-ungrouped',
  expect: 'refuted',
  before: (db: Db) => db.selectFrom('orders').select(sql`sum(case when status = 'paid' then 1 else 0 end)`.as('paid')),
  after: (db) => db.selectFrom('orders').select((eb) => eb.fn.countAll().filterWhere('status', '=', 'paid').as('paid')),
})

// The primary key allows a product once in an order.
defineRule({
  name: 'count-distinct-to-count',
  before: (db: Db) =>
    db
      .selectFrom('order_items')
      .select((eb) => ['order_id', eb.fn.count('product_id').distinct().as('n')])
      .groupBy('order_id'),
  after: (db) =>
    db
      .selectFrom('order_items')
      .select((eb) => ['order_id', eb.fn.countAll().as('n')])
      .groupBy('order_id'),
})

// The join repeats an order for each item, and its total with it.
defineRule({
  name: 'sum-across-fan-out',
  expect: 'refuted',
  before: (db: Db) =>
    db
      .selectFrom('orders')
      .select((eb) => eb.fn.sum('total').as('revenue'))
      .where('id', 'in', db.selectFrom('order_items').select('order_id')),
  after: (db) =>
    db
      .selectFrom('orders')
      .innerJoin('order_items', 'order_items.order_id', 'orders.id')
      .select((eb) => eb.fn.sum('total').as('revenue')),
})
