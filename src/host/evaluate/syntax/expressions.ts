import { ts } from 'ts-morph'
import { isAccess, isAssignment } from '../../project/mutations.js'
import { methodOf, unwrap } from '../../project/syntax.js'
import { findVariable } from '../../values/describe.js'
import { not } from '../../values/logic.js'
import { booleanOf } from '../../values/union.js'
import { type Variable, type Condition, is, isPrimitive, type LexicalScope, type JsValue } from '../../values/value.js'
import { plain } from '../../types/shape.js'
import { callArrayMethod } from '../../libraries/arrays.js'
import { callBuilder } from '../builders.js'
import { globalValue } from '../../libraries/built-ins.js'
import { callMethod, catching, instantiate } from '../calls.js'
import { callSuper, classOf, findMethod } from '../classes.js'
import { classAndAncestors } from '../state.js'
import { closureOf } from '../functions.js'
import { append, eachLayout } from '../items.js'
import {
  arrayLiteral,
  evaluateItems,
  objectLiteral,
  patternLiteral,
  templateLiteral,
  templateParts,
} from './literals.js'
import type { Machine } from '../machine.js'
import { variableOf } from '../modules.js'
import { binary, nullish, truthy, typeofValue } from './operators.js'
import { destructure } from './patterns.js'
import { deleteProperty, eachKey, getComputed, hasProperty, setProperty } from './properties.js'
import { cannotFollow, computed } from '../unfollowed.js'

const { SyntaxKind } = ts

export function evaluate(machine: Machine, wrapped: ts.Expression, scope: LexicalScope): JsValue {
  const node = unwrap(wrapped)
  if (ts.isIdentifier(node)) return variable(machine, node, scope)
  if (ts.isStringLiteralLike(node)) return node.text
  if (isLink(node)) return evaluateLink(machine, node, scope, (value) => value)
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return closureOf(machine, node, scope)
  if (ts.isBinaryExpression(node)) return binaryExpression(machine, node, scope)
  if (ts.isArrayLiteralExpression(node)) return arrayLiteral(machine, node, scope)
  if (ts.isObjectLiteralExpression(node)) return objectLiteral(machine, node, scope)
  if (ts.isNumericLiteral(node)) return Number(node.text)
  if (ts.isBigIntLiteral(node)) return BigInt(node.text.slice(0, -1))
  if (ts.isTemplateExpression(node)) return templateLiteral(machine, node, scope)
  if (ts.isTaggedTemplateExpression(node)) return taggedTemplate(machine, node, scope)
  if (ts.isRegularExpressionLiteral(node)) return patternLiteral(machine, node)
  if (ts.isAwaitExpression(node)) return machine.evaluate(node.expression, scope)
  if (ts.isClassExpression(node)) return classOf(machine, node, scope)
  if (ts.isConditionalExpression(node)) {
    return machine.branch(
      truthy(machine, machine.evaluate(node.condition, scope)),
      () => machine.evaluate(node.whenTrue, scope),
      () => machine.evaluate(node.whenFalse, scope),
    )
  }
  if (ts.isNewExpression(node)) {
    const callee = machine.evaluate(node.expression, scope)
    return withArguments(machine, node, scope, (args) => instantiate(machine, callee, args))
  }
  if (ts.isTypeOfExpression(node)) return typeofValue(machine, machine.evaluate(node.expression, scope))
  if (ts.isVoidExpression(node) || ts.isYieldExpression(node)) {
    if (node.expression) machine.evaluate(node.expression, scope)
    return undefined
  }
  if (ts.isDeleteExpression(node)) {
    const target = unwrap(node.expression)
    if (isAccess(target))
      deleteProperty(machine, machine.evaluate(target.expression, scope), keyOf(machine, target, scope))
    return true
  }
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return unary(machine, node, scope)
  if (node.kind === SyntaxKind.TrueKeyword || node.kind === SyntaxKind.FalseKeyword)
    return node.kind === SyntaxKind.TrueKeyword
  if (node.kind === SyntaxKind.NullKeyword) return null
  if (node.kind === SyntaxKind.ThisKeyword) return receiverOf(scope)?.self
  if (ts.isMetaProperty(node)) return machine.symbols.unknown(node.getText(), plain('object'))
  return ts.isOmittedExpression(node) ? undefined : cannotFollow(machine)
}

function variable(machine: Machine, node: ts.Identifier, scope: LexicalScope): JsValue {
  const cell = findVariable(scope, node.text)
  if (cell) return cell.value
  const target = machine.project.lookup(node.text, node, 'value')
  if (target) return machine.resolve(target)
  return node.text === 'arguments' ? cannotFollow(machine) : globalValue(machine, node.text)
}

function receiverOf(scope: LexicalScope | undefined): LexicalScope['receiver'] {
  return scope && (scope.receiver ?? receiverOf(scope.parent))
}

