import { afterAll, describe, expect, it } from 'vitest'
import { sqlSide } from '../../../src/core/pair/pair.js'
import { closeVerifier, verifyPair } from '../../../src/engine/verify/index.js'
import { AGGREGATES } from './cases/aggregates.js'
import { SCHEMA } from './cases/case.js'
import { JOINS } from './cases/joins.js'
import { ORDERING } from './cases/ordering.js'
import { VALUES } from './cases/values.js'
import { proves } from './support.js'

afterAll(closeVerifier)

describe.each([...VALUES, ...JOINS, ...AGGREGATES, ...ORDERING])(
  '$name',
  ({ name, dialect = 'postgres', before, right, trap, subtle }) => {
    const [first, second] = typeof trap === 'string' ? [before, trap] : trap

    it('is proved', async () => {
      expect(await proves(dialect, SCHEMA, before, right)).toBe(true)
    })

    it('is not proved where its side condition fails', async () => {
      expect(await proves(dialect, SCHEMA, first, second)).toBe(false)
    })

    it('gets the same answers from the bounded check', async () => {
      const schema = { dialect, files: [{ file: 'schema.sql', text: SCHEMA }] }
      const verdict = async (from: string, to: string, bound: number) => {
        const pair = {
          id: name,
          schema,
          inputs: [],
          before: sqlSide(from),
          after: sqlSide(to),
          matchColumns: 'position',
        } as const
        return (await verifyPair(pair, { bound, timeout: 60, prove: false })).verdict
      }
      expect(await verdict(before, right, 2)).not.toBe('refuted')
      if (!subtle) expect(await verdict(first, second, 3)).toBe('refuted')
    }, 180_000)
  },
)
