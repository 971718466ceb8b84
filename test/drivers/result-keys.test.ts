import fc from 'fast-check'
import { CamelCasePlugin } from 'kysely'
import { expect, it } from 'vitest'
import { resultKey } from '../../src/sql/drivers/result-keys.js'

it('renames a key as CamelCasePlugin does', async () => {
  const names = fc.string({ unit: fc.constantFrom('a', 'A', 'b', 'B', '_', '_', '1', 'é', 'ß'), maxLength: 6 })
  const property = fc.asyncProperty(names, fc.boolean(), async (name, upperCase) => {
    const result = { rows: [{ [name]: 1 }] }
    const { rows } = await new CamelCasePlugin({ upperCase }).transformResult({ result, queryId: { queryId: '' } })
    expect([resultKey(name, { upperCase, nested: 'never' })]).toEqual(Object.keys(rows[0] ?? {}))
  })
  await fc.assert(property, { seed: 1, numRuns: 500 })
})
