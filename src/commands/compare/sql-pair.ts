// Validates the fields of a `batch` line, or of the argument of `verify`, and builds a pair from them.
import { isDeepStrictEqual } from 'node:util'
import { connectionOf } from '../../runtime/config/connection.js'
import { assumptionsOf } from '../../runtime/config/settings.js'
import { dialectOf, isRecord, listOf, mismatch, recordOf, textOf } from '../../runtime/config/values.js'
import type { GenericFunction, Pair, SchemaSource } from '../../core/pair/pair.js'
import { sideOf } from './live-query.js'

let previous: SchemaSource | undefined

/**
 * The schema in `fields`. An equal schema gives the same object as last time, so that a worker is not sent it again.
 */
export function inlineSchema(fields: Record<string, unknown>): SchemaSource {
  const dialect = dialectOf(fields.dialect, 'dialect')
  const { schema: text } = fields
  if (typeof text !== 'string') throw mismatch(text, 'schema', 'DDL, as a string')
  const connection = isRecord(fields.connection)
    ? connectionOf(dialect, fields.connection, (key) => `connection.${key}`)
    : undefined
  const source = { dialect, connection, files: [{ file: 'schema', text }] }
  if (!previous || !isDeepStrictEqual(previous, source)) previous = source
  return previous
}

function functionOf(value: unknown, name: string): GenericFunction {
  const fields = recordOf(value, name, ['name', 'returns'])
  return { name: textOf(fields.name, `${name}.name`), returns: textOf(fields.returns, `${name}.returns`) }
}

/** `{ p: 'boolean' }` as on a rule, or a list of `{ name, returns }`. */
function functionsOf(value: unknown): GenericFunction[] {
  if (!isRecord(value)) return listOf(value, 'functions', functionOf)
  return Object.entries(value).map(([name, returns]) => ({ name, returns: textOf(returns, `functions.${name}`) }))
}

/** Reads `before`, `after`, `assume` and `functions`. Throws a Problem. */
export function pairOf(id: string, schema: SchemaSource, fields: Record<string, unknown>): Pair {
  const { before, after } = fields
  return {
    id,
    schema,
    inputs: [],
    before: sideOf(before, 'before', schema.dialect),
    after: sideOf(after, 'after', schema.dialect),
    matchColumns: typeof before === 'string' || typeof after === 'string' ? 'position' : 'name',
    ...((typeof before === 'string') !== (typeof after === 'string') && { hasCode: true }),
    assumptions: assumptionsOf(fields.assume ?? undefined, 'assume'),
    functions: functionsOf(fields.functions ?? undefined),
  }
}
