// The values and behaviours of each engine that the model leaves out.
import type { SqlType } from '../../../core/algebra/type.js'
import type { Caveat } from '../../../core/caveats.js'
import type { Dialect } from '../../../core/dialect.js'

export interface Unmodelled {
  /** The kinds of column that can hold NaN or an infinity. */
  readonly nonFiniteKinds: readonly SqlType['kind'][]
  /** What is assumed of a date that is computed with. Absent where dates are text. */
  readonly specialDates?: Caveat
  /** An integer that overflows becomes a float, so an overflow in `before` matters too. */
  readonly overflowIsSilent: boolean
  /** A column can hold a value of any type. */
  readonly looseColumns: boolean
  /** A session has a time zone, in which instants are read and shown. */
  readonly hasTimeZone: boolean
  /** Functions raise an error on a bad operand, rather than return NULL. */
  readonly functionsRaise: boolean
  /** Two values of these kinds can be equal and still be written differently. */
  readonly equalButDistinctKinds: readonly SqlType['kind'][]
  /** `IS NULL` holds of a zero date in a NOT NULL column. */
  readonly zeroDateIsNull?: boolean
  /** The caller may get JSON as text. */
  readonly jsonIsText?: boolean
  /** GROUP_CONCAT and the columns of a recursion have a greatest length. */
  readonly limitsText?: boolean
}

export const UNMODELLED: Readonly<Record<Dialect, Unmodelled>> = {
  postgres: {
    nonFiniteKinds: ['float', 'decimal'],
    specialDates: 'finiteDates',
    overflowIsSilent: false,
    looseColumns: false,
    hasTimeZone: true,
    functionsRaise: true,
    equalButDistinctKinds: ['decimal', 'float', 'json', 'interval'],
  },
  mysql: {
    nonFiniteKinds: [],
    specialDates: 'zeroDates',
    zeroDateIsNull: true,
    jsonIsText: true,
    limitsText: true,
    overflowIsSilent: false,
    looseColumns: false,
    hasTimeZone: true,
    functionsRaise: false,
    equalButDistinctKinds: ['decimal', 'float', 'json'],
  },
  sqlite: {
    nonFiniteKinds: ['float'],
    jsonIsText: true,
    overflowIsSilent: true,
    looseColumns: true,
    hasTimeZone: false,
    functionsRaise: true,
    equalButDistinctKinds: ['decimal', 'float'],
  },
}
