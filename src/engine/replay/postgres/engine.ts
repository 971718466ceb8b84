import type { Extensions } from '@electric-sql/pglite'
import type { Numeric } from '../../../core/algebra/numeric.js'
import { quoteText } from '../../../sql/syntax/literal.js'
import { tokenize } from '../../../sql/syntax/tokens.js'
import { statementsOf } from '../ddl.js'
import { atInstant, EngineLost, withinSeconds } from '../embedded.js'
import { PREPARED, SETUP_SECONDS, statementSeconds } from '../engine.js'
import type { Engine, EngineError, EngineOutcome, Replayed, ReplayOptions, ReplayRequest } from '../engine.js'
import { LoadedDdl } from '../loaded-ddl.js'
import { advanceSequences, definitionOf, selectAll } from '../table-sql.js'
import { extensionNames, loadSchema } from './load-schema.js'
import { PostgresError, PostgresSession, UNDEFINED_SCHEMA } from './session.js'
import { availableExtensions, keepingExitCode, startPGlite } from './start.js'

/** PGlite has no autovacuum, and every replay leaves dead rows. */
const REPLAYS_BETWEEN_VACUUMS = 200

function describe({ message: error, sqlState }: PostgresError): EngineError {
  // Out of a resource, past a limit of the program, cancelled, or an internal error.
  if (/^(53|54|57|XX)/.test(sqlState)) return { error, unfinished: true }
  return /^(42|0A|3F)/.test(sqlState) ? { error, rejected: true } : { error }
}

/** Whether the error is about a function of which PostgreSQL has no overload at all, or one in a schema that it lacks. */
function lacksFunction(session: PostgresSession, { message, sqlState }: PostgresError): boolean {
  if (sqlState === UNDEFINED_SCHEMA) return true
  const name = /^function (?:[^(]*\.)?"?([^(."]+)"?\(.* does not exist$/s.exec(message)?.[1]
  if (name === undefined) return false
  return (
    session.run(`SELECT 1 FROM pg_catalog.pg_proc WHERE proname = ${quoteText(name, 'postgres')}`).rows.length === 0
  )
}

function prepare(session: PostgresSession, sql: string): EngineOutcome {
  const count = Math.max(
    0,
    ...tokenize(sql, 'postgres').map(({ kind, text }) => (kind === 'parameter' ? Number(text.slice(1)) : 0)),
  )
  session.run(`PREPARE verieql AS ${sql}`)
  // Some statements are refused only by the planner, such as FOR UPDATE on the optional side of a join.
  const values = count > 0 ? `(${Array<string>(count).fill('NULL').join()})` : ''
  try {
    session.run(`SET LOCAL plan_cache_mode = force_generic_plan; EXPLAIN EXECUTE verieql${values}`)
  } finally {
    session.run('ROLLBACK TO SAVEPOINT data; DEALLOCATE verieql')
  }
  return PREPARED
}

function runStatement(
  session: PostgresSession,
  sql: string,
  { schema, readTables = [], prepareOnly }: ReplayRequest,
): EngineOutcome {
  // A rollback does not rewind sequences.
  for (const reset of readTables.flatMap((key) => advanceSequences(definitionOf(schema, key)))) {
    try {
      session.run(reset)
    } catch (error) {
      if (!(error instanceof PostgresError)) throw error
      session.run('ROLLBACK TO SAVEPOINT data')
    }
  }
  try {
    if (prepareOnly) return prepare(session, sql)
    const result = session.run(sql)
    const tables = new Map(readTables.map((key) => [key, session.run(selectAll(schema, key))]))
    session.run('ROLLBACK TO SAVEPOINT data')
    return { ...result, tables }
  } catch (error) {
    if (!(error instanceof PostgresError)) throw error
    session.run('ROLLBACK TO SAVEPOINT data')
    return { ...describe(error), ...(lacksFunction(session, error) && { lacks: 'function' }) }
  }
}

export class PostgresEngine implements Engine {
  private session?: PostgresSession
  private extensions: Extensions = {}
  private readonly ddl = new LoadedDdl()
  private replays = 0

  async replay(request: ReplayRequest, options: ReplayOptions): Promise<Replayed> {
    const now = request.now ?? Date.now() * 1000
    const outcomes: EngineOutcome[] = []
    do {
      let session: PostgresSession
      try {
        session = await this.begin(request, options, now)
      } catch (error) {
        if (!(error instanceof PostgresError || error instanceof EngineLost)) throw error
        if (error instanceof EngineLost) this.session = undefined
        this.session?.run('ROLLBACK')
        return this.ddl.setupFailed(error.message)
      }
      try {
        for (const sql of request.statements.slice(outcomes.length))
          outcomes.push(withinSeconds(statementSeconds(options), () => runStatement(session, sql, request)))
        session.run('ROLLBACK')
      } catch (error) {
        this.session = undefined
        if (!(error instanceof EngineLost)) throw error
        if (outcomes.length < request.statements.length) outcomes.push({ error: error.message, unfinished: true })
      }
    } while (outcomes.length < request.statements.length)
    return { status: 'ran', engine: 'postgres', outcomes: outcomes.map((one) => this.ddl.explain(one)) }
  }

  async close(): Promise<void> {
    const database = this.session?.database
    this.session = undefined
    if (database) await keepingExitCode(() => database.close())
  }

  /** Leaves the session in a transaction, with the data in place at the savepoint `data`. */
  private async begin(request: ReplayRequest, options: ReplayOptions, now: Numeric): Promise<PostgresSession> {
    const names = extensionNames(statementsOf(request.source))
    const session = await this.sessionWith(await availableExtensions(names), options)
    if (++this.replays % REPLAYS_BETWEEN_VACUUMS === 0) session.run('VACUUM')
    const statements = this.ddl.toLoad(request)
    if (statements)
      this.ddl.record(
        statements,
        withinSeconds(SETUP_SECONDS, () => loadSchema(session, statements)),
      )

    atInstant(now, () => session.run('BEGIN'))
    // Deferred constraints are checked as a commit would check them.
    withinSeconds(SETUP_SECONDS, () =>
      session.run(`${request.setupSql}\n; SET CONSTRAINTS ALL IMMEDIATE; SAVEPOINT data`),
    )
    return session
  }

  /** A session that has these extensions. PGlite loads them only at its start, so it is restarted if one is missing. */
  private async sessionWith(extensions: Extensions, { cacheDirectory }: ReplayOptions): Promise<PostgresSession> {
    if (this.session && Object.keys(extensions).every((name) => name in this.extensions)) return this.session
    await this.close()
    this.extensions = { ...this.extensions, ...extensions }
    this.ddl.forget()
    return (this.session = new PostgresSession(await startPGlite(this.extensions, cacheDirectory)))
  }
}
