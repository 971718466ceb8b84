// Each export of a file in twins/ holds a function, `original`, and rewrites of it whose names start with their verdict.
import { readdirSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import type { SchemaSource } from '../../../src/core/pair/pair.js'
import type { Program } from '../../../src/core/program/program.js'
import { verifyPrograms } from '../../../src/runtime/programs/index.js'
import { createExtractor } from '../../../src/frontends/kysely/extractor.js'
import { repository } from '../../setup/scratch.js'

export interface Twin {
  readonly title: string
  readonly expected: string
  readonly schema: SchemaSource
  /** For each version: its module, and the names that lead from that to the function. */
  readonly sources: readonly [string, string]
  readonly paths: readonly [readonly string[], readonly string[]]
  readonly programs: () => { before: Program; after: Program }
}

const folder = fileURLToPath(new URL('twins/', import.meta.url))
const FILE = `${repository}code.ts`
const schemaOf = (text: string): SchemaSource => ({ dialect: 'postgres', files: [{ file: 'schema.sql', text }] })

async function functionsIn(source: string) {
  const files = { read: (path: string) => (path === FILE ? source : undefined), folders: () => [] }
  const { functions } = await createExtractor({ root: repository, dialect: 'postgres', files })
  if (!functions) throw new Error('the extractor reads no functions')
  return {
    all: functions.list(FILE).functions,
    program: (name: string) => {
      const { program } = functions.program(FILE, `code.ts#${name}`)
      if (!program) throw new Error(`no function ${name}`)
      return program
    },
  }
}

async function twinsIn(source: string): Promise<Twin[]> {
  const { all, program } = await functionsIn(source)
  const schema = schemaOf(readFileSync(`${folder}schema.sql`, 'utf8'))
  return all.flatMap(({ enclosing: title }): Twin[] => {
    const [, group, name, expected] = /^(\w+)\.((passes|refuted|warns|silent)\w*)$/.exec(title) ?? []
    if (!group || !name || !expected) return []
    const programs = () => ({ before: program(`${group}.original`), after: program(title) })
    return [
      {
        title,
        expected,
        schema,
        sources: [source, source],
        paths: [
          [group, 'original'],
          [group, name],
        ],
        programs,
      },
    ]
  })
}

const names = readdirSync(folder).filter((name) => name.endsWith('.twins'))
export const twins = (await Promise.all(names.map((name) => twinsIn(readFileSync(folder + name, 'utf8'))))).flat()

const VERDICTS: Record<string, string> = { checked: 'passes', refuted: 'refuted', unknown: 'warns', none: 'silent' }

/** A case as a twin, if it is one file for PostgreSQL that imports only Kysely, and ends in a function of a `db`. */
export async function twinOfCase(title: string, text: string): Promise<Twin | undefined> {
  const [header = '', ...parts] = text.split(/^-- (\S+) --\n/m)
  const [ddl, before, after] = ['schema.sql', 'src/a.ts', 'after/src/a.ts'].map((name) =>
    parts.find((_, index) => parts[index - 1] === name),
  )
  const expected = VERDICTS[/^verdicts: (.*)$/m.exec(header)?.[1] ?? '']
  if (!ddl || !before || !after || !expected || parts.length !== 6) return undefined
  if (/^dialect: (?!postgres)/m.test(header) || / from '(?!kysely)/.test(before + after)) return undefined
  const [old, now] = [await functionsIn(before), await functionsIn(after)]
  const name = now.all.at(-1)?.enclosing ?? ''
  if (name.includes('.') || now.program(name).parameters[0]?.shape.type !== 'db') return undefined
  const programs = () => ({ before: old.program(name), after: now.program(name) })
  return { title, expected, schema: schemaOf(ddl), sources: [before, after], paths: [[name], [name]], programs }
}

export async function judge({ programs, schema }: Twin) {
  const pair = {
    ...programs(),
    schema,
    assumptions: [],
    builder: { root: repository, plugins: [] },
    compares: 'sent',
  } as const
  const cacheDirectory = `${repository}node_modules/.cache/verieql`
  const result = await verifyPrograms(pair, { bound: 3, timeout: 100, prove: true, cacheDirectory, timings: true })
  const { verdict, sendsTheSame, isFinding, changedColumns } = result
  const passes = sendsTheSame ? 'silent' : changedColumns?.removed.length ? 'loses columns' : 'passes'
  return { ...result, outcome: verdict === 'checked' ? passes : isFinding ? 'warns' : verdict }
}
