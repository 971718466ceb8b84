// Makes a project of each .case file below this folder, and runs a command in it. test/README.md describes the format.
import { execFileSync } from 'node:child_process'
import { mkdirSync, rmSync, symlinkSync } from 'node:fs'
import { basename, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect } from 'vitest'
import { type CaseFile, type Suite, textsIn } from '../setup/case-file.js'
import { runCommand } from '../setup/in-process.js'
import { repository, scratch, writeFiles } from '../setup/scratch.js'

interface Output {
  results?: { verdict: string }[]
  queries?: { status: string }[]
}

function git(cwd: string, ...args: string[]) {
  const settings = ['user.name=Test', 'user.email=test@example.com', 'maintenance.auto=false']
  const env = { ...process.env, GIT_CONFIG_GLOBAL: '/dev/null', GIT_CONFIG_NOSYSTEM: '1' }
  execFileSync('git', [...settings.flatMap((setting) => ['-c', setting]), ...args], { cwd, env, stdio: 'pipe' })
}

/** Commits the files, and lays those under after/ over them. */
function createProject(file: CaseFile, args: readonly string[]) {
  const files = [...file.sections]
  const folder = scratch({
    '.gitignore': 'node_modules\n',
    ...Object.fromEntries(files.filter(([name]) => !name.startsWith('after/'))),
  })
  if (
    args[0] !== 'init' &&
    !files.some(([name]) => /^verieql\.config\./.test(basename(name)) && !name.startsWith('after/'))
  ) {
    const config = `export default { dialect: '${file.text('dialect') ?? 'postgres'}', schema: 'schema.sql' }\n`
    writeFiles(folder, { 'verieql.config.ts': config })
  }
  mkdirSync(join(folder, 'node_modules'), { recursive: true })
  symlinkSync(repository, join(folder, 'node_modules/verieql'))
  symlinkSync(join(repository, 'node_modules/kysely'), join(folder, 'node_modules/kysely'))

  git(folder, 'init', '--quiet', '--template=')
  git(folder, 'add', '--all')
  git(folder, 'commit', '--quiet', '--message', 'Before')
  for (const [name, text] of files.filter(([each]) => each.startsWith('after/'))) {
    const path = name.slice('after/'.length)
    if (text.trim() === 'DELETED') rmSync(join(folder, path))
    else writeFiles(folder, { [path]: text })
  }
  if (args.includes('--staged')) git(folder, 'add', '--all')
  return folder
}

async function run(file: CaseFile) {
  let args = file.required('run').split(/ +/)
  const wanted = { exit: Number(file.required('exit')), verdicts: file.required('verdicts').split(/, */).join(', ') }
  const folder = createProject(file, args)
  // `init` has no report of its own, so it is judged by the scan that follows it.
  if (args[0] === 'init') {
    await runCommand(folder, args)
    args = ['scan']
  }
  // The time-out only guards against a hang. A flag in the file comes later, and so wins.
  const [command = '', ...rest] = args
  const flags = ['--timeout', '100', ...rest, '--format', 'json', '--no-cache']
  const { status, stdout, stderr } = await runCommand(folder, [command, ...flags])
  expect(stderr).not.toContain('internal error')

  const output = JSON.parse(stdout || '{}') as Output
  const verdicts = output.results?.map(({ verdict }) => verdict) ?? output.queries?.map((query) => query.status) ?? []
  expect({ exit: status, verdicts: verdicts.join(', ') || 'none' }, stderr + stdout.slice(0, 3000)).toEqual(wanted)
  file.expectDetails(output, [stdout, stderr, ...textsIn(output)].join('\n'))
}

export const projects: Suite = {
  folder: fileURLToPath(new URL('.', import.meta.url)),
  patterns: ['**/*.case'],
  keys: ['dialect', 'run', 'exit', 'verdicts'],
  pathPrefix: 'json.',
  run,
}
