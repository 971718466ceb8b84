import type { SqlType, TypeTraits } from '../../core/algebra/type.js'

/** A copy of the type with these traits, and no others. */
export function withTraits(type: SqlType, traits: TypeTraits): SqlType {
  return { ...type, traits }
}

/** The type for a value that is computed from one of this type, and so is no longer a column, a literal or a domain. */
export function withoutTraits(type: SqlType): SqlType {
  return { ...type, traits: undefined }
}

export function traitsOf(type: SqlType): TypeTraits {
  return type.traits ?? {}
}

/** The type of a value that is computed from one of this type: no traits, and no limit on size. */
export function unconstrained(type: SqlType): SqlType {
  if (type.kind === 'text') return { kind: 'text', collation: type.collation, ...(type.padded ? { padded: true } : {}) }
  if (type.kind === 'decimal') return { kind: 'decimal' }
  return withoutTraits(type.kind === 'timestamp' || type.kind === 'time' ? { ...type, precision: 6 } : type)
}

export function scaleOf(type: SqlType): number | undefined {
  return type.kind === 'decimal' ? type.scale : type.kind === 'float' ? undefined : 0
}

/** The name by which an engine picks among overloads. Unlike `typeKey`, it ignores limits such as a varchar's length. */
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
