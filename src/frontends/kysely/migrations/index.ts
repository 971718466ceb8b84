// A schema from TypeScript, as DDL text: from migrations, which are read and never run, or from the types.
import type { SchemaSource } from '../../../core/pair/pair.js'
import { invalid, Problem } from '../../../core/problem.js'
import { createDb, loadKysely } from '../build/kysely.js'
import type { Dependencies } from '../../../host/project/files.js'
import { createExtractor } from '../extractor.js'
import { disk, SourceReader } from '../../../host/project/reader.js'
import { ddlOfFile } from '../../../sql/schema/drizzle-snapshot.js'
import { readSchema, TYPES_MARK, twinsMark } from '../../../sql/schema/index.js'
import { readDatabaseInterface, type TypedTable } from './database-interface.js'
import { DdlWriter } from './ddl.js'
import { findMigrations } from './order.js'
import { type MigrationTool, migrationToolOf } from './other-tools/detect.js'
import { OtherTools } from './other-tools/index.js'
import { ExposedFiles } from './exposed-files.js'
import { StatementWriter } from './statements.js'
import { writeTypedTables } from './typed-tables.js'
import type { KyselyOptions } from '../index.js'

export interface SchemaFromCode extends Dependencies {
  readonly source: SchemaSource
  /** What a reader of any result on this schema should know. */
  readonly notes: readonly string[]
}

const NOT_FOUND = 'this file seems to hold a migration, but its `up` was not found'
const NO_KEYS = 'so no keys, references or checks were known'

/** Kysely's migrator makes these itself. */
const MIGRATOR_DDL = `create table if not exists kysely_migration (name varchar(255) not null primary key, timestamp varchar(255) not null);
create table if not exists kysely_migration_lock (id varchar(255) not null primary key, is_locked integer default 0 not null);`

/** A file that the config names by itself, and so may hold a Database interface. */
export interface TypesFile {
  readonly path: string
  /** The type, if the config names it too. */
  readonly name?: string
}

/**
 * `paths` are absolute and in order, and may mix SQL files with migrations. The Database interfaces in `named` give the
 * tables that those lack. If there is no DDL at all, one is looked for in all the files. Throws a `Problem`.
 */
export async function schemaFromCode(
  paths: readonly string[],
  options: KyselyOptions,
  named: readonly TypesFile[] = [],
): Promise<SchemaFromCode> {
  const { root, dialect, plugins = [], files = disk } = options
  const reader = new SourceReader(files)
  const touched = new Set<string>()
  const read = (path: string): string | undefined => {
    touched.add(path)
    return reader.read(path)
  }
  const tracked = { read, folders: (path: string) => files.folders(path) }
  const absent = paths.find((path) => read(path) === undefined)
  if (absent !== undefined) throw invalid('no such file', { file: absent })

  const allCode = paths.filter((path) => !isSql(path))
  const code = allCode.filter((path) => !named.some((each) => each.path === path && each.name !== undefined))
  const exposed = new ExposedFiles(tracked, new Set(code))
  const extractor = await createExtractor({ ...options, files: exposed })
  const toolOf = (path: string): MigrationTool | undefined =>
    code.includes(path) ? migrationToolOf(read(path) ?? '') : undefined
  const otherTools = new OtherTools(new SourceReader(exposed), dialect)
  const migrations = findMigrations(
    code.filter((path) => !toolOf(path)),
    (path) => extractor.statements(path, 'up'),
    (path) => /\bgetMigrations\s*[(:=][^\n]*[{>]/.test(read(path) ?? ''),
  )
  const writer = new DdlWriter()
  const statements = new StatementWriter(writer, dialect)
  for (const path of paths) {
    if (isSql(path)) statements.writeSql(path, ddlOfFile(path, read(path) ?? '', dialect))
    const tool = toolOf(path)
    const ofTool = tool && otherTools.statementsOf(path, tool)
    if (ofTool) statements.writeOfOtherTool(ofTool)
    else if (tool && /\bup\b/.test(read(path) ?? '')) writer.unseen({ file: path, line: 1 }, NOT_FOUND)
    const { calls = [], registered = true, unused = false } = migrations.get(path) ?? {}
    if (unused && looksLikeMigration(read(path) ?? '')) writer.unseen({ file: path, line: 1 }, NOT_FOUND)
    for (const call of calls) statements.writeMigration(call.statements, (origin) => exposed.locate(origin), registered)
  }

  const hasDdl = writer.files.length > 0
  const [migrated] = [...migrations].find(([, { calls }]) => calls.length > 0) ?? []
  if (hasDdl && migrated !== undefined) writer.whole(migrated, MIGRATOR_DDL)
  const readTypes = (from: readonly string[], name?: string): TypedTable[] =>
    readDatabaseInterface(from, new SourceReader(tracked), name) ?? []
  const types = named.filter(({ path, name }) => name !== undefined || migrations.get(path)?.calls.length === 0)
  const ofNamed = types.flatMap(({ path, name }) => tablesNamed(() => readTypes([path], name), name))
  const tables = hasDdl || ofNamed.length > 0 ? ofNamed : readTypes(allCode)
  if (!hasDdl && tables.length === 0)
    throw invalid('the schema has neither a migration with DDL nor a Database interface', { file: allCode[0] ?? root })

  const notes: string[] = []
  if (tables.length > 0) {
    // Migrations may alter tables that were there before them, which only the types tell of.
    writer.whole(tables[0]?.place.file ?? root, TYPES_MARK + twinsMark(tables.map(({ name }) => name)))
    const declared = hasDdl ? readSchema({ dialect, files: writer.files }) : undefined
    const typed = writeTypedTables(
      writer,
      tables,
      createDb(await loadKysely(root), dialect, plugins),
      dialect,
      declared,
    )
    if (typed.length > 0)
      notes.push(hasDdl ? noteOnTyped(typed) : `The schema comes from TypeScript types, ${NO_KEYS}.`)
  }
  return {
    source: { dialect, files: writer.files },
    notes,
    read: [...touched].filter((path) => reader.read(path) !== undefined),
    missed: [...touched].filter((path) => reader.read(path) === undefined),
  }
}

/** A file with several types, of which the config names none, may only be there for another file to import. */
function tablesNamed(readTables: () => TypedTable[], name?: string): TypedTable[] {
  try {
    return readTables()
  } catch (error) {
    if (error instanceof Problem && name === undefined) return []
    throw error
  }
}

function noteOnTyped(tables: readonly string[]): string {
  const more = tables.length > 5 ? ` and ${tables.length - 5} more` : ''
  return `Some tables come from TypeScript types, ${NO_KEYS} for them: ${tables.slice(0, 5).join(', ')}${more}.`
}

function looksLikeMigration(text: string): boolean {
  return /\bup\b/.test(text) && /\.schema\s*\.|\b(?:alter|create|drop)\s+(?:table|index|unique)\b/i.test(text)
}

function isSql(path: string): boolean {
  return /\.(?:sql|ddl|psql|json)$/i.test(path)
}
