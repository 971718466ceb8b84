// A user's project in which this package, and the tools that it plugs into, are installed.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { onTestFinished } from 'vitest'
import { project, rule, rules } from '../cli/verieql.js'
import { type FileTree, repository } from '../../setup/scratch.js'

export const right = rules(rule('adults', 17, 18))
export const wrong = rules(rule('adults', 17, 18), rule('seniors', 65, 65))
/** Where `seniors` starts. */
export const wrongLine = 8

/** Links each package singly, so that the project still has a cache of its own. */
export function install(folder: string) {
  const [from, to] = [join(repository, 'node_modules'), join(folder, 'node_modules')]
  mkdirSync(join(to, '.bin'), { recursive: true })
  for (const name of readdirSync(from)) if (!name.startsWith('.')) symlinkSync(join(from, name), join(to, name))
  for (const name of readdirSync(join(from, '.bin'))) symlinkSync(join(from, '.bin', name), join(to, '.bin', name))
  symlinkSync(repository, join(to, 'verieql'))
  writeFileSync(join(to, '.bin/verieql'), `#!/bin/sh\nexec node "$(dirname "$0")/../verieql/dist/verieql.js" "$@"\n`)
  chmodSync(join(to, '.bin/verieql'), 0o755)
  return folder
}

export function installed(files: FileTree) {
  return install(project({ 'package.json': '{ "type": "module" }', '.gitignore': 'node_modules\n', ...files }))
}

/** Nothing of this test run, this repository or the user's git settings reaches the command. */
function environment(folder: string) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(?:GIT_|GITHUB_|VITEST|npm_|HUSKY$|NODE_ENV$|FORCE_COLOR$|VERIEQL_CACHE_DIR$)/.test(name),
  )
  const identity = { NAME: 'Test', EMAIL: 'test@example.com' }
  const git = Object.entries(identity).flatMap(([key, value]) =>
    ['AUTHOR', 'COMMITTER'].map((role) => [`GIT_${role}_${key}`, value] as const),
  )
  return {
    ...Object.fromEntries([...inherited, ...git]),
    GIT_CONFIG_GLOBAL: '/dev/null',
    GIT_CONFIG_NOSYSTEM: '1',
    NO_COLOR: '1',
    npm_config_offline: 'true',
    PATH: [join(folder, 'node_modules/.bin'), process.env.PATH].join(delimiter),
  }
}

/** Resolves only when the command, and every process that shares its output, has ended by itself. */
export async function shell(folder: string, script: string, env: NodeJS.ProcessEnv = {}) {
  const child = spawn('bash', ['-e', '-c', script], { cwd: folder, env: { ...environment(folder), ...env } })
  onTestFinished(() => void child.kill())
  child.stdin.end()
  let output = ''
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text: string) => (output += text))
  await once(child, 'close')
  return { status: child.exitCode, output }
}
