// Ways in which two sides can differ, or agree, that their SQL alone does not show.
import { describe, expect, it } from 'vitest'
import { CamelCasePlugin } from 'kysely'
import { pairIn, problemIn, same, type Setting, showSide } from './support/project.js'

const users = `db.selectFrom('users').select('id')`
const aged = (value: string) => `${users}.where('age', '=', ${value})`
const rule = (before: string, after: string) => `defineRule({ name: 'r', before: ${before}, after: ${after} })`
const running = (body: string) => `async (db: Db, n: number, o: { list: number[] }) => { ${body} }`
const sides = async (code: string, setting?: Setting) => {
  const { before, after } = await pairIn(code, setting)
  return [showSide(before).join(), showSide(after).join()]
}

describe('an import that leads nowhere', () => {
  const use = same(`(db: Db) => ${aged('least')}`)

  it('is an error at its line', async () => {
    expect(await problemIn(`\nimport { least } from './gone'\n${use}`)).toMatch(/^invalid main\.ts:2: .*`\.\/gone`/)
    expect(await problemIn(`\nimport { least } from './a'\n${use}`, { others: { 'a.ts': 'export {}' } })).toMatch(
      /^invalid main\.ts:2: .*does not export `least`/,
    )
  })

  it.each([
    `import least from './a.json'`,
    `import { least } from './barrel'`,
    `import { log } from './gone'; const least = 1`,
  ])('is not: %s', async (line) => {
    const others = { 'a.json': '1', 'barrel.ts': `export * from 'library'` }
    expect(await problemIn(`${line}; ${use}`, { others })).toBeUndefined()
  })
})

describe('a change in place', () => {
  it.each([
    'const alias = state; alias.n++',
    'function bump(it) { it.n++ }; export const later = () => bump(state)',
    'export function later() { const alias = state; alias.n = 2 }',
  ])('makes a top-level variable unknown: %s', async (change) => {
    const [before] = await sides(`const state = { n: 1 }; ${change}; ${same(`(db: Db) => ${aged('state.n')}`)}`)
    expect(before).toContain('state of main.ts')
  })
})

it('throws where an assertion fails', async () => {
  const [before] = await sides(`import assert from 'node:assert'; ${same(running(`assert.ok(n); return ${users}`))}`)
  expect(before).toContain('if not(truthy(n)): throws')
})

it('does not order null as SQL does', async () => {
  const { inputs } = await pairIn(same(`(db: Db, n: number | null) => ${aged('n >= 0 ? 1 : 2')}`))
  expect(inputs).toContainEqual(expect.objectContaining({ name: '(0 <= n)', computedFrom: ['n'] }))
})

it.each([
  [`const isOld = async () => false; return ${aged('isOld() ? 1 : 2')}`, 'not awaited'],
  [`const isOld = async () => false; const old = isOld(); return ${aged('old ? 1 : 2')}`, 'not awaited'],
  [`return ${aged('[1, 2].filter(async (it) => it > 1)[0]')}`, 'not awaited'],
  [`const list = [1, 2]; for (const it of list) list.pop(); return ${users}`, 'rearranges'],
  [`const set = new Set([1, 2]); for (const it of set) set.delete(2); return ${users}`, 'rearranges'],
  [`try { await db.insertInto('users').values({ id: 1 }).execute() } catch { return 0 }`, 'when its write fails'],
  [
    `const trx = await db.startTransaction().execute(); await trx.deleteFrom('users').execute(); trx.rollback()`,
    'rolled back',
  ],
  [`return ${users}.withPlugin({ transformQuery: (it) => it.node, transformResult: () => ({ rows: [] }) })`, 'plugin'],
])('is unsupported: %s', async (body, message) => {
  expect(await problemIn(same(running(body)))).toMatch(new RegExp(`^unsupported .*${message}`))
})

describe('rows', () => {
  const ids = (callback: string) => running(`return (await ${users}.execute()).map(${callback})`)
  const removal = `db.deleteFrom('users').returning('id').execute()`

  it.each([
    [ids('(row) => row.id'), ids('(row) => { if (row.id > 1) throw new Error(); return row.id }')],
    [running(`return ${removal}`), running(`await ${removal}`)],
    [running(`return ${users}`), running(`return ${users.replace('db', 'db.withoutPlugins()')}`)],
  ])('are treated differently by %s and %s', async (before, after) => {
    expect(await problemIn(rule(before, after))).toMatch(/^unsupported .*rows/)
  })

  it('that a loop goes through are covered only in part', async () => {
    const body = `const ids = []; for (const row of await ${users}.execute()) ids.push(row.id); return ids`
    expect((await pairIn(same(running(body)))).before.partial).toBe(true)
  })

  it('that a write touches are counted if the code reads their number', async () => {
    const code = same(
      running(`return (await db.updateTable('users').set({ age: 1 }).executeTakeFirst()).numUpdatedRows > 0n`),
    )
    const { before } = await pairIn(code)
    expect(showSide(before)).toEqual(['update users set age = {1} returning 1 as touched'])
    expect(before.paths[0]?.firstRowOnly).toBe(false)
    expect(await problemIn(code, { dialect: 'mysql' })).toMatch(/^unsupported .*number of rows/)
  })

  it.each([
    ['return rows.map((row) => row.teamId)', ['team_id']],
    ['return rows.map(({ id, age }) => (age ? id : 0))', ['age', 'id']],
    ['return rows[0]?.id', ['id']],
    ['return rows.length > 0', []],
    ['return rows', undefined],
    ['return rows.filter((row) => row.age).map((row) => row.id)', undefined],
    ['return rows.map((row) => ({ ...row, key: row.id }))', undefined],
    ['audit(rows); return rows.length', undefined],
    ['rows[0].tags.push(1); return rows', undefined],
  ])('are compared on the columns that are read in: %s', async (use, columns) => {
    const body = `const rows = await db.selectFrom('users').selectAll().execute(); ${use}`
    const pair = await pairIn(same(running(body)), { plugins: [new CamelCasePlugin()] })
    expect(typeof pair.columns === 'object' ? pair.columns.toSorted() : pair.columns).toEqual(columns)
  })
})
