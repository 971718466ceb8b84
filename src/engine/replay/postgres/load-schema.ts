// Runs the user's DDL in PGlite, leaving out what PGlite lacks and what only the host of the database provides.
import { quoteName } from '../../../sql/syntax/literal.js'
import { tokenize, type Token } from '../../../sql/syntax/tokens.js'
import { respell, type DdlStatement } from '../ddl.js'
import type { DdlFailure } from '../loaded-ddl.js'
import { PostgresError, type PostgresSession, UNDEFINED_SCHEMA } from './session.js'

const UNDEFINED_OBJECT = '42704'
const UNDEFINED_FUNCTION = '42883'
const UNDEFINED_TABLE = '42P01'
/**
 * Also raised for a default that is a bare name, which is how a default that a migration computes at run time is
 * written.
 */
const NOT_SUPPORTED = '0A000'

/** A host that keeps extensions in a schema of their own puts that on the search path. */
const SEARCH_PATH = `SELECT pg_catalog.set_config('search_path', concat_ws(', ', 'public',
    string_agg(DISTINCT extnamespace::regnamespace::text, ', ')), false)
  FROM pg_catalog.pg_extension WHERE extnamespace::regnamespace::text NOT IN ('public', 'pg_catalog')`

const SETTINGS = `RESET ALL; SET TIME ZONE 'UTC'; SET check_function_bodies = off;
  SET client_min_messages = error; SET temp_file_limit = '64MB'; ${SEARCH_PATH}`

/** What may follow the parent of a foreign key, as keywords and symbols between spaces. Other tokens read as `_`. */
const REFERENCE_OPTIONS =
  /^(?:match \w+ |on (?:delete|update) (?:cascade|restrict|no action|set \w+(?: \([^)]*\))?) |(?:not )?deferrable |initially \w+ )*/

const OWN_SCHEMAS = `SELECT nspname FROM pg_namespace WHERE nspname !~ '^pg_' AND nspname <> 'information_schema'`

const CLEAR = `DISCARD TEMP; DO $$ DECLARE own name; BEGIN
    FOR own IN ${OWN_SCHEMAS} LOOP EXECUTE format('DROP SCHEMA %I CASCADE', own); END LOOP;
    CREATE SCHEMA public;
  END $$`

const EMPTY_TABLES = `DO $$ DECLARE own text; BEGIN
    SELECT string_agg(format('%I.%I', schemaname, tablename), ', ') INTO own FROM pg_tables WHERE schemaname IN (${OWN_SCHEMAS});
    IF own IS NOT NULL THEN EXECUTE 'TRUNCATE ' || own; END IF;
  END $$`

