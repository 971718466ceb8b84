// What version 0.1.0 exports. Anything may be added, and nothing taken away.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { repository } from '../setup/scratch.js'

const plugin = { default: 'function', verieql: 'function' }
const released = {
  verieql: { defineConfig: 'function', defineRule: 'function', verify: 'function' },
  'verieql/vite': plugin,
  'verieql/rollup': plugin,
  'verieql/esbuild': plugin,
  'verieql/webpack': plugin,
  'verieql/eslint': { default: 'object', verieql: 'object' },
  'verieql/vitest': { testRules: 'function' },
  'verieql/package.json': { name: 'string', version: 'string' },
}

it.each([
  ['module', 'await import(entry)'],
  ['commonjs', 'require(entry)'],
])('every entry has its exports in a program of type %s', (type, load) => {
  const entries = Object.keys(released).filter((entry) => type === 'commonjs' || !entry.endsWith('.json'))
  const program = `const kinds = {}
    for (const entry of ${JSON.stringify(entries)})
      kinds[entry] = Object.fromEntries(Object.entries(${load}).map(([name, value]) => [name, typeof value]))
    console.log(JSON.stringify(kinds))`
  // Inside the package, its own name resolves through the `exports` of package.json.
  const printed = execFileSync(process.execPath, [`--input-type=${type}`, '--eval', program], { cwd: repository })
  const wanted = Object.entries(released).filter(([entry]) => entries.includes(entry))
  expect(JSON.parse(String(printed))).toMatchObject(Object.fromEntries(wanted))
})

it('the command is installed as verieql, for Node 20', () => {
  const manifest: unknown = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
  expect(manifest).toMatchObject({ bin: { verieql: 'dist/verieql.js' }, engines: { node: '>=20' } })
})

it('a program written for the released types compiles', () => {
  const tsconfig = ts.readJsonConfigFile(join(repository, 'tsconfig.json'), (file) => ts.sys.readFile(file))
  const { options } = ts.parseJsonSourceFileConfigFileContent(tsconfig, ts.sys, repository)
  const file = join(repository, 'test/released/program.ts')
  const program = ts.createProgram([file], options)
  const source = program.getSourceFile(file)
  expect(source).toBeDefined()
  const errors = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost(options))).toBe('')
})
