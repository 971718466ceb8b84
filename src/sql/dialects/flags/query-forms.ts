// The forms of expression and clause that only some engines have. Operators are in ../syntax.ts.
import type { Dialect } from '../../../core/dialect.js'

export interface QueryForms {
  /** `'a' 'b'` is `'ab'`, even on one line. */
  readonly adjacentStringsJoin: boolean
  /** `_latin1'a'` and `_binary'a'`. */
  readonly characterSetIntroducers: boolean
  /** The types whose name may stand before a string, as in `date '2020-01-01'`. */
  readonly typedLiterals: 'anyType' | 'datesAndTimes' | 'none'
  /** The type of `timestamp '...'`, where that is not the type of the same name. */
  readonly timestampLiteralType: string | undefined
  /** `INTERVAL a + 1 DAY`: the amount is any expression, and a unit must follow. */
  readonly intervalTakesExpression: boolean
  /** `CONVERT(a, type)` is a cast. */
  readonly convertCasts: boolean
  /** `ARRAY(SELECT ...)`. */
  readonly arraySubqueries: boolean
  /** `a = ANY (...)`, and likewise SOME and ALL. */
  readonly quantifiedComparisons: boolean
  /** `(VALUES ...)` in an expression is a subquery. Otherwise `VALUES(a)` is a function. */
  readonly valuesSubqueries: boolean
  /** `a JOIN (b, c)`. */
  readonly tableListsInJoins: boolean
  /** `UPDATE a, b SET ...`. */
  readonly tableListsInUpdate: boolean
  /** `UPDATE IGNORE`. */
  readonly updateIgnore: boolean
  /** `USE INDEX (...)`, and likewise FORCE and IGNORE. */
  readonly indexHints: boolean
  /** `INDEXED BY name` and `NOT INDEXED`. */
  readonly indexedBy: boolean
  /** Words that only say how to run a statement, such as `SQL_NO_CACHE` and `STRAIGHT_JOIN`. */
  readonly executionModifiers: boolean
  /** `LOCK IN SHARE MODE`. */
  readonly lockInShareMode: boolean
  /** `DISTINCTROW` means DISTINCT. */
  readonly distinctRow: boolean
  /** `f(name := value)`. */
  readonly colonEqualsArguments: boolean
  /** `GROUP BY ALL a` means `GROUP BY a`. */
  readonly groupByAll: boolean
  /** `BETWEEN ASYMMETRIC` means BETWEEN. */
  readonly betweenAsymmetric: boolean
  /** `TABLE a` means `SELECT * FROM a`. */
  readonly tableQueries: boolean
  /** `MATCH (a) AGAINST (...)`. */
  readonly matchAgainst: boolean
  /** `NORMALIZE(a, NFC)`. */
  readonly normalizeForm: boolean
  /** `a OPERATOR(pg_catalog.+) b`. */
  readonly qualifiedOperators: boolean
  /** `IS JSON`, `IS DOCUMENT` and `IS NORMALIZED`. */
  readonly formatTests: boolean
  /** `@name`. */
  readonly userVariables: boolean
}

const POSTGRES: QueryForms = {
  adjacentStringsJoin: false,
  characterSetIntroducers: false,
  typedLiterals: 'anyType',
  timestampLiteralType: undefined,
  intervalTakesExpression: false,
  convertCasts: false,
  arraySubqueries: true,
  quantifiedComparisons: true,
  valuesSubqueries: true,
  tableListsInJoins: false,
  tableListsInUpdate: false,
  updateIgnore: false,
  indexHints: false,
  indexedBy: false,
  executionModifiers: false,
  lockInShareMode: false,
  distinctRow: false,
  colonEqualsArguments: true,
  groupByAll: true,
  betweenAsymmetric: true,
  tableQueries: true,
  matchAgainst: false,
  normalizeForm: true,
  qualifiedOperators: true,
  formatTests: true,
  userVariables: false,
}

const MYSQL: QueryForms = {
  adjacentStringsJoin: true,
  characterSetIntroducers: true,
  typedLiterals: 'datesAndTimes',
  timestampLiteralType: 'datetime(6)',
  intervalTakesExpression: true,
  convertCasts: true,
  arraySubqueries: false,
  quantifiedComparisons: true,
  valuesSubqueries: false,
  tableListsInJoins: true,
  tableListsInUpdate: true,
  updateIgnore: true,
  indexHints: true,
  indexedBy: false,
  executionModifiers: true,
  lockInShareMode: true,
  distinctRow: true,
  colonEqualsArguments: false,
  groupByAll: false,
  betweenAsymmetric: false,
  tableQueries: false,
  matchAgainst: true,
  normalizeForm: false,
  qualifiedOperators: false,
  formatTests: false,
  userVariables: true,
}

const SQLITE: QueryForms = {
  adjacentStringsJoin: false,
  characterSetIntroducers: false,
  typedLiterals: 'none',
  timestampLiteralType: undefined,
  intervalTakesExpression: false,
  convertCasts: false,
  arraySubqueries: false,
  quantifiedComparisons: false,
  valuesSubqueries: true,
  tableListsInJoins: true,
  tableListsInUpdate: false,
  updateIgnore: false,
  indexHints: false,
  indexedBy: true,
  executionModifiers: false,
  lockInShareMode: false,
  distinctRow: false,
  colonEqualsArguments: false,
  groupByAll: false,
  betweenAsymmetric: false,
  tableQueries: false,
  matchAgainst: false,
  normalizeForm: false,
  qualifiedOperators: false,
  formatTests: false,
  userVariables: false,
}

export const QUERY_FORMS: Readonly<Record<Dialect, QueryForms>> = { postgres: POSTGRES, mysql: MYSQL, sqlite: SQLITE }
