import { expect, it } from 'vitest'
import { adults, fewerAdults, finder, git, repository, source } from '../../commands/diff/repository.js'
import { writeFiles } from '../../setup/scratch.js'
import { verieql } from './verieql.js'

it('fails on a staged change to a query, and says how to accept it', async () => {
  const folder = repository({ 'a.ts': source(finder(adults)) })
  writeFiles(folder, { 'a.ts': source(finder(fewerAdults), finder('.limit(1)', '', 'first')) })
  const unstaged = await verieql(folder, ['diff', '--staged', '--format', 'json'])
  expect([unstaged.status, JSON.parse(unstaged.stdout)]).toEqual([0, { formatVersion: 1, results: [] }])

  git(folder, 'add', 'a.ts')
  const { status, stdout } = await verieql(folder, ['diff', '--staged'])
  expect(status).toBe(1)
  expect(stdout).toMatch(/✗ a\.ts#find[^]*\/\/ verieql-accept \w{8}: <reason>[^]*added, so not compared: a\.ts#first/)
})

it('refuses a bad ref, and file arguments', async () => {
  const folder = repository({})
  expect(await verieql(folder, ['diff', 'nowhere'])).toEqual({
    status: 2,
    stdout: '',
    stderr: 'error: "nowhere" names no commit of this repository\n',
  })
  expect((await verieql(folder, ['diff', 'a.ts', 'b.ts'])).stderr).toContain('no files')
})
