// How the two servers of the `mysql` dialect differ in meaning. What only one of them accepts is in ../mysql/restrictions.
import type { Server } from '../../../core/connection.js'

export interface ServerFlags {
  /** The collation of utf8mb4 text, where the schema names none. */
  readonly defaultCollation: string
  /** GROUP BY sorts when there is no ORDER BY. */
  readonly groupingSorts: boolean
  /** ONLY_FULL_GROUP_BY is on by default. */
  readonly onlyFullGroupBy: boolean
  /** ROW_NUMBER and the ranks are unsigned, so that a difference of them cannot be negative. */
  readonly unsignedRanks: boolean
  /** An integer and a text are compared as floats, unless they are a column and a constant. Otherwise as decimals. */
  readonly comparesTextAsFloat: boolean
  /** JSON is a type with comparisons of its own. Otherwise it is text. */
  readonly comparesJson: boolean
  /** Fractions of a second that a cast or a column has no room for are rounded. Otherwise they are cut off. */
  readonly roundsSeconds: boolean
}

export const SERVER_FLAGS: Readonly<Record<Server, ServerFlags>> = {
  mariadb: {
    defaultCollation: 'utf8mb4_general_ci',
    groupingSorts: true,
    onlyFullGroupBy: false,
    unsignedRanks: false,
    comparesTextAsFloat: false,
    comparesJson: false,
    roundsSeconds: false,
  },
  mysql8: {
    defaultCollation: 'utf8mb4_0900_ai_ci',
    groupingSorts: false,
    onlyFullGroupBy: true,
    unsignedRanks: true,
    comparesTextAsFloat: true,
    comparesJson: true,
    roundsSeconds: true,
  },
}

/** The server that is modelled while none is known, since it is the one that the model is tested against. */
export const DEFAULT_SERVER: Server = 'mariadb'
