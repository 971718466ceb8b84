// The values of top-level names. Only the declarations that a query reaches are evaluated.
import { basename } from 'node:path'
import { ts } from 'ts-morph'
import { indirectMutations, mutationsIn } from '../project/mutations.js'
import type { NameTarget } from '../project/modules.js'
import { contains, findAll, isFunctionNode, nameOf } from '../project/syntax.js'
import { ALWAYS } from '../values/logic.js'
import { libraryExport } from '../values/symbols.js'
import { type Variable, is, reachableFrom, restOn, type LexicalScope, type JsValue } from '../values/value.js'
import { plain, type Shape } from '../types/shape.js'
import { withinHelperBudget } from './helper-budget.js'
import { classOf, evaluateOnce } from './classes.js'
import { closureOf } from './functions.js'
import { externalValue } from '../libraries/libraries.js'
import { innerScope, type Machine } from './machine.js'
import { binary } from './syntax/operators.js'
import { declare } from './syntax/patterns.js'
import { foreignWrites, forgetChangedFields, forgetField } from './state.js'
import { isFragment } from './unfollowed.js'

type Declared = NameTarget & { kind: 'declared' }

export function resolve(machine: Machine, target: NameTarget): JsValue {
  const { project } = machine
  if (isDefineRule(target)) {
    return { kind: 'native', name: 'defineRule', call: ([options]) => machine.defineRule?.(options) ?? options }
  }
  if (target.kind === 'declared') return variableOf(machine, target).value
  const member = (name: string): JsValue => {
    const inner = project.member(target, name, 'value')
    return inner && resolve(machine, inner)
  }
  if (target.kind === 'module') {
    const name = basename(target.container.getSourceFile().fileName)
    return { kind: 'native', name, member, keys: () => project.exportedNames(target.container) }
  }
  const { module, name } = target
  const isBuilder = machine.builder.isBuilderModule(module)
  const isWhole = name === undefined || name === 'default'
  if (isWhole && (isBuilder || module === 'verieql')) return { kind: 'native', name: module, member }
  if (isBuilder && !isWhole) return libraryExport(module, name)
  if (target.fault) machine.trace.unresolvedImports.set(isWhole ? module : `${module}.${name}`, target.fault)
  return externalValue(machine, module, isWhole ? undefined : name)
}

/** In this repository itself, rules import `defineRule` from its source. */
export function isDefineRule(target: NameTarget | undefined): boolean {
  if (!target || target.kind === 'module' || target.name !== 'defineRule') return false
  return (
    target.kind === 'external' || /define-rule\.(?:d\.)?[jt]s$/.test(target.nodes[0]?.getSourceFile().fileName ?? '')
  )
}

export function variableOf(machine: Machine, target: Declared): Variable {
  const { name, nodes } = target
  const node = nodes.find((it) => ts.isFunctionDeclaration(it) && it.body) ?? nodes[0] ?? machine.node
  const key = `${node.getSourceFile().fileName} ${node.pos} ${name}`
  if (!machine.trace.globals.has(key)) {
    evaluateOnce(machine, key, () => define(machine, name, node), name)
    const finish = (): undefined => {
      for (const statement of setUpOf(name, node)) machine.execute(statement, innerScope())
    }
    evaluateOnce(machine, `${key} set up`, finish, name)
  }
  return machine.trace.globals.get(key) ?? { value: undefined, born: ALWAYS }
}

/** The top-level statements that fill in a variable, such as `list.push(x)`, unless something reads it in between. */
function setUpOf(name: string, declaration: ts.Node): ts.Statement[] {
  const file = declaration.getSourceFile()
  if (!ts.isVariableDeclaration(declaration)) return []
  const own = mutationsIn(file).filter((it) => it.name === name && !ts.findAncestor(it.node, isFunctionNode))
  const statements = file.statements.filter((statement) => own.some(({ node }) => contains(statement, node)))
  const between = file.statements.filter(({ pos }) => pos > declaration.pos && pos <= (statements.at(-1)?.pos ?? 0))
  const isRead = (node: ts.Node): boolean => ts.isIdentifier(node) && node.text === name
  return between.some((it) => ts.isVariableStatement(it) && findAll(it, isRead, isFunctionNode).length > 0)
    ? []
    : statements
}

function define(machine: Machine, name: string, node: ts.Node): JsValue {
  const scope = innerScope()
  machine.step(node)
  if (ts.isFunctionDeclaration(node)) return closureOf(machine, node, scope)
  if (ts.isClassDeclaration(node)) return classOf(machine, node, scope)
  if (ts.isEnumDeclaration(node)) return enumOf(machine, node, scope)
  if (ts.isExportAssignment(node)) return machine.evaluate(node.expression, scope)
  if (!ts.isVariableDeclaration(node)) return machine.symbols.unknown(name, plain('unknown'))

  // What other code may have changed by the time that the query is built is unknown.
  const label = machine.names.ofDeclaration(`${name} of ${basename(node.getSourceFile().fileName)}`, node)
  const unknownNamed = (key: string, shape: Shape): JsValue => {
    const value = machine.symbols.value(key, shape, { from: [] })
    restOn(value, [node])
    return value
  }
  const changing = (old: JsValue): JsValue => {
    const isSql = reachableFrom([old]).some(isFragment) || mutations.some((it) => machine.builder.mentionsSql(it.node))
    if (isSql) return machine.opaque(machine.problem(`cannot follow \`${name}\`, which other code changes`, node))
    const shape = machine.annotations.declared(node)
    return unknownNamed(label, node.type ? shape : { ...shape, oneOf: undefined, keys: undefined })
  }
  const setUp = setUpOf(name, node)
  const mutations = mutationsIn(node.getSourceFile()).filter(
    (mutation) => mutation.name === name && !setUp.some((statement) => contains(statement, mutation.node)),
  )
  if (!node.initializer) return changing(undefined)
  const { initializer } = node
  const unknown = (): JsValue =>
    unknownNamed(`${label}@${machine.describer().code(initializer, scope)}`, machine.annotations.declared(node))
  const own = innerScope()
  declare(
    machine,
    node.name,
    withinHelperBudget(machine, initializer, [], () => machine.evaluate(initializer, scope), unknown),
    own,
  )
  const value = own.variables.get(name)?.value
  const isInstance = is(value, 'object') && value.class
  const isContainer = is(value, 'array') || is(value, 'set') || is(value, 'map') || (is(value, 'object') && !isInstance)
  if (mutations.some(({ assigns }) => assigns || isContainer)) return changing(value)
  if (isContainer && indirectMutations(node.getSourceFile()).has(name)) return changing(value)
  for (const field of isContainer ? foreignWrites(machine, node) : []) {
    if (field === undefined || !is(value, 'object')) return changing(value)
    forgetField(machine, value, node, field)
  }
  forgetChangedFields(machine, value, label)
  return value
}

export function enumOf(machine: Machine, node: ts.EnumDeclaration, outer: LexicalScope): JsValue {
  const scope = innerScope(outer)
  const object = machine.object()
  scope.variables.set(node.name.text, { value: object, born: machine.reach })
  let previous: JsValue = -1
  for (const member of node.members) {
    const name = nameOf(member) ?? ''
    const value: JsValue = member.initializer
      ? machine.evaluate(member.initializer, scope)
      : binary(machine, '+', previous, 1)
    object.fields.set(name, { when: ALWAYS, value })
    if (typeof value === 'number') object.fields.set(String(value), { when: ALWAYS, value: name })
    scope.variables.set(name, { value, born: machine.reach })
    previous = value
  }
  return object
}
