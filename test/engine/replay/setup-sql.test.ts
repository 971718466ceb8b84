import { expect, test } from 'vitest'
import { setupSql } from '../../../src/engine/replay/setup-sql.js'
import { database, load } from './support.js'

const DDL = `CREATE TABLE teams (id int PRIMARY KEY);
  CREATE TABLE people (id int PRIMARY KEY, team int, boss int,
    FOREIGN KEY (team) REFERENCES teams (id), FOREIGN KEY (boss) REFERENCES people (id));`

const rows = database({
  people: [
    { id: 3, team: -1, boss: 2 },
    { id: 2, team: null, boss: null },
  ],
  teams: [{ id: -1 }],
})

test('parents come first, and rows keep their order', () => {
  expect(setupSql(load('postgres', DDL).schema, rows)).toBe(
    `INSERT INTO "teams" ("id") VALUES (-1);\nINSERT INTO "people" ("id", "team", "boss") VALUES\n  (3, -1, 2),\n  (2, NULL, NULL);`,
  )
})

test('MySQL gets a row after the one that it refers to', () => {
  expect(setupSql(load('mysql', DDL).schema, rows)).toContain('(2, NULL, NULL),\n  (3, -1, 2);')
})
