// The schema on which a database's changed queries are compared: that of the later version.
import type { SchemaSource } from '../../../core/pair/pair.js'
import { invalid, Problem } from '../../../core/problem.js'
import type { ConfiguredDatabase, ConfiguredProject } from '../../../runtime/project/project.js'
import { type DatabaseSchema, databaseSchema, schemaPaths } from '../../../runtime/project/schema-files.js'
import type { Versions } from './versions.js'

export interface DiffSchemas {
  readonly schema: SchemaSource
  /** Set if it differs. */
  readonly earlierSchema?: SchemaSource
  /** On the comparison. */
  readonly notes: readonly string[]
  /** On how the schema was read. */
  readonly schemaNotes: readonly string[]
}

/** None if a version lacks a part of the schema, as when that is not under version control. */
export function pathsIn(project: ConfiguredProject, database: ConfiguredDatabase): string[] {
  try {
    return schemaPaths(project, database)
  } catch (error) {
    if (error instanceof Problem) return []
    throw error
  }
}

function usable(schema: DatabaseSchema): Extract<DatabaseSchema, { source: SchemaSource }> {
  if (schema.refusal) throw invalid(schema.refusal.reason)
  return schema
}

/** Throws a Problem if the later schema cannot be read. */
export async function schemasOf(
  workingTree: ConfiguredProject,
  versions: Versions,
  database: ConfiguredDatabase,
): Promise<DiffSchemas> {
  const { before, after, isChanged } = versions
  const [earlierPaths, laterPaths] = [pathsIn(before, database), pathsIn(after, database)]
  const {
    source,
    notes: schemaNotes,
    files,
  } = usable(await databaseSchema(laterPaths.length > 0 ? after : workingTree, database))
  if (laterPaths.length === 0) {
    return { schema: source, schemaNotes, notes: ['git does not have the schema, so the one on the disk was used'] }
  }
  if (earlierPaths.length === 0 || ![...earlierPaths, ...files].some(isChanged))
    return { schema: source, schemaNotes, notes: [] }
  const earlier = await databaseSchema(before, database)
  const ddl = ({ files: texts }: SchemaSource): string => texts.map(({ text }) => text).join('\n')
  if (earlier.refusal || ddl(earlier.source) === ddl(source)) return { schema: source, schemaNotes, notes: [] }
  const note = 'the schema changed too: both versions of each edited query were compared on the new one'
  return { schema: source, earlierSchema: earlier.source, schemaNotes, notes: [note] }
}
