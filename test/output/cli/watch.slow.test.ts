import { expect, it, vi } from 'vitest'
import { writeFiles } from '../../setup/scratch.js'
import { project, rule, rules, start } from './verieql.js'

it('watches: checks again after an edit, outlives a broken config, and ends on Ctrl-C', async () => {
  const folder = project({ 'rules.ts': rules(rule('r', 1, 2)) })
  const { child, output, ended } = start(folder, ['--watch'])
  const shown = (text: string) => vi.waitUntil(() => (output.stdout + output.stderr).includes(text), 60_000)
  await shown('1 passed')
  writeFiles(folder, { 'new/more.ts': rules(rule('s', 1, 1)) })
  await shown('1 failed, 1 passed')
  writeFiles(folder, { 'verieql.config.ts': `export default { dialect: 'oracle' }` })
  await shown('"oracle"')
  writeFiles(folder, {
    'verieql.config.ts': `export default { dialect: 'sqlite', schema: 'schema.sql', include: 'new' }`,
  })
  await shown('1 rule: 1 failed')
  child.kill('SIGINT')
  expect((await ended).status).toBe(130)
})
