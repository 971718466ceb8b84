// How the engines differ in the meaning of a statement, as one table of flags for each.
import type { Dialect } from '../../core/dialect.js'

export type Clause = 'where' | 'group' | 'having' | 'order' | 'subquery'

export interface Behaviour {
  /** Names that differ in case are different names, once the parser has folded the unquoted ones. */
  readonly caseSensitiveNames: boolean
  /** Whether the case of a table's name or alias counts depends on the system that the server runs on. */
  readonly tableCaseVaries?: boolean
  /** NULL sorts before every value in ascending order. */
  readonly nullsFirst: boolean
  /**
   * The engine rejects what the others accept: an ambiguous output name, a constant as a sort key, a column that is set
   * twice, and an aggregate of an outer query where that query can have none.
   */
  readonly strict: boolean

  /** A table's name can be used as a value, which is its whole row. */
  readonly wholeRows: boolean
  /** Whether a scalar function in FROM is a table of one row. */
  readonly scalarTables: boolean
  /** The name of a built-in table with one row, for a SELECT that needs no table. */
  readonly dummyTable?: string
  /** Other names of an integer primary key. */
  readonly rowIdNames: readonly string[]
  /** Two tables in one FROM may have the same name. */
  readonly duplicateTableNames: boolean
  /** What happens when a subquery in FROM has two columns of the same name. */
  readonly duplicateColumns: 'allowed' | 'refused' | 'firstWins'
  /** Where `*` puts the columns that USING merges. */
  readonly mergedColumns: 'firstAsListed' | 'firstInTableOrder' | 'inPlace'
  /** Whether a common table can refer to itself without RECURSIVE. */
  readonly alwaysRecursive: boolean
  /** Each round of a recursive query is rounded to the column types of its first SELECT. */
  readonly recursionRounds: boolean

  /** How a result column without an alias is named: `byText` as the query spells it, `byColumn` as its table does. */
  readonly unnamedColumns: 'byFunction' | 'byText' | 'byColumn'
  /** How the columns of VALUES are named: `column1`, `column2` and so on, or by the text of the first row. */
  readonly valuesColumns: 'numbered' | 'byText'
  /** The clauses whose expressions may use the aliases of the select list, where no column has the name. */
  readonly aliasesIn: readonly Clause[]
  /** ORDER BY also finds an output column inside COLLATE, and treats the columns of `*` as aliases. */
  readonly sortsByAnyOutput: boolean
  /** Whether HAVING sees only what is selected or grouped by, and does not itself make the query group. */
  readonly havingSeesOutputs: boolean
  /** Whether a query may read columns that it does not group by. `fromExtreme` takes a lone MIN's or MAX's row. */
  readonly bareColumns: 'refused' | 'anyRow' | 'fromExtreme'
  /** Whether GROUP BY sorts when there is no ORDER BY. */
  readonly groupingSorts: boolean
  /** ROW_NUMBER, RANK and DENSE_RANK are unsigned. */
  readonly unsignedRanks?: boolean
  /** When a subquery's rows reach the query around it in the order of its ORDER BY. */
  readonly subqueryOrder: 'always' | 'underLimit'
  /** Whether ROLLUP yields its grand total when there are no rows. */
  readonly totalOfNoRows: boolean
  /** Whether BETWEEN compares with both bounds in one type, so text as a number if one of them is a number. */
  readonly betweenHasOneType: boolean
  /** What a negative LIMIT or OFFSET does. */
  readonly negativeLimit: 'error' | 'unlimited'
  /** What a scalar subquery does when it has several rows. */
  readonly manyRowsAsScalar: 'error' | 'first'
  /** Operators that take their operands the other way round when called as functions. */
  readonly swappedCalls: readonly string[]

  /** Whether the tables that an UPDATE or a DELETE joins include the one that it changes. */
  readonly joinsTarget: boolean
  /** UPDATE and DELETE take a LIMIT. */
  readonly limitsWrites: boolean
  /** Whether SET sees the values that it has already assigned. */
  readonly assignsInTurn: boolean
  /** The columns that an INSERT without a list of them fills. */
  readonly unlistedColumns: 'leading' | 'all' | 'notGenerated'
  /** The values that ask an auto-increment column for its next one. */
  readonly generatingValues: readonly (null | 0)[]
  /** A NOT NULL enum column without a default takes its first label. */
  readonly enumsDefaultToFirst: boolean
  /** Whether INSERT IGNORE adjusts bad values and skips rows without a parent, besides skipping duplicates. */
  readonly ignoreAdjusts: boolean
  /** REPLACE stores the default of a NOT NULL column in place of a NULL. */
  readonly replaceFillsNulls?: boolean
  /**
   * An upsert handles all its rows at once. It then needs a conflict target, may not update a row twice, and finds an
   * unqualified column ambiguous.
   */
  readonly upsertsAtOnce: boolean
  /** A subquery in SET or RETURNING sees the rows that the statement has already written. */
  readonly subqueriesSeeOwnWrites: boolean
  /** The constants in the list of an IN take one type with its left side, so that `0.1` beside a `real` is rounded. */
  readonly inListHasOneType: boolean
  /** Integer arithmetic is done in the type of its operands, and fails where that is too small. So does a cast. */
  readonly narrowIntegersOverflow: boolean
  /** JSON is text that a function has just made. Read from a column of a subquery, it is plain text again. */
  readonly jsonIsMarkedText: boolean
  /** The `a` in `a.t` names a database, which the schema may not describe. Otherwise it names a schema. */
  readonly qualifierIsDatabase: boolean
  /** The caller gets a CHAR(n) with the spaces that fill it. */
  readonly returnsCharPadded: boolean
  /**
   * The server gives each parameter the type of what it meets, and rejects a value that is not of that type, such as
   * 1.5 for an integer or '' for a uuid. Otherwise a parameter keeps the type of its JavaScript value.
   */
  readonly infersParameterTypes: boolean
  /** `x IN ()` is false. Otherwise it is a syntax error. */
  readonly allowsEmptyInList: boolean
}

