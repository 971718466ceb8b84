import type { Server } from '../../../../core/connection.js'

/** A use of something that our parser reads and some server rejects. */
export interface Restricted {
  /** It completes "MariaDB does not accept …". */
  readonly construct: string
  /** Into the SQL. */
  readonly offset: number
  /** The server that accepts it, if one does. */
  readonly only?: Server
}
