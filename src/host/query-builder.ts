// All that the evaluator knows of a query builder library. A front end supplies it.
import type { ts } from 'ts-morph'
import type { Machine } from './evaluate/machine.js'
import type { TypeArguments } from './types/library-types.js'
import type { Shape } from './types/shape.js'
import type { Found, Opaque, CallChain, JsValue } from './values/value.js'

/**
 * The evaluator never runs the library. It records calls on the library's objects as a `CallChain`, which the front end
 * turns into SQL later. `db` is the evaluator's word for any object that queries start from and run on.
 */
export interface QueryBuilder {
  /** Its npm package. Imports from it are never followed into source files. */
  readonly packageName: string
  /** Whether calls on the exports of this module are to be recorded. */
  isBuilderModule(module: string): boolean
  /** Whether an instance of this exported class is a `db`. */
  isDbClass(exportName: string): boolean
  /** The meaning of a type that the package exports. */
  shapeOfType(exportName: string, argument: TypeArguments): Shape
  /** The meaning of a conditional type that tests for one of the package's types, if it is one. */
  shapeOfConditional?(node: ts.ConditionalTypeNode, shapeOf: (node: ts.TypeNode) => Shape): Shape | undefined

  /** Whether a method of this name sends a query to the database. */
  runsQuery(method: string): boolean
  /** Whether a function of this name may run a query, be it the library's or a wrapper of the application's. */
  mayRunQuery(name: string): boolean
  /** The type of what a method that runs a query returns. */
  resultShape(query: CallChain | Opaque, method: string): Shape
  /** Whether a value of unknown type must be a `db`, as this member is read at `node`, or is called with `args`. */
  showsDb(member: string, use: { readonly node: ts.Node; readonly args?: readonly JsValue[] }): boolean
  /** Whether a value of unknown type must be a part of a query, as this method is called on it. */
  showsBuilder(method: string): boolean

  /** False only if this code starts, filters or runs no query. */
  mayHoldQuery(code: ts.Node): boolean
  /** Whether this code appears to build SQL. If it does and cannot be followed, its result is not taken for data. */
  mentionsSql(code: ts.Node): boolean
  /** Whether the first argument of a method of this name is a condition. */
  takesCondition?(method: string): boolean

  /** The value of a property that is not simply to be recorded. */
  get?(machine: Machine, chain: CallChain, property: string): Found
  /** The result of `value instanceof owner`, for a class that the package exports, where that is known. */
  isInstance?(value: JsValue, owner: CallChain): boolean | undefined
  /** The result of a method that is not simply to be recorded or run, such as one that calls back. */
  call?(machine: Machine, chain: CallChain, method: string, args: readonly JsValue[]): Found
}

export function isInPackage(module: string, packageName: string): boolean {
  return module === packageName || module.startsWith(`${packageName}/`)
}
