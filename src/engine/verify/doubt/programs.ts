// What examine.ts does for a pair of queries, for two versions of a function.
import type { ProgramPair, ProgramVerdict } from '../../../core/program/program.js'
import { readSchema } from '../../../sql/schema/index.js'
import { withAssumedKeys } from '../../bind/index.js'
import { likelyConstraintsReason, unknownKeysReason } from './reasons.js'

type Decision = Omit<ProgramVerdict, 'seconds'>

/** The builder's calls that may act on a conflict with any key, and the SQL that does. */
const HANDLES_ANY_CONFLICT =
  /"(?:doNothing|ignore|orIgnore|orReplace|replaceInto|onDuplicateKeyUpdate)"|on conflict do|on duplicate key|(?:insert|or) (?:ignore|replace)|replace into/i

function plain(text: string): string {
  return text.replaceAll('_', '').toLowerCase()
}

export async function decideUnderDoubt(
  source: ProgramPair,
  decide: (pair: ProgramPair) => Promise<Decision>,
): Promise<Decision> {
  const certain = await decide(source)
  if (certain.verdict === 'unsupported' || certain.sendsTheSame) return certain
  const loaded = readSchema(source.schema)
  if (loaded.typed.size === 0 && loaded.warnings.length === 0) return certain
  const code = JSON.stringify([source.before, source.after])
  const isNamed = (key: string): boolean => plain(code).includes(plain(loaded.tables.get(key)?.name ?? key))
  if (certain.verdict === 'checked') {
    const { tables } = withAssumedKeys(loaded, source.assumptions)
    const keyless = [...loaded.typed].find((key) => tables.get(key)?.uniques.length === 0 && isNamed(key))
    if (keyless === undefined || !HANDLES_ANY_CONFLICT.test(code)) return certain
    return { verdict: 'unknown', bound: 0, reason: unknownKeysReason(keyless) }
  }
  if (loaded.doubted().length === 0) return certain
  const hopeful = await decide({ ...source, assumptions: [...source.assumptions, { kind: 'doubted' }] })
  if (hopeful.verdict === 'refuted') return hopeful
  if (certain.verdict !== 'refuted') return certain
  if (hopeful.verdict !== 'checked') return hopeful
  const relevant = loaded.doubted().filter(({ table }) => isNamed(table))
  return { verdict: 'unknown', bound: 0, reason: likelyConstraintsReason(relevant, loaded) }
}
