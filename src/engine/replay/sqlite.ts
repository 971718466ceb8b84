import { createRequire } from 'node:module'
import type { Database, SqlJsStatic, SqlValue } from 'sql.js'
import { bytesDatum, datumToValue, numberDatum, type Datum } from './datum.js'
import type { DdlStatement } from './ddl.js'
import { atInstant, EngineLost, withinSeconds } from './embedded.js'
import { MAX_ROWS, messageOf, PREPARED, SETUP_SECONDS, statementSeconds, TOO_MANY_ROWS } from './engine.js'
import type { Engine, EngineOutcome, Replayed, ReplayOptions, ReplayRequest, ResultSet } from './engine.js'
import { lookUp, scalarTypes, type FunctionTable } from './function-sql.js'
import { type DdlFailure, LoadedDdl } from './loaded-ddl.js'
import { selectAll } from './table-sql.js'

/** A prepared statement, with the option that sql.js has and its type declarations lack. */
interface SqliteStatement {
  step(): boolean
  get(parameters: null, options: { useBigInt: true }): (SqlValue | bigint)[]
  getColumnNames(): string[]
  free(): boolean
}

interface SqliteSchemaFile {
  readonly file: Uint8Array
  readonly failures: readonly DdlFailure[]
}

/** sql.js keeps one instance for each copy of its module, and an interrupted instance has to be replaced. */
async function freshInstance(): Promise<SqlJsStatic> {
  const require = createRequire(import.meta.url)
  const start = require('sql.js') as (options: { useOldExtensionFunctions: boolean }) => Promise<SqlJsStatic>
  Reflect.deleteProperty(require.cache, require.resolve('sql.js'))
  // Otherwise sql.js replaces some of SQLite's functions with its own.
  return start({ useOldExtensionFunctions: false })
}

function toDatum(cell: SqlValue | bigint): Datum {
  if (typeof cell === 'number' || typeof cell === 'bigint') return numberDatum(String(cell))
  return cell === null || typeof cell === 'string' ? cell : bytesDatum(cell)
}

function fetchAll(cursor: SqliteStatement): ResultSet {
  const rows: Datum[][] = []
  while (rows.length <= MAX_ROWS && cursor.step()) rows.push(cursor.get(null, { useBigInt: true }).map(toDatum))
  const columns = cursor.getColumnNames()
  cursor.free()
  return { columns, rows }
}

function defineFunction(database: Database, table: FunctionTable): void {
  const types = scalarTypes(table)
  const body = (...cells: SqlValue[]): unknown =>
    lookUp(
      table,
      types.map((type, index) => datumToValue(toDatum(cells[index] ?? null), type)),
    )
  database.create_function(table.name, Object.defineProperty(body, 'length', { value: types.length }))
}

/** Whether the WebAssembly instance itself failed. */
function isLost(error: unknown): boolean {
  const broken = error instanceof EngineLost || error instanceof RangeError || error instanceof WebAssembly.RuntimeError
  return broken || messageOf(error) === 'out of memory'
}

/** The message of an error that SQLite raised. Throws `EngineLost` for any other. */
function engineMessage(error: unknown): string {
  if (isLost(error)) throw new EngineLost(messageOf(error))
  return messageOf(error)
}

function loadSchema(sqlite: SqlJsStatic, statements: readonly DdlStatement[]): SqliteSchemaFile {
  const database = new sqlite.Database()
  const failures: DdlFailure[] = []
  for (const statement of statements) {
    try {
      database.run(statement.text)
    } catch (error) {
      failures.push({ statement, cause: engineMessage(error) })
    }
  }
  const file = database.export()
  database.close()
  return { file, failures }
}

/**
 * sql.js reads a double-quoted name that matches no column as a string, which the drivers' builds of SQLite refuse. That
 * may be meant, unless the statement quotes its tables that way too, as a query builder does.
 */
