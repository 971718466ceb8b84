// From the config's `schema` to DDL texts in the order in which they apply.
import { basename, dirname, resolve } from 'node:path'
import type { SchemaSource } from '../../core/pair/pair.js'
import { invalid, Problem } from '../../core/problem.js'
import type { TypesFile } from '../../frontends/kysely/migrations/index.js'
import { ddlOfFile } from '../../sql/schema/drizzle-snapshot.js'
import { extractorOptions } from './code.js'
import type { Disk } from './disk.js'
import { isCode, migrationOrder } from './migration-order.js'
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

type ReadableSchema = Extract<DatabaseSchema, { source: SchemaSource }>

/** A file of the schema. */
interface SchemaFile {
  readonly path: string
  /** The config names this very file, and not a folder or a glob. */
  readonly isNamed: boolean
  /** What follows `#` in the config: the name of a Database interface. */
  readonly typeName?: string
}

/** The schema's files in the order in which they apply, and notes on those that were left out. */
function schemaFiles(
  project: ConfiguredProject,
  { schema }: ConfiguredDatabase,
): { files: SchemaFile[]; notes: string[] } {
  const { sources, root } = project
  const { disk } = sources
  const exclude = schema.flatMap((pattern) => (pattern.startsWith('!') ? [pattern.slice(1)] : []))
  const notes: string[] = []
  const files = schema
    .filter((entry) => !entry.startsWith('!'))
    .flatMap((entry) => {
      const [, pattern = entry, typeName] = /^(.*\.[cm]?tsx?)#([\w$]+)$/.exec(entry) ?? []
      const found = expand(root, [pattern], exclude, inFolder, disk).filter((path) => path !== project.configFile)
      const steps = found.length > 1 ? found.filter((path) => !isUndoOrTest(disk, path)) : found
      if (steps.length === 0) {
        throw invalid(`the schema "${pattern}" matches no file`, { file: shownPath(project, project.configFile) })
      }
      const kind = disk.kindAt(resolve(root, pattern))
      const { applied, leftOut } = migrationOrder(
        sources,
        steps,
        kind === 'folder' ? resolve(root, pattern) : undefined,
      )
      if (leftOut) notes.push(`${shownPath(project, leftOut.first)} is not a part of the schema: ${leftOut.reason}`)
      return applied.map((path) => ({ path, isNamed: kind === 'file', typeName }))
    })
  return { files, notes }
}

/** The schema's files, in the order in which they apply. Throws a Problem if a pattern matches nothing. */
export function schemaPaths(project: ConfiguredProject, database: ConfiguredDatabase): string[] {
  return [...new Set(schemaFiles(project, database).files.map(({ path }) => path))]
}

async function fromCode(
  project: ConfiguredProject,
  database: ConfiguredDatabase,
  paths: readonly string[],
  named: readonly TypesFile[],
): Promise<ReadableSchema> {
  const { value, files } = await remember(project, ['schema', database.compilerKey, paths, named], async () => {
    const { schemaFromCode } = await import('../../frontends/kysely/migrations/index.js')
    const { read, missed, source, notes } = await schemaFromCode(
      paths,
      await extractorOptions(project, database),
      named,
    )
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
  const { files: all, notes } = schemaFiles(project, database)
  const paths = [...new Set(all.map(({ path }) => path))]
  const named = all.flatMap(({ path, isNamed, typeName }) =>
    isNamed && isCode(path) ? [{ path, name: typeName }] : [],
  )
  const { dialect, connection } = database
  try {
    if (paths.some(isCode)) {
      const schema = await fromCode(project, database, paths, named)
      return { ...schema, notes: [...notes, ...schema.notes] }
    }
    const files = paths.map((path) => {
      const file = shownPath(project, path)
      return { file, text: ddlOfFile(file, project.sources.read(path) ?? '', dialect) }
    })
    return { source: { dialect, connection, files }, notes, files: paths }
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    return { refusal: refusalOf(project, error), files: [...paths, ...project.sources.paths] }
  }
}
