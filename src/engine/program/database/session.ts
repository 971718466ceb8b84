// The database as one call sees it. `model.ts` answers with terms, and `engine.ts` with the real engine's rows.
import type { Table } from '../../../core/algebra/operators.js'
import type { EncodedCell, ResultRow } from '../../encode/index.js'
import type { Term } from '../../smt/index.js'
import type { Path } from '../values/path.js'
import type { CompiledSql, LoweredSql, Statements } from './statements.js'

/** The classes of the error that a failed statement throws, and of the result of a write without RETURNING. */
export const DATABASE_ERROR = 'DatabaseError'
export const WRITE_RESULT = 'WriteResult'

/** `range` is a negative LIMIT or OFFSET, and `other` any other error that is not a constraint's. */
export type FailureKind = 'notNull' | 'check' | 'unique' | 'foreignKey' | 'range' | 'other'

export type Answer =
  | { readonly failure: FailureKind; readonly message?: string }
  | {
      /** In order, with a cell for each of the statement's outputs. */
      readonly rows: readonly (readonly EncodedCell[])[]
      /** How many rows there are, those beyond `mostRows` included. */
      readonly count: Term
    }

export interface Session {
  readonly statements: Statements
  /** The tables that the call has written, or that its deletes have reached. */
  readonly written: ReadonlySet<Table>
  /** The rows that the call has written to tables with triggers, by action and table. */
  readonly touched: ReadonlyMap<string, readonly ResultRow[]>
  send(path: Path, sql: CompiledSql, lowered: LoweredSql, mostRows: number): Answer
  /** Gives the function that puts the tables back as they are now. */
  mark(): () => void
  /** The table as it is now. All keys that the engine generated look alike in it. */
  contents(table: Table): readonly ResultRow[]
}
