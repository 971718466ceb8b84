import { fileURLToPath } from 'node:url'
import { expect, it } from 'vitest'
import { exitStatus } from '../../../src/commands/report.js'
import { runCheck } from '../../../src/commands/check/check.js'
import { openProject } from '../../../src/runtime/project/project.js'
import { scratch, writeFiles } from '../../setup/scratch.js'
import { adults, finder, localPool, schema, source } from './repository.js'

async function check(cwd: string, cache = true) {
  const pool = await localPool()
  const report = await runCheck(await openProject({ cwd, cache }), pool)
  const verdicts = report.results.map(({ id, verdict }) => [id, verdict])
  return { report, verdicts: Object.fromEntries(verdicts) as Record<string, string>, status: exitStatus(report) }
}

function project(settings: string, declarations: string[], preamble = '') {
  return {
    'verieql.config.ts': `import * as kysely from 'kysely'\n${preamble}
      export default { dialect: 'sqlite', schema: 'schema.sql', ${settings} }`,
    'schema.sql': schema,
    'node_modules/.keep': '',
    'a.ts': source(...declarations),
  }
}

it('passes the correct optimizer, and refutes the wrong one on the query that it breaks', async () => {
  const { report, verdicts, status } = await check(
    fileURLToPath(new URL('../../../fixtures/plugins', import.meta.url)),
    false,
  )
  expect(verdicts).toEqual({
    'careful: queries.ts#buyers': 'proved',
    'eager: queries.ts#buyers': 'proved',
    'eager: queries.ts#productsAtTheTwoLowestPrices': 'refuted',
  })
  expect(status).toBe(1)
  expect(report.results.at(-1)).toMatchObject({ file: 'queries.ts', counterexample: { confirmedBy: 'postgres' } })
  expect(report.notes).toContain('the plugin careful changes 1 of 3 queries')
})

it("verifies Kysely's HandleEmptyInListsPlugin, and finds where its strategies differ", async () => {
  const plugin = (strategy: string) => `new kysely.HandleEmptyInListsPlugin({ strategy: kysely.${strategy} })`
  const files = project(
    `pluginsUnderTest: { constant: ${plugin('replaceWithNoncontingentExpression')}, pushes: ${plugin(`pushValueIntoList('none')`)} }`,
    [
      finder(`.where('id', 'in', ids)`, 'ids: number[]', 'among'),
      finder(`.where('name', 'not in', names)`, 'names: string[]', 'except'),
      finder(adults),
    ],
  )
  const { report, verdicts } = await check(scratch(files))
  expect(verdicts).toEqual({
    'constant: a.ts#among': 'proved',
    'constant: a.ts#except': 'proved',
    'pushes: a.ts#among': 'proved',
    'pushes: a.ts#except': 'refuted',
  })
  expect(report.results.at(-1)?.counterexample).toMatchObject({
    arguments: [[]],
    tables: { users: [{ name: 'none' }] },
  })
})

it("verifies Kysely's DeduplicateJoinsPlugin", async () => {
  const join = `.innerJoin('posts', 'posts.author', 'users.id')`
  const query = `export const find = (one: boolean, two: boolean) => db.selectFrom('users').select('users.id')
    .$if(one, (query) => query${join}).$if(two, (query) => query${join}).execute()`
  const { verdicts } = await check(
    scratch(project('pluginsUnderTest: { joins: new kysely.DeduplicateJoinsPlugin() }', [query])),
  )
  expect(verdicts).toEqual({ 'joins: a.ts#find': 'proved' })
})

it("tests a plugin at its place among the application's, and again when it is edited", async () => {
  const files = (change: string) =>
    project(
      'plugins: [mine], pluginsUnderTest: { mine }',
      [finder(adults)],
      `const mine = { transformQuery: ({ node }) => ${change} }`,
    )
  const folder = scratch(files('node'))
  expect(await check(folder)).toMatchObject({
    status: 0,
    report: { notes: ['the plugin mine changes 0 of 1 queries'] },
  })
  writeFiles(folder, files('({ ...node, where: undefined })'))
  expect((await check(folder)).verdicts).toEqual({ 'mine: a.ts#find': 'refuted' })
  writeFiles(folder, files('node.missing.field'))
  expect((await check(folder)).verdicts).toEqual({ 'mine: a.ts#find': 'unsupported' })
})
