// Stands in for the real worker, and misbehaves as the pair's id says.
import type { WorkerReply, WorkerRequest } from '../../src/runtime/workers/pool-messages.js'

const send = (reply: WorkerReply) => new Promise((resolve) => process.send?.(reply, undefined, {}, resolve))

async function serve({ task, schema }: WorkerRequest) {
  if (task.kind !== 'verify') return
  const { id } = task.pair
  await send({ kind: 'clock', running: id !== 'replay' })
  if (id === 'crash') process.exit(7)
  if (id === 'hang') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)
  if (id === 'replay') await new Promise((resolve) => setTimeout(resolve, 2500))
  const hoard: number[][] = []
  while (id === 'hoard') hoard.push(new Array<number>(4_000_000).fill(1))
  const notes = [String(process.pid), schema ? 'with schema' : 'without schema']
  const answer = { kind: 'verified', result: { id, verdict: 'checked', bound: 1, seconds: 0, notes } } as const
  await send({ kind: 'done', answer, memory: id === 'bloat' ? 2 ** 30 : 0, peakMemory: 0 })
}

process.on('message', (request: WorkerRequest) => void serve(request))
