// A schema from TypeScript, as DDL text: from Kysely migrations, which are read and never run, or from the types.
import type { SchemaSource } from '../../../core/pair/pair.js'
import { invalid } from '../../../core/problem.js'
import { createDb, loadKysely } from '../build/kysely.js'
import type { Dependencies } from '../../../host/project/files.js'
import { createExtractor } from '../extractor.js'
import { disk, SourceReader } from '../../../host/project/reader.js'
import { readDatabaseInterface } from './database-interface.js'
import { DdlWriter } from './ddl.js'
import { findMigrations } from './order.js'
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
const NO_KEYS = 'The schema comes from TypeScript types, so no keys, references or checks were known.'

/**
 * `paths` are absolute and in order, and may mix SQL files with migrations. The `Database` interface is used only when
 * they hold no DDL. Throws a `Problem`.
 */
export async function schemaFromCode(paths: readonly string[], options: KyselyOptions): Promise<SchemaFromCode> {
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

  const code = paths.filter((path) => !isSql(path))
  const exposed = new ExposedFiles(tracked, new Set(code))
  const extractor = await createExtractor({ ...options, files: exposed })
  const migrations = findMigrations(code, (path) => extractor.statements(path, 'up'))
  const writer = new DdlWriter()
  const statements = new StatementWriter(writer, dialect)
  for (const path of paths) {
    if (isSql(path)) writer.whole(path, read(path) ?? '')
    const { calls = [], registered = true, unused = false } = migrations.get(path) ?? {}
    if (unused && looksLikeMigration(read(path) ?? '')) writer.unseen({ file: path, line: 1 }, NOT_FOUND)
    for (const statement of calls.flatMap((call) => call.statements)) {
      statements.write(statement, exposed.locate(statement), registered)
    }
  }

  const notes: string[] = []
  if (writer.files.length === 0) {
    const tables = readDatabaseInterface(code, new SourceReader(tracked))
    if (!tables)
      throw invalid('the schema has neither a migration with DDL nor a Database interface', { file: code[0] ?? root })
    writeTypedTables(writer, tables, createDb(await loadKysely(root), dialect, plugins), dialect)
    notes.push(NO_KEYS)
  }
  return {
    source: { dialect, files: writer.files },
    notes,
    read: [...touched].filter((path) => reader.read(path) !== undefined),
    missed: [...touched].filter((path) => reader.read(path) === undefined),
  }
}

function looksLikeMigration(text: string): boolean {
  return /\bup\b/.test(text) && /\.schema\s*\.|\b(?:alter|create|drop)\s+(?:table|index|unique)\b/i.test(text)
}

function isSql(path: string): boolean {
  return /\.(?:sql|ddl|psql)$/i.test(path)
}
