// The relational algebra into which every dialect is lowered. Expressions and relations contain each other, so they
// share a file.
import type { PrimitiveFunction } from './primitive.js'
import type { SqlType, SqlValue } from './type.js'

/** A column is referred to by `id` from anywhere above its producer, so correlation needs nothing special. */
export interface Column {
  readonly id: number
  readonly name: string
  readonly type: SqlType
}

export type ComparisonOperator = '=' | '<>' | '<' | '<=' | '>' | '>='

/** Expressions form a graph: one object may be used many times, so walkers should remember what they have seen. */
export type Expression = { readonly type: SqlType } & (
  | { readonly kind: 'column'; readonly column: Column }
  | { readonly kind: 'constant'; readonly value: SqlValue | null }
  /** A value that is not known, but is the same in both queries: an argument, or the current time. */
  | { readonly kind: 'parameter'; readonly name: string }
  /** Three-valued, on booleans. */
  | { readonly kind: 'and' | 'or'; readonly operands: readonly Expression[] }
  | { readonly kind: 'not' | 'isNull'; readonly operand: Expression }
  /** Both sides are numbers, or of one kind of type. Text compares under the collation of `left`. */
  | {
      readonly kind: 'compare'
      readonly operator: ComparisonOperator
      readonly left: Expression
      readonly right: Expression
    }
  /** IS NOT DISTINCT FROM, on operands as for `compare`. */
  | { readonly kind: 'same'; readonly left: Expression; readonly right: Expression }
  /** Results are all numbers, or all of one kind of type. Only the chosen one can raise an error. */
  | { readonly kind: 'case'; readonly branches: readonly CaseBranch[]; readonly otherwise: Expression }
  | { readonly kind: 'call'; readonly name: PrimitiveFunction; readonly operands: readonly Expression[] }
  /**
   * The conversions that every engine agrees on, none of which rounds a number, shortens text or fails:
   * between number types; between text types; boolean to and from integer; enum to text; date to and from timestamp;
   * timestamp to timestamp or time; anything to json (as `to_json`); and to text from integer, uuid, date, and decimal
   * with a known scale. Any other is an unknown function of the operand that may raise an error.
   */
  | { readonly kind: 'cast'; readonly operand: Expression }
  /**
   * An unknown deterministic function: equal names on equal operands give equal results.
   * `nulls`: `strict` is NULL exactly when an operand is, `propagates` at least then, `never` never.
   */
  | {
      readonly kind: 'opaque'
      readonly name: string
      readonly operands: readonly Expression[]
      readonly nulls: 'strict' | 'propagates' | 'never' | 'unknown'
      /**
       * Set when the user declared it to stand for any function of its signature. An argument that is a whole row
       * appears in `operands` as its columns.
       */
      readonly generic?: { readonly name: string; readonly argumentTypes: readonly (SqlType | WholeRow)[] }
    }
  /** Raises an error when evaluated. */
  | { readonly kind: 'fail'; readonly cause: string }
  | { readonly kind: 'exists'; readonly relation: Relation }
  /** The three-valued OR of `condition` over the rows of `relation`: IN and ANY, and negated twice, ALL. */
  | { readonly kind: 'some'; readonly relation: Relation; readonly condition: Expression }
  /** The only column of the only row: NULL with no row, an error with several. */
  | { readonly kind: 'scalar'; readonly relation: Relation }
)

export interface WholeRow {
  readonly kind: 'row'
  readonly columns: readonly { readonly name: string; readonly type: SqlType }[]
}

export interface CaseBranch {
  readonly when: Expression
  readonly then: Expression
}

export interface Binding {
  readonly column: Column
  readonly expression: Expression
}

export interface SortKey {
  readonly expression: Expression
  readonly descending: boolean
  readonly nullsFirst: boolean
}

/**
 * - `count` counts rows without an operand. It, `sum` (exact), `min` and `max` skip NULLs. AVG is built from them.
 * - `any` is the operand on a row of the engine's choice, NULL or not: a bare column under GROUP BY.
 * - `list` is a JSON or SQL array by the result's type. It keeps NULLs, and is NULL over no rows.
 * - `join` concatenates the texts that are not NULL, with the second operand before each but the first.
 * - `opaque` is an unknown function of the bag of operand rows, or of their list if `order` has keys.
 */
export interface AggregateCall {
  readonly name: 'count' | 'sum' | 'min' | 'max' | 'any' | 'list' | 'join' | { readonly opaque: string }
  readonly operands: readonly Expression[]
  readonly distinct: boolean
  readonly filter?: Expression
  /** For `list`, `join`, `any` (which takes a first row) and `opaque`. Ties are the engine's choice. */
  readonly order: readonly SortKey[]
}

/** `start` and `end` are relative to the current row, negative before it, and absent when unbounded. */
export interface WindowFrame {
  /** With `range`, a constant 0 stands for the current row's peers; any other offset needs a single sort key. */
  readonly unit: 'rows' | 'range' | 'groups'
  readonly start?: Expression
  readonly end?: Expression
}

