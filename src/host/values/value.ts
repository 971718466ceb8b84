// The values of the partial evaluator: JavaScript's own where they are known, and descriptions where they are not.
import type { ts } from 'ts-morph'
import type { HostFunction } from '../../core/pair/pair.js'
import type { Problem } from '../../core/problem.js'
import type { FunctionNode } from '../project/syntax.js'
import type { Shape } from '../types/shape.js'

export type JsPrimitive = string | number | boolean | bigint | null | undefined

/** A value that is not a choice between others. */
export type SingleValue =
  | JsPrimitive
  | UnknownValue
  | Opaque
  | ArrayValue
  | ObjectValue
  | Collection
  | RegExpValue
  | Closure
  | ClassValue
  | NativeValue
  | CallChain
  | EvaluatedCallback

export type JsValue = SingleValue | UnionValue

/** The result of a look-up, which tells a value that is undefined from no value. */
export type Found = { readonly value: JsValue } | undefined

/** A node of a binary decision diagram. Equal conditions are the same object. */
export interface Condition {
  readonly id: number
  /** Absent in ALWAYS and NEVER. */
  readonly branch?: { readonly atom: ConditionAtom; readonly yes: Condition; readonly no: Condition }
  negation?: Condition
}

/** One yes-or-no question about a value. */
export interface ConditionAtom {
  readonly subject: UnknownValue | Opaque
  readonly test: 'isUndefined' | 'isNull' | 'truthy' | { readonly equals: JsPrimitive } | { readonly above: number }
  /** Its place in the diagram's order. */
  readonly rank: number
  readonly nodes: Map<number, Condition>
  readonly budget: { nodes: number }
}

export interface Guarded<T = JsValue> {
  readonly when: Condition
  readonly value: T
}

/** One of several values. The conditions exclude each other, and cover the inputs for which the value exists. */
export interface UnionValue {
  readonly kind: 'union'
  readonly cases: readonly Guarded<SingleValue>[]
}

/** How an unknown is computed from others, for the operations that the verifier can reproduce. */
export type UnknownFormula =
  | {
      readonly operator: '===' | '<' | '<=' | '+' | '-' | '*' | 'concat' | 'length'
      readonly operands: readonly JsValue[]
    }
  | { readonly operator: 'element'; readonly array: UnknownValue; readonly index: number }
  | { readonly operator: 'date'; readonly iso: string }

/**
 * What a computed unknown is, where the verifier can work that out. Unlike a formula, it leaves the unknown its name and
 * its sources. `orDefault` is the unknown itself, or else the operand if it is undefined.
 */
export type ValueDefinition =
  { readonly function: 'now' } | { readonly function: HostFunction | 'orDefault'; readonly operand: JsValue }

/** A value that is known only at run time. Two with the same key are equal, though they may be different objects. */
export interface UnknownValue {
  readonly kind: 'unknown'
  readonly key: string
  readonly shape: Shape
  readonly path?: readonly [number, ...(string | number)[]]
  /** For the result of code that was not followed: what went into it. */
  readonly from?: readonly UnknownValue[]
  /** Set for a global or a package's export, and its fields. It has one value, which the caller cannot choose. */
  readonly isOutside?: boolean
  readonly formula?: UnknownFormula
  definition?: ValueDefinition
  /** The code that decides it and was not followed, and the unknowns behind it that `from` does not list. */
  readonly restsOn?: Set<ts.Node | UnknownValue>
  /** For an array that `map` made: the array that is just as long. */
  readonly asLongAs?: UnknownValue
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
  readonly from: readonly JsValue[]
  /** Set for a builder that the function's caller supplies. The query is then the caller's. */
  readonly supplied?: boolean
  /** The call in the code that is asked about, during which it was made. */
  readonly ownCall?: ts.Node
  /** Set if it is used as a query builder. */
  readonly isBuilder?: boolean
}

/** A variable. `born` is the condition under which it was created: a change under a narrower one is conditional. */
export interface Variable {
  value: JsValue
  readonly born: Condition
}

export interface ArrayValue {
  readonly kind: 'array'
  /** Each item is there only when its condition holds. */
  items: Guarded[]
  readonly born: Condition
}

