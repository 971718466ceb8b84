import { chmodSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { commentPosition } from '../../../src/commands/accept/comment-position.js'
import { runCommand } from '../../setup/in-process.js'
import { writeFiles } from '../../setup/scratch.js'
import { adults, fewerAdults, finder, localPool, repository, source } from '../diff/repository.js'

const both = (clause: string) => source('// café', finder(clause, '', 'one'), finder(clause, '', 'two'))

async function editedProject() {
  await localPool()
  const folder = repository({ 'a.ts': both(adults) })
  writeFiles(folder, { 'a.ts': both(fewerAdults) })
  return { folder, file: join(folder, 'a.ts') }
}

const utf16 = (text: string) => Buffer.from(`\uFEFF${text}`, 'utf16le')

it.each([
  ['UTF-8', (text: string) => Buffer.from(text)],
  ['a byte-order mark and CRLF', (text: string) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16', utf16],
  ['big-endian UTF-16', (text: string) => utf16(text).swap16()],
])('adds only its comments to a file with %s, and diff then passes', async (_, encode) => {
  const { folder, file } = await editedProject()
  writeFileSync(file, encode(both(fewerAdults)))
  chmodSync(file, 0o750)
  const { stdout } = await runCommand(folder, ['diff', '--format', 'json'])
  const codes = (JSON.parse(stdout) as { results: { acceptCode: string }[] }).results.map((each) => each.acceptCode)

  expect((await runCommand(folder, ['accept', '--reason', 'over\n18 $& now'])).status).toBe(0)
  const comment = (line: string) => `  // verieql-accept ${codes.shift() ?? ''}: over 18 $& now\n${line}`
  expect(readFileSync(file)).toEqual(encode(both(fewerAdults).replace(/^ {2}return/gm, comment)))
  expect(statSync(file).mode & 0o777).toBe(0o750)
  expect((await runCommand(folder, ['diff'])).status).toBe(0)
  expect((await runCommand(folder, ['accept', '--reason', 'again'])).stdout).toBe('No change needs to be accepted.\n')
})

it('accepts only the changes that are named', async () => {
  const { folder } = await editedProject()
  await runCommand(folder, ['accept', '--reason', 'meant', 'a.ts#two'])
  expect((await runCommand(folder, ['diff'])).stdout).toMatch(/✓ a\.ts#two +accepted: meant[^]*✗ a\.ts#one/)
})

it.each([
  [['a.ts#one'], 'accept needs --reason'],
  [['--reason', 'a */ b'], 'the reason cannot hold'],
  [['--reason', 'meant', 'a.ts#one', 'a.ts#tow'], 'Did you mean "a.ts#two"?'],
  [['--reason', 'meant', '--base', 'HEAD..HEAD'], '--base takes one commit'],
])('writes nothing for %j', async (args, message) => {
  const { folder, file } = await editedProject()
  const { status, stderr } = await runCommand(folder, ['accept', ...args])
  expect([status, readFileSync(file, 'utf8')]).toEqual([2, both(fewerAdults)])
  expect(stderr).toContain(message)
})

it.each([
  ['a template', 'f()\n^const text = `\n  ${query()}\n`', 3],
  ['JSX', 'function A() {\n^  return <p>\n    {query()}\n  </p>\n}', 3],
  ['a directive', '// why\n^// eslint-disable-next-line\n// @ts-expect-error\nquery()', 4],
  ['a method', 'class A {\n  /** Finds. */\n^  find = () =>\n    query()\n}', 4],
  ['a comment that ends on its line', '#!/usr/bin/env node\n^/* a\n b */ query()', 3],
])('keeps the comment out of %s', (_, marked, line) => {
  expect(commentPosition('a.tsx', marked.replace('^', ''), line)).toBe(marked.indexOf('^'))
})
