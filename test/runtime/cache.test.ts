import { readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { DiskCache } from '../../src/runtime/cache.js'
import { scratch } from '../setup/scratch.js'

const entries = (folder: string) => readdirSync(join(folder, 'results')).map((name) => join(folder, 'results', name))

it('keeps a value under its key, for a later run', () => {
  const folder = scratch()
  new DiskCache(folder).write(['a', 1], { text: 'one\ntwo' })
  expect(new DiskCache(folder).read(['a', 1])).toEqual({ text: 'one\ntwo' })
  expect(new DiskCache(folder).read(['a', 2])).toBeUndefined()
})

it.each([
  ['emptied', () => ''],
  ['cut short', (text: string) => text.slice(0, -3)],
  ['changed into other valid JSON', (text: string) => text.replace('refuted', 'checked')],
])('ignores an entry that was %s', (_, damage) => {
  const folder = scratch()
  const cache = new DiskCache(folder)
  cache.write('key', { verdict: 'refuted' })
  for (const file of entries(folder)) writeFileSync(file, damage(readFileSync(file, 'utf8')))
  expect(cache.read('key')).toBeUndefined()
})

it('does without a folder that it cannot write to', () => {
  const cache = new DiskCache(join(scratch({ file: '' }), 'file'))
  cache.write('key', 1)
  expect(cache.read('key')).toBeUndefined()
})

it('drops old entries', () => {
  const folder = scratch()
  new DiskCache(folder).write('old', 1)
  for (const file of entries(folder)) utimesSync(file, 0, 0)
  const cache = new DiskCache(folder)
  cache.write('new', 2)
  expect([cache.read('old'), cache.read('new')]).toEqual([undefined, 2])
})
