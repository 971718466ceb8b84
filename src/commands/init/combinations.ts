// Tries each source of a schema, and the combinations that could cover more of the tables that the queries name.
import type { SchemaCandidate } from './candidates.js'
import { looseName } from './mentions.js'
import type { SchemaTrials, Trial } from './trials.js'

/** Types are slow to read, and so are migrations, which each combination reads again. */
const MAX_INTERFACES = 8
const MAX_BASELINES = 3

export function isInterface({ kind }: SchemaCandidate): boolean {
  return kind === 'a Database interface'
}

export function mayShareDialect(one: Trial, other: Trial): boolean {
  return one.dialect === other.dialect || one.dialectIsGuess || other.dialectIsGuess
}

/** How many tables both have, with mostly the same columns. */
export function sharedTables(one: Trial, other: Trial): number {
  const columnsOf = (trial: Trial): Map<string, string[]> =>
    new Map(trial.tables.map(({ name, columns }) => [looseName(name), columns.map((each) => looseName(each.name))]))
  const theirs = columnsOf(other)
  return [...columnsOf(one)].filter(([name, own]) => {
    const others = theirs.get(name)
    const shared = own.filter((column) => others?.includes(column))
    return others !== undefined && shared.length >= 0.7 * Math.min(own.length, others.length)
  }).length
}

/** The loose names of the properties that an interface's own file declares. */
function propertiesIn({ files }: SchemaCandidate): string[] {
  return files.flatMap(({ text }) => text.match(/\b\w+(?=['"]?\??:)/g) ?? []).map(looseName)
}

/** The interfaces whose own file has one of these loose names. */
export function interfacesNaming(
  candidates: readonly SchemaCandidate[],
  names: ReadonlySet<string>,
): SchemaCandidate[] {
  const naming = candidates.filter((each) => isInterface(each) && propertiesIn(each).some((name) => names.has(name)))
  return naming.slice(0, MAX_INTERFACES)
}

function lacksTable({ fault }: Trial): boolean {
  return /does not exist/.test(fault ?? '')
}

/** Migrations that go on from a dump, or from the migrations of an earlier tool. */
async function onBaselines(trials: SchemaTrials, later: Trial, all: readonly Trial[]): Promise<Trial[]> {
  const [own] = later.parts
  if (!own?.kind.endsWith('migrations') || (later.fault !== undefined && !lacksTable(later))) return []
  const missing = looseName(/table "([^"]+)"/.exec(later.fault ?? '')?.[1] ?? '')
  const baselines = all.filter((base) => {
    if (base === later || base.tables.length === 0 || !mayShareDialect(base, later)) return false
    if (later.fault !== undefined) return base.names.has(missing)
    return base.parts[0]?.kind === 'SQL DDL' && base.parts[0].home === own.home && sharedTables(base, later) === 0
  })
  const found: Trial[] = []
  for (const base of baselines.slice(0, MAX_BASELINES))
    found.push(await trials.combined([...base.parts, own], base.dialectIsGuess ? later : base))
  return found
}

function completes(types: Trial, ddl: Trial, wanted: ReadonlySet<string>): boolean {
  if (!mayShareDialect(types, ddl) || ![...wanted].some((name) => types.names.has(name) && !ddl.names.has(name)))
    return false
  if (ddl.fault !== undefined) return types.names.has(looseName(/table "([^"]+)" does not/.exec(ddl.fault)?.[1] ?? ''))
  // A table whose type is inferred by a package, such as Drizzle, is listed but has no columns that can be compared.
  const listed = types.parts.flatMap(propertiesIn).filter((name) => ddl.names.has(name) && !types.names.has(name))
  return (
    (sharedTables(ddl, types) + new Set(listed).size) * 2 >= Math.min(ddl.tables.length, types.tables.length) &&
    ddl.tables.length > 0
  )
}

/** Every trial, the most trustworthy kinds first. `wanted` has the loose names of the tables that the queries name. */
export async function tryCombinations(
  trials: SchemaTrials,
  candidates: readonly SchemaCandidate[],
  wanted: ReadonlySet<string>,
): Promise<Trial[]> {
  const alone: Trial[] = []
  for (const candidate of candidates) if (!isInterface(candidate)) alone.push(await trials.of(candidate))
  const declared = [...alone]
  for (const later of alone) declared.push(...(await onBaselines(trials, later, alone)))

  const missing = new Set([...wanted].filter((name) => !declared.some(({ names }) => names.has(name))))
  const isLacking = missing.size * 2 > wanted.size || declared.every(({ tables }) => tables.length === 0)
  // An interface may take all its tables from other files.
  const chosen = new Set([
    ...interfacesNaming(candidates, missing),
    ...(isLacking ? candidates.filter(isInterface) : []),
  ])
  const typed: Trial[] = []
  for (const candidate of [...chosen].slice(0, MAX_INTERFACES)) typed.push(await trials.of(candidate))

  const completed: Trial[] = []
  for (const ddl of declared) {
    const types = typed.filter((each) => completes(each, ddl, missing))
    const [widest] = types.sort((a, b) => b.tables.length - a.tables.length)
    if (widest)
      completed.push(
        await trials.combined(
          [...ddl.parts, ...widest.parts],
          ddl.dialectIsGuess && !widest.dialectIsGuess ? widest : ddl,
        ),
      )
  }
  return [...declared, ...typed, ...completed]
}
