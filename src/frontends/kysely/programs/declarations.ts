// Translates a project's declarations, each when a program first reaches it.
import { relative, sep } from 'node:path'
import { ts } from 'ts-morph'
import type { ClassCode, ClassMember, Code, Declaration, ValueShape } from '../../../core/program/code.js'
import { indirectMutations, type Mutation, mutationsIn, type Write, writesIn } from '../../../host/project/mutations.js'
import { declarationsIn, type NameTarget } from '../../../host/project/modules.js'
import type { SourceProject } from '../../../host/project/project.js'
import {
  boundNames,
  contains,
  enclosingName,
  type FunctionNode,
  hasModifier,
  isFunctionNode,
  nameOf,
  parametersOf,
  selfAndAncestors,
  unwrap,
} from '../../../host/project/syntax.js'
import { Annotations } from '../../../host/types/annotations.js'
import { fieldOf, type Shape, UNRESOLVED } from '../../../host/types/shape.js'
import { translateStep } from './steps.js'
import { digestOf, literal, Translator, unfollowed } from './translator.js'

const DEEPEST_SHAPE = 5
const LARGEST_SHAPE = 500

/** A class whose members are translated on demand, since a program uses few of them. */
export interface LazyClass extends Pick<ClassCode, 'kind' | 'name' | 'parent'> {
  readonly members: readonly {
    readonly name: string
    readonly node: ts.Node
    readonly isField: boolean
    readonly code: () => ClassMember
  }[]
}

export class Declarations {
  readonly annotations: Annotations
  private readonly nodes = new Map<string, { readonly node: ts.Node; readonly name: string }>()
  private readonly translated = new Map<string, Exclude<Declaration, ClassCode> | LazyClass>()

  constructor(
    private readonly project: SourceProject,
    private readonly root: string,
  ) {
    this.annotations = new Annotations(project)
  }

  idOf(node: ts.Node, name: string): string {
    const path = relative(this.root, node.getSourceFile().fileName).split(sep).join('/')
    const around = ts.findAncestor(node.parent, (it) => isFunctionNode(it) || ts.isModuleDeclaration(it))
    let id = `${path}#${around ? `${enclosingName(around)}.` : ''}${name}`
    while ((this.nodes.get(id)?.node ?? node) !== node) id += "'"
    this.nodes.set(id, { node, name })
    return id
  }

  nodeOf(id: string): ts.Node | undefined {
    return this.nodes.get(id)?.node
  }

  get(id: string): Exclude<Declaration, ClassCode> | LazyClass {
    const source = this.nodes.get(id)
    if (!source) throw new Error(`${id} was never declared`)
    const declaration = this.translated.get(id) ?? this.translate(source.node, source.name)
    this.translated.set(id, declaration)
    return declaration
  }

  translator(): Translator {
    return new Translator({ outer: (path) => this.outer(path), step: translateStep })
  }

  /** The shape as plain data. What is too deep or too wide for that becomes unknown. */
  shape(start: Shape): ValueShape {
    let size = 0
    const convert = (shape: Shape, depth: number): ValueShape => {
      const { type, mayBeNull, mayBeUndefined, guess, oneOf, declaration } = shape
      const own = {
        type,
        ...(mayBeNull && { mayBeNull }),
        ...(mayBeUndefined && { mayBeUndefined }),
        ...(guess && { guess }),
        ...(oneOf && { oneOf }),
      }
      if (declaration && ts.isClassLike(declaration))
        return { ...own, instanceOf: this.idOf(declaration, nameOf(declaration) ?? 'default') }
      if (depth > DEEPEST_SHAPE || ++size > LARGEST_SHAPE) return own
      const inner = (part: Shape): ValueShape => convert(part, depth + 1)
      const keys = type === 'object' ? shape.keys?.() : undefined
      return {
        ...own,
        ...(type === 'array' && { element: inner(shape.element?.() ?? UNRESOLVED) }),
        ...(shape.tuple && { tuple: shape.tuple.map(inner) }),
        ...(shape.orArray && { orArray: inner(shape.orArray) }),
        ...(shape.returns && { returns: inner(shape.returns()) }),
        ...(keys && { fields: Object.fromEntries(keys.map((name) => [name, inner(fieldOf(shape, name))])) }),
      }
    }
    return convert(start, 0)
  }

  private outer(path: ts.Identifier | ts.PropertyAccessExpression): Code | undefined {
    if (ts.isIdentifier(path))
      return this.enclosing(path) ?? this.reference(this.project.lookupPath(path, 'value'), path)
    const isInModule = this.project.lookupPath(unwrap(path.expression), 'value')?.kind === 'module'
    return isInModule ? this.reference(this.project.lookupPath(path, 'value'), path.name) : undefined
  }

