import { type ChildProcess, fork } from 'node:child_process'
import { Socket } from 'node:net'
import type { SchemaSource } from '../../core/pair/pair.js'
import type { TaskAnswer, WorkerReply, WorkerRequest, WorkerTask } from './pool-messages.js'

const megabyte = 1024 * 1024
/** WebAssembly memory never shrinks, so a worker that has grown past this is replaced between tasks. */
const retireAbove = 850 * megabyte
const heapLimitMegabytes = 768
/** The time limit for a step that does not count towards the task's own time: loading an engine, or a replay. */
const pauseLimitSeconds = 120
const exitLimitSeconds = 3

export interface TimedTask {
  readonly task: WorkerTask
  readonly schema: SchemaSource
  /** The task is expected to stop by itself in this time. The worker is killed soon after. */
  readonly seconds: number
}

interface RunningTask {
  readonly assignment: TimedTask
  readonly settle: (answer: TaskAnswer) => void
  spent: number
  /** When the clock last started, unless it is paused. */
  since?: number
  deadlineTimer?: NodeJS.Timeout
}

/**
 * One worker. It is a process, since a thread cannot be stopped inside WebAssembly, nor run out of memory by itself.
 */
export class WorkerProcess {
  /** The most memory that it has held, in bytes. */
  peakMemory = 0
  /** False once it has died or is being closed. */
  usable = true
  readonly #child: ChildProcess
  readonly #exited: Promise<void>
  #schema?: SchemaSource
  #running?: RunningTask
  #outOfMemory = false

  constructor(entry: URL, loadSolver: boolean) {
    const loader = entry.pathname.endsWith('.ts') ? ['--import', 'tsx'] : []
    this.#child = fork(entry, loadSolver ? ['--load-solver'] : [], {
      execArgv: [...loader, `--max-old-space-size=${heapLimitMegabytes}`],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    })
    this.#child.stderr?.on('data', (chunk: Buffer) => {
      this.#outOfMemory ||= /out of memory|\bOOM\b/i.test(chunk.toString())
      if (process.env.VERIEQL_DEBUG) process.stderr.write(chunk)
    })
    this.#child.on('message', (reply: WorkerReply) => this.#receive(reply))
    this.#exited = new Promise((resolve) => {
      const ended = (how: string): void => {
        this.#fail(this.#outOfMemory ? 'the worker ran out of memory' : `the worker crashed (${how})`)
        resolve()
      }
      this.#child.on('error', (error) => ended(error.message))
      // After the exit, what is left of stderr is still to be read.
      this.#child.on('exit', (code, signal) => setImmediate(ended, signal ?? `exit status ${String(code)}`))
    })
    this.#holdParent(false)
  }

  get busy(): boolean {
    return this.#running !== undefined
  }

  /** Seconds that the current task has used, without the time for loading engines and replaying. */
  get spent(): number {
    const { spent = 0, since } = this.#running ?? {}
    return spent + (since === undefined ? 0 : (performance.now() - since) / 1000)
  }

  /** Never rejects: a hang or a crash is a `failed` answer. */
  run(assignment: TimedTask): Promise<TaskAnswer> {
    return new Promise((settle) => {
      const { task, schema } = assignment
      this.#running = { assignment, settle, spent: 0 }
      this.#holdParent(true)
      this.#setClock(false)
      const request: WorkerRequest = schema === this.#schema ? { task } : { task, schema }
      this.#schema = schema
      // If it cannot be sent, the worker is dead, and its exit says why.
      this.#child.send(request, () => undefined)
    })
  }

  async close(): Promise<void> {
    this.#fail('the run was stopped')
    this.#holdParent(true)
    if (this.#child.connected) this.#child.disconnect()
    const killTimer = setTimeout(() => this.#child.kill('SIGKILL'), exitLimitSeconds * 1000)
    await this.#exited
    clearTimeout(killTimer)
  }

  #receive(reply: WorkerReply): void {
    if (reply.kind === 'clock') {
      this.#setClock(reply.running)
      return
    }
    this.peakMemory = reply.peakMemory
    if (reply.memory > retireAbove || reply.answer.kind === 'failed') this.usable = false
    this.#finish(reply.answer)
  }

  #setClock(counting: boolean): void {
    const running = this.#running
    if (!running) return
    running.spent = this.spent
    running.since = counting ? performance.now() : undefined
    const { seconds } = running.assignment
    const [left, reason] = counting
      ? [Math.max(seconds - running.spent, 0) + 2 + seconds / 4, `out of time after ${seconds} s`]
      : [pauseLimitSeconds, `no answer from the solver or the database engine in ${pauseLimitSeconds} s`]
    const expire = (): void => {
      if (running.deadlineTimer !== deadlineTimer || running !== this.#running) return
      this.#child.kill('SIGKILL')
      this.#fail(reason)
    }
    clearTimeout(running.deadlineTimer)
    // If this process was the busy one, the answer is waiting in the pipe, and is read before an immediate runs.
    const deadlineTimer = setTimeout(() => setImmediate(expire), left * 1000)
    running.deadlineTimer = deadlineTimer
  }

  #fail(reason: string): void {
    this.usable = false
    this.#finish({ kind: 'failed', reason, seconds: this.spent })
  }

  #finish(answer: TaskAnswer): void {
    const running = this.#running
    if (!running) return
    this.#running = undefined
    clearTimeout(running.deadlineTimer)
    this.#holdParent(false)
    running.settle(answer)
  }

  /** Sets whether this worker keeps the parent process alive. An idle one should not. */
  #holdParent(hold: boolean): void {
    const { channel, stderr } = this.#child
    // Under Bun the channel has neither method.
    const handles: (Partial<Pick<ChildProcess, 'ref' | 'unref'>> | null | undefined)[] = [
      this.#child,
      channel,
      stderr instanceof Socket ? stderr : undefined,
    ]
    for (const handle of handles) {
      if (hold) handle?.ref?.()
      else handle?.unref?.()
    }
  }
}
