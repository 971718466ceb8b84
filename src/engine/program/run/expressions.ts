// The expressions of JavaScript.
import type { Access, Code, Spread } from '../../../core/program/code.js'
import * as smt from '../../smt/index.js'
import { externalValue } from '../built-ins/globals.js'
import { binary, typeOf } from '../values/operators.js'
import {
  asScalar,
  computed,
  isNullish,
  numberValue,
  scalar,
  settled,
  toNumber,
  toText,
  truthy,
  untypedName,
} from '../values/scalars.js'
import { arrayOf, is, type ObjectValue, Stuck, type Value, type Variables } from '../values/value.js'
import { type CallState, variableAt } from './call-state.js'
import { construct, constructParent } from './calls.js'
import { given, shownName, wholeArgument } from './given.js'
import { entriesOf, findEntry, findMember, itemsOf, lineage, methodValue, propertyKey, putEntry } from './objects.js'
import { assign, setField } from './patterns.js'
import { holds } from './steps.js'

type CodeOf<Kind extends Code['kind']> = Code & { kind: Kind }

/** What a link of an optional chain gives once an earlier link has found nothing. */
const SKIPPED: Value = { kind: 'builtIn', name: 'skipped' }

function list(state: CallState, codes: readonly (Code | Spread)[], variables: Variables): Value[] {
  return codes.flatMap((code) =>
    code.kind === 'spread'
      ? itemsOf(state, state.evaluate(code.operand, variables))
      : [state.evaluate(code, variables)],
  )
}

function isSkipped({ path }: CallState, value: Value, optional: boolean | undefined): boolean {
  return value === SKIPPED || (optional === true && path.decide(isNullish(path, value)))
}

function access(state: CallState, code: Access, variables: Variables): { self: Value; value: Value } {
  if (code.object.kind === 'super') {
    const { self, home } = variables
    const name = state.evaluate(code.key, variables)
    const found = typeof name === 'string' ? findMember(home?.parent, name, is(self, 'class')) : undefined
    if (!found) throw new Stuck('calls a method of a parent class that is not followed')
    return { self, value: methodValue(state, found.member, found.home, self) }
  }
  const self = state.evaluate(code.object, variables)
  return {
    self,
    value: isSkipped(state, self, code.optional) ? SKIPPED : state.get(self, state.evaluate(code.key, variables)),
  }
}

function call(state: CallState, { callee, args, optional }: CodeOf<'call' | 'new'>, variables: Variables): Value {
  if (callee.kind === 'super' && variables.home && is(variables.self, 'object')) {
    constructParent(state, variables.home, variables.self, list(state, args, variables))
    return undefined
  }
  const { self, value } =
    callee.kind === 'get'
      ? access(state, callee, variables)
      : { self: undefined, value: state.evaluate(callee, variables) }
  return isSkipped(state, value, optional) ? SKIPPED : state.call(value, list(state, args, variables), self)
}

function object(state: CallState, { members }: CodeOf<'object'>, variables: Variables): ObjectValue {
  const { path } = state
  const result: ObjectValue = { kind: 'object', entries: [] }
  for (const member of members) {
    if (member.kind === 'member') {
      const key = propertyKey(path, state.evaluate(member.key, variables))
      putEntry(path, result, {
        key,
        value: state.evaluate(member.value, variables),
        ...(member.key.kind === 'literal' && { origin: 'literal' }),
      })
      continue
    }
    const source = state.evaluate(member.operand, variables)
    // `...(flag && { field })` spreads a scalar where the flag is falsy.
    if (is(source, 'scalar') && source.js !== 'data') continue
    result.spreads ??= wholeArgument(source)
    for (const entry of entriesOf(state, source)) putEntry(path, result, entry)
  }
  return result
}

function isInstance(state: CallState, original: Value, kind: Value): boolean {
  const value = settled(state.path, original)
  const untyped = untypedName(value)
  if (untyped !== undefined) throw new Stuck(`tests the class of \`${shownName(untyped)}\`, whose type is not declared`)
  if (is(kind, 'class')) return is(value, 'object') && lineage(value.class).includes(kind)
  const name = is(kind, 'builtIn') ? kind.name : is(kind, 'object') ? kind.given?.name : undefined
  if (name === undefined) throw new Stuck('tests for a class that is not followed')
  if (is(value, 'object'))
    return name === 'Object' || (value.base !== undefined && (name === 'Error' || name === value.base.name))
  return (
    typeof value === 'object' &&
    value !== null &&
    name.toLowerCase() === (value.kind === 'scalar' ? value.js : value.kind)
  )
}

/** `left` is known, and `right` is evaluated only if the operator needs it. */
function operate(state: CallState, operator: string, left: Value, right: () => Value): Value {
  const { path } = state
  if (operator === '&&' || operator === '||')
    return path.decide(truthy(path, left)) === (operator === '&&') ? right() : left
  if (operator === '??') return path.decide(isNullish(path, left)) ? right() : left
  if (operator === ',') return right()
  if (operator === 'instanceof') return isInstance(state, left, right())
  if (operator !== 'in') return binary(path, operator, left, right())
  return findEntry(path, { kind: 'object', entries: entriesOf(state, right()) }, propertyKey(path, left)) !== undefined
}