  private reference(target: NameTarget | undefined, name: ts.MemberName): Code | undefined {
    if (!target) return { kind: 'external', name: name.text }
    if (target.kind === 'module') return undefined
    if (target.kind === 'external')
      return {
        kind: 'external',
        module: target.module,
        ...(target.name !== undefined && target.name !== 'default' && { name: target.name }),
      }
    const node = target.nodes.find((it) => ts.isFunctionDeclaration(it) && it.body) ?? target.nodes[0]
    return node && { kind: 'declared', id: this.idOf(node, target.name) }
  }

  /** A variable of a function around the one that is translated. */
  private enclosing(identifier: ts.Identifier): Code | undefined {
    const name = identifier.text
    for (const node of selfAndAncestors(identifier)) {
      const parameter = isFunctionNode(node)
        ? parametersOf(node).find((it) => boundNames(it.name).includes(name))
        : undefined
      if (parameter) return this.parameter(parameter, name)
      const [declared] = (ts.isBlock(node) && declarationsIn(node).get(name)) || []
      if (declared) return { kind: 'declared', id: this.idOf(declared, name) }
    }
    return undefined
  }

  private parameter(node: ts.ParameterDeclaration, name: string): Code {
    const whole = this.annotations.declared(node)
    const shape = this.shape(ts.isIdentifier(node.name) ? whole : fieldOf(whole, name))
    return {
      kind: 'given',
      name: versioned(name, node.initializer ? [node.initializer] : []),
      shape,
      ofReceiver: ts.isConstructorDeclaration(node.parent),
    }
  }

  private translate(node: ts.Node, name: string): Exclude<Declaration, ClassCode> | LazyClass {
    if (isFunctionNode(node) && node.body) return this.translator().function(node)
    if (ts.isClassLike(node)) return this.class(node, name)
    if (ts.isExportAssignment(node)) return this.translator().code(node.expression)
    if (ts.isEnumDeclaration(node)) return this.enum(node)
    return ts.isVariableDeclaration(node) ? this.variable(node, name) : { kind: 'external', name }
  }

  private enum(node: ts.EnumDeclaration): Code {
    let next: number | undefined = 0
    const members = node.members.flatMap((member) => {
      const key = literal(nameOf(member) ?? '')
      const value = member.initializer
        ? this.translator().code(member.initializer)
        : next === undefined
          ? unfollowed(member)
          : literal(next)
      next = value.kind === 'literal' && typeof value.value === 'number' ? value.value + 1 : undefined
      const backwards = next === undefined ? [] : [{ kind: 'member', key: value, value: key } as const]
      return [{ kind: 'member', key, value } as const, ...backwards]
    })
    return { kind: 'object', members }
  }

  private variable(node: ts.VariableDeclaration, name: string): Code {
    const { initializer } = node
    const home = ts.findAncestor(node, isFunctionNode)?.body ?? node.getSourceFile()
    const changes = [
      ...changesTo(name, home),
      ...(home === node.getSourceFile() ? this.changesElsewhere(node, name) : []),
    ]
    const shape = this.shape(this.annotations.declared(node))
    const value = initializer && unwrap(initializer)
    const isContainer =
      value &&
      (ts.isObjectLiteralExpression(value) ||
        ts.isArrayLiteralExpression(value) ||
        /^new (?:Weak)?(?:Map|Set|Date)\b/.test(value.getText()))
    const isChanged =
      changes.some(({ assigns }) => assigns || isContainer) ||
      (isContainer && indirectMutations(node.getSourceFile()).has(name))
    if (!initializer || isChanged || shape.type === 'db') {
      const writers =
        shape.type === 'db' ? [] : [...(initializer ? [initializer] : []), ...changes.map((it) => it.node)]
      const loose = node.type
        ? shape
        : ({ type: isContainer && shape.type !== 'array' ? 'object' : shape.type } as const)
      return { kind: 'given', name: versioned(name, writers, this.idOf(node, name)), shape: loose }
    }
    const translator = this.translator()
    const code = translator.code(initializer)
    if (ts.isIdentifier(node.name)) return code
    // A pattern is the parameter of a function that returns one of its names.
    return translator.within(boundNames(node.name), (locals) => {
      const body = { kind: 'return', value: translator.local(name) ?? unfollowed(node) } as const
      const parameters = { kind: 'items', parts: [{ target: translator.binding(node.name) }] } as const
      return {
        kind: 'call',
        callee: { kind: 'function', parameters, locals, body, isAsync: false, isArrow: true },
        args: [code],
      }
    })
  }

  private changesElsewhere(node: ts.Node, name: string): Mutation[] {
    const files = this.project.writersMentioning(name).filter((file) => file !== node.getSourceFile())
    return files.flatMap((file) => mutationsIn(file)).filter((it) => it.name === name && !it.assigns)
  }

