import { expect, it } from 'vitest'
import { runCommand } from '../../setup/in-process.js'
import { writeFiles } from '../../setup/scratch.js'
import { adults, fewerAdults, finder, git, localPool, repository, source } from './repository.js'

const edited = (file: string) => ({ [file]: source(finder(fewerAdults)) })

async function project(diff = `{ failOn: 'refactor' }`) {
  await localPool()
  const config = `export default { dialect: 'sqlite', schema: 'db/*.sql', diff: ${diff} }`
  return repository({ 'verieql.config.ts': config, 'a.ts': source(finder(adults)), 'b.ts': source(finder(adults)) })
}

function commitAs(folder: string, message: string, file: string) {
  writeFiles(folder, edited(file))
  git(folder, 'commit', '--all', '--message', message)
}

async function outcome(folder: string, ...args: string[]) {
  const { status, stdout } = await runCommand(folder, ['diff', ...args, '--format', 'json'])
  const { results } = JSON.parse(stdout) as { results: { id: string; verdict: string; changesBehaviour?: true }[] }
  return [status, ...results.map((each) => `${each.id} ${each.changesBehaviour ? 'shown' : each.verdict}`)]
}

it.each([
  ['refactor: tidy', 1],
  ['perf(db): tidy', 1],
  ['\n# Please enter the message\nstyle: tidy', 1],
  ['refactor!: break on purpose', 0],
  ['feat: adults are over 18\n\nrefactor: not the subject', 0],
])('a commit-msg hook with %j exits %i', async (message, status) => {
  const folder = await project()
  writeFiles(folder, { ...edited('a.ts'), '.git/MESSAGE': message })
  git(folder, 'add', 'a.ts')
  const expected = [status, `a.ts#find ${status ? 'refuted' : 'shown'}`]
  expect(await outcome(folder, '--staged', '--message-file', '.git/MESSAGE')).toEqual(expected)
})

it('shows a change of behaviour in full, and lets the flag win over the config', async () => {
  const folder = await project()
  writeFiles(folder, edited('a.ts'))
  const { status, stdout } = await runCommand(folder, ['diff'])
  expect(status).toBe(0)
  expect(stdout).toMatch(/! a\.ts#find[^]*changes behaviour[^]*Confirmed on SQLite/)
  expect(stdout).not.toContain('verieql-accept')
  expect(await outcome(folder, '--fail-on', 'change')).toEqual([1, 'a.ts#find refuted'])
})

it('fails a mixed range only for what its refactors changed', async () => {
  const folder = await project()
  commitAs(folder, 'refactor: tidy', 'a.ts')
  commitAs(folder, 'feat: adults are over 18', 'b.ts')
  expect(await outcome(folder, 'HEAD~2')).toEqual([1, 'a.ts#find refuted', 'b.ts#find shown'])
  expect(await outcome(folder, 'HEAD~1..HEAD')).toEqual([0, 'b.ts#find shown'])
  expect(await outcome(folder, 'HEAD~2', '--fail-on', 'never')).toEqual([0, 'a.ts#find shown', 'b.ts#find shown'])
})

it("takes the user's pattern in place of the usual prefixes", async () => {
  const folder = await project(`{ failOn: 'refactor', refactorPattern: /^NFC\\b/g }`)
  commitAs(folder, 'refactor: tidy', 'a.ts')
  commitAs(folder, 'NFC tidy', 'b.ts')
  expect(await outcome(folder, 'HEAD~2')).toEqual([1, 'a.ts#find shown', 'b.ts#find refuted'])
})

it("shows B's code for A..B, whatever is on the disk", async () => {
  const folder = await project()
  commitAs(folder, 'refactor: tidy', 'a.ts')
  writeFiles(folder, { 'a.ts': source(finder(`.where('age', '>', 99)`)) })
  const { stdout } = await runCommand(folder, ['diff', 'HEAD~1..HEAD'])
  expect(stdout).toContain(fewerAdults)
  expect(stdout).not.toContain(`'>', 99`)
})