function withStrictNames(sql: string): string {
  if (!/\b(?:from|into|update)\s+"/i.test(sql)) return sql
  return sql.replace(/'[^']*'|`[^`]*`|--.*|\/\*[^]*?\*\/|"((?:[^"]|"")*)"/g, (text, name: string | undefined) =>
    name === undefined ? text : `\`${name.replaceAll('""', '"').replaceAll('`', '``')}\``,
  )
}

/** Builds of SQLite differ in their functions, and in whether a write may have a LIMIT, as it may in better-sqlite3. */
function needsOtherBuild(sql: string, error: string): boolean {
  const limitsWrite =
    /^near "(?:limit|order)": syntax error/i.test(error) && /(?:^|\))\s*(?:update|delete)\b/i.test(sql)
  return limitsWrite || error.startsWith('no such function')
}

function runStatement(
  database: Database,
  sql: string,
  { schema, readTables = [], prepareOnly }: ReplayRequest,
): EngineOutcome {
  let cursor: SqliteStatement
  try {
    cursor = database.prepare(prepareOnly ? withStrictNames(sql) : sql)
  } catch (error) {
    const message = engineMessage(error)
    return { error: message, rejected: true, ...(needsOtherBuild(sql, message) && { lacks: 'function' }) }
  }
  if (prepareOnly) return PREPARED
  try {
    const result = fetchAll(cursor)
    if (result.rows.length > MAX_ROWS) return TOO_MANY_ROWS
    const tables = readTables.map((key) => [key, fetchAll(database.prepare(selectAll(schema, key)))] as const)
    return { ...result, tables: new Map(tables) }
  } catch (error) {
    return { error: engineMessage(error) }
  }
}

export class SqliteEngine implements Engine {
  private sqlite?: SqlJsStatic
  private readonly ddl = new LoadedDdl()
  /** A database with the loaded DDL and no rows. */
  private empty: Uint8Array = new Uint8Array()

  async replay(request: ReplayRequest, options: ReplayOptions): Promise<Replayed> {
    const now = request.now ?? Date.now() * 1000
    const guarded = <T>(action: () => T, seconds: number = SETUP_SECONDS): T =>
      atInstant(now, () => withinSeconds(seconds, action))
    let file: Uint8Array
    try {
      const sqlite = (this.sqlite ??= await freshInstance())
      const statements = this.ddl.toLoad(request)
      if (statements) {
        const loaded = guarded(() => loadSchema(sqlite, statements))
        this.empty = loaded.file
        this.ddl.record(statements, loaded.failures)
      }
      file = guarded(() => withCopy(sqlite, this.empty, request, (database) => database.run(request.setupSql).export()))
    } catch (error) {
      if (isLost(error)) this.sqlite = undefined
      return this.ddl.setupFailed(messageOf(error))
    }
    const outcomes: EngineOutcome[] = []
    for (const sql of request.statements) {
      const sqlite: SqlJsStatic = (this.sqlite ??= await freshInstance())
      try {
        const run = (): EngineOutcome => withCopy(sqlite, file, request, (copy) => runStatement(copy, sql, request))
        outcomes.push(guarded(run, statementSeconds(options)))
      } catch (error) {
        this.sqlite = undefined
        outcomes.push({ error: messageOf(error), unfinished: true })
      }
    }
    return { status: 'ran', engine: 'sqlite', outcomes: outcomes.map((one) => this.ddl.explain(one)) }
  }

  close(): Promise<void> {
    this.sqlite = undefined
    this.ddl.forget()
    return Promise.resolve()
  }
}

function withCopy<T>(sqlite: SqlJsStatic, file: Uint8Array, request: ReplayRequest, use: (copy: Database) => T): T {
  // sql.js would write into the array that it is given.
  const copy = new sqlite.Database(file.slice())
  try {
    copy.run('PRAGMA foreign_keys = ON')
    for (const table of request.functions ?? []) defineFunction(copy, table)
    return use(copy)
  } finally {
    copy.close()
  }
}
