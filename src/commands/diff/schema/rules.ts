// The declared rules that held on the earlier schema, and do not on the later one.
import type { SchemaSource } from '../../../core/pair/pair.js'
import type { Result } from '../../../core/pair/result.js'
import { inShard, type RunOptions } from '../../../runtime/project/options.js'
import type { ConfiguredDatabase, ConfiguredProject } from '../../../runtime/project/project.js'
import type { Pool } from '../../../runtime/workers/pool.js'
import { withNotes } from '../../../runtime/workers/verifier.js'
import { checkRules } from '../../check/check.js'
import { findRules } from '../../check/rules.js'
import { standingOf } from '../../report.js'
import { sqlTextOf } from './queries.js'

export async function brokenRules(
  project: ConfiguredProject,
  database: ConfiguredDatabase,
  earlierSchema: SchemaSource,
  mentions: (text: string) => boolean,
  pool: Pool,
  options: RunOptions,
): Promise<Result[]> {
  const quiet = { ...options, onProgress: undefined }
  const holds = (result: Result | undefined): boolean => result !== undefined && standingOf(result, true) === 'passed'
  const rules = await findRules({ ...project, databases: [database] })
  const results = rules.map(async (rule): Promise<Result[]> => {
    // A rule with DDL of its own depends on no file of the schema.
    if (!('pair' in rule) || rule.dependencies.length < 2 || !inShard(rule.id, options.shard)) return []
    if (![rule.pair.before, rule.pair.after].map(sqlTextOf).some(mentions)) return []
    const [now] = (await checkRules(project, [rule], pool, quiet)).results
    if (!now || holds(now)) return []
    const onEarlier = { ...rule, pair: { ...rule.pair, schema: earlierSchema } }
    const [then] = (await checkRules(project, [onEarlier], pool, quiet)).results
    return holds(then) ? [withNotes(now, ['This rule held on the earlier schema.'])] : []
  })
  return (await Promise.all(results)).flat()
}
