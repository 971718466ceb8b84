import type { Input, Pair, SchemaSource, Side } from '../pair/pair.js'
import type { Result } from '../pair/result.js'
import type { VerifyOptions } from '../verify/options.js'

export interface Translation {
  readonly status: 'ok' | 'unsupported' | 'invalid'
  readonly sql?: string
  readonly reason?: string
}

export type Task =
  | { readonly kind: 'verify'; readonly pair: Omit<Pair, 'schema'>; readonly options: VerifyOptions }
  | { readonly kind: 'translate'; readonly inputs: readonly Input[]; readonly side: Side }

/** A schema can be a megabyte, so it is sent only when it is not that of the worker's previous task. */
export interface Request {
  readonly task: Task
  readonly schema?: SchemaSource
}

export type Answer =
  | { readonly kind: 'verified'; readonly result: Result }
  | { readonly kind: 'translated'; readonly translation: Translation }
  | { readonly kind: 'failed'; readonly reason: string; readonly seconds?: number }

export type Reply =
  /** The task's own time starts or stops counting. It does not count while an engine loads or replays. */
  | { readonly kind: 'clock'; readonly running: boolean }
  | { readonly kind: 'done'; readonly answer: Answer; readonly memory: number; readonly peakMemory: number }
