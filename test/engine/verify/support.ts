import { expect } from 'vitest'
import { type Pair, sqlSide } from '../../../src/core/pair/pair.js'
import type { Dialect } from '../../../src/core/dialect.js'
import { verifyPair } from '../../../src/engine/verify/index.js'
import type { VerifyOptions } from '../../../src/engine/verify/options.js'

/** The prover is off, so that these tests see the bounded check. */
export function verifier(dialect: Dialect, ddl: string) {
  const verify = (
    before: string | Pair['before'],
    after: string | Pair['after'],
    more: Partial<Pair> = {},
    options: Partial<VerifyOptions> = {},
  ) =>
    verifyPair(
      {
        id: 'pair',
        schema: { dialect, files: [{ file: 'schema.sql', text: ddl }] },
        inputs: [],
        before: typeof before === 'string' ? sqlSide(before) : before,
        after: typeof after === 'string' ? sqlSide(after) : after,
        matchColumns: 'position',
        ...more,
      },
      { bound: 3, timeout: 100, prove: false, cacheDirectory: 'node_modules/.cache/verieql', ...options },
    )
  const gives =
    (verdict: string) =>
    async (...args: Parameters<typeof verify>) => {
      const result = await verify(...args)
      expect(result.verdict, result.reason ?? JSON.stringify(result.counterexample)).toBe(verdict)
      return result
    }
  return {
    passes: gives('checked'),
    fails: gives('refuted'),
    undecided: gives('unknown'),
  }
}
