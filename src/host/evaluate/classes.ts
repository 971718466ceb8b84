// Classes: instances that the code constructs, and those that it is only handed, such as `this`.
import { ts } from 'ts-morph'
import { freeNamesIn, mutationsIn } from '../project/mutations.js'
import { contains, hasModifier, isFunctionNode, nameOf, unwrap } from '../project/syntax.js'
import { ALWAYS } from '../values/logic.js'
import { DB } from '../values/symbols.js'
import {
  type ClassValue,
  is,
  restOn,
  type ObjectValue,
  type LexicalScope,
  type UnknownValue,
  type JsValue,
  type Found,
} from '../values/value.js'
import { plain } from '../types/shape.js'
import { closureOf, invoke } from './functions.js'
import { innerScope, type Machine } from './machine.js'
import { classAndAncestors, forgetChangedFields, isChanged, isHidden } from './state.js'
import { setField } from './syntax/patterns.js'

export function classOf(machine: Machine, node: ts.ClassLikeDeclaration, scope: LexicalScope): ClassValue {
  const base = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]
  const parent = base && machine.narrow(machine.evaluate(base.expression, scope))
  return { kind: 'class', node, scope, parent, statics: machine.object() }
}

export function declaredClass(machine: Machine, { shape }: UnknownValue): JsValue {
  const node = shape.declaration
  if (!node) return undefined
  const isTopLevel = ts.isClassDeclaration(node) && !ts.findAncestor(node, isFunctionNode)
  if (!isTopLevel) return classOf(machine, node, innerScope())
  return machine.resolve({ kind: 'declared', name: nameOf(node) ?? 'default', nodes: [node] })
}

export function extendsDb(machine: Machine, start: JsValue): boolean {
  const root = classAndAncestors(start).at(-1)?.parent
  return is(root, 'chain') && root.step.kind === 'import' && machine.builder.isDbClass(root.step.name)
}

function membersNamed(home: ClassValue, name: string, isStatic: boolean): ts.Node[] {
  return home.node.members.filter(
    (member) => nameOf(member) === name && hasModifier(member, ts.SyntaxKind.StaticKeyword) === isStatic,
  )
}

/** A method, or what a getter gives. */
export function findMethod(
  machine: Machine,
  start: JsValue,
  name: string,
  self: JsValue,
  isStatic: boolean = false,
): Found {
  for (const home of classAndAncestors(start)) {
    const members = membersNamed(home, name, isStatic).filter(isFunctionNode)
    const node = members.find((member) => member.body && !ts.isSetAccessor(member))
    if (!node) continue
    const closure = closureOf(machine, node, home.scope, home)
    return { value: ts.isGetAccessor(node) ? invoke(machine, closure, [], self) : closure }
  }
  return undefined
}

export function findSetter(machine: Machine, start: JsValue, name: string): JsValue {
  for (const home of classAndAncestors(start)) {
    const node = membersNamed(home, name, false).find(ts.isSetAccessor)
    if (node) return closureOf(machine, node, home.scope, home)
  }
  return undefined
}

function receiverScope(home: ClassValue, self: JsValue): LexicalScope {
  return { ...innerScope(home.scope), receiver: { self, home } }
}

/** The field of an instance that was made elsewhere, if it is the same in every instance and never changes. */
export function constantField(machine: Machine, start: JsValue, name: string, self: UnknownValue): Found {
  if (isChanged(machine, start, name)) return undefined
  for (const home of classAndAncestors(start)) {
    const constructor = home.node.members.find((member) => ts.isConstructorDeclaration(member) && member.body)
    const writes = mutationsIn(home.node).filter((mutation) => mutation.name === `this.${name}`)
    const property = membersNamed(home, name, false).find(ts.isPropertyDeclaration)
    const declared = property?.initializer
    // Outside code, such as a request's parser, may overwrite a public field's initial value.
    if (property && !/^this\b/.test(self.key) && !isHidden(property)) return undefined
    const [write, ...others] = writes.map(({ node }) => node)
    if (!write && !declared) continue
    const isPlain = write && ts.isBinaryExpression(write) && write.operatorToken.kind === ts.SyntaxKind.EqualsToken
    const isCertain = isPlain && writes[0]?.assigns && write.parent.parent.parent === constructor && others.length === 0
    const initializer = write ? isCertain && write.right : declared
    if (!initializer || ts.isNewExpression(unwrap(initializer)) || (write && readsLocals(initializer, constructor)))
      break
    return {
      value: evaluateOnce(machine, `${self.key}.${name}`, () =>
        machine.evaluate(initializer, receiverScope(home, self)),
      ),
    }
  }
  return undefined
}

