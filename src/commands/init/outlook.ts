// What `init` says last: how many queries translate with the config that it wrote, and what would help most.
import type { Dialect } from '../../core/dialect.js'
import type { RunOptions } from '../../runtime/project/options.js'
import type { ConfiguredProject } from '../../runtime/project/project.js'
import type { Pool } from '../../runtime/workers/pool.js'
import type { ScannedQuery } from '../scan/listing.js'
import { runScan } from '../scan/scan.js'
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
/** The sample is scanned in parts, and cut short after this time, since some code is far slower to read than most. */
const FILES_IN_A_PART = 12
const SAMPLE_MILLISECONDS = 15_000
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

/** Scans the sample with the config that was written, and gives the lines to print. */
export async function outlookOf(
  setup: Setup,
  project: ConfiguredProject,
  pool: Pool,
  options: RunOptions,
): Promise<string[]> {
  const { files } = setup.sample
  const canScan = setup.databases.every(({ parts, fault }) => parts.length > 0 && fault === undefined)
  const parts = canScan ? Math.ceil(files.length / FILES_IN_A_PART) : 0
  const deadline = performance.now() + SAMPLE_MILLISECONDS
  const scanned: ScannedQuery[] = []
  let done = 0
  for (; done < parts && performance.now() < deadline; done++) {
    const part = files.filter((_, index) => index % parts === done)
    scanned.push(...(await runScan(project, pool, { ...options, files: part })).queries)
  }
  const queries = scanned.filter(({ kind }) => kind !== 'other')
  const lost = queries.filter(({ status }) => status !== 'ok')
  const good = queries.length - lost.length
  const share = `${good} of ${queries.length} reads and writes translate (${Math.floor((100 * good) / queries.length)}%).`
  const none = files.length > 0 ? 'No query translates yet (0%).' : 'No queries were found.'
  const heading =
    queries.length === 0 ? none : setup.sample.isComplete && done === parts ? share : `In a sample, ${share}`
  return [heading, ...bestStep(setup, lost)]
}