type Link = ts.AccessExpression | ts.CallExpression

function isLink(node: ts.Node): node is Link {
  return isAccess(node) || ts.isCallExpression(node)
}

function keyOf(machine: Machine, node: ts.AccessExpression, scope: LexicalScope): JsValue {
  return ts.isPropertyAccessExpression(node) ? node.name.text : machine.evaluate(node.argumentExpression, scope)
}

/** Evaluates an access or a call, and hands it to `rest`: the part of an optional chain that `?.` may skip. */
function evaluateLink(machine: Machine, node: Link, scope: LexicalScope, rest: (value: JsValue) => JsValue): JsValue {
  const callee = ts.isCallExpression(node) ? unwrap(node.expression) : undefined
  const [specifier] = ts.isCallExpression(node) && callee?.kind === SyntaxKind.ImportKeyword ? node.arguments : []
  const module =
    specifier && ts.isStringLiteralLike(specifier) && machine.project.imported(specifier, undefined, 'value', 0)
  if (module) return rest(machine.resolve(module))
  const access = callee && isAccess(callee) && !node.questionDotToken ? callee : node
  if (access.expression.kind === SyntaxKind.SuperKeyword) return rest(superAccess(machine, node, access, scope))

  if (
    ts.isCallExpression(node) &&
    methodOf(node) === 'catch' &&
    access !== node &&
    ts.isCallExpression(access.expression)
  ) {
    const [handler] = evaluateItems(machine, node.arguments, scope)
    return rest(catching(machine, handler?.value, () => machine.evaluate(access.expression, scope)))
  }

  const proceed = (base: JsValue): JsValue => {
    const key = isAccess(access) ? keyOf(machine, access, scope) : undefined
    machine.node = node
    if (!ts.isCallExpression(node)) return rest(getComputed(machine, base, key))
    if (access === node) return rest(withArguments(machine, node, scope, (args) => machine.call(base, args)))
    return rest(callOn(machine, node, base, key, scope))
  }
  const guarded = (base: JsValue): JsValue =>
    access.questionDotToken ? machine.branch(not(nullish(machine, base)), () => proceed(base)) : proceed(base)
  let inner: ts.Expression = access.expression
  while (ts.isNonNullExpression(inner)) inner = inner.expression
  if (isLink(inner) && ts.isOptionalChain(inner)) return evaluateLink(machine, inner, scope, guarded)
  return guarded(machine.evaluate(inner, scope))
}

function callOn(
  machine: Machine,
  node: ts.CallExpression,
  receiver: JsValue,
  key: JsValue,
  scope: LexicalScope,
): JsValue {
  const array = key === 'push' && node.arguments.some(ts.isSpreadElement) ? machine.narrow(receiver) : undefined
  if (is(array, 'array')) {
    // Items that are there under a condition are pushed as they are, and not once for each layout.
    append(machine, array, evaluateItems(machine, node.arguments, scope))
    machine.node = node
    return callArrayMethod(machine, array, 'push', [])
  }
  return withArguments(machine, node, scope, (args) =>
    eachKey(
      machine,
      key,
      (name) => callMethod(machine, receiver, name, args),
      (name) => machine.call(getComputed(machine, receiver, name), args, receiver),
    ),
  )
}

function withArguments(
  machine: Machine,
  node: ts.CallExpression | ts.NewExpression,
  scope: LexicalScope,
  run: (args: JsValue[]) => JsValue,
): JsValue {
  const nodes = node.arguments ?? []
  const items = evaluateItems(machine, nodes, scope)
  machine.node = node
  if (!machine.isLive()) return undefined
  return nodes.some(ts.isSpreadElement) ? eachLayout(machine, items, run) : run(items.map(({ value }) => value))
}

function superAccess(machine: Machine, node: Link, access: Link, scope: LexicalScope): JsValue {
  const { self, home } = receiverOf(scope) ?? {}
  if (!home) return cannotFollow(machine)
  const key = isAccess(access) ? keyOf(machine, access, scope) : undefined
  const member = typeof key === 'string' ? findMethod(machine, home.parent, key, self, is(self, 'class')) : undefined
  if (!ts.isCallExpression(node)) return member ? member.value : cannotFollow(machine)
  return withArguments(machine, node, scope, (args) => {
    if (member) return machine.call(member.value, args, self)
    if (key !== undefined) return cannotFollow(machine, args)
    if (is(self, 'object')) callSuper(machine, home, self, args)
    return undefined
  })
}

