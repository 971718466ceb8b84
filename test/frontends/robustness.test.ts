import { describe, expect, it, vi } from 'vitest'
import { pairIn, problemIn, queriesIn, rulesIn, same, showSide } from './support/project.js'

const users = `db.selectFrom('users').select('id')`

describe("a user's code", () => {
  it('never runs, at the top level, in a helper or in a rule', async () => {
    const ran = vi.fn()
    vi.stubGlobal('ran', ran)
    const code = `import { table } from './helper'; ran('top'); globalThis.ran('global');
      ${same(`(db: Db) => { ran('side'); return db.selectFrom(table()).selectAll().where('a', '=', ran('value')) }`)}`
    const others = { 'helper.ts': `ran('module'); export function table() { ran('helper'); return 'users' }` }
    expect(showSide((await pairIn(code, { others })).before)).toEqual(['select * from users where a = {ran("value")}'])
    expect(await queriesIn(code, { others })).toHaveLength(1)
    for (const escape of [
      'db.constructor.constructor',
      'sql.raw.constructor',
      `''.constructor.constructor`,
      'Function',
      'eval',
    ]) {
      await rulesIn(same(`(db: Db) => ${users}.where(${escape}('ran("escape")')())`))
    }
    expect(ran).not.toHaveBeenCalled()
    vi.unstubAllGlobals()
  })

  it("does not put Kysely's deprecation notes on standard output", async () => {
    const log = vi.spyOn(console, 'log')
    await pairIn(same(`(db: Db) => ${users}.orderBy('id desc')`))
    expect(log).not.toHaveBeenCalled()
    log.mockRestore()
  })
})

describe('limits', () => {
  it.each([
    ['an endless loop', `{ let q = ${users}; while (true) q = q.where('id', '>', 1) }`, /too many steps/],
    ['an endless recursion', `{ const grow = (q) => grow(q.limit(1)); return grow(${users}) }`, /nested too deeply/],
    [
      'a recursion on an argument',
      `{ const grow = (q, k) => (k > 0 ? grow(q.where('id', '>', k), k - 1) : q); return grow(${users}, n) }`,
      /calls itself/,
    ],
    [
      'a doubling string',
      `{ let s = 'a'; for (let i = 0; i < 99; i++) s += s; return ${users}.select(s) }`,
      /too long/,
    ],
    [
      'a doubling array',
      `{ let a = [1]; for (let i = 0; i < 99; i++) a = [...a, ...a]; return ${users} }`,
      /too many steps/,
    ],
    [
      'a doubling fragment',
      `{ let f = sql\`1\`; for (let i = 0; i < 99; i++) f = sql\`\${f} + \${f}\`; return ${users}.where(f) }`,
      /too large/,
    ],
    ['an array that holds itself', `{ const a = []; a.push(a); return ${users}.select(a) }`, /holds itself/],
    ['deep parentheses', `${'('.repeat(20_000)}${users}${')'.repeat(20_000)}`, /nested too deeply/],
    ['a long chain', `${users}${`.where('id', '>', 1)`.repeat(20_000)}`, /too deeply/],
  ])('refuse %s', async (_, body, message) => {
    const problem = await problemIn(same(`(db: Db, n: number) => ${body}`))
    expect(problem).toMatch(/^unsupported main\.ts/)
    expect(problem).toMatch(message)
  })

  it('let a recursion with a known end finish', async () => {
    const { before } = await pairIn(
      same(`(db: Db) => { const sum = (k) => (k ? k + sum(k - 1) : 0); return ${users}.limit(sum(20)) }`),
    )
    expect(showSide(before)).toEqual(['select id from users limit {210}'])
  })
})
