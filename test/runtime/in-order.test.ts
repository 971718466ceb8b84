import { PassThrough, Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { expect, it } from 'vitest'
import { mapInOrder } from '../../src/runtime/workers/in-order.js'

it('keeps the order of the items, with no more than the lookahead under way', async () => {
  let [running, most] = [0, 0]
  const work = async (delay: number) => {
    most = Math.max(most, ++running)
    await sleep(delay)
    running--
    return delay
  }
  const outputs = []
  for await (const output of mapInOrder<number, number>(Readable.from([30, 1, 20, 2, 3]), 3, work)) outputs.push(output)
  expect(outputs).toEqual([30, 1, 20, 2, 3])
  expect(most).toBeLessThanOrEqual(3)
  expect(most).toBeGreaterThan(1)
})

it('yields a result while the input is still open', async () => {
  const input = new PassThrough({ objectMode: true })
  input.write(21)
  const outputs = mapInOrder<number, number>(input, 8, (item) => Promise.resolve(item * 2))
  expect(await outputs.next()).toEqual({ done: false, value: 42 })
})
