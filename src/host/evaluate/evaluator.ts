// The evaluator's entry: a machine with all its parts, and calls of functions with unknown arguments.
import { ts } from 'ts-morph'
import { Problem } from '../../core/problem.js'
import type { SourceProject } from '../project/project.js'
import { hasModifier, isFunctionNode, nameOf, placeOf } from '../project/syntax.js'
import { NEVER, or, releaseDiagrams } from '../values/logic.js'
import { type Condition, type Guarded, is, type JsValue } from '../values/value.js'
import { call } from './calls.js'
import { declaredClass } from './classes.js'
import { evaluate } from './syntax/expressions.js'
import { closureOf } from './functions.js'
import { innerScope, Machine } from './machine.js'
import { resolve } from './modules.js'
import { getProperty } from './syntax/properties.js'
import { execute } from './syntax/statements.js'

export function createMachine(project: SourceProject, node: ts.Node): Machine {
  releaseDiagrams()
  const machine = new Machine(project, { evaluate, execute, call, get: getProperty, resolve }, node)
  machine.restart()
  return machine
}

export interface Callable {
  readonly callee: JsValue
  readonly self?: JsValue
}

/** A method or function-valued field of a class, with an unknown instance to call it on. */
export function memberOfClass(machine: Machine, member: ts.ClassElement, owner: ts.ClassLikeDeclaration): Callable {
  const instance = machine.symbols.unknown('this', machine.annotations.instance(owner))
  const declared = declaredClass(machine, instance)
  const home = is(declared, 'class') ? declared : undefined
  const self = hasModifier(member, ts.SyntaxKind.StaticKeyword) ? home : instance
  const scope = { ...innerScope(), receiver: { self, home } }
  if (isFunctionNode(member)) return { callee: closureOf(machine, member, scope, home), self }
  if (ts.isClassStaticBlockDeclaration(member)) machine.execute(member.body, scope)
  const initializer = ts.isPropertyDeclaration(member) ? member.initializer : undefined
  return { callee: initializer && machine.evaluate(initializer, scope), self }
}

/** The exceptions that nothing caught, by their messages. */
export function thrownBy(machine: Machine): Guarded<string>[] {
  const byMessage = new Map<string, Condition>()
  for (const { when, value } of machine.trace.thrown) {
    const text = is(value, 'object') ? value.fields.get('message')?.value : value
    const kind = (is(value, 'object') && value.class && nameOf(value.class.node)) || 'an error'
    const message = typeof text === 'string' ? text : `the code throws ${kind}`
    byMessage.set(message, or(byMessage.get(message) ?? NEVER, when))
  }
  return [...byMessage].map(([value, when]) => ({ when, value }))
}

/** A failure as a Problem with a place. Running out of stack is the input's doing, and any other error is a bug. */
export function asProblem(error: unknown, node: ts.Node): Problem {
  if (!(error instanceof Problem || error instanceof RangeError)) throw error
  const problem =
    error instanceof Problem
      ? new Problem(error.verdict, error.message, error.place ?? placeOf(node))
      : new Problem('unsupported', 'the code is too large or too deeply nested', placeOf(node))
  // An unread stack trace would keep the whole evaluation in memory.
  problem.stack = problem.message
  return problem
}
