import type { Pair, SchemaSource, Side } from '../../core/pair/pair.js'
import type { ProgramPair, ProgramVerdict } from '../../core/program/program.js'
import type { Result } from '../../core/pair/result.js'
import type { VerifyOptions } from '../../engine/verify/options.js'
import { REPLAY_RULES } from '../../engine/replay/dialects.js'
import { type DiskCache, digest } from '../cache.js'
import type { Pool } from './pool.js'

const schemaDigests = new WeakMap<SchemaSource, string>()

function schemaDigest(schema: SchemaSource): string {
  const known = schemaDigests.get(schema) ?? digest(JSON.stringify(schema))
  schemaDigests.set(schema, known)
  return known
}

function withoutPlace({ file, line, ...side }: Side): Side {
  return side
}

/** Adds what is known of the schema's limits. */
export function withNotes(result: Result, notes: readonly string[]): Result {
  return notes.length === 0 ? result : { ...result, notes: [...new Set([...(result.notes ?? []), ...notes])] }
}

/** Verifies pairs in the pool, unless their results are in the cache. */
export class Verifier {
  /** How many results have come from the cache. */
  hits = 0

  constructor(
    private readonly pool: Pool,
    private readonly cache: DiskCache,
  ) {}

  /** What the schema's reader did not understand. If it cannot be read at all, each pair says so. */
  async warnings(schema: SchemaSource): Promise<readonly string[]> {
    const key = ['warnings', schemaDigest(schema)]
    const kept = this.cache.read(key) as readonly string[] | undefined
    if (kept) return kept
    const { warnings } = await this.pool.review(schema)
    this.cache.write(key, warnings)
    return warnings
  }

  async verifyPrograms(pair: ProgramPair, options: VerifyOptions): Promise<ProgramVerdict> {
    const { schema, ...rest } = pair
    const key = ['programs', schemaDigest(schema), rest, options.bound, options.mysqlUrl !== undefined]
    const kept = this.cache.read(key) as ProgramVerdict | undefined
    if (kept) this.hits++
    const verdict = kept ?? (await this.pool.verifyPrograms(pair, options))
    if (!kept && (verdict.verdict !== 'unknown' || verdict.isFinding)) this.cache.write(key, verdict)
    return verdict
  }

  async verify(pair: Pair, options: VerifyOptions): Promise<Result> {
    const { id, file, line, schema, before, after, ...rest } = pair
    const { bound, prove, explain, mysqlUrl } = options
    const server = REPLAY_RULES[schema.dialect].needsServer && mysqlUrl !== undefined && new URL(mysqlUrl).host
    // A result is cached without its place, so that it survives a move of the rule. One with a reason names lines, so
    // its key has the place.
    const anywhere = [
      'pair',
      schemaDigest(schema),
      withoutPlace(before),
      withoutPlace(after),
      rest,
      bound,
      prove,
      explain,
      server,
    ]
    const inPlace = [...anywhere, id, file, line, before.file, before.line, after.file, after.line]

    const kept = (this.cache.read(anywhere) ?? this.cache.read(inPlace)) as Result | undefined
    if (kept) {
      this.hits++
      return { ...kept, id, file, line }
    }
    const result = await this.pool.verify(pair, options)
    // Do not cache `unknown` or an unconfirmed counterexample: more time, or a server that is back, may give a better
    // result.
    const unconfirmed = server && result.counterexample?.confirmedBy === null
    if (result.verdict !== 'unknown' && !unconfirmed) {
      this.cache.write(result.reason === undefined ? anywhere : inPlace, result)
    }
    return result
  }
}
