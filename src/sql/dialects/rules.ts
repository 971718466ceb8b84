// The interface through which a dialect gives meaning to SQL: its conversions, functions and aggregates. Its grammar is
// in syntax.ts.
import type { AggregateCall, Expression } from '../../core/algebra/operators.js'
import type { Statement } from '../../core/algebra/statement.js'
import type { SqlType } from '../../core/algebra/type.js'
import type { Schema } from '../catalog.js'
import type { QuerySyntax } from '../syntax/ast.js'
import type { LowerOptions, PlaceholderBinding } from '../syntax/placeholder.js'
import type { Nulls, Operand } from '../values/operand.js'
import type { Behaviour } from './behaviour.js'

/** A dialect's rules for converting between types. */
export interface Coercion {
  /** The type of a string literal. */
  readonly text: SqlType
  /** The type of an argument, by its JavaScript type, where the query suggests no other. */
  readonly hostTypes: Readonly<Record<PlaceholderBinding['hostType'], SqlType>>
  readonly number: (literal: string) => Expression
  /** The operand as WHERE or AND reads it. */
  readonly condition: (operand: Operand) => Expression
  /**
   * Both operands in the types in which they are compared.
   * `listed` is for BETWEEN, IN over a list and CASE, where MySQL compares more digits than it does for `=`.
   */
  readonly comparable: (
    left: Operand,
    right: Operand,
    use: 'equality' | 'order',
    listed?: boolean,
  ) => [Expression, Expression]
  /** The type of a CASE, or with `asColumn` of a column of a UNION. */
  readonly commonType: (operands: readonly Operand[], asColumn?: boolean) => SqlType
  /** Converts implicitly, to a type that `commonType` or a function asks for. */
  readonly coerce: (operand: Operand, type: SqlType) => Expression
  readonly cast: (operand: Operand, typeName: string, types: Schema['types']) => Operand
  /** The operand as a column of this type stores it. */
  readonly assign: (operand: Operand, type: SqlType) => Expression
  /**
   * The value as it is after sorting, grouping or a temporary table. MySQL drops the hidden digits of a quotient there.
   */
  readonly materialize: (value: Expression) => Expression
  /**
   * The value once it has passed through a function or a list, or with `keepsAffinity` a subquery.
   * In SQLite it then no longer compares as the column that it came from.
   */
  readonly detached: (value: Expression, keepsAffinity?: boolean) => Expression
  /** The value as the caller gets it. */
  readonly output: (value: Expression) => Expression
}

/**
 * Lowers a call of a function or an operator. Returning `undefined` makes the call an unknown function, which is always
 * safe.
 */
export type ScalarFunction = (...operands: Operand[]) => Operand | undefined

/** Narrows the rows that an aggregate reads: to those that meet `only`, and with `distinct` to one of each value. */
export interface AggregatedRows {
  readonly only?: Expression
  readonly distinct?: boolean
}

/** One call of an aggregate, in a group or over a window. */
export interface Aggregation {
  /** Whether the rows pass through GROUP BY or a window. */
  readonly buffered: boolean
  readonly distinct: boolean
  readonly separator?: string
  /** The result of a primitive aggregate, under the call's DISTINCT, FILTER and ORDER BY. */
  readonly add: (
    name: AggregateCall['name'],
    operands: readonly Expression[],
    type: SqlType,
    rows?: AggregatedRows,
  ) => Expression
}

export type AggregateFunction = (aggregation: Aggregation, ...operands: Operand[]) => Operand

/** A table of functions. A key is `name/2` for a call with two operands, or just `name` for any number. */
export type Functions<Definition> = Readonly<Record<string, Definition>>

/** What is known of a function that is not modelled. A `type` that is absent is that of its first operand. */
export interface Signature {
  readonly type?: SqlType
  readonly nulls: Nulls
  /** It reads text, or builds a date, and raises an error on what it cannot. */
  readonly mayFail?: boolean
}

export type WriteRules = Pick<DialectRules, 'functions' | 'condition' | 'comparable'>

export type SyntaxCheck = (
  parsed: { readonly sql: string; readonly statement: QuerySyntax },
  schema: Schema,
  options: LowerOptions,
) => void

export interface DialectRules extends Coercion {
  /** These two throw on a statement that the engine rejects, for a dialect whose engine may not be there to ask. */
  readonly checkSyntax?: SyntaxCheck
  readonly checkLowered?: (statement: Statement, sql: string) => void
  /** Operators and functions. */
  readonly functions: Functions<ScalarFunction>
  /** What changes within an INSERT or an UPDATE, if the dialect is stricter there. */
  readonly inWrites?: WriteRules
  readonly aggregates: Functions<AggregateFunction>
  readonly signatures: ReadonlyMap<string, Signature>
  /** Names that are calls without parentheses. */
  readonly bareFunctions: ReadonlySet<string>
  readonly volatile: ReadonlySet<string>
  /** The columns of each built-in function that returns rows. A column without a type has the operand's. */
  readonly setReturning: ReadonlyMap<string, readonly { readonly name: string; readonly type?: SqlType }[]>
  readonly behaviour: Behaviour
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

/** One table from several groups of signatures, each made with `each`. */
export function signatureTable(signatures: Readonly<Record<string, Signature>>): ReadonlyMap<string, Signature> {
  return new Map(Object.entries(signatures))
}
