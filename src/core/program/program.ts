// Two versions of a whole function, as plain data.
import type { Assumption, SchemaSource } from '../pair/pair.js'
import type { Result } from '../pair/result.js'
import type { Code, Declaration, ValueShape } from './code.js'

/** A function, with all the project's code that it can reach. */
export interface Program {
  /** Gives the function. For a method, it reads the method from a given `this`. */
  readonly entry: Code
  readonly declarations: Readonly<Record<string, Declaration>>
  /** The name is '' for a pattern. */
  readonly parameters: readonly { readonly name: string; readonly shape: ValueShape }[]
}

/** How to make the query builder that the programs call. */
export interface BuilderSetup {
  /** The folder from which the library is loaded. */
  readonly root: string
  /** The library's own plugins, by the names of their classes. */
  readonly plugins: readonly { readonly name: string; readonly options?: object }[]
}

export interface ProgramPair {
  readonly schema: SchemaSource
  readonly assumptions: readonly Assumption[]
  readonly builder: BuilderSetup
  readonly before: Program
  readonly after: Program
  /**
   * With `sent`, functions that send the same are not compared further, and a returned row may gain or lose columns,
   * as `diff` allows. With `result`, all that the caller gets must agree.
   */
  readonly compares: 'sent' | 'result'
}

export type ProgramVerdict = Omit<Result, 'id' | 'file' | 'line'> & {
  /** On a pass: every call sends the same in both versions. */
  readonly sendsTheSame?: boolean
  /** On a warning: it reports a difference that was found, and not a limit of the comparison. */
  readonly isFinding?: boolean
  /** On a warning: the comparison ended at a limit, or never began, and has not seen the versions send anything else. */
  readonly sawNoChange?: boolean
  /** On a pass: the functions call code that is not followed. */
  readonly callsUnfollowed?: boolean
}

/** Calls `visit` on every object in a piece of code, outermost first. It skips the inside of those that give false. */
export function walkCode(code: unknown, visit: (node: Readonly<Record<string, unknown>>) => unknown): void {
  if (typeof code !== 'object' || code === null) return
  if (Array.isArray(code) || visit(code as Record<string, unknown>) !== false)
    for (const part of Object.values(code)) walkCode(part, visit)
}
