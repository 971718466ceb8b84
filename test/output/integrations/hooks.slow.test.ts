// Real commits, through the hooks exactly as the manual gives them.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { parse } from 'yaml'
import { rule, rules } from '../cli/verieql.js'
import { type FileTree, writeFiles, repository } from '../../setup/scratch.js'
import { documented } from './docs/blocks.js'
import { installed, right, shell, wrong } from './support.js'

const query = (condition: string) => `
  import type { Kysely } from 'kysely'
  export const adults = (db: Kysely<any>) => db.selectFrom('users').select('id').where('age', ${condition}).execute()`

const plainHook = { '.githooks/pre-commit': documented('.githooks/pre-commit') }
const enablePlainHook = 'chmod +x .githooks/pre-commit; git config core.hooksPath .githooks'

async function repositoryWith(files: FileTree, enable = '') {
  const folder = installed({ 'rules.ts': right, 'queries.ts': query("'>', 17"), ...files })
  expect(await shell(folder, `git init -q; git add .; git commit -qm first; ${enable}`)).toMatchObject({ status: 0 })
  return folder
}

function commit(folder: string, files: FileTree) {
  writeFiles(folder, files)
  return shell(folder, 'git add .; git commit -qm next')
}

const commits = async (folder: string) => Number((await shell(folder, 'git rev-list --count HEAD')).output)

it.each([
  ['plain git', plainHook, enablePlainHook],
  ['husky', { '.husky/pre-commit': documented('.husky/pre-commit') }, 'husky'],
  [
    'lint-staged',
    { 'lint-staged.config.mjs': documented('lint-staged.config.mjs'), '.husky/pre-commit': 'npx lint-staged' },
    'husky',
  ],
])('%s stops a wrong rule and a wrong edit, and lets the corrections through', async (_, files, enable) => {
  const folder = await repositoryWith(files, enable)
  expect((await commit(folder, { 'rules.ts': wrong })).output).toMatch(/seniors[^]*Confirmed on SQLite/)
  const corrected = rules(rule('adults', 17, 18), rule('seniors', 64, 65))
  const edit = await commit(folder, { 'rules.ts': corrected, 'queries.ts': query("'>=', 17") })
  expect(edit.output).toMatch(/queries\.ts[^]*Confirmed on SQLite/)
  expect(await commits(folder)).toBe(1)

  expect(await commit(folder, { 'queries.ts': query("'>=', 18") })).toMatchObject({ status: 0 })
  expect(await commits(folder)).toBe(2)
})

it('judges what is staged, and only the rules that depend on it', async () => {
  const usesHelper = `import { least } from './least.js'\n${rules(rule('voters', 17, 'least'))}`
  const folder = await repositoryWith({ 'voters.ts': usesHelper, 'least.ts': 'export const least = 18' })
  const staged = async (script: string) => (await shell(folder, `${script}; verieql check --staged`)).status
  const [mistake, correction] = [19, '18 // years'].map((least) => `echo 'export const least = ${least}' > least.ts`)

  expect(await staged(`${mistake}; git add .; ${correction}`)).toBe(1)
  expect(await staged(`git add .; ${mistake}`)).toBe(0)
  expect(await staged('git commit -qam mistake; echo hello > notes.md; git add .')).toBe(0)
  expect(await staged('echo >> rules.ts; git add .')).toBe(0)
  expect(await staged('echo >> schema.sql; git add .; rm voters.ts')).toBe(1)
  expect(await staged('git reset -q --hard; git rm -q least.ts')).toBe(2)
})

it('checks the first commit of a repository', async () => {
  const folder = installed({ ...plainHook, 'rules.ts': wrong })
  await shell(folder, `git init -q; ${enablePlainHook}`)
  expect((await commit(folder, {})).output).toContain('seniors')
  expect(await commit(folder, { 'rules.ts': right })).toMatchObject({ status: 0 })
})

it('gives pre-commit entries that fail on a wrong rewrite, called as pre-commit calls them', async () => {
  type Hook = { entry: string; pass_filenames?: boolean; stages?: string[] }
  const hooks = parse(readFileSync(join(repository, '.pre-commit-hooks.yaml'), 'utf8')) as Hook[]
  const folder = await repositoryWith({})
  writeFiles(folder, { 'rules.ts': wrong, 'queries.ts': query("'>=', 17") })
  await shell(folder, 'git add .')
  writeFiles(folder, { '.git/COMMIT_EDITMSG': 'refactor: tidy' })
  const commands = hooks.map(({ entry, pass_filenames = true, stages }) => {
    const file = stages?.includes('commit-msg') ? '.git/COMMIT_EDITMSG' : 'rules.ts'
    return `${entry} ${pass_filenames ? file : ''}`
  })
  const runs = await Promise.all(commands.map((command) => shell(folder, command)))
  expect(runs.map(({ status }) => status)).toEqual([1, 1, 1])
})

it("annotates each mistake once across the workflow's shards, and writes SARIF", async () => {
  type Job = { strategy: { matrix: { shard: number[] } }; env: Record<string, string>; steps: { run?: string }[] }
  const { strategy, env, steps } = (parse(documented('.github/workflows/verieql.yml')) as { jobs: { verify: Job } })
    .jobs.verify
  const folder = await repositoryWith({})
  await commit(folder, { 'rules.ts': wrong, 'queries.ts': query("'>=', 17") })
  let log = ''
  let alerts = 0
  for (const shard of strategy.matrix.shard) {
    const variables = {
      ...env,
      SHARD: env.SHARD?.replace('${{ matrix.shard }}', String(shard)),
      GITHUB_STEP_SUMMARY: 'summary.md',
    }
    for (const { run } of steps) if (run?.includes('verieql')) log += (await shell(folder, run, variables)).output
    alerts += readFileSync(join(folder, 'verieql.sarif'), 'utf8').split('"ruleId": "refuted"').length - 1
  }
  expect(log.match(/^::error file=[^,]+/gm)?.sort()).toEqual(['::error file=queries.ts', '::error file=rules.ts'])
  expect(alerts).toBe(1)
  expect(readFileSync(join(folder, 'summary.md'), 'utf8')).toContain('Confirmed on SQLite')
})
