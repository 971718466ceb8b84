// Joins that can go, or change their kind.
import { defineRule } from 'verieql'
import type { Db } from '../fixtures/shop/db.js'

// Every order has exactly one customer.
defineRule({
  name: 'drop-join-on-required-reference',
  before: (db: Db) =>
    db.selectFrom('orders').innerJoin('customers', 'customers.id', 'orders.customer_id').select('orders.total'),
  after: (db) => db.selectFrom('orders').select('total'),
})

// The join also drops the orders without a coupon.
defineRule({
  name: 'drop-join-on-optional-reference',
  expect: 'refuted',
  before: (db: Db) =>
    db.selectFrom('orders').innerJoin('coupons', 'coupons.code', 'orders.coupon_code').select('orders.total'),
  after: (db) => db.selectFrom('orders').select('total'),
})

// The partial unique index allows one default address, so the join neither drops nor repeats a customer.
defineRule({
  name: 'drop-left-join-on-partial-key',
  before: (db: Db) =>
    db
      .selectFrom('customers')
      .leftJoin('addresses', (join) =>
        join.onRef('addresses.customer_id', '=', 'customers.id').on('addresses.is_default', '=', true),
      )
      .select('email'),
  after: (db) => db.selectFrom('customers').select('email'),
})

// The index says nothing of the other addresses.
defineRule({
  name: 'drop-left-join-outside-partial-key',
  expect: 'refuted',
  before: (db: Db) =>
    db.selectFrom('customers').leftJoin('addresses', 'addresses.customer_id', 'customers.id').select('email'),
  after: (db) => db.selectFrom('customers').select('email'),
})

// The filter rejects the rows that the outer join adds.
defineRule({
  name: 'left-join-to-inner',
  before: (db: Db, least: number) =>
    db
      .selectFrom('customers')
      .leftJoin('orders', 'orders.customer_id', 'customers.id')
      .select(['email', 'total'])
      .where('total', '>', least),
  after: (db, least) =>
    db
      .selectFrom('customers')
      .innerJoin('orders', 'orders.customer_id', 'customers.id')
      .select(['email', 'total'])
      .where('total', '>', least),
})

// In ON, the filter keeps every customer and only blanks the order.
defineRule({
  name: 'move-filter-into-left-join',
  expect: 'refuted',
  before: (db: Db, least: number) =>
    db
      .selectFrom('customers')
      .leftJoin('orders', 'orders.customer_id', 'customers.id')
      .select(['email', 'total'])
      .where('total', '>', least),
  after: (db, least) =>
    db
      .selectFrom('customers')
      .leftJoin('orders', (join) => join.onRef('orders.customer_id', '=', 'customers.id').on('total', '>', least))
      .select(['email', 'total']),
})

// The reference already holds the key of the joined row, or NULL.
defineRule({
  name: 'read-key-from-reference',
  before: (db: Db) =>
    db
      .selectFrom('products')
      .leftJoin('categories', 'categories.id', 'products.category_id')
      .select(['sku', 'categories.id as category']),
  after: (db) => db.selectFrom('products').select(['sku', 'category_id as category']),
})

// A customer without a referrer has no partner, even in the same table.
defineRule({
  name: 'drop-self-join',
  expect: 'refuted',
  before: (db: Db) =>
    db
      .selectFrom('customers as c')
      .innerJoin('customers as referrer', 'referrer.id', 'c.referrer_id')
      .select(['c.email', 'referrer.id as referrer']),
  after: (db) => db.selectFrom('customers').select(['email', 'referrer_id as referrer']),
})
