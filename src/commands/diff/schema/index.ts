// A change to the schema is a change to every query and rule that uses it. The heavy parts load only if there is one.
import type { Result } from '../../../core/pair/result.js'
import { Problem } from '../../../core/problem.js'
import { type RunOptions, verifyOptions } from '../../../runtime/project/options.js'
import type { ConfiguredDatabase, ConfiguredProject } from '../../../runtime/project/project.js'
import type { Pool } from '../../../runtime/workers/pool.js'
import { type Verifier, withNotes } from '../../../runtime/workers/verifier.js'
import { type Standing, standingOf } from '../../report.js'
import type { Acceptances } from '../accept.js'
import { pathsIn, schemasOf } from '../read/schemas.js'
import type { Versions } from '../read/versions.js'
import type { SchemaChange } from './relations.js'

export interface SchemaDiff {
  readonly project: ConfiguredProject
  readonly versions: Versions
  readonly pool: Pool
  readonly verifier: Verifier
  readonly acceptances: Acceptances
  readonly options: RunOptions
}

/** Whether a file that the config names as a schema was edited, added or removed. */
export function touchesSchema({ before, after, isChanged }: Versions, databases = after.databases): boolean {
  return databases.some((database) => [...pathsIn(before, database), ...pathsIn(after, database)].some(isChanged))
}

async function touchesImportOfSchema(versions: Versions, database: ConfiguredDatabase): Promise<boolean> {
  const code = pathsIn(versions.after, database).filter((path) => !/\.sql$/i.test(path))
  if (code.length === 0) return false
  const { ImportGraph } = await import('../../../host/project/import-graph.js')
  return new ImportGraph(versions.after.sources, code).files().some(versions.isChanged)
}

async function resultsFor(diff: SchemaDiff, database: ConfiguredDatabase): Promise<Result[]> {
  const { project, versions, pool } = diff
  if (!touchesSchema(versions, [database]) && !(await touchesImportOfSchema(versions, database))) return []
  const { schema, earlierSchema } = await schemasOf(project, versions, database)
  if (!earlierSchema) return []
  const { mentionsAny, schemaChange, withReferringTables } = await import('./relations.js')
  let change: SchemaChange
  try {
    change = schemaChange(earlierSchema, schema)
  } catch (error) {
    // A change that mends an unreadable schema has nothing to be compared with.
    if (error instanceof Problem && (await pool.review(schema)).error === undefined) return []
    throw error
  }
  if (change.changed.length === 0) return []

  pool.warmUp({ solver: false })
  const [{ SchemaEffects }, { brokenRules }] = await Promise.all([import('./effects.js'), import('./rules.js')])
  const options = verifyOptions(diff.options, project.settings, project.cacheDirectory)
  const { assumptions } = database
  const context = { ...diff, options, shard: diff.options.shard, schema, earlierSchema, database, assumptions, change }
  const concernsRule = mentionsAny(withReferringTables(change.changed, change.earlier))
  return [
    ...(await new SchemaEffects(context).results()),
    ...(await brokenRules(versions.after, database, earlierSchema, concernsRule, pool, diff.options)),
  ]
}

const GRAVITY: readonly Standing[] = ['passed', 'warning', 'failed', 'error']

/** The graver of two results on one query. What the other says becomes a note, unless it is the same. */
function merged(known: Result, next: Result): Result {
  const gravity = (result: Result): number => GRAVITY.indexOf(standingOf(result, true))
  if (known.accepted !== undefined && gravity(next) <= GRAVITY.indexOf('warning')) return known
  const [kept, other] = gravity(next) > gravity(known) ? [next, known] : [known, next]
  const adds = other.reason !== undefined && other.verdict !== 'invalid'
  return withNotes(kept, adds ? [`Also, ${other.reason}.`] : [])
}

/** The results on the edited queries, with those that a change to a schema brings about. */
export async function withSchemaEffects(diff: SchemaDiff, edited: readonly Result[]): Promise<Result[]> {
  const results = [...edited]
  const { databases } = diff.project
  for (const database of databases) {
    const others = new Set(results.slice(edited.length).map(({ id }) => id))
    for (const result of await resultsFor(diff, database)) {
      // A file may be included for several databases.
      const qualified = `${result.id} (${database.name})`
      const id = others.has(result.id) || results.some((each) => each.id === qualified) ? qualified : result.id
      const known = results.find((each) => each.id === id)
      if (known) results[results.indexOf(known)] = merged(known, { ...result, id })
      else results.push({ ...result, id })
    }
  }
  return results
}
