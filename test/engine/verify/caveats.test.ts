import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { CAVEATS } from '../../../src/core/caveats.js'

test('docs/assumptions.md lists exactly what a pass can assume', () => {
  const page = readFileSync(new URL('../../../docs/assumptions.md', import.meta.url), 'utf8')
  const [table = ''] = page.split('\n\n').filter((block) => block.startsWith('|'))
  const listed = table.split('\n').map((row) => row.split('|')[1]?.trim())
  expect(listed.slice(2).sort()).toEqual(Object.values(CAVEATS).sort())
})
