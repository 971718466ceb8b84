// What replay needs from each engine, and how it writes the SQL that sets up a counterexample.
import type { Dialect } from '../../core/dialect.js'

export interface ReplayRules {
  /** The engine is not embedded, so replay needs the user's server. */
  readonly needsServer: boolean
  /** A row without values is inserted with DEFAULT VALUES. Otherwise it is `() VALUES ()`. */
  readonly defaultValuesClause: boolean
  /** A value for a GENERATED ALWAYS AS IDENTITY column needs OVERRIDING SYSTEM VALUE. */
  readonly identityNeedsOverriding: boolean
  /** Foreign keys are checked after each row, and not at the end of the statement. */
  readonly checksReferencesPerRow: boolean
  /** How rows that refer to each other in a cycle are inserted. */
  readonly cyclicInserts: 'oneStatement' | 'disableChecks' | 'deferChecks'
  /** A 0 that is inserted into an auto-increment column is replaced by the next id. */
  readonly zeroRequestsNextId: boolean
  /** Inserting an id does not move the column's counter past it. */
  readonly sequencesIgnoreInserts: boolean
  /** How a function is defined: in PL/pgSQL, as `RETURN expression`, or as a JavaScript callback. */
  readonly functionDefinition: 'plpgsql' | 'returnExpression' | 'callback'
  /** What goes before the name of a zone to make it the session's. Absent if a session has none. */
  readonly setTimeZone?: string
  /** Every installation knows zones by their names. Otherwise a zone is given as its present offset. */
  readonly knowsZoneNames: boolean
}

const POSTGRES: ReplayRules = {
  needsServer: false,
  defaultValuesClause: true,
  identityNeedsOverriding: true,
  checksReferencesPerRow: false,
  cyclicInserts: 'oneStatement',
  zeroRequestsNextId: false,
  sequencesIgnoreInserts: true,
  functionDefinition: 'plpgsql',
  setTimeZone: 'SET TIME ZONE',
  knowsZoneNames: true,
}

const MYSQL: ReplayRules = {
  needsServer: true,
  defaultValuesClause: false,
  identityNeedsOverriding: false,
  checksReferencesPerRow: true,
  cyclicInserts: 'disableChecks',
  zeroRequestsNextId: true,
  sequencesIgnoreInserts: false,
  functionDefinition: 'returnExpression',
  setTimeZone: 'SET time_zone =',
  knowsZoneNames: false,
}

const SQLITE: ReplayRules = {
  needsServer: false,
  defaultValuesClause: true,
  identityNeedsOverriding: false,
  checksReferencesPerRow: false,
  cyclicInserts: 'deferChecks',
  zeroRequestsNextId: false,
  sequencesIgnoreInserts: false,
  functionDefinition: 'callback',
  knowsZoneNames: false,
}

export const REPLAY_RULES: Readonly<Record<Dialect, ReplayRules>> = { postgres: POSTGRES, mysql: MYSQL, sqlite: SQLITE }
