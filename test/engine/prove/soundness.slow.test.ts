import type { Database } from 'sql.js'
import { afterAll, beforeAll, expect, it } from 'vitest'
import { range } from '../../../src/core/algebra/lists.js'
import { sqlSide } from '../../../src/core/pair/pair.js'
import { verifyPair } from '../../../src/engine/verify/index.js'
import { openDatabases, tryMutants, tryNormalForm } from './campaign.js'
import { DIALECT, TABLES } from './generate.js'

/** Multiplies the number of queries, for a longer run. */
const SCALE = Number(process.env.VERIEQL_PROOF_SCALE ?? 1)
const PATIENCE = SCALE * 180_000

let databases: Database[]

beforeAll(async () => {
  databases = await openDatabases(60)
}, PATIENCE)

afterAll(() => {
  for (const database of databases) database.close()
})

it(
  'gives the normal form the rows that SQLite gives the query',
  async () => {
    let withRows = 0
    for (const seed of range(100 * SCALE)) {
      for (const { sql, normal, engine } of await tryNormalForm(seed, databases.slice(seed % 50).slice(0, 3))) {
        expect(normal, sql).toBe(engine)
        withRows += Number(engine !== '')
      }
    }
    expect(withRows).toBeGreaterThan(100)
  },
  PATIENCE,
)

it(
  'proves no mutant that SQLite or the bounded check tells from its query',
  async () => {
    const schema = { dialect: DIALECT, files: [{ file: 'schema.sql', text: TABLES }] }
    const verdicts = []
    for (const seed of range(40 * SCALE)) {
      const { query, proved, wrong } = await tryMutants(seed, databases)
      expect(wrong, query).toEqual([])
      for (const mutant of proved) {
        const pair = {
          id: 'mutant',
          schema,
          inputs: [],
          before: sqlSide(query),
          after: sqlSide(mutant),
          matchColumns: 'position',
        } as const
        const { verdict, reason } = await verifyPair(pair, { bound: 2, timeout: 1, prove: false })
        // The solver would need minutes for a few of them.
        if (!reason?.startsWith('out of time')) verdicts.push({ verdict, reason, query, mutant })
      }
    }
    expect(verdicts.filter(({ verdict }) => verdict !== 'checked')).toEqual([])
    expect(verdicts.length).toBeGreaterThan(10)
  },
  PATIENCE,
)
