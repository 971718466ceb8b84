// Writes the evaluator's values and conditions as the verifier's, and lists the inputs that they read.
import type { HostValue, Input } from '../../../core/pair/pair.js'
import { unsupported } from '../../../core/problem.js'
import { ALWAYS, conjunctsOf, not, simplify } from '../../../host/values/logic.js'
import { casesOf } from '../../../host/values/union.js'
import {
  type ConditionAtom,
  type Condition,
  isPrimitive,
  typeOfUnknown,
  type UnknownValue,
  type JsValue,
} from '../../../host/values/value.js'
import { plain, type Shape, UNRESOLVED } from '../../../host/types/shape.js'
import { hostConstant } from './parts.js'

const LARGEST_EXPRESSION = 20_000
const INPUT_TYPES = ['string', 'number', 'bigint', 'boolean', 'date', 'object'] as const

export class InputCollector {
  private readonly unknowns = new Map<string, UnknownValue>()
  private readonly written = new Map<object, HostValue>()
  /** The values that were written by their definitions, each with the name of its unknown. */
  private readonly spelledOut = new Map<object, string>()
  private readonly sizes = new WeakMap<HostValue, number>()

  name(unknown: UnknownValue): string {
    this.unknowns.set(unknown.key, unknown)
    return unknown.key
  }

  find(name: string): UnknownValue | undefined {
    return this.unknowns.get(name)
  }

  value(value: JsValue, context: Condition): HostValue {
    const cases = casesOf(value, context)
    const last = cases.at(-1)?.value
    if (cases.length > 1) {
      return cases.slice(0, -1).reduceRight(
        (otherwise, item): HostValue => {
          const when = this.condition(simplify(item.when, context))
          if (item.value === true && last === false && cases.length === 2) return when
          return this.sized({ kind: 'conditional', when, then: this.value(item.value, context), otherwise })
        },
        this.value(last, context),
      )
    }
    if (typeof last === 'number' && !Number.isFinite(last)) {
      // The verifier's numbers are finite, so it gets one that it knows nothing about.
      return {
        kind: 'input',
        name: this.name({ kind: 'unknown', key: String(last), shape: plain('number'), from: [], usage: {} }),
      }
    }
    if (isPrimitive(last)) return hostConstant(last)
    if (last.kind === 'opaque') throw last.problem
    if (last.kind !== 'unknown') throw unsupported(`cannot use this ${last.kind} as a value`)
    return this.unknown(last, context)
  }

  /** Always a boolean. */
  condition(condition: Condition): HostValue {
    const { branch } = condition
    if (!branch) return { kind: 'constant', value: condition === ALWAYS }
    const host = this.written.get(condition) ?? this.sized(this.decision(condition, branch))
    this.written.set(condition, host)
    return host
  }

  /** A copy in which each value that has a definition is only named. Undefined if there is no such value. */
  byName<T>(data: T): T | undefined {
    if (this.spelledOut.size === 0) return undefined
    const copies = new Map<object, unknown>([...this.spelledOut].map(([host, name]) => [host, { kind: 'input', name }]))
    const copy = (item: unknown): unknown => {
      if (typeof item !== 'object' || item === null) return item
      const fields = (): object => Object.fromEntries(Object.entries(item).map(([key, value]) => [key, copy(value)]))
      if (!copies.has(item)) copies.set(item, Array.isArray(item) ? item.map(copy) : fields())
      return copies.get(item)
    }
    return copy(data) as T
  }

  /** The inputs that these parts of a pair name. Ask last, when the code has shown all that it will of their types. */
  list(data: unknown): Input[] {
    const unknowns = new Set(namesIn(data).flatMap((name) => this.unknowns.get(name) ?? []))
    for (const unknown of unknowns) for (const source of sourcesOf(unknown)) if (source.path) unknowns.add(source)
    const byName = new Map([...unknowns].map((unknown) => [unknown.key, unknown]))
    return [...byName.values()]
      .map((unknown) => inputOf(unknown, byName))
      .sort((left, right) => Number(left.name > right.name) - Number(left.name < right.name))
  }

