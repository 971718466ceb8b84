import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { writeFiles, repository } from '../../setup/scratch.js'
import { check, project, rule, rules, schema, start, startNode } from './verieql.js'

const results = (folder: string) => join(folder, 'node_modules/.cache/verieql/results')

async function cachedRules(folder: string, ...args: string[]) {
  const { stdout } = await start(folder, args).ended
  expect(stdout).toContain('passed')
  return Number(/(\d+) cached/.exec(stdout)?.[1] ?? 0)
}

it('verifies only the rule that changed, though the others moved, and loads nothing heavy when none did', async () => {
  const folder = project({ 'rules.ts': rules(rule('a', 1, 2), rule('b', 2, 3), rule('c', 3, 4)) })
  expect(await cachedRules(folder)).toBe(0)
  writeFiles(folder, { 'rules.ts': rules('\n\n', rule('a', 7, 8), rule('b', 2, 3), rule('c', 3, 4)) })
  expect(await cachedRules(folder)).toBe(2)
  expect((await check(folder)).results.map(({ line }) => line)).toEqual([5, 10, 15])

  writeFiles(folder, {
    'spy.cjs': `require('node:child_process').fork = () => console.error('started a worker')
      require('node:module').syncBuiltinESMExports()
      process.on('exit', () => console.error(Object.keys(require.cache).join()))`,
  })
  const { stderr } = await startNode(folder, ['--require', './spy.cjs', `${repository}dist/verieql.js`]).ended
  expect(stderr).toContain('fast-glob')
  expect(stderr).not.toMatch(/ts-morph|z3-solver|jiti|started a worker/)
  expect(await cachedRules(folder, '--bound', '2')).toBe(0)
})

it('notices a change in a helper, the schema, a file that the config imports, and the environment', async () => {
  const config = (assume: string) => `import { floor } from './floor'
    export default { dialect: 'sqlite', schema: 'schema.sql', assume: { rows: { users: 'age >= ' + ${assume} } } }`
  const folder = project({
    'verieql.config.ts': config('floor'),
    'floor.ts': 'export const floor = 0',
    'limit.ts': 'export const limit = 4',
    'rules.ts': rules(`import { limit } from './limit'\n`, rule('r', 'limit', 5)),
  })
  const after = async (files: Record<string, string>, env?: NodeJS.ProcessEnv) => {
    writeFiles(folder, files)
    return (await check(folder, [], env)).verdicts.r
  }
  expect(await after({})).toBe('proved')
  expect(await after({ 'limit.ts': 'export const limit = 5' })).toBe('refuted')
  expect(await after({ 'schema.sql': schema.replace('age integer', 'age integer check (age > 9)') })).toBe('proved')
  expect(await after({ 'schema.sql': schema })).toBe('refuted')
  expect(await after({ 'floor.ts': 'export const floor = 9' })).toBe('checked')
  expect(await after({ 'verieql.config.ts': config('process.env.FLOOR') }, { FLOOR: '9' })).toBe('checked')
  expect(await after({}, { FLOOR: '0' })).toBe('refuted')
})

it('is shared by two runs at once, ignored when damaged, and left alone under --no-cache', async () => {
  const folder = project({ 'rules.ts': rules(rule('right', 1, 2), rule('wrong', 1, 1)) })
  const verdicts = { right: 'proved', wrong: 'refuted' }
  expect(await check(folder, ['--no-cache'])).toMatchObject({ verdicts })
  expect(existsSync(results(folder))).toBe(false)
  const both = await Promise.all([1, 2].map(() => start(folder, []).ended))
  for (const { stdout } of both) expect(stdout).toContain('1 failed, 1 passed')
  expect(await check(folder)).toMatchObject({ verdicts })
  for (const name of readdirSync(results(folder))) {
    const file = join(results(folder), name)
    writeFileSync(file, readFileSync(file, 'utf8').replace('"refuted"', '"checked"').replace('wrong', 'other'))
  }
  expect(await check(folder)).toMatchObject({ verdicts, status: 1 })
})

it('keeps no password', async () => {
  const config = `export default { dialect: 'sqlite', schema: 'schema.sql', mysqlUrl: 'mysql://me:hunter2@127.0.0.1:1' }`
  const folder = project({ 'verieql.config.ts': config, 'rules.ts': rules(rule('r', 1, 2)) })
  expect(await cachedRules(folder)).toBe(0)
  const cache = join(results(folder), '..')
  const files = readdirSync(cache, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
  expect(files.filter((file) => readFileSync(join(file.parentPath, file.name)).includes('hunter2'))).toEqual([])
})
