// What a schema script may say, for each engine and its command-line client.
import type { Dialect } from '../../../core/dialect.js'

export interface DdlGrammar {
  /** Matches a line that the command-line client handles itself, and does not send to the engine. */
  readonly clientCommand: RegExp
  /** A client command such as `\g` ends the statement before it, even in the middle of a line. */
  readonly backslashEndsStatement: boolean
  /** A routine's unquoted body starts with BEGIN ATOMIC. Otherwise BEGIN alone starts it. */
  readonly bodyNeedsBeginAtomic: boolean
  /** A string is accepted where a name is expected. */
  readonly stringsAsNames: boolean
  /** `"a"` is a string if no column has that name. */
  readonly unknownQuotedNamesAreStrings: boolean
  /** Any words, or none, may stand for a column's type. */
  readonly freeFormTypeNames: boolean
  /** A cast may name an enum or a domain of the schema. */
  readonly userDefinedTypes: boolean
  /** SERIAL and its variants declare a column that counts up. */
  readonly serialTypes: boolean
  /** KEY, INDEX, FULLTEXT and SPATIAL declare an index among a table's columns. */
  readonly indexesInTables: boolean
  /** A key's name may follow its keyword: `UNIQUE KEY name (a)`. */
  readonly namesAfterKeyword: boolean
  /** One table constraint may follow another without a comma. */
  readonly constraintsWithoutCommas: boolean
  /** Any expression may be a key of an index, without parentheses of its own. */
  readonly bareIndexExpressions: boolean
  /** `f(a)` as a key of an index is a call. Otherwise `a(10)` is a prefix of a column. */
  readonly bareIndexCalls: boolean
  /** In ALTER TABLE, the words after ADD, DROP or RENAME that are not the name of a column. */
  readonly nonColumnTargets: readonly string[]
  /** `ALTER TABLE a RENAME b`. */
  readonly renameWithoutTo: boolean
  /** `ALTER VIEW a AS SELECT ...`. */
  readonly alterViewTakesQuery: boolean
  /** A table may inherit from another or be its partition, and then follows changes to its columns. */
  readonly tableInheritance: boolean
  /** ALTER TABLE can link and unlink tables, and switch triggers and row level security on and off. */
  readonly tableSwitches: boolean
  /** A routine's options come first, and the rest is its body. Otherwise the body is one of them. */
  readonly routineOptionsPrecedeBody: boolean
  /** ALTER FUNCTION can change a routine's name, schema, volatility or strictness. */
  readonly alterRoutineChangesMeaning: boolean
  /** DO runs a block of procedural code. Otherwise it only evaluates expressions. */
  readonly doBlocks: boolean
  /** Inside a routine, EXECUTE takes SQL text without the word IMMEDIATE. */
  readonly executeTakesText: boolean
  /** Outside a routine, `SELECT ... INTO a` creates the table `a`. */
  readonly selectIntoCreatesTable: boolean
  /** Conditions on `pg_catalog` and `information_schema` around DDL can be decided from the schema. */
  readonly catalogGuards: boolean
}

const POSTGRES: DdlGrammar = {
  clientCommand: /^\\/,
  backslashEndsStatement: true,
  bodyNeedsBeginAtomic: true,
  stringsAsNames: false,
  unknownQuotedNamesAreStrings: false,
  freeFormTypeNames: false,
  userDefinedTypes: true,
  serialTypes: true,
  indexesInTables: false,
  namesAfterKeyword: false,
  constraintsWithoutCommas: false,
  bareIndexExpressions: false,
  bareIndexCalls: true,
  nonColumnTargets: ['to'],
  renameWithoutTo: false,
  alterViewTakesQuery: false,
  tableInheritance: true,
  tableSwitches: true,
  routineOptionsPrecedeBody: false,
  alterRoutineChangesMeaning: true,
  doBlocks: true,
  executeTakesText: true,
  selectIntoCreatesTable: true,
  catalogGuards: true,
}

const MYSQL: DdlGrammar = {
  clientCommand: /^(?:delimiter\s|source\s|\\|--)/i,
  backslashEndsStatement: false,
  bodyNeedsBeginAtomic: false,
  stringsAsNames: false,
  unknownQuotedNamesAreStrings: false,
  freeFormTypeNames: false,
  userDefinedTypes: false,
  serialTypes: true,
  indexesInTables: true,
  namesAfterKeyword: true,
  constraintsWithoutCommas: false,
  bareIndexExpressions: false,
  bareIndexCalls: false,
  nonColumnTargets: ['partition', 'system', 'to', 'as'],
  renameWithoutTo: true,
  alterViewTakesQuery: true,
  tableInheritance: false,
  tableSwitches: false,
  routineOptionsPrecedeBody: true,
  alterRoutineChangesMeaning: false,
  doBlocks: false,
  executeTakesText: false,
  selectIntoCreatesTable: false,
  catalogGuards: false,
}

const SQLITE: DdlGrammar = {
  clientCommand: /^\.[a-z]/,
  backslashEndsStatement: false,
  bodyNeedsBeginAtomic: false,
  stringsAsNames: true,
  unknownQuotedNamesAreStrings: true,
  freeFormTypeNames: true,
  userDefinedTypes: false,
  serialTypes: false,
  indexesInTables: false,
  namesAfterKeyword: false,
  constraintsWithoutCommas: true,
  bareIndexExpressions: true,
  bareIndexCalls: false,
  nonColumnTargets: ['to'],
  renameWithoutTo: false,
  alterViewTakesQuery: false,
  tableInheritance: false,
  tableSwitches: false,
  routineOptionsPrecedeBody: false,
  alterRoutineChangesMeaning: false,
  doBlocks: false,
  executeTakesText: false,
  selectIntoCreatesTable: false,
  catalogGuards: false,
}

export const DDL_GRAMMAR: Readonly<Record<Dialect, DdlGrammar>> = { postgres: POSTGRES, mysql: MYSQL, sqlite: SQLITE }
