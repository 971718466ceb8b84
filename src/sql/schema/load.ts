// Runs a schema's files, and keeps what is in doubt about the outcome beside what is certain.
import { CONNECTION_CHOICES } from '../../core/connection.js'
import type { SchemaSource } from '../../core/pair/pair.js'
import { type Place, Problem } from '../../core/problem.js'
import { serverOfDump } from '../dialects/mysql/dump.js'
import { caseTwinsIn } from './case-twins.js'
import { constraintsBeyond, type DoubtedConstraint, likelyConstraints } from './doubted.js'
import { finish, type LoadedSchema as CertainSchema } from './finish.js'
import type { DraftTable } from './state/draft.js'
import { DdlSession } from './state/session.js'
import { runScript } from './statements/statements.js'

/** Starts a text whose tables are guessed from TypeScript types. */
export const TYPES_MARK = '/* verieql:types */'

/** Whether types can stand in for a table that is unreadable for this reason. A virtual table is more than its columns. */
export function typesMayReplace(reason: string | undefined): boolean {
  return reason !== undefined && !reason.endsWith('is a virtual table')
}

export interface LoadedSchema extends CertainSchema {
  /** The keys of the tables that are guessed from types. Their keys are not known, nor their columns' exact types. */
  readonly typed: ReadonlySet<string>
  /** The keys of the relations that were dropped or renamed. */
  readonly gone: ReadonlySet<string>
  /** Where the first DDL stands whose text is not known. It may have made more tables. */
  readonly unknownDdl?: Place
  /** The keys of the tables to which such DDL may have added columns. */
  readonly mayHaveMoreColumns: ReadonlySet<string>
  /** The names, in lower case, in statements that may not have run. */
  readonly unsureNames: ReadonlySet<string>
  /** The constraints that probably hold, and that no pass may rely on. */
  doubted(): readonly DoubtedConstraint[]
}

interface Run {
  readonly session: DdlSession
  readonly typed: readonly DraftTable[]
}

function run(source: SchemaSource, caseTwins: ReadonlySet<string>, trusting: boolean = false): Run {
  const session = new DdlSession(source.dialect)
  session.trusting = trusting
  session.caseTwins = caseTwins
  // Where types complete the DDL, that may alter tables which it does not create.
  session.incomplete = source.files.some(({ text }) => text.startsWith(TYPES_MARK))
  const typed: DraftTable[] = []
  for (const { file, text } of source.files) {
    const earlier = text.startsWith(TYPES_MARK) ? new Set(session.tables()) : undefined
    try {
      runScript(session, file, text)
    } catch (error) {
      throw error instanceof Problem && !error.place ? new Problem(error.verdict, error.message, { file }) : error
    }
    if (earlier) typed.push(...session.tables().filter((table) => !earlier.has(table)))
  }
  return { session, typed }
}

function runWithFewestTwins(source: SchemaSource): Run {
  const { certain, possible } = caseTwinsIn(source)
  try {
    return run(source, certain)
  } catch (error) {
    if (error instanceof Problem && possible.size > certain.size) return run(source, possible)
    throw error
  }
}

/** The schemas that would result if all doubt were unfounded: with the constraints that may be there, or may be gone. */
function hopefulSchemas(source: SchemaSource, session: DdlSession): CertainSchema[] {
  for (const constraint of session.tables().flatMap((table) => table.constraints)) constraint.doubtful = false
  return [() => run(source, session.caseTwins, true).session, () => session].flatMap((sessionOf) => {
    try {
      return [finish(sessionOf())]
    } catch (error) {
      if (error instanceof Problem) return []
      throw error
    }
  })
}

export function load(source: SchemaSource): LoadedSchema {
  const { dialect, files, connection } = source
  const { session, typed: drafts } = runWithFewestTwins(source)
  const hasServers = CONNECTION_CHOICES[dialect].servers.length > 0
  const server = hasServers ? (connection?.server ?? serverOfDump(files.map(({ text }) => text))) : undefined
  const certain = finish(session, server)
  const keysOf = (tables: Iterable<DraftTable>): Set<string> => new Set([...tables].map((each) => session.keyOf(each)))
  const typed = keysOf(drafts)
  let doubted: readonly DoubtedConstraint[] | undefined
  return {
    ...certain,
    typed,
    gone: session.gone,
    unknownDdl: session.unknownDdl,
    mayHaveMoreColumns: keysOf(session.mayHaveMoreColumns),
    unsureNames: session.unsureNames,
    doubted: () =>
      (doubted ??= [
        ...(certain.warnings.length > 0 ? constraintsBeyond(certain, hopefulSchemas(source, session)) : []),
        ...likelyConstraints(certain, typed),
      ]),
  }
}
