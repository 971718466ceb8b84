// State that outlives a call: the fields of classes, and top-level objects. What any code may change is an unknown.
import { ts } from 'ts-morph'
import { classAround, membersOf } from '../code/declarations.js'
import { localBinding } from '../code/origins.js'
import { rootOf, type Write, writesIn } from '../project/mutations.js'
import { contains, hasModifier, isFunctionNode, nameOf, parametersOf, unwrap } from '../project/syntax.js'
import { plain, UNRESOLVED } from '../types/shape.js'
import { ALWAYS } from '../values/logic.js'
import { type ClassValue, is, type JsValue, type ObjectValue, reachableFrom, restOn } from '../values/value.js'
import type { Machine } from './machine.js'

const DEEPEST_HIERARCHY = 30

/** The class and those that it extends, as far as they are the user's. */
export function classAndAncestors(start: JsValue): ClassValue[] {
  const classes: ClassValue[] = []
  for (let at = start; is(at, 'class') && classes.length < DEEPEST_HIERARCHY; at = at.parent) classes.push(at)
  return classes
}

export function isHidden(field: ts.PropertyDeclaration | ts.ParameterDeclaration): boolean {
  const modifiers = [ts.SyntaxKind.PrivateKeyword, ts.SyntaxKind.ProtectedKeyword]
  return modifiers.some((kind) => hasModifier(field, kind)) || ts.isPrivateIdentifier(field.name)
}

function fieldsNamed(start: JsValue, name: string): (ts.PropertyDeclaration | ts.ParameterDeclaration)[] {
  return classAndAncestors(start)
    .flatMap(({ node }) => membersOf(node))
    .filter((member) => nameOf(member) === name)
    .filter((member) => ts.isPropertyDeclaration(member) || ts.isParameter(member))
}

/** `a.b` in `a.b.c.d = 1`, for the name `c`. */
function holderOf({ target }: Write, name: string): ts.Expression | undefined {
  let node = unwrap(target)
  while (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
    if (ts.isPropertyAccessExpression(node) && node.name.text === name) return unwrap(node.expression)
    node = unwrap(node.expression)
  }
  return undefined
}

/** The writes in the files that change what they import. Calling the project's own `delete` or `add` is none. */
function writesElsewhere({ project }: Machine, name: string, isWanted: (write: Write) => boolean): Write[] {
  const { origins } = project.references
  return project
    .writersMentioning(name)
    .flatMap(writesIn)
    .filter(isWanted)
    .filter(({ node }) => !ts.isCallExpression(node) || !origins.functionOf(node.expression))
}

/** Whether code other than a constructor may change the field of an instance, or of the class. */
export function isChanged(machine: Machine, start: JsValue, name: string): boolean {
  const owners = classAndAncestors(start).map(({ node }) => node)
  if (owners.length === 0) return false
  const key = [name, ...owners.map((owner) => `${owner.getSourceFile().fileName}:${owner.pos}`)].join('\n')
  return machine.project.changedFields(key, () =>
    isWritten(machine, owners, name, fieldsNamed(start, name).some(isHidden)),
  )
}

function isWritten(machine: Machine, owners: readonly ts.Node[], name: string, isPrivate: boolean): boolean {
  const near = [...new Set(owners.map((owner) => owner.getSourceFile()))].flatMap(writesIn)
  const far = isPrivate ? [] : writesElsewhere(machine, name, (write) => holderOf(write, name) !== undefined)
  return [...near, ...far].some((write) => {
    const holder = holderOf(write, name)
    const isInside = owners.some((owner) => contains(owner, write.node))
    if (!holder || (isPrivate && !isInside)) return false
    if (holder.kind === ts.SyntaxKind.ThisKeyword && isInside) {
      return !ts.isConstructorDeclaration(ts.findAncestor(write.node, isFunctionNode) ?? holder)
    }
    const owner = machine.project.references.origins.classOf(holder)
    if (owner) return owners.includes(owner)
    // A local of unknown origin is far more often a row or an options object, which shares the field's name.
    const root = rootOf(holder)
    return near.includes(write) && !(root && localBinding(root))
  })
}

