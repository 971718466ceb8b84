// The one place where users' bytes become text: byte-order marks, UTF-16, line ends and the size limit.
import { isUtf8 } from 'node:buffer'
import { readFileSync, statSync } from 'node:fs'
import { invalid, Problem } from './problem.js'

const sizeLimit = 32 * 1024 * 1024
const tooLarge = `is larger than the limit of ${sizeLimit / 1024 / 1024} MB`
const notUnicode = 'is not UTF-8 or UTF-16 text; save it as UTF-8'
const lineEnd = /\r\n|\r|\n/

type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be'

/**
 * Goes by the byte-order mark. Without one, UTF-16 is recognised by a zero byte, since every input starts with an ASCII
 * character.
 */
function encodingOf([first, second]: Uint8Array): TextEncoding {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be'
  return 'utf-8'
}

const causes: Record<string, string> = {
  ENOENT: 'no such file',
  ENOTDIR: 'no such file',
  EISDIR: 'is a folder, not a file',
  EACCES: 'permission denied',
}

/** What the operating system said about a file, as a message for the user. */
export function fileProblem(error: unknown, file: string): Problem {
  if (error instanceof Problem) return error
  const code = error instanceof Error && 'code' in error ? String(error.code) : ''
  return invalid(causes[code] ?? (error instanceof Error ? error.message : String(error)), { file })
}

export function readBytes(file: string): Buffer {
  try {
    if (statSync(file).size > sizeLimit) throw invalid(`the file ${tooLarge}`, { file })
    return readFileSync(file)
  } catch (error) {
    throw fileProblem(error, file)
  }
}

/** Decodes without ever failing, for searching files that may turn out not to matter. Bad bytes become U+FFFD. */
export function decodeLeniently(bytes: Buffer): string {
  const encoding = encodingOf(bytes)
  return encoding === 'utf-8' ? bytes.toString().replace(/^\uFEFF/, '') : new TextDecoder(encoding).decode(bytes)
}

/** The text, without a byte-order mark and with `\n` for every line end. Throws a Problem rather than guess a code page. */
export function decodeText(bytes: Buffer, file: string): string {
  const text = decodeLeniently(bytes).replace(/\r\n?/g, '\n')
  const suspect = encodingOf(bytes) === 'utf-8' ? (isUtf8(bytes) ? -1 : text.indexOf('\uFFFD')) : text.indexOf('\0')
  if (suspect >= 0) throw invalid(`the file ${notUnicode}`, { file, line: text.slice(0, suspect).split('\n').length })
  return text
}

/** The text in the encoding of `original`, with a byte-order mark if that has one. */
export function encodeLike(original: Buffer, text: string): Buffer {
  const encoding = encodingOf(original)
  const hasMark = new TextDecoder(encoding, { ignoreBOM: true }).decode(original.subarray(0, 4)).startsWith('\uFEFF')
  const bytes = Buffer.from(hasMark ? `\uFEFF${text}` : text, encoding === 'utf-8' ? 'utf8' : 'utf16le')
  return encoding === 'utf-16be' ? bytes.swap16() : bytes
}

export function readText(file: string): string {
  return decodeText(readBytes(file), file)
}

async function* asUtf8(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head = Buffer.alloc(0)
  let convert: ((chunk: Buffer) => Buffer) | undefined
  for await (const chunk of chunks) {
    if (convert) {
      yield convert(chunk)
      continue
    }
    head = Buffer.concat([head, chunk])
    if (head.length < 2) continue
    const decoder = new TextDecoder(encodingOf(head))
    convert = (bytes): Buffer =>
      decoder.encoding === 'utf-8' ? bytes : Buffer.from(decoder.decode(bytes, { stream: true }))
    yield convert(head)
  }
  if (!convert) yield head
}

export interface Line {
  readonly number: number
  readonly content: string | Problem
}

/** Lines as they arrive. One that is too long or cannot be decoded is a Problem, and the rest still follow. */
export async function* readLines(chunks: AsyncIterable<Buffer>, file: string): AsyncGenerator<Line> {
  let number = 0
  // Latin-1 holds a byte a character, so that a line is cut out before it is decoded.
  let pending = ''
  let afterReturn = false
  const finish = (): Line => {
    const bytes = Buffer.from(pending, 'latin1')
    pending = ''
    const place = { file, line: ++number }
    if (bytes.length > sizeLimit) return { number, content: invalid(`the line ${tooLarge}`, place) }
    if (!isUtf8(bytes)) return { number, content: invalid(`the line ${notUnicode}`, place) }
    return { number, content: bytes.toString().replace(/^\uFEFF/, '') }
  }
  try {
    for await (const chunk of asUtf8(chunks)) {
      const pieces = chunk.toString('latin1', afterReturn && chunk[0] === 0x0a ? 1 : 0).split(lineEnd)
      if (chunk.length > 0) afterReturn = chunk.at(-1) === 0x0d
      for (const [index, piece] of pieces.entries()) {
        if (index > 0) yield finish()
        if (pending.length <= sizeLimit) pending += piece
      }
    }
  } catch (error) {
    throw fileProblem(error, file)
  }
  if (pending) yield finish()
}
