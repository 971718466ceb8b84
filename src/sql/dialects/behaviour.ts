// How the three engines put a statement together, side by side.
import type { Dialect } from '../../core/dialect.js'

export type Clause = 'where' | 'group' | 'having' | 'order' | 'subquery'

export interface Behaviour {
  readonly caseSensitiveNames: boolean
  /** In ascending order. */
  readonly nullsFirst: boolean
  /**
   * Whether it refuses what the others make do with: an ambiguous output name, a constant as a sort key, a column
   * that is set twice, an aggregate of an outer query where that query can have none.
   */
  readonly strict: boolean

  /** Whether a table's name is also a value. */
  readonly wholeRows: boolean
  /** Whether a scalar function in FROM is a table of one row. */
  readonly scalarTables: boolean
  /** The table that stands for no table. */
  readonly dummyTable?: string
  /** Other names of an integer primary key. */
  readonly rowIdNames: readonly string[]
  readonly duplicateTableNames: boolean
  /** In a subquery in FROM. */
  readonly duplicateColumns: 'allowed' | 'refused' | 'firstWins'
  /** Where `*` puts the columns that USING merges. */
  readonly mergedColumns: 'firstAsListed' | 'firstInTableOrder' | 'inPlace'
  /** Whether a common table can refer to itself without RECURSIVE. */
  readonly alwaysRecursive: boolean
  /** Whether each round of a recursion is stored in the exact types of its seed. */
  readonly recursionRounds: boolean

  /** How a result column without an alias is named: `byText` as the query spells it, `byColumn` as its table does. */
  readonly unnamedColumns: 'byFunction' | 'byText' | 'byColumn'
  readonly valuesColumns: 'numbered' | 'byText'
  /** The clauses whose expressions may use the aliases of the select list, where no column has the name. */
  readonly aliasesIn: readonly Clause[]
  /** Whether ORDER BY also finds an output under COLLATE, and takes the columns of `*` for aliases. */
  readonly sortsByAnyOutput: boolean
  /** Whether HAVING sees only what is selected or grouped by, and does not itself make the query group. */
  readonly havingSeesOutputs: boolean
  /** Whether a query may read columns that it does not group by. `fromExtreme` takes a lone MIN's or MAX's row. */
  readonly bareColumns: 'refused' | 'anyRow' | 'fromExtreme'
  /** Whether GROUP BY sorts when there is no ORDER BY. */
  readonly groupingSorts: boolean
  /** When a subquery's rows reach the query around it in the order of its ORDER BY. */
  readonly subqueryOrder: 'always' | 'underLimit'
  /** Whether ROLLUP yields its grand total when there are no rows. */
  readonly totalOfNoRows: boolean
  /** Whether BETWEEN compares text as a number with both bounds, if one of them is a number. */
  readonly betweenHasOneType: boolean
  readonly negativeLimit: 'error' | 'unlimited'
  readonly manyRowsAsScalar: 'error' | 'first'
  /** Operators that take their operands the other way round when called as functions. */
  readonly swappedCalls: readonly string[]

  /** Whether the tables that an UPDATE or a DELETE joins include the one that it changes. */
  readonly joinsTarget: boolean
  readonly limitsWrites: boolean
  /** Whether SET sees the values that it has already assigned. */
  readonly assignsInTurn: boolean
  /** The columns that an INSERT without a list of them fills. */
  readonly unlistedColumns: 'leading' | 'all' | 'notGenerated'
  /** The values that ask an auto-increment column for its next one. */
  readonly generatingValues: readonly (null | 0)[]
  /** Whether an enum that can be neither NULL nor its default is its first label. */
  readonly enumsDefaultToFirst: boolean
  /** Whether INSERT IGNORE adjusts bad values and skips rows without a parent, besides skipping duplicates. */
  readonly ignoreAdjusts: boolean
  /** Whether an upsert needs a target, may not update a row twice, and finds a bare column ambiguous. */
  readonly upsertsAtOnce: boolean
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
  qualifierIsDatabase: false,
  returnsCharPadded: true,
  infersParameterTypes: true,
  allowsEmptyInList: false,
}

const MYSQL: Behaviour = {
  caseSensitiveNames: false,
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
  qualifierIsDatabase: true,
  returnsCharPadded: false,
  infersParameterTypes: false,
  allowsEmptyInList: true,
}

export const BEHAVIOUR: Readonly<Record<Dialect, Behaviour>> = { postgres: POSTGRES, mysql: MYSQL, sqlite: SQLITE }