export type WindowCall =
  | { readonly kind: 'rowNumber' | 'rank' | 'denseRank' }
  /** LEAD, or LAG with a negative offset. */
  | { readonly kind: 'shift'; readonly operand: Expression; readonly offset: Expression; readonly fallback: Expression }
  /** The operand on the frame's row at `position`, counted from 1 at its start or its end. */
  | {
      readonly kind: 'nth'
      readonly operand: Expression
      readonly position: Expression
      readonly fromEnd: boolean
      readonly frame: WindowFrame
    }
  | { readonly kind: 'aggregate'; readonly call: AggregateCall; readonly frame: WindowFrame }

/** A NULL `count` is no limit and a NULL `offset` is 0. Neither is negative. */
export interface Slice {
  readonly count?: Expression
  readonly offset?: Expression
  readonly withTies: boolean
}

/** A bag of rows. One object may be used twice (a CTE) if each use is under a `project` with fresh columns. */
export type Relation =
  /** `columns` are fresh, one for each of the table's. */
  | { readonly kind: 'scan'; readonly table: Table; readonly columns: readonly Column[] }
  | { readonly kind: 'values'; readonly columns: readonly Column[]; readonly rows: readonly (readonly Expression[])[] }
  /** The elements of an array argument, one a row. */
  | { readonly kind: 'elements'; readonly parameter: string; readonly column: Column }
  | { readonly kind: 'filter'; readonly input: Relation; readonly condition: Expression }
  /** Yields only its bindings. A binding may pass a column through under its own id. */
  | { readonly kind: 'project'; readonly input: Relation; readonly bindings: readonly Binding[] }
  /** In an inner or left join, `right` may refer to the columns of `left` (LATERAL). */
  | {
      readonly kind: 'join'
      readonly type: 'inner' | 'left' | 'full'
      readonly left: Relation
      readonly right: Relation
      readonly condition: Expression
    }
  | { readonly kind: 'distinct'; readonly input: Relation }
  /** Matches columns by position. The inputs already have the types of `columns`, up to number types. */
  | {
      readonly kind: 'set'
      readonly operator: 'union' | 'intersect' | 'except'
      readonly all: boolean
      readonly left: Relation
      readonly right: Relation
      readonly columns: readonly Column[]
    }
  /** Yields the keys, then the aggregates. Without keys it yields one row, even from none. */
  | {
      readonly kind: 'aggregate'
      readonly input: Relation
      readonly keys: readonly Binding[]
      readonly calls: readonly { readonly column: Column; readonly call: AggregateCall }[]
    }
  /** Adds a column for each call. The calls see tied rows in one order, of the engine's choice. */
  | {
      readonly kind: 'window'
      readonly input: Relation
      readonly partition: readonly Expression[]
      readonly order: readonly SortKey[]
      readonly calls: readonly { readonly column: Column; readonly call: WindowCall }[]
    }
  /** Which of several tied rows it keeps is the engine's choice. */
  | { readonly kind: 'limit'; readonly input: Relation; readonly order: readonly SortKey[]; readonly slice: Slice }
  /** `seed`, then `step` on the last round's rows until it yields none. Columns match by position. */
  | {
      readonly kind: 'recursive'
      readonly id: number
      readonly all: boolean
      readonly seed: Relation
      readonly step: Relation
      readonly columns: readonly Column[]
    }
  /** Inside `step`: the last round's rows of the `recursive` with this id, under fresh columns. */
  | { readonly kind: 'lastRound'; readonly id: number; readonly columns: readonly Column[] }

export type RelationOf<Kind extends Relation['kind']> = Extract<Relation, { kind: Kind }>

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>

export interface TableColumn extends Column {
  readonly nullable: boolean
  /** A generated column's value, from the row's other columns. */
  readonly generated?: Expression
  readonly autoIncrement?: boolean
}

/** No two rows that satisfy `where` agree on all `keys`. */
export interface UniqueKey {
  readonly keys: readonly Expression[]
  readonly where?: Expression
  readonly nullsDistinct: boolean
}

export interface ForeignKey {
  /** Positions in this table, and in the parent. */
  readonly columns: readonly number[]
  readonly parentColumns: readonly number[]
  /** The referenced table. It is looked up on demand, since tables may refer to each other in a circle. */
  readonly parent: () => Table
  /** MATCH FULL: the columns are NULL all together or not at all. */
  readonly matchFull: boolean
  /** Whether deleting a parent row that is referred to is an error, rather than cascading or setting a value. */
  readonly restrictsDelete: boolean
  /** What a delete does to the row that refers, if it is one of these. */
  readonly onDelete?: 'cascade' | 'setNull'
}

/**
 * A table with its constraints. All scans of a table share one object, and its expressions refer to its own `columns`.
 */
export interface Table {
  /** The key in `Schema.tables`. */
  readonly name: string
  readonly columns: readonly TableColumn[]
  /** The primary key comes first. */
  readonly uniqueKeys: readonly UniqueKey[]
  readonly foreignKeys: readonly ForeignKey[]
  /** No row makes one of these false. NULL is allowed. */
  readonly checks: readonly Expression[]
  /** Constraints that the engine enforces on a counterexample, but that stored rows need not meet (NOT VALID). */
  readonly unvalidated: { readonly checks: readonly Expression[]; readonly foreignKeys: readonly ForeignKey[] }
  /** Whether a constraint could not be modelled and is left out. */
  readonly approximate: boolean
  /**
   * Set for a made-up table that holds unknown rows: those of a materialized view, or the results of a set-returning
   * function.
   */
  readonly standIn?: boolean
}
