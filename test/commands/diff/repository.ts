// A small application in a real git repository, on SQLite, whose engine starts soonest.
import { execFileSync } from 'node:child_process'
import { vi } from 'vitest'
import { type DiffOptions, runDiff } from '../../../src/commands/diff/index.js'
import { exitStatus } from '../../../src/commands/report.js'
import { Pool } from '../../../src/runtime/workers/pool.js'
import { openProject } from '../../../src/runtime/project/project.js'
import { workInProcess } from '../../setup/in-process.js'
import { type FileTree, scratch, writeFiles } from '../../setup/scratch.js'

export const schema = `create table users (id integer primary key, name text not null, age integer, team integer);
create table posts (id integer primary key, author integer not null references users (id), score integer);\n`

export const config = `export default { dialect: 'sqlite', schema: 'db/*.sql' }`

export function git(folder: string, ...args: string[]) {
  const identity = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false']
  // These tests may themselves be run by a hook, whose variables name another repository.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_')))
  return execFileSync('git', [...identity, ...args], { cwd: folder, env, encoding: 'utf8', stdio: 'pipe' }).trim()
}

export function commit(folder: string, files: FileTree = {}) {
  writeFiles(folder, files)
  git(folder, 'add', '--all')
  git(folder, 'commit', '--allow-empty', '--message', 'A step')
}

/** The empty node_modules gives it a cache of its own. */
export function emptyRepository(files: FileTree) {
  const base = {
    'verieql.config.ts': config,
    'db/1.sql': schema,
    '.gitignore': 'node_modules',
    'node_modules/.keep': '',
  }
  const folder = scratch({ ...base, ...files })
  git(folder, 'init', '--initial-branch', 'main')
  return folder
}

export function repository(files: FileTree) {
  const folder = emptyRepository(files)
  commit(folder)
  return folder
}

export function source(...declarations: string[]) {
  return `import { type Kysely, sql } from 'kysely'\ndeclare const db: Kysely<any>\n${declarations.join('\n')}\n`
}

/** `clauses` follow `db.selectFrom('users').select('id')`. */
export function users(clauses: string) {
  return `db.selectFrom('users').select('id')${clauses}.execute()`
}

export function finder(clauses: string, parameters = '', name = 'find') {
  return `export function ${name}(${parameters}) {\n  return ${users(clauses)}\n}`
}

export const [adults, sameAdults, fewerAdults] = [
  `.where('age', '>=', 18)`,
  `.where('age', '>', 17)`,
  `.where('age', '>', 18)`,
]

/** A pool that works in this process, for projects that each keep their own cache. */
export async function localPool() {
  await workInProcess()
  vi.stubEnv('VERIEQL_CACHE_DIR', undefined)
  return new Pool()
}

export async function diff(cwd: string, options: DiffOptions = {}) {
  const pool = await localPool()
  const report = await runDiff(await openProject({ cwd }), pool, options)
  const verdicts = Object.fromEntries(report.results.map(({ id, verdict }) => [id, verdict]))
  const unpaired = (report.unpaired ?? []).map(({ change, id }) => `${change} ${id}`)
  const [result] = report.results
  return { verdicts, unpaired, result, notes: report.notes?.join('\n') ?? '', status: exitStatus(report), report }
}

/** What `diff` says when the file a.ts goes from one text to the other. */
export function edit(before: string, after: string) {
  const folder = repository({ 'a.ts': source(before) })
  writeFiles(folder, { 'a.ts': source(after) })
  return diff(folder)
}
