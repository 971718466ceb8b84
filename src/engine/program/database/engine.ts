// A session on the real engine. The interpreter cannot wait, so it stops at each statement that has no answer yet, and
// is run again once there is one.
import { at } from '../../../core/algebra/lists.js'
import type { Table } from '../../../core/algebra/operators.js'
import { exactValueKey, type SqlValue } from '../../../core/algebra/type.js'
import { lowerTable } from '../../../sql/index.js'
import { constantCell, type ResultRow } from '../../encode/index.js'
import {
  type Database,
  type DatabaseRow,
  datumToValue,
  type EngineOutcome,
  type ResultSet,
} from '../../replay/index.js'
import * as smt from '../../smt/index.js'
import type { Path } from '../values/path.js'
import { Stuck } from '../values/value.js'
import { parameterSql } from './parameters.js'
import type { Answer, FailureKind, Session } from './session.js'
import { type CompiledSql, type LoweredSql, sqlText, type Statements } from './statements.js'

export class NeedsAnswer extends Error {
  constructor(
    readonly sql: string,
    readonly database: Database,
    readonly readTables: readonly string[],
  ) {
    super()
  }
}

const FAILURES: readonly (readonly [RegExp, FailureKind])[] = [
  [/not.null|cannot be null/i, 'notNull'],
  [/unique|duplicate/i, 'unique'],
  [/foreign key/i, 'foreignKey'],
  [/constraint/i, 'check'],
  [/must not be negative/i, 'range'],
]
const FIRST_GENERATED = 0xf000

export class EngineSession implements Session {
  readonly written = new Set<Table>()
  readonly touched = new Map<string, ResultRow[]>()
  /** Each statement, with its values written in. */
  readonly log: string[] = []
  /** The keys that the engine has generated, by `table.column`. */
  private readonly generated = new Map<string, Set<string>>()

  /** `answers` has the engine's outcome for each statement so far. */
  constructor(
    readonly statements: Statements,
    public database: Database,
    private readonly answers: readonly EngineOutcome[],
  ) {}

  send(path: Path, compiled: CompiledSql, { statement, suffix }: LoweredSql, mostRows: number): Answer {
    const { schema } = this.statements
    const sql = sqlText(compiled, (index) => parameterSql(path, compiled.parameters[index], schema.dialect))
    const outcome = this.answers[this.log.push(sql) - 1]
    const writes = statement.writes.map(({ table }) => table.name)
    if (!outcome)
      throw new NeedsAnswer(
        sql + suffix,
        this.database,
        writes.length > 0 ? [...new Set([...writes, ...this.database.keys()])] : [],
      )
    if ('error' in outcome) {
      if (outcome.unfinished || outcome.rejected)
        throw new Stuck(`sends a statement that the engine did not run: ${outcome.error}`)
      return {
        failure: FAILURES.find(([pattern]) => pattern.test(outcome.error))?.[1] ?? 'other',
        message: outcome.error,
      }
    }
    const tables = new Map(
      [...outcome.tables].map(([key, contents]) => [key, this.rowsIn(lowerTable(schema, key), contents)]),
    )
    const renamed = new Map<string, SqlValue>()
    for (const { table, freshColumns } of statement.writes)
      for (const position of freshColumns) this.noteKeys(table, position, tables, renamed)
    const stable = (value: SqlValue | null): SqlValue | null => renamed.get(exactValueKey(value)) ?? value
    const stableRows = [...tables].map(([key, rows]): [string, DatabaseRow[]] => [
      key,
      rows.map((row) => new Map([...row].map(([name, value]) => [name, stable(value)]))),
    ])
    this.database = new Map([...this.database, ...stableRows])
    for (const key of tables.keys()) this.written.add(lowerTable(schema, key))
    const types = statement.query?.outputs.map(({ type }) => type) ?? []
    const rows = outcome.rows.slice(0, mostRows).map((row) =>
      types.map((type, position) => {
        const value = datumToValue(row[position] ?? null, type)
        if (value === undefined) throw new Stuck('gets a value from the engine that is not of the expected type')
        return constantCell(stable(value), type)
      }),
    )
    return { rows, count: smt.constant(outcome.rows.length) }
  }

  mark(): () => void {
    const { database } = this
    return () => void (this.database = database)
  }

  contents(table: Table): readonly ResultRow[] {
    return (this.database.get(table.name) ?? []).map((row) => ({
      present: smt.TRUE,
      cells: table.columns.map(({ name, type, generated }) => {
        const value = row.get(name) ?? null
        const isHidden =
          generated !== undefined || this.generated.get(`${table.name}.${name}`)?.has(exactValueKey(value))
        return constantCell(isHidden ? null : value, type)
      }),
    }))
  }

  private rowsIn(table: Table, { columns, rows }: ResultSet): DatabaseRow[] {
    const cell = (
      row: ResultSet['rows'][number],
      { name, type }: Table['columns'][number],
    ): [string, SqlValue | null] => {
      const value = datumToValue(row[columns.indexOf(name)] ?? null, type)
      if (value === undefined) throw new Stuck(`leaves a value in ${table.name}.${name} that is not modelled`)
      return [name, value]
    }
    return rows.map((row) => new Map(table.columns.map((column) => cell(row, column))))
  }

  /** A random key is replaced by one that the other version gets too. */
  private noteKeys(table: Table, position: number, tables: Database, renamed: Map<string, SqlValue>): void {
    const { name, type } = at(table.columns, position)
    const keysIn = (database: Database): string[] =>
      (database.get(table.name) ?? []).map((row) => exactValueKey(row.get(name) ?? null))
    const known = this.generated.get(`${table.name}.${name}`) ?? new Set<string>()
    this.generated.set(`${table.name}.${name}`, known)
    for (const key of keysIn(tables).filter((each) => !keysIn(this.database).includes(each))) {
      const number = FIRST_GENERATED + known.size
      const stable = type.kind === 'uuid' ? number : type.kind === 'text' ? number.toString(16) : undefined
      if (stable !== undefined) renamed.set(key, stable)
      known.add(stable === undefined ? key : exactValueKey(stable))
    }
  }
}
