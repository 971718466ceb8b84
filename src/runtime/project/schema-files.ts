// From the config's `schema` to DDL texts in the order in which they apply.
import { basename, dirname, resolve } from 'node:path'
import type { SchemaSource } from '../../core/pair/pair.js'
import { invalid, Problem } from '../../core/problem.js'
import { extractorOptions } from './code.js'
import type { Disk } from './disk.js'
import { expand } from './patterns.js'
import {
  type ConfiguredDatabase,
  type ConfiguredProject,
  type Refusal,
  refusalOf,
  remember,
  shownPath,
} from './project.js'

const inFolder = '*.{sql,SQL,ts,mts,cts,js,mjs,cjs}'
const isCode = (path: string): boolean => /\.[cm]?[jt]sx?$/.test(path)

/**
 * Whether the file is a down migration (`002.down.sql`, `002/down.sql`, `002.undo.a.sql`, Flyway's `U2__a.sql`) or a
 * test.
 */
function isUndoOrTest(disk: Disk, path: string): boolean {
  if (/(^|\.)down\.sql$|\.undo\.|^U\d[\d._]*__|\.(test|spec)\.[cm]?[jt]s$/i.test(basename(path))) return true
  // `002_scale_down.sql` is a step, unless `002_scale_up.sql` shows it to be the way back.
  const up = path.replace(/(?<=[_-])down\.sql$/, 'up.sql')
  return (up !== path && disk.kindAt(up) === 'file') || basename(dirname(path)) === '__tests__'
}

export type DatabaseSchema = {
  /** Every file that the schema depends on. */
  readonly files: readonly string[]
} & (
  | { readonly source: SchemaSource; readonly notes: readonly string[]; readonly refusal?: undefined }
  | { readonly refusal: Refusal }
)

/** A sort key with its numbers padded, so that `V2` sorts before `V10`, and `V1__` before `V1_1__`. */
function versionKey(path: string): string {
  return path.replace(/\d+/g, (digits) => digits.padStart(24, '0')).replaceAll('__', ' ')
}

/** The schema's files, in the order in which they apply. Throws a Problem if a pattern matches nothing. */
export function schemaPaths(project: ConfiguredProject, { schema }: ConfiguredDatabase): string[] {
  const { disk } = project.sources
  const exclude = schema.flatMap((pattern) => (pattern.startsWith('!') ? [pattern.slice(1)] : []))
  const paths = schema
    .filter((pattern) => !pattern.startsWith('!'))
    .flatMap((pattern) => {
      const found = expand(project.root, [pattern], exclude, inFolder, disk).filter(
        (path) => path !== project.configFile,
      )
      const steps = found.length > 1 ? found.filter((path) => !isUndoOrTest(disk, path)) : found
      if (steps.length === 0) {
        throw invalid(`the schema "${pattern}" matches no file`, { file: shownPath(project, project.configFile) })
      }
      // Kysely's migrator compares names as plain text. The tools for SQL files compare version numbers.
      return steps.some(isCode) ? steps : steps.sort((a, b) => (versionKey(a) < versionKey(b) ? -1 : 1))
    })
  return [...new Set(paths)]
}

async function fromCode(
  project: ConfiguredProject,
  database: ConfiguredDatabase,
  paths: readonly string[],
): Promise<DatabaseSchema> {
  const { value, files } = await remember(project, ['schema', database.compilerKey, paths], async () => {
    const { schemaFromCode } = await import('../../frontends/kysely/migrations/index.js')
    const { read, missed, source, notes } = await schemaFromCode(paths, await extractorOptions(project, database))
    return { read: [...paths, ...read], missed, value: { source, notes } }
  })
  const shown = value.source.files.map((entry) => ({
    ...entry,
    file: shownPath(project, resolve(project.root, entry.file)),
  }))
  return { source: { ...value.source, connection: database.connection, files: shown }, notes: value.notes, files }
}

/**
 * Loads a database's schema. One that cannot be read gives a `refusal`, so that it stops only the rules that need it.
 */
export async function databaseSchema(
  project: ConfiguredProject,
  database: ConfiguredDatabase,
): Promise<DatabaseSchema> {
  const paths = schemaPaths(project, database)
  try {
    if (paths.some(isCode)) return await fromCode(project, database, paths)
    const files = paths.map((path) => ({ file: shownPath(project, path), text: project.sources.read(path) ?? '' }))
    return { source: { dialect: database.dialect, connection: database.connection, files }, notes: [], files: paths }
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    return { refusal: refusalOf(project, error), files: [...paths, ...project.sources.paths] }
  }
}
