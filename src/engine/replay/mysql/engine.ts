import * as numeric from '../../../core/algebra/numeric.js'
import { SECOND } from '../../../core/algebra/value-text.js'
import { Problem } from '../../../core/problem.js'
import type { Schema } from '../../../sql/catalog.js'
import { quoteName, quoteText } from '../../../sql/syntax/literal.js'
import { tokenize, type Token } from '../../../sql/syntax/tokens.js'
import { respell, type DdlStatement } from '../ddl.js'
import { MAX_ROWS, messageOf, PREPARED, SETUP_SECONDS, statementSeconds, TOO_MANY_ROWS } from '../engine.js'
import type {
  Engine,
  EngineError,
  EngineOutcome,
  Replayed,
  ReplayOptions,
  ReplayRequest,
  ResultSet,
} from '../engine.js'
import { type DdlFailure, LoadedDdl } from '../loaded-ddl.js'
import { definitionOf, selectAll, tableName } from '../table-sql.js'
import { refuseDdl, refuseSetup, refuseStatement } from './confine.js'
import { ScratchDatabase, serverError } from './scratch.js'

/** The server's error numbers. */
const UNKNOWN_COLLATION = 1273
const UNKNOWN_NAME = new Set([1051, 1054, 1109, 1146])
const UNKNOWN_FUNCTION = 1305
const INCOMPLETE_ROLLBACK = 1196
const RECURSION_CUT_SHORT = 1931
const LIMITS = new Set([1021, 1037, 1038, 1041, 1114, 1205, 1317, 1436, 1969, 3024, 3636])
const REJECTIONS = new Set([1052, 1093, 1111, 1221, 1222, 1241, 1267, 1270, 1271, 1288, 4015, 4016])

/** How long a scratch database is kept for the next replay. */
const IDLE_MILLISECONDS = 1000

/**
 * SQL rebuilt from the tokens that were checked, so that a versioned comment cannot carry unchecked SQL to the server.
 */
function plainText(tokens: readonly Token[]): string {
  return respell(tokens, ({ text }) => text)
}

/** Removes the DEFINER clause, since dumps name an account that need not exist on this server. */
function withoutDefiner(tokens: readonly Token[], object: string): Token[] {
  const end = tokens.findIndex(({ key }) => key === object || key === 'sql')
  const start = tokens.findIndex(({ key }, index) => key === 'definer' && index < end)
  return tokens.filter((_, index) => start < 0 || index < start || index >= end)
}

async function runDdl(scratch: ScratchDatabase, statement: DdlStatement): Promise<string | undefined> {
  const { object } = statement
  const tokens = withoutDefiner(statement.tokens, object)
  const refusal = refuseDdl({ tokens, object }, scratch)
  if (refusal !== undefined) return refusal
  // Unqualified, DROP FUNCTION would look among the server's loadable functions first.
  const qualifyAt = object === 'function' && tokens[0]?.key === 'drop' ? tokens.length - 1 : -1
  try {
    await scratch
      .run(respell(tokens, ({ text }, index) => (index === qualifyAt ? `${scratch.name}.${text}` : text)))
      .catch((error: unknown) => {
        if (serverError(error)?.number !== UNKNOWN_COLLATION) throw error
        // MariaDB's names for the collations of MySQL 8.
        return scratch.run(
          respell(tokens, ({ text }) =>
            text.replace(
              /^(\W?utf8mb4)_0900_(bin)?/i,
              (_, set: string, bin?: string) => `${set}_${bin ? 'nopad_bin' : 'uca1400_nopad_'}`,
            ),
          ),
        )
      })
    return undefined
  } catch (error) {
    if (!serverError(error)) throw error
    return messageOf(error)
  }
}

/**
 * Spells each table and alias in one way. Servers on Linux tell such names apart by case; those on macOS and Windows do
 * not.
 */
function withUniformCase(tokens: readonly Token[], schema: Schema): string {
  const spellings = new Map<string, string>()
  tokens.forEach(({ value }, index) => {
    if (tokens[index + 1]?.key === '.') spellings.set(value.toLowerCase(), value)
  })
  for (const { name } of [...schema.tables.values(), ...schema.views.values()]) spellings.set(name.toLowerCase(), name)
  return respell(tokens, ({ kind, text, value }) => {
    const spelling = kind === 'word' || kind === 'quoted' ? spellings.get(value.toLowerCase()) : undefined
    return spelling === undefined ? text : kind === 'word' ? spelling : quoteName(spelling, 'mysql')
  })
}

