import { truncateSync } from 'node:fs'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { describe, expect, it } from 'vitest'
import { decodeText, readLines, readText } from '../../../src/core/read-text.js'
import { scratch } from '../../setup/scratch.js'

const text = 'create table "größe" (\n  名前 text\n);\n'
const forms = {
  'UTF-8': Buffer.from(text),
  'UTF-8 with a mark': Buffer.from(`\uFEFF${text}`),
  CRLF: Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: Buffer.from(text.replaceAll('\n', '\r')),
  'UTF-16 LE with a mark and CRLF': Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'UTF-16 BE with a mark': Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
  'UTF-16 LE': Buffer.from(text, 'utf16le'),
  'UTF-16 BE': Buffer.from(text, 'utf16le').swap16(),
}

async function linesOf(chunks: Buffer[]) {
  const lines = []
  for await (const { content } of readLines(Readable.from(chunks), 'f')) {
    lines.push(typeof content === 'string' ? content : content.describe())
  }
  return lines
}

describe.each(Object.entries(forms))('%s', (_, bytes) => {
  it('decodes whole', () => {
    expect(decodeText(bytes, 'f')).toBe(text)
  })

  it('decodes as a stream that arrives a byte at a time', async () => {
    expect(await linesOf([...bytes].map((byte) => Buffer.of(byte)))).toEqual(text.trimEnd().split('\n'))
  })
})

it('names the line of a legacy code page rather than guess it', () => {
  const bytes = Buffer.from("select 1;\nselect 'größe';", 'latin1')
  expect(() => decodeText(bytes, 'f')).toThrow(expect.objectContaining({ place: { file: 'f', line: 2 } }))
})

it('loses only the line that cannot be decoded', async () => {
  expect(await linesOf([Buffer.from('one\ngröße\nthree', 'latin1')])).toEqual([
    'one',
    'f:2: the line is not UTF-8 or UTF-16 text; save it as UTF-8',
    'three',
  ])
})

it('refuses a missing file, a folder and a huge file in words', () => {
  const folder = scratch({ huge: '' })
  truncateSync(join(folder, 'huge'), 40 * 2 ** 20)
  expect(() => readText(join(folder, 'absent'))).toThrow('no such file')
  expect(() => readText(folder)).toThrow('is a folder')
  expect(() => readText(join(folder, 'huge'))).toThrow('larger than the limit of 32 MB')
})
