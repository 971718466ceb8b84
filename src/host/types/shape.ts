// What an annotation says about a value. Parts are resolved on demand, as types can be huge and recursive.
import type { ts } from 'ts-morph'
import type { CallChain } from '../values/value.js'

export type ShapeType =
  | 'string'
  | 'number'
  | 'bigint'
  | 'boolean'
  | 'date'
  | 'object'
  | 'array'
  | 'function'
  /** Of several types, or of one that could not be resolved. */
  | 'unknown'
  /** Only null or undefined, if either. */
  | 'never'
  /** An object of the query builder that queries start from. */
  | 'db'
  /** Any other object of the query builder. */
  | 'builder'

export interface Shape {
  readonly type: ShapeType
  readonly mayBeNull: boolean
  readonly mayBeUndefined: boolean
  /** No annotation says whether it can be null or undefined, so those two flags are not to be relied on. */
  readonly guess?: boolean
  readonly oneOf?: readonly (string | number)[]
  readonly element?: () => Shape
  readonly tuple?: readonly Shape[]
  readonly field?: (name: string) => Shape | undefined
  /** All its fields, or undefined if it may have others. */
  readonly keys?: () => readonly string[] | undefined
  readonly declaration?: ts.ClassLikeDeclaration
  readonly parameters?: () => readonly Shape[]
  readonly returns?: () => Shape
  /** For `T | T[]`: the array that it may be instead. */
  readonly orArray?: Shape
  /** For a column whose types differ by use: those on writing. The shape itself is the type on reading. */
  readonly column?: { readonly insert: Shape; readonly update: Shape }
  /** For a builder type whose values are all alike: one of them. */
  readonly instance?: () => CallChain
  /** For a builder: the tables that its expressions may refer to. */
  readonly tables?: readonly string[]
}

export function plain(type: ShapeType): Shape {
  return { type, mayBeNull: false, mayBeUndefined: false }
}

export const UNRESOLVED: Shape = { ...plain('unknown'), guess: true }
export const NEVER = plain('never')

export function arrayOf(element: () => Shape): Shape {
  return { ...plain('array'), element: once(element) }
}

export function optional(shape: Shape): Shape {
  return { ...shape, mayBeUndefined: true }
}

export function required(shape: Shape): Shape {
  return { ...shape, mayBeNull: false, mayBeUndefined: false, guess: false }
}

export function literal(value: string | number): Shape {
  return { ...plain(typeof value === 'string' ? 'string' : 'number'), oneOf: [value] }
}

export function fieldOf(shape: Shape, name: string): Shape {
  return shape.field?.(name) ?? UNRESOLVED
}

export function unionOf(members: readonly Shape[]): Shape {
  const absence = {
    mayBeNull: members.some((member) => member.mayBeNull),
    mayBeUndefined: members.some((member) => member.mayBeUndefined),
    guess: members.some((member) => member.guess),
  }
  return { ...joinPresent(members.filter((member) => member.type !== 'never')), ...absence }
}

function joinPresent(members: readonly Shape[]): Shape {
  const [first] = members
  if (!first || members.length === 1) return first ?? NEVER
  const builder = members.find(({ type }) => type === 'db' || type === 'builder')
  if (builder) return builder
  const arrays = members.filter(({ type }) => type === 'array')
  if (arrays.length === members.length) return arrayOf(() => unionOf(arrays.map((it) => it.element?.() ?? UNRESOLVED)))
  if (arrays.length > 0) {
    return { ...joinPresent(members.filter(({ type }) => type !== 'array')), orArray: joinPresent(arrays) }
  }
  const type = members.every((member) => member.type === first.type) ? first.type : 'unknown'
  const isFinite = members.every((member) => member.oneOf)
  return {
    ...plain(type),
    oneOf: isFinite ? [...new Set(members.flatMap((member) => member.oneOf ?? []))] : undefined,
    field(name) {
      const fields = members.flatMap((member) => member.field?.(name) ?? [])
      // Whether a field of some members is there depends on a tag, which is not tracked.
      if (fields.length < members.length) return fields.length ? { ...unionOf(fields), guess: true } : undefined
      return unionOf(fields)
    },
    keys: () => allKeys(members),
  }
}

/** An intersection, or an interface with those that it extends. Earlier members win. */
export function intersectionOf(members: readonly Shape[]): Shape {
  const specific = members.find(({ type }) => type !== 'object' && type !== 'unknown')
  if (specific) return specific
  return {
    ...plain(members.some(({ type }) => type === 'object') ? 'object' : 'unknown'),
    guess: members.every((member) => member.guess),
    declaration: members.find((member) => member.declaration)?.declaration,
    field(name) {
      const fields = members.flatMap((member) => member.field?.(name) ?? [])
      const [first] = fields
      return first && { ...first, mayBeUndefined: fields.every((field) => field.mayBeUndefined) }
    },
    keys: () => allKeys(members),
  }
}

/** The object type whose fields are those of another, changed, or dropped where `change` gives nothing. */
export function mapFields(shape: Shape, change: (field: Shape, name: string) => Shape | undefined): Shape {
  if (!shape.field) return shape
  const field = (name: string): Shape | undefined => {
    const original = shape.field?.(name)
    return original && change(original, name)
  }
  return { ...shape, field, keys: () => shape.keys?.()?.filter((name) => field(name)) }
}

function allKeys(members: readonly Shape[]): string[] | undefined {
  const lists = members.map((member) => member.keys?.())
  return lists.every((list) => list) ? [...new Set(lists.flatMap((list) => list ?? []))] : undefined
}

export function once<T>(compute: () => T): () => T {
  let known: { value: T } | undefined
  return () => (known ??= { value: compute() }).value
}