function runInAnyCase(
  scratch: ScratchDatabase,
  tokens: readonly Token[],
  { schema }: ReplayRequest,
  wrap: (sql: string) => string = (sql) => sql,
): Promise<ResultSet> {
  return scratch.run(wrap(plainText(tokens))).catch((error: unknown) => {
    if (!UNKNOWN_NAME.has(serverError(error)?.number ?? 0)) throw error
    return scratch.run(wrap(withUniformCase(tokens, schema)))
  })
}

async function hasWarning(scratch: ScratchDatabase, number: number): Promise<boolean> {
  return (await scratch.run('SHOW WARNINGS')).rows.some((row) => row[1] === number)
}

function statementsIn(script: string): Token[][] {
  const statements: Token[][] = [[]]
  for (const token of tokenize(script, 'mysql')) {
    if (token.key === ';') statements.push([])
    else statements.at(-1)?.push(token)
  }
  return statements.filter((tokens) => tokens.length > 0)
}

/** Returns the statements that were refused or failed. */
async function loadSchema(scratch: ScratchDatabase, statements: readonly DdlStatement[]): Promise<DdlFailure[]> {
  const failures: DdlFailure[] = []
  await scratch.limitStatements(SETUP_SECONDS)
  // A dump creates children before their parents.
  await scratch.run('SET foreign_key_checks = 0')
  for (const statement of statements) {
    const cause = await runDdl(scratch, statement)
    if (cause !== undefined) failures.push({ statement, cause })
  }
  return failures
}

/** Starts a transaction and creates the data in it. Returns why that failed, if it did. */
async function setUp(scratch: ScratchDatabase, request: ReplayRequest): Promise<string | undefined> {
  const seconds = numeric.format(numeric.divide(request.now ?? Date.now() * 1000, SECOND), 6)
  const usual = `foreign_key_checks = 1, sql_mode = ${scratch.mode}`
  await scratch.run(`SET ${usual}, timestamp = ${seconds}, time_zone = '+00:00', autocommit = 0`)
  const statements = statementsIn(request.setupSql)
  for (const tokens of statements) {
    const failure =
      (await refuseSetup(tokens, scratch)) ??
      (await runInAnyCase(scratch, tokens, request).then(() => undefined, messageOf))
    if (failure !== undefined) return describe(scratch, failure).error
  }
  if (statements.some(([first]) => first?.key === 'set')) await scratch.run(`SET ${usual}`)
  return undefined
}

function describe(scratch: ScratchDatabase, thrown: unknown): EngineError {
  const answer = serverError(thrown)
  const error = messageOf(thrown).replaceAll(`\`${scratch.name}\`.`, '').replaceAll(`${scratch.name}.`, '')
  if (!answer || LIMITS.has(answer.number)) return { error, unfinished: true }
  if (answer.number === UNKNOWN_FUNCTION) return { error, rejected: true, lacks: 'function' }
  return answer.sqlState.startsWith('42') || REJECTIONS.has(answer.number) ? { error, rejected: true } : { error }
}

async function runStatement(
  scratch: ScratchDatabase,
  tokens: readonly Token[],
  request: ReplayRequest,
): Promise<EngineOutcome> {
  const { schema, readTables = [] } = request
  try {
    const refusal = await refuseStatement(tokens, scratch)
    if (refusal !== undefined) return { error: refusal, unfinished: true }
    if (request.prepareOnly) {
      const marked = tokenize(
        respell(tokens, ({ kind, text }) => (kind === 'parameter' ? '?' : text)),
        'mysql',
      )
      await runInAnyCase(scratch, marked, request, (sql) => `PREPARE verieql FROM ${quoteText(sql, 'mysql')}`)
      return PREPARED
    }
    const result = await runInAnyCase(scratch, tokens, request)
    const recursive = tokens.some(({ key }) => key === 'recursive')
    if (result.rows.length > MAX_ROWS || (recursive && (await hasWarning(scratch, RECURSION_CUT_SHORT))))
      return TOO_MANY_ROWS
    const tables = new Map<string, ResultSet>()
    for (const key of readTables) tables.set(key, await scratch.run(selectAll(schema, key)))
    return { ...result, tables }
  } catch (error) {
    return describe(scratch, error)
  }
}

