// Makes unknowns, one for each name, and the unknowns inside them.
import { unsupported } from '../../core/problem.js'
import { fieldOf, plain, required, type Shape, UNRESOLVED } from '../types/shape.js'
import { shorten } from './describe.js'
import { ALWAYS, NEVER, not } from './logic.js'
import { Questions } from './questions.js'
import { choose, unite } from './union.js'
import {
  type Condition,
  type Guarded,
  type CallChain,
  typeOfUnknown,
  type UnknownValue,
  type JsValue,
} from './value.js'

/** Code that goes through the elements of a runtime array is followed for arrays up to this length. */
export const LONGEST_ARRAY = 3

export const DB: CallChain = { kind: 'chain', step: { kind: 'db' }, when: ALWAYS }

export function libraryExport(module: string, name: string): CallChain {
  return { kind: 'chain', step: { kind: 'import', module, name }, when: ALWAYS }
}

type UnknownOrigin = Pick<UnknownValue, 'path' | 'from' | 'isOutside' | 'formula' | 'asLongAs' | 'restsOn'>

export class Symbols extends Questions {
  private readonly unknowns = new Map<string, UnknownValue>()
  private readonly values = new Map<string, JsValue>()
  /** The tables that the builders among the arguments have in scope. */
  readonly tablesInScope: string[] = []

  unknown(name: string, shape: Shape, origin: UnknownOrigin = {}): UnknownValue {
    const key = origin.from || origin.formula ? shorten(name) : name
    const unknown = this.unknowns.get(key) ?? { kind: 'unknown', key, shape, restsOn: new Set(), ...origin, usage: {} }
    this.unknowns.set(key, unknown)
    return unknown
  }

  find(key: string): UnknownValue | undefined {
    return this.unknowns.get(key)
  }

  /** Like `unknown`, but a value whose type says what it is, such as a `db`, becomes that. */
  value(name: string, shape: Shape, origin: UnknownOrigin = {}): JsValue {
    if (!this.values.has(name)) this.values.set(name, this.refine(this.unknown(name, shape, origin)))
    return this.values.get(name)
  }

  /** Discards the arrays that stand for tuples, since an earlier run may have changed them in place. */
  renewContainers(): void {
    this.values.clear()
  }

  /** Frees these names, so that the next function can use them for values of other types. */
  forget(isForgotten: (key: string) => boolean): void {
    for (const map of [this.unknowns, this.values]) for (const key of map.keys()) if (isForgotten(key)) map.delete(key)
    this.tablesInScope.length = 0
  }

  field(parent: UnknownValue, name: string): JsValue {
    const key = /^[#\p{L}_$][\p{L}\d_$]*$/u.test(name) ? `.${name}` : `[${JSON.stringify(name)}]`
    return this.value(parent.key + key, fieldOf(parent.shape, name), this.inside(parent, name))
  }

  length(unknown: UnknownValue): UnknownValue {
    const measured = unknown.asLongAs ?? unknown
    measured.usage.measured = true
    const formula = { operator: 'length', operands: [measured] } as const
    return this.unknown(`${measured.key}.length`, plain('number'), { formula })
  }

  isLonger(array: UnknownValue, than: number): Condition {
    return this.isAbove(this.length(array), than)
  }

  /** The element at an index, supposing that the array has one. */
  element(array: UnknownValue, index: number): JsValue {
    array.usage.type ??= 'array'
    const key = `${array.key}[${index}]`
    const shape = array.shape.element?.() ?? UNRESOLVED
    if (!isListable(array)) return this.value(key, shape, this.inside(array, index))
    const formula = { operator: 'element', array, index } as const
    return this.value(key, required(shape), { ...this.inside(array, index), formula })
  }

  /** An arbitrary element of the array. */
  anyElement(array: UnknownValue): JsValue {
    array.usage.type ??= 'array'
    return this.value(`${array.key}[i]`, array.shape.element?.() ?? UNRESOLVED, {
      from: array.from && [array],
      restsOn: new Set([array]),
    })
  }

  /** The first elements of a runtime array, and the condition that it has no more. */
  elements(array: UnknownValue): { readonly items: Guarded[]; readonly bound: Condition } {
    const items = Array.from({ length: LONGEST_ARRAY }, (_, index) => ({
      when: this.isLonger(array, index),
      value: this.element(array, index),
    }))
    return { items, bound: not(this.isLonger(array, LONGEST_ARRAY)) }
  }

  /** The constants that it can be, if there are few. */
  enumerate(unknown: UnknownValue): JsValue | undefined {
    const members = unknown.shape.oneOf ?? (unknown.shape.type === 'boolean' ? [true, false] : undefined)
    if (!members) return undefined
    const cases = members.map((value) => ({ when: this.equals(unknown, value), value }))
    return this.unlessNullish(unknown, unite(cases))
  }

  private inside(parent: UnknownValue, step: string | number): UnknownOrigin {
    const { path, from, isOutside } = parent
    return { path: path && [...path, step], from: from && [parent], isOutside, restsOn: new Set([parent]) }
  }

  private unlessNullish(unknown: UnknownValue, value: JsValue): JsValue {
    const isNull = unknown.shape.mayBeNull ? this.isNull(unknown) : NEVER
    const isUndefined = unknown.shape.mayBeUndefined ? this.isUndefined(unknown) : NEVER
    return choose(isUndefined, undefined, choose(isNull, null, value))
  }

  private refine(unknown: UnknownValue): JsValue {
    const { shape, key } = unknown
    if (shape.type === 'db') return this.unlessNullish(unknown, DB)
    if (shape.instance) {
      this.tablesInScope.push(...(shape.tables ?? []))
      return this.unlessNullish(unknown, shape.instance())
    }
    if (shape.type === 'builder') {
      const problem = unsupported(`\`${key}\` is a builder or SQL fragment that comes from elsewhere`)
      return this.unlessNullish(unknown, { kind: 'opaque', problem, from: [], supplied: !unknown.from })
    }
    if (shape.tuple) {
      const items = shape.tuple.map((element, index) => ({
        when: ALWAYS,
        value: this.value(`${key}[${index}]`, element, this.inside(unknown, index)),
      }))
      return this.unlessNullish(unknown, { kind: 'array', items, born: ALWAYS })
    }
    if (!shape.orArray) return unknown
    const isArray = this.isTruthy(this.unknown(`Array.isArray(${key})`, plain('boolean')))
    return choose(
      isArray,
      this.unknown(`${key} as array`, required(shape.orArray), { from: unknown.from, restsOn: unknown.restsOn }),
      unknown,
    )
  }
}

/** Whether the verifier's array inputs, whose elements are plain and never null, can stand for this array. */
export function isListable(array: UnknownValue): boolean {
  const element = array.shape.element?.() ?? UNRESOLVED
  return !element.mayBeNull && !element.mayBeUndefined && element.type !== 'object' && element.type !== 'array'
}

export function isArrayLike(unknown: UnknownValue): boolean {
  return typeOfUnknown(unknown) === 'array'
}
