// Names each database, and chooses short `include` and `exclude` lists that give each its own source files.
import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { candidatesIn, isCodeMigrations } from './candidates.js'
import type { FoundDatabase } from './databases.js'
import { tablesNamedIn } from './mentions.js'
import { foldersAbove, fromScope, isTestOrExample, isWithin, type Survey, type SurveyedFile } from './survey.js'

export interface PlannedDatabase extends FoundDatabase {
  /** Its key in the config's `databases`, or empty if it is the only database. */
  readonly name: string
  /** The config's `schema`. This and the paths below are relative to the folder that is being set up. */
  readonly schema: readonly string[]
  /** Empty for the default, which is every TypeScript file. */
  readonly include: readonly string[]
  readonly exclude: readonly string[]
  /** Where its first rule goes. No file is there. */
  readonly ruleFile: string
}

const commonName = /^(?:\.|src|lib|db|data|databases?|sql|prisma|schema|types|.*migrat.*|.*\.\w+)$/i

function namesOf(databases: readonly FoundDatabase[]): string[] {
  if (databases.length === 1) return ['']
  const names = databases.map(({ parts }) => {
    const { home = '.', path = '.' } = parts[0] ?? {}
    const isAlone = databases.filter((other) => other.parts[0]?.home === home).length === 1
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

/** Tests often have tables of their own, and their queries are not the application's. */
function testPatterns({ code, scope }: Survey, databases: readonly FoundDatabase[]): string[] {
  const used = databases.flatMap(({ users }) => users)
  if (used.some(isTestOrExample)) return []
  const tests = code.filter(
    (file) => isWithin(file.path, scope) && isTestOrExample(file) && tablesNamedIn(file).length > 0,
  )
  const patterns = tests.flatMap(({ path }) => {
    const suffix = /\.(test|spec)\./.exec(posix.basename(path))?.[1]
    const folder = /(?:^|\/)(_*(?:tests?|e2e|fixtures?|mocks?)_*)\//i.exec(fromScope({ scope }, path))?.[1]
    return folder ? [`**/${folder}/**`] : suffix ? [`**/*.${suffix}.*`] : []
  })
  return [...new Set(patterns)].sort()
}

export function planLayout(survey: Survey, databases: readonly FoundDatabase[]): PlannedDatabase[] {
  const { scope } = survey
  const withRules = survey.code.filter(
    ({ text, path }) => isWithin(path, scope) && /@equivalentTo|['"]verieql['"]/.test(text),
  )
  const paths = databases.map((database) =>
    pathsOf(database, databases, withRules).map((path) => (isWithin(scope, path) ? scope : path)),
  )
  const names = namesOf(databases)
  const rules = unusedFolder(join(survey.root, scope))
  const migrations = candidatesIn(survey).flatMap((each) => (isCodeMigrations(each) ? [each.path] : []))
  const tests = withRules.some(isTestOrExample) ? [] : testPatterns(survey, databases)
  const shown = (list: readonly string[]): string[] => [...new Set(list.map((path) => fromScope(survey, path)))]
  return databases.map((database, index) => {
    const [name = '', own = []] = [names[index], paths[index]]
    const isPlain =
      databases.length === 1 && database.users.every(({ home, path }) => isWithin(scope, home) && /tsx?$/.test(path))
    // The queries in a migration were written for an earlier schema.
    const notOwn = [...migrations, ...paths.flatMap((other) => (other === own ? [] : other))]
    const inner = notOwn.filter((path) => (isPlain ? [scope] : own).some((folder) => isWithin(path, folder)))
    const outermost = inner.filter((path) => !inner.some((other) => other !== path && isWithin(path, other)))
    return {
      ...database,
      name,
      schema: shown(database.parts.map(({ pattern }) => pattern)),
      include: isPlain ? [] : [...shown(own), posix.join(rules, name)],
      exclude: [...shown(outermost.filter((path) => path !== scope)), ...tests],
      ruleFile: posix.join(rules, name, 'first-rule.ts'),
    }
  })
}
