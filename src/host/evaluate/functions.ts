// Calls of the user's own functions.
import { ts } from 'ts-morph'
import {
  contains,
  findAll,
  functionName,
  type FunctionNode,
  isFunctionNode,
  methodOf,
  parametersOf,
  perNode,
  quote,
} from '../project/syntax.js'
import { any, NEVER } from '../values/logic.js'
import { unite } from '../values/union.js'
import { type ClassValue, type Closure, is, reachableFrom, type Scope, type Value } from '../values/value.js'
import { withinAllowance } from './allowance.js'
import { EXECUTES } from './builders.js'
import { type Frame, innerScope, type Machine, Overspent } from './machine.js'
import { declare, withDefault } from './syntax/patterns.js'
import { isNotAwaited, isPromiseAsCondition } from '../libraries/promises.js'
import { isFragment, unfollowedCall } from './unfollowed.js'

const DEEPEST_CALL = 80
/** How often a function may call itself when whether it does so depends on the inputs. */
const DEEPEST_OPEN_RECURSION = 4
const DEEPEST_LISTED_RECURSION = 1

export function closureOf(machine: Machine, node: FunctionNode, scope: Scope, home?: ClassValue): Closure {
  const closure: Closure = { kind: 'closure', node, scope, home }
  machine.trace.closures.push({ when: machine.reach, value: closure })
  return closure
}

const doesOwnWork = perNode((node: FunctionNode): boolean => {
  const isWork = (inner: ts.Node): boolean => ts.isAwaitExpression(inner) || EXECUTES.test(methodOf(inner) ?? '')
  return findAll(node, isWork, isFunctionNode).length > 0
})

/** `prepare` runs once the parameters are bound. */
export function invoke(
  machine: Machine,
  closure: Closure,
  args: readonly Value[],
  self: Value,
  prepare?: (scope: Scope) => void,
): Value {
  const { node } = closure
  if (machine.isRule && isNotAwaited(node, machine.node)) {
    throw machine.problem(`cannot follow ${quote(machine.node)}, whose promise is not awaited`)
  }
  if (machine.focus && isPromiseAsCondition(node, machine.node)) return machine.object()
  const isOwn = machine.focus !== undefined && contains(machine.focus, node)
  if (!node.body || (node.asteriskToken && !isOwn) || (!isOwn && isElsewhere(machine, closure, args))) {
    return skip(machine, closure, args, self, node.body ? false : undefined)
  }
  const run = (): Value => enter(machine, closure, args, self, prepare)
  if (isOwn || prepare || hasLocals(closure.scope)) return run()
  return withinAllowance(machine, node, [self, ...args], run, () =>
    unfollowedCall(machine, {
      target: closure,
      args: self === undefined ? args : [self, ...args],
      returns: machine.annotations.shapeOf(node.type),
    }),
  )
}

function hasLocals(scope: Scope | undefined): boolean {
  return scope !== undefined && (scope.variables.size > 0 || hasLocals(scope.parent))
}

function enter(
  machine: Machine,
  closure: Closure,
  args: readonly Value[],
  self: Value,
  prepare?: (scope: Scope) => void,
): Value {
  const { node } = closure
  const site = machine.node
  const reaches = new Set(machine.frames.filter((frame) => frame.closure?.node === node).map((frame) => frame.reach))
  if (reaches.size > (machine.focus ? DEEPEST_LISTED_RECURSION : DEEPEST_OPEN_RECURSION)) {
    if (machine.allowance?.terms === machine.trace.terms.length) throw new Overspent()
    return machine.opaque(
      `cannot follow \`${functionName(node)}\`, which calls itself as often as its input says`,
      args,
    )
  }
  if (machine.frames.length > DEEPEST_CALL)
    throw machine.problem('calls are nested too deeply: does a recursion never end?')

  const scope: Scope = {
    ...innerScope(closure.scope),
    receiver: ts.isArrowFunction(node) ? undefined : { self, home: closure.home },
  }
  const frame: Frame = { closure, site, reach: machine.reach, returns: [], jumps: [] }
  machine.trace.called.add(node)
  machine.frames.push(frame)
  if (ts.isFunctionExpression(node) && node.name) declare(machine, node.name, closure, scope)
  for (const name of hoistedVariables(node)) declare(machine, name, undefined, scope)
  parametersOf(node).forEach(({ name, dotDotDotToken, initializer }, index) => {
    const given = args[index]
    const value = !dotDotDotToken
      ? given
      : ((is(given, 'native') ? given.rest : undefined) ?? machine.array(args.slice(index)))
    declare(machine, name, withDefault(machine, value, initializer, scope), scope)
  })
  prepare?.(scope)
  let last: Value
  if (node.body && ts.isBlock(node.body)) machine.execute(node.body, scope)
  else if (node.body) last = machine.evaluate(node.body, scope)
  machine.frames.pop()
  machine.node = site

  const returns = [...frame.returns, { when: machine.reach, value: last }].filter(({ when }) => when !== NEVER)
  machine.reach = any(returns.map(({ when }) => when))
  return returns.length === 1 ? returns[0]?.value : unite(returns)
}

const hoistedVariables = perNode((node: FunctionNode): ts.Identifier[] =>
  findAll(node, ts.isVariableDeclaration, isFunctionNode)
    .filter(ts.isVariableDeclaration)
    .flatMap((declaration) => (isVar(declaration) && ts.isIdentifier(declaration.name) ? [declaration.name] : [])),
)

export function isVar(node: ts.VariableDeclaration): boolean {
  return !ts.isCatchClause(node.parent) && (node.parent.flags & ts.NodeFlags.BlockScoped) === 0
}

/** When listing a function's queries, another that does its own work matters only if it is handed a part of one. */
function isElsewhere(machine: Machine, { node }: Closure, args: readonly Value[]): boolean {
  if (!machine.focus || !doesOwnWork(node)) return false
  return !reachableFrom(args).some((value) => isFragment(value) || value.kind === 'closure' || value.kind === 'opaque')
}

function skip(machine: Machine, { node }: Closure, args: readonly Value[], self: Value, pure?: boolean): Value {
  const name = machine.distinct(functionName(node), node)
  const isMethod = self !== undefined && is(self, 'unknown')

  return unfollowedCall(machine, {
    ...(isMethod ? { target: self, method: name } : { target: { kind: 'native', name } }),
    args,
    returns: machine.annotations.shapeOf(node.type),
    pure,
  })
}
