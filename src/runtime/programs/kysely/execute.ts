// Sends a compiled statement, and gives its result as Kysely does.
import type { CompiledQuery } from 'kysely'
import { zip } from '../../../core/algebra/lists.js'
import { BIGINT } from '../../../core/algebra/type.js'
import { Problem } from '../../../core/problem.js'
import { MARK } from '../../../frontends/kysely/build/parts.js'
import { columnValue, type RowReading } from '../../../engine/program/database/columns.js'
import { sentValue } from '../../../engine/program/database/parameters.js'
import { DATABASE_ERROR, type FailureKind, WRITE_RESULT } from '../../../engine/program/database/session.js'
import { type CompiledSql, sqlText } from '../../../engine/program/database/statements.js'
import type { CallState } from '../../../engine/program/run/call-state.js'
import { construct } from '../../../engine/program/run/calls.js'
import { given } from '../../../engine/program/run/given.js'
import { itemsOf } from '../../../engine/program/run/objects.js'
import { scalar } from '../../../engine/program/values/scalars.js'
import {
  arrayOf,
  type Builder,
  type Channel,
  errorOf,
  is,
  objectOf,
  type ObjectValue,
  Stuck,
  Thrown,
  type Value,
} from '../../../engine/program/values/value.js'
import { valueOfParameter } from './arguments.js'

const COUNTS: Readonly<Record<string, string>> = {
  InsertQueryNode: 'numInsertedOrUpdatedRows',
  UpdateQueryNode: 'numUpdatedRows',
  DeleteQueryNode: 'numDeletedRows',
  MergeQueryNode: 'numChangedRows',
}
/** PostgreSQL's codes, which applications test for. */
const ERROR_CODES: Record<FailureKind, string> = {
  notNull: '23502',
  foreignKey: '23503',
  unique: '23505',
  check: '23514',
  range: '2201W',
  other: '22000',
}

export interface Execution {
  readonly receiver: Builder
  readonly method: string
  readonly argument: Value
  readonly compile: (query: Builder, db: Builder | undefined) => unknown
  readonly reading: RowReading
}

function databaseError(kind: FailureKind, message: string = `the statement fails (${kind})`): Thrown {
  const error = errorOf(DATABASE_ERROR, message, { code: ERROR_CODES[kind] })
  return new Thrown({
    ...error,
    base: { name: DATABASE_ERROR, args: [kind] },
    given: { name: "the database's error", shape: { type: 'object' } },
  })
}

function compiledSql(state: CallState, { sql, parameters, query }: CompiledQuery): CompiledSql {
  const pieces = sql.split(MARK)
  const texts = pieces.filter((_, index) => index % 2 === 0)
  const sent = pieces
    .filter((_, index) => index % 2 === 1)
    .map((mark) => sentValue(state, valueOfParameter(parameters[Number(mark.slice(1))])))
  const isWrite =
    query.kind === 'RawNode'
      ? /^\s*(?:insert|update|delete)\b/i.test(sql) && !/\breturning\b|;/i.test(sql)
      : query.kind in COUNTS && !('returning' in query && query.returning)
  return { texts, parameters: sent, isCounted: isWrite }
}

/** A statement that is not modelled gives unknown rows, which are the same wherever both versions send it. */
function sendUnmodelled(state: CallState, sql: string): { rows: Value[]; count: Value } {
  const name = `the result of ${sql} #${state.sent.filter((sent) => sent.sql === sql).length}`
  const rows = given(state, name, { type: 'array', element: { type: 'object' } })
  return { rows: itemsOf(state, rows), count: given(state, `${name}.count`, { type: 'bigint' }) }
}

function send(
  state: CallState,
  sql: CompiledSql,
  channel: Channel,
  { method, reading }: Execution,
): { rows: Value[]; count: Value } {
  const { path, session } = state
  const text = sqlText(sql, (index) => `$${index + 1}`)
  if (channel.transaction?.hasFailed) throw new Stuck('carries on in a transaction after one of its statements failed')
  const lowered = session.statements.lower(sql)
  const heading = { sql: text, parameters: sql.parameters, method, channel, reads: [], writes: [] }
  if (lowered === 'syntax error') {
    state.record(heading)
    throw databaseError('other', 'syntax error: a list in the statement is empty')
  }
  const unknownWrite = state.sent.find(
    (sent) =>
      sent.unmodelled !== undefined &&
      /\b(?:insert|update|delete|merge|truncate|call)\b(?<!for update)/i.test(sent.sql),
  )
  if (lowered instanceof Problem || unknownWrite) {
    state.record({ ...heading, unmodelled: lowered instanceof Problem ? lowered.message : unknownWrite?.unmodelled })
    return sendUnmodelled(state, text)
  }
  const { statement, reads, suffix } = lowered
  state.record({
    ...heading,
    reads: reads.map(({ name }) => name),
    writes: statement.writes.map(({ table, action }) => ({ table: table.name, action })),
  })
  const answer = session.send(
    path,
    sql,
    lowered,
    sql.isCounted ? 0 : method.startsWith('executeTakeFirst') ? 1 : Infinity,
  )
  if ('failure' in answer) {
    if (channel.transaction) channel.transaction.hasFailed = true
    throw databaseError(answer.failure, answer.message)
  }
  const rows = answer.rows.map((cells): ObjectValue => {
    const fields = zip(statement.query?.outputs ?? [], cells).map(
      ([{ name, type }, cell]) => [reading.renameColumn(name), columnValue(path, cell, type, reading)] as const,
    )
    return { kind: 'object', entries: [...new Map(fields)].map(([key, value]) => ({ key, value, origin: 'row' })) }
  })
  const isUnknown = sql.isCounted && suffix === ''
  return {
    rows,
    count: isUnknown
      ? given(state, `the number of rows written by ${text} #${state.sent.length}`, { type: 'bigint' })
      : scalar('bigint', answer.count, BIGINT),
  }
}

function noResult(state: CallState, makeError: Value): Thrown {
  if (makeError === undefined) return new Thrown(errorOf('kysely.NoResultError', 'no result'))
  const node = given(state, 'the query that found no row', { type: 'object' })
  return new Thrown(is(makeError, 'closure') ? state.call(makeError, [node]) : construct(state, makeError, [node]))
}

export function runQuery(state: CallState, execution: Execution): Value {
  const { receiver, method, argument, compile } = execution
  const other = is(argument, 'builder') ? argument : undefined
  const [query, db] = method === 'executeQuery' ? [other, receiver] : [receiver, other]
  const channel = (db ?? query)?.channel
  if (!query || !channel) throw new Stuck('runs a query on a `db` that is not followed')
  const compiled = compile(query, db) as CompiledQuery
  const sql = compiledSql(state, compiled)
  const { rows, count } = send(state, sql, channel, execution)
  if (db) return objectOf({ rows: arrayOf(rows), ...(sql.isCounted && { numAffectedRows: count }) })
  const field = COUNTS[compiled.query.kind]
  const written = (name: string): ObjectValue => ({
    ...objectOf({ [name]: count }),
    base: { name: WRITE_RESULT, args: [] },
    given: { name: `the result of ${sqlText(sql, () => '?')} #${state.sent.length}`, shape: { type: 'object' } },
  })
  const results = sql.isCounted && field !== undefined ? [written(field)] : rows
  if (!method.startsWith('executeTakeFirst')) return arrayOf(results)
  if (results.length === 0 && method.endsWith('OrThrow')) throw noResult(state, argument)
  return results[0]
}
