// The results and effects of code that is not followed. A result is an unknown if it is plain data, and opaque if it
// may hold SQL.
import { ts } from 'ts-morph'
import { freeNamesIn, mutationsIn } from '../project/mutations.js'
import { quote } from '../project/syntax.js'
import { findVariable } from '../values/describe.js'
import { ALWAYS, any, NEVER, not } from '../values/logic.js'
import { typeOfConstant } from '../values/questions.js'
import {
  type Variable,
  type Closure,
  type Condition,
  is,
  isPrimitive,
  type Opaque,
  partsOf,
  reachableFrom,
  restOn,
  type ValueSources,
  type LexicalScope,
  type SingleValue,
  type JsValue,
} from '../values/value.js'
import { record } from '../types/library-types.js'
import { arrayOf, optional, plain, required, type Shape, unionOf, UNRESOLVED } from '../types/shape.js'
import { isPureFunction } from '../libraries/known-functions.js'
import { resultOfPackageCall } from '../libraries/result-types.js'
import { changedArguments, originOfCall, type UnfollowedCall } from './changed-arguments.js'
import { type Machine, type Execution } from './machine.js'

const DEEPEST_SHAPE = 3

/** The result of a pure operation that is not modelled. `name` spells the operation, given the texts of its inputs. */
export function computed(
  machine: Machine,
  inputs: readonly JsValue[],
  name: (...texts: string[]) => string,
  shape: Shape = UNRESOLVED,
): JsValue {
  const reached = reachableFrom(inputs)
  const opaque = reached.find((value) => value.kind === 'opaque')
  if (opaque) return machine.opaque(opaque.problem, inputs, { supplied: opaque.supplied })
  if (reached.some(isFragment)) return cannotFollow(machine, inputs)
  const describer = machine.describer()
  const key = name(...inputs.map((input) => describer.value(input)))
  const value = machine.symbols.value(key, shape, { from: [...describer.unknowns] })
  restOn(value, [...describer.unfollowed])
  return value
}

export function cannotFollow(machine: Machine, from: readonly JsValue[] = []): Opaque {
  return machine.opaque(`cannot follow ${quote(machine.node)}, which may shape the SQL`, from)
}

export function unfollowedCall(machine: Machine, call: UnfollowedCall): JsValue {
  const { target, method, args } = call
  const { node } = machine
  const isAwaited = ts.isAwaitExpression(node.parent)
  const closures = reachableFrom(args).filter((value) => value.kind === 'closure')
  const hasDb = givesDb(args)
  const origin = call.builtIn || call.own ? undefined : originOfCall(machine, call)
  if (!call.builtIn) machine.trace.handedOut.push(target, ...args)
  const buildsSql = closures.some((closure) => touchesSql(machine, closure.node, closure.scope))

  const name = (callee: string, ...texts: string[]): string => {
    const head = method === undefined ? callee : `${callee}.${method}`
    const text = `${head}(${texts.join(', ')})`
    const isPure = call.pure ?? (origin !== undefined && isPureFunction(origin))
    return isPure ? text : machine.occurrence(text)
  }
  const isZod = is(target, 'unknown') && /^zod(?:\/\w+)?\./.test(target.key)
  const returns =
    call.returns ??
    (isZod ? machine.annotations.parsed(node) : resultOfPackageCall(origin, () => shapeOfValue(machine, args[0])))
  const mayBeSql = (hasDb || buildsSql) && !isAwaited && call.pure !== false
  const result = mayBeSql ? cannotFollow(machine, args) : computed(machine, [target, ...args], name, returns)

  if (hasDb) noteEscapingDb(machine, result)
  const cause = is(result, 'unknown') ? result.key : machine.occurrence('a call')
  for (const closure of closures) forgetChanges(machine, closure.node, closure.scope, cause, result)
  if (call.own) restOn(result, [call.own.node])
  const changed = call.builtIn ? [] : changedArguments(machine, call, origin)
  const sources = [...(call.own ? [call.own.node] : []), ...reachableFrom([result])]
  for (const [label, value] of changed) forgetContents(machine, value, `${label} after ${cause}`, false, sources)
  if (!call.builtIn || /^(?:JSON|BigInt|decode)/.test(cause)) mayThrow(machine, cause)
  return result
}

function givesDb(args: readonly JsValue[]): boolean {
  const captured = reachableFrom(args).flatMap((value) => (value.kind === 'closure' ? capturedBy(value) : []))
  return reachableFrom([...args, ...captured]).some((value) => is(value, 'chain') && value.step.kind === 'db')
}

