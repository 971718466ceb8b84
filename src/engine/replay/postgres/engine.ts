import type { Extensions } from '@electric-sql/pglite'
import type { Numeric } from '../../../core/algebra/numeric.js'
import { neededDdl, type DdlStatement } from '../ddl.js'
import { atInstant, EngineLost, withinSeconds } from '../embedded.js'
import { givenDdlFailures, SETUP_SECONDS, setupFailed, statementSeconds } from '../engine.js'
import type { Engine, EngineError, EngineOutcome, Replayed, ReplayOptions, ReplayRequest } from '../engine.js'
import { advanceSequences, definitionOf, selectAll } from '../table-sql.js'
import { extensionNames, loadSchema } from './load-schema.js'
import { PostgresError, PostgresSession } from './session.js'
import { contribExtensions, keepingExitCode, startPGlite } from './start.js'

/** PGlite has no autovacuum, and every replay leaves dead rows. */
const REPLAYS_BETWEEN_VACUUMS = 200

function describe({ message: error, sqlState }: PostgresError): EngineError {
  // Out of a resource, past a limit of the program, cancelled, or an internal error.
  if (/^(53|54|57|XX)/.test(sqlState)) return { error, unfinished: true }
  return /^(42|0A|3F)/.test(sqlState) ? { error, rejected: true } : { error }
}

function runStatement(
  session: PostgresSession,
  sql: string,
  { schema, readTables = [] }: ReplayRequest,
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
  let outcome: EngineOutcome
  try {
    const result = session.run(sql)
    outcome = { ...result, tables: new Map(readTables.map((key) => [key, session.run(selectAll(schema, key))])) }
  } catch (error) {
    if (!(error instanceof PostgresError)) throw error
    outcome = describe(error)
  }
  session.run('ROLLBACK TO SAVEPOINT data')
  return outcome
}

export class PostgresEngine implements Engine {
  private session?: PostgresSession
  private extensions: Extensions = {}
  private loaded?: ReadonlySet<DdlStatement>
  private failures: readonly string[] = []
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
        return setupFailed(error.message, this.failures)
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
    return { status: 'ran', engine: 'postgres', outcomes: outcomes.map((one) => givenDdlFailures(one, this.failures)) }
  }

  async close(): Promise<void> {
    const database = this.session?.database
    this.session = undefined
    if (database) await keepingExitCode(() => database.close())
  }

  /** Leaves the session in a transaction, with the data in place at the savepoint `data`. */
  private async begin(request: ReplayRequest, options: ReplayOptions, now: Numeric): Promise<PostgresSession> {
    const ddl = neededDdl(request)
    const session = await this.sessionWith(await contribExtensions(extensionNames(ddl)), options)
    if (++this.replays % REPLAYS_BETWEEN_VACUUMS === 0) session.run('VACUUM')
    if (ddl.length === 0 || !ddl.every((statement) => this.loaded?.has(statement))) {
      this.loaded = undefined
      this.failures = withinSeconds(SETUP_SECONDS, () => loadSchema(session, ddl))
      this.loaded = new Set(ddl)
    }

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
    this.loaded = undefined
    return (this.session = new PostgresSession(await startPGlite(this.extensions, cacheDirectory)))
  }
}
