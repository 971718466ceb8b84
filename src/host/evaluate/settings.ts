// What the caller of the evaluator chooses: how much effort to spend, and on which code.
import type { ts } from 'ts-morph'
import type { Closure, Opaque, LexicalScope, CallChain, JsValue } from '../values/value.js'

/** Past a limit, the evaluator puts an unknown in place of what it would have worked out. */
export interface EvaluationLimits {
  /** For one call of a helper that only computes data. Helpers that call the query builder are exempt. */
  readonly helper?: { readonly splits: number; readonly steps: number; readonly nodes: number }
  /** How often a function may call itself, where the inputs decide whether it does. */
  readonly recursion: number
  /** How many keys a Set or Map may hold before adding an unknown key makes the whole of it unknown. */
  readonly keys: number
  /**
   * What becomes of a loop of unknown length that runs queries or goes through computed data. `unroll` follows it
   * exactly, for short arrays. `summarize` covers every length, by running the body once from an unknown state.
   */
  readonly loops: 'unroll' | 'summarize'
}

/** The part of the program that the caller asks about. */
export interface ProgramSlice {
  /** Whether the function is written in the code that is asked about. It is then always entered, with no budget. */
  owns(code: ts.Node): boolean
  /** Whether to treat this call of another function like one into a package. */
  skipsCall(closure: Closure, args: readonly JsValue[]): boolean
  /** Whether nothing of interest happens in a block from this statement on. */
  endsAt(statements: readonly ts.Statement[], index: number, scope: LexicalScope): boolean
}

export interface EvaluationSettings {
  readonly limits: EvaluationLimits
  readonly slice: ProgramSlice
  /** Names the unknown rows of a query. Runs that use the same name are taken to get the same rows. */
  nameResult(query: CallChain | Opaque): string
}

/** Follows all the code that it can. */
export const WHOLE_PROGRAM: EvaluationSettings = {
  limits: { recursion: 4, keys: Infinity, loops: 'unroll' },
  slice: { owns: () => false, skipsCall: () => false, endsAt: () => false },
  nameResult: () => '(result)',
}
