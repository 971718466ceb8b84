// ORDER BY, LIMIT and pagination.
import { sql } from 'kysely'
import { defineRule } from 'verieql'
import type { Db } from '../fixtures/shop/db.js'

// The new order is one of those that were allowed before.
defineRule({
  name: 'add-tie-breaker',
  before: (db: Db) => db.selectFrom('products').select(['id', 'price']).orderBy('price').limit(2),
  after: (db) => db.selectFrom('products').select(['id', 'price']).orderBy('price').orderBy('id').limit(2),
})

// Products of one price may now come in any order.
defineRule({
  name: 'drop-tie-breaker',
  expect: 'refuted',
  before: (db: Db) => db.selectFrom('products').select(['id', 'price']).orderBy('price').orderBy('id').limit(2),
  after: (db) => db.selectFrom('products').select(['id', 'price']).orderBy('price').limit(2),
})

// Rows compare by their first field, and then by the next.
defineRule({
  name: 'expand-keyset-comparison',
  before: (db: Db, price: number, id: number) =>
    db
      .selectFrom('products')
      .select(['id', 'price'])
      .where(sql<boolean>`(price, id) > (${price}, ${id})`),
  after: (db, price, id) =>
    db
      .selectFrom('products')
      .select(['id', 'price'])
      .where((eb) => eb.or([eb('price', '>', price), eb.and([eb('price', '=', price), eb('id', '>', id)])])),
})

// This skips a dearer product with a smaller id.
defineRule({
  name: 'expand-keyset-comparison-field-by-field',
  expect: 'refuted',
  before: (db: Db, price: number, id: number) =>
    db
      .selectFrom('products')
      .select(['id', 'price'])
      .where(sql<boolean>`(price, id) > (${price}, ${id})`),
  after: (db, price, id) =>
    db.selectFrom('products').select(['id', 'price']).where('price', '>=', price).where('id', '>', id),
})

// As a subquery, no row gives NULL, as MAX does.
defineRule({
  name: 'max-to-top-row',
  before: (db: Db) => db.selectFrom('products').select((eb) => eb.fn.max('weight_grams').as('heaviest')),
  after: (db) =>
    db.selectNoFrom(
      db
        .selectFrom('products')
        .select('weight_grams')
        .orderBy('weight_grams', (order) => order.desc().nullsLast())
        .limit(1)
        .as('heaviest'),
    ),
})

// In descending order PostgreSQL puts NULL first.
defineRule({
  name: 'max-to-top-row-with-nulls-first',
  expect: 'refuted',
  before: (db: Db) => db.selectFrom('products').select((eb) => eb.fn.max('weight_grams').as('heaviest')),
  after: (db) =>
    db.selectNoFrom(
      db.selectFrom('products').select('weight_grams').orderBy('weight_grams', 'desc').limit(1).as('heaviest'),
    ),
})

// A key finds one row at most.
defineRule({
  name: 'drop-limit-on-key',
  before: (db: Db, text: string) => db.selectFrom('customers').select('id').where('email', '=', text).limit(1),
  after: (db, text) => db.selectFrom('customers').select('id').where('email', '=', text),
})

// A name can find several.
defineRule({
  name: 'drop-limit-without-key',
  expect: 'refuted',
  before: (db: Db, text: string) => db.selectFrom('customers').select('id').where('name', '=', text).limit(1),
  after: (db, text) => db.selectFrom('customers').select('id').where('name', '=', text),
})
