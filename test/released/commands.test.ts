// The flags, config keys, exit statuses and JSON of version 0.1.0. Anything may be added, and nothing taken away.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeEach, describe, expect, it } from 'vitest'
import { runCommand, workInProcess } from '../setup/in-process.js'
import { type FileTree, scratch, writeFiles } from '../setup/scratch.js'

beforeEach(() => workInProcess())

const schema = 'create table users (id integer primary key, age integer, score integer not null);'
const [aNumber, aText] = [expect.any(Number) as unknown, expect.any(String) as unknown]
const holding = (text: string) => expect.stringContaining(text) as unknown

const users = (rest: string) => `db.selectFrom('users').select('id')${rest}`
const [over, from] = [users(".where('age', '>', least)"), users(".where('age', '>=', least)")]
const rule = (name: string, before: string, after: string, more = '') =>
  `defineRule({ name: '${name}', before: (db: Kysely<any>, least: number) => ${before}, after: (db, least) => ${after}, ${more} })\n`
const source = (...lines: string[]) =>
  `import { type Kysely, sql } from 'kysely'\nimport { defineRule } from 'verieql'\n${lines.join('')}`
const query = (name: string, builder: string) =>
  `export const ${name} = (db: Kysely<any>, least: number) => ${builder}.execute()\n`

const rules = {
  proved: rule('right', users('.distinct()'), users('')),
  refuted: rule('wrong', over, from),
  unsupported: rule('odd', users(''), 'sql`select id from attached.users`'),
  invalid: rule('typo', over, over.replace('age', 'agee')),
}

function project(files: FileTree, config = '') {
  const configText = `export default { dialect: 'sqlite', schema: 'schema.sql', ${config} }`
  return scratch({ 'verieql.config.ts': configText, 'schema.sql': schema, ...files })
}

async function json(folder: string, ...args: string[]) {
  const { status, stdout, stderr } = await runCommand(folder, [...args, '--format', 'json', '--no-cache'])
  if (stdout === '') throw new Error(stderr)
  return { status, ...(JSON.parse(stdout) as { results: { id: string; verdict: string }[] }) }
}

describe('flags', () => {
  const running = ['--config x', '-c x', '--jobs 1', '-j 1', '--no-cache', '--format json', '-f json']
  const limits = ['--bound 2', '--timeout 0.5']
  const formats = ['terminal', 'json', 'github', 'sarif', 'junit', 'markdown']
  const verifying = [
    ...[...running, ...limits, '--no-prove', '--explain', '--allow-undecided', '--shard 1/2'],
    ...formats.flatMap((format) => [`--format ${format}`, `--report ${format}=out`]),
  ]

  // Each command reads its flags before it looks for the config.
  it.each([
    ['without a command', '', [...verifying, '--staged']],
    ['of check', 'check', [...verifying, '--staged']],
    ['of check, to watch', 'check', ['--watch', '-w']],
    ['of scan', 'scan', ['--format terminal', ...running, ...limits]],
    ['of diff', 'diff HEAD', [...verifying, '--staged']],
    ['of batch', 'batch -', verifying],
  ])('%s', async (_, command, flags) => {
    const args = `${command} ${flags.join(' ')} --config absent.ts`.trim().split(' ')
    expect(await runCommand(scratch(), args)).toMatchObject({ status: 2, stderr: holding('no such config file') })
  })

  it.each(['--help', '-h', 'help', 'init --help'])('%s prints the usage', async (line) => {
    expect(await runCommand(scratch(), line.split(' '))).toMatchObject({ status: 0, stdout: holding('Usage: verieql') })
  })

  it.each(['--version', '-v'])('%s prints the version', async (flag) => {
    expect((await runCommand(scratch(), [flag])).stdout).toMatch(/^\d+\.\d+\.\d+\S*\n$/)
  })

  it('--bound, --no-prove, --explain and --report have their effects', async () => {
    const folder = project({ 'rules.ts': source(rules.proved) })
    expect(await json(folder, '--bound', '2', '--no-prove', '--explain', '--report', 'junit=out.xml')).toMatchObject({
      results: [
        { verdict: 'checked', bound: 2, dependsOn: expect.arrayContaining([holding('PRIMARY KEY (id)')]) as unknown },
      ],
    })
    expect(readFileSync(join(folder, 'out.xml'), 'utf8')).toContain('<testcase')
  })
})

