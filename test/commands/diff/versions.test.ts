import { mkdirSync, readFileSync, rmSync, symlinkSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { scratch, writeFiles } from '../../setup/scratch.js'
import {
  adults,
  commit,
  config,
  diff,
  emptyRepository,
  fewerAdults,
  finder,
  git,
  repository,
  sameAdults,
  schema,
  source,
} from './repository.js'

const version = (clause: string) => ({ 'a.ts': source(finder(clause)) })
const [original, harmless, harmful] = [version(adults), version(sameAdults), version(fewerAdults)]

it('reads the index with --staged, and changes neither it nor the working tree', async () => {
  const folder = repository({ ...original, 'b.ts': source(finder(adults)) })
  writeFiles(folder, harmful)
  git(folder, 'add', 'a.ts')
  writeFiles(folder, { ...harmless, 'untracked.ts': source(finder('.limit(1)')) })
  utimesSync(join(folder, 'b.ts'), 1, 1)
  const index = readFileSync(join(folder, '.git/index'))

  expect(await diff(folder, { staged: true })).toMatchObject({ verdicts: { 'a.ts#find': 'refuted' }, unpaired: [] })
  expect(await diff(folder)).toMatchObject({
    verdicts: { 'a.ts#find': 'proved' },
    unpaired: ['added untracked.ts#find'],
  })
  expect(readFileSync(join(folder, '.git/index'))).toEqual(index)
  expect(readFileSync(join(folder, 'a.ts'), 'utf8')).toBe(harmless['a.ts'])
})

it('sees a staged file whose folder is gone from the disk', async () => {
  const folder = repository({ 'src/deep/a.ts': source(finder(adults)) })
  writeFiles(folder, { 'src/deep/a.ts': source(finder(fewerAdults)) })
  git(folder, 'add', '--all')
  rmSync(join(folder, 'src'), { recursive: true })
  expect((await diff(folder, { staged: true })).verdicts).toEqual({ 'src/deep/a.ts#find': 'refuted' })
  expect((await diff(folder)).unpaired).toEqual(['removed src/deep/a.ts#find'])
})

it('compares with a commit, between two commits, and from where a branch began', async () => {
  const folder = repository(original)
  git(folder, 'branch', 'topic')
  commit(folder, harmful)
  git(folder, 'switch', 'topic')
  commit(folder, harmless)
  expect((await diff(folder)).verdicts).toEqual({})
  expect((await diff(folder, { ref: 'main' })).status).toBe(1)
  expect((await diff(folder, { ref: 'main...' })).verdicts).toEqual({ 'a.ts#find': 'proved' })
  expect((await diff(folder, { ref: 'main~1..main' })).status).toBe(1)
  expect((await diff(folder, { ref: 'topic...main' })).status).toBe(1)
})

it('works in a subfolder, through a link, and on names that git would quote', async () => {
  const file = 'apps/the server/sélect "all".ts'
  const folder = repository({
    'apps/the server/verieql.config.ts': config,
    'apps/the server/db/1.sql': schema,
    [file]: source(finder(adults)),
  })
  writeFiles(folder, { [file]: source(finder(fewerAdults)) })
  const link = join(scratch(), 'link')
  symlinkSync(join(folder, 'apps/the server'), link)
  for (const cwd of [join(folder, 'apps/the server'), link]) {
    expect((await diff(cwd)).verdicts).toEqual({ 'sélect "all".ts#find': 'refuted' })
  }
})

it.each(['nowhere', '--output=written', '$(touch written)', 'HEAD:a.ts', 'HEAD..nowhere'])(
  'refuses the ref %s',
  async (ref) => {
    const folder = repository(original)
    await expect(diff(folder, { ref })).rejects.toThrow(/names no commit/)
    expect(git(folder, 'status', '--short')).toBe('')
  },
)

it('says why there is nothing to compare with, but lets a first commit through', async () => {
  await expect(diff(scratch({ 'verieql.config.ts': config }))).rejects.toThrow(/needs a git repository/)
  const folder = emptyRepository(original)
  await expect(diff(folder)).rejects.toThrow(/no commit yet/)
  expect(await diff(folder, { staged: true })).toMatchObject({
    status: 0,
    notes: expect.stringContaining('first commit') as string,
  })

  mkdirSync(join(folder, 'ignored'))
  commit(folder, { '.gitignore': 'node_modules\nignored', 'ignored/verieql.config.ts': config })
  await expect(diff(join(folder, 'ignored'))).rejects.toThrow(/git ignores/)
})

it('refuses to read an index with a conflict', async () => {
  const folder = repository(original)
  git(folder, 'branch', 'topic')
  commit(folder, harmful)
  git(folder, 'switch', 'topic')
  commit(folder, harmless)
  expect(() => git(folder, 'merge', 'main')).toThrow()
  await expect(diff(folder, { staged: true })).rejects.toThrow(/merge conflict/)
})

it('judges a merge only by what was edited on top of it', async () => {
  const gap = '\n'.repeat(5)
  const both = (first: string, second: string) => ({
    'a.ts': source(finder(first, '', 'first'), gap, finder(second, '', 'second')),
  })
  const folder = repository(both(adults, adults))
  git(folder, 'branch', 'topic')
  commit(folder, both(fewerAdults, fewerAdults))
  git(folder, 'switch', 'topic')
  commit(folder, both(adults, sameAdults))
  expect(() => git(folder, 'merge', 'main')).toThrow()

  const resolved = async (second: string) => {
    writeFiles(folder, both(fewerAdults, second))
    git(folder, 'add', '--all')
    return (await diff(folder, { staged: true })).verdicts
  }
  expect(await resolved(sameAdults)).toEqual({})
  expect(await resolved('')).toEqual({ 'a.ts#second': 'refuted' })
})
