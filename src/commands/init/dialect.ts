import { posix } from 'node:path'
import type { Dialect } from '../../core/dialect.js'
import type { SchemaCandidate } from './candidates.js'
import { dependentsOf, isTestOrExample, isWithin, type Survey, type SurveyedFile } from './survey.js'

type DialectPatterns = Readonly<Record<Dialect, RegExp>>

const dialects: readonly Dialect[] = ['postgres', 'mysql', 'sqlite']

const inPath: DialectPatterns = {
  postgres: /\b(?:pg|postgres(?:ql)?)\b/i,
  mysql: /\b(?:mysql|mariadb)\b/i,
  sqlite: /\bsqlite/i,
}
const inPrisma: DialectPatterns = {
  postgres: /provider\s*=\s*"(?:postgres|cockroach)/,
  mysql: /provider\s*=\s*"mysql/,
  sqlite: /provider\s*=\s*"sqlite/,
}
const inCode: DialectPatterns = {
  postgres: /\bnew \w*(?:Postgres|Pg|Neon|Xata)\w*Dialect\b|@vercel\/postgres-kysely/i,
  mysql: /\bnew \w*(?:Mysql|Maria|PlanetScale|TiDB|SingleStore)\w*Dialect\b/i,
  sqlite: /\bnew \w*(?:Sqlite|Libsql|Turso|D1|SqlJs|Expo)\w*Dialect\b/i,
}
const inManifest: DialectPatterns = {
  postgres: /"(?:pg|postgres|kysely-(?:postgres-js|neon)|@(?:neondatabase|electric-sql)\/[\w-]+)"\s*:/,
  mysql: /"(?:mysql2?|mariadb|@planetscale\/database)"\s*:/,
  sqlite: /"(?:[\w@/-]*(?:sqlite|libsql)[\w/-]*|sql\.js|kysely-d1)"\s*:/,
}
const inDdl: DialectPatterns = {
  postgres: /\b(?:jsonb|(?:big)?serial|timestamptz|bytea|gen_random_uuid|with time zone|PostgreSQL database)\b|\w::\w/i,
  mysql: /\b(?:auto_increment|engine\s*=|unsigned|(?:long|medium|tiny)text|(?:MySQL|MariaDB) dump)/i,
  sqlite: /\b(?:autoincrement(?!\()|without rowid|pragma|fts5|unixepoch|strftime)\b/i,
}

const inJournal: DialectPatterns = {
  postgres: /"dialect":\s*"(?:pg|postgres)/,
  mysql: /"dialect":\s*"mysql/,
  sqlite: /"dialect":\s*"(?:sqlite|turso)/,
}

/** The dialects that the clues leave, using those nearest to the schema first. */
export function possibleDialects(survey: Survey, candidate?: SchemaCandidate): readonly Dialect[] {
  if (candidate?.kind === 'node-pg-migrate migrations') return ['postgres']
  const { path = '.', home = '.', files = [] } = candidate ?? {}
  const code = survey.code.filter((file) => !isTestOrExample(file))
  const atHome = (all: readonly SurveyedFile[]): SurveyedFile[] => all.filter((file) => file.home === home)
  const dependents = dependentsOf(survey, home)
  const evidence: [DialectPatterns, readonly { text: string }[]][] = [
    [inPrisma, survey.prisma.filter((file) => isWithin(file.path, posix.dirname(path)) && file.home === home)],
    [inJournal, survey.journals.filter((file) => isWithin(file.path, path) && path !== '.')],
    [inPath, [{ text: path }]],
    [inCode, atHome(code)],
    [inDdl, files],
    [inManifest, atHome(survey.manifests)],
    [inCode, code.filter((file) => dependents.includes(file.home))],
    [inCode, code],
    [inManifest, survey.manifests],
  ]
  let possible = dialects
  for (const [signs, texts] of evidence) {
    const shown = possible.filter((dialect) => texts.some(({ text }) => signs[dialect].test(text)))
    if (shown.length > 0) possible = shown
  }
  return possible
}