function readsLocals(expression: ts.Expression, constructor: ts.Node | undefined): boolean {
  if (!constructor || !contains(constructor, expression)) return true
  const outer = freeNamesIn(constructor)
  const names = ts.isIdentifier(expression) ? [expression.text] : freeNamesIn(expression)
  return names.some((name) => !outer.includes(name))
}

export function staticMember(machine: Machine, owner: ClassValue, name: string): JsValue {
  const written = owner.statics.fields.get(name)
  if (written) return written.value
  for (const home of classAndAncestors(owner)) {
    const node = membersNamed(home, name, true).find(ts.isPropertyDeclaration)
    if (!node) continue
    const key = `${nameOf(home.node) ?? 'class'}.${name}`
    const mutations = mutationsIn(home.node.getSourceFile())
    const isMutable = mutations.some((it) => it.name === `this.${name}` || it.node.getText().startsWith(key))
    const { initializer } = node
    const own = machine.names.ofDeclaration(key, node)
    if (!initializer || isMutable || isChanged(machine, home, name)) {
      const unknown = machine.symbols.value(own, machine.annotations.declared(node))
      restOn(unknown, [node])
      return unknown
    }
    return evaluateOnce(machine, own, () => {
      const value = machine.evaluate(initializer, receiverScope(home, home))
      forgetChangedFields(machine, value, own)
      return value
    })
  }
  return name === 'name' ? nameOf(owner.node) : findMethod(machine, owner, name, owner, true)?.value
}

/** Evaluates a module constant or field initializer on first use, as if it had run before the current function. */
export function evaluateOnce(machine: Machine, key: string, evaluate: () => JsValue, label: string = key): JsValue {
  const { trace, reach, node, catching, changes, helperBudget, callSuffix: outerSuffix } = machine
  const known = trace.globals.get(key)
  if (known) return known.value
  const cell = {
    value: machine.opaque(`\`${label}\` is defined in terms of itself`) as JsValue,
    born: ALWAYS,
  }
  trace.globals.set(key, cell)
  const { executions, thrown, splits } = trace
  Object.assign(trace, { executions: [], thrown: [] })
  Object.assign(machine, {
    reach: ALWAYS,
    catching: 0,
    changes: undefined,
    helperBudget: undefined,
    callSuffix: ` in ${label}`,
  })
  const value = evaluate()
  cell.value = machine.isLive() ? value : machine.opaque(`the definition of \`${label}\` throws`)
  Object.assign(trace, { executions, thrown, splits })
  Object.assign(machine, { reach, node, catching, changes, helperBudget, callSuffix: outerSuffix })
  return cell.value
}

export function construct(machine: Machine, owner: ClassValue, args: readonly JsValue[]): JsValue {
  const self: ObjectValue = { ...machine.object(), class: owner }
  initialize(machine, owner, self, args)
  return self
}

function initialize(machine: Machine, home: ClassValue, self: ObjectValue, args: readonly JsValue[]): void {
  const node = home.node.members.filter(ts.isConstructorDeclaration).find(({ body }) => body)
  if (!node) {
    callSuper(machine, home, self, args)
    return
  }
  invoke(machine, closureOf(machine, node, home.scope, home), args, self, (scope) => {
    for (const parameter of node.parameters) {
      const name = nameOf(parameter)
      if (name === undefined || !ts.isParameterPropertyDeclaration(parameter, node)) continue
      setField(machine, self, name, { when: ALWAYS, value: scope.variables.get(name)?.value })
    }
    if (home.parent === undefined) callSuper(machine, home, self, [])
  })
}

/** Constructs the parent's part of an instance, and then sets this class's fields. */
export function callSuper(machine: Machine, home: ClassValue, self: ObjectValue, args: readonly JsValue[]): void {
  const { parent } = home
  if (is(parent, 'class')) initialize(machine, parent, self, args)
  else if (extendsDb(machine, home)) self.rest = DB
  else if (parent !== undefined) {
    self.rest = machine.symbols.unknown(machine.occurrence(`new ${nameOf(home.node) ?? 'class'}`), plain('object'), {
      from: [],
    })
  }
  for (const member of home.node.members.filter(ts.isPropertyDeclaration)) {
    const name = nameOf(member)
    if (name === undefined || !member.initializer || hasModifier(member, ts.SyntaxKind.StaticKeyword)) continue
    setField(machine, self, name, {
      when: ALWAYS,
      value: machine.evaluate(member.initializer, receiverScope(home, self)),
    })
  }
}
