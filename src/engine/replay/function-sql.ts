// A generic function of a counterexample, as a real function of the engine.
import { zip } from '../../core/algebra/lists.js'
import * as numeric from '../../core/algebra/numeric.js'
import { isNumberType, isNumeric, sameValue, type SqlType, type SqlValue } from '../../core/algebra/type.js'
import { formatValue } from '../../core/algebra/value-text.js'
import type { Dialect } from '../../core/dialect.js'
import { listedLiteral, quoteName, quoteText } from '../../sql/syntax/literal.js'
import { REPLAY_RULES } from './dialects.js'

/** An argument that is a whole row. Its columns are matched by position. */
export interface RowType {
  readonly kind: 'row'
  readonly columns: readonly { readonly name: string; readonly type: SqlType }[]
}

export interface FunctionTable {
  readonly name: string
  readonly argumentTypes: readonly (SqlType | RowType)[]
  readonly returns: SqlType
  /** A row among the `arguments` is flattened to its columns. */
  readonly entries: readonly { readonly arguments: readonly (SqlValue | null)[]; readonly result: SqlValue | null }[]
  readonly otherwise: SqlValue | null
}

/** The types of an entry's arguments. */
export function scalarTypes({ argumentTypes }: FunctionTable): SqlType[] {
  return argumentTypes.flatMap((type) => (type.kind === 'row' ? type.columns.map((column) => column.type) : [type]))
}

/** The function's result, as a JavaScript function gives it to SQLite. */
export function lookUp(table: FunctionTable, values: readonly (SqlValue | null | undefined)[]): unknown {
  const entry = table.entries.find((known) => known.arguments.every((value, index) => sameValue(value, values[index])))
  const result = entry ? entry.result : table.otherwise
  if (!isNumeric(result)) return result
  return isNumberType(table.returns) ? numeric.toDouble(result) : formatValue(result, table.returns)
}

/** The widest PostgreSQL type of the same kind, so that the engine converts any argument to it. */
function postgresType(type: SqlType): string {
  switch (type.kind) {
    case 'integer':
      return 'bigint'
    case 'decimal':
      return 'numeric'
    case 'float':
      return 'double precision'
    case 'timestamp':
      return type.withZone ? 'timestamptz' : 'timestamp'
    case 'json':
      return type.binary ? 'jsonb' : 'json'
    case 'array':
      return `${postgresType(type.element)}[]`
    case 'enum':
    case 'other':
      return type.name
        .split('.')
        .map((part) => quoteName(part, 'postgres'))
        .join('.')
    default:
      return type.kind
  }
}

/** The widest MySQL type of the same kind, so that the engine converts any argument to it. */
function mysqlType(type: SqlType): string {
  switch (type.kind) {
    case 'integer':
      return 'bigint'
    case 'decimal':
      return 'decimal(65, 30)'
    case 'float':
      return 'double precision'
    case 'timestamp':
      return 'datetime(6)'
    case 'array':
      return `${mysqlType(type.element)}[]`
    case 'enum':
    case 'other':
      return 'text'
    default:
      return type.kind
  }
}

/** A test that an operand has exactly the value of a literal. `=` alone ignores case in MySQL, and `json` has no `=`. */
const EXACTLY_EQUAL = {
  postgres: (operand: string, literal: string, type: SqlType): string =>
    `${operand}${type.kind === 'json' ? '::jsonb' : ''} = ${literal}`,
  mysql: (operand: string, literal: string, type: SqlType): string =>
    `${operand} = ${type.kind === 'text' ? 'BINARY ' : ''}${literal}`,
}

/** A plain name is left unquoted, as a query calls it. */
function functionName(name: string, dialect: Dialect): string {
  return /^[a-z_]\w*$/i.test(name) ? name : quoteName(name, dialect)
}

function caseOver(table: FunctionTable, operands: readonly string[], dialect: keyof typeof EXACTLY_EQUAL): string {
  const types = scalarTypes(table)
  const matches = (operand: string, value: SqlValue | null, type: SqlType): string => {
    if (value === null) return `${operand} IS NULL`
    return EXACTLY_EQUAL[dialect](operand, listedLiteral(value, type, dialect), type)
  }
  const branches = table.entries.map((entry) => {
    const tests = zip(zip(operands, entry.arguments), types).map(([[operand, value], type]) =>
      matches(operand, value, type),
    )
    return `\n  WHEN ${tests.join(' AND ') || 'TRUE'} THEN ${listedLiteral(entry.result, table.returns, dialect)}`
  })
  const otherwise = listedLiteral(table.otherwise, table.returns, dialect)
  return branches.length === 0 ? otherwise : `CASE${branches.join('')}\n  ELSE ${otherwise}\nEND`
}

function postgresFunction(table: FunctionTable): string {
  const { argumentTypes } = table
  const parameters = argumentTypes.map(
    (type, index) => `a${index + 1} ${type.kind === 'row' ? 'record' : postgresType(type)}`,
  )
  // Two aliases of one table may name its columns differently, so a row is taken apart by position.
  const fields = argumentTypes.flatMap((type, index) =>
    type.kind === 'row'
      ? [`DECLARE r${index + 1} text[] := ARRAY(SELECT value FROM json_each_text(to_json(a${index + 1})));\n`]
      : [],
  )
  const operands = argumentTypes.flatMap((type, index) =>
    type.kind === 'row'
      ? type.columns.map((column, position) => `r${index + 1}[${position + 1}]::${postgresType(column.type)}`)
      : [`a${index + 1}`],
  )
  const body = `\n${fields.join('')}BEGIN RETURN ${caseOver(table, operands, 'postgres')}; END\n`
  const quoted = body.includes('$$') ? quoteText(body, 'postgres') : `$$${body}$$`
  const head = `${functionName(table.name, 'postgres')}(${parameters.join(', ')}) RETURNS ${postgresType(table.returns)}`
  return `CREATE OR REPLACE FUNCTION ${head} IMMUTABLE LANGUAGE plpgsql AS ${quoted};`
}

/**
 * The statement that defines the function, for the start of `setupSql`. SQLite has no such statement: it gets a
 * comment, and the function itself through `ReplayRequest.functions`. Only PostgreSQL can pass a whole row.
 */
export function functionSql(table: FunctionTable, dialect: Dialect): string {
  if (REPLAY_RULES[dialect].functionDefinition === 'plpgsql') return postgresFunction(table)
  const types = scalarTypes(table)
  const operands = types.map((_, index) => `a${index + 1}`)
  const [name, body] = [functionName(table.name, dialect), caseOver(table, operands, 'mysql')]
  if (REPLAY_RULES[dialect].functionDefinition === 'callback')
    return `Register ${name}(${operands.join(', ')}) as ${body}`.replace(/^/gm, '-- ')
  const parameters = zip(operands, types).map(([operand, type]) => `${operand} ${mysqlType(type)}`)
  return `CREATE FUNCTION ${name}(${parameters.join(', ')}) RETURNS ${mysqlType(table.returns)} DETERMINISTIC RETURN ${body};`
}
