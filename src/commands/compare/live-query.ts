// Turns a query given to `verify`, as SQL text or a Kysely builder, into one side of a pair. Its parameters become
// constants.
import { isRecord, mismatch, textOf } from '../../runtime/config/values.js'
import { type HostValue, type Side, type SqlPart, sqlSide } from '../../core/pair/pair.js'
import { invalid, unsupported } from '../../core/problem.js'
import type { Dialect } from '../../core/dialect.js'
import { tokenize } from '../../sql/syntax/tokens.js'

function jsonOf(object: Record<string, unknown>): HostValue {
  if (Object.values(object).some((field) => typeof field === 'function'))
    throw unsupported('a parameter with methods, which may tell the driver what to send')
  try {
    return { kind: 'constant', value: JSON.stringify(object), from: 'object' }
  } catch {
    throw unsupported('a parameter that cannot be written as JSON')
  }
}

function hostValue(value: unknown): HostValue {
  if (value === undefined) return { kind: 'undefined' }
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return { kind: 'constant', value }
  if (typeof value === 'number' && Number.isFinite(value)) return { kind: 'constant', value }
  if (typeof value === 'bigint') {
    const digits = Number.isSafeInteger(Number(value)) ? Number(value) : String(value)
    return { kind: 'constant', value: digits, from: 'bigint' }
  }
  if (value instanceof Date && !Number.isNaN(value.getTime())) return { kind: 'date', iso: value.toISOString() }
  if (Array.isArray(value)) return { kind: 'array', elements: value.map(hostValue) }
  if (isRecord(value) && Object.getPrototypeOf(value) === Object.prototype) return jsonOf(value)
  throw unsupported(
    'a parameter that is not a string, a finite number, a boolean, a date, null, a plain object or an array of those',
  )
}

function compile(query: unknown, name: string): { sql: string; parameters: readonly unknown[] } {
  let compiled = query
  if (isRecord(query) && typeof query.compile === 'function') {
    try {
      compiled = Reflect.apply(query.compile, query, [])
    } catch (error) {
      const hint = query.isRawBuilder ? 'pass a sql template as template.compile(db)' : String(error)
      throw invalid(`${name} could not be compiled: ${hint}`)
    }
  }
  if (!isRecord(compiled) || typeof compiled.sql !== 'string' || !Array.isArray(compiled.parameters)) {
    throw mismatch(query, name, 'SQL text, a Kysely builder or a compiled query')
  }
  return { sql: compiled.sql, parameters: compiled.parameters }
}

export function sideOf(query: unknown, name: string, dialect: Dialect): Side {
  if (typeof query === 'string') return sqlSide(textOf(query, name))
  const { sql, parameters } = compile(query, name)
  const parts: SqlPart[] = []
  let offset = 0
  const placeholders = tokenize(sql, dialect).filter(({ kind }) => kind === 'parameter')
  for (const [position, { text, offset: start }] of placeholders.entries()) {
    const index = text.length > 1 ? Number(text.slice(1)) - 1 : position
    if (!(index in parameters)) throw invalid(`${name} has no value for its parameter ${text}`)
    parts.push(sql.slice(offset, start), { kind: 'value', value: hostValue(parameters[index]) })
    offset = start + text.length
  }
  const outcome = { sql: [...parts, sql.slice(offset)] }
  return { paths: [{ when: { kind: 'constant', value: true }, outcome, firstRowOnly: false }] }
}