/** The names that follow CREATE EXTENSION, also inside DO blocks. */
export function extensionNames(statements: readonly DdlStatement[]): string[] {
  return statements
    .filter(({ object }) => object === 'extension' || object === 'do')
    .flatMap(({ text }) => [...text.matchAll(/\bextension\s+(?:if\s+not\s+exists\s+)?"?([\w-]+)/gi)])
    .map(([, name = '']) => name.toLowerCase())
}

/** The index just past a possibly qualified name and the parentheses that follow it. */
function endOfCall(tokens: readonly Token[], start: number): number {
  let end = start + 1
  while (tokens[end]?.key === '.') end += 2
  for (let depth = 0; end < tokens.length && (depth > 0 || tokens[end]?.key === '('); end++)
    depth += tokens[end]?.key === '(' ? 1 : tokens[end]?.key === ')' ? -1 : 0
  return end
}

/**
 * The statement without what the error says is missing: an unknown type becomes text, and a default or collation is
 * dropped.
 */
function withoutMissingPart(sql: string, error: PostgresError): string | undefined {
  if (error.position === undefined) return undefined
  const tokens = tokenize(sql, 'postgres')
  const offset = Array.from(sql)
    .slice(0, error.position - 1)
    .join('').length
  const start = tokens.findIndex((token) => token.offset === offset)
  if (start < 0) return undefined
  const replace = (end: number, text: string): string =>
    respell(tokens, (token, index) => (index === start ? text : index > start && index < end ? '' : token.text))
  const inDefault = tokens.slice(0, start).findLast(({ key }) => key !== '(')?.key === 'default'
  if (inDefault && [UNDEFINED_FUNCTION, UNDEFINED_SCHEMA, NOT_SUPPORTED].includes(error.sqlState))
    return replace(endOfCall(tokens, start), 'NULL')
  if (error.sqlState !== UNDEFINED_OBJECT && error.sqlState !== UNDEFINED_SCHEMA) return undefined
  if (tokens[start]?.key === 'collate') return replace(endOfCall(tokens, start + 1), '')
  return error.message.startsWith('type ') ? replace(endOfCall(tokens, start), 'text') : undefined
}

/** The statement with CHECK (true) in place of a foreign key to the table, or into the schema, that the error names. */
function withoutMissingParent(sql: string, { message, sqlState }: PostgresError): string | undefined {
  if (sqlState !== UNDEFINED_SCHEMA && sqlState !== UNDEFINED_TABLE) return undefined
  const missing = `${/"(.*)"/.exec(message)?.[1] ?? ''}.`
  const tokens = tokenize(sql, 'postgres')
  const nameAfter = (index: number): string =>
    tokens
      .slice(index + 1, endOfCall(tokens, index + 1))
      .map(({ value }) => value)
      .join('')
      .replace(/\(.*|$/, '.')
  const at = tokens.findIndex(({ key }, index) => key === 'references' && nameAfter(index).startsWith(missing))
  if (at < 0) return undefined
  const foreign = tokens.findLastIndex(({ key }, index) => key === 'foreign' && index < at)
  const start = foreign >= 0 && endOfCall(tokens, foreign + 1) === at ? foreign : at
  const parentEnd = endOfCall(tokens, at + 1)
  const rest = tokens.slice(parentEnd).map(({ key }) => `${key || '_'} `)
  const end = parentEnd + (REFERENCE_OPTIONS.exec(rest.join(''))?.[0].split(' ').length ?? 1) - 1
  return respell(tokens, ({ text }, index) =>
    index === start ? 'CHECK (true)' : index > start && index < end ? '' : text,
  )
}

function errorOf(session: PostgresSession, sql: string): PostgresError | undefined {
  try {
    session.run(sql)
    return undefined
  } catch (error) {
    if (error instanceof PostgresError) return error
    throw error
  }
}

function runTolerantly(session: PostgresSession, statement: DdlStatement, sql: string): DdlFailure | undefined {
  const error = errorOf(session, sql)
  if (!error) return undefined
  const unlinked = withoutMissingParent(sql, error)
  if (unlinked !== undefined) return runTolerantly(session, statement, unlinked)
  const schema = error.sqlState === UNDEFINED_SCHEMA ? /"(.*)"/.exec(error.message)?.[1] : undefined
  if (schema !== undefined && !errorOf(session, `CREATE SCHEMA ${quoteName(schema, 'postgres')}`))
    return runTolerantly(session, statement, sql)
  const reduced = withoutMissingPart(sql, error)
  if (reduced === undefined || reduced === sql) return { statement, cause: error.message }
  const failure = runTolerantly(session, statement, reduced)
  return failure ?? (error.message.startsWith('type ') ? { statement, cause: error.message, inPart: true } : undefined)
}

/** Replaces whatever the session held. Returns the statements that failed. */
export function loadSchema(session: PostgresSession, statements: readonly DdlStatement[]): DdlFailure[] {
  session.run(`${SETTINGS}; ${CLEAR}`)
  const failures = statements.flatMap((statement, index) => {
    // Each file has a session of its own.
    if (statement.file !== statements[index - 1]?.file) session.run(SETTINGS)
    const failure = runTolerantly(session, statement, statement.text)
    const setsPath = ({ file, object }: DdlStatement): boolean => object === 'set' && file === statement.file
    if (statement.object === 'extension' && !statements.some(setsPath)) session.run(SEARCH_PATH)
    return failure ?? []
  })
  session.run(SETTINGS)
  // A DO block may have inserted rows.
  if (statements.some(({ object }) => object === 'do')) session.run(EMPTY_TABLES)
  return failures
}
