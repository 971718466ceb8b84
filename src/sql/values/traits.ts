import type { SqlType } from '../../core/algebra/type.js'

/** What the engines know of an expression beyond its type. Traits travel with the type, through subqueries too. */
export interface TypeTraits {
  /** It is a table's column: it has an affinity in SQLite, and its collation wins over a literal's. */
  readonly stored?: boolean
  /** Its collation comes from COLLATE. */
  readonly collated?: boolean
  /** The decimal places that MySQL holds on to, where they are more than it shows. */
  readonly carried?: number
  /** An interval that is known to hold no months, which differ in length. */
  readonly fixedLength?: boolean
  /** It is the row of a subquery with several columns, which can be compared but not selected. */
  readonly subqueryRow?: boolean
  /** In MySQL: a binary string, whose functions count bytes and know no letters. */
  readonly bytes?: boolean
  /** It is a domain with constraints, so a cast to it may fail. */
  readonly restricted?: boolean
  /** In SQLite: whether its collation decides a comparison, where that differs from `stored`. */
  readonly lendsCollation?: boolean
  /** In SQLite: it holds text, but has NUMERIC affinity, as a DATE column does. */
  readonly numericAffinity?: boolean
  /** It is a bare NULL, which has no type of its own in MySQL and SQLite. */
  readonly alwaysNull?: boolean
}

const traits = new WeakMap<SqlType, TypeTraits>()

/** A copy of the type with these traits, and no others. */
export function withTraits(type: SqlType, given: TypeTraits): SqlType {
  const copy = { ...type }
  traits.set(copy, given)
  return copy
}

export function traitsOf(type: SqlType): TypeTraits {
  return traits.get(type) ?? {}
}

/** The type of a value that is computed from one of this type: no traits, and no limit on size. */
export function unconstrained(type: SqlType): SqlType {
  if (type.kind === 'text') return { kind: 'text', collation: type.collation, ...(type.padded ? { padded: true } : {}) }
  if (type.kind === 'decimal') return { kind: 'decimal' }
  return type.kind === 'timestamp' || type.kind === 'time' ? { ...type, precision: 6 } : { ...type }
}

export function scaleOf(type: SqlType): number | undefined {
  return type.kind === 'decimal' ? type.scale : type.kind === 'float' ? undefined : 0
}

/** Tells apart the types that a function could treat differently. */
export function typeName(type: SqlType): string {
  switch (type.kind) {
    case 'integer':
      return `${type.unsigned ? 'uint' : 'int'}${type.bits}`
    case 'float':
      return `float${type.bits}`
    case 'decimal':
      return type.scale === undefined ? 'decimal' : `decimal.${type.scale}`
    case 'text':
      return `${type.padded ? `char${type.maxLength ?? ''}` : 'text'}.${type.collation}`
    case 'timestamp':
      return `${type.withZone ? 'timestamptz' : 'timestamp'}.${type.precision}`
    case 'json':
      return type.binary ? 'jsonb' : 'json'
    case 'array':
      return `${typeName(type.element)}[]`
    case 'enum':
    case 'other':
      return type.name
    default:
      return type.kind
  }
}

/** The type as a message names it. */
export function describeType(type: SqlType): string {
  return ['enum', 'other', 'json'].includes(type.kind) ? typeName(type) : type.kind
}
