import { execFileSync } from 'node:child_process'
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { scratch, writeFiles } from '../../setup/scratch.js'
import { check, project, rule, rules, schema, start, verieql } from './verieql.js'

it('fails on a wrong rule, and writes the other reports beside the one on stdout', async () => {
  const folder = project({ 'rules.ts': rules(rule('right', 1, 2), rule('wrong', 1, 1)) })
  const { status, stdout, stderr } = await verieql(folder, ['--report', 'junit=out/report.xml'])
  expect({ status, stderr }).toEqual({ status: 1, stderr: '' })
  expect(stdout).toMatch(/✓ right[^]*✗ wrong {2}rules\.ts:8[^]*> +8 │ defineRule[^]*Confirmed on SQLite/)
  expect(stdout).not.toContain('\u001b')
  expect(readFileSync(join(folder, 'out/report.xml'), 'utf8')).toContain('tests="2" failures="1"')

  const github = await verieql(folder, ['--format', 'github'], { GITHUB_STEP_SUMMARY: join(folder, 'summary.md') })
  expect(github.stdout).toMatch(/^::error file=rules\.ts,line=8,/)
  expect(readFileSync(join(folder, 'summary.md'), 'utf8')).toContain('SQL to reproduce it')
})

it('writes no report over a source file', async () => {
  const text = rules(rule('right', 1, 2))
  const folder = project({ 'rules.ts': text })
  const { status, stderr } = await verieql(folder, ['--report', 'json=rules.ts'])
  expect(status).toBe(2)
  expect(stderr).toContain('would write over a source file')
  expect(readFileSync(join(folder, 'rules.ts'), 'utf8')).toBe(text)
})

it('passes a known trap only while it has a counterexample', async () => {
  const folder = project({ 'rules.ts': rules(rule('trap', 1, 1, "expect: 'refuted',")) })
  expect(await check(folder)).toMatchObject({ status: 0, results: [{ verdict: 'refuted', expect: 'refuted' }] })
  writeFiles(folder, { 'rules.ts': rules(rule('trap', 1, 2, "expect: 'refuted',")) })
  expect(await check(folder)).toMatchObject({ status: 1, verdicts: { trap: 'proved' } })
})

it('checks the other rules around a broken file, an unknown column and a name used twice, and runs no file', async () => {
  const folder = project({
    'a.ts': rules(`require('node:fs').writeFileSync('ran', '')\n`, rule('good', 1, 2), rule('good', 2, 3)),
    'b.ts': rules('defineRule({ name: '),
    'c.ts': rules(rule('column', 1, 2).replace('age', 'height')),
  })
  const { status, results } = await check(folder, ['--allow-undecided'])
  expect(status).toBe(2)
  expect(results.map(({ file, reason }) => `${file ?? ''} ${reason ?? 'passes'}`)).toEqual([
    'a.ts passes',
    'a.ts a.ts:9: the name "good" is already used by the rule at a.ts:4',
    expect.stringMatching(/^b\.ts b\.ts:3: /),
    expect.stringMatching(/^c\.ts c\.ts:\d+: .*height/),
  ])
  expect(existsSync(join(folder, 'ran'))).toBe(false)
})

it("applies the config's assumptions and plugins to each of several databases", async () => {
  const folder = project({
    'verieql.config.ts': `import { CamelCasePlugin } from 'kysely'
      process.stdout.write('this must not reach the report')
      export default {
        dialect: 'sqlite', schema: 'schema.sql', plugins: [new CamelCasePlugin()],
        databases: { plain: {}, adults: { assume: { rows: { users: 'age_now >= 18' } } } },
      }`,
    'schema.sql': schema.replace('age', 'age_now'),
    'rules.ts': rules(rule('r', 1, 1).replaceAll("'age'", "'ageNow'")),
  })
  expect((await check(folder)).verdicts).toEqual({ 'r (plain)': 'refuted', 'r (adults)': 'checked' })
})

