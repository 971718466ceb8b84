// The entry point of a worker process: answers one request at a time until its parent disconnects.
import type { SchemaSource } from '../../core/pair/pair.js'
import { Problem } from '../../core/problem.js'
import { readSchema } from '../../sql/schema/index.js'
import { loadZ3 } from '../../engine/smt/index.js'
import { loadParser } from '../../sql/index.js'
import { closeVerifier, translateSide, verifyPair } from '../../engine/verify/index.js'
import type { TaskAnswer, WorkerReply, WorkerRequest, SchemaReview } from './pool-messages.js'

let schema: SchemaSource | undefined

const loading = Promise.all([loadParser(), process.argv.includes('--load-solver') && loadZ3()])
// If it fails, the first request reports that.
loading.catch(() => undefined)

function reply(message: WorkerReply): void {
  // The callback swallows the error of a parent that has just gone.
  if (process.connected) process.send?.(message, undefined, {}, () => undefined)
}

function onClock(running: boolean): void {
  reply({ kind: 'clock', running })
}

function review(source: SchemaSource): SchemaReview {
  try {
    return { warnings: readSchema(source).warnings }
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    return { warnings: [], error: error.describe() }
  }
}

async function answer(request: WorkerRequest): Promise<TaskAnswer> {
  const { task } = request
  schema = request.schema ?? schema
  if (!schema) throw new Error('the first request came without a schema')
  await loading
  onClock(true)
  if (task.kind === 'review') return { kind: 'reviewed', review: review(schema) }
  if (task.kind === 'programs') {
    const { verifyPrograms } = await import('../programs/index.js')
    return { kind: 'compared', verdict: await verifyPrograms({ ...task.pair, schema }, { ...task.options, onClock }) }
  }
  return task.kind === 'verify'
    ? { kind: 'verified', result: await verifyPair({ ...task.pair, schema }, { ...task.options, onClock }) }
    : {
        kind: 'translated',
        translation: await translateSide(schema, task.inputs, task.side, { ...task.options, onClock }),
      }
}

async function serve(request: WorkerRequest): Promise<void> {
  const done = await answer(request).catch((error: unknown): TaskAnswer => ({
    kind: 'failed',
    reason: `internal error: ${error instanceof Error ? error.message : String(error)}`,
  }))
  const peakMemory = process.resourceUsage().maxRSS * 1024
  reply({ kind: 'done', answer: done, memory: process.memoryUsage.rss(), peakMemory })
}

function leave(): void {
  // Closing drops the scratch database on a MySQL server, but must not keep an orphan alive.
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), 5000)
  void closeVerifier().finally(() => process.exit())
}

process.on('message', (request: WorkerRequest) => void serve(request))
process.on('disconnect', leave)
// `timeout`, systemd and a closing terminal signal the whole process group.
process.on('SIGTERM', leave)
process.on('SIGHUP', leave)
// Ctrl-C reaches the whole process group. The parent answers it by disconnecting.
process.on('SIGINT', () => undefined)
if (!process.connected) leave()