function taggedTemplate(machine: Machine, node: ts.TaggedTemplateExpression, scope: LexicalScope): JsValue {
  const tag = machine.evaluate(node.tag, scope)
  const [strings, values] = templateParts(machine, node.template, scope)
  machine.node = node
  const args = [machine.array(strings), ...values]
  return machine.each(tag, (it) =>
    is(it, 'chain') ? callBuilder(machine, it, args, 'template') : machine.call(it, args),
  )
}

function unary(
  machine: Machine,
  node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression,
  scope: LexicalScope,
): JsValue {
  const { operator, operand } = node
  if (operator === SyntaxKind.PlusPlusToken || operator === SyntaxKind.MinusMinusToken) {
    const reference = referenceTo(machine, operand, scope)
    const old = reference.read()
    const value = binary(machine, operator === SyntaxKind.PlusPlusToken ? '+' : '-', old, 1)
    reference.write(value)
    return ts.isPrefixUnaryExpression(node) ? value : old
  }
  const value = machine.evaluate(operand, scope)
  if (operator === SyntaxKind.ExclamationToken) return booleanOf(not(truthy(machine, value)))
  if (operator === SyntaxKind.PlusToken) return machine.call(globalValue(machine, 'Number'), [value])
  if (operator === SyntaxKind.TildeToken) return binary(machine, '^', value, -1)
  return typeof value === 'bigint' ? -value : binary(machine, '-', 0, value)
}

function binaryExpression(machine: Machine, node: ts.BinaryExpression, scope: LexicalScope): JsValue {
  const token = ts.tokenToString(node.operatorToken.kind) ?? ''
  const right = (): JsValue => machine.evaluate(node.right, scope)
  if (token === '=') {
    const place = isAccess(unwrap(node.left)) ? referenceTo(machine, node.left, scope) : undefined
    const value = right()
    if (place) place.write(value)
    else assign(machine, node.left, value, scope)
    return value
  }
  const reference = isAssignment(node) ? referenceTo(machine, node.left, scope) : undefined
  const operator = reference ? token.slice(0, -1) : token
  const store = (value: JsValue): JsValue => {
    reference?.write(value)
    return value
  }
  const left = reference ? reference.read() : machine.evaluate(node.left, scope)
  const goesOn = shortCircuit(machine, operator, left)
  if (goesOn) {
    return machine.branch(
      goesOn,
      () => store(right()),
      () => machine.narrow(left),
    )
  }
  const other = right()
  machine.node = node
  if (operator === ',') return other
  if (operator === 'in') return hasProperty(machine, other, left)
  return operator === 'instanceof' ? instanceOf(machine, left, other) : store(binary(machine, operator, left, other))
}

function shortCircuit(machine: Machine, operator: string, left: JsValue): Condition | undefined {
  if (operator === '&&') return truthy(machine, left)
  if (operator === '||') return not(truthy(machine, left))
  return operator === '??' ? nullish(machine, left) : undefined
}

function instanceOf(machine: Machine, value: JsValue, owner: JsValue): JsValue {
  return machine.each(value, (single) => {
    if (isPrimitive(single)) return false
    const known = is(owner, 'chain') ? machine.builder.isInstance?.(single, owner) : undefined
    if (known !== undefined) return known
    if (is(single, 'object') && single.rest === undefined && is(owner, 'class')) {
      return classAndAncestors(single.class).some(({ node }) => node === owner.node)
    }
    if (is(owner, 'native') && owner.name === 'Date' && is(single, 'unknown') && single.shape.type !== 'unknown') {
      return single.shape.type === 'date' && booleanOf(not(nullish(machine, single)))
    }
    return computed(machine, [single, owner], (a, b) => `(${a} instanceof ${b})`, plain('boolean'))
  })
}

export function assign(machine: Machine, pattern: ts.Node, value: JsValue, scope: LexicalScope): void {
  destructure(machine, pattern, value, scope, (target, part) => {
    if (ts.isExpression(target)) referenceTo(machine, target, scope).write(part)
  })
}

function referenceTo(
  machine: Machine,
  wrapped: ts.Expression,
  scope: LexicalScope,
): { read(): JsValue; write(value: JsValue): void } {
  const node = unwrap(wrapped)
  if (isAccess(node)) {
    const receiver = machine.evaluate(node.expression, scope)
    const key = keyOf(machine, node, scope)
    return {
      read: () => getComputed(machine, receiver, key),
      write: (value) => setProperty(machine, receiver, key, value),
    }
  }
  const cell = ts.isIdentifier(node) ? (findVariable(scope, node.text) ?? globalVariable(machine, node)) : undefined
  if (!cell) throw machine.problem('cannot follow this assignment', node)
  return { read: () => cell.value, write: (value) => machine.write(cell, value) }
}

function globalVariable(machine: Machine, node: ts.Identifier): Variable | undefined {
  const target = machine.project.lookup(node.text, node, 'value')
  return target?.kind === 'declared' ? variableOf(machine, target) : undefined
}
