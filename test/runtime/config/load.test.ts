import { join } from 'node:path'
import { expect, it } from 'vitest'
import { findConfig } from '../../../src/runtime/config/find.js'
import { loadConfig } from '../../../src/runtime/config/load.js'
import type { Problem } from '../../../src/core/problem.js'
import { type FileTree, scratch } from '../../setup/scratch.js'

const fields = `dialect: 'sqlite', schema: 's.sql'`
const load = (files: FileTree) => loadConfig(findConfig(scratch(files)))

it.each([
  ['verieql.config.ts', `import { defineConfig } from 'verieql'\nexport default defineConfig({ ${fields} })`],
  ['verieql.config.mts', `const bound: number = await Promise.resolve(2)\nexport default { ${fields}, bound }`],
  ['verieql.config.mjs', `import { defineConfig } from 'verieql'\nexport default defineConfig({ ${fields} })`],
  ['verieql.config.cjs', `module.exports = require('verieql').defineConfig({ ${fields} })`],
  ['verieql.config.js', `\uFEFFexport default {\r\n${fields} }`],
])('runs %s where nothing is installed', async (name, text) => {
  expect((await load({ [name]: text })).settings.databases).toMatchObject([{ dialect: 'sqlite', schema: ['s.sql'] }])
})

it("makes Kysely's plugins, and follows the config's own imports", async () => {
  const { settings, files, selfContained } = await load({
    'verieql.config.ts': `import { plugins } from './db/plugins.js'\nexport default { ${fields}, plugins }`,
    'db/plugins.ts': `import { CamelCasePlugin } from 'kysely'\nexport const plugins = [new CamelCasePlugin()]`,
  })
  expect(settings.databases[0]?.plugins[0]?.constructor.name).toBe('CamelCasePlugin')
  expect(files).toEqual([expect.stringMatching(/verieql\.config\.ts$/), expect.stringMatching(/plugins\.ts$/)])
  expect(selfContained).toBe(true)
})

it.each([`export const bound = Number(process.env.BOUND ?? 2)`, `import fs from 'node:fs'\nexport const bound = 2`])(
  'knows that the text does not decide a config that imports %j',
  async (helper) => {
    const config = `import { bound } from './bound'\nexport default { ${fields}, bound }`
    expect(await load({ 'verieql.config.ts': config, 'bound.ts': helper })).toMatchObject({ selfContained: false })
  },
)

it.each([
  [`\n\nexport default { dialect: }`, 'could not be run', 3],
  [`\nthrow new Error('no database')\nexport default {}`, 'could not be run: no database', 2],
  [`import './absent'\nexport default {}`, 'absent', 1],
  [`export const config = { ${fields} }`, 'no default export', undefined],
])('explains %j', async (text, message, line) => {
  const loading = load({ 'verieql.config.ts': text })
  await expect(loading).rejects.toThrow(message)
  await expect(loading).rejects.toSatisfy((problem: Problem) => problem.place?.line === line)
})

it.each([
  ['@/bound', { compilerOptions: { paths: { '@/*': ['./src/*'] } } }],
  ['./src/bound', { extends: '@not/installed' }],
])('imports %s under the tsconfig %j', async (specifier, tsconfig) => {
  const { settings, files } = await load({
    'verieql.config.ts': `import { bound } from '${specifier}'\nexport default { ${fields}, bound }`,
    'tsconfig.json': JSON.stringify(tsconfig),
    'src/bound.ts': 'export const bound = 2',
  })
  expect(settings.bound).toBe(2)
  expect(files).toHaveLength(2)
})

it('finds the nearest config above the working directory, or in a named folder', () => {
  const folder = scratch({ 'verieql.config.ts': '', 'a/b/file': '', 'c/verieql.config.js': '' })
  expect(findConfig(join(folder, 'a/b'))).toBe(join(folder, 'verieql.config.ts'))
  expect(findConfig(folder, 'c')).toBe(join(folder, 'c/verieql.config.js'))
  expect(() => findConfig(folder, 'a')).toThrow('no such config file')
})
