import type { SqlValue } from '../../../src/core/algebra/type.js'
import type { Database } from '../../../src/engine/replay/database.js'
import { datumToJson } from '../../../src/engine/replay/datum.js'
import type { ReplayOptions, ReplayRequest } from '../../../src/engine/replay/engine.js'
import { replay } from '../../../src/engine/replay/replay.js'
import { readSchema } from '../../../src/sql/schema/index.js'
import type { Dialect } from '../../../src/core/dialect.js'

export const mysqlUrl = process.env.VERIEQL_MYSQL_URL ?? ''

export function load(dialect: Dialect, text: string) {
  const source = { dialect, files: [{ file: 'schema.sql', text }] }
  return { source, schema: readSchema(source) }
}

export function database(tables: Record<string, Record<string, SqlValue | null>[]>): Database {
  return new Map(Object.entries(tables).map(([key, rows]) => [key, rows.map((row) => new Map(Object.entries(row)))]))
}

/** Each statement's rows as JSON, or its error. Throws when the data cannot be set up. */
export async function run(request: ReplayRequest, options: ReplayOptions = {}) {
  const replayed = await replay(request, { mysqlUrl, ...options })
  if (replayed.status !== 'ran') throw new Error('error' in replayed ? replayed.error : replayed.status)
  return replayed.outcomes.map((outcome) => {
    if ('error' in outcome) return outcome
    const { rows } = [...outcome.tables.values()][0] ?? outcome
    return rows.map((row) => row.map(datumToJson))
  })
}
