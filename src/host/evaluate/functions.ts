// Calls of the user's own functions.
import { ts } from 'ts-morph'
import {
  findAll,
  functionName,
  type FunctionNode,
  isFunctionNode,
  parametersOf,
  perNode,
  quote,
  readsArguments,
} from '../project/syntax.js'
import { any, NEVER } from '../values/logic.js'
import { unite } from '../values/union.js'
import { type ClassValue, type Closure, is, type LexicalScope, type JsValue } from '../values/value.js'
import { withinHelperBudget } from './helper-budget.js'
import { type CallFrame, innerScope, type Machine, HelperBudgetExceeded } from './machine.js'
import { declare, withDefault } from './syntax/patterns.js'
import { promiseMisuse } from '../libraries/promises.js'
import { unfollowedCall } from './unfollowed.js'

const DEEPEST_CALL = 80

export function closureOf(machine: Machine, node: FunctionNode, scope: LexicalScope, home?: ClassValue): Closure {
  const closure: Closure = { kind: 'closure', node, scope, home }
  machine.trace.closures.push({ when: machine.reach, value: closure })
  return closure
}

/** `prepare` runs once the parameters are bound. */
export function invoke(
  machine: Machine,
  closure: Closure,
  args: readonly JsValue[],
  self: JsValue,
  prepare?: (scope: LexicalScope) => void,
): JsValue {
  const { node } = closure
  const misuse = promiseMisuse(node, machine.node, machine.builder)
  if (!misuse) return followOrSkip(machine, closure, args, self, prepare)
  const problem = machine.problem(`cannot follow ${quote(machine.node)}, whose promise is not awaited`)
  // A function that is not followed gives an unknown whenever it runs.
  const isSkipped = !machine.settings.slice.owns(node) && machine.settings.slice.skipsCall(closure, args)
  if (misuse !== 'dropped' || !isSkipped || machine.builder.mayHoldQuery(node)) machine.trace.caveats.push(problem)
  if (misuse === 'condition') return machine.object()
  const result = followOrSkip(machine, closure, args, self, prepare)
  return misuse === 'dropped' ? result : machine.opaque(problem)
}

function followOrSkip(
  machine: Machine,
  closure: Closure,
  args: readonly JsValue[],
  self: JsValue,
  prepare?: (scope: LexicalScope) => void,
): JsValue {
  const { node } = closure
  const { slice } = machine.settings
  const isOwn = slice.owns(node)
  if (!node.body || (node.asteriskToken && !isOwn)) {
    return skip(machine, closure, machine.names.ofDeclaration(functionName(node), node), args, self)
  }
  if (!isOwn && slice.skipsCall(closure, args)) return skip(machine, closure, functionName(node), args, self)
  const run = (): JsValue => enter(machine, closure, args, self, prepare)
  if (isOwn || prepare || hasLocals(closure.scope)) return run()
  return withinHelperBudget(machine, node, [self, ...args], run, () =>
    unfollowedCall(machine, {
      target: closure,
      args: self === undefined ? args : [self, ...args],
      returns: machine.annotations.returned(node),
      own: { node, args },
    }),
  )
}

function hasLocals(scope: LexicalScope | undefined): boolean {
  return scope !== undefined && (scope.variables.size > 0 || hasLocals(scope.parent))
}

function enter(
  machine: Machine,
  closure: Closure,
  args: readonly JsValue[],
  self: JsValue,
  prepare?: (scope: LexicalScope) => void,
): JsValue {
  const { node } = closure
  const site = machine.node
  const reaches = new Set(machine.frames.filter((frame) => frame.closure?.node === node).map((frame) => frame.reach))
  if (reaches.size > machine.settings.limits.recursion) {
    if (machine.helperBudget?.builderCalls === machine.trace.builderCalls.length) throw new HelperBudgetExceeded()
    return machine.opaque(
      `cannot follow \`${functionName(node)}\`, which calls itself as often as its input says`,
      args,
    )
  }
  if (machine.frames.length > DEEPEST_CALL)
    throw machine.problem('calls are nested too deeply: does a recursion never end?')

  const scope: LexicalScope = {
    ...innerScope(closure.scope),
    receiver: ts.isArrowFunction(node) ? undefined : { self, home: closure.home },
  }
  const frame: CallFrame = { closure, site, reach: machine.reach, returns: [], jumps: [] }
  machine.trace.called.add(node)
  machine.frames.push(frame)
  if (ts.isFunctionExpression(node) && node.name) declare(machine, node.name, closure, scope)
  // Only a call in the code says how many arguments there are.
  if (readsArguments(node) && ts.isCallExpression(site) && !args.some((it) => is(it, 'native') && it.rest)) {
    scope.variables.set('arguments', { value: machine.array(args), born: machine.reach })
  }
  for (const name of hoistedVariables(node)) declare(machine, name, undefined, scope)
  parametersOf(node).forEach(({ name, dotDotDotToken, initializer }, index) => {
    const given = args[index]
    const value = !dotDotDotToken
      ? given
      : ((is(given, 'native') ? given.rest : undefined) ?? machine.array(args.slice(index)))
    declare(machine, name, withDefault(machine, value, initializer, scope), scope)
  })
  prepare?.(scope)
  let last: JsValue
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

function skip(machine: Machine, { node }: Closure, name: string, args: readonly JsValue[], self: JsValue): JsValue {
  const isMethod = self !== undefined && is(self, 'unknown')

  return unfollowedCall(machine, {
    ...(isMethod ? { target: self, method: name } : { target: { kind: 'native', name } }),
    args,
    returns: machine.annotations.returned(node),
    pure: node.body ? false : undefined,
    own: { node, args },
  })
}
