// The state of an evaluation. Both branches of a condition run, one after the other, each under its own `reach`. A write
// takes effect only under the `reach` that it ran with, so nothing is copied, and the cost is linear in the code.
import type { ts } from 'ts-morph'
import { Problem, unsupported } from '../../core/problem.js'
import type { Project, Target } from '../project/project.js'
import { placeOf } from '../project/syntax.js'
import { Describer } from '../values/describe.js'
import { ALWAYS, and, implies, NEVER, not, or, overlaps } from '../values/logic.js'
import { Symbols } from '../values/symbols.js'
import { casesOf, choose, unite } from '../values/union.js'
import {
  type ArrayValue,
  type Cell,
  type Closure,
  type Condition,
  type Guarded,
  isPrimitive,
  type ObjectValue,
  type Opaque,
  type Primitive,
  type Scope,
  type Single,
  type Term,
  type Unknown,
  type Value,
} from '../values/value.js'
import { Annotations } from '../types/annotations.js'
import { type EvaluationSettings, WHOLE_PROGRAM } from './settings.js'
import { UniqueNames } from '../values/names.js'
import type { QueryBuilder } from '../query-builder.js'

const MOST_STEPS = 300_000

/** The parts of the evaluator that call each other. */
export interface Semantics {
  evaluate(machine: Machine, node: ts.Expression, scope: Scope): Value
  execute(machine: Machine, node: ts.Statement, scope: Scope): void
  call(machine: Machine, callee: Value, args: readonly Value[], self: Value): Value
  get(machine: Machine, receiver: Value, name: string): Value
  resolve(machine: Machine, target: Target): Value
}

/** A loop, `switch` or labelled statement, with the conditions under which it was left or continued. */
export interface Jump {
  readonly labels: readonly string[]
  readonly kind: 'loop' | 'switch' | 'label'
  broken: Condition
  continued: Condition
}

export interface Frame {
  readonly closure?: Closure
  /** The call that opened it. */
  readonly site: ts.Node
  readonly reach: Condition
  returns: Guarded[]
  readonly jumps: Jump[]
}

export interface Execution {
  readonly query: Term | Opaque
  /** The `db` that a raw statement was run on. */
  readonly executor?: Term
  readonly method: string
  readonly when: Condition
  /** The calls that led here, the outermost first and the `execute` last. */
  readonly stack: readonly ts.Node[]
  readonly result: Value
  /** The limits on runtime arrays that were in force. */
  readonly bound: Condition
  /** The inputs for which the code threw before it got here. */
  readonly thrown: Condition
  /** The condition that stands for the database rejecting it, inside a `try`. */
  fails: Condition
  caught: boolean
}

/** The counts of a `Trace` past which a helper is given up, unless it has called on a builder by then. */
export interface Allowance {
  readonly splits: number
  readonly steps: number
  readonly nodesLeft: number
  readonly terms: number
}

export class Overspent extends Error {}

/** What one run of a function did. */
export class Trace {
  executions: Execution[] = []
  /** Each call on a builder, in order. */
  readonly terms: Guarded<Term>[] = []
  readonly opaques: Opaque[] = []
  readonly closures: Guarded<Closure>[] = []
  /** Reasons why the function's caller may get something other than the evaluation says, such as a rolled-back write. */
  readonly caveats: Problem[] = []
  /** The imports that were read as unknowns, by name. Each function tells whether that import is certain to fail. */
  readonly unresolvedImports = new Map<string, () => Problem | undefined>()
  /** The values that were passed to code that is not followed. */
  readonly handedOut: Value[] = []
  readonly called = new Set<ts.Node>()
  /** Exceptions that nothing has caught yet. */
  thrown: Guarded[] = []
  /** The inputs whose runtime arrays are short enough for the loops that were followed. */
  bound = ALWAYS
  /** What unknowns and containers have become, through a change in place. */
  readonly replaced = new Map<Exclude<Single, Primitive>, Cell>()
  readonly globals = new Map<string, Cell>()
  /** For each impure call, the conditions under which it has been made once, twice and so on. */
  readonly occurrences = new Map<string, Condition[]>()
  steps = 0
  /** How often the inputs decided which way the code goes. */
  splits = 0
}

