// The state of an evaluation. Both branches of an `if` run, one after the other. `reach` is the condition on the
// inputs under which the current code runs, and an assignment takes effect only under it. So no state is copied at a
// branch, and the cost is linear in the code.
import type { ts } from 'ts-morph'
import { Problem, unsupported } from '../../core/problem.js'
import type { NameTarget } from '../project/modules.js'
import type { SourceProject } from '../project/project.js'
import { placeOf } from '../project/syntax.js'
import { Describer } from '../values/describe.js'
import { ALWAYS, and, implies, NEVER, not, or, overlaps } from '../values/logic.js'
import { Symbols } from '../values/symbols.js'
import { casesOf, choose, unite } from '../values/union.js'
import {
  type ArrayValue,
  type Variable,
  type Closure,
  type Condition,
  type Guarded,
  isPrimitive,
  type ObjectValue,
  type Opaque,
  type JsPrimitive,
  type LexicalScope,
  type SingleValue,
  type CallChain,
  type UnknownValue,
  type JsValue,
} from '../values/value.js'
import { Annotations } from '../types/annotations.js'
import { type EvaluationSettings, WHOLE_PROGRAM } from './settings.js'
import { UniqueNames } from '../values/names.js'
import type { QueryBuilder } from '../query-builder.js'

const MOST_STEPS = 300_000

/** The mutually recursive parts of the evaluator. They are passed in, so that their modules form no import cycle. */
export interface EvaluatorParts {
  evaluate(machine: Machine, node: ts.Expression, scope: LexicalScope): JsValue
  execute(machine: Machine, node: ts.Statement, scope: LexicalScope): void
  call(machine: Machine, callee: JsValue, args: readonly JsValue[], self: JsValue): JsValue
  get(machine: Machine, receiver: JsValue, name: string): JsValue
  resolve(machine: Machine, target: NameTarget): JsValue
}

/** A loop, `switch` or labelled statement, with the conditions under which it was left or continued. */
export interface JumpTarget {
  readonly labels: readonly string[]
  readonly kind: 'loop' | 'switch' | 'label'
  broken: Condition
  continued: Condition
}

export interface CallFrame {
  readonly closure?: Closure
  /** The call expression that entered the function. */
  readonly site: ts.Node
  readonly reach: Condition
  returns: Guarded[]
  readonly jumps: JumpTarget[]
}

export interface Execution {
  readonly query: CallChain | Opaque
  /** The `db` that a raw statement was run on. */
  readonly executor?: CallChain
  readonly method: string
  readonly when: Condition
  /** The calls that led here, the outermost first and the `execute` last. */
  readonly stack: readonly ts.Node[]
  readonly result: JsValue
  /** The condition that every runtime array which was unrolled so far is short enough. */
  readonly bound: Condition
  /** The inputs for which the code threw before it got here. */
  readonly thrown: Condition
  /** Inside a `try`: the unknown condition under which the database rejects the query. */
  fails: Condition
  caught: boolean
}

/**
 * Budget for a data-only helper, as the counts at which it runs out. Past it, the helper's result becomes an unknown.
 * A helper that has called the query builder, and so changed `builderCalls`, is exempt.
 */
export interface HelperBudget {
  readonly splits: number
  readonly steps: number
  readonly nodesLeft: number
  readonly builderCalls: number
}

export class HelperBudgetExceeded extends Error {}

/** What one run of a function did. */
export class Trace {
  executions: Execution[] = []
  /** Each call on a builder, in order. */
  readonly builderCalls: Guarded<CallChain>[] = []
  readonly opaques: Opaque[] = []
  readonly closures: Guarded<Closure>[] = []
  /** Reasons why the function's caller may get something other than the evaluation says, such as a rolled-back write. */
  readonly caveats: Problem[] = []
  /** The imports that were read as unknowns, by name. Each function tells whether that import is certain to fail. */
  readonly unresolvedImports = new Map<string, () => Problem | undefined>()
  /** The values that were passed to code that is not followed. */
  readonly handedOut: JsValue[] = []
  readonly called = new Set<ts.Node>()
  /** Exceptions that nothing has caught yet. */
  thrown: Guarded[] = []
  /** The inputs whose runtime arrays are short enough for the loops that were followed. */
  bound = ALWAYS
  /** What unknowns and containers have become, through a change in place. */
  readonly replaced = new Map<Exclude<SingleValue, JsPrimitive>, Variable>()
  readonly globals = new Map<string, Variable>()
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
  frames: CallFrame[] = []
  /** How many `try` blocks with a `catch` are open. */
  catching = 0
  /**
   * Added to the names of impure calls, so that `Date.now()` in a constant, a callback and its function all differ.
   */
  callSuffix = ''
  /** While set, it collects the variables and containers that are changed. */
  changes: Set<Variable | ArrayValue | ObjectValue> | undefined
  /** The caller may replace them between runs. */
  settings: EvaluationSettings = WHOLE_PROGRAM
  /** When a closure is evaluated by itself: the objects that the code around it had already changed in place. */
  inherited: Trace['replaced'] = new Map()
  helperBudget: HelperBudget | undefined
  defineRule: ((options: JsValue) => void) | undefined
  readonly names: UniqueNames