function unary(state: CallState, { operator, operand }: CodeOf<'unary'>, variables: Variables): Value {
  const { path } = state
  if (operator === 'delete' && operand.kind === 'get') {
    const owner = state.evaluate(operand.object, variables)
    if (!is(owner, 'object')) throw new Stuck('deletes from what is not a plain object')
    const key = propertyKey(path, state.evaluate(operand.key, variables))
    if (owner.given) setField(state, owner, key, undefined)
    else owner.entries = owner.entries.filter((entry) => entry !== findEntry(path, owner, key))
    return true
  }
  const value = state.evaluate(operand, variables)
  if (operator === '!') return computed('boolean', smt.not(truthy(path, value)))
  if (operator === 'typeof') return typeOf(path, value)
  if (operator === '+') return numberValue(toNumber(path, value))
  if (operator === '-') return binary(path, '-', asScalar(value)?.js === 'bigint' ? 0n : 0, value)
  if (operator === 'void') return undefined
  throw new Stuck(`uses the operator \`${operator}\``)
}

function assignment(
  state: CallState,
  { target, value, operator, givesOld }: CodeOf<'assign'>,
  variables: Variables,
): Value {
  if (operator === undefined || target.kind === 'items' || target.kind === 'fields') {
    const result = state.evaluate(value, variables)
    assign(state, target, result, variables)
    return result
  }
  const [owner, key] =
    target.kind === 'get' ? [state.evaluate(target.object, variables), state.evaluate(target.key, variables)] : []
  const old = target.kind === 'get' ? state.get(owner, key) : state.evaluate(target as Code, variables)
  const start = givesOld === undefined ? old : numberValue(toNumber(state.path, old))
  const result = operate(state, operator, start, () => state.evaluate(value, variables))
  if (target.kind === 'get') setField(state, owner, key, result)
  else assign(state, target, result, variables)
  return givesOld ? start : result
}

function template(state: CallState, { texts, values, tag }: CodeOf<'template'>, variables: Variables): Value {
  const callee = tag && state.evaluate(tag, variables)
  const parts = list(state, values, variables)
  if (is(callee, 'builder')) return state.library.call(state, callee, [arrayOf([...texts]), ...parts], 'template')
  if (tag) return state.call(callee, [arrayOf([...texts]), ...parts])
  const terms = texts.flatMap((text, index) => [
    smt.constant(text),
    ...(index < parts.length ? [toText(state.path, parts[index])] : []),
  ])
  const term = smt.concat(terms)
  return smt.isConstant(term) ? computed('string', term) : scalar('string', term)
}

function awaited(state: CallState, operand: Code, variables: Variables): Value {
  const calls = state.outsideCalls.length
  const value = state.evaluate(operand, variables)
  const last = state.outsideCalls.at(-1)
  if (last && state.outsideCalls.length > calls && !is(value, 'promise')) last.mayGuard = true
  return state.await(value)
}

export function evaluate(state: CallState, code: Code, variables: Variables): Value {
  switch (code.kind) {
    case 'literal':
      return (typeof code.value === 'number' ? state.path.universe.scale.get(code.value) : undefined) ?? code.value
    case 'bigint':
      return BigInt(code.digits)
    case 'regExp':
      return { kind: 'regExp', regExp: new RegExp(code.source, code.flags) }
    case 'local':
      return variableAt(variables, code.slot).value
    case 'declared':
      return state.declared(code.id)
    case 'external':
      return externalValue(state, code.module, code.name)
    case 'given': {
      const { self } = variables
      const owner = code.ofReceiver && is(self, 'object') && self.given ? `${self.given.name}.` : ''
      return given(state, owner + code.name, code.shape)
    }
    case 'this':
    case 'super':
      return variables.self
    case 'template':
      return template(state, code, variables)
    case 'array':
      return arrayOf(list(state, code.items, variables))
    case 'object':
      return object(state, code, variables)
    case 'function':
      return { kind: 'closure', code, around: variables }
    case 'get':
      return access(state, code, variables).value
    case 'call':
      return call(state, code, variables)
    case 'new': {
      const callee = state.evaluate(code.callee, variables)
      // The arguments of the library's own class make a connection, which no query depends on.
      const isDb = code.callee.kind === 'external' && is(callee, 'builder') && callee.channel !== undefined
      return isDb ? callee : construct(state, callee, list(state, code.args, variables))
    }
    case 'chain': {
      const value = state.evaluate(code.operand, variables)
      return value === SKIPPED ? undefined : value
    }
    case 'await':
      return awaited(state, code.operand, variables)
    case 'unary':
      return unary(state, code, variables)
    case 'binary':
      return operate(state, code.operator, state.evaluate(code.left, variables), () =>
        state.evaluate(code.right, variables),
      )
    case 'conditional':
      return state.evaluate(holds(state, code.when, variables) ? code.then : code.otherwise, variables)
    case 'assign':
      return assignment(state, code, variables)
    case 'unfollowed':
      throw new Stuck(`holds ${code.what}, which is not followed`)
  }
}