it('checks what depends on the files that a hook passes', async () => {
  const folder = project({
    'a.ts': rules(`import { limit } from './limit'\n`, rule('a', 'limit', 2)),
    'b.ts': rules(rule('b', 1, 2)),
    ...{ 'limit.ts': 'export const limit = 1', 'other.ts': '', 'gone.ts': '', 'README.md': '' },
  })
  const checked = async (...files: string[]) => {
    const { status, results } = await check(folder, files)
    return [status, ...results.map(({ id }) => id)]
  }
  expect(await checked('limit.ts', 'README.md')).toEqual([0, 'a'])
  expect(await checked(join(folder, 'b.ts'))).toEqual([0, 'b'])
  expect(await checked('schema.sql')).toEqual([0, 'a', 'b'])
  expect(await checked('verieql.config.ts')).toEqual([0, 'a', 'b'])
  expect(await checked('README.md')).toEqual([0])
  expect(await checked('other.ts')).toEqual([0])

  const git = (...args: string[]) =>
    execFileSync('git', ['-c', 'user.name=t', '-c', 'user.email=t@t', ...args], { cwd: folder })
  git('init', '--quiet')
  git('add', 'gone.ts')
  git('commit', '--quiet', '--message', 'Add a file')
  rmSync(join(folder, 'gone.ts'))
  expect(await checked('gone.ts')).toEqual([0, 'a', 'b'])
})

it('says so when a named folder has rules that the config leaves out', async () => {
  const config = `export default { dialect: 'sqlite', schema: 'schema.sql', include: 'src' }`
  const folder = project({ 'verieql.config.ts': config, 'other/rules.ts': rules(rule('r', 1, 1)) })
  const { stdout } = await verieql(folder, ['other'])
  expect(stdout).toContain('other/rules.ts may declare rules, but the config does not include it')
})

it('gives each rule to exactly one shard', async () => {
  const names = ['a', 'b', 'c', 'd', 'e', 'f']
  const folder = project({ 'rules.ts': rules(...names.map((name) => rule(name, 1, 2))) })
  const shards = [await check(folder, ['--shard', '1/2']), await check(folder, ['--shard', '2/2'])]
  expect(shards.map(({ results }) => results.length)).not.toContain(0)
  expect(shards.flatMap(({ results }) => results.map(({ id }) => id)).sort()).toEqual(names)
})

it('lists queries with their SQL, or with why they do not translate', async () => {
  const folder = project({
    'users.ts': `import type { Kysely } from 'kysely'
      export const find = (db: Kysely<any>, id: number) => db.selectFrom('users').select('age').where('id', '=', id).execute()
      export const purge = (db: Kysely<any>) => db.deleteFrom('absent').execute()`,
  })
  const { status, stdout } = await verieql(folder, ['scan', '--format', 'json'])
  expect(status).toBe(0)
  expect(JSON.parse(stdout)).toMatchObject({
    formatVersion: 1,
    queries: [
      { file: 'users.ts', line: 2, kind: 'select', status: 'ok' },
      { file: 'users.ts', line: 3, kind: 'delete', status: 'invalid' },
    ],
  })
  expect((await verieql(folder, ['scan'])).stdout).toMatch(/select "age" from "users"[^]*1 {2}.*absent[^]*1 of 2/)
})

it.each([
  [[], {}, /^error: \S+: no rule found/],
  [['--bound', 'x'], {}, /--bound must be a whole number/],
  [['--bounds=2'], {}, /unknown flag --bounds\. Did you mean "--bound"\?/],
  [['--format', 'jsno'], {}, /Did you mean "json"\?/],
  [['--shard', '3/2'], {}, /--shard must be I\/N/],
  [['--timeout'], {}, /--timeout needs a value/],
  [['scna'], {}, /unknown command "scna"\. Did you mean "scan"\?/],
  [['scan', '--watch'], {}, /scan has no flag --watch/],
  [['check', 'absent.ts'], {}, /absent\.ts: no such file/],
  [['batch', 'absent.jsonl'], {}, /absent\.jsonl: no such file/],
  [['--config', 'absent.ts'], {}, /absent\.ts: no such config file/],
  [[], { 'verieql.config.ts': '\nexport default {,}' }, /^error: verieql\.config\.ts:2: /],
  [[], { 'verieql.config.ts': `export default { dialect: 'sqlite', schema: 'x.sql' }` }, /"x\.sql" matches no file/],
])('refuses %j with %j in one line', async (args, files, message) => {
  const { status, stderr } = await verieql(project(files), args)
  expect(stderr).toMatch(message)
  expect(stderr.trimEnd()).not.toContain('\n')
  expect(status).toBe(2)
})

it('gives help and its version without a config, and otherwise asks for one', async () => {
  const folder = scratch()
  expect((await start(folder, ['--help']).ended).stdout).toMatch(/check \[files…][^]*--shard I\/N[^]*Exit status/)
  expect((await verieql(folder, ['batch', '-h'])).stdout).toMatch(/^Usage: verieql batch/)
  expect((await verieql(folder, ['--version'])).stdout).toMatch(/^\d+\.\d+\.\d+\n$/)
  expect((await verieql(folder, [])).stderr).toContain('no verieql.config.ts')
})
