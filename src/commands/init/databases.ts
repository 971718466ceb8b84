// Reads each candidate as `check` would, and keeps the schemas that the code's queries use.
import { join } from 'node:path'
import { Problem } from '../../core/problem.js'
import { DiskCache, cacheDirectory } from '../../runtime/cache.js'
import { type ConfiguredProject, refusalOf } from '../../runtime/project/project.js'
import { databaseSchema } from '../../runtime/project/schema-files.js'
import { Sources } from '../../runtime/project/sources.js'
import { readSchema } from '../../sql/schema/index.js'
import type { Dialect } from '../../core/dialect.js'
import type { TableDefinition } from '../../sql/catalog.js'
import { type SchemaCandidate, candidatesIn } from './candidates.js'
import { detectDialect } from './dialect.js'
import { detectPlugins, namingPlugins, type Plugins } from './plugins.js'
import {
  dependentsOf,
  foldersAbove,
  isTestOrExample,
  isWithin,
  preferringApplicationFiles,
  type Survey,
  type SurveyedFile,
} from './survey.js'

interface ReadCandidate {
  /** Absent if the project has no schema. */
  readonly candidate?: SchemaCandidate
  readonly dialect: Dialect
  readonly dialectIsGuess: boolean
  readonly tables: readonly TableDefinition[]
  /** Why the schema could not be read. */
  readonly fault?: string
}

export interface FoundDatabase extends ReadCandidate {
  readonly plugins: Plugins
  /** The files that query it. */
  readonly users: readonly SurveyedFile[]
}

/**
 * A table's name without schema, case and underscores, so that `user_roles` matches `auth.UserRoles`. Plugins may
 * rename tables.
 */
export function looseName(name: string): string {
  return name.replace(/^.*\.|_/g, '').toLowerCase()
}

