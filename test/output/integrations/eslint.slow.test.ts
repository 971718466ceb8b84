import type { ESLint } from 'eslint'
import { expect, it } from 'vitest'
import { writeFiles } from '../../setup/scratch.js'
import { installed, right, shell, wrong, wrongLine } from './support.js'

const config = `
  const { verieql } = require('verieql/eslint')
  module.exports = [{ files: ['**/*.ts'], languageOptions: { parser: require('typescript-eslint').parser } }, verieql.configs.recommended]`

it('reports a wrong rule at its line, with the counterexample', async () => {
  const folder = installed({ 'eslint.config.cjs': config, 'rules.ts': wrong, 'other.ts': 'export const one = 1' })
  const { status, output } = await shell(folder, 'eslint --format json rules.ts other.ts')
  const messages = (JSON.parse(output) as ESLint.LintResult[]).flatMap((result) => result.messages)
  expect(messages).toMatchObject([{ ruleId: 'verieql/equivalent', line: wrongLine, severity: 2 }])
  expect(messages[0]?.message).toMatch(
    /^seniors: refuted.* users \(id, age\): \(\d+, 65\) → before: no rows; after \(id\)/,
  )
  expect(status).toBe(1)

  writeFiles(folder, { 'rules.ts': right })
  expect(await shell(folder, 'eslint .')).toEqual({ status: 0, output: '' })
})

it('warns of a query that the database would reject', async () => {
  const query = `export const find = (db: any, all: boolean) =>
    db.selectFrom('users').select('id').$if(!all, (q: any) => q.where('agee', '>', 1)).execute()`
  const folder = installed({ 'eslint.config.cjs': config, 'users.ts': query })
  const { output } = await shell(folder, 'eslint --format json users.ts')
  const messages = (JSON.parse(output) as ESLint.LintResult[]).flatMap((result) => result.messages)
  expect(messages).toMatchObject([{ ruleId: 'verieql/valid-query', line: 2, severity: 1 }])
  expect(messages[0]?.message).toMatch(/^invalid: there is no column agee.*, when all = false$/)
})

it('checks the text that an editor holds, and keeps to the config', async () => {
  const editor = `
    import { writeFileSync } from 'node:fs'
    import { ESLint } from 'eslint'
    const [right, wrong] = ${JSON.stringify([right, wrong])}
    const eslint = new ESLint()
    const lint = async (text, filePath) => (await eslint.lintText(text, { filePath }))[0].messages
    const seen = {
      unsavedMistake: await lint('\\r\\n' + wrong, 'src/right.ts'),
      unsavedCorrection: await lint(right, 'src/wrong.ts'),
      saved: await lint(right, 'src/right.ts'),
      neverSaved: await lint(wrong, 'src/new.ts'),
      notIncluded: await lint(wrong, 'outside.ts'),
    }
    writeFileSync('verieql.config.ts', "export default { dialect: 'sqlit', schema: 'schema.sql' }")
    console.log(JSON.stringify({ ...seen, brokenConfig: await lint(right, 'src/right.ts') }))`
  const folder = installed({
    'eslint.config.cjs': config,
    'verieql.config.ts': `export default { dialect: 'sqlite', schema: 'schema.sql', include: 'src' }`,
    'editor.js': editor,
    'src/right.ts': right,
    'src/wrong.ts': wrong,
    'outside.ts': wrong,
  })
  expect(JSON.parse((await shell(folder, 'node editor.js')).output)).toMatchObject({
    unsavedMistake: [{ line: wrongLine + 1 }],
    unsavedCorrection: [],
    saved: [],
    neverSaved: [{ line: wrongLine }],
    notIncluded: [],
    brokenConfig: ['equivalent', 'valid-query'].map((rule) => ({
      ruleId: `verieql/${rule}`,
      line: 1,
      message: expect.stringContaining('Did you mean "sqlite"?') as string,
    })),
  })
})
