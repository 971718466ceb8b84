// Finds the files and folders that may hold a schema, the most trustworthy kind first.
import { posix } from 'node:path'
import fastGlob from 'fast-glob'
import { foldersAbove, isWithin, preferringApplicationFiles, type Survey, type SurveyedFile } from './survey.js'

export interface SchemaCandidate {
  readonly kind: 'Kysely migrations' | 'SQL migrations' | 'SQL DDL' | 'a Database interface'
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

function kyselyMigrations({ code }: Survey): SchemaCandidate[] {
  const all = code.filter(
    ({ text }) => /\bup\s*[(:=<]/.test(text) && /\.execute\(/.test(text) && /\.schema\b|\bcreate\s+table\b/i.test(text),
  )
  // JavaScript beside TypeScript is the compiler's output.
  const typed = new Set(all.filter(({ path }) => path.endsWith('ts')).map(({ home }) => home))
  const files = all.filter(({ path, home }) => path.endsWith('ts') || !typed.has(home))
  return grouped('Kysely migrations', files, (file) => {
    const folder = posix.dirname(file.path)
    const hasSiblings = files.some((other) => other !== file && posix.dirname(other.path) === folder)
    return migrationsFolder(file) ?? (hasSiblings && folder !== file.home ? folder : file.path)
  })
}

function sqlFiles({ sql }: Survey): SchemaCandidate[] {
  const loose = sql.filter((file) => migrationsFolder(file) === undefined)
  const isDump = ({ path }: SurveyedFile): boolean => /schema|structure|dump/i.test(posix.basename(path))
  const others = loose.filter((file) => !isDump(file))
  return [
    ...grouped('SQL migrations', sql, migrationsFolder, '**/*.sql'),
    ...grouped('SQL DDL', loose.filter(isDump), ({ path }) => path),
    ...grouped('SQL DDL', others, ({ path }) => posix.dirname(path), '*.sql').filter(({ files }) => files.length > 1),
    ...grouped('SQL DDL', others, ({ path }) => path),
  ]
}

function interfaces({ code }: Survey): SchemaCandidate[] {
  const given = code.flatMap(({ text }) => Array.from(text.matchAll(/\bKysely<\s*(\w+)\s*>/g), ([, name]) => name))
  const declares = ({ text }: SurveyedFile): boolean =>
    [...text.matchAll(/^\s*(?:export\s+)?(?:interface|type)\s+(\w+)\s*(?:\{|extends|=(?!\s*Kysely))/gm)].some(
      ([, name = '']) => given.includes(name) || /^(?:DB|Database)$/.test(name),
    )
  return grouped('a Database interface', code.filter(declares), ({ path }) => path)
}

export function candidatesIn(survey: Survey): readonly SchemaCandidate[] {
  return preferringApplicationFiles([...kyselyMigrations(survey), ...sqlFiles(survey), ...interfaces(survey)])
}
