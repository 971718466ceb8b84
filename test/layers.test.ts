// The shape of src/ that docs/architecture.md describes. ESLint checks the imports.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import fastGlob from 'fast-glob'
import { expect, it } from 'vitest'
import { repository } from './setup/scratch.js'

const sources = fastGlob.sync('src/**/*.ts', { cwd: repository })
const read = (file: string) => readFileSync(join(repository, file), 'utf8')

it('has no folder with more than 15 files', () => {
  const folders = sources.map((file) => dirname(file))
  const crowded = folders.filter((folder) => folders.filter((other) => other === folder).length > 15)
  expect([...new Set(crowded)]).toEqual([])
})

it("never names Kysely in the evaluator's layer, not even in a comment", () => {
  const evaluator = sources.filter((file) => file.startsWith('src/host/'))
  expect(evaluator).not.toEqual([])
  expect(evaluator.filter((file) => /kysely/i.test(read(file)))).toEqual([])
})

it('has every file that the architecture page names', () => {
  const named = Array.from(read('docs/architecture.md').matchAll(/`([\w-]+\/[\w/.-]+)`/g), ([, path = '']) => path)
  expect(named).not.toEqual([])
  expect(named.filter((path) => !['.', 'src'].some((root) => existsSync(join(repository, root, path))))).toEqual([])
})