const POSTGRES: Behaviour = {
  caseSensitiveNames: true,
  nullsFirst: false,
  strict: true,
  wholeRows: true,
  scalarTables: true,
  dummyTable: undefined,
  rowIdNames: [],
  duplicateTableNames: false,
  duplicateColumns: 'allowed',
  mergedColumns: 'firstAsListed',
  alwaysRecursive: false,
  recursionRounds: false,
  unnamedColumns: 'byFunction',
  valuesColumns: 'numbered',
  aliasesIn: [],
  sortsByAnyOutput: false,
  havingSeesOutputs: false,
  bareColumns: 'refused',
  groupingSorts: false,
  subqueryOrder: 'always',
  totalOfNoRows: true,
  betweenHasOneType: false,
  negativeLimit: 'error',
  manyRowsAsScalar: 'error',
  swappedCalls: [],
  joinsTarget: false,
  limitsWrites: false,
  assignsInTurn: false,
  unlistedColumns: 'leading',
  generatingValues: [],
  enumsDefaultToFirst: false,
  ignoreAdjusts: false,
  upsertsAtOnce: true,
  subqueriesSeeOwnWrites: false,
  inListHasOneType: true,
  narrowIntegersOverflow: true,
  jsonIsMarkedText: false,
  qualifierIsDatabase: false,
  returnsCharPadded: true,
  infersParameterTypes: true,
  allowsEmptyInList: false,
}

const MYSQL: Behaviour = {
  caseSensitiveNames: false,
  tableCaseVaries: true,
  nullsFirst: true,
  strict: false,
  wholeRows: false,
  scalarTables: false,
  dummyTable: 'dual',
  rowIdNames: [],
  duplicateTableNames: false,
  duplicateColumns: 'refused',
  mergedColumns: 'firstInTableOrder',
  alwaysRecursive: false,
  recursionRounds: true,
  unnamedColumns: 'byText',
  valuesColumns: 'byText',
  aliasesIn: ['group', 'having', 'order', 'subquery'],
  sortsByAnyOutput: false,
  havingSeesOutputs: true,
  bareColumns: 'anyRow',
  groupingSorts: true,
  subqueryOrder: 'underLimit',
  totalOfNoRows: false,
  betweenHasOneType: true,
  negativeLimit: 'error',
  manyRowsAsScalar: 'error',
  swappedCalls: [],
  joinsTarget: true,
  limitsWrites: true,
  assignsInTurn: true,
  unlistedColumns: 'all',
  generatingValues: [null, 0],
  enumsDefaultToFirst: true,
  ignoreAdjusts: true,
  upsertsAtOnce: false,
  subqueriesSeeOwnWrites: false,
  inListHasOneType: false,
  narrowIntegersOverflow: false,
  jsonIsMarkedText: false,
  qualifierIsDatabase: true,
  returnsCharPadded: false,
  infersParameterTypes: false,
  allowsEmptyInList: false,
}

const SQLITE: Behaviour = {
  caseSensitiveNames: false,
  nullsFirst: true,
  strict: false,
  wholeRows: false,
  scalarTables: false,
  dummyTable: undefined,
  rowIdNames: ['rowid', '_rowid_', 'oid'],
  duplicateTableNames: true,
  duplicateColumns: 'firstWins',
  mergedColumns: 'inPlace',
  alwaysRecursive: true,
  recursionRounds: false,
  unnamedColumns: 'byColumn',
  valuesColumns: 'numbered',
  aliasesIn: ['where', 'group', 'having', 'order'],
  sortsByAnyOutput: true,
  havingSeesOutputs: false,
  bareColumns: 'fromExtreme',
  groupingSorts: false,
  subqueryOrder: 'always',
  totalOfNoRows: true,
  betweenHasOneType: false,
  negativeLimit: 'unlimited',
  manyRowsAsScalar: 'first',
  swappedCalls: ['like', 'glob', 'regexp'],
  joinsTarget: false,
  limitsWrites: true,
  assignsInTurn: false,
  unlistedColumns: 'notGenerated',
  generatingValues: [null],
  enumsDefaultToFirst: false,
  ignoreAdjusts: false,
  upsertsAtOnce: false,
  replaceFillsNulls: true,
  subqueriesSeeOwnWrites: true,
  inListHasOneType: false,
  narrowIntegersOverflow: false,
  jsonIsMarkedText: true,
  qualifierIsDatabase: true,
  returnsCharPadded: false,
  infersParameterTypes: false,
  allowsEmptyInList: true,
}

export const BEHAVIOUR: Readonly<Record<Dialect, Behaviour>> = { postgres: POSTGRES, mysql: MYSQL, sqlite: SQLITE }