  private unknown(unknown: UnknownValue, context: Condition): HostValue {
    const { formula } = unknown
    if (!formula) return this.defined(unknown, context) ?? { kind: 'input', name: this.name(unknown) }
    if (formula.operator === 'date') return { kind: 'date', iso: formula.iso }
    if (formula.operator === 'element') return { kind: 'element', name: this.name(formula.array), index: formula.index }
    const known = context === ALWAYS ? this.written.get(unknown) : undefined
    if (known) return known
    const operands = formula.operands.map((operand) =>
      this.value(operand, operand && typeof operand === 'object' && operand.kind === 'union' ? context : ALWAYS),
    )
    const [left = hostConstant(undefined), right = left] = operands
    const { operator } = formula
    const host = this.sized(
      operator === 'concat'
        ? { kind: 'concat', operands }
        : operator === 'length'
          ? { kind: 'length', operand: left }
          : { kind: 'binary', operator, left, right },
    )
    if (context === ALWAYS) this.written.set(unknown, host)
    return host
  }

  private defined(unknown: UnknownValue, context: Condition): HostValue | undefined {
    const { definition } = unknown
    if (!definition) return undefined
    const name = this.name(unknown)
    const own: HostValue = { kind: 'input', name }
    const host = this.sized(
      definition.function === 'now'
        ? { kind: 'now' }
        : definition.function === 'orDefault'
          ? {
              kind: 'conditional',
              when: { kind: 'isUndefined', operand: own },
              then: this.value(definition.operand, context),
              otherwise: own,
            }
          : { kind: 'call', function: definition.function, operand: this.value(definition.operand, context) },
    )
    this.spelledOut.set(host, name)
    return host
  }

  private decision(condition: Condition, { atom, yes, no }: NonNullable<Condition['branch']>): HostValue {
    if (!yes.branch && !no.branch) return yes === ALWAYS ? this.atom(atom) : { kind: 'not', operand: this.atom(atom) }
    const conjuncts = conjunctsOf(condition)
    if (conjuncts.length > 1) return this.junction('all', withoutImplied(conjuncts))
    const negated = conjunctsOf(not(condition))
    if (negated.length > 1) return this.junction('any', withoutImplied(negated).map(not))
    return { kind: 'conditional', when: this.atom(atom), then: this.condition(yes), otherwise: this.condition(no) }
  }

  private junction(kind: 'all' | 'any', conditions: readonly Condition[]): HostValue {
    const operands = conditions.map((condition) => this.condition(condition))
    return operands.length === 1 && operands[0] ? operands[0] : { kind, operands }
  }

  private atom({ subject, test }: ConditionAtom): HostValue {
    const operand = this.value(subject, ALWAYS)
    if (typeof test === 'string') return { kind: test, operand }
    if ('equals' in test)
      return { kind: 'binary', operator: '===', left: operand, right: this.value(test.equals, ALWAYS) }
    return { kind: 'binary', operator: '<', left: hostConstant(test.above), right: operand }
  }

  /** Shared parts are written out in full when a pair is hashed, so it is the size of the tree that is limited. */
  private sized(host: HostValue): HostValue {
    const children = Object.values(host).flat() as unknown[]
    const size = children.reduce<number>((sum, child) => sum + (isHost(child) ? (this.sizes.get(child) ?? 1) : 0), 1)
    if (size > LARGEST_EXPRESSION) throw unsupported('a condition or value in this code is too large to follow')
    this.sizes.set(host, size)
    return host
  }
}

function isHost(value: unknown): value is HostValue {
  return typeof value === 'object' && value !== null
}

