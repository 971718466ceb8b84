// Verifies one pair of queries, on the schema given with them or on the config's. This is what the public `verify`
// runs.
import type { Comparison, Limits } from '../../core/api/comparison.js'
import { mismatch } from '../../runtime/config/values.js'
import type { Result } from '../../core/pair/result.js'
import { Problem } from '../../core/problem.js'
import { cacheDirectory } from '../../runtime/cache.js'
import { verifyOptions } from '../../runtime/project/options.js'
import { Pool } from '../../runtime/workers/pool.js'
import { inlineSchema, pairOf } from './sql-pair.js'
import { withNotes } from '../../runtime/workers/verifier.js'

/** One pool for all calls. Its workers stay for the next call, and end with the process. */
const pool = new Pool()

async function verifyInProject(
  id: string,
  comparison: Exclude<Comparison, { schema: string }>,
  limits: Limits,
): Promise<Result> {
  const [{ openProject }, { databaseSchema }] = await Promise.all([
    import('../../runtime/project/project.js'),
    import('../../runtime/project/schema-files.js'),
  ])
  const project = await openProject({ config: comparison.config })
  const { databases } = project
  const wanted = comparison.database
  const database = databases.find(({ name }) => (wanted === undefined ? databases.length === 1 : name === wanted))
  if (!database)
    throw mismatch(wanted, 'database', `one of the config's: ${databases.map(({ name }) => name).join(', ')}`)
  const schema = await databaseSchema(project, database)
  if (schema.refusal) return { id, ...schema.refusal, bound: 0, seconds: 0 }

  const { asSets, columns } = comparison
  const pair = pairOf(id, schema.source, comparison)
  const assumptions = [...database.assumptions, ...(pair.assumptions ?? [])]
  const options = verifyOptions(limits, project.settings, project.cacheDirectory)
  return withNotes(await pool.verify({ ...pair, asSets, columns, assumptions }, options), schema.notes)
}

export async function verifyOnce(comparison: Comparison, limits: Limits): Promise<Result> {
  const { id = 'comparison', asSets, columns } = comparison
  try {
    if (!('schema' in comparison || 'dialect' in comparison)) return await verifyInProject(id, comparison, limits)
    const pair = { ...pairOf(id, inlineSchema(comparison), comparison), asSets, columns }
    return await pool.verify(pair, verifyOptions(limits, {}, cacheDirectory('.')))
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    return { id, verdict: error.verdict, bound: 0, seconds: 0, reason: error.describe() }
  }
}
