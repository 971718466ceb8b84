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
}

export function behaviourOf(dialect: Dialect): Behaviour {
  const by = <const Value>(postgres: Value, mysql: Value, sqlite: Value): Value =>
    ({ postgres, mysql, sqlite })[dialect]
  return {
    caseSensitiveNames: by(true, false, false),
    nullsFirst: by(false, true, true),
    strict: by(true, false, false),

    wholeRows: by(true, false, false),
    scalarTables: by(true, false, false),
    dummyTable: by(undefined, 'dual', undefined),
    rowIdNames: by([], [], ['rowid', '_rowid_', 'oid']),
    duplicateTableNames: by(false, false, true),
    duplicateColumns: by('allowed', 'refused', 'firstWins'),
    mergedColumns: by('firstAsListed', 'firstInTableOrder', 'inPlace'),
    alwaysRecursive: by(false, false, true),
    recursionRounds: by(false, true, false),

    unnamedColumns: by('byFunction', 'byText', 'byColumn'),
    valuesColumns: by('numbered', 'byText', 'numbered'),
    aliasesIn: by([], ['group', 'having', 'order', 'subquery'], ['where', 'group', 'having', 'order']),
    sortsByAnyOutput: by(false, false, true),
    havingSeesOutputs: by(false, true, false),
    bareColumns: by('refused', 'anyRow', 'fromExtreme'),
    groupingSorts: by(false, true, false),
    subqueryOrder: by('always', 'underLimit', 'always'),
    totalOfNoRows: by(true, false, true),
    betweenHasOneType: by(false, true, false),
    negativeLimit: by('error', 'error', 'unlimited'),
    manyRowsAsScalar: by('error', 'error', 'first'),
    swappedCalls: by([], [], ['like', 'glob', 'regexp']),

    joinsTarget: by(false, true, false),
    limitsWrites: by(false, true, true),
    assignsInTurn: by(false, true, false),
    unlistedColumns: by('leading', 'all', 'notGenerated'),
    generatingValues: by([], [null, 0], [null]),
    enumsDefaultToFirst: by(false, true, false),
    ignoreAdjusts: by(false, true, false),
    upsertsAtOnce: by(true, false, false),
  }
}
