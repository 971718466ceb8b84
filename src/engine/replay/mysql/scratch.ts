// A session on the user's server, inside a database of its own that is dropped when the session ends.
import { randomBytes } from 'node:crypto'
import { createConnection, type Connection, type FieldPacket } from 'mysql2/promise'
import { quoteText } from '../../../sql/syntax/literal.js'
import { bytesDatum, jsonDatum, numberDatum, type Datum } from '../datum.js'
import { MAX_ROWS, messageOf, SETUP_SECONDS, type ResultSet } from '../engine.js'
import type { OtherDatabases } from './confine.js'

/** Column types of the wire protocol. */
const NUMBERS = new Set([0, 1, 2, 3, 4, 5, 8, 9, 13, 246])
const TIMES = new Set([7, 11, 12])
const BIT = 16
const JSON_TYPE = 245

/** The modes under which the server would read SQL text differently from our tokenizer and parser. */
const FOREIGN_MODES = /^(ANSI|ANSI_QUOTES|NO_BACKSLASH_ESCAPES|PIPES_AS_CONCAT|ORACLE|MSSQL|DB2|MAXDB|POSTGRESQL)$/

/** How long after the server's own time limit the client gives up. MySQL limits only SELECT. */
const GRACE_SECONDS = 5
/** How long a list of the server's databases is taken to be current. */
const LIST_MILLISECONDS = 250

function decode(cell: unknown, { columnType = -1, extendedFormat }: FieldPacket): Datum {
  if (!Buffer.isBuffer(cell)) return null
  if (columnType === BIT) return numberDatum(BigInt(`0x0${cell.toString('hex')}`).toString())
  if (NUMBERS.has(columnType)) return numberDatum(cell.toString())
  if (TIMES.has(columnType)) return cell.toString().replace(/(\.\d*[1-9])0*$|\.0*$/, '$1')
  return columnType === JSON_TYPE || extendedFormat === 'json' ? jsonDatum(cell.toString()) : bytesDatum(cell)
}

/**
 * Connects without selecting the URL's database, and with multiple statements and local files off, whatever the URL
 * says.
 */
async function connect(url: string): Promise<Connection> {
  const address = new URL(url)
  address.pathname = ''
  for (const option of ['database', 'multipleStatements', 'flags', 'namedPlaceholders'])
    address.searchParams.delete(option)
  const connection = await createConnection({ uri: address.href, flags: ['-LOCAL_FILES', '-MULTI_STATEMENTS'] })
  // A lost connection also fails the query under way, which is where it is reported.
  return connection.on('error', () => undefined)
}

/** What the server answered, as opposed to a failure of the connection. */
export function serverError(error: unknown): { message: string; number: number; sqlState: string } | undefined {
  if (!(error instanceof Error && 'errno' in error && 'sqlState' in error)) return undefined
  const { message, errno, sqlState } = error
  return typeof errno === 'number' && typeof sqlState === 'string' ? { message, number: errno, sqlState } : undefined
}

export class ScratchDatabase implements OtherDatabases {
  readonly name = `verieql_${randomBytes(12).toString('hex')}`
  readonly names = new Set<string>()
  /** Set once the client has given up on a statement, which may still be running. */
  abandoned = false
  /** The `sql_mode` that statements run under, as a literal. */
  mode = "''"
  /** Whether the last statement that returned no rows gave a warning. */
  warned = false
  private listedAt = -Infinity
  private isMariaDb = false
  private seconds = SETUP_SECONDS

  private constructor(
    private readonly connection: Connection,
    readonly url: string,
  ) {}

  /** A new scratch database. The caller must `remove` it. */
  static async create(url: string): Promise<ScratchDatabase> {
    const scratch = new ScratchDatabase(await connect(url), url)
    try {
      await scratch.open()
      return scratch
    } catch (error) {
      await scratch.remove()
      throw error
    }
  }

