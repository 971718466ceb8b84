import { Problem } from '../../../src/core/problem.js'
import { readSchema } from '../../../src/sql/schema/index.js'
import type { Dialect } from '../../../src/core/dialect.js'
import type { Schema, TableDefinition } from '../../../src/sql/catalog.js'

export function read(dialect: Dialect, ...texts: string[]) {
  return readSchema({ dialect, files: texts.map((text, index) => ({ file: `${index + 1}.sql`, text })) })
}

export function tableOf(schema: Schema, key: string): TableDefinition {
  const table = schema.tables.get(key)
  if (!table) throw new Error(`no table ${key} among ${[...schema.tables.keys()].join(', ')}`)
  return table
}

/** All that may be concluded about a table's rows, one fact a line. */
export function facts(schema: Schema, key: string): string[] {
  const { columns, uniques, foreignKeys, checks } = tableOf(schema, key)
  const note = (validated: boolean) => (validated ? '' : ' not valid')
  return [
    ...columns.filter((column) => !column.nullable).map((column) => `${column.name} not null`),
    ...uniques.map(({ primary, keys, where }) => {
      const list = keys.map((each) => ('column' in each ? each.column : each.expression)).join(', ')
      return `${primary ? 'primary' : 'unique'} (${list})${where ? ` where ${where}` : ''}`
    }),
    ...foreignKeys.map(
      (key) => `(${key.columns.join(', ')}) -> ${key.parent} (${key.parentColumns.join(', ')})${note(key.validated)}`,
    ),
    ...checks.map((check) => `check ${check.condition}${note(check.validated)}`),
  ]
}

export function problemOf(dialect: Dialect, text: string): string {
  try {
    read(dialect, text)
  } catch (error) {
    if (error instanceof Problem) return error.describe()
    throw error
  }
  throw new Error('the schema was accepted')
}
