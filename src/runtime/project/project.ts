// A config with the files and the cache of one run. Nothing heavy is loaded until a step misses the cache.
import { existsSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { inspect } from 'node:util'
import type { KyselyPlugin } from 'kysely'
import { findConfig } from '../config/find.js'
import type { DatabaseSettings, Settings } from '../config/settings.js'
import type { Dependencies } from '../../host/project/files.js'
import { Problem } from '../../core/problem.js'
import { DiskCache, cacheDirectory, digest } from '../cache.js'
import type { RunOptions } from './options.js'
import { Sources, type Stamp } from './sources.js'

export interface ConfiguredDatabase extends Omit<DatabaseSettings, 'plugins' | 'pluginsUnderTest'> {
  /** A cache key that covers all that turns code into SQL: the dialect, the plugins and Kysely's version. */
  readonly compilerKey: string
  readonly hasPlugins: boolean
  /** The plugins under test. A key differs whenever its plugin may behave otherwise. */
  readonly testedPlugins: readonly { readonly name: string; readonly key: string }[]
}

export interface ConfiguredProject {
  readonly cwd: string
  /** The config's folder. */
  readonly root: string
  readonly configFile: string
  /** The config, and the files that it imports. */
  readonly configFiles: readonly string[]
  readonly settings: Omit<Settings, 'databases'>
  readonly databases: readonly ConfiguredDatabase[]
  readonly sources: Sources
  readonly cache: DiskCache
  readonly cacheDirectory: string
  /** The settings with real plugin objects. This runs the config if it was so far only read from the cache. */
  liveSettings(): Promise<Settings>
}

/** What is kept of a config between runs. */
type CachedConfig = Pick<ConfiguredProject, 'configFiles' | 'settings' | 'databases'> & { readonly stamp: Stamp }

/** The paths tried for Kysely's package.json, ending with the one that exists. The cache depends on all of them. */
function kyselyManifests(root: string): string[] {
  const tried: string[] = []
  for (const start of [root, dirname(fileURLToPath(import.meta.url))]) {
    for (let folder = start; ; folder = dirname(folder)) {
      const manifest = join(folder, 'node_modules', 'kysely', 'package.json')
      tried.push(manifest)
      if (existsSync(manifest)) return tried
      if (folder === dirname(folder)) break
    }
  }
  return tried
}

function describePlugin(plugin: KyselyPlugin): string[] {
  const everything = { depth: 6, maxArrayLength: null, maxStringLength: null }
  return [inspect(plugin, everything), String(plugin.constructor), String(Reflect.get(plugin, 'transformQuery'))]
}

/**
 * A database's settings as cacheable data, with keys in place of plugins. `origin` identifies the code and environment
 * that made them.
 */
function digestDatabase(settings: DatabaseSettings, kysely: unknown, origin: unknown): ConfiguredDatabase {
  const { plugins, pluginsUnderTest, ...database } = settings
  const keyOf = (plugin: KyselyPlugin): string => digest(JSON.stringify([describePlugin(plugin), origin]))
  return {
    ...database,
    compilerKey: digest(JSON.stringify([database.dialect, kysely, plugins.map(keyOf)])),
    hasPlugins: plugins.length > 0,
    testedPlugins: Object.entries(pluginsUnderTest).map(([name, plugin]) => ({ name, key: keyOf(plugin) })),
  }
}

async function readProject(options: RunOptions, cwd: string, sources: Sources): Promise<ConfiguredProject> {
  const configFile = findConfig(cwd, options.config)
  const root = dirname(configFile)
  const directory = cacheDirectory(root)
  const resultDirectory = options.cache === false ? undefined : directory
  const cache = new DiskCache(resultDirectory)
  const key = ['config', configFile]
  let live: Settings | undefined

  const execute = async (): Promise<CachedConfig & { live: Settings }> => {
    sources.digestOf(configFile)
    const { loadConfig } = await import('../config/load.js')
    const loaded = await loadConfig(configFile, resultDirectory)
    const { databases, ...settings } = loaded.settings
    const manifests = kyselyManifests(root)
    const digests = (files: readonly string[]): string[] => files.map((file) => sources.digestOf(file))
    const origin = [digests(loaded.files), loaded.environment]
    const digested: CachedConfig = {
      configFiles: loaded.files,
      settings,
      databases: databases.map((database) => digestDatabase(database, digests(manifests), origin)),
      stamp: sources.stamp({ read: loaded.files, missed: manifests }),
    }
    // The URL holds a password, which does not belong in a cache that CI may share.
    if (loaded.selfContained && settings.mysqlUrl === undefined) cache.write(key, digested)
    live = loaded.settings
    return { ...digested, live }
  }

  const kept = cache.read(key) as CachedConfig | undefined
  const { configFiles, settings, databases } = kept && sources.isCurrent(kept.stamp) ? kept : await execute()
  const liveSettings = async (): Promise<Settings> => live ?? (await execute()).live
  return {
    cwd,
    root,
    configFile,
    configFiles,
    settings,
    databases,
    sources,
    cache,
    cacheDirectory: directory,
    liveSettings,
  }
}

/** Finds and reads the config. Throws a Problem. `sources` afterwards knows every file that the run rested on. */
export async function openProject(options: RunOptions, sources = new Sources()): Promise<ConfiguredProject> {
  const cwd = resolve(options.cwd ?? '.')
  try {
    return await readProject(options, cwd, sources)
  } catch (error) {
    if (!(error instanceof Problem) || !error.place) throw error
    throw new Problem(error.verdict, error.message, { ...error.place, file: shownPath({ cwd }, error.place.file) })
  }
}

/** Computes plain data from files, or takes it from the cache if none of those files has changed. */
export async function remember<T>(
  { cache, sources }: ConfiguredProject,
  key: unknown,
  compute: () => Promise<Dependencies & { readonly value: T }>,
): Promise<{ value: T; files: string[] }> {
  let entry = cache.read(key) as { value: T; stamp: Stamp } | undefined
  if (!entry || !sources.isCurrent(entry.stamp)) {
    const computed = await compute()
    entry = { value: computed.value, stamp: sources.stamp(computed) }
    cache.write(key, entry)
  }
  return { value: entry.value, files: Object.keys(entry.stamp.files) }
}

/** A path as reports show it: from the working directory, with forward slashes. */
export function shownPath({ cwd }: Pick<ConfiguredProject, 'cwd'>, file: string): string {
  return relative(cwd, resolve(cwd, file)).replaceAll(sep, '/')
}

/** A Problem as plain data, for a result. */
export interface Refusal {
  readonly verdict: Problem['verdict']
  readonly reason: string
}

export function refusalOf({ cwd }: Pick<ConfiguredProject, 'cwd'>, { verdict, message, place }: Problem): Refusal {
  const shown = new Problem(verdict, message, place && { ...place, file: shownPath({ cwd }, place.file) })
  return { verdict, reason: cwd === dirname(cwd) ? shown.describe() : shown.describe().replaceAll(cwd + sep, '') }
}
