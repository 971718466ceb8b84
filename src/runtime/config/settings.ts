// A config's default export, checked and with its defaults filled in.
import type { KyselyPlugin } from 'kysely'
import { readAssumptions } from '../../core/pair/read-assumptions.js'
import type { Assumption } from '../../core/pair/pair.js'
import { invalid } from '../../core/problem.js'
import type { Dialect } from '../../core/dialect.js'
import type { Connection } from '../../core/connection.js'
import { CONNECTION_KEYS, connectionOf } from './connection.js'
import { type DiffSettings, diffSettingsOf } from './diff-settings.js'
import { boundOf, dialectOf, isRecord, listOf, mismatch, mysqlUrlOf, recordOf, textOf, timeoutOf } from './values.js'

const databaseKeys = [
  'dialect',
  'schema',
  'include',
  'exclude',
  'plugins',
  'pluginsUnderTest',
  'assume',
  ...CONNECTION_KEYS,
]
const topKeys = [...databaseKeys, 'bound', 'timeout', 'mysqlUrl', 'diff', 'databases']

export interface DatabaseSettings {
  /** Its key in `databases`, or empty when the config describes only one. */
  readonly name: string
  readonly dialect: Dialect
  readonly connection?: Connection
  readonly schema: readonly string[]
  readonly include: readonly string[]
  readonly exclude: readonly string[]
  readonly plugins: readonly KyselyPlugin[]
  readonly pluginsUnderTest: Readonly<Record<string, KyselyPlugin>>
  readonly assumptions: readonly Assumption[]
}

export interface Settings {
  readonly bound?: number
  readonly timeout?: number
  readonly mysqlUrl?: string
  readonly diff?: DiffSettings
  readonly databases: readonly DatabaseSettings[]
}

function isPlugin(value: unknown): value is KyselyPlugin {
  return isRecord(value) && typeof value.transformQuery === 'function'
}

function pluginOf(value: unknown, name: string): KyselyPlugin {
  if (!isPlugin(value)) throw mismatch(value, name, 'a Kysely plugin, such as new CamelCasePlugin()')
  return value
}

function namedPluginsOf(value: unknown, name: string): Record<string, KyselyPlugin> {
  if (!isRecord(value) || isPlugin(value))
    throw mismatch(value, name, 'plugins by name, such as { mine: new MyPlugin() }')
  return Object.fromEntries(Object.entries(value).map(([key, plugin]) => [key, pluginOf(plugin, `${name}.${key}`)]))
}

export function assumptionsOf(value: unknown, name: string): Assumption[] {
  return value === undefined ? [] : readAssumptions(recordOf(value, name, ['rows', 'unique', 'references', 'gapless']))
}

function databaseOf(name: string, fields: Record<string, unknown>): DatabaseSettings {
  const at = (key: string): string => (name ? `databases.${name}.${key}` : key)
  const dialect = dialectOf(fields.dialect, at('dialect'))
  if (fields.schema === undefined)
    throw mismatch(undefined, at('schema'), 'a path, a folder or a glob, or a list of them')
  return {
    name,
    dialect,
    connection: connectionOf(dialect, fields, at),
    schema: listOf(fields.schema, at('schema'), textOf),
    include: listOf(fields.include ?? '**/*.{ts,tsx,mts,cts}', at('include'), textOf),
    exclude: listOf(fields.exclude, at('exclude'), textOf),
    plugins: listOf(fields.plugins, at('plugins'), pluginOf),
    pluginsUnderTest: namedPluginsOf(fields.pluginsUnderTest ?? {}, at('pluginsUnderTest')),
    assumptions: assumptionsOf(fields.assume, at('assume')),
  }
}

function databasesOf(top: Record<string, unknown>): DatabaseSettings[] {
  if (top.databases === undefined) return [databaseOf('', top)]
  if (!isRecord(top.databases)) throw mismatch(top.databases, 'databases', 'an object with an entry for each database')
  const entries = Object.entries(top.databases)
  if (entries.length === 0) throw invalid('databases is empty')
  return entries.map(([name, own]) => databaseOf(name, { ...top, ...recordOf(own, `databases.${name}`, databaseKeys) }))
}

/** Throws a Problem that names the wrong key or value, and the nearest valid one. */
export function settingsOf(config: unknown): Settings {
  const top = recordOf(config, 'the config', topKeys)
  return {
    bound: top.bound === undefined ? undefined : boundOf(top.bound, 'bound'),
    timeout: top.timeout === undefined ? undefined : timeoutOf(top.timeout, 'timeout'),
    mysqlUrl: mysqlUrlOf(top.mysqlUrl, 'mysqlUrl'),
    diff: diffSettingsOf(top.diff),
    databases: databasesOf(top),
  }
}