export interface ObjectField extends Guarded {
  readonly getter?: JsValue
  readonly setter?: JsValue
}

export interface ObjectValue {
  readonly kind: 'object'
  readonly fields: Map<string, ObjectField>
  /** An unknown or opaque value that supplies the fields which are not listed. */
  rest?: JsValue
  /** The unknown objects that were spread into it, by the fields that their types declare. */
  spread?: readonly UnknownValue[]
  readonly class?: ClassValue
  readonly born: Condition
}

/** A Set, as its members, or a Map, as its `[key, value]` pairs. */
export interface Collection {
  readonly kind: 'set' | 'map'
  readonly contents: ArrayValue
}

export interface RegExpValue {
  readonly kind: 'pattern'
  readonly regExp: RegExp
}

export interface LexicalScope {
  readonly variables: Map<string, Variable>
  readonly parent?: LexicalScope
  /** Set in a function's outermost scope, except an arrow function's. */
  readonly receiver?: { readonly self: JsValue; readonly home?: ClassValue }
}

export interface Closure {
  readonly kind: 'closure'
  readonly node: FunctionNode
  readonly scope: LexicalScope
  readonly home?: ClassValue
}

export interface ClassValue {
  readonly kind: 'class'
  readonly node: ts.ClassLikeDeclaration
  readonly scope: LexicalScope
  readonly parent?: JsValue
  readonly statics: ObjectValue
}

/** A built-in function or namespace, or a module. */
export interface NativeValue {
  readonly kind: 'native'
  readonly name: string
  readonly call?: (args: readonly JsValue[]) => JsValue
  readonly construct?: (args: readonly JsValue[]) => JsValue
  readonly member?: (name: string) => JsValue
  readonly keys?: () => readonly string[]
  /** Marks a stand-in for any number of arguments. It is the array that a rest parameter receives. */
  readonly rest?: JsValue
}

export type ChainStep =
  | { readonly kind: 'db' | 'parameter' }
  | { readonly kind: 'import'; readonly module: string; readonly name: string }
  | { readonly kind: 'get'; readonly name: string }
  /** With no name, the base itself is called. A template's first argument is its strings. */
  | { readonly kind: 'call' | 'template' | 'new'; readonly name?: string; readonly args: readonly JsValue[] }

/** An object of the query builder, as the calls that make it. The front end makes them on the real library later. */
export interface CallChain {
  readonly kind: 'chain'
  readonly base?: CallChain
  readonly step: ChainStep
  /** Unless this holds, the step is left out. */
  readonly when: Condition
  readonly node?: ts.Node
  /** The call in the code that is asked about, during which it was made. */
  readonly ownCall?: ts.Node
}

/** A callback that was given to the query builder, already evaluated. */
export interface EvaluatedCallback {
  readonly kind: 'lambda'
  readonly parameter: CallChain
  readonly body: JsValue
}

type Tagged = Exclude<JsValue, JsPrimitive>

export function isPrimitive(value: JsValue): value is JsPrimitive {
  return typeof value !== 'object' || value === null
}

export function is<K extends Tagged['kind']>(value: JsValue, kind: K): value is Tagged & { kind: K } {
  return !isPrimitive(value) && value.kind === kind
}

/** The values that are directly inside another. */
export function partsOf(value: JsValue): readonly JsValue[] {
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
    case 'chain':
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
export function reachableFrom(values: readonly JsValue[]): Tagged[] {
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

export function typeOfUnknown(unknown: UnknownValue): Shape['type'] {
  return unknown.shape.type === 'unknown' ? (unknown.usage.type ?? 'unknown') : unknown.shape.type
}

export type ValueSources = readonly (ts.Node | Tagged)[]

/** Notes that the unknowns among a value's alternatives depend on this code and these unknowns. */
export function restOn(value: JsValue, sources: ValueSources): void {
  for (const single of is(value, 'union') ? partsOf(value) : [value]) {
    if (!is(single, 'unknown')) continue
    for (const source of sources) {
      if (typeof source.kind === 'number' || source.kind === 'unknown') single.restsOn?.add(source)
    }
  }
}
