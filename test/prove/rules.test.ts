import { describe, expect, it } from 'vitest'
import { CASES, SCHEMA } from './cases.js'
import { proves } from './support.js'

describe.each(CASES)('$name', ({ dialect = 'postgres', before, right, trap }) => {
  it('is proved', async () => {
    expect(await proves(dialect, SCHEMA, before, right)).toBe(true)
  })

  it('is not proved where its side condition fails', async () => {
    const [first, second] = typeof trap === 'string' ? [before, trap] : trap
    expect(await proves(dialect, SCHEMA, first, second)).toBe(false)
  })
})