export class Machine {
  readonly symbols = new Symbols()
  readonly annotations: Annotations
  readonly builder: QueryBuilder
  /** The inputs that get to the code now running. */
  reach = ALWAYS
  trace = new Trace()
  frames: Frame[] = []
  /** How many `try` blocks with a `catch` are open. */
  catching = 0
  /** Keeps apart the impure calls of a module's constants, a closure and the function around it. */
  epoch = ''
  /** While set, it collects the cells and containers that are changed. */
  changes: Set<Cell | ArrayValue | ObjectValue> | undefined
  settings: EvaluationSettings = WHOLE_PROGRAM
  /** The changes in place that the code around a closure made, which each of its runs starts from. */
  inherited: Trace['replaced'] = new Map()
  allowance: Allowance | undefined
  defineRule: ((options: Value) => void) | undefined
  readonly names: UniqueNames

  constructor(
    readonly project: Project,
    private readonly semantics: Semantics,
    /** The code now running. */
    public node: ts.Node,
  ) {
    this.annotations = new Annotations(project)
    this.names = new UniqueNames(project)
    this.builder = project.builder
  }

  /** Forgets what earlier runs did, but not their unknowns. */
  restart(reach: Condition = ALWAYS): void {
    this.trace = new Trace()
    for (const [original, cell] of this.inherited) this.trace.replaced.set(original, { ...cell })
    this.reach = reach
    this.frames = [{ site: this.node, reach, returns: [], jumps: [] }]
    this.catching = 0
    this.epoch = ''
    this.changes = undefined
    this.allowance = undefined
    this.symbols.renewBudget()
  }

  get frame(): Frame {
    const frame = this.frames.at(-1)
    if (!frame) throw new Error('the machine was not started')
    return frame
  }

  isLive(): boolean {
    return this.reach !== NEVER
  }

  evaluate(node: ts.Expression, scope: Scope): Value {
    if (!this.isLive()) return undefined
    this.step(node)
    return this.semantics.evaluate(this, node, scope)
  }

  execute(node: ts.Statement, scope: Scope): void {
    if (!this.isLive()) return
    this.step(node)
    this.semantics.execute(this, node, scope)
  }

  call(callee: Value, args: readonly Value[], self?: Value): Value {
    return this.semantics.call(this, callee, args, self)
  }

  get(receiver: Value, name: string): Value {
    return this.semantics.get(this, receiver, name)
  }

  resolve(target: Target): Value {
    return this.semantics.resolve(this, target)
  }

  step(node: ts.Node = this.node, cost: number = 1): void {
    this.node = node
    this.trace.steps += cost
    const { allowance, trace } = this
    if (
      allowance?.terms === trace.terms.length &&
      (trace.splits > allowance.splits || trace.steps > allowance.steps || this.symbols.nodesLeft < allowance.nodesLeft)
    ) {
      throw new Overspent()
    }
    if (this.trace.steps > MOST_STEPS)
      throw this.problem('the code takes too many steps to follow: does a loop never end?')
  }

  problem(message: string, node: ts.Node = this.node): Problem {
    return unsupported(message, placeOf(node))
  }

  opaque(problem: string | Problem, from: readonly Value[] = [], flags: Partial<Opaque> = {}): Opaque {
    const cause = problem instanceof Problem ? problem : this.problem(problem)
    const opaque: Opaque = { ...flags, kind: 'opaque', problem: cause, from }
    this.trace.opaques.push(opaque)
    return opaque
  }

  /** Runs each alternative that some input takes, and merges their results. The conditions must exclude each other. */
  fork<T>(alternatives: readonly Guarded<T>[], run: (value: T) => Value): Value {
    const { reach, node } = this
    const live = alternatives.filter(({ when }) => overlaps(reach, when))
    const [only] = live
    if (only && live.length === 1 && implies(reach, only.when)) {
      const result = run(only.value)
      this.node = node
      return result
    }
    const results: Guarded[] = []
    let exit = NEVER
    for (const { when, value } of live) {
      this.reach = and(reach, when)
      if (results.length > 0) this.trace.splits++
      this.step(node)
      const result = run(value)
      results.push({ when: this.reach, value: result })
      exit = or(exit, this.reach)
    }
    this.reach = exit
    this.node = node
    return results.length === 1 ? results[0]?.value : unite(results)
  }

  branch(when: Condition, then: () => Value, otherwise: () => Value = () => undefined): Value {
    const alternatives = [
      { when, value: then },
      { when: not(when), value: otherwise },
    ]
    return this.fork(alternatives, (run) => run())
  }

