// A query's recipe is a digest of all that its forms are built from. It shows that two versions agree without building
// every form.
import { createHash } from 'node:crypto'
import type { ts } from 'ts-morph'
import type { CodePlace } from '../../../host/project/files.js'
import { codePlaceOf } from '../../../host/project/syntax.js'
import type { Input } from '../../../core/pair/pair.js'
import type { SideRequest } from '../build/side.js'
import { Describer } from '../../../host/values/describe.js'
import { ALWAYS } from '../../../host/values/logic.js'
import type { Symbols } from '../../../host/values/symbols.js'
import {
  type Condition,
  type Guarded,
  isPrimitive,
  type JsPrimitive,
  reachableFrom,
  type UnknownValue,
  type JsValue,
} from '../../../host/values/value.js'
import { fieldOf, type Shape } from '../../../host/types/shape.js'

/** How deep types are digested: a list of rows, a row, and a column. Anything deeper is passed to SQL whole. */
const DEEPEST_SHAPE = 3

function shapeData(shape: Shape, depth: number): unknown {
  const { type, mayBeNull, mayBeUndefined, guess, oneOf } = shape
  const own = [type, mayBeNull, mayBeUndefined, guess, oneOf]
  if (depth === 0) return own
  const fields = shape.keys?.()?.map((name) => [name, shapeData(fieldOf(shape, name), depth - 1)])
  const others = [shape.element?.(), shape.orArray, ...(shape.tuple ?? [])]
  return [own, fields, others.map((other) => other && shapeData(other, depth - 1))]
}

/** Writes a graph of values and conditions as a list, in which each refers to others by their numbers. */
class Listing {
  readonly entries: unknown[] = []
  readonly unknowns: UnknownValue[] = []
  private readonly numbers = new Map<object, number>()

  value(value: JsValue): unknown {
    if (isPrimitive(value)) return `${typeof value} ${String(value)}`
    return this.entry(value, () => [value.kind, this.contents(value)])
  }

  condition(condition: Condition): unknown {
    if (!condition.branch) return condition === ALWAYS
    const { atom, yes, no } = condition.branch
    const test = typeof atom.test === 'object' && 'equals' in atom.test ? [this.value(atom.test.equals)] : atom.test
    return this.entry(condition, () => [this.value(atom.subject), test, this.condition(yes), this.condition(no)])
  }

  private entry(key: object, write: () => unknown): number {
    const known = this.numbers.get(key)
    if (known !== undefined) return known
    const number = this.entries.push(undefined) - 1
    this.numbers.set(key, number)
    this.entries[number] = write()
    return number
  }

  private contents(value: Exclude<JsValue, JsPrimitive>): unknown {
    const all = (values: readonly JsValue[]): unknown => values.map((inner) => this.value(inner))
    const guarded = (item: Guarded): unknown => [this.condition(item.when), this.value(item.value)]
    switch (value.kind) {
      case 'unknown': {
        const { key, usage, shape, formula, definition } = value
        this.unknowns.push(value)
        const operands = formula && 'operands' in formula ? formula.operands : []
        const defining = definition && 'operand' in definition ? [definition.operand] : []
        return [
          key,
          Object.entries(usage).sort(),
          shapeData(shape, DEEPEST_SHAPE),
          all([value.asLongAs, ...operands, ...defining]),
        ]
      }
      case 'union':
        return value.cases.map(guarded)
      case 'array':
        return value.items.map(guarded)
      case 'object': {
        const fields = [...value.fields].map(([name, field]) => [name, guarded(field), this.value(field.getter)])
        return [fields, all([value.rest, value.class])]
      }
      case 'set':
      case 'map':
        return this.value(value.contents)
      case 'chain': {
        const { step, base, when } = value
        return [{ ...step, args: 'args' in step && all(step.args) }, this.value(base), this.condition(when)]
      }
      case 'lambda':
        return all([value.parameter, value.body])
      case 'opaque':
        // No form is built from it, so it can only be the subject of a condition.
        return value.problem.message
      default:
        return new Describer(ALWAYS).value(value)
    }
  }
}

export interface Recipe {
  /** Of every call on Kysely, with its arguments and conditions. If two queries share it, they share all their forms. */
  readonly digest: string
  readonly unknowns: readonly UnknownValue[]
}

export function recipeOf({ branches, thrown, bound }: Pick<SideRequest, 'branches' | 'thrown' | 'bound'>): Recipe {
  const listing = new Listing()
  const roots = [
    branches.map(({ query, executor, when, ...rows }) => [
      listing.value(query),
      listing.value(executor),
      listing.condition(when),
      rows,
    ]),
    [bound, ...thrown.map(({ when }) => when)].map((condition) => listing.condition(condition)),
  ]
  const text = JSON.stringify([roots, listing.entries])
  return { digest: createHash('sha256').update(text).digest('hex'), unknowns: listing.unknowns }
}

/** The code that these values rest on and that was not followed, by any number of steps. */
export function unfollowedCode(
  symbols: Symbols,
  inputs: readonly Input[],
  more: readonly UnknownValue[] = [],
): CodePlace[] {
  const reached = new Set([...inputs.flatMap(({ name }) => symbols.find(name) ?? []), ...more])
  const code = new Set<ts.Node>()
  for (const { from = [], formula, restsOn = [] } of reached) {
    const operands = formula && 'operands' in formula ? reachableFrom(formula.operands) : []
    for (const source of [...from, ...operands, ...restsOn]) {
      if (source.kind === 'unknown') reached.add(source)
      else if (typeof source.kind === 'number') code.add(source)
    }
  }
  return [...code].map(codePlaceOf)
}
