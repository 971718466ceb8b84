/**
 * Starts work on up to `lookahead` items at once, and yields the results in the order of the items.
 * A result is yielded as soon as it is due, even while the next item has yet to arrive.
 */
export async function* mapInOrder<Item, Output>(
  items: AsyncIterable<Item>,
  lookahead: number,
  work: (item: Item) => Promise<Output>,
): AsyncGenerator<Output> {
  const source = items[Symbol.asyncIterator]()
  const started: Promise<{ output: Output }>[] = []
  let reading: Promise<IteratorResult<Item>> | undefined = source.next()
  while (reading ?? started.length > 0) {
    const candidates = [...started.slice(0, 1), ...(reading && started.length < lookahead ? [reading] : [])]
    const event: { output: Output } | IteratorResult<Item> = await Promise.race(candidates)
    if ('output' in event) {
      void started.shift()
      yield event.output
    } else if (event.done) {
      reading = undefined
    } else {
      started.push(work(event.value).then((output) => ({ output })))
      reading = source.next()
    }
  }
}
