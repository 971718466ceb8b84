// What a dialect has to say about meaning. Its grammar is in syntax.ts.
import type { AggregateCall, Expression } from '../../algebra/operators.js'
import type { SqlType } from '../../algebra/type.js'
import type { Schema } from '../catalog.js'
import type { Placeholder } from '../placeholder.js'
import type { Nulls, Operand } from '../values/operand.js'

export interface Coercion {
  /** The type of a string literal. */
  readonly text: SqlType
  readonly hostTypes: Readonly<Record<Placeholder['hostType'], SqlType>>
  number(literal: string): Expression
  /** The operand as WHERE or AND reads it. */
  condition(operand: Operand): Expression
  /**
   * Both operands in the types in which they are compared.
   * `listed` is for BETWEEN, IN over a list and CASE, where MySQL compares more digits than it does for `=`.
   */
  comparable(left: Operand, right: Operand, use: 'equality' | 'order', listed?: boolean): [Expression, Expression]
  /** The type of a CASE, or with `asColumn` of a column of a UNION. */
  commonType(operands: readonly Operand[], asColumn?: boolean): SqlType
  /** Converts implicitly, to a type that `commonType` or a function asks for. */
  coerce(operand: Operand, type: SqlType): Expression
  cast(operand: Operand, typeName: string, types: Schema['types']): Operand
  /** The operand as a column of this type stores it. */
  assign(operand: Operand, type: SqlType): Expression
  /** The value once it is sorted, grouped or held in a temporary table. */
  materialize(value: Expression): Expression
  /** The value as the caller gets it. */
  output(value: Expression): Expression
}

/** `undefined` leaves the call to be an unknown function. */
export type ScalarFunction = (...operands: Operand[]) => Operand | undefined

/** One call of an aggregate, in a group or over a window. */
export interface Aggregation {
  /** Whether the rows pass through GROUP BY or a window. */
  readonly buffered: boolean
  readonly distinct: boolean
  readonly separator?: string
  /** The result of a primitive aggregate, under the call's DISTINCT, FILTER and ORDER BY, of rows that meet `only`. */
  add(name: AggregateCall['name'], operands: readonly Expression[], type: SqlType, only?: Expression): Expression
}

export type AggregateFunction = (aggregation: Aggregation, ...operands: Operand[]) => Operand

/** By `name/number of operands`, or by `name` for any number. */
export type Functions<Definition> = Readonly<Record<string, Definition>>

/** What is known of a function that is not modelled. A `type` that is absent is that of its first operand. */
export interface Signature {
  readonly type?: SqlType
  readonly nulls: Nulls
}

export interface Rules extends Coercion {
  /** Operators and functions. */
  readonly functions: Functions<ScalarFunction>
  /** In place of `functions` within an INSERT or an UPDATE, if the dialect is stricter there. */
  readonly functionsInWrites?: Functions<ScalarFunction>
  readonly aggregates: Functions<AggregateFunction>
  readonly signatures: ReadonlyMap<string, Signature>
  /** Names that are calls without parentheses. */
  readonly bareFunctions: ReadonlySet<string>
  readonly volatile: ReadonlySet<string>
  /** The columns of each built-in function that returns rows. A column without a type has the operand's. */
  readonly setReturning: ReadonlyMap<string, readonly { readonly name: string; readonly type?: SqlType }[]>
  readonly behaviour: Behaviour
}

/** How queries are put together. */
export interface Behaviour {
  readonly caseSensitiveNames: boolean
  /** In ascending order. */
  readonly nullsFirst: boolean
  /** Whether a query may read columns that it does not group by. `fromExtreme` takes a lone MIN's or MAX's row. */
  readonly bareColumns: 'refused' | 'anyRow' | 'fromExtreme'
  /** The clauses whose expressions may use the aliases of the select list, where no column has the name. */
  readonly aliasesIn: readonly ('where' | 'group' | 'having' | 'order' | 'subquery')[]
  /** Whether HAVING sees only what is selected or grouped by. */
  readonly havingSeesOutputs: boolean
  /** Whether GROUP BY sorts when there is no ORDER BY. */
  readonly groupingSorts: boolean
  /** Whether ROLLUP yields its grand total when there are no rows. */
  readonly totalOfNoRows: boolean
  /** Where `*` puts the columns that USING merges. */
  readonly mergedColumns: 'firstAsListed' | 'firstInTableOrder' | 'inPlace'
  /** How a result column without an alias is named. */
  readonly unnamedColumns: 'byFunction' | 'byText'
  readonly valuesColumn: (position: number, text: string) => string
  readonly duplicateColumns: 'allowed' | 'refused' | 'firstWins'
  readonly wholeRows: boolean
  /** Whether a common table can refer to itself without RECURSIVE. */
  readonly alwaysRecursive: boolean
  readonly negativeLimit: 'error' | 'unlimited'
  readonly manyRowsAsScalar: 'error' | 'first'
  /** Whether SET sees the values that it has already assigned. */
  readonly assignsInTurn: boolean
  /** Whether NULL for an auto-increment column asks for its next value. */
  readonly nullGenerates: boolean
  /** Whether INSERT IGNORE adjusts bad values and skips rows without a parent, besides skipping duplicates. */
  readonly ignoreAdjusts: boolean
}

export function lookUp<Definition>(
  functions: Functions<Definition>,
  name: string,
  count: number,
): Definition | undefined {
  return functions[`${name}/${count}`] ?? (Object.hasOwn(functions, name) ? functions[name] : undefined)
}

export function names(text: string): string[] {
  return text.trim().split(/\s+/)
}

/** Gives each of the space-separated names the same entry. */
export function each<Entry>(text: string, entry: Entry): Record<string, Entry> {
  return Object.fromEntries(names(text).map((name) => [name, entry]))
}
