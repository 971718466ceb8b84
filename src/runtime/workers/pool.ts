import { availableParallelism, totalmem } from 'node:os'
import { extname } from 'node:path'
import type { Input, Pair, SchemaSource, Side } from '../../core/pair/pair.js'
import type { ProgramPair, ProgramVerdict } from '../../core/program/program.js'
import type { Result } from '../../core/pair/result.js'
import type { EngineOptions, VerifyOptions } from '../../engine/verify/options.js'
import type { TaskAnswer, SchemaReview, TranslationStatus } from './pool-messages.js'
import { type TimedTask, WorkerProcess } from './worker-process.js'

/** Starting a worker costs about as much as this many ordinary pairs. */
const tasksWorthAWorker = 48
const slowTaskSeconds = 1
const readingSeconds = 20

function affordableWorkers(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity)
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / 2 ** 30) - 1, 16))
}

export interface PoolOptions {
  /** The number of workers. By default they are added as the queue grows, up to one a core. */
  readonly jobs?: number
  readonly entry?: URL
}

/** Runs pairs in worker processes, where a hang, a crash or a lack of memory costs only the pair that caused it. */
export class Pool {
  /** The most memory that any worker has held, in bytes. */
  peakMemory = 0
  readonly size: number
  readonly #eager: boolean
  readonly #entry: URL
  readonly #queue: { assignment: TimedTask; settle: (answer: TaskAnswer) => void }[] = []
  readonly #closing = new Set<Promise<void>>()
  #workers: WorkerProcess[] = []
  #redispatchTimer?: NodeJS.Timeout
  #closed = false

  constructor({ jobs, entry }: PoolOptions = {}) {
    this.size = jobs ?? affordableWorkers()
    this.#eager = jobs !== undefined
    this.#entry = entry ?? new URL(`worker${extname(import.meta.url)}`, import.meta.url)
  }

  /** Starts a worker ahead of the work, so that it loads while this process reads the sources. */
  warmUp({ solver } = { solver: true }): void {
    // Z3 may turn out not to be needed, so it is loaded ahead only where that takes no time from this process.
    if (this.#workers.length === 0 && !this.#closed) this.#start(solver && availableParallelism() > 1)
  }

  async verify({ schema, ...pair }: Pair, options: VerifyOptions): Promise<Result> {
    const answer = await this.#run({ task: { kind: 'verify', pair, options }, schema, seconds: options.timeout })
    if (answer.kind === 'verified') return answer.result
    const { id, file, line } = pair
    const seconds = answer.kind === 'failed' ? (answer.seconds ?? 0) : 0
    return { id, file, line, verdict: 'unknown', bound: 0, seconds, reason: reasonOf(answer) }
  }

  async verifyPrograms({ schema, ...pair }: ProgramPair, options: VerifyOptions): Promise<ProgramVerdict> {
    const answer = await this.#run({ task: { kind: 'programs', pair, options }, schema, seconds: options.timeout })
    if (answer.kind === 'compared') return answer.verdict
    const seconds = answer.kind === 'failed' ? (answer.seconds ?? 0) : 0
    return { verdict: 'unknown', bound: 0, seconds, reason: reasonOf(answer) }
  }

  async translate(
    schema: SchemaSource,
    inputs: readonly Input[],
    side: Side,
    options?: EngineOptions,
  ): Promise<TranslationStatus> {
    const answer = await this.#run({
      task: { kind: 'translate', inputs, side, options },
      schema,
      seconds: readingSeconds,
    })
    return answer.kind === 'translated' ? answer.translation : { status: 'unsupported', reason: reasonOf(answer) }
  }

  async review(schema: SchemaSource): Promise<SchemaReview> {
    const answer = await this.#run({ task: { kind: 'review' }, schema, seconds: readingSeconds })
    return answer.kind === 'reviewed'
      ? answer.review
      : { warnings: [], error: `reading the schema: ${reasonOf(answer)}` }
  }

  /** Ends the workers. Work that is still waiting becomes `unknown`. */
  async close(): Promise<void> {
    this.#closed = true
    this.#dispatch()
    await Promise.all(this.#closing)
  }

  #run(assignment: TimedTask): Promise<TaskAnswer> {
    return new Promise((settle) => {
      this.#queue.push({ assignment, settle })
      this.#dispatch()
    })
  }

  #dispatch(): void {
    clearTimeout(this.#redispatchTimer)
    for (const worker of this.#workers) if (this.#closed || !worker.usable) this.#retire(worker)
    if (this.#closed) {
      for (const { settle } of this.#queue.splice(0)) settle({ kind: 'failed', reason: 'the run was stopped' })
    }
    for (let next = this.#queue[0]; next; next = this.#queue[0]) {
      const worker = this.#workers.find(({ busy }) => !busy) ?? (this.#needsWorker() ? this.#start() : undefined)
      if (!worker) {
        this.#redispatchTimer = setTimeout(() => this.#dispatch(), 250)
        return
      }
      this.#queue.shift()
      const { assignment, settle } = next
      void worker.run(assignment).then((answer) => {
        this.peakMemory = Math.max(this.peakMemory, worker.peakMemory)
        this.#dispatch()
        settle(answer)
      })
    }
  }

  #needsWorker(): boolean {
    const workers = this.#workers
    if (workers.length >= this.size) return false
    const backlog = this.#queue.length >= workers.length * tasksWorthAWorker
    return this.#eager || backlog || workers.every(({ spent }) => spent > slowTaskSeconds)
  }

  #start(loadSolver = false): WorkerProcess {
    const worker = new WorkerProcess(this.#entry, loadSolver)
    this.#workers.push(worker)
    return worker
  }

  #retire(worker: WorkerProcess): void {
    this.#workers = this.#workers.filter((other) => other !== worker)
    const closing = worker.close().finally(() => this.#closing.delete(closing))
    this.#closing.add(closing)
  }
}

function reasonOf(answer: TaskAnswer): string {
  return answer.kind === 'failed' ? answer.reason : 'the worker answered another question'
}
