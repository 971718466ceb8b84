import type { Line } from '../../core/read-text.js'
import { isRecord, textOf } from '../../runtime/config/values.js'
import type { Pair } from '../../core/pair/pair.js'
import type { Result } from '../../core/pair/result.js'
import { invalid, Problem } from '../../core/problem.js'
import type { VerifyOptions } from '../../engine/verify/options.js'
import { mapInOrder } from '../../runtime/workers/in-order.js'
import { inShard, type Shard } from '../../runtime/project/options.js'
import type { Pool } from '../../runtime/workers/pool.js'
import { inlineSchema, pairOf } from '../compare/sql-pair.js'

/** How many pairs a worker may be ahead of the output, so that one slow pair does not leave the other workers idle. */
const lookaheadPerWorker = 512

function parse(text: string): Record<string, unknown> {
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch (error) {
    throw invalid(`not valid JSON: ${error instanceof Error ? error.message : String(error)}`)
  }
  if (!isRecord(value)) throw invalid('not a JSON object with id, dialect, schema, before and after')
  return value
}

/** The line's pair, or its result when it holds none. */
function readPair({ number, content }: Line): Pair | Result {
  let id = `line ${number}`
  try {
    if (content instanceof Problem) throw content
    const fields = parse(content)
    if (typeof fields.id === 'string' || typeof fields.id === 'number') id = String(fields.id)
    const sides = { before: textOf(fields.before, 'before'), after: textOf(fields.after, 'after') }
    return pairOf(id, inlineSchema(fields), { ...fields, ...sides })
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    return { id, verdict: error.verdict, bound: 0, seconds: 0, reason: `line ${number}: ${error.message}` }
  }
}

async function* readPairs(
  lines: AsyncIterable<Line>,
  shard?: Shard,
): AsyncGenerator<{ line: number; pair: Pair | Result }> {
  for await (const line of lines) {
    if (typeof line.content === 'string' && line.content.trim() === '') continue
    const pair = readPair(line)
    if (inShard(pair.id, shard)) yield { line: line.number, pair }
  }
}

/** One result for each line that is not blank, in the order of the lines. */
export function runBatch(
  lines: AsyncIterable<Line>,
  pool: Pool,
  options: VerifyOptions,
  shard?: Shard,
): AsyncGenerator<{ line: number; result: Result }> {
  return mapInOrder(readPairs(lines, shard), lookaheadPerWorker * pool.size, async ({ line, pair }) => ({
    line,
    result: 'verdict' in pair ? pair : await pool.verify(pair, options),
  }))
}
