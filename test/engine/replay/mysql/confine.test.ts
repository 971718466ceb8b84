import { expect, test } from 'vitest'
import {
  refuseDdl,
  refuseSetup,
  refuseStatement,
  type OtherDatabases,
} from '../../../../src/engine/replay/mysql/confine.js'
import { tokenize } from '../../../../src/sql/syntax/tokens.js'

const others: OtherDatabases = { names: new Set(['shop']), hasTable: (_, table) => Promise.resolve(table === 'orders') }
const ddl = (object: string, sql: string) => refuseDdl({ object, tokens: tokenize(sql, 'mysql') }, others)

test.each([
  ['table', 'DROP TABLE shop.orders'],
  ['table', 'DROP TABLE mine, `shop` . `orders`'],
  ['table', 'DROP TABLE shop.1st'],
  ['table', 'DROP TABLE /*!50001 shop.*/ orders'],
  ['table', 'CREATE TABLE elsewhere.t (a int)'],
  ['table', 'RENAME TABLE t TO shop.t'],
  ['table', 'CREATE TABLE t (a int, FOREIGN KEY (a) REFERENCES shop.orders (id))'],
  ['table', "CREATE TABLE t (a int) DATA DIRECTORY = 'data'"],
  ['table', 'CREATE TABLE t (a int) ENGINE = FEDERATED'],
  ['table', 'ALTER TABLE t ENGINE CONNECT'],
  ['view', 'CREATE VIEW v AS SELECT * FROM Shop.orders'],
  ['view', 'CREATE VIEW elsewhere.v AS SELECT 1'],
  ['trigger', 'CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW DELETE FROM shop.orders'],
  ['trigger', 'CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW SET GLOBAL max_connections = 1'],
  ['trigger', 'CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW SET GLOBAL default.key_buffer_size = 1'],
  ['trigger', 'CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW SET @a = 1, GLOBAL hot.key_buffer_size = 1'],
  ['function', "CREATE FUNCTION f RETURNS STRING SONAME 'f.so'"],
  ['schema', 'DROP SCHEMA shop'],
])('refuses %s: %s', (object, sql) => {
  expect(ddl(object, sql)).toBeDefined()
})

test.each([
  ['table', 'CREATE TABLE cars (engine text, price decimal(4, 2) DEFAULT .5, connection int) ENGINE=InnoDB'],
  ['table', 'ALTER TABLE cars ADD COLUMN engine text'],
  ['view', 'CREATE VIEW v AS SELECT t.a FROM t'],
  ['trigger', 'CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW SET NEW.a = 1'],
])('allows %s: %s', (object, sql) => {
  expect(ddl(object, sql)).toBeUndefined()
})

test('a statement may use the name of a database as an alias, and for nothing else', async () => {
  const refusal = (sql: string) => refuseStatement(tokenize(sql, 'mysql'), others)
  expect(await refusal('SELECT shop.id FROM shops AS shop')).toBeUndefined()
  expect(await refusal('DELETE FROM shop.orders')).toMatch(/another database/)
  expect(await refusal('SELECT shop.total()')).toMatch(/another database/)
  expect(await refusal("SELECT 1 INTO OUTFILE 'out'")).toMatch(/outside/)
})

test('a setup script cannot leave the database', async () => {
  for (const sql of ['USE shop', 'INSERT INTO shop.orders VALUES (1)', 'SET GLOBAL foreign_key_checks = 0'])
    expect(await refuseSetup(tokenize(sql, 'mysql'), others)).toBeDefined()
})