/** Resets the AUTO_INCREMENT counters, which a rollback leaves advanced. */
async function rewindCounters(scratch: ScratchDatabase, { schema, readTables = [] }: ReplayRequest): Promise<void> {
  for (const table of readTables.map((key) => definitionOf(schema, key)))
    if (table.columns.some(({ autoIncrement }) => autoIncrement))
      await scratch.run(`ALTER TABLE ${tableName(table, 'mysql')} AUTO_INCREMENT = 1`)
}

/** Returns whether the tables are empty again. Those of some storage engines cannot be rolled back. */
async function rollBack(scratch: ScratchDatabase): Promise<boolean> {
  if (scratch.abandoned) return false
  await scratch.run('ROLLBACK')
  return !(scratch.warned && (await hasWarning(scratch, INCOMPLETE_ROLLBACK)))
}

function isWrite(tokens: readonly Token[]): boolean {
  return tokens.some(
    ({ key }, index) => ['insert', 'replace', 'update', 'delete'].includes(key) && tokens[index + 1]?.key !== '(',
  )
}

/** Keeps one scratch database, with empty tables, for as long as replays on its schema follow each other closely. */
export class MysqlEngine implements Engine {
  private scratch?: ScratchDatabase
  private readonly ddl = new LoadedDdl()
  private idleTimer?: NodeJS.Timeout
  private removal: Promise<unknown> = Promise.resolve()

  async replay(untimed: ReplayRequest, options: ReplayOptions): Promise<Replayed> {
    const request = { ...untimed, now: untimed.now ?? Date.now() * 1000 }
    const outcomes: EngineOutcome[] = []
    clearTimeout(this.idleTimer)
    try {
      for (;;) {
        const scratch = await this.scratchFor(request, options.mysqlUrl ?? '')
        await scratch.limitStatements(statementSeconds(options))
        const failed = await this.runUpToWrite(scratch, request, outcomes)
        const isClean = (await rollBack(scratch)) && !/^create function/im.test(request.setupSql)
        if (!isClean) await this.discard()
        if (failed) return failed
        if (outcomes.length === request.statements.length) return { status: 'ran', engine: 'mysql', outcomes }
      }
    } catch (error) {
      const cause = await this.discard().then(
        () => error,
        (worse: unknown) => worse,
      )
      if (error instanceof Problem) throw error
      return { status: 'setupFailed', error: `the MySQL server could not be used: ${messageOf(cause)}` }
    } finally {
      this.idleTimer = setTimeout(() => void this.close(), IDLE_MILLISECONDS)
    }
  }

  async close(): Promise<void> {
    clearTimeout(this.idleTimer)
    this.removal = Promise.allSettled([this.removal, this.discard()])
    await this.removal
  }

  private async discard(): Promise<void> {
    const { scratch } = this
    this.scratch = undefined
    this.ddl.forget()
    await scratch?.remove()
  }

  private async scratchFor(request: ReplayRequest, url: string): Promise<ScratchDatabase> {
    if (this.scratch?.url !== url) await this.discard()
    const statements = this.ddl.toLoad(request)
    if (statements) await this.discard()
    await this.scratch?.listDatabases()
    const scratch = (this.scratch ??= await ScratchDatabase.create(url))
    if (statements) this.ddl.record(statements, await loadSchema(scratch, statements))
    return scratch
  }

  /** Creates the data, and adds the outcomes of the next statements, up to the first that may change it. */
  private async runUpToWrite(
    scratch: ScratchDatabase,
    request: ReplayRequest,
    outcomes: EngineOutcome[],
  ): Promise<Replayed | undefined> {
    await rewindCounters(scratch, request)
    const failure = await setUp(scratch, request)
    if (failure !== undefined) return this.ddl.setupFailed(failure)
    for (const sql of request.statements.slice(outcomes.length)) {
      const tokens = tokenize(sql, 'mysql')
      outcomes.push(this.ddl.explain(await runStatement(scratch, tokens, request)))
      if (scratch.abandoned || (isWrite(tokens) && !request.prepareOnly)) break
    }
    return undefined
  }
}
