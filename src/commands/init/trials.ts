// Reads a list of candidates as `check` would, if the config named them under `schema`.
import { join } from 'node:path'
import type { Dialect } from '../../core/dialect.js'
import { Problem } from '../../core/problem.js'
import { DiskCache, cacheDirectory } from '../../runtime/cache.js'
import { type ConfiguredProject, refusalOf } from '../../runtime/project/project.js'
import { databaseSchema } from '../../runtime/project/schema-files.js'
import { Sources } from '../../runtime/project/sources.js'
import type { TableDefinition } from '../../sql/catalog.js'
import { readSchema, typesMayReplace } from '../../sql/schema/index.js'
import type { SchemaCandidate } from './candidates.js'
import { possibleDialects } from './dialect.js'
import { looseName } from './mentions.js'
import { detectPlugins, namingPlugins, type Plugins } from './plugins.js'
import { dependentsOf, isTestOrExample, type Survey } from './survey.js'

export interface Trial {
  /** In the order of the config's `schema`. Empty if the project has no schema. */
  readonly parts: readonly SchemaCandidate[]
  readonly dialect: Dialect
  readonly dialectIsGuess: boolean
  /** Those that can be read. */
  readonly tables: readonly TableDefinition[]
  /** The loose names of the tables and views, without those for which types would do better. */
  readonly names: ReadonlySet<string>
  /** The loose names of the tables that are known only by their types. */
  readonly typed: ReadonlySet<string>
  /** The statements that were not understood. */
  readonly warnings: readonly string[]
  /** Why the schema could not be read. */
  readonly fault?: string
}

const MIGRATOR_TABLE = /^kysely_migration(?:_lock)?$/

/** The Kysely plugins that these packages use, or else those of their dependents, or else those of the root package. */
export function pluginsFor(survey: Survey, homes: readonly string[]): Plugins {
  const packageSets = [homes, homes.flatMap((home) => dependentsOf(survey, home)), ['.']]
  const code = packageSets.map((packages) =>
    survey.code.filter((file) => packages.includes(file.home) && !isTestOrExample(file)),
  )
  return detectPlugins(code.find((files) => files.some(({ text }) => /\bdialect\b/.test(text))) ?? [])
}

export class SchemaTrials {
  private readonly sources = new Sources()
  private readonly alone = new Map<SchemaCandidate | undefined, Promise<Trial>>()

  constructor(private readonly survey: Survey) {}

  /** Where the clues leave several dialects, the one in which most can be read is taken. */
  of(candidate?: SchemaCandidate): Promise<Trial> {
    const trial = this.alone.get(candidate) ?? this.inBestDialect(candidate)
    this.alone.set(candidate, trial)
    return trial
  }

  /** The parts together, in the dialect of `like`. */
  async combined(parts: readonly SchemaCandidate[], like: Pick<Trial, 'dialect' | 'dialectIsGuess'>): Promise<Trial> {
    const { dialect, dialectIsGuess } = like
    const nothing = new Set<string>()
    const unread = { parts, dialect, dialectIsGuess, tables: [], names: nothing, typed: nothing, warnings: [] }
    if (parts.length === 0) return unread
    const project = await this.projectWith(parts, dialect)
    try {
      const [schema] = await Promise.all(project.databases.map((database) => databaseSchema(project, database)))
      if (!schema || schema.refusal) return { ...unread, fault: schema?.refusal.reason }
      const { tables, views, unreadable, typed, warnings } = readSchema(schema.source)
      const isOwn = (key: string): boolean => !unreadable.has(key) && !MIGRATOR_TABLE.test(key)
      return {
        ...unread,
        tables: [...tables].flatMap(([key, table]) => (isOwn(key) ? [table] : [])),
        names: new Set(
          [...tables.keys(), ...views.keys()].filter((key) => !typesMayReplace(unreadable.get(key))).map(looseName),
        ),
        typed: new Set([...typed].map(looseName)),
        warnings,
      }
    } catch (error) {
      if (!(error instanceof Problem)) throw error
      return { ...unread, fault: refusalOf(project, error).reason }
    }
  }

  private async inBestDialect(candidate?: SchemaCandidate): Promise<Trial> {
    const [first = 'postgres', ...others] = possibleDialects(this.survey, candidate)
    const read = (dialect: Dialect): Promise<Trial> =>
      this.combined(candidate ? [candidate] : [], { dialect, dialectIsGuess: others.length > 0 })
    let best = await read(first)
    for (const dialect of candidate?.kind === 'a Database interface' ? [] : others) {
      if (best.fault === undefined && best.warnings.length === 0) break
      const next = await read(dialect)
      if ((next.tables.length - best.tables.length || best.warnings.length - next.warnings.length) > 0) best = next
    }
    return best
  }

  private async projectWith(parts: readonly SchemaCandidate[], dialect: Dialect): Promise<ConfiguredProject> {
    const { root, scope } = this.survey
    const homes = parts.map(({ home }) => home)
    const plugins = await namingPlugins(pluginsFor(this.survey, homes))
    const schema = parts.map(({ pattern }) => pattern)
    const database = { name: '', dialect, schema, include: [], exclude: [], assumptions: [] }
    return {
      cwd: join(root, scope),
      root,
      configFile: join(root, scope, 'verieql.config.ts'),
      configFiles: [],
      settings: {},
      databases: [{ ...database, hasPlugins: plugins.length > 0, testedPlugins: [], compilerKey: '' }],
      sources: this.sources,
      cache: new DiskCache(),
      cacheDirectory: cacheDirectory(root),
      liveSettings: () => Promise.resolve({ databases: [{ ...database, plugins, pluginsUnderTest: {} }] }),
    }
  }
}