/** Makes unknown the fields that some code changes, in each instance inside a value that outlives the call. */
export function forgetChangedFields(machine: Machine, value: JsValue, label: string): void {
  const instances = reachableFrom([value]).filter((inner): inner is ObjectValue => is(inner, 'object') && !!inner.class)
  instances.forEach((instance, index) => {
    const owner = instance.class
    if (!owner) return
    const declared = classAndAncestors(owner).flatMap(({ node }) => membersOf(node).filter(ts.isPropertyDeclaration))
    for (const name of new Set([...instance.fields.keys(), ...declared.flatMap((field) => nameOf(field) ?? [])])) {
      if (!isChanged(machine, owner, name)) continue
      const shape = machine.annotations.instance(owner.node).field?.(name) ?? plain('unknown')
      const key = `(${instance === value ? label : `object ${index + 1} in ${label}`}).${name}`
      const unknown = machine.symbols.value(key, shape, { from: [] })
      restOn(unknown, [...fieldsNamed(owner, name), ...reachableFrom([instance.fields.get(name)?.value])])
      instance.fields.set(name, { when: ALWAYS, value: unknown })
    }
  })
}

/** The writes by which other files change a top-level variable, each with the field that it changes, if it has one. */
export function foreignWrites(machine: Machine, variable: ts.VariableDeclaration): (string | undefined)[] {
  const { origins } = machine.project.references
  const isForeign = ({ inPlace, node }: Write): boolean => inPlace && node.getSourceFile() !== variable.getSourceFile()
  return writesElsewhere(machine, nameOf(variable) ?? '', isForeign).flatMap(({ target }) => {
    let field: string | undefined
    for (let part = unwrap(target); ; part = unwrap(part.expression)) {
      const origin = origins.of(part)
      if (origin?.kind === 'declared' && origin.nodes.includes(variable)) return [field]
      if (!ts.isPropertyAccessExpression(part) && !ts.isElementAccessExpression(part)) return []
      field = ts.isPropertyAccessExpression(part) ? part.name.text : undefined
    }
  })
}

/** Makes one field of a top-level object unknown. */
export function forgetField(
  machine: Machine,
  object: ObjectValue,
  variable: ts.VariableDeclaration,
  name: string,
): void {
  const { annotations, names, symbols } = machine
  const shape = annotations.declared(variable).field?.(name) ?? UNRESOLVED
  const value = symbols.value(`${names.ofDeclaration(nameOf(variable) ?? '', variable)}.${name}`, shape, { from: [] })
  restOn(value, [variable])
  object.fields.set(name, { when: ALWAYS, value })
}

/** The expression that a constructor gives the field when it is given no value for it. */
function defaultOf(field: ts.PropertyDeclaration | ts.ParameterDeclaration): ts.Expression | undefined {
  if (ts.isParameter(field)) return field.initializer
  const constructor = classAround(field)
    ?.members.filter(ts.isConstructorDeclaration)
    .find(({ body }) => body)
  const [write, other] = constructor ? writesIn(constructor).filter(({ fields }) => fields[0] === nameOf(field)) : []
  if (!constructor || !write || other || !ts.isBinaryExpression(write.node)) return undefined
  if (write.node.operatorToken.kind !== ts.SyntaxKind.EqualsToken || write.fields.length > 1) return undefined
  const value = unwrap(write.node.right)
  if (ts.isBinaryExpression(value) && value.operatorToken.kind === ts.SyntaxKind.QuestionQuestionToken)
    return value.right
  return parametersOf(constructor).find((it) => ts.isIdentifier(value) && nameOf(it) === value.text)?.initializer
}

/** Notes which code decides the value of a field of an instance that was made elsewhere, and its default. */
export function explainField(machine: Machine, owner: JsValue, name: string, value: JsValue): void {
  const fields = fieldsNamed(owner, name)
  const [field] = fields
  if (!field || !is(value, 'unknown') || value.restsOn?.has(field)) return
  restOn(value, fields)
  const written = defaultOf(field)
  const isConstant = (node: ts.Expression): boolean =>
    ts.isLiteralExpression(node) ||
    node.kind === ts.SyntaxKind.TrueKeyword ||
    node.kind === ts.SyntaxKind.FalseKeyword ||
    (ts.isIdentifier(node) && !localBinding(node))
  if (!written || !isConstant(unwrap(written)) || value.shape.mayBeUndefined || isChanged(machine, owner, name)) return
  const { node } = machine
  const operand = machine.evaluate(written, { variables: new Map() })
  machine.node = node
  if (typeof operand === value.shape.type && operand !== null && typeof operand !== 'object') {
    value.definition = { function: 'orDefault', operand }
  }
}