/** Drops "x is not null" and the like from a conjunction that also says "x is truthy" or "x is 'a'". */
function withoutImplied(conjuncts: readonly Condition[]): Condition[] {
  const literals = conjuncts.flatMap(({ branch }) =>
    branch && !branch.yes.branch && !branch.no.branch ? [branch] : [],
  )
  return conjuncts.filter(({ branch }) => {
    if (!branch || !literals.includes(branch)) return true
    const { subject, test } = branch.atom
    const affirmed = literals.filter(
      (other) => other !== branch && other.yes === ALWAYS && other.atom.subject === subject,
    )
    return !affirmed.some(({ atom: { test: other } }) => {
      if (typeof other === 'string')
        return other === 'truthy' && (test === 'isNull' || test === 'isUndefined') && branch.no === ALWAYS
      return (
        'equals' in other ||
        (typeof test === 'object' && 'above' in test && branch.yes === ALWAYS && test.above < other.above)
      )
    })
  })
}

/** The names of the inputs in paths, parts or host values. */
export function namesIn(data: unknown): string[] {
  const names = new Set<string>()
  const seen = new Set<object>()
  const visit = (item: unknown): void => {
    if (typeof item !== 'object' || item === null || seen.has(item)) return
    seen.add(item)
    if ('name' in item && typeof item.name === 'string') names.add(item.name)
    else Object.values(item).forEach(visit)
  }
  visit(data)
  return [...names]
}

/** The unknowns without a formula that it follows from, itself included if it is one. */
export function rootsOf(unknown: UnknownValue): UnknownValue[] {
  const roots = new Set([unknown])
  for (const { formula } of roots) {
    const operands = !formula
      ? []
      : 'array' in formula
        ? [formula.array]
        : 'operands' in formula
          ? formula.operands
          : []
    for (const { value } of operands.flatMap((operand) => casesOf(operand))) {
      if (!isPrimitive(value) && value.kind === 'unknown') roots.add(value)
    }
  }
  return [...roots].filter(({ formula }) => !formula)
}

function sourcesOf(unknown: UnknownValue): UnknownValue[] {
  const sources = new Set(unknown.from?.flatMap(rootsOf))
  for (const source of sources) for (const deeper of source.from?.flatMap(rootsOf) ?? []) sources.add(deeper)
  return [...sources]
}

function inputOf(unknown: UnknownValue, listed: ReadonlyMap<string, UnknownValue>): Input {
  const { key, shape, usage, path, from } = unknown
  if (unknown.isOutside && /^process\.env(?:\.\w+|\["[^"]*"\])$/.test(key)) {
    const mayBeUndefined = usage.testedForUndefined === true
    return { name: key, type: 'string', array: false, mayBeNull: false, mayBeUndefined, computedFrom: [] }
  }
  const ownType = typeOfUnknown(unknown)
  const array = ownType === 'array' || (ownType === 'unknown' && usage.measured === true && !usage.passedWhole)
  const content: Shape = array ? (shape.element?.() ?? UNRESOLVED) : { ...shape, type: ownType }
  const type = INPUT_TYPES.find((name) => name === content.type) ?? (content.type === 'unknown' ? 'unknown' : 'object')
  // A value of unknown type that reaches SQL may be null. An array or object is there unless the code doubts it.
  const guessesNull = shape.guess === true && (usage.testedForNull === true || (usage.passedWhole === true && !array))
  const guessesUndefined = shape.guess === true && usage.testedForUndefined === true
  const isGuess = (guessesNull && !shape.mayBeNull) || (guessesUndefined && !shape.mayBeUndefined)
  return {
    name: key,
    type,
    array,
    mayBeNull: shape.mayBeNull || guessesNull,
    mayBeUndefined: shape.mayBeUndefined || guessesUndefined || unknown.definition?.function === 'orDefault',
    ...(isGuess && { nullIsGuess: true }),
    ...(content.oneOf?.length && { oneOf: content.oneOf }),
    ...(path && { path }),
    ...((from ?? unknown.isOutside) && {
      computedFrom: sourcesOf(unknown).flatMap((source) => (listed.has(source.key) ? [source.key] : [])),
    }),
  }
}
