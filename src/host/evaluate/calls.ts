// Dispatches a call: to the user's code, the query builder, a built-in, or code that cannot be followed.

import { quote } from '../project/syntax.js'
import { any, or } from '../values/logic.js'
import { DB } from '../values/symbols.js'
import { unite } from '../values/union.js'
import { is, isPrimitive, type SingleValue, type UnknownValue, type JsValue } from '../values/value.js'
import { fieldOf, plain } from '../types/shape.js'
import { callArrayMethod, callCollectionMethod } from '../libraries/arrays.js'
import { callBuilder, callBuilderMethod, callOpaqueMethod } from './builders.js'
import { callPrimitiveMethod } from '../libraries/built-ins.js'
import { constantField, construct, declaredClass, extendsDb, findMethod } from './classes.js'
import { invoke } from './functions.js'
import { eachLayout, itemsOf, raiseIfAbsent } from './items.js'
import type { Machine } from './machine.js'
import { hasProperty } from './syntax/properties.js'
import { callRuntimeMethod } from '../libraries/runtime-values.js'
import { mayThrow, opaqueCall, unfollowedCall } from './unfollowed.js'

export function call(machine: Machine, callee: JsValue, args: readonly JsValue[], self: JsValue): JsValue {
  return machine.each(callee, (target) => {
    if (isPrimitive(target)) return machine.raise(`TypeError: ${quote(machine.node)} calls what is not a function`)
    if (target.kind === 'closure') return invoke(machine, target, args, self)
    if (target.kind === 'chain') return callBuilder(machine, target, args, 'call')
    if (target.kind === 'native' && target.call) return target.call(args)
    if (target.kind === 'opaque') return opaqueCall(machine, target, args)
    if (target.kind !== 'unknown') return unfollowedCall(machine, { target, args })
    raiseIfAbsent(machine, target)
    return unfollowedCall(machine, { target, args, returns: target.shape.returns?.() })
  })
}

export function instantiate(machine: Machine, callee: JsValue, args: readonly JsValue[]): JsValue {
  return machine.each(callee, (target) => {
    if (is(target, 'class')) return construct(machine, target, args)
    if (is(target, 'chain')) return callBuilder(machine, target, args, 'new')
    if (is(target, 'native') && target.construct) return target.construct(args)
    return unfollowedCall(machine, { target, method: 'new', args, returns: plain('object') })
  })
}

export function callMethod(machine: Machine, receiver: JsValue, name: string, args: readonly JsValue[]): JsValue {
  // A promise is represented by its value.
  if (/^(?:then|catch|finally)$/.test(name) && machine.cases(receiver).every(({ value }) => !hasOwn(value, name))) {
    return settle(machine, receiver, name, args)
  }
  return machine.each(receiver, (target) => {
    if (target === null || target === undefined) return machine.get(target, name)
    if (isPrimitive(target) || target.kind === 'pattern') return callPrimitiveMethod(machine, target, name, args)
    switch (target.kind) {
      case 'chain':
        return callBuilderMethod(machine, target, name, args)
      case 'opaque':
        return callOpaqueMethod(machine, target, name, args)
      case 'array':
        if (/^\d+$/.test(name)) break
        return callArrayMethod(machine, target, name, args)
      case 'set':
      case 'map':
        return callCollectionMethod(machine, target, name, args)
      case 'unknown':
        return callUnknownMethod(machine, target, name, args)
      case 'object':
        if (name === 'hasOwnProperty') return hasProperty(machine, target, args[0])
    }
    if (target.kind === 'closure' || (target.kind === 'native' && target.call && /^(?:bind|call|apply)$/.test(name))) {
      return callFunctionMethod(machine, target, name, args)
    }
    return call(machine, machine.get(target, name), args, target)
  })
}

function settle(machine: Machine, value: JsValue, name: string, args: readonly JsValue[]): JsValue {
  if (name === 'finally') {
    machine.call(args[0], [])
    return value
  }
  if (name === 'then' && args.length < 2) return machine.call(args[0], [value])
  // The code behind the promise has already been evaluated, so its failure is added now, as an unknown condition.
  const [resolved, rejected] = name === 'then' ? args : [undefined, args[0]]
  const settled = catching(machine, rejected, () => {
    const fails = mayThrow(machine, machine.describer().value(value))
    for (const execution of machine.trace.executions) {
      if (execution.result === value) Object.assign(execution, { caught: true, fails: or(execution.fails, fails) })
    }
    return value
  })
  return resolved === undefined ? settled : machine.call(resolved, [settled])
}

/** Runs the code, and gives what it throws to the handler. */
export function catching(machine: Machine, handler: JsValue, run: () => JsValue): JsValue {
  const { thrown } = machine.trace
  const earlier = thrown.length
  machine.catching++
  const completed = { value: run(), when: machine.reach }
  machine.catching--
  const caught = thrown.splice(earlier)
  machine.reach = any(caught.map(({ when }) => when))
  const handled = { value: machine.call(handler, [unite(caught)]), when: machine.reach }
  machine.reach = or(completed.when, handled.when)
  return unite([completed, handled])
}

function hasOwn(value: SingleValue, name: string): boolean {
  return (
    is(value, 'chain') || (is(value, 'opaque') && name === 'then') || (is(value, 'object') && value.fields.has(name))
  )
}

function callFunctionMethod(machine: Machine, target: SingleValue, name: string, args: readonly JsValue[]): JsValue {
  const [self, ...rest] = args
  if (name === 'call') return call(machine, target, rest, self)
  if (name === 'apply') {
    return eachLayout(machine, itemsOf(machine, rest[0] ?? machine.array([])), (values) =>
      call(machine, target, values, self),
    )
  }
  if (name !== 'bind') return unfollowedCall(machine, { target, method: name, args })
  const bound = `${machine.describer().value(target)}.bind(${machine.describer().list(args)})`
  return { kind: 'native', name: bound, call: (more) => call(machine, target, [...rest, ...more], self) }
}

function callUnknownMethod(machine: Machine, target: UnknownValue, name: string, args: readonly JsValue[]): JsValue {
  raiseIfAbsent(machine, target)
  const owner = declaredClass(machine, target)
  const member = findMethod(machine, owner, name, target) ?? constantField(machine, owner, name, target)
  if (member) return call(machine, member.value, args, target)
  const declared = fieldOf(target.shape, name)
  if (declared.guess) {
    if (machine.builder.showsDb(name, { node: machine.node, args }) || extendsDb(machine, owner))
      return callBuilderMethod(machine, DB, name, args)
    if (machine.builder.showsBuilder(name) && target.shape.type === 'unknown') {
      const problem = `cannot follow where the builder \`${target.key}\` comes from`
      return callOpaqueMethod(machine, machine.opaque(problem, [], { supplied: !target.from }), name, args)
    }
  }
  // A method of a literal union's member is worked out for each member.
  const members = target.shape.type === 'string' ? machine.symbols.enumerate(target) : undefined
  return members === undefined
    ? callRuntimeMethod(machine, target, name, args)
    : callMethod(machine, members, name, args)
}