describe('exit statuses', () => {
  it.each<[(keyof typeof rules)[], string[], number]>([
    [['proved'], [], 0],
    [['proved', 'refuted'], [], 1],
    [['refuted', 'invalid'], [], 1],
    [['unsupported'], [], 2],
    [['unsupported'], ['--allow-undecided'], 0],
    [['invalid'], ['--allow-undecided'], 2],
    [[], [], 2],
  ])('check of %j with %j ends with %i', async (verdicts, flags, status) => {
    const folder = project({ 'rules.ts': source(...verdicts.map((verdict) => rules[verdict])) })
    expect(await json(folder, 'check', ...flags)).toMatchObject({
      status,
      results: verdicts.map((verdict) => ({ verdict })),
      ...(verdicts.length === 0 && { error: holding('no rule found') }),
    })
  })

  it.each(['--nonsense', 'nonsense', 'check --bound 0'])('verieql %s ends with 2', async (line) => {
    expect((await runCommand(project({ 'rules.ts': source(rules.proved) }), line.split(' '))).status).toBe(2)
  })

  it('init ends with 0, and leaves a config that check passes', async () => {
    const folder = scratch({ 'schema.sql': schema, 'package.json': '{ "dependencies": { "better-sqlite3": "*" } }' })
    expect((await runCommand(folder, ['init'])).status).toBe(0)
    expect(await json(folder, 'check')).toMatchObject({ status: 0, results: [{ verdict: 'proved' }] })
  })
})

describe('config', () => {
  const keys = `dialect: 'sqlite', schema: ['schema.sql'], include: ['src'], exclude: 'src/skipped.ts',
    plugins: [new CamelCasePlugin()], pluginsUnderTest: {},
    assume: { rows: { users: ['age_now > 5'] }, unique: { users: ['score', ['age_now', 'score']] }, gapless: ['users.id'] }`
  const limits = `bound: 2, timeout: 100, mysqlUrl: 'mysql://user@127.0.0.1:1'`
  const ofUsers = (selection: string) => `db.selectFrom('users').select(${selection})`

  it.each([
    ['at the top', keys],
    ['in databases', `databases: { main: { ${keys} } }`],
  ])('takes every key %s', async (_, config) => {
    const folder = project({
      'verieql.config.ts': `import { CamelCasePlugin } from 'kysely'
        import { defineConfig } from 'verieql'
        export default defineConfig({ ${limits}, ${config} })`,
      'schema.sql': schema.replace('age', 'age_now'),
      'src/rules.ts': source(
        rule('rows', users(".where('ageNow', '>', 0)"), users('')),
        rule('unique', `${ofUsers("'score'")}.distinct()`, ofUsers("'score'")),
        rule('gapless', users(".where('id', '>', 0)"), users('')),
      ),
      'src/skipped.ts': source(rules.refuted),
      'outside.ts': source(rules.refuted),
    })
    const { status, results } = await json(folder, '--no-prove')
    expect({ status, results }).toMatchObject({
      status: 0,
      results: Array(3).fill({ verdict: 'checked', bound: 2 }) as unknown,
    })
  })

  it('verifies what pluginsUnderTest make of each query', async () => {
    const dropsFilter =
      '{ transformQuery: ({ node }) => ({ ...node, where: undefined }), transformResult: async ({ result }) => result }'
    const folder = project({ 'a.ts': source(query('find', over)) }, `pluginsUnderTest: { mine: ${dropsFilter} }`)
    expect(await json(folder)).toMatchObject({ status: 1, results: [{ id: 'mine: a.ts#find', verdict: 'refuted' }] })
  })

  it.each(['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'])('is found as verieql.config.%s', async (extension) => {
    const start = extension.startsWith('c') ? 'module.exports =' : 'export default'
    const folder = scratch({
      [`verieql.config.${extension}`]: `${start} { dialect: 'sqlite', schema: 'schema.sql' }`,
      'schema.sql': schema,
      'rules.ts': source(rules.proved),
    })
    expect(await json(folder)).toMatchObject({ status: 0, results: [{ verdict: 'proved' }] })
  })
})

