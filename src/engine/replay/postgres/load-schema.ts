// Runs the user's DDL in PGlite, leaving out types, functions and collations that PGlite lacks.
import { tokenize, type Token } from '../../../sql/syntax/tokens.js'
import { respell, type DdlStatement } from '../ddl.js'
import { PostgresError, type PostgresSession } from './session.js'

const UNDEFINED_OBJECT = '42704'
const UNDEFINED_FUNCTION = '42883'
const UNDEFINED_SCHEMA = '3F000'
/**
 * Also raised for a default that is a bare name, which is how a default that a migration computes at run time is
 * written.
 */
const NOT_SUPPORTED = '0A000'

const SETTINGS = `RESET ALL; SET search_path = public; SET TIME ZONE 'UTC'; SET check_function_bodies = off;
  SET client_min_messages = error; SET temp_file_limit = '64MB'`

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

function runTolerantly(session: PostgresSession, sql: string): string | undefined {
  try {
    session.run(sql)
    return undefined
  } catch (error) {
    if (!(error instanceof PostgresError)) throw error
    const reduced = withoutMissingPart(sql, error)
    return reduced === undefined || reduced === sql ? error.message : runTolerantly(session, reduced)
  }
}

/** Replaces whatever the session held. Returns the statements that failed, each with its place and cause. */
export function loadSchema(session: PostgresSession, statements: readonly DdlStatement[]): string[] {
  session.run(`${SETTINGS}; ${CLEAR}`)
  const failures = statements.flatMap(({ text, file, place }, index) => {
    // Each file has a session of its own.
    if (file !== statements[index - 1]?.file) session.run(SETTINGS)
    const failure = runTolerantly(session, text)
    return failure === undefined ? [] : [`${place}: ${failure}`]
  })
  session.run(SETTINGS)
  // A DO block may have inserted rows.
  if (statements.some(({ object }) => object === 'do')) session.run(EMPTY_TABLES)
  return failures
}
