// The values of the partial evaluator: JavaScript's own where they are known, and descriptions where they are not.
import type { ts } from 'ts-morph'
import type { Problem } from '../../core/problem.js'
import type { FunctionNode } from '../project/syntax.js'
import type { Shape } from '../types/shape.js'

export type Primitive = string | number | boolean | bigint | null | undefined

/** A value that is not a choice between others. */
export type Single =
  | Primitive
  | Unknown
  | Opaque
  | ArrayValue
  | ObjectValue
  | Collection
  | Pattern
  | Closure
  | ClassValue
  | Native
  | Term
  | Lambda

export type Value = Single | Union

/** The result of a look-up, which tells a value that is undefined from no value. */
export type Found = { readonly value: Value } | undefined

/** A node of a binary decision diagram. Equal conditions are the same object. */
export interface Condition {
  readonly id: number
  /** Absent in ALWAYS and NEVER. */
  readonly branch?: { readonly atom: Atom; readonly yes: Condition; readonly no: Condition }
  negation?: Condition
}

/** One yes-or-no question about a value. */
export interface Atom {
  readonly subject: Unknown | Opaque
  readonly test: 'isUndefined' | 'isNull' | 'truthy' | { readonly equals: Primitive } | { readonly above: number }
  /** Its place in the diagram's order. */
  readonly rank: number
  readonly nodes: Map<number, Condition>
  readonly budget: { nodes: number }
}

export interface Guarded<T = Value> {
  readonly when: Condition
  readonly value: T
}

/** One of several values. The conditions exclude each other, and cover the inputs for which the value exists. */
export interface Union {
  readonly kind: 'union'
  readonly cases: readonly Guarded<Single>[]
}

/** How an unknown follows from others, where the verifier can do the same sum. */
export type Formula =
  | {
      readonly operator: '===' | '<' | '<=' | '+' | '-' | '*' | 'concat' | 'length'
      readonly operands: readonly Value[]
    }
  | { readonly operator: 'element'; readonly array: Unknown; readonly index: number }
  | { readonly operator: 'date'; readonly iso: string }

/** A value that is known only at run time. Two with the same key are equal, though they may be different objects. */
export interface Unknown {
  readonly kind: 'unknown'
  readonly key: string
  readonly shape: Shape
  readonly path?: readonly [number, ...(string | number)[]]
  /** For the result of code that was not followed: what went into it. */
  readonly from?: readonly Unknown[]
  /** Set for a global or a package's export, and its fields. It has one value, which the caller cannot choose. */
  readonly isOutside?: boolean
  readonly formula?: Formula
  /** For an array that `map` made: the array that is just as long. */
  readonly asLongAs?: Unknown
  /** What the code's use of it shows, where its annotation says nothing. Shared by all unknowns of this key. */
  readonly usage: {
    type?: Shape['type']
    testedForNull?: boolean
    testedForUndefined?: boolean
    measured?: boolean
    passedWhole?: boolean
  }
}

/** The result of code that was not followed, and may hold SQL. It is an error only once a query depends on it. */
export interface Opaque {
  readonly kind: 'opaque'
  readonly problem: Problem
  /** What went into it. */
  readonly from: readonly Value[]
  /** Set for a builder that the function's caller supplies. The query is then the caller's. */
  readonly supplied?: boolean
  /** Set if it is used as a query builder. */
  readonly isBuilder?: boolean
}

/** `born` is the condition under which it was created. A change under a narrower one applies only there. */
export interface Cell {
  value: Value
  readonly born: Condition
}

export interface ArrayValue {
  readonly kind: 'array'
  /** Each item is there only when its condition holds. */
  items: Guarded[]
  readonly born: Condition
}

export interface Field extends Guarded {
  readonly getter?: Value
  readonly setter?: Value
}

export interface ObjectValue {
  readonly kind: 'object'
  readonly fields: Map<string, Field>
  /** Has the fields that are not listed. */
  rest?: Value
  readonly class?: ClassValue
  readonly born: Condition
}

/** A Set, as its members, or a Map, as its `[key, value]` pairs. */
export interface Collection {
  readonly kind: 'set' | 'map'
  readonly contents: ArrayValue
}

export interface Pattern {
  readonly kind: 'pattern'
  readonly regExp: RegExp
}

export interface Scope {
  readonly variables: Map<string, Cell>
  readonly parent?: Scope
  /** Set in a function's outermost scope, except an arrow function's. */
  readonly receiver?: { readonly self: Value; readonly home?: ClassValue }
}

export interface Closure {
  readonly kind: 'closure'
  readonly node: FunctionNode
  readonly scope: Scope
  readonly home?: ClassValue
}

export interface ClassValue {
  readonly kind: 'class'
  readonly node: ts.ClassLikeDeclaration
  readonly scope: Scope
  readonly parent?: Value
  readonly statics: ObjectValue
}

/** A built-in function or namespace, or a module. */
export interface Native {
  readonly kind: 'native'
  readonly name: string
  readonly call?: (args: readonly Value[]) => Value
  readonly construct?: (args: readonly Value[]) => Value
  readonly member?: (name: string) => Value
  readonly keys?: () => readonly string[]
  /** Set on the argument that stands for any number of arguments: the array that a rest parameter gets. */
  readonly rest?: Value
}

export type Step =
  | { readonly kind: 'db' | 'parameter' }
  | { readonly kind: 'import'; readonly module: string; readonly name: string }
  | { readonly kind: 'get'; readonly name: string }
  /** With no name, the base itself is called. A template's first argument is its strings. */
  | { readonly kind: 'call' | 'template' | 'new'; readonly name?: string; readonly args: readonly Value[] }

/** An object of the query builder, as the calls that make it. The front end makes them on the real library later. */
export interface Term {
  readonly kind: 'term'
  readonly base?: Term
  readonly step: Step
  /** Unless this holds, the step is left out. */
  readonly when: Condition
  readonly node?: ts.Node
}

/** A callback that was given to the query builder, already evaluated. */
export interface Lambda {
  readonly kind: 'lambda'
  readonly parameter: Term
  readonly body: Value
}

type Tagged = Exclude<Value, Primitive>

export function isPrimitive(value: Value): value is Primitive {
  return typeof value !== 'object' || value === null
}

export function is<K extends Tagged['kind']>(value: Value, kind: K): value is Tagged & { kind: K } {
  return !isPrimitive(value) && value.kind === kind
}

/** The values that are directly inside another. */
export function partsOf(value: Value): readonly Value[] {
  if (isPrimitive(value)) return []
  switch (value.kind) {
    case 'union':
      return value.cases.map((item) => item.value)
    case 'array':
      return value.items.map((item) => item.value)
    case 'object':
      return [...[...value.fields.values()].map((field) => field.value), value.rest]
    case 'set':
    case 'map':
      return [value.contents]
    case 'term':
      return [value.base, ...('args' in value.step ? value.step.args : [])]
    case 'lambda':
      return [value.body]
    case 'opaque':
      return value.from
    default:
      return []
  }
}

/** The values and all that is inside them, at any depth. */
export function reachableFrom(values: readonly Value[]): Tagged[] {
  const seen = new Set<Tagged>()
  const pending = [...values]
  while (pending.length > 0) {
    const value = pending.pop()
    if (isPrimitive(value) || seen.has(value)) continue
    seen.add(value)
    for (const part of partsOf(value)) pending.push(part)
  }
  return [...seen]
}

export function typeOfUnknown(unknown: Unknown): Shape['type'] {
  return unknown.shape.type === 'unknown' ? (unknown.usage.type ?? 'unknown') : unknown.shape.type
}