it('a rule takes every option, and may be a comment', async () => {
  const all = `db.selectFrom('users').select(['id', 'age'])`
  const folder = project({
    'rules.ts': source(
      rule('expect', over, from, "expect: 'refuted'"),
      rule('assume', over, from, "assume: { rows: { users: 'age > 9' }, arguments: (least) => least < 5 }"),
      rule('asSets', users(".orderBy('id')"), users(''), 'asSets: true'),
      rule('columns', all, users(''), "columns: ['id'], bound: 1"),
      rule(
        'schema',
        'sql`select distinct x from t`',
        'sql`select x from t`',
        "schema: 'create table t (x int not null unique)'",
      ),
      rule(
        'functions',
        users('.where(sql`p(age) and p(id)`)'),
        users('.where(sql`p(id) and p(age)`)'),
        "functions: { p: 'boolean' }",
      ),
      query('slow', users('.distinct()')),
      `/** @equivalentTo slow */\n${query('fast', users(''))}`,
    ),
  })
  const passing = (id: unknown, bound = 3) => ({ id, verdict: 'checked', bound })
  expect(await json(folder, '--no-prove')).toMatchObject({
    status: 0,
    results: [
      { id: 'expect', verdict: 'refuted', expect: 'refuted' },
      ...[passing('assume'), passing('asSets'), passing('columns', 1), passing('schema'), passing('functions')],
      passing(holding('fast')),
    ],
  })
})

