// The values of a program on one path. Arrays and objects have a known form there, and only their scalars are terms.
import type { SqlType } from '../../../core/algebra/type.js'
import type { ClassCode, FunctionCode, ValueShape } from '../../../core/program/code.js'
import type { Term } from '../../smt/index.js'

export type Primitive = string | number | boolean | bigint | null | undefined

/**
 * A value that depends on the tables or the arguments. `type` says what `term` holds, so the string '3' that a driver
 * makes of a bigint is a `string` of an integer type. `data` is a stored document or array.
 */
export interface Scalar {
  readonly kind: 'scalar'
  readonly js: 'string' | 'number' | 'bigint' | 'boolean' | 'date' | 'data'
  readonly type: SqlType
  /** A Date can be changed in place. */
  term: Term
  readonly isNull: Term
  readonly isUndefined: Term
  /** The name of the given value that it is. */
  readonly given?: string
  /** Set for a result's column as it came. */
  readonly isColumn?: boolean
  /** For an instant as a string: whether `toISOString` wrote it, and not the database. */
  readonly isIso?: boolean
}

export interface ArrayValue {
  readonly kind: 'array'
  items: Value[]
  /** Set for an array that the function was handed. */
  readonly given?: string
}

export interface Entry {
  readonly key: Value
  value: Value
  /** Where its key was written: in a select list, or in an object literal. Absent for a computed key. */
  readonly origin?: 'row' | 'literal'
}

/** An object that the function was handed, or got from code that is not followed. Its fields are made on demand. */
export interface Given {
  readonly name: string
  readonly shape: ValueShape
}

export interface ObjectValue {
  readonly kind: 'object'
  entries: Entry[]
  readonly class?: ClassValue
  /** The argument that was spread into it. */
  spreads?: string
  /** Supplies the fields that `entries` lacks. */
  given?: Given
  /** For an instance of a class that is not followed, such as Error: that class, and its constructor's arguments. */
  base?: { readonly name: string; readonly args: readonly Value[] }
}

export interface Collection {
  readonly kind: 'map' | 'set'
  entries: Entry[]
}

export interface Variables {
  readonly slots: Map<number, { value: Value }>
  readonly parent?: Variables
  readonly self: Value
  /** The class in which the code is written. */
  readonly home?: ClassValue
}

export interface Closure {
  readonly kind: 'closure'
  readonly code: FunctionCode
  readonly around: Variables
}

export interface ClassValue {
  readonly kind: 'class'
  readonly code: ClassCode
  readonly parent: Value
  readonly statics: Map<string, Value>
}

/** A function or namespace of JavaScript's own, or a method of a library that is already bound. */
export interface BuiltIn {
  readonly kind: 'builtIn'
  readonly name: string
  readonly call?: (args: readonly Value[]) => Value
  readonly construct?: (args: readonly Value[]) => Value
  readonly members?: Readonly<Record<string, Value>>
}

/** An async function runs to its end when it is called, so every promise is already settled. */
export interface Settled {
  readonly kind: 'promise'
  readonly isRejected: boolean
  readonly value: Value
}

/** Where a statement is sent. */
export interface Channel {
  /** The argument that the `db` came from, or '' for the application's own. */
  readonly source: string
  /** Set inside a transaction that the function opened. */
  readonly transaction?: { readonly settings: string; hasFailed?: boolean }
}

/** An object of the real query builder. */
export interface Builder {
  readonly kind: 'builder'
  readonly real: unknown
  readonly channel?: Channel
  /** For a method that was read off its object: its name. `real` is then that object. */
  readonly method?: string
}

export type Value =
  | Primitive
  | Scalar
  | ArrayValue
  | ObjectValue
  | Collection
  | Closure
  | ClassValue
  | BuiltIn
  | Settled
  | Builder
  | { readonly kind: 'regExp'; readonly regExp: RegExp }

type Tagged = Exclude<Value, Primitive>

export function isPrimitive(value: Value): value is Primitive {
  return typeof value !== 'object' || value === null
}

export function is<K extends Tagged['kind']>(value: Value, kind: K): value is Tagged & { kind: K } {
  return !isPrimitive(value) && value.kind === kind
}

export function arrayOf(items: Value[]): ArrayValue {
  return { kind: 'array', items }
}

export function objectOf(fields: Readonly<Record<string, Value>>): ObjectValue {
  return { kind: 'object', entries: Object.entries(fields).map(([key, value]) => ({ key, value })) }
}

export function builtIn(name: string, call: (args: readonly Value[]) => Value): BuiltIn {
  return { kind: 'builtIn', name, call }
}

export function errorOf(name: string, message: Value, fields: Readonly<Record<string, Value>> = {}): ObjectValue {
  return { ...objectOf({ message, ...fields }), base: { name, args: [] } }
}

/** What the program throws, on its way to a `catch` of the program. */
export class Thrown extends Error {
  constructor(readonly value: Value) {
    super()
  }
}

/** The message is the same for every TypeError of JavaScript's own, since no caller relies on its wording. */
export function typeError(): Thrown {
  return new Thrown(errorOf('TypeError', 'a value is null or undefined, or of the wrong type'))
}

/** The path cannot be followed further. The message completes "the function …". */
export class Stuck extends Error {}
