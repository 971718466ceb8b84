// Turns test data into the SQL that a real engine can run.
import { at, range } from '../../../core/algebra/lists.js'
import { elementParameter, lengthParameter, NOW } from '../../../core/algebra/statement.js'
import { isNumeric, type SqlType, type SqlValue } from '../../../core/algebra/type.js'
import { formatValue } from '../../../core/algebra/value-text.js'
import type { Schema } from '../../../sql/catalog.js'
import { type ArgumentValues, blankParameter, type LoweredPair, undefinedParameter } from '../../bind/index.js'
import { Encoder, valueOfCell } from '../../encode/index.js'
import type { Input } from '../../../core/pair/pair.js'
import {
  completeDatabase,
  type Database,
  functionSql,
  type FunctionTable,
  type ReplayRequest,
  setupSql,
  timeZoneSql,
  valueToJson,
} from '../../replay/index.js'
import { type Scenario, stateOf, type TestData } from '../../search/index.js'
import { functionTablesOf } from './generic-functions.js'
import { changedTables } from './observation.js'

export interface ReplayPlan {
  /** The data with every column filled, and with the parent rows that it needs. */
  readonly database: Database
  readonly functions: readonly FunctionTable[]
  /** Empty for a side that runs no query. */
  readonly sql: readonly [before: string, after: string]
  readonly request: ReplayRequest
}

function hostValue(value: SqlValue | null | undefined, type: SqlType, hostType: Input['type']): unknown {
  const shown = valueToJson(value ?? null, type)
  if (hostType === 'string' && typeof shown === 'number') return String(shown)
  if (hostType !== 'date' || typeof shown !== 'string') return shown
  return type.kind === 'timestamp' ? `${shown.replace(' ', 'T')}Z` : type.kind === 'date' ? `${shown}T00:00:00Z` : shown
}

/** The input as the caller would pass it. Dates are in ISO 8601. */
export function inputValue({ host: { args } }: LoweredPair, { parameters }: TestData, name: string): unknown {
  const input = args.input(name)
  const type = args.typeOf(name)
  const value = parameters.get(name)
  if (value === null || (value === undefined && input.mayBeUndefined && !parameters.has(lengthParameter(name)))) {
    return input.mayBeUndefined && (!input.mayBeNull || parameters.get(undefinedParameter(name)) !== false)
      ? undefined
      : null
  }
  if (input.array) {
    const length = parameters.get(lengthParameter(name))
    return range(typeof length === 'number' ? length : 0).map((index) =>
      hostValue(parameters.get(elementParameter(name, index)), type, input.type),
    )
  }
  if (parameters.get(blankParameter(name)) === true) return ''
  return value === undefined ? (input.oneOf?.[0] ?? null) : hostValue(value, type, input.type)
}

function partialDatabase({ tables }: TestData): Database {
  const entries = [...tables]
    .filter(([{ standIn }]) => !standIn)
    .map(([table, rows]) => {
      const named = rows.map(
        (row) =>
          new Map(
            row.flatMap((value, position) =>
              value === undefined ? [] : [[at(table.columns, position).name, value] as const],
            ),
          ),
      )
      return [table.name, named] as const
    })
  return new Map(entries)
}

function withSubstitute(database: Database, { substitute }: TestData, { tables }: Schema): Database {
  const type = substitute && tables.get(substitute.table)?.columns.find(({ name }) => name === substitute.column)?.type
  if (!type) return database
  const { table, column, spell } = substitute
  const rows = (database.get(table) ?? []).map((row) => {
    const value = row.get(column) ?? null
    return value === null ? row : new Map(row).set(column, spell(formatValue(value, type)))
  })
  return new Map(database).set(table, rows)
}

/** `undefined` when the other columns and tables cannot be filled to meet the schema. */
export function replayPlanOf(pair: LoweredPair, scenario: Scenario, data: TestData): ReplayPlan | undefined {
  const { schema, source } = pair
  const completed = completeDatabase(schema, partialDatabase(data))
  if (!completed) return undefined
  const database = withSubstitute(completed, data, schema)
  const encoder = new Encoder(stateOf(data, scenario.arrayCapacity))
  const values: ArgumentValues = {
    value: (expression) => valueOfCell(encoder.expression(expression, undefined)),
    input: (name) => inputValue(pair, data, name),
  }
  const [before = '', after = ''] = scenario.runs.map(({ template }) => template?.render(values))
  const functions = functionTablesOf(scenario, data)
  const writes = [...scenario.before.writes, ...scenario.after.writes]
  const rows = setupSql(schema, database, { forWrites: writes.some(({ action }) => action === 'insert') })
  const now = data.parameters.get(NOW)
  const zone = timeZoneSql(data.timeZone ?? source.schema.connection?.timeZone, schema.dialect)
  const request = {
    source: source.schema,
    schema,
    setupSql: [...functions.map((table) => functionSql(table, schema.dialect)), rows, ...zone].join('\n'),
    // A side without a query still has the tables read after it.
    statements: [before, after].map((sql) => sql || 'select 1 where 1 = 0'),
    readTables: changedTables(scenario),
    now: isNumeric(now) ? now : undefined,
    functions,
  }
  return { database, functions, sql: [before, after], request }
}