  private class(node: ts.ClassLikeDeclaration, name: string): LazyClass {
    const base = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]
    const constructor = node.members.filter(ts.isConstructorDeclaration).find(({ body }) => body)
    const properties = constructor?.parameters.filter((it) => ts.isParameterPropertyDeclaration(it, constructor)) ?? []
    const members = [...properties, ...node.members].flatMap((member) => {
      const own = member === constructor ? 'constructor' : nameOf(member)
      const isField = ts.isParameter(member) || ts.isPropertyDeclaration(member)
      if (own === undefined || ts.isSetAccessor(member) || !(isField || (isFunctionNode(member) && member.body)))
        return []
      let known: ClassMember | undefined
      const code = (): ClassMember => (known ??= isField ? this.field(node, member, own) : this.method(member, own))
      return [{ name: own, node: member, isField, code }]
    })
    return { kind: 'class', name, members, ...(base && { parent: this.translator().code(base.expression) }) }
  }

  private method(node: FunctionNode, name: string): ClassMember {
    const isStatic = hasModifier(node, ts.SyntaxKind.StaticKeyword)
    return {
      name,
      kind: ts.isGetAccessor(node) ? 'getter' : 'method',
      isStatic,
      value: this.translator().function(node),
    }
  }

  private field(
    owner: ts.ClassLikeDeclaration,
    node: ts.ParameterDeclaration | ts.PropertyDeclaration,
    name: string,
  ): ClassMember {
    const isStatic = hasModifier(node, ts.SyntaxKind.StaticKeyword)
    const writes = mutationsIn(isStatic ? owner.getSourceFile() : owner).filter(
      (it) =>
        it.name === `this.${name}` || (isStatic && it.node.getText().startsWith(`${nameOf(owner) ?? ''}.${name}`)),
    )
    const isWrittenOutside = ({ target, node: write }: Write): boolean =>
      ts.isPropertyAccessExpression(target) &&
      target.name.text === name &&
      !contains(owner, write) &&
      this.project.references.origins.classOf(target.expression) === owner
    const outside = isHidden(node)
      ? []
      : [owner.getSourceFile(), ...this.project.writersMentioning(name)].flatMap(writesIn).filter(isWrittenOutside)
    const shape = this.shape(this.annotations.declared(node))
    const value =
      ts.isPropertyDeclaration(node) && node.initializer ? this.translator().code(node.initializer) : undefined
    const [first] = writes
    const assigned =
      first &&
      writes.length === 1 &&
      ts.isBinaryExpression(first.node) &&
      first.assigns &&
      first.node.operatorToken.kind === ts.SyntaxKind.EqualsToken
        ? first.node
        : undefined
    const isSetOnce =
      assigned &&
      ts.isExpressionStatement(assigned.parent) &&
      ts.isConstructorDeclaration(assigned.parent.parent.parent)
    // A method such as `delete` of an injected service is no change to the field.
    const changes = [...writes.filter(({ assigns }) => assigns || value !== undefined || isSetOnce), ...outside]
    const writers = [...(node.initializer ? [node.initializer] : []), ...changes.map((it) => it.node)]
    const loose = node.type ? shape : { type: shape.type }
    const given: Code = {
      kind: 'given',
      name: versioned(name, shape.type === 'db' ? [] : writers),
      shape: loose,
      ofReceiver: true,
    }
    const whenGiven =
      isSetOnce && outside.length === 0 && shape.type !== 'db'
        ? this.translator().code(assigned.right)
        : changes.length > 0
          ? given
          : (value ?? given)
    const isChanged = changes.some(
      (it) => !ts.isConstructorDeclaration(ts.findAncestor(it.node, isFunctionNode) ?? owner),
    )
    return { name, kind: 'field', isStatic, value, whenGiven, isChanged, ...(!isHidden(node) && { shape: loose }) }
  }
}

/** Whether only its own class and subclasses can name the member. */
export function isHidden(member: ts.Node): boolean {
  const isPrivate = [ts.SyntaxKind.PrivateKeyword, ts.SyntaxKind.ProtectedKeyword].some((kind) =>
    hasModifier(member, kind),
  )
  return isPrivate || (nameOf(member)?.startsWith('#') ?? false)
}

function changesTo(name: string, home: ts.Node): Mutation[] {
  const parts = ts.isBlock(home) ? home.statements : [home]
  return parts.flatMap((part) => mutationsIn(part)).filter((mutation) => mutation.name === name)
}

/** State is the same in two versions of a function only if the same code writes it. */
function versioned(name: string, writers: readonly ts.Node[], id: string = ''): string {
  if (writers.length === 0) return name
  return `${name}@${digestOf(id + writers.map((node) => node.getText().replace(/\s+/g, '')).join()).slice(0, 4)}`
}
