import { expect, it } from 'vitest'
import { CAVEATS } from '../../src/core/caveats.js'
import type { Dialect } from '../../src/core/dialect.js'
import type { HostValue, Input, Side } from '../../src/core/pair/pair.js'
import { verifier } from '../engine/verify/support.js'

const x: HostValue = { kind: 'input', name: 'x' }
const next: HostValue = { kind: 'binary', operator: '+', left: x, right: { kind: 'constant', value: 1 } }

function where(condition: string, value: HostValue = x): Side {
  const [start, end = ''] = `select id from t where ${condition}`.split('?')
  const outcome = { sql: [start ?? '', { kind: 'value', value } as const, end] }
  return { paths: [{ when: { kind: 'constant', value: true }, outcome, firstRowOnly: false }] }
}

async function assumes(dialect: Dialect, type: Input['type'], before: Side, after: Side): Promise<string[]> {
  const inputs = [{ name: 'x', type, array: false, mayBeNull: false, mayBeUndefined: false }]
  const { passes } = verifier(dialect, 'create table t (id int primary key, qty smallint not null, tag uuid)')
  return (await passes(before, after, { inputs }, { bound: 1 })).assumes ?? []
}

it('names a whole number only where a fraction could be sent, and could matter', async () => {
  const { wholeNumbers } = CAVEATS
  expect(await assumes('sqlite', 'number', where('qty > ?'), where('qty >= ?', next))).toContain(wholeNumbers)
  expect(await assumes('sqlite', 'number', where('qty > ?'), where('? < qty'))).not.toContain(wholeNumbers)
  expect(await assumes('postgres', 'number', where('id > ?'), where('not id <= ?'))).not.toContain(wholeNumbers)
})

it('names the spelling of a uuid that one side compares as text', async () => {
  expect(await assumes('postgres', 'string', where('tag = ?'), where('tag::text = ?'))).toEqual([
    CAVEATS.printedArguments,
  ])
})
