// Whether the real engine contradicts a pass.
import { at, zip } from '../../src/core/algebra/lists.js'
import { CAVEATS } from '../../src/core/caveats.js'
import type { SchemaSource } from '../../src/core/pair/pair.js'
import { Problem } from '../../src/core/problem.js'
import { datumKey, replay, type Datum, type EngineOutcome, type ReplayOptions } from '../../src/engine/replay/index.js'
import { readSchema } from '../../src/sql/schema/index.js'
import { databaseOf, NOW } from '../differential/compare.js'
import { interpret } from '../support/interpret.js'
import { insertsOf, type CampaignSchema, type EdgeDatabase } from './databases.js'
import { withArguments } from './parameters.js'

export type Sides = readonly [before: string, after: string]

export interface Run {
  readonly database: EdgeDatabase
  /** With the arguments written in. */
  readonly sides: Sides
  readonly before: EngineOutcome
  readonly after: EngineOutcome
}

export type Difference = 'error' | 'rows' | 'order'

const WRITTEN_TABLE = /^(?:INSERT INTO|UPDATE|DELETE|DELETE FROM) (t\d)\b/
/** What lets an engine choose among results: ties, the rows of a group, and the spellings of equal values. */
const MAY_CHOOSE =
  /LIMIT|OFFSET|FETCH|OVER \(|DISTINCT|GROUP|UNION|INTERSECT|EXCEPT|_agg|agg\(|group_|M(IN|AX)\(|COUNT\(\*\), |^UPDATE .* FROM/

export function sourceOf({ stored: { dialect, ddl } }: CampaignSchema): SchemaSource {
  const connection = dialect === 'mysql' ? { server: 'mariadb' as const } : undefined
  return { dialect, connection, files: [{ file: 'schema.sql', text: ddl }] }
}

/** Runs all pairs on one database, which is loaded once for the queries and once for each table that is written. */
export async function runOn(
  schema: CampaignSchema,
  database: EdgeDatabase,
  pairs: readonly Sides[],
  options: ReplayOptions,
): Promise<Run[]> {
  const source = sourceOf(schema)
  const write = (text: string): string => withArguments(text, database.args, source.dialect)
  const written = pairs.map(([before, after]): Sides => [write(before), write(after)])
  const tableOf = ([before]: Sides): string | undefined => WRITTEN_TABLE.exec(before)?.[1]
  const outcomes = new Map<string, EngineOutcome>()
  const setupSql = insertsOf(schema, database)
  for (const table of new Set(written.map(tableOf))) {
    const statements = [...new Set(written.filter((sides) => tableOf(sides) === table).flat())]
    const request = {
      source,
      schema: readSchema(source),
      setupSql,
      statements,
      readTables: table ? [table] : [],
      now: NOW,
    }
    const replayed = await replay(request, options)
    if (replayed.status !== 'ran') throw new Error(`${JSON.stringify(replayed)}\n${schema.stored.ddl}\n${setupSql}`)
    for (const [statement, outcome] of zip(statements, replayed.outcomes)) outcomes.set(statement, outcome)
  }
  return written.map((sides) => {
    const both = sides.flatMap((text) => outcomes.get(text) ?? [])
    return { database, sides, before: at(both, 0), after: at(both, 1) }
  })
}

export function rowsOf({ rows }: { rows: Datum[][] }): string[] {
  return rows.map((elements) => datumKey({ elements }))
}

function hasOutermostOrder(text: string): boolean {
  let flat = text
  while (/\([^()]*\)/.test(flat)) flat = flat.replace(/\([^()]*\)/g, '')
  return flat.includes('ORDER BY')
}

/** Where `before` fails, `after` may do anything. */
export function differenceIn({ before, after, sides }: Run): Difference | undefined {
  if ('error' in before) return undefined
  if ('error' in after) return after.unfinished ? undefined : 'error'
  const [earlier, later] = [before, after].map((outcome) =>
    JSON.stringify([outcome, ...outcome.tables.values()].map((rows) => rowsOf(rows).sort())),
  )
  if (earlier !== later) return 'rows'
  return hasOutermostOrder(sides[0]) && rowsOf(before).join() !== rowsOf(after).join() ? 'order' : undefined
}

/**
 * Whether `before` could also have given what `after` did. Only a statement with something to choose can, and only if
 * the encoding allows it both results. `unsure` means that the encoding cannot evaluate it.
 */
export async function isOpenChoice(
  schema: CampaignSchema,
  run: Run,
  difference: Difference,
): Promise<boolean | 'unsure'> {
  if (difference !== 'order' && !MAY_CHOOSE.test(run.sides[0])) return false
  if (run.database.values === 'notFinite') return difference === 'error' ? false : 'unsure'
  const catalog = readSchema(sourceOf(schema))
  const database = databaseOf(catalog, run.database.contents)
  try {
    for (const outcome of [run.after, run.before]) {
      const { agreement } = await interpret(catalog, run.sides[0], database, outcome, {
        throughSolver: false,
        now: NOW,
      })
      if (agreement !== 'agrees') return agreement === 'approximated' && difference !== 'error' ? 'unsure' : false
    }
  } catch (error) {
    if (error instanceof Problem) return 'unsure'
    throw error
  }
  return difference !== 'error'
}

type Excuse = (run: Run, difference: Difference) => boolean

const failed: Excuse = (_, difference) => difference === 'error'
const notFinite: Excuse = ({ database }) => database.values === 'notFinite'
const otherValues: Excuse = (_, difference) => difference !== 'error'

/** When a run may have broken what a pass assumes. No run breaks the other assumptions. */
const EXCUSES: Readonly<Record<string, Excuse>> = {
  overflow: ({ database, after }) =>
    database.values === 'extreme' || ('error' in after && /out of range|overflow/i.test(after.error)),
  finiteNumbers: notFinite,
  finiteDates: notFinite,
  wholeNumbers: ({ database }) => database.values === 'fractionalArgument',
  functionErrors: failed,
  evaluationOrder: failed,
  halfwayConstraint: failed,
  floatSums: otherValues,
  equalValues: otherValues,
  trailingSpaces: otherValues,
  unpromisedOrder: ({ sides }, difference) => difference === 'order' || /LIMIT|OFFSET|FETCH|agg|group_/i.test(sides[0]),
}

export function isExcused(assumes: readonly string[], run: Run, difference: Difference): boolean {
  return Object.entries(CAVEATS).some(([name, text]) => assumes.includes(text) && EXCUSES[name]?.(run, difference))
}
