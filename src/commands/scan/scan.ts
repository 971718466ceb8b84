import type { ExtractedQuery } from '../../frontends/extractor.js'
import type { SchemaSource } from '../../core/pair/pair.js'
import { type ScanReport, type ScannedQuery, writtenArguments } from './listing.js'
import { optionalParts } from './optional-parts.js'
import { type ChangedFiles, readChanges } from '../../runtime/project/changes.js'
import type { CheckOptions } from '../check/check.js'
import { verifyOptions } from '../../runtime/project/options.js'
import { applicationFiles, lazyExtractor, shownSide, mayHoldQuery } from '../../runtime/project/code.js'
import type { Pool } from '../../runtime/workers/pool.js'
import { type ConfiguredDatabase, type ConfiguredProject, refusalOf, shownPath } from '../../runtime/project/project.js'
import { databaseSchema } from '../../runtime/project/schema-files.js'

export interface ScanOptions extends CheckOptions {
  /** Has the engine prepare every form of each query, also those that verieql takes to be valid or cannot read. */
  readonly strict?: boolean
  /** Leaves out the queries that are the sides of a rule. */
  readonly withoutRules?: boolean
}

async function translate(
  project: ConfiguredProject,
  pool: Pool,
  schema: SchemaSource,
  query: ExtractedQuery,
  strict: boolean,
): Promise<ScannedQuery> {
  const heading = { id: query.id, file: shownPath(project, query.file), line: query.line, kind: query.kind }
  if (query.problem) {
    const { verdict, reason } = refusalOf(project, query.problem)
    return { ...heading, status: verdict, reason }
  }
  const options = { ...verifyOptions({}, project.settings, project.cacheDirectory), alwaysAsk: strict }
  const side = shownSide(project, query.side)
  const { arguments: values, ...found } = await pool.translate(schema, query.inputs, side, options)
  const optional = found.sql === undefined ? [] : optionalParts(found.sql, side, schema.dialect)
  return { ...heading, ...found, ...(optional.length > 0 && { optional }), ...writtenArguments(values, query.labels) }
}

/** The files that hold a query, or import one that does and so may put a query together from its helpers. */
async function filesWithQueries(
  project: ConfiguredProject,
  database: ConfiguredDatabase,
  changes?: ChangedFiles,
): Promise<string[]> {
  const wanted = applicationFiles(project, database).filter((file) => changes?.covers(file) ?? true)
  const { ImportGraph } = await import('../../host/project/import-graph.js')
  const imports = new ImportGraph(project.sources, wanted)
  const holders = imports.files().filter((file) => mayHoldQuery(project, file))
  return wanted.filter((file) => holders.some((holder) => imports.importersOf(holder).has(file)))
}

async function scanDatabase(
  project: ConfiguredProject,
  database: ConfiguredDatabase,
  pool: Pool,
  { onProgress, strict = false, withoutRules }: ScanOptions,
  changes?: ChangedFiles,
): Promise<ScanReport> {
  const files = await filesWithQueries(project, database, changes)
  if (files.length > 0) pool.warmUp({ solver: false })
  const schema = await databaseSchema(project, database)
  if (schema.refusal) return { queries: [], errors: [schema.refusal.reason], notes: [] }

  const reviewing = pool.review(schema.source)
  const extractor = lazyExtractor(project, database)
  const queries: Promise<ScannedQuery>[] = []
  for (const [done, file] of files.entries()) {
    onProgress?.({ done, total: files.length })
    const found = (await extractor(file)).queries(file, { sample: true, withoutRules }).queries
    // A file that does not parse is no query's concern unless it seems to hold one.
    const listed = mayHoldQuery(project, file) ? found : found.filter(({ statement }) => statement)
    queries.push(...listed.map((query) => translate(project, pool, schema.source, query, strict)))
    // Lets the workers be given more while this process reads on.
    await new Promise(setImmediate)
  }
  const { warnings, error } = await reviewing
  const errors = error === undefined ? [] : [error]
  return { queries: await Promise.all(queries), errors, notes: [...schema.notes, ...warnings] }
}

/** Every outermost query of the included files, or of those among `options.files`, and whether it translates. */
export async function runScan(project: ConfiguredProject, pool: Pool, options: ScanOptions = {}): Promise<ScanReport> {
  const changes = options.files?.length ? await readChanges(project.cwd, options.files) : options.changes
  const scans: ScanReport[] = []
  for (const database of project.databases) scans.push(await scanDatabase(project, database, pool, options, changes))
  return {
    queries: scans.flatMap(({ queries }) => queries),
    errors: scans.flatMap(({ errors }) => errors),
    notes: [...new Set(scans.flatMap(({ notes }) => notes))],
  }
}
