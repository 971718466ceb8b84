// Measures the verdicts and times of the SQL pairs in JSON Lines files.
import { writeFileSync } from 'node:fs'
import { Readable } from 'node:stream'
import { readText } from '../src/core/read-text.js'
import type { Result } from '../src/core/pair/result.js'
import { runBatch } from '../src/commands/batch/batch.js'
import { cacheDirectory } from '../src/runtime/cache.js'
import { type RunOptions, verifyOptions } from '../src/runtime/project/options.js'
import { Pool } from '../src/runtime/workers/pool.js'
import { type Baseline, speedUps } from './baseline.js'
import { duration, geometricMean, histogram, percent, quantile, show, sum } from './figures.js'

const stages = ['parse', 'prove', 'encode', 'search', 'solve', 'replay'] as const
const highestBound = 32

export interface PairBenchmark extends RunOptions {
  readonly files: readonly string[]
  readonly jobs: number
  readonly baseline?: Baseline
  readonly onlyBaseline?: boolean
  /** About this many pairs, evenly spread. */
  readonly sample?: number
  /** A higher bound at which to run the passing pairs again. */
  readonly deepen?: number
  /** Seconds in which each passing pair goes as deep as it can. */
  readonly budget?: number
  readonly out?: string
}

interface Case {
  readonly id: string
  /** False if the real engine rejects the pair. */
  readonly runs?: boolean
  readonly line: string
}

function readCases({ files, baseline, onlyBaseline, sample }: PairBenchmark): Case[] {
  const cases = files
    .flatMap((file) => readText(file).split('\n'))
    .filter((line) => line.trim() !== '')
    .map((line) => ({ ...(JSON.parse(line) as Case), line }))
    .filter(({ id }) => !onlyBaseline || baseline?.[id])
  const step = Math.max(Math.floor(cases.length / (sample ?? cases.length)), 1)
  return cases.filter((_, index) => index % step === 0)
}

async function run(cases: readonly Case[], pool: Pool, options: RunOptions): Promise<Result[]> {
  const lines = Readable.from(cases.map(({ line }, index) => ({ number: index + 1, content: line })))
  const results: Result[] = []
  const settings = verifyOptions({ ...options, timings: true }, {}, cacheDirectory('.'))
  for await (const { result } of runBatch(lines, pool, settings)) results.push(result)
  return results
}

function spread(seconds: readonly number[]): string {
  const [median, slow] = [quantile(seconds, 0.5), quantile(seconds, 0.95)]
  return `median ${duration(median)}, 95th percentile ${duration(slow)}, total ${duration(sum(seconds))}`
}

function showTimes(results: readonly Result[]): void {
  const seconds = results.map((result) => result.seconds)
  const refuted = results.filter(({ verdict }) => verdict === 'refuted')
  show('verdicts', histogram(results.map(({ verdict }) => verdict)))
  show('time a pair', spread(seconds))
  show('a refuted pair, replay aside', spread(refuted.map((result) => result.seconds - (result.timings?.replay ?? 0))))
  for (const stage of stages) {
    const total = sum(results.map(({ timings }) => timings?.[stage] ?? 0))
    show(`  ${stage}`, `${duration(total)} (${percent(total, sum(seconds))})`)
  }
  const slowest = results.toSorted((a, b) => b.seconds - a.seconds).slice(0, 5)
  show('slowest', slowest.map((result) => `${result.id} ${duration(result.seconds)}`).join(', '))
}

async function showDepth(passing: readonly Case[], pool: Pool, benchmark: PairBenchmark): Promise<void> {
  const { deepen, budget } = benchmark
  if (deepen !== undefined) {
    const deeper = await run(passing, pool, { ...benchmark, bound: deepen })
    const decided = deeper.filter(({ verdict }) => ['proved', 'checked', 'refuted'].includes(verdict))
    show(
      `passes decided at bound ${deepen}`,
      `${decided.length} of ${deeper.length} (${percent(decided.length, deeper.length)})`,
    )
  }
  if (budget !== undefined) {
    const deepest = await run(passing, pool, { ...benchmark, bound: highestBound, timeout: budget, prove: false })
    const bounds = deepest.filter(({ verdict }) => verdict !== 'refuted').map(({ bound }) => bound)
    const reached = `5th percentile ${quantile(bounds, 0.05)}, median ${quantile(bounds, 0.5)}`
    show(
      `bound reached in ${budget} s, up to ${highestBound}`,
      `${reached}; ${deepest.length - bounds.length} refuted on the way`,
    )
  }
}

export async function benchPairs(benchmark: PairBenchmark): Promise<void> {
  const cases = readCases(benchmark)
  const pool = new Pool({ jobs: benchmark.jobs, entry: new URL('../dist/worker.js', import.meta.url) })
  const started = performance.now()
  const results = await run(cases, pool, benchmark)
  show('pairs', `${results.length} in ${duration((performance.now() - started) / 1000)}, start-up included`)
  showTimes(results)
  show('peak memory of a worker', `${Math.round(pool.peakMemory / 2 ** 20)} MB`)
  if (benchmark.out) writeFileSync(benchmark.out, results.map((result) => `${JSON.stringify(result)}\n`).join(''))

  if (benchmark.baseline) {
    const valid = results.filter((_, index) => cases[index]?.runs !== false)
    const ratios = speedUps(valid, benchmark.baseline)
    show('speed-up over the baseline', `${geometricMean(ratios).toFixed(1)} (geometric mean of ${ratios.length} pairs)`)
  }
  const passing = cases.filter((_, index) => ['proved', 'checked'].includes(results[index]?.verdict ?? ''))
  await showDepth(passing, pool, benchmark)
  await pool.close()
}
