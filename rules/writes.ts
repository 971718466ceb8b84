// Updates and deletes. Both sides must leave the same tables.
import { defineRule } from 'verieql'
import type { Db } from '../fixtures/shop/db.js'

// The rows that are left out already hold the value.
defineRule({
  name: 'skip-update-that-changes-nothing',
  before: (db: Db, id: number, country: string) => db.updateTable('customers').set({ country }).where('id', '=', id),
  after: (db, id, country) =>
    db.updateTable('customers').set({ country }).where('id', '=', id).where('country', 'is distinct from', country),
})

// A NULL is never overwritten.
defineRule({
  name: 'skip-update-with-not-equal',
  expect: 'refuted',
  before: (db: Db, id: number, country: string) => db.updateTable('customers').set({ country }).where('id', '=', id),
  after: (db, id, country) =>
    db.updateTable('customers').set({ country }).where('id', '=', id).where('country', '!=', country),
})

// USING deletes a row once, however many rows it joins.
defineRule({
  name: 'delete-in-to-using',
  before: (db: Db) =>
    db.deleteFrom('reviews').where('product_id', 'in', db.selectFrom('products').select('id').where('stock', '=', 0)),
  after: (db) =>
    db
      .deleteFrom('reviews')
      .using('products')
      .whereRef('products.id', '=', 'reviews.product_id')
      .where('stock', '=', 0),
})

// One product out of stock now deletes every review.
defineRule({
  name: 'delete-using-without-join-condition',
  expect: 'refuted',
  before: (db: Db) =>
    db.deleteFrom('reviews').where('product_id', 'in', db.selectFrom('products').select('id').where('stock', '=', 0)),
  after: (db) => db.deleteFrom('reviews').using('products').where('stock', '=', 0),
})