  /** What the value can be here. */
  cases(value: Value): readonly Guarded<Single>[] {
    const cases = casesOf(value, this.reach)
    if (this.trace.replaced.size === 0) return cases
    return cases.flatMap((outer) => {
      const cell = isPrimitive(outer.value) ? undefined : this.trace.replaced.get(outer.value)
      if (!cell) return [outer]
      return casesOf(cell.value, this.reach)
        .flatMap((inner) =>
          (inner.value === outer.value ? [inner] : this.cases(inner.value)).map((last) => ({
            when: and(outer.when, and(inner.when, last.when)),
            value: last.value,
          })),
        )
        .filter(({ when }) => this.isPossible(when))
    })
  }

  /** Its one possibility here, or else the union of them. */
  narrow(value: Value): Value {
    const cases = this.cases(value)
    return cases.length > 1 ? { kind: 'union', cases } : cases[0]?.value
  }

  each(value: Value, run: (value: Single) => Value): Value {
    if (!this.isLive()) return undefined
    const cases = this.cases(value)
    return cases.length > 1 ? this.fork(cases, run) : run(cases[0]?.value)
  }

  /** The condition that a test holds, whichever of its possibilities the value is. */
  test(value: Value, test: (value: Single) => Condition): Condition {
    const cases = this.cases(value)
    if (cases.length <= 1) return test(cases[0]?.value)
    return cases.reduce((holds, item) => or(holds, and(item.when, test(item.value))), NEVER)
  }

  isPossible(condition: Condition): boolean {
    return overlaps(this.reach, condition)
  }

  /** The inputs that a change to something born under this condition applies to. */
  extentOf(target: Cell | ArrayValue | ObjectValue): Condition {
    this.changes?.add(target)
    return implies(target.born, this.reach) ? ALWAYS : this.reach
  }

  write(cell: Cell, value: Value): void {
    cell.value = choose(this.extentOf(cell), value, cell.value)
  }

  /** From here on, every reference to the original sees the other value. */
  replace(original: Exclude<Single, Primitive>, value: Value): void {
    const cell = this.trace.replaced.get(original) ?? { value: original, born: ALWAYS }
    this.trace.replaced.set(original, cell)
    this.write(cell, value)
  }

  /** Gives the value of an expression that throws, which no input sees. */
  raise(error: Value, when: Condition = ALWAYS): Value {
    if (!this.isPossible(when)) return undefined
    this.trace.thrown.push({ when: and(this.reach, when), value: error })
    this.reach = and(this.reach, not(when))
    return undefined
  }

  /** Counts the times that an impure thing has happened on the way here. */
  occurrence(name: string): string {
    const earlier = this.trace.occurrences.get(name + this.epoch) ?? []
    this.trace.occurrences.set(name + this.epoch, earlier)
    const index = claim(earlier, this.reach)
    return `${name}${index > 0 ? ` #${index + 1}` : ''}${this.epoch}`
  }

  describer(): Describer {
    const current = (value: Value): Value => {
      const parts = isPrimitive(value) || value.kind !== 'unknown' ? [] : this.changedParts(value)
      return parts.length === 0 ? this.narrow(value) : this.object(parts.map((part) => [part.key, part]))
    }
    return new Describer(this.reach, current, (code) => this.names.ofCode(code))
  }

  /** The fields and elements inside an unknown, at any depth, that the code has changed in place. */
  changedParts({ key }: Unknown): Unknown[] {
    const isInside = (part: Unknown): boolean =>
      part.key.startsWith(key) && /^(?:\.[^.()[]+|\[[^\]]*\])+$/.test(part.key.slice(key.length))
    return [...this.trace.replaced.keys()].filter((part) => part.kind === 'unknown').filter(isInside)
  }

  array(values: readonly Value[]): ArrayValue {
    return this.guardedArray(values.map((value) => ({ when: ALWAYS, value })))
  }

  guardedArray(items: Guarded[]): ArrayValue {
    this.step(this.node, items.length >> 3)
    return { kind: 'array', items, born: this.reach }
  }

  object(entries: Iterable<readonly [string, Value]> = []): ObjectValue {
    const fields = new Map([...entries].map(([name, value]) => [name, { when: ALWAYS, value }]))
    return { kind: 'object', fields, born: this.reach }
  }
}

/** Adds a condition to the first of the slots that it does not overlap, and tells which that was. */
export function claim(slots: Condition[], when: Condition): number {
  const free = slots.findIndex((taken) => !overlaps(taken, when))
  const index = free < 0 ? slots.length : free
  slots[index] = or(slots[index] ?? NEVER, when)
  return index
}

export function innerScope(parent?: Scope): Scope {
  return { variables: new Map(), parent }
}
