// What `init` says last: how many queries translate with the config that it wrote, and what would help most.
import type { Dialect } from '../../core/dialect.js'
import type { ScannedQuery } from '../scan/listing.js'
import type { Setup } from './index.js'
import type { PlannedDatabase } from './layout.js'
import { tablesNamedIn } from './mentions.js'
import { isWithin, type SurveyedFile } from './survey.js'

export interface QuerySample {
  readonly files: readonly string[]
  /** False if the files are only some of those that hold queries. */
  readonly isComplete: boolean
}

/** About as many mentions of tables as can be scanned in ten seconds. */
const SAMPLE_SIZE = 150
const BLAMES_SCHEMA = /there is no (?:table|column)|has no column|could not be read|; but /

const DUMP_COMMANDS: Readonly<Record<Dialect, (urlVariable: string) => string>> = {
  postgres: (url) => `pg_dump --schema-only --no-owner "$${url}"`,
  mysql: () => 'mysqldump --no-data --routines -h HOST -u USER -p DATABASE',
  sqlite: () => 'sqlite3 DATABASE_FILE .schema',
}

/** Files from all over the project, at even steps. */
export function sampleOf(users: readonly SurveyedFile[]): QuerySample {
  const step = Math.ceil(users.flatMap(tablesNamedIn).length / SAMPLE_SIZE)
  return { files: users.filter((_, index) => index % step === 0).map(({ path }) => path), isComplete: step <= 1 }
}

function dumpStep({ name, dialect }: PlannedDatabase, { urlVariable = 'DATABASE_URL' }: Setup): string[] {
  const file = `verieql-${name.replace(/[^\w-]/g, '') || 'schema'}.sql`
  return [
    `dump the ${name && `${name} `}database, and set schema: '${file}' in the config:`,
    `  ${DUMP_COMMANDS[dialect](urlVariable)} > ${file}`,
  ]
}

function databaseOf({ databases }: Setup, { file }: ScannedQuery): PlannedDatabase | undefined {
  const holds = (paths: readonly string[]): boolean => paths.some((path) => isWithin(file, path))
  return databases.find(({ include, exclude }) => include.length === 0 || (holds(include) && !holds(exclude)))
}

/** The reason without its names and places, so that like reasons are counted together. */
function causeOf({ reason = '' }: ScannedQuery): string {
  return BLAMES_SCHEMA.test(reason) ? 'schema' : reason.replace(/^\S+:\d+: |`[^`]*`|\(at .*/gs, '').slice(0, 24)
}

function bestStep(setup: Setup, lost: readonly ScannedQuery[]): string[] {
  const groups = new Map<string, ScannedQuery[]>()
  for (const query of lost) groups.set(causeOf(query), [...(groups.get(causeOf(query)) ?? []), query])
  const [cause, group = []] = [...groups].sort(([, a], [, b]) => b.length - a.length)[0] ?? []
  const [example] = group
  const lead = (words: string, [first = '', ...rest]: readonly string[]): string[] => [`${words} ${first}`, ...rest]
  if (!example) {
    const unsure = setup.databases.find(({ typed, parts }) => typed.size > 0 || parts.length === 0)
    const unread = setup.databases.find(({ fault }) => fault !== undefined)
    if (unread) return lead('To get a schema that can be read,', dumpStep(unread, setup))
    return unsure ? lead('For a schema with keys, which many rewrites need,', dumpStep(unsure, setup)) : []
  }
  const where = `${example.file}:${example.line}: ${example.reason?.replace(/^\S+:\d+: | \(at .*/gs, '') ?? ''}`
  const database = databaseOf(setup, example)
  const gain = `To gain up to ${group.length} more,`
  if (cause !== 'schema' || !database) return [`${gain} reword the queries that are like this one:`, `  ${where}`]
  const isDump = database.parts.every(({ kind }) => kind === 'SQL DDL')
  const [plugin] = database.plugins.missing
  return [
    `The schema does not fit some queries, such as ${where}`,
    ...lead(gain, isDump && plugin ? [`add ${plugin} under plugins.`] : dumpStep(database, setup)),
  ]
}

/** The lines to print, given the scan of the sample. */
export function outlookOf(setup: Setup, scanned: readonly ScannedQuery[]): string[] {
  const queries = scanned.filter(({ kind }) => kind !== 'other')
  const lost = queries.filter(({ status }) => status !== 'ok')
  const good = queries.length - lost.length
  const share = `${good} of ${queries.length} reads and writes translate (${Math.floor((100 * good) / queries.length)}%).`
  const none = setup.sample.files.length > 0 ? 'No query translates yet (0%).' : 'No queries were found.'
  const heading = queries.length === 0 ? none : setup.sample.isComplete ? share : `In a sample, ${share}`
  return [heading, ...bestStep(setup, lost)]
}
