// What differs between two schemas, by the names that a query would use.
import type { SchemaSource } from '../../../core/pair/pair.js'
import type { Schema, TableDefinition } from '../../../sql/catalog.js'
import { readSchema } from '../../../sql/schema/index.js'

export interface SchemaChange {
  readonly earlier: Schema
  readonly later: Schema
  /** The tables, views, types and functions that were changed or dropped, and the views that use them. */
  readonly changed: readonly string[]
  /** Those of them that did more than gain optional columns. */
  readonly disruptive: readonly string[]
  /** The keys of the earlier views that have another definition now, or that read one which has. */
  readonly redefinedViews: readonly string[]
}

const fingerprint = (definition: unknown): string | undefined =>
  JSON.stringify(definition, (key, value: unknown) => (key === 'place' ? undefined : value))

/** A test for whether a text has one of the names as a word. It ignores case and underscores, as CamelCasePlugin does. */
export function mentionsAny(keys: readonly string[]): (text: string) => boolean {
  const plain = (text: string): string => text.toLowerCase().replaceAll('_', '')
  const names = keys.map((key) => plain(key.slice(key.lastIndexOf('.') + 1)).replace(/[^\p{L}\d]/gu, '.'))
  const pattern = new RegExp(`(?<![\\p{L}\\d])(?:${names.join('|')})(?![\\p{L}\\d])`, 'su')
  return (text) => keys.length > 0 && pattern.test(plain(text))
}

/** The keys, and those of the views that use them by any number of steps. */
function withViewsOn(keys: readonly string[], schema: Schema): string[] {
  const mentions = mentionsAny(keys)
  const readers = [...schema.views].flatMap(([key, { query }]) => (!keys.includes(key) && mentions(query) ? [key] : []))
  return readers.length === 0 ? [...keys] : withViewsOn([...keys, ...readers], schema)
}

function onlyGainsOptionalColumns(earlier?: TableDefinition, later?: TableDefinition): boolean {
  if (!earlier || !later) return false
  const isKept = later.columns.map(({ name }) => earlier.columns.some((column) => column.name === name))
  const columns = later.columns.filter((column, index) => isKept[index] || isRequired(column))
  return fingerprint({ ...later, columns }) === fingerprint(earlier)
}

function isRequired(column: TableDefinition['columns'][number]): boolean {
  return !column.nullable && column.default === undefined && column.generated === undefined && !column.autoIncrement
}

/** Throws a Problem if one of the schemas cannot be read. */
export function schemaChange(earlierSource: SchemaSource, laterSource: SchemaSource): SchemaChange {
  const [earlier, later] = [readSchema(earlierSource), readSchema(laterSource)]
  const differing = (part: 'tables' | 'views' | 'types' | 'functions'): string[] =>
    [...earlier[part].keys()].filter(
      (key) =>
        fingerprint(earlier[part].get(key)) !== fingerprint(later[part].get(key)) ||
        earlier.unreadable.has(key) !== later.unreadable.has(key),
    )
  const views = differing('views')
  const own = [...differing('tables'), ...views, ...differing('types'), ...differing('functions')]
  const disruptive = own.filter((key) => !onlyGainsOptionalColumns(earlier.tables.get(key), later.tables.get(key)))
  return {
    earlier,
    later,
    changed: withViewsOn(own, earlier),
    disruptive: withViewsOn(disruptive, earlier),
    redefinedViews: withViewsOn(views, earlier),
  }
}

/** The keys, and those of the tables that reference them by any number of steps. */
export function withReferringTables(keys: readonly string[], schema: Schema): string[] {
  const reached = new Set(keys)
  for (const parent of reached) {
    for (const [key, { foreignKeys }] of schema.tables)
      if (foreignKeys.some((reference) => reference.parent === parent)) reached.add(key)
  }
  return withViewsOn([...reached], schema)
}
