import { randomBytes } from 'node:crypto'
import { createConnection } from 'mysql2/promise'
import { describe, expect, test } from 'vitest'
import { ScratchDatabase } from '../../../../src/engine/replay/mysql/scratch.js'
import { load, mysqlUrl, run } from '../support.js'

describe.skipIf(!mysqlUrl)('on the server of VERIEQL_MYSQL_URL', { timeout: 60_000 }, () => {
  test('another database is left as it was, even when the URL and the DDL name it', async () => {
    const name = `neighbour_${randomBytes(6).toString('hex')}`
    const admin = await createConnection({ uri: mysqlUrl, multipleStatements: true })
    await admin.query(`CREATE DATABASE ${name}; CREATE TABLE ${name}.kept AS SELECT 1 AS id`)
    try {
      const url = new URL(mysqlUrl)
      url.pathname = name
      const text = `USE ${name}; DROP TABLE IF EXISTS kept; DROP TABLE IF EXISTS ${name}.kept; DROP DATABASE ${name}; CREATE TABLE kept (id int)`
      const request = { ...load('mysql', text), setupSql: 'INSERT INTO kept VALUES (2)' }
      const statements = [`DELETE FROM ${name}.kept`, 'SELECT id FROM kept']
      expect(await run({ ...request, statements }, { mysqlUrl: url.href })).toMatchObject([{ unfinished: true }, [[2]]])
      expect((await admin.query(`SELECT id FROM ${name}.kept`))[0]).toEqual([{ id: 1 }])
    } finally {
      await admin.query(`DROP DATABASE IF EXISTS ${name}`)
      await admin.end()
    }
  })

  test('the scratch database is removed after a failure, and after its connection is lost', async () => {
    const names: string[] = []
    for (const sql of ['SELECT nonsense', 'KILL CONNECTION_ID()']) {
      const failing = ScratchDatabase.use(mysqlUrl, (scratch) => {
        names.push(scratch.name)
        return scratch.run(sql)
      })
      await expect(failing).rejects.toThrow()
    }
    expect(
      await ScratchDatabase.use(mysqlUrl, (scratch) => Promise.resolve(names.map((name) => scratch.names.has(name)))),
    ).toEqual([false, false])
  })

  test('tables that cannot be rolled back are built again, and names may differ in case', async () => {
    const loaded = load('mysql', 'CREATE TABLE Items (id int, s text) ENGINE=MyISAM COLLATE=utf8mb4_0900_ai_ci')
    const statements = ['DELETE FROM Items', 'SELECT i.id FROM ITEMS AS I']
    expect(await run({ ...loaded, setupSql: 'INSERT INTO items (id) VALUES (1)', statements })).toEqual([[], [[1]]])
  })
})
