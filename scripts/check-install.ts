// Installs the last commit in empty folders, as users do, and checks that it works there. It needs the npm registry.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Result } from '../src/core/pair/result.js'

const cases = resolve('fixtures/kysely-cases')
const { basic: expected } = JSON.parse(readFileSync(join(cases, 'expected.json'), 'utf8')) as { basic: object }
const scratch = mkdtempSync(join(tmpdir(), 'verieql-install-'))

const config = `defineConfig({ dialect: 'sqlite', schema: [], plugins: [new CamelCasePlugin()] })`
const program = `
  verify({ dialect: 'sqlite', schema: 'create table t (x int)', before: 'select count(*) from t', after: 'select count(x) from t' }, { timeout: 60 })
    .then(({ verdict }) => console.log(verdict, vite().name, eslint.meta.name))`
const imports = {
  CamelCasePlugin: 'kysely',
  'defineConfig, verify': 'verieql',
  'verieql as vite': 'verieql/vite',
  'verieql as eslint': 'verieql/eslint',
}

function run(cwd: string, command: string, args: readonly string[], wantedStatus = 0): string {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8', timeout: 900_000 })
  assert.equal(status, wantedStatus, `${command} ${args.join(' ')}\n${stdout}${stderr}`)
  return stdout
}

/** From a clone, because packing rebuilds dist/. */
function pack(): string {
  const clone = join(scratch, 'clone')
  run('.', 'git', ['clone', '--quiet', '.', clone])
  symlinkSync(resolve('node_modules'), join(clone, 'node_modules'))
  run(clone, 'npm', ['pack', '--pack-destination', scratch])
  return join(scratch, readdirSync(scratch).find((name) => name.endsWith('.tgz')) ?? 'no tarball')
}

function checkAs(type: 'module' | 'commonjs', folder: string): void {
  run(folder, 'npm', ['pkg', 'set', `type=${type}`])
  const report = run(
    folder,
    'npx',
    ['--no', 'verieql', 'check', '--config', 'basic', '--format', 'json', '--no-cache', '--timeout', '60'],
    1,
  )
  const { results } = JSON.parse(report) as { results: Result[] }
  const verdicts = results.map(({ id, verdict }) => [
    id,
    ['proved', 'checked'].includes(verdict) ? 'equivalent' : verdict,
  ])
  assert.deepEqual(Object.fromEntries(verdicts), expected)

  const header = Object.entries(imports).map(([names, from]) =>
    type === 'module'
      ? `import { ${names} } from '${from}'`
      : `const { ${names.replace(' as', ':')} } = require('${from}')`,
  )
  writeFileSync(join(folder, 'program.js'), [...header, config, program].join('\n'))
  assert.equal(run(folder, 'node', ['program.js']), 'refuted verieql verieql\n')
}

/** The shipped declarations extend Vitest's, which the tests see only as sources. */
function checkMatcherTypes(folder: string): void {
  symlinkSync(resolve('node_modules/vitest'), join(folder, 'node_modules/vitest'))
  const test = `import 'verieql/vitest'
    import { expect } from 'vitest'
    await expect('select 1').toBeEquivalentTo('select 1', { bound: 2 })`
  writeFileSync(join(folder, 'typed.mts'), test)
  run(folder, resolve('node_modules/.bin/tsc'), [
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--module',
    'nodenext',
    'typed.mts',
  ])
}

function checkInstall(name: string, source: string, kysely: string): void {
  const folder = join(scratch, `kysely ${kysely}`)
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{}')
  run(folder, 'npm', ['install', '--no-audit', '--prefer-offline', source, `kysely@${kysely}`])
  for (const peer of ['vitest', 'eslint', 'vite', 'webpack'])
    assert(!existsSync(join(folder, 'node_modules', peer)), peer)
  cpSync(cases, folder, { recursive: true })
  for (const type of ['module', 'commonjs'] as const) {
    checkAs(type, folder)
    console.log(`✓ from ${name}, with kysely ${kysely}, "type": "${type}"`)
  }
  checkMatcherTypes(folder)
}

try {
  checkInstall('npm pack', pack(), '0.29')
  checkInstall('a git URL', `git+${pathToFileURL(resolve('.')).href}`, '0.28')
} finally {
  rmSync(scratch, { recursive: true, force: true })
}
