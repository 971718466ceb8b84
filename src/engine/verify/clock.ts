import type { Result } from '../../core/pair/result.js'

type Timings = NonNullable<Result['timings']>

const REPLAY_ALLOWANCE = 20

/**
 * Measures the time spent on a pair, by stage. Start-up does not count against the timeout, and nor do the first
 * seconds of replay.
 */
export class Clock {
  readonly timings: Timings = { parse: 0, prove: 0, encode: 0, search: 0, solve: 0, replay: 0 }
  private stage: keyof Timings | 'startup' = 'parse'
  private since = performance.now()

  constructor(
    private readonly timeout: number,
    private readonly onClock: ((running: boolean) => void) | undefined,
  ) {}

  get seconds(): number {
    this.enter(this.stage)
    return Object.values(this.timings).reduce((total, seconds) => total + seconds)
  }

  /** On the `performance.now()` clock. */
  get deadline(): number {
    return performance.now() + (this.timeout - this.seconds + Math.min(this.timings.replay, REPLAY_ALLOWANCE)) * 1000
  }

  get isOver(): boolean {
    return this.deadline <= performance.now()
  }

  async during<T>(stage: keyof Timings | 'startup', work: () => T | Promise<T>): Promise<T> {
    const outer = this.stage
    this.enter(stage)
    try {
      return await work()
    } finally {
      this.enter(outer)
    }
  }

  private enter(stage: typeof this.stage): void {
    const now = performance.now()
    if (this.stage !== 'startup') this.timings[this.stage] += (now - this.since) / 1000
    const [wasRunning, runs] = [this.stage, stage].map((name) => name !== 'startup' && name !== 'replay')
    if (wasRunning !== runs) this.onClock?.(runs === true)
    this.stage = stage
    this.since = now
  }
}
