// What the files of test/pairs and test/projects have in common: `key: value` lines, then sections after `-- name --`.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import fastGlob from 'fast-glob'
import { afterAll, expect, test } from 'vitest'
import { closeVerifier } from '../../src/engine/verify/index.js'
import { mysqlUrl, workInProcess } from './in-process.js'

export interface Format {
  /** Its header's keys, besides `about`, `needs` and `says`. */
  readonly keys: readonly string[]
  /** Starts a key that is a path into the output, as in `result.counterexample.confirmedBy`. */
  readonly pathPrefix: string
}

function valueOf(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return text
  }
}

export class CaseFile {
  readonly sections = new Map<string, string>()
  readonly #header = new Map<string, string>()
  readonly #phrases: string[] = []

  constructor(
    text: string,
    private readonly format: Format,
  ) {
    const [head = '', ...rest] = text.replaceAll('\r\n', '\n').split(/^-- (\S+) --(?:\n|$)/m)
    for (const line of head.split('\n')) if (line.trim() !== '') this.#readHeaderLine(line)
    for (let index = 0; index < rest.length; index += 2) {
      const [name = '', content = ''] = rest.slice(index)
      if (this.sections.has(name)) throw new Error(`the section "${name}" occurs twice`)
      this.sections.set(name, content)
    }
    if (![undefined, 'mysql'].includes(this.text('needs'))) throw new Error('"needs" can only be mysql')
  }

  #readHeaderLine(line: string) {
    const [, key, value] = /^(?:-- )?([^\s:]+): *(\S.*?) *$/.exec(line) ?? []
    if (key === undefined || value === undefined) throw new Error(`not a "key: value" line: ${line}`)
    const known = ['about', 'needs', 'says', ...this.format.keys]
    if (!known.includes(key) && !key.startsWith(this.format.pathPrefix))
      throw new Error(`unknown key "${key}"; the keys are ${known.join(', ')} and ${this.format.pathPrefix}PATH`)
    if (this.#header.has(key)) throw new Error(`the key "${key}" occurs twice`)
    if (key === 'says') this.#phrases.push(value)
    else this.#header.set(key, value)
  }

  get keys() {
    return [...this.#header.keys(), ...this.#phrases.map(() => 'says')]
  }

  text(key: string) {
    return this.#header.get(key)
  }

  required(key: string) {
    const text = this.text(key)
    if (text === undefined) throw new Error(`the header needs "${key}"`)
    return text
  }

  /** Those of the keys that the header has. A value is JSON, or else plain text. */
  values(keys: readonly string[]) {
    const given = [...this.#header].filter(([key]) => keys.includes(key))
    return Object.fromEntries(given.map(([key, text]) => [key, valueOf(text)]))
  }

  /** Each path leads to exactly its value, or to nothing if that is `absent`, and each `says` is in the text. */
  expectDetails(output: unknown, text: string) {
    const { pathPrefix } = this.format
    for (const [key, wanted] of this.#header) {
      if (!key.startsWith(pathPrefix)) continue
      const steps = key.slice(pathPrefix.length).split('.')
      const found = steps.reduce((value, step) => (value as Record<string, unknown> | undefined)?.[step], output)
      expect(found, key).toEqual(wanted === 'absent' ? undefined : valueOf(wanted))
    }
    for (const phrase of this.#phrases) expect(text).toContain(phrase)
  }
}

/** Every text in a JSON value, without the escapes of JSON. */
export function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value]
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(textsIn) : []
}

export interface Suite extends Format {
  readonly folder: string
  readonly patterns: string[]
  readonly run: (file: CaseFile, path: string) => Promise<void>
}

/** One test for each file, named by its path. Vitest gives a test file one core, so a suite is run as two halves, and a part for the files named `*.slow.*`. */
export function testCaseFiles(suite: Suite, part?: 1 | 2 | 'slow') {
  // Closing drops the scratch database on the server. Otherwise the engines stay for the worker's next file.
  if (mysqlUrl) afterAll(closeVerifier)
  const names = fastGlob.sync(suite.patterns, { cwd: suite.folder }).sort()
  const partOf = (name: string, index: number) => (name.includes('.slow.') ? 'slow' : (index % 2) + 1)
  for (const name of names.filter((each, index) => part === undefined || partOf(each, index) === part)) {
    test(name.replace(/\.\w+$/, ''), async ({ skip }) => {
      const path = join(suite.folder, name)
      const file = new CaseFile(readFileSync(path, 'utf8'), suite)
      const mysql = file.text('needs') === 'mysql'
      skip(mysql && !mysqlUrl, 'needs a MySQL server')
      await workInProcess({ mysql })
      await suite.run(file, path)
    })
  }
}