export function tablesNamedIn({ text }: SurveyedFile): string[] {
  const calls = text.matchAll(
    /\b(?:selectFrom|insertInto|updateTable|deleteFrom|(?:inner|left)Join)\(\s*['"`]([\w.]+)/g,
  )
  return Array.from(calls, ([, name = '']) => looseName(name))
}

/** The Kysely plugins that these packages use, or else those of their dependents, or else those of the root package. */
function pluginsFor(survey: Survey, homes: readonly string[]): Plugins {
  const packageSets = [homes, homes.flatMap((home) => dependentsOf(survey, home)), ['.']]
  const code = packageSets.map((packages) =>
    survey.code.filter((file) => packages.includes(file.home) && !isTestOrExample(file)),
  )
  return detectPlugins(code.find((files) => files.some(({ text }) => /\bdialect\b/.test(text))) ?? [])
}

/** The project that a config with only this schema would describe. */
async function draftProject(
  survey: Survey,
  { pattern, home }: SchemaCandidate,
  dialect: Dialect,
): Promise<ConfiguredProject> {
  const { root } = survey
  const plugins = await namingPlugins(pluginsFor(survey, [home]))
  const database = { name: '', dialect, schema: [pattern], include: [], exclude: [], assumptions: [] }
  return {
    cwd: root,
    root,
    configFile: join(root, 'verieql.config.ts'),
    configFiles: [],
    settings: {},
    databases: [{ ...database, hasPlugins: plugins.length > 0, testedPlugins: [], compilerKey: '' }],
    sources: new Sources(),
    cache: new DiskCache(),
    cacheDirectory: cacheDirectory(root),
    liveSettings: () => Promise.resolve({ databases: [{ ...database, plugins, pluginsUnderTest: {} }] }),
  }
}

async function read(survey: Survey, candidate?: SchemaCandidate): Promise<ReadCandidate> {
  const detected = detectDialect(survey, candidate)
  const unread = { candidate, dialect: detected ?? 'postgres', dialectIsGuess: detected === undefined, tables: [] }
  if (!candidate) return unread
  const project = await draftProject(survey, candidate, unread.dialect)
  try {
    const [schema] = await Promise.all(project.databases.map((database) => databaseSchema(project, database)))
    if (!schema || schema.refusal) return { ...unread, fault: schema?.refusal.reason }
    const { tables, unreadable } = readSchema(schema.source)
    return { ...unread, tables: [...tables].flatMap(([key, table]) => (unreadable.has(key) ? [] : [table])) }
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    return { ...unread, fault: refusalOf(project, error).reason }
  }
}

function hasTable({ tables }: ReadCandidate, name: string): boolean {
  return tables.some((table) => looseName(table.name) === name)
}

/**
 * Whether `later` describes the same database as `earlier`, as a dump does beside its migrations. Two packages'
 * migrations never do.
 */
function repeats(later: ReadCandidate, earlier: ReadCandidate): boolean {
  const [one, other] = [later.candidate, earlier.candidate]
  if (one?.kind === other?.kind && one?.home !== other?.home) return false
  if (later.dialect !== earlier.dialect && !later.dialectIsGuess) return false
  return later.tables.filter(({ name }) => hasTable(earlier, looseName(name))).length * 2 >= later.tables.length
}

/** The schema that has most of the tables which the file names, and of those the nearest. */
function ownerOf(file: SurveyedFile, schemas: readonly ReadCandidate[]): ReadCandidate | undefined {
  const names = tablesNamedIn(file)
  const scored = schemas.map((schema) => ({
    schema,
    hits: names.filter((name) => hasTable(schema, name)).length,
    distance: foldersAbove(file.path).findIndex((folder) => isWithin(schema.candidate?.path ?? '.', folder)),
  }))
  return scored.filter(({ hits }) => hits > 0).sort((a, b) => b.hits - a.hits || a.distance - b.distance)[0]?.schema
}

/**
 * The project's databases: at least one, which may lack a schema. `faults` says why other candidates could not be read.
 */
export async function findDatabases(survey: Survey): Promise<{ databases: FoundDatabase[]; faults: string[] }> {
  const candidates = candidatesIn(survey)
  const migrations = new Set(candidates.flatMap(({ kind, files }) => (kind === 'Kysely migrations' ? files : [])))
  const queries = preferringApplicationFiles(
    survey.code.filter((file) => !migrations.has(file) && tablesNamedIn(file).length > 0),
  )
  const schemas: ReadCandidate[] = []
  const broken: ReadCandidate[] = []
  for (const candidate of candidates) {
    // Types are slow to read and have no keys, so they serve only where there is nothing better.
    const isTypes = candidate.kind === 'a Database interface'
    if (isTypes && schemas.some((schema) => schema.candidate?.home === candidate.home)) continue
    if (isTypes && schemas.length > 0 && queries.every((file) => ownerOf(file, schemas))) break
    const schema = await read(survey, candidate)
    if (schema.fault !== undefined && !isTypes) broken.push(schema)
    if (schema.tables.length > 0 && !schemas.some((earlier) => repeats(schema, earlier))) schemas.push(schema)
  }

  const owners = new Map(queries.map((file) => [file, ownerOf(file, schemas)]))
  const used = schemas.filter((schema) => [...owners.values()].includes(schema))
  const chosen = used.length > 0 ? used : [schemas[0] ?? broken[0] ?? (await read(survey))]
  const databases = chosen.map((schema) => {
    const users = used.length > 0 ? queries.filter((file) => owners.get(file) === schema) : queries
    const home = schema.candidate?.home ?? '.'
    // Several databases may share a user, but each has its own set-up.
    const homes = chosen.length > 1 ? [home] : [home, ...users.map((file) => file.home)]
    return { ...schema, users, plugins: pluginsFor(survey, homes) }
  })
  return { databases, faults: broken.filter((schema) => !chosen.includes(schema)).flatMap(({ fault }) => fault ?? []) }
}