/** Code that is given `db`, and is not followed, may run any query. */
function noteEscapingDb(machine: Machine, result: JsValue): void {
  const query = machine.opaque(`cannot follow ${quote(machine.node)}, which is given \`db\` and may run queries`)
  recordExecution(machine, { query, method: '', result })
}

/** A call of something opaque, or of a method of it. */
export function opaqueCall(
  machine: Machine,
  target: Opaque,
  args: readonly JsValue[],
  isBuilder: boolean = false,
): Opaque {
  const result = machine.opaque(target.problem, [target, ...args], { supplied: target.supplied, isBuilder })
  if (!isBuilder && givesDb(args)) noteEscapingDb(machine, result)
  machine.trace.handedOut.push(...args)
  for (const value of reachableFrom(args)) {
    if (value.kind === 'closure') forgetChanges(machine, value.node, value.scope, machine.occurrence('a call'))
  }
  return result
}

/** Inside a `try`, makes the last operation throw under a new unknown condition, which is returned. */
export function mayThrow(machine: Machine, what: string): Condition {
  if (machine.catching === 0) return NEVER
  const fails = machine.symbols.isTruthy(machine.symbols.unknown(`${what} throws`, plain('boolean'), { from: [] }))
  machine.raise(machine.symbols.unknown(`the error of ${what}`, plain('object'), { from: [] }), fails)
  return fails
}

export function recordExecution(
  machine: Machine,
  { query, method, result, executor }: Pick<Execution, 'query' | 'method' | 'result' | 'executor'>,
): void {
  const { trace, reach } = machine
  const stack = [...machine.frames.slice(1).map((frame) => frame.site), machine.node]
  const thrown = any(trace.thrown.map(({ when }) => when))
  const fails = mayThrow(machine, is(result, 'unknown') ? result.key : 'the query')
  const caught = machine.catching > 0
  trace.executions.push({
    query,
    executor,
    method,
    when: reach,
    stack,
    result,
    bound: trace.bound,
    thrown,
    fails,
    caught,
  })
}

/** Makes unknown all that the code may change, directly or through the local functions that it names. */
export function forgetChanges(
  machine: Machine,
  code: ts.Node,
  scope: LexicalScope,
  cause: string,
  /** The result of the call that was given the code, if there is one. */
  result?: JsValue,
  seen: Set<ts.Node> = new Set(),
): void {
  if (seen.has(code)) return
  seen.add(code)
  const mutations = mutationsIn(code)
  const names = [...new Set(mutations.map(({ name }) => name))]
  const sources = (): ValueSources => [
    code,
    ...reachableFrom([result, ...freeNamesIn(code).map((it) => findVariable(scope, it)?.value)]),
  ]
  names.forEach((name, index) => {
    const cell = findVariable(scope, name)
    if (!cell) return
    const own = mutations.filter((mutation) => mutation.name === name)
    const mayBeSql = own.some(({ node }) => machine.builder.mentionsSql(node) && !/\bawait\b/.test(node.getText()))
    const label = `variable ${index + 1} of ${cause}${seen.size > 1 ? ` in helper ${seen.size}` : ''}`
    if (own.some(({ assigns }) => assigns)) forgetVariable(machine, cell, label, mayBeSql, sources())
    else forgetContents(machine, cell.value, label, mayBeSql, sources())
  })
  for (const name of freeNamesIn(code)) {
    const helper = findVariable(scope, name)?.value
    if (is(helper, 'closure')) forgetChanges(machine, helper.node, helper.scope, cause, result, seen)
  }
}

function forgetVariable(
  machine: Machine,
  cell: Variable,
  name: string,
  mayBeSql: boolean,
  sources: ValueSources,
): void {
  machine.write(cell, standIn(machine, cell.value, name, mayBeSql, sources))
}

export function forgetContents(
  machine: Machine,
  value: JsValue,
  name: string,
  mayBeSql: boolean,
  sources: ValueSources,
): void {
  machine.each(value, (container) => {
    if (isPrimitive(container)) return undefined
    const isUnknown = container.kind === 'unknown'
    if (!['array', 'object', 'set', 'map'].includes(isUnknown ? container.shape.type : container.kind)) return undefined
    return machine.branch(isUnknown ? not(machine.symbols.isKnownNullish(container)) : ALWAYS, () => {
      machine.replace(container, standIn(machine, container, name, mayBeSql, sources, isUnknown))
      return undefined
    })
  })
}

