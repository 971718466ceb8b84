// Chooses the schemas by result: those that have most of the tables and columns which the code's queries name.
import { candidatesIn, isCodeMigrations, type SchemaCandidate } from './candidates.js'
import { interfacesNaming, isInterface, mayShareDialect, sharedTables, tryCombinations } from './combinations.js'
import { columnsNamedIn, looseName, tablesNamedIn } from './mentions.js'
import type { Plugins } from './plugins.js'
import {
  foldersAbove,
  fromScope,
  isWithin,
  preferringApplicationFiles,
  type Survey,
  type SurveyedFile,
} from './survey.js'
import { pluginsFor, SchemaTrials, type Trial } from './trials.js'

export interface FoundDatabase extends Trial {
  readonly plugins: Plugins
  /** The files that query it. */
  readonly users: readonly SurveyedFile[]
}

interface Scored {
  readonly trial: Trial
  /** How many mentions of tables and columns it covers. */
  readonly covered: number
  /** How many mentions of tables it covers by DDL, which has keys. */
  readonly declared: number
}

/** Keys are worth more than the last few names, some of which are only aliases. */
const NEARLY_AS_GOOD = 0.98

function scored(trials: readonly Trial[], queries: readonly SurveyedFile[]): Scored[] {
  const [tables, columns] = [queries.flatMap(tablesNamedIn), queries.flatMap(columnsNamedIn)]
  return trials.map((trial) => {
    const known = new Set(trial.tables.flatMap((table) => table.columns.map(({ name }) => looseName(name))))
    const hits = tables.filter((name) => trial.names.has(name))
    return {
      trial,
      covered: hits.length + columns.filter((name) => known.has(name)).length,
      declared: hits.filter((name) => !trial.typed.has(name)).length,
    }
  })
}

/**
 * Whether `later` describes the same database as `earlier`, as a dump does beside its migrations. Two packages'
 * migrations never do.
 */
function repeats(later: Trial, earlier: Trial): boolean {
  if (later.parts.some((part) => earlier.parts.includes(part))) return true
  const [[one], [other]] = [later.parts, earlier.parts]
  if (one?.kind === other?.kind && one?.home !== other?.home) return false
  return mayShareDialect(later, earlier) && sharedTables(later, earlier) * 2 >= later.tables.length
}

/** The best trial of each database, in the order of `trials`. */
function bestOfEach(trials: readonly Trial[], queries: readonly SurveyedFile[]): Trial[] {
  const chosen: Trial[] = []
  let open = scored(
    trials.filter(({ tables }) => tables.length > 0),
    queries,
  )
  for (;;) {
    const most = Math.max(...open.map(({ covered }) => covered))
    const [best] = open
      .filter(({ covered }) => covered >= most * NEARLY_AS_GOOD)
      .sort((a, b) => b.declared - a.declared || b.covered - a.covered)
    if (!best) return trials.filter((trial) => chosen.includes(trial))
    chosen.push(best.trial)
    open = open.filter(({ trial }) => !repeats(trial, best.trial))
  }
}

/** The schema that has most of the tables which the file names, and of those the nearest. */
function ownerOf(file: SurveyedFile, schemas: readonly Trial[]): Trial | undefined {
  const names = tablesNamedIn(file)
  const ranked = schemas.map((schema) => ({
    schema,
    hits: names.filter((name) => schema.names.has(name)).length,
    distance: foldersAbove(file.path).findIndex((folder) => isWithin(schema.parts[0]?.path ?? '.', folder)),
  }))
  return ranked.filter(({ hits }) => hits > 0).sort((a, b) => b.hits - a.hits || a.distance - b.distance)[0]?.schema
}

/** A file that names no known table goes with the nearest file of its package that does. */
function ownersOf(queries: readonly SurveyedFile[], schemas: readonly Trial[]): Map<SurveyedFile, Trial | undefined> {
  const owners = new Map(queries.map((file) => [file, ownerOf(file, schemas)]))
  const ownerNear = ({ path, home }: SurveyedFile): Trial | undefined => {
    const owned = queries.filter((other) => other.home === home && owners.get(other))
    const [nearest] = foldersAbove(path).flatMap((folder) => owned.filter((other) => isWithin(other.path, folder)))
    return nearest && owners.get(nearest)
  }
  return new Map(queries.map((file) => [file, owners.get(file) ?? ownerNear(file)]))
}

/** Adds the interfaces that have the other tables which its files name, as when one file queries two databases. */
async function withOtherTables(
  trials: SchemaTrials,
  candidates: readonly SchemaCandidate[],
  schema: Trial,
  users: readonly SurveyedFile[],
): Promise<Trial> {
  let best = schema
  const missing = (): string[] => users.flatMap(tablesNamedIn).filter((name) => !best.names.has(name))
  for (const candidate of interfacesNaming(candidates, new Set(missing()))) {
    if (best.parts.includes(candidate)) continue
    const types = await trials.of(candidate)
    if (!mayShareDialect(types, best) || !missing().some((name) => types.names.has(name))) continue
    const wider = await trials.combined([...best.parts, candidate], best)
    if (missing().some((name) => wider.names.has(name))) best = wider
  }
  return best
}

/**
 * The project's databases: at least one, which may lack a schema. `notes` say what was left out, and why.
 */
export async function findDatabases(survey: Survey): Promise<{ databases: FoundDatabase[]; notes: string[] }> {
  const candidates = candidatesIn(survey)
  const migrations = candidates.filter(isCodeMigrations)
  const queries = preferringApplicationFiles(
    survey.code.filter(
      (file) =>
        isWithin(file.path, survey.scope) &&
        tablesNamedIn(file).length > 0 &&
        !migrations.some(({ path }) => path !== '.' && isWithin(file.path, path)),
    ),
  )
  const trials = new SchemaTrials(survey)
  const tried = await tryCombinations(trials, candidates, new Set(queries.flatMap(tablesNamedIn)))
  const schemas = bestOfEach(tried, queries)
  const broken = tried.filter(
    ({ fault, parts }) => fault !== undefined && parts.length === 1 && !parts.some(isInterface),
  )

  const owners = ownersOf(queries, schemas)
  const used = schemas.filter((schema) => [...owners.values()].includes(schema))
  const nearest = schemas.find(({ parts }) => parts.some(({ path }) => isWithin(path, survey.scope))) ?? schemas[0]
  const chosen = used.length > 0 ? used : [nearest ?? broken[0] ?? (await trials.of())]
  const databases: FoundDatabase[] = []
  for (const schema of chosen) {
    const users = used.length > 0 ? queries.filter((file) => owners.get(file) === schema) : queries
    const home = schema.parts[0]?.home ?? '.'
    // Several databases may share a user, but each has its own set-up.
    const homes = chosen.length > 1 ? [home] : [home, ...users.map((file) => file.home)]
    const widest = used.length > 0 ? await withOtherTables(trials, candidates, schema, users) : schema
    databases.push({ ...widest, users, plugins: pluginsFor(survey, homes) })
  }
  const unused = broken.filter(({ parts: [own] }) => !databases.some(({ parts }) => own && parts.includes(own)))
  const homes = new Set(queries.flatMap((file) => (used.length > 0 && !owners.get(file) ? [file.home] : [])))
  const notes = [
    ...unused.map(({ fault = '' }) => `passed over a schema that could not be read: ${fault}`),
    ...[...homes].map((home) => `no schema has the tables that are queried in ${fromScope(survey, home)}`),
  ]
  return { databases, notes }
}
