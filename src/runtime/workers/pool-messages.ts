import type { Input, Pair, SchemaSource, Side } from '../../core/pair/pair.js'
import type { ProgramPair, ProgramVerdict } from '../../core/program/program.js'
import type { Result } from '../../core/pair/result.js'
import type { EngineOptions, VerifyOptions } from '../../engine/verify/options.js'

export interface TranslationStatus {
  readonly status: 'ok' | 'unsupported' | 'invalid'
  readonly sql?: string
  readonly reason?: string
  /** For a query that only some calls make invalid: values that do, by the names of the inputs. */
  readonly arguments?: Record<string, unknown>
}

/** What reading a schema showed. */
export interface SchemaReview {
  /** Statements that were not understood, and what each cost. */
  readonly warnings: readonly string[]
  /** Why it could not be read at all. */
  readonly error?: string
}

export type WorkerTask =
  | { readonly kind: 'review' }
  | { readonly kind: 'programs'; readonly pair: Omit<ProgramPair, 'schema'>; readonly options: VerifyOptions }
  | { readonly kind: 'verify'; readonly pair: Omit<Pair, 'schema'>; readonly options: VerifyOptions }
  | {
      readonly kind: 'translate'
      readonly inputs: readonly Input[]
      readonly side: Side
      readonly options?: EngineOptions
    }

/** A schema can be a megabyte, so it is sent only when it is not that of the worker's previous task. */
export interface WorkerRequest {
  readonly task: WorkerTask
  readonly schema?: SchemaSource
}

export type TaskAnswer =
  | { readonly kind: 'reviewed'; readonly review: SchemaReview }
  | { readonly kind: 'verified'; readonly result: Result }
  | { readonly kind: 'compared'; readonly verdict: ProgramVerdict }
  | { readonly kind: 'translated'; readonly translation: TranslationStatus }
  | { readonly kind: 'failed'; readonly reason: string; readonly seconds?: number }

export type WorkerReply =
  /** The task's own time starts or stops counting. It does not count while an engine loads or replays. */
  | { readonly kind: 'clock'; readonly running: boolean }
  | { readonly kind: 'done'; readonly answer: TaskAnswer; readonly memory: number; readonly peakMemory: number }