/** An unknown in place of a value that has been changed. One that was changed in place `keepsType`. */
function standIn(
  machine: Machine,
  old: JsValue,
  name: string,
  mayBeSql: boolean,
  sources: ValueSources,
  keepsType: boolean = false,
): JsValue {
  if (is(old, 'chain') && old.step.kind === 'db') return old
  const inside = reachableFrom([old])
  const opaque = inside.find((value) => value.kind === 'opaque')
  if (opaque) return machine.opaque(opaque.problem, [old])
  if (mayBeSql || inside.some(isFragment)) {
    return machine.opaque(`cannot follow what ${quote(machine.node)} does to the query`, [old])
  }
  const seen = shapeOfValue(machine, old)
  const isSettled = !['never', 'unknown', 'object'].includes(seen.type) && !seen.mayBeNull && !seen.mayBeUndefined
  const shape = keepsType ? required(seen) : seen.type === 'array' ? seen : isSettled ? plain(seen.type) : UNRESOLVED
  const unknown = machine.symbols.unknown(name, shape, { from: [] })
  restOn(unknown, [...sources, ...inside])
  // A copy, so that a later change in place does not reach back to whoever else has this name.
  return { ...unknown }
}

/** The type that a value has here. */
export function shapeOfValue(machine: Machine, value: JsValue, depth: number = 0): Shape {
  const shapeOf = (single: SingleValue): Shape => {
    if (isPrimitive(single)) {
      return {
        type: typeOfConstant(single) ?? 'never',
        mayBeNull: single === null,
        mayBeUndefined: single === undefined,
      }
    }
    if (single.kind === 'unknown') return single.shape
    if (single.kind === 'array') {
      const items =
        depth < DEEPEST_SHAPE ? single.items.map((item) => shapeOfValue(machine, item.value, depth + 1)) : []
      return arrayOf(() => (items.length > 0 ? unionOf(items) : UNRESOLVED))
    }
    if (single.kind !== 'object' || single.rest !== undefined || depth >= DEEPEST_SHAPE) return plain('object')
    const fields = new Map<string, Shape>()
    for (const [name, { when, value: field }] of single.fields) {
      const shape = shapeOfValue(machine, field, depth + 1)
      fields.set(name, when === ALWAYS ? shape : optional(shape))
    }
    return record([...fields.keys()], (name) => fields.get(name) ?? UNRESOLVED)
  }
  return unionOf(machine.cases(value).map((item) => shapeOf(item.value)))
}

/** Whether the code can have to do with building a query. */
export function touchesSql(machine: Machine, code: ts.Node, scope: LexicalScope): boolean {
  const captured = freeNamesIn(code).map((name) => findVariable(scope, name)?.value)
  return machine.builder.mentionsSql(code) || reachableFrom(captured).some(isFragment)
}

/** Runs the code once, to learn what it changes and to what types, and then makes all that unknown. */
export function forgetEffects(
  machine: Machine,
  code: ts.Node,
  scope: LexicalScope,
  name: string,
  runOnce: () => void,
): void {
  const { changes, node } = machine
  const changed = (machine.changes = new Set())
  runOnce()
  Object.assign(machine, { changes, node })
  forgetAll(machine, changed, name, code)
  forgetChanges(machine, code, scope, name)
}

export function forgetAll(
  machine: Machine,
  changed: NonNullable<Machine['changes']>,
  cause: string,
  code: ts.Node,
): void {
  // Outer things first, while their types can still be read off the things inside them.
  const inner = new Set(
    reachableFrom([...changed].flatMap((target) => ('kind' in target ? partsOf(target) : [target.value]))),
  )
  const targets = [...changed].map((target, index) => ({ target, name: `value ${index + 1} of ${cause}` }))
  const depthOf = ({ target }: (typeof targets)[number]): number => Number('kind' in target && inner.has(target))
  for (const { target, name } of targets.sort((left, right) => depthOf(left) - depthOf(right))) {
    if ('kind' in target) forgetContents(machine, target, name, false, [code])
    else forgetVariable(machine, target, name, false, [code])
  }
}

/** Whether it is an object of the query builder other than `db`. */
export function isFragment(value: JsValue): boolean {
  return is(value, 'chain') && value.step.kind !== 'db'
}

export function capturedBy(closure: Closure): JsValue[] {
  return freeNamesIn(closure.node).map((name) => findVariable(closure.scope, name)?.value)
}