  constructor(
    readonly project: SourceProject,
    private readonly semantics: EvaluatorParts,
    /** The code now running. */
    public node: ts.Node,
  ) {
    this.annotations = new Annotations(project)
    this.names = new UniqueNames(project)
    this.builder = project.builder
  }

  /** Starts a new run. Unknowns keep their identity, so that two runs can be compared. */
  restart(reach: Condition = ALWAYS): void {
    this.trace = new Trace()
    for (const [original, cell] of this.inherited) this.trace.replaced.set(original, { ...cell })
    this.reach = reach
    this.frames = [{ site: this.node, reach, returns: [], jumps: [] }]
    this.catching = 0
    this.callSuffix = ''
    this.changes = undefined
    this.helperBudget = undefined
    this.symbols.renewBudget()
  }

  get frame(): CallFrame {
    const frame = this.frames.at(-1)
    if (!frame) throw new Error('the machine was not started')
    return frame
  }

  /** The innermost of the calls now running that is written in the code that is asked about. */
  ownCall(): ts.Node | undefined {
    const { slice } = this.settings
    return slice.owns(this.node) ? this.node : this.frames.findLast(({ site }) => slice.owns(site))?.site
  }

  isLive(): boolean {
    return this.reach !== NEVER
  }

  evaluate(node: ts.Expression, scope: LexicalScope): JsValue {
    if (!this.isLive()) return undefined
    this.step(node)
    return this.semantics.evaluate(this, node, scope)
  }

  execute(node: ts.Statement, scope: LexicalScope): void {
    if (!this.isLive()) return
    this.step(node)
    this.semantics.execute(this, node, scope)
  }

  call(callee: JsValue, args: readonly JsValue[], self?: JsValue): JsValue {
    return this.semantics.call(this, callee, args, self)
  }

  get(receiver: JsValue, name: string): JsValue {
    return this.semantics.get(this, receiver, name)
  }

  resolve(target: NameTarget): JsValue {
    return this.semantics.resolve(this, target)
  }

  step(node: ts.Node = this.node, cost: number = 1): void {
    this.node = node
    this.trace.steps += cost
    const { helperBudget, trace } = this
    if (
      helperBudget?.builderCalls === trace.builderCalls.length &&
      (trace.splits > helperBudget.splits ||
        trace.steps > helperBudget.steps ||
        this.symbols.nodesLeft < helperBudget.nodesLeft)
    ) {
      throw new HelperBudgetExceeded()
    }
    if (this.trace.steps > MOST_STEPS)
      throw this.problem('the code takes too many steps to follow: does a loop never end?')
  }

  problem(message: string, node: ts.Node = this.node): Problem {
    return unsupported(message, placeOf(node))
  }

  opaque(problem: string | Problem, from: readonly JsValue[] = [], flags: Partial<Opaque> = {}): Opaque {
    const cause = problem instanceof Problem ? problem : this.problem(problem)
    const opaque: Opaque = { ...flags, kind: 'opaque', problem: cause, from, ownCall: this.ownCall() }
    this.trace.opaques.push(opaque)
    return opaque
  }

