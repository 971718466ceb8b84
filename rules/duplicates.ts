// DISTINCT and set operations.
import { defineRule } from 'verieql'
import type { Db } from '../fixtures/shop/db.js'

// A unique column that cannot be NULL has no duplicates.
defineRule({
  name: 'drop-distinct-on-key',
  before: (db: Db) => db.selectFrom('customers').select('email').distinct(),
  after: (db) => db.selectFrom('customers').select('email'),
})

// UNIQUE allows many NULLs, and DISTINCT merges them.
defineRule({
  name: 'drop-distinct-on-nullable-key',
  expect: 'refuted',
  before: (db: Db) => db.selectFrom('customers').select('phone').distinct(),
  after: (db) => db.selectFrom('customers').select('phone'),
})

// DISTINCT only undoes the repeats of the join, because the email tells customers apart.
defineRule({
  name: 'distinct-join-to-exists',
  before: (db: Db) =>
    db.selectFrom('customers').innerJoin('orders', 'orders.customer_id', 'customers.id').select('email').distinct(),
  after: (db) =>
    db
      .selectFrom('customers')
      .select('email')
      .where((eb) =>
        eb.exists(eb.selectFrom('orders').select('orders.id').whereRef('orders.customer_id', '=', 'customers.id')),
      ),
})

// Here it also merges two customers of one name.
defineRule({
  name: 'distinct-join-to-exists-without-key',
  expect: 'refuted',
  before: (db: Db) =>
    db.selectFrom('customers').innerJoin('orders', 'orders.customer_id', 'customers.id').select('name').distinct(),
  after: (db) =>
    db
      .selectFrom('customers')
      .select('name')
      .where((eb) =>
        eb.exists(eb.selectFrom('orders').select('orders.id').whereRef('orders.customer_id', '=', 'customers.id')),
      ),
})

// With the key in the result, UNION removes just the rows that match twice.
defineRule({
  name: 'or-to-union',
  before: (db: Db, text: string) =>
    db
      .selectFrom('products')
      .select('id')
      .where((eb) => eb.or([eb('sku', '=', text), eb('name', '=', text)])),
  after: (db, text) =>
    db
      .selectFrom('products')
      .select('id')
      .where('sku', '=', text)
      .union(db.selectFrom('products').select('id').where('name', '=', text)),
})

// A product that matches both ways comes back twice.
defineRule({
  name: 'or-to-union-all',
  expect: 'refuted',
  before: (db: Db, text: string) =>
    db
      .selectFrom('products')
      .select('id')
      .where((eb) => eb.or([eb('sku', '=', text), eb('name', '=', text)])),
  after: (db, text) =>
    db
      .selectFrom('products')
      .select('id')
      .where('sku', '=', text)
      .unionAll(db.selectFrom('products').select('id').where('name', '=', text)),
})

// An order has one status, so the two sides share no key.
defineRule({
  name: 'union-to-union-all',
  before: (db: Db) =>
    db
      .selectFrom('orders')
      .select('id')
      .where('status', '=', 'paid')
      .union(db.selectFrom('orders').select('id').where('status', '=', 'shipped')),
  after: (db) =>
    db
      .selectFrom('orders')
      .select('id')
      .where('status', '=', 'paid')
      .unionAll(db.selectFrom('orders').select('id').where('status', '=', 'shipped')),
})

// A customer can be on both sides, or twice on one.
defineRule({
  name: 'union-to-union-all-without-key',
  expect: 'refuted',
  before: (db: Db) =>
    db
      .selectFrom('orders')
      .select('customer_id')
      .where('status', '=', 'paid')
      .union(db.selectFrom('orders').select('customer_id').where('status', '=', 'shipped')),
  after: (db) =>
    db
      .selectFrom('orders')
      .select('customer_id')
      .where('status', '=', 'paid')
      .unionAll(db.selectFrom('orders').select('customer_id').where('status', '=', 'shipped')),
})
