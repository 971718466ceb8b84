// Finds the files and folders that may hold a schema, the most trustworthy kind first.
import { posix } from 'node:path'
import fastGlob from 'fast-glob'
import { migrationToolOf } from '../../frontends/kysely/migrations/other-tools/detect.js'
import { foldersAbove, isWithin, preferringApplicationFiles, type Survey, type SurveyedFile } from './survey.js'

type CodeMigrations = 'Kysely migrations' | 'node-pg-migrate migrations' | 'TypeORM migrations'

export interface SchemaCandidate {
  readonly kind: CodeMigrations | 'SQL migrations' | 'SQL DDL' | "Drizzle's snapshot" | 'a Database interface'
  /** A file or a folder. */
  readonly path: string
  /** What the config's `schema` says. */
  readonly pattern: string
  readonly home: string
  readonly files: readonly SurveyedFile[]
}

const migrationsName = /migrat|^drizzle$/i
const dialectName = /^(?:pg|postgres(?:ql)?|mysql|mariadb|sqlite3?)$/i

/**
 * The folder of migrations that holds a file: `db/migrations` for `db/migrations/001/up.sql`, or a dialect's folder
 * inside that.
 */
function migrationsFolder({ path, home }: SurveyedFile): string | undefined {
  const folders = foldersAbove(path).filter((folder) => isWithin(folder, home))
  const index = folders.findLastIndex((folder) => folder !== home && migrationsName.test(posix.basename(folder)))
  if (index < 0) return migrationsName.test(posix.basename(home)) ? folders.at(-2) : undefined
  const inner = folders[index - 1]
  return inner !== undefined && dialectName.test(posix.basename(inner)) ? inner : folders[index]
}

function grouped(
  kind: SchemaCandidate['kind'],
  files: readonly SurveyedFile[],
  pathOf: (file: SurveyedFile) => string | undefined,
  glob?: string,
): SchemaCandidate[] {
  const found = new Map<string, SchemaCandidate>()
  for (const file of files) {
    const path = pathOf(file)
    if (path === undefined) continue
    const pattern = glob === undefined ? path : posix.join(fastGlob.posix.escapePath(path), glob)
    found.set(path, { kind, path, pattern, home: file.home, files: [...(found.get(path)?.files ?? []), file] })
  }
  return [...found.values()]
}

function toolOf({ text }: SurveyedFile): CodeMigrations | undefined {
  if (!/\bup\s*[(:=<]/.test(text)) return undefined
  const tool = migrationToolOf(text)
  if (tool) return `${tool} migrations`
  return /\.execute\(/.test(text) && /\.schema\b|\bcreate\s+table\b/i.test(text) ? 'Kysely migrations' : undefined
}

export function isCodeMigrations({ kind }: SchemaCandidate): boolean {
  return kind.endsWith('migrations') && kind !== 'SQL migrations'
}

function codeMigrations({ code }: Survey, kind: CodeMigrations): SchemaCandidate[] {
  const all = code.filter((file) => toolOf(file) === kind)
  // JavaScript beside TypeScript is the compiler's output.
  const typed = new Set(all.filter(({ path }) => path.endsWith('ts')).map(({ home }) => home))
  const files = all.filter(({ path, home }) => path.endsWith('ts') || !typed.has(home))
  return grouped(kind, files, (file) => {
    const folder = posix.dirname(file.path)
    const hasSiblings = files.some((other) => other !== file && posix.dirname(other.path) === folder)
    return migrationsFolder(file) ?? (hasSiblings && folder !== file.home ? folder : file.path)
  })
}

function sqlFiles({ sql, journals }: Survey): SchemaCandidate[] {
  const drizzleFolder = ({ path }: SurveyedFile): string | undefined =>
    journals.some((journal) => journal.path === posix.join(posix.dirname(path), 'meta/_journal.json'))
      ? posix.dirname(path)
      : undefined
  const folderOf = (file: SurveyedFile): string | undefined => drizzleFolder(file) ?? migrationsFolder(file)
  const loose = sql.filter((file) => folderOf(file) === undefined)
  const isDump = ({ path }: SurveyedFile): boolean => /schema|structure|dump/i.test(posix.basename(path))
  const others = loose.filter((file) => !isDump(file))
  return [
    ...grouped('SQL migrations', sql, folderOf, '**/*.sql'),
    ...grouped('SQL DDL', loose.filter(isDump), ({ path }) => path),
    ...grouped("Drizzle's snapshot", journals, ({ path }) => posix.dirname(path), '*_snapshot.json'),
    ...grouped('SQL DDL', others, ({ path }) => posix.dirname(path), '*.sql').filter(({ files }) => files.length > 1),
    ...grouped('SQL DDL', others, ({ path }) => path),
  ]
}

function interfaces({ code }: Survey): SchemaCandidate[] {
  const given = new Set(
    code.flatMap(({ text }) => Array.from(text.matchAll(/\b(?:Kysely|Transaction)<\s*(\w+)\s*>/g), ([, name]) => name)),
  )
  const isUsual = (name: string): boolean => /^(?:DB|Database)$/.test(name)
  return code.flatMap((file) => {
    const declared = file.text.matchAll(
      /^\s*(?:export\s+)?(?:interface|type)\s+(\w+)\s*(?:\{|extends|=(?!\s*Kysely))/gm,
    )
    const names = Array.from(declared, ([, name = '']) => name).filter((name) => given.has(name) || isUsual(name))
    const { path, home } = file
    return [...new Set(names)].map((name): SchemaCandidate => {
      const pattern = names.length === 1 && isUsual(name) ? path : `${path}#${name}`
      return { kind: 'a Database interface', path, pattern, home, files: [file] }
    })
  })
}

export function candidatesIn(survey: Survey): readonly SchemaCandidate[] {
  const tools = ['Kysely migrations', 'node-pg-migrate migrations', 'TypeORM migrations'] as const
  const migrations = tools.flatMap((kind) => codeMigrations(survey, kind))
  return preferringApplicationFiles([...migrations, ...sqlFiles(survey), ...interfaces(survey)])
}
