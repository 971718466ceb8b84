// Runs the command: in this process where that shows the same, and otherwise the built one, as a user's shell does.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { onTestFinished, vi } from 'vitest'
import type { Result } from '../../../src/core/pair/result.js'
import { runCommand, workInProcess } from '../../setup/in-process.js'
import { type FileTree, repository, scratch } from '../../setup/scratch.js'

export function startNode(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  const clean = { FORCE_COLOR: undefined, GITHUB_STEP_SUMMARY: '', GITHUB_WORKSPACE: undefined, VERIEQL_CACHE_DIR: '' }
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, ...clean, ...env } })
  onTestFinished(() => void child.kill())
  const output = { stdout: '', stderr: '' }
  child.stdout.setEncoding('utf8').on('data', (text: string) => (output.stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text: string) => (output.stderr += text))
  const ended = once(child, 'close').then(() => ({ ...output, status: child.exitCode }))
  return { child, output, ended }
}

export function start(cwd: string, args: string[], env?: NodeJS.ProcessEnv) {
  return startNode(cwd, [`${repository}dist/verieql.js`, ...args], env)
}

export async function verieql(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}) {
  await workInProcess()
  for (const [name, value] of Object.entries({ VERIEQL_CACHE_DIR: '', ...env })) vi.stubEnv(name, value)
  return runCommand(cwd, args)
}

export async function check(cwd: string, args: string[] = [], env?: NodeJS.ProcessEnv) {
  const run = await verieql(cwd, ['check', '--format', 'json', ...args], env)
  if (!run.stdout) throw new Error(run.stderr)
  const { results } = JSON.parse(run.stdout) as { results: Result[] }
  return { ...run, results, verdicts: verdictsOf(results) }
}

export function verdictsOf(results: Result[]) {
  return Object.fromEntries(results.map(({ id, verdict }) => [id, verdict]))
}

export const schema = 'create table users (id integer primary key, age integer);\n'

/** A rule that holds exactly when `age > limit` and `age >= least` agree. */
export function rule(name: string, limit: string | number, least: string | number, extra = '') {
  return `defineRule({
  name: '${name}', ${extra}
  before: (db: Kysely<any>) => db.selectFrom('users').select('id').where('age', '>', ${limit}),
  after: (db) => db.selectFrom('users').select('id').where('age', '>=', ${least}),
})\n`
}

export function rules(...texts: string[]) {
  return [`import type { Kysely } from 'kysely'\nimport { defineRule } from 'verieql'\n`, ...texts].join('')
}

/** On SQLite, whose engine starts soonest. The empty node_modules gives it a cache of its own. */
export function project(files: FileTree) {
  const config = `export default { dialect: 'sqlite', schema: 'schema.sql' }`
  return scratch({ 'verieql.config.ts': config, 'schema.sql': schema, 'node_modules/.keep': '', ...files })
}