  /** Runs each alternative that some input takes, and merges their results. The conditions must exclude each other. */
  fork<T>(alternatives: readonly Guarded<T>[], run: (value: T) => JsValue): JsValue {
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

  branch(when: Condition, then: () => JsValue, otherwise: () => JsValue = () => undefined): JsValue {
    const alternatives = [
      { when, value: then },
      { when: not(when), value: otherwise },
    ]
    return this.fork(alternatives, (run) => run())
  }

  /** The alternatives that the value can have here, after any change in place. */
  cases(value: JsValue): readonly Guarded<SingleValue>[] {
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

  /** The value without the alternatives that no input can have here. */
  narrow(value: JsValue): JsValue {
    const cases = this.cases(value)
    return cases.length > 1 ? { kind: 'union', cases } : cases[0]?.value
  }

  each(value: JsValue, run: (value: SingleValue) => JsValue): JsValue {
    if (!this.isLive()) return undefined
    const cases = this.cases(value)
    return cases.length > 1 ? this.fork(cases, run) : run(cases[0]?.value)
  }

  /** The condition that a test holds, whichever of its possibilities the value is. */
  test(value: JsValue, test: (value: SingleValue) => Condition): Condition {
    const cases = this.cases(value)
    if (cases.length <= 1) return test(cases[0]?.value)
    return cases.reduce((holds, item) => or(holds, and(item.when, test(item.value))), NEVER)
  }

  isPossible(condition: Condition): boolean {
    return overlaps(this.reach, condition)
  }

  /** Notes that the target is being changed, and gives the inputs for which the change applies. */
  extentOf(target: Variable | ArrayValue | ObjectValue): Condition {
    this.changes?.add(target)
    return implies(target.born, this.reach) ? ALWAYS : this.reach
  }

  write(cell: Variable, value: JsValue): void {
    cell.value = choose(this.extentOf(cell), value, cell.value)
  }

  /** From here on, every reference to the original sees the other value. */
  replace(original: Exclude<SingleValue, JsPrimitive>, value: JsValue): void {
    const cell = this.trace.replaced.get(original) ?? { value: original, born: ALWAYS }
    this.trace.replaced.set(original, cell)
    this.write(cell, value)
  }

  /** Throws for the inputs that meet `when`, and goes on with the rest. Returns a value only for convenience. */
  raise(error: JsValue, when: Condition = ALWAYS): JsValue {
    if (!this.isPossible(when)) return undefined
    this.trace.thrown.push({ when: and(this.reach, when), value: error })
    this.reach = and(this.reach, not(when))
    return undefined
  }

  /** Names an impure call. The second on the same path is `name #2`, as its result may differ. */
  occurrence(name: string): string {
    const earlier = this.trace.occurrences.get(name + this.callSuffix) ?? []
    this.trace.occurrences.set(name + this.callSuffix, earlier)
    const index = assignSlot(earlier, this.reach)
    return `${name}${index > 0 ? ` #${index + 1}` : ''}${this.callSuffix}`
  }

  describer(): Describer {
    const current = (value: JsValue): JsValue => {
      const parts = isPrimitive(value) || value.kind !== 'unknown' ? [] : this.changedParts(value)
      return parts.length === 0 ? this.narrow(value) : this.object(parts.map((part) => [part.key, part]))
    }
    return new Describer(this.reach, current, (code) => this.names.ofCode(code))
  }

  /** The fields and elements inside an unknown, at any depth, that the code has changed in place. */
  changedParts({ key }: UnknownValue): UnknownValue[] {
    const isInside = (part: UnknownValue): boolean =>
      part.key.startsWith(key) && /^(?:\.[^.()[]+|\[[^\]]*\])+$/.test(part.key.slice(key.length))
    return [...this.trace.replaced.keys()].filter((part) => part.kind === 'unknown').filter(isInside)
  }

  array(values: readonly JsValue[]): ArrayValue {
    return this.guardedArray(values.map((value) => ({ when: ALWAYS, value })))
  }

  guardedArray(items: Guarded[]): ArrayValue {
    this.step(this.node, items.length >> 3)
    return { kind: 'array', items, born: this.reach }
  }

  object(entries: Iterable<readonly [string, JsValue]> = []): ObjectValue {
    const fields = new Map([...entries].map(([name, value]) => [name, { when: ALWAYS, value }]))
    return { kind: 'object', fields, born: this.reach }
  }
}

/** Numbers events so that two which can happen for the same input get different numbers. Updates `slots`. */
export function assignSlot(slots: Condition[], when: Condition): number {
  const free = slots.findIndex((taken) => !overlaps(taken, when))
  const index = free < 0 ? slots.length : free
  slots[index] = or(slots[index] ?? NEVER, when)
  return index
}

export function innerScope(parent?: LexicalScope): LexicalScope {
  return { variables: new Map(), parent }
}