  /** Runs the action in a new scratch database, and drops that afterwards even on an error. */
  static async use<T>(url: string, action: (scratch: ScratchDatabase) => Promise<T>): Promise<T> {
    const scratch = await ScratchDatabase.create(url)
    try {
      return await action(scratch)
    } finally {
      await scratch.remove()
    }
  }

  async run(sql: string): Promise<ResultSet> {
    const timeout = (this.seconds + GRACE_SECONDS) * 1000
    try {
      const [rows, fields] = await this.connection.query({ sql, timeout, rowsAsArray: true, typeCast: false })
      if (!Array.isArray(rows)) {
        this.warned = 'warningStatus' in rows && rows.warningStatus > 0
        return { columns: [], rows: [] }
      }
      return {
        columns: fields.map(({ name }) => name),
        rows: rows.map((row) => fields.map((field, index) => decode(Reflect.get(row, index), field))),
      }
    } catch (error) {
      if (!serverError(error)) this.abandoned = true
      throw error
    }
  }

  async hasTable(database: string, table: string): Promise<boolean> {
    const lowered = (name: string): string => quoteText(name.toLowerCase(), 'mysql')
    const { rows } = await this.run(
      `SELECT 1 FROM information_schema.tables WHERE lower(table_schema) = ${lowered(database)} AND lower(table_name) = ${lowered(table)}`,
    )
    return rows.length > 0
  }

  async limitStatements(seconds: number): Promise<void> {
    if (seconds === this.seconds) return
    this.seconds = seconds
    await this.run(
      this.isMariaDb
        ? `SET max_statement_time = ${seconds}, max_recursive_iterations = ${MAX_ROWS}`
        : `SET max_execution_time = ${Math.ceil(seconds * 1000)}`,
    )
  }

  /** Reads the names of the server's other databases, unless it has just done so. */
  async listDatabases(): Promise<void> {
    if (performance.now() - this.listedAt < LIST_MILLISECONDS) return
    this.listedAt = performance.now()
    this.names.clear()
    for (const [name] of (await this.run('SHOW DATABASES')).rows)
      if (typeof name === 'string' && name !== this.name) this.names.add(name.toLowerCase())
  }

  private async open(): Promise<void> {
    const [version, mode] = (await this.run('SELECT version(), @@sql_mode')).rows[0] ?? []
    this.isMariaDb = typeof version === 'string' && version.includes('MariaDB')
    const modes = (typeof mode === 'string' ? mode.split(',') : []).filter((name) => !FOREIGN_MODES.test(name))
    this.mode = quoteText(modes.join(','), 'mysql')
    await this.run(`SET NAMES utf8mb4, time_zone = '+00:00', autocommit = 1, sql_mode = ${this.mode}`)
    await this.listDatabases()
    await this.run(`CREATE DATABASE ${this.name} CHARACTER SET utf8mb4`)
    await this.run(`USE ${this.name}`)
  }

  async remove(): Promise<void> {
    const drop = `DROP DATABASE IF EXISTS ${this.name}`
    try {
      if (!this.abandoned) await this.limitStatements(SETUP_SECONDS).then(() => this.run(drop))
    } catch {
      this.abandoned = true
    }
    if (!this.abandoned) return this.connection.end()
    this.connection.destroy()
    const rescue = await connect(this.url).catch((error: unknown) => {
      throw new Error(`${messageOf(error)}, so the database ${this.name} may be left on it`)
    })
    try {
      // Our own session may still hold locks. After a restart of the server, its id could be somebody else's.
      const { threadId } = this.connection
      const [own] = await rescue.query('SELECT 1 FROM information_schema.processlist WHERE id = ? AND db = ?', [
        threadId,
        this.name,
      ])
      if (Array.isArray(own) && own.length > 0) await rescue.query(`KILL ${threadId}`).catch(() => undefined)
      await rescue.query(drop)
    } finally {
      await rescue.end()
    }
  }
}
