// Names each database, and chooses short `include` and `exclude` lists that give each its own source files.
import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import type { FoundDatabase } from './databases.js'
import { foldersAbove, isWithin, type Survey, type SurveyedFile } from './survey.js'

export interface PlannedDatabase extends FoundDatabase {
  /** Its key in the config's `databases`, or empty if it is the only database. */
  readonly name: string
  /** Empty for the default, which is every TypeScript file. */
  readonly include: readonly string[]
  readonly exclude: readonly string[]
  /** Where its first rule goes. No file is there. */
  readonly ruleFile: string
}

const commonName = /^(?:\.|src|lib|db|data|databases?|sql|prisma|schema|types|.*migrat.*|.*\.\w+)$/i

function namesOf(databases: readonly FoundDatabase[]): string[] {
  if (databases.length === 1) return ['']
  const names = databases.map(({ candidate }) => {
    const { home = '.', path = '.' } = candidate ?? {}
    const isAlone = databases.filter((other) => other.candidate?.home === home).length === 1
    const inner = isAlone ? [] : posix.relative(home, path).split('/')
    const words = [posix.basename(home), inner.findLast((word) => !commonName.test(word))]
    return words.filter((word) => word !== undefined && word !== '.').join('-') || 'main'
  })
  return names.map((name, index) => (names.indexOf(name) === index ? name : `${name}-${index + 1}`))
}

/** The file's ancestors inside its package, the outermost first, and then the file. */
function stepsTo({ path, home }: SurveyedFile): string[] {
  return [path, ...foldersAbove(path)].filter((step) => step !== home && isWithin(step, home)).reverse()
}

/**
 * The paths to include for a database. A package's main one gets whole top folders, to cover new files; others get only
 * their own.
 */
function pathsOf(database: FoundDatabase, all: readonly FoundDatabase[], extra: readonly SurveyedFile[]): string[] {
  const mainOf = (home: string): FoundDatabase | undefined => {
    const weight = ({ users }: FoundDatabase): number => users.filter((file) => file.home === home).length
    return all.toSorted((a, b) => weight(b) - weight(a))[0]
  }
  const foreign = all.flatMap((other) => (other === database ? [] : other.users))
  const own = database.users.map((file) => {
    const isMain = mainOf(file.home) === database
    return stepsTo(file).find((step) => isMain || !foreign.some(({ path }) => isWithin(path, step))) ?? file.path
  })
  const unclaimed = extra.filter((file) => mainOf(file.home) === database && !foreign.includes(file))
  return [...new Set([...own, ...unclaimed.map((file) => stepsTo(file)[0] ?? file.path)])].sort()
}

function unusedFolder(root: string): string {
  for (let attempt = 0; ; attempt++) {
    const name = ['rules', 'verieql-rules'][attempt] ?? `verieql-rules-${attempt}`
    if (!existsSync(join(root, name))) return name
  }
}

export function planLayout(survey: Survey, databases: readonly FoundDatabase[]): PlannedDatabase[] {
  const withRules = survey.code.filter(({ text }) => /@equivalentTo|['"]verieql['"]/.test(text))
  const paths = databases.map((database) => pathsOf(database, databases, withRules))
  const names = namesOf(databases)
  const rules = unusedFolder(survey.root)
  const migrations = databases.flatMap(({ candidate }) =>
    candidate?.kind === 'Kysely migrations' ? [candidate.path] : [],
  )
  return databases.map((database, index) => {
    const [name = '', own = []] = [names[index], paths[index]]
    const isPlain =
      databases.length === 1 && database.users.every(({ home, path }) => home === '.' && /tsx?$/.test(path))
    // The queries in a migration were written for an earlier schema.
    const notOwn = [...migrations, ...paths.flatMap((other) => (other === own ? [] : other))]
    const inner = notOwn.filter((path) => isPlain || own.some((folder) => isWithin(path, folder)))
    return {
      ...database,
      name,
      include: isPlain ? [] : [...own, posix.join(rules, name)],
      exclude: inner.filter((path) => !inner.some((other) => other !== path && isWithin(path, other))),
      ruleFile: posix.join(rules, name, 'first-rule.ts'),
    }
  })
}
