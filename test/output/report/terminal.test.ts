import { join } from 'node:path'
import { expect, it, vi } from 'vitest'
import type { Counterexample } from '../../../src/core/pair/result.js'
import { exitStatus } from '../../../src/commands/report.js'
import { terminalScan } from '../../../src/output/report/scan.js'
import { plainStyle, styleFor } from '../../../src/output/report/style.js'
import { describeResult, terminalReport } from '../../../src/output/report/formats/terminal.js'
import { scratch } from '../../setup/scratch.js'
import { counterexample, report, result } from './samples.js'

const described = (fields: Partial<Counterexample>) =>
  describeResult(result({ verdict: 'refuted', counterexample: { ...counterexample, ...fields } }))
const markedRows = (text: string) => text.match(/[-+] │ \S+/g)

it('shows a counterexample with its code, its tables and the rows that differ', () => {
  const file = join(scratch({ 'r.ts': "\ndefineRule({\n  name: 'in-to-join',\n})\nother()\n" }), 'r.ts')
  const refuted = result({ id: 'in-to-join', verdict: 'refuted', file, line: 2, counterexample })
  const text = terminalReport(report(result({}), refuted, result({ id: 'other', verdict: 'proved' })), plainStyle)
  expect(text.replace(file, 'r.ts')).toMatchInlineSnapshot(`
    "✓ rule   checked up to 3 rows a table
    ✓ other  proved for databases of every size

    ✗ in-to-join  r.ts:2
      refuted: after returns different rows

      > 2 │ defineRule({
        3 │   name: 'in-to-join',
        4 │ })

      Arguments
        status = "paid"

      Database
        users            orders        bans
        ┌────┬───────┐   ┌─────────┐   ┌─────────┐
        │ id │ email │   │ user_id │   │ user_id │
        ├────┼───────┤   ├─────────┤   └─────────┘
        │ 1  │ 'a'   │   │ 1       │   no rows
        └────┴───────┘   │ 1       │
        + 1 column       └─────────┘
                         + 2 columns

      Results
        before        after
        ┌───────┐     ┌───────┐
        │ email │     │ email │
        ├───────┤     ├───────┤
        │ 'a'   │     │ 'a'   │
        └───────┘   + │ 'a'   │
                      └───────┘

      To reproduce, run after the schema
        insert into users values (1, 'a', null);
        -- before
        select 1;
        -- after
        select 2;

      Confirmed on PostgreSQL.

    3 rules: 1 failed, 2 passed
    "
  `)
})

it('marks rows by place when only the order differs, and compares numbers by value', () => {
  const sides = { before: { sql: '', rows: [[1], [2], [3]] }, after: { sql: '', rows: [['1.0'], [3], [2]] } }
  expect(markedRows(described({ ...sides, difference: 'order' }))).toEqual(['- │ 2', '+ │ 3', '- │ 3', '+ │ 2'])
  expect(markedRows(described(sides))).toBeNull()
})

it('aligns wide and combining characters', () => {
  const text = described({ before: { sql: '', rows: [['名前'], ['cafe\u0301']] }, after: { sql: '', rows: [] } })
  expect(text).toContain("│ '名前' │")
  expect(text).toContain("│ 'cafe\u0301' │")
})

it('keeps the differing row of a long result in sight', () => {
  const rows = Array.from({ length: 1000 }, (_, index) => [index])
  const text = described({ before: { sql: '', rows }, after: { sql: '', rows: rows.slice(0, -1) } })
  expect(markedRows(text)).toEqual(['- │ 999'])
  expect(text).toContain('+ 988 rows')
})

it('shows an error, and the tables that a write leaves', () => {
  expect(described({ after: { sql: '', error: 'division by zero' } })).toContain('error: division by zero')
  const left = (age: number) => ({ sql: 'update', tables: { users: [{ id: 1, email: 'hidden', age }] } })
  const text = described({ before: left(5), after: left(6), difference: 'tables' })
  expect(text).toMatch(/- │ 1 +│ 5 .*\+ │ 1 +│ 6/)
  expect(text).not.toContain('hidden')
  expect(text.match(/ROLLBACK/g)).toHaveLength(2)
})

it('says a cause or a note once, however many rules share it', () => {
  const broken = (id: string) => result({ id, verdict: 'invalid', reason: 's.sql:3: bad', notes: ['no keys'] })
  const text = terminalReport(report(broken('a'), broken('b')), plainStyle)
  expect(text).toBe('✗ a\n✗ b\n  invalid: s.sql:3: bad\n\nNote: no keys\n\n2 rules: 2 could not be checked\n')
})

it.each([
  [{ verdict: 'proved' }, 0, 0],
  [{ verdict: 'refuted' }, 1, 1],
  [{ verdict: 'refuted', expect: 'refuted' }, 0, 0],
  [{ verdict: 'checked', expect: 'refuted' }, 1, 1],
  [{ verdict: 'unknown', expect: 'refuted' }, 2, 0],
  [{ verdict: 'unsupported' }, 2, 0],
  [{ verdict: 'invalid' }, 2, 2],
] as const)('exits for %j with %i, and with %i if undecided rules are allowed', (fields, strict, lenient) => {
  expect(exitStatus(report(result(fields)))).toBe(strict)
  expect(exitStatus({ ...report(result(fields)), allowUndecided: true })).toBe(lenient)
})

it('colours only a terminal, and not under NO_COLOR', () => {
  vi.stubEnv('FORCE_COLOR', '').stubEnv('NO_COLOR', '').stubEnv('TERM', 'xterm')
  expect([styleFor({ isTTY: true }), styleFor({})].map(({ colors }) => colors.isColorSupported)).toEqual([true, false])
  vi.stubEnv('NO_COLOR', '1')
  expect(styleFor({ isTTY: true }).colors.isColorSupported).toBe(false)
  vi.unstubAllEnvs()
})

it("ranks a scan's reasons by count, whatever their places", () => {
  const queries = ['a.ts:1: rare', 'a.ts:2: common', 'b c.ts:3: common'].map(
    (reason) => ({ id: 'f', file: 'a.ts', line: 1, kind: 'select', status: 'unsupported', reason }) as const,
  )
  expect(terminalScan({ queries, errors: [], notes: [] }, plainStyle)).toContain('    2  common\n    1  rare\n')
})