describe('JSON', () => {
  it('of check', async () => {
    const remove = (operator: string) => `db.deleteFrom('users').where('age', '${operator}', least)`
    const generic = rule('generic', users('.where(sql`p(age)`)'), users(''), "functions: { p: 'boolean' }")
    const text = source(rules.proved, rules.refuted, rules.invalid, rule('write', remove('>'), remove('>=')), generic)
    const row = { id: aNumber, age: aNumber, score: aNumber }
    expect(await json(project({ 'rules.ts': text }), 'check')).toMatchObject({
      formatVersion: 1,
      results: [
        { id: 'right', file: 'rules.ts', line: 3, verdict: 'proved', bound: 3, seconds: aNumber },
        {
          id: 'wrong',
          verdict: 'refuted',
          counterexample: {
            tables: { users: [row] },
            arguments: [aNumber],
            inputs: { least: aNumber },
            setupSql: holding('INSERT INTO'),
            before: { sql: holding('"age" > '), columns: ['id'], rows: [] },
            after: { sql: holding('"age" >= '), columns: ['id'], rows: [{ id: aNumber }] },
            confirmedBy: 'sqlite',
            difference: 'rows',
            relevantColumns: { users: ['id', 'age'] },
          },
        },
        { id: 'typo', verdict: 'invalid', bound: 0, reason: holding('agee') },
        {
          counterexample: {
            difference: 'tables',
            before: { tables: { users: [row] } },
            after: { tables: { users: [] } },
          },
        },
        { counterexample: { functions: { p: [{ arguments: expect.any(Array) as unknown }] } } },
      ],
    })
  })

  it('of scan', async () => {
    const folder = project({ 'a.ts': source(query('find', over), query('purge', "db.deleteFrom('absent')")) })
    expect(await json(folder, 'scan')).toMatchObject({
      status: 0,
      formatVersion: 1,
      queries: [
        { id: 'a.ts#find', file: 'a.ts', line: 3, kind: 'select', status: 'ok', sql: holding('from "users"') },
        { id: 'a.ts#purge', line: 4, kind: 'delete', status: 'invalid', reason: holding('absent') },
      ],
    })
    writeFiles(folder, { 'schema.sql': 'create table users (id integer,,)' })
    expect(await json(folder, 'scan')).toMatchObject({ status: 2, errors: [holding('schema.sql')] })
  })

  it('of diff', async () => {
    const gone = query('gone', "db.deleteFrom('users')")
    const folder = project({ 'a.ts': source(query('find', over), query('list', users('')), gone) })
    const settings = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false']
    for (const args of [['init'], ['add', '.'], ['commit', '--message', 'Before']])
      execFileSync('git', [...settings, ...args], { cwd: folder, stdio: 'pipe' })
    expect(await json(folder, 'diff')).toMatchObject({ status: 0, formatVersion: 1, results: [] })

    const added = query('reset', "db.updateTable('users').set({ age: 0 })")
    writeFiles(folder, { 'a.ts': source(query('find', from), query('list', users(".select('age')")), added) })
    expect(await json(folder, 'diff', 'HEAD')).toMatchObject({
      status: 1,
      formatVersion: 1,
      results: [
        {
          id: 'a.ts#find',
          file: 'a.ts',
          line: 3,
          verdict: 'refuted',
          counterexample: { difference: 'rows' },
          notes: expect.arrayContaining([holding('verieql-accept')]) as unknown,
        },
        { id: 'a.ts#list', verdict: 'proved', changedColumns: { added: ['age'], removed: [] } },
      ],
      unpaired: [
        { change: 'added', id: 'a.ts#reset', file: 'a.ts', line: 5 },
        { change: 'removed', id: 'a.ts#gone', file: 'a.ts', line: 5 },
      ],
      notes: expect.arrayContaining([aText]) as unknown,
    })
  })

  it('of batch, and the lines that it takes', async () => {
    const where = (condition: string) => `select id from users where ${condition}`
    const pair = { dialect: 'sqlite', schema, before: where('age > 1'), after: where('age >= 1') }
    const generic = { ...pair, before: where('p(age) and p(id)'), after: where('p(id) and p(age)') }
    const lines = [
      { ...pair, id: 'wrong', other: 'is ignored' },
      { ...pair, id: 7, dialect: 'postgres', after: where('age >= 2') },
      { ...pair, dialect: 'mysql', assume: { rows: { users: 'age > 9' } } },
      { ...generic, id: 'record', functions: { p: 'boolean' } },
      { ...generic, id: 'list', functions: [{ name: 'p', returns: 'boolean' }], assume: null },
      { ...pair, id: 'error', dialect: 'oracle' },
    ]
    const folder = scratch({ 'pairs.jsonl': `${lines.map((line) => JSON.stringify(line)).join('\n')}\n\n{` })
    const { status, stdout } = await runCommand(folder, ['batch', 'pairs.jsonl', '--no-prove'])
    expect(
      stdout
        .trimEnd()
        .split('\n')
        .map((line): unknown => JSON.parse(line)),
    ).toMatchObject([
      { id: 'wrong', verdict: 'refuted', counterexample: { before: { rows: [] }, after: { rows: [[aNumber]] } } },
      { id: '7', verdict: 'checked', bound: 3, seconds: aNumber },
      { id: 'line 3', verdict: 'checked' },
      { id: 'record', verdict: 'checked' },
      { id: 'list', verdict: 'checked' },
      { id: 'error', verdict: 'invalid', reason: holding('oracle') },
      { id: 'line 8', verdict: 'invalid' },
    ])
    expect(status).toBe(1)
  })
})
