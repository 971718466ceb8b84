// Conditions under three-valued logic, and what the checks of the schema make redundant.
import { sql } from 'kysely'
import { defineRule } from 'verieql'
import type { Db } from '../fixtures/shop/db.js'

// IS DISTINCT FROM takes NULL for one more value.
defineRule({
  name: 'is-distinct-from-to-or',
  before: (db: Db, country: string) =>
    db.selectFrom('customers').select('email').where('country', 'is distinct from', country),
  after: (db, country) =>
    db
      .selectFrom('customers')
      .select('email')
      .where((eb) => eb.or([eb('country', '!=', country), eb('country', 'is', null)])),
})

// A plain comparison loses the customers without a country.
defineRule({
  name: 'is-distinct-from-to-not-equal',
  expect: 'refuted',
  before: (db: Db, country: string) =>
    db.selectFrom('customers').select('email').where('country', 'is distinct from', country),
  after: (db, country) => db.selectFrom('customers').select('email').where('country', '!=', country),
})

// The check and NOT NULL together make the filter true.
defineRule({
  name: 'drop-filter-implied-by-check',
  before: (db: Db) => db.selectFrom('products').select('sku').where('price', '>=', 0),
  after: (db) => db.selectFrom('products').select('sku'),
})

// A check lets NULL through, and a filter does not.
defineRule({
  name: 'drop-filter-implied-by-nullable-check',
  expect: 'refuted',
  before: (db: Db) => db.selectFrom('products').select('sku').where('weight_grams', '>', 0),
  after: (db) => db.selectFrom('products').select('sku'),
})

// The stand-in for NULL fails the comparison, as NULL would.
defineRule({
  name: 'drop-coalesce-in-filter',
  before: (db: Db) =>
    db
      .selectFrom('products')
      .select('sku')
      .where(sql`coalesce(weight_grams, 0)`, '>', 500),
  after: (db) => db.selectFrom('products').select('sku').where('weight_grams', '>', 500),
})

// Here the stand-in passes.
defineRule({
  name: 'drop-coalesce-in-filter-that-keeps-null',
  expect: 'refuted',
  before: (db: Db) =>
    db
      .selectFrom('products')
      .select('sku')
      .where(sql`coalesce(weight_grams, 0)`, '<', 500),
  after: (db) => db.selectFrom('products').select('sku').where('weight_grams', '<', 500),
})

// No integer lies between 9 and 10.
defineRule({
  name: 'strict-to-inclusive-bound',
  before: (db: Db) => db.selectFrom('products').select('sku').where('stock', '>', 9),
  after: (db) => db.selectFrom('products').select('sku').where('stock', '>=', 10),
})

// A price can.
defineRule({
  name: 'strict-to-inclusive-bound-on-decimal',
  expect: 'refuted',
  before: (db: Db) => db.selectFrom('products').select('sku').where('price', '>', 9),
  after: (db) => db.selectFrom('products').select('sku').where('price', '>=', 10),
})

// A check ties the two columns together.
defineRule({
  name: 'status-to-timestamp',
  before: (db: Db) => db.selectFrom('orders').select('id').where('status', '=', 'shipped'),
  after: (db) => db.selectFrom('orders').select('id').where('shipped_at', 'is not', null),
})

// The enum has a fourth value.
defineRule({
  name: 'negate-enum-incompletely',
  expect: 'refuted',
  before: (db: Db) => db.selectFrom('orders').select('id').where('status', '!=', 'shipped'),
  after: (db) => db.selectFrom('orders').select('id').where('status', 'in', ['pending', 'paid']),
})

// The range covers the same instants, and can use an index.
defineRule({
  name: 'day-to-half-open-range',
  before: (db: Db) =>
    db
      .selectFrom('orders')
      .select('id')
      .where(sql<boolean>`placed_at::date = '2024-03-01'`),
  after: (db) =>
    db
      .selectFrom('orders')
      .select('id')
      .where(sql<boolean>`placed_at >= '2024-03-01' and placed_at < '2024-03-02'`),
})

// BETWEEN includes the next midnight.
defineRule({
  name: 'day-to-between',
  expect: 'refuted',
  before: (db: Db) =>
    db
      .selectFrom('orders')
      .select('id')
      .where(sql<boolean>`placed_at::date = '2024-03-01'`),
  after: (db) =>
    db
      .selectFrom('orders')
      .select('id')
      .where(sql<boolean>`placed_at between '2024-03-01' and '2024-03-02'`),
})

// The parentheses keep OR together.
defineRule({
  name: 'builder-to-raw-or',
  before: (db: Db) =>
    db
      .selectFrom('products')
      .select('sku')
      .where('stock', '>', 0)
      .where((eb) => eb.or([eb('price', '<', 5), eb('weight_grams', '<', 100)])),
  after: (db) =>
    db
      .selectFrom('products')
      .select('sku')
      .where('stock', '>', 0)
      .where(sql<boolean>`(price < 5 or weight_grams < 100)`),
})

// Kysely adds none around raw SQL, so AND binds first.
defineRule({
  name: 'builder-to-raw-or-without-parentheses',
  expect: 'refuted',
  before: (db: Db) =>
    db
      .selectFrom('products')
      .select('sku')
      .where('stock', '>', 0)
      .where((eb) => eb.or([eb('price', '<', 5), eb('weight_grams', '<', 100)])),
  after: (db) =>
    db
      .selectFrom('products')
      .select('sku')
      .where('stock', '>', 0)
      .where(sql<boolean>`price < 5 or weight_grams < 100`),
})
