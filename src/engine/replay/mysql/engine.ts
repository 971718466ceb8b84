import * as numeric from '../../../core/algebra/numeric.js'
import { SECOND } from '../../../core/algebra/value-text.js'
import { Problem } from '../../../core/problem.js'
import type { Schema } from '../../../sql/catalog.js'
import { quoteName } from '../../../sql/syntax/literal.js'
import { tokenize, type Token } from '../../../sql/syntax/tokens.js'
import { neededDdl, respell, type DdlStatement } from '../ddl.js'
import { givenDdlFailures, MAX_ROWS, messageOf, setupFailed, statementSeconds, TOO_MANY_ROWS } from '../engine.js'
import type { Engine, EngineError, EngineOutcome, Replayed, ReplayRequest, ResultSet } from '../engine.js'
import { definitionOf, selectAll, tableName } from '../table-sql.js'
import { refuseDdl, refuseSetup, refuseStatement } from './confine.js'
import { ScratchDatabase, serverError } from './scratch.js'

/** The server's error numbers. */
const UNKNOWN_COLLATION = 1273
const UNKNOWN_NAME = new Set([1051, 1054, 1109, 1146])
const INCOMPLETE_ROLLBACK = 1196
const RECURSION_CUT_SHORT = 1931
const LIMITS = new Set([1021, 1037, 1038, 1041, 1114, 1205, 1317, 1436, 1969, 3024, 3636])
const REJECTIONS = new Set([1052, 1093, 1111, 1221, 1222, 1241, 1267, 1270, 1271, 1288, 4015, 4016])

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

function runInAnyCase(scratch: ScratchDatabase, tokens: readonly Token[], schema: Schema): Promise<ResultSet> {
  return scratch.run(plainText(tokens)).catch((error: unknown) => {
    if (!UNKNOWN_NAME.has(serverError(error)?.number ?? 0)) throw error
    return scratch.run(withUniformCase(tokens, schema))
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

/** Returns the statements that were refused or failed, each with its place and cause. */
async function loadSchema(scratch: ScratchDatabase, request: ReplayRequest): Promise<string[]> {
  const failures: string[] = []
  // A dump creates children before their parents.
  await scratch.run('SET foreign_key_checks = 0')
  for (const statement of neededDdl(request)) {
    const failure = await runDdl(scratch, statement)
    if (failure !== undefined) failures.push(`${statement.place}: ${failure}`)
  }
  return failures
}

/** Returns why the data could not be created, if it could not. */
async function setUp(scratch: ScratchDatabase, request: ReplayRequest): Promise<string | undefined> {
  const seconds = numeric.format(numeric.divide(request.now ?? Date.now() * 1000, SECOND), 6)
  await scratch.run(`SET foreign_key_checks = 1, timestamp = ${seconds}, @verieql_mode = @@sql_mode`)
  for (const tokens of statementsIn(request.setupSql)) {
    const failure =
      (await refuseSetup(tokens, scratch)) ??
      (await runInAnyCase(scratch, tokens, request.schema).then(() => undefined, messageOf))
    if (failure !== undefined) return describe(scratch, failure).error
  }
  await scratch.run('SET foreign_key_checks = 1, sql_mode = @verieql_mode')
  return undefined
}

function describe(scratch: ScratchDatabase, thrown: unknown): EngineError {
  const answer = serverError(thrown)
  const error = messageOf(thrown).replaceAll(`\`${scratch.name}\`.`, '').replaceAll(`${scratch.name}.`, '')
  if (!answer || LIMITS.has(answer.number)) return { error, unfinished: true }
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
    const result = await runInAnyCase(scratch, tokens, schema)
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

/** Returns whether the data is as it was. Tables of some storage engines cannot be rolled back. */
async function rollBack(scratch: ScratchDatabase, tokens: readonly Token[], request: ReplayRequest): Promise<boolean> {
  if (scratch.abandoned) return false
  await scratch.run('ROLLBACK')
  if (!tokens.some(({ key }) => ['insert', 'replace', 'update', 'delete'].includes(key))) return true
  if (await hasWarning(scratch, INCOMPLETE_ROLLBACK)) return false
  await rewindCounters(scratch, request)
  return true
}

/** Each call has its own connection and database, so that nothing is left on the server between calls. */
export const mysqlEngine: Engine = {
  async replay(request, options) {
    const timed = { ...request, now: request.now ?? Date.now() * 1000 }
    const outcomes: EngineOutcome[] = []
    const runRest = async (scratch: ScratchDatabase): Promise<Replayed | undefined> => {
      const ddlFailures = await loadSchema(scratch, timed)
      const failure = await setUp(scratch, timed)
      if (failure !== undefined) return setupFailed(failure, ddlFailures)
      await rewindCounters(scratch, timed)
      await scratch.limitStatements(statementSeconds(options))
      for (const sql of request.statements.slice(outcomes.length)) {
        const tokens = tokenize(sql, 'mysql')
        await scratch.run('START TRANSACTION')
        outcomes.push(givenDdlFailures(await runStatement(scratch, tokens, timed), ddlFailures))
        if (!(await rollBack(scratch, tokens, timed))) break
      }
      return undefined
    }
    try {
      do {
        const failed = await ScratchDatabase.use(options.mysqlUrl ?? '', runRest)
        if (failed) return failed
      } while (outcomes.length < request.statements.length)
    } catch (error) {
      if (error instanceof Problem) throw error
      return setupFailed(`the MySQL server could not be used: ${messageOf(error)}`)
    }
    return { status: 'ran', engine: 'mysql', outcomes }
  },
  close: () => Promise.resolve(),
}
