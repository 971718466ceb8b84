import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, it, vi } from 'vitest'
import { extractorFor, MAIN, pairIn, problemIn, queriesIn, rulesIn, same, showSide } from './support/project.js'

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

describe('mutated source', () => {
  it('gives results or problems, and never a crash', async () => {
    const read = (name: string) => readFileSync(new URL(`../../fixtures/evaluator/${name}.ts`, import.meta.url), 'utf8')
    const [imports = '', body = ''] = read('features')
      .replace(/^import \{ (?:sql|defineRule) \}.*/gm, '')
      .split(/const features.*/)
    const features = body
      .replace(/\n\}\n[^]*/, '')
      .split(/\n(?= {2}\w+(?:: |\())/)
      .filter(Boolean)
    const words = [
      ...new Set(body.match(/\w+|'[^']*'/g)),
      'null',
      'undefined',
      'this',
      '[]',
      '{}',
      '(() => 1)',
      'o',
      'db',
      '1n',
      '/a/',
    ]
    const mutation = fc.tuple(
      fc.constantFrom(...features),
      fc.array(fc.tuple(fc.nat(), fc.constantFrom(...words)), { minLength: 1, maxLength: 3 }),
    )
    const outcomes = new Set<string>()
    for (const [feature, edits] of fc.sample(mutation, { seed: Number(process.env['SEED'] ?? 5), numRuns: 250 })) {
      const pieces = feature.split(/(\w+|'[^']*')/)
      for (const [position, word] of edits) pieces[(position % (pieces.length >> 1)) * 2 + 1] = word
      const code = `${imports} const all = { ${pieces.join('')} }
        for (const side of Object.values(all)) defineRule({ name: 'r', before: side, after: side })`
      const extractor = await extractorFor(code, { others: { 'helpers.ts': read('helpers') } })
      for (const { problem } of [
        ...extractor.rules(MAIN).rules,
        ...extractor.queries(MAIN, { sample: true }).queries,
      ]) {
        if (problem) expect(problem.place?.line, `${problem.message} in ${code}`).toBeGreaterThan(0)
        outcomes.add(problem?.verdict ?? 'ok')
      }
    }
    expect([...outcomes].sort()).toEqual(['invalid', 'ok', 'unsupported'])
  })
})
