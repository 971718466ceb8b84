// Resolves type annotations by syntax and imports alone. What it cannot resolve is UNRESOLVED, never an error.
import { ts } from 'ts-morph'
import type { NameTarget } from '../project/modules.js'
import type { SourceProject } from '../project/project.js'
import {
  findAll,
  type FunctionNode,
  hasModifier,
  isFunctionNode,
  selfAndAncestors,
  nameOf,
  parametersOf,
  unwrap,
} from '../project/syntax.js'
import { globalType, record, tupleOf } from './library-types.js'
import {
  arrayOf,
  fieldOf,
  intersectionOf,
  literal,
  NEVER,
  once,
  optional,
  plain,
  type Shape,
  unionOf,
  UNRESOLVED,
} from './shape.js'
import { enumMembers, literalShape, zodConstructor, zodMethod } from './value-types.js'
import { isInPackage, type QueryBuilder } from '../query-builder.js'

/** The type arguments in force, by parameter. */
type Bindings = ReadonlyMap<ts.TypeParameterDeclaration, () => Shape>
type Member = ts.TypeElement | ts.ClassElement | ts.ParameterDeclaration

const NONE: Bindings = new Map()
const DEEPEST_TYPE = 40
/** Type nodes for one question. Mutually recursive aliases would otherwise take exponential time. */
const LARGEST_TYPE = 20_000

const KEYWORDS = new Map<ts.SyntaxKind, Shape>([
  [ts.SyntaxKind.StringKeyword, plain('string')],
  [ts.SyntaxKind.TemplateLiteralType, plain('string')],
  [ts.SyntaxKind.NumberKeyword, plain('number')],
  [ts.SyntaxKind.BigIntKeyword, plain('bigint')],
  [ts.SyntaxKind.BooleanKeyword, plain('boolean')],
  [ts.SyntaxKind.TypePredicate, plain('boolean')],
  [ts.SyntaxKind.ObjectKeyword, plain('object')],
  [ts.SyntaxKind.NeverKeyword, NEVER],
  [ts.SyntaxKind.UndefinedKeyword, optional(NEVER)],
  [ts.SyntaxKind.VoidKeyword, optional(NEVER)],
])

export class Annotations {
  private depth = 0
  private work = 0

  constructor(private readonly project: SourceProject) {}

  shapeOf(node: ts.TypeNode | undefined, bindings: Bindings = NONE): Shape {
    return node ? this.limited(() => this.resolve(node, bindings)) : UNRESOLVED
  }

  /** Of a parameter, property or variable: its annotation, or else the type of its initial value. */
  declared(node: Member | ts.VariableDeclaration, bindings: Bindings = NONE): Shape {
    if (ts.isMethodSignature(node) || ts.isMethodDeclaration(node)) return this.signature(node, bindings)
    const initializer = 'initializer' in node ? node.initializer : undefined
    const isExact = ts.isVariableDeclaration(node) && (ts.getCombinedNodeFlags(node) & ts.NodeFlags.Const) !== 0
    const shape =
      'type' in node && node.type
        ? this.shapeOf(node.type, bindings)
        : initializer
          ? this.expression(initializer, isExact && ts.isLiteralExpression(initializer))
          : UNRESOLVED
    return 'questionToken' in node && node.questionToken ? optional(shape) : shape
  }

  /** What a caller may pass to a function. One without annotations takes those of the variable that holds it. */
  parameters(node: ts.SignatureDeclaration, bindings: Bindings = NONE): Shape[] {
    const holder = node.parent
    const context = ts.isVariableDeclaration(holder) ? this.shapeOf(holder.type).parameters?.() : undefined
    return parametersOf(node).flatMap((parameter, index) => {
      const shape = (parameter.type ? undefined : context?.[index]) ?? this.declared(parameter, bindings)
      if (parameter.dotDotDotToken) return shape.tuple ?? []
      return [parameter.initializer ? optional(shape) : shape]
    })
  }

  /** What a function returns: its annotation, or else the fields of the one object literal that it ends with. */
  returned(node: FunctionNode): Shape {
    const { body, type } = node
    if (type || !body || node.asteriskToken) return this.shapeOf(type)
    const [only, other] = ts.isBlock(body) ? findAll(body, ts.isReturnStatement, isFunctionNode) : []
    const isLast = ts.isBlock(body) && only === body.statements.at(-1) && !other
    const value = !ts.isBlock(body) ? body : isLast && only && ts.isReturnStatement(only) ? only.expression : undefined
    const object = value && unwrap(value)
    if (!object || !ts.isObjectLiteralExpression(object)) return UNRESOLVED
    const names = object.properties.flatMap((property) => nameOf(property) ?? [])
    return names.length === object.properties.length ? record(names, () => UNRESOLVED) : UNRESOLVED
  }

  /** What `schema.parse(…)` or one of its kin gives, supposing that `schema` is zod's. */
  parsed(call: ts.Node): Shape | undefined {
    const callee = ts.isCallExpression(call) ? unwrap(call.expression) : undefined
    if (!callee || !ts.isPropertyAccessExpression(callee)) return undefined
    if (/^parse(?:Async)?$/.test(callee.name.text)) return this.expression(callee.expression, true)
    if (!/^safeParse(?:Async)?$/.test(callee.name.text)) return undefined
    // Whether `data` is there depends on `success`, which is not tracked.
    const data = (): Shape => ({ ...this.expression(callee.expression, true), guess: true })
    return { ...plain('object'), field: (name) => (name === 'data' ? data() : undefined) }
  }

  instance(node: ts.ClassLikeDeclaration | ts.InterfaceDeclaration, bindings: Bindings = NONE): Shape {
    const clause = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
    const parents = (clause?.types ?? []).map((parent) => this.shapeOf(parent, bindings))
    if (ts.isInterfaceDeclaration(node)) return intersectionOf([this.members(node.members, bindings), ...parents])
    const fields = node.members.flatMap((member): Member[] =>
      ts.isConstructorDeclaration(member)
        ? member.parameters.filter((parameter) => ts.isParameterPropertyDeclaration(parameter, member))
        : [member],
    )
    // A subclass of the query builder's `db` class keeps its own methods.
    const inherited = parents.map((parent) => (parent.type === 'db' ? UNRESOLVED : parent))
    return { ...intersectionOf([this.members(fields, bindings), ...inherited]), declaration: node }
  }

  private limited(resolve: () => Shape): Shape {
    if (this.depth === 0) this.work = 0
    if (this.depth > DEEPEST_TYPE || ++this.work > LARGEST_TYPE) return UNRESOLVED
    this.depth++
    try {
      return resolve()
    } finally {
      this.depth--
    }
  }

  private resolve(node: ts.TypeNode, bindings: Bindings): Shape {
    const of = (inner: ts.TypeNode | undefined): Shape => this.shapeOf(inner, bindings)
    if (ts.isTypeReferenceNode(node)) return this.reference(node.typeName, node.typeArguments, bindings)
    if (ts.isExpressionWithTypeArguments(node)) return this.reference(node.expression, node.typeArguments, bindings)
    if (ts.isParenthesizedTypeNode(node)) return of(node.type)
    if (ts.isUnionTypeNode(node)) return unionOf(node.types.map(of))
    if (ts.isIntersectionTypeNode(node)) return intersectionOf(node.types.map(of))
    if (ts.isArrayTypeNode(node)) return arrayOf(() => of(node.elementType))
    if (ts.isTypeLiteralNode(node)) return this.members(node.members, bindings)
    if (ts.isFunctionTypeNode(node)) return this.signature(node, bindings)
    if (ts.isTypeQueryNode(node)) return this.named(node.exprName)
    if (ts.isOptionalTypeNode(node)) return optional(of(node.type))
    if (ts.isNamedTupleMember(node)) return node.questionToken ? optional(of(node.type)) : of(node.type)
    if (ts.isTupleTypeNode(node)) {
      const isOpen = node.elements.some(
        (it) => ts.isRestTypeNode(it) || (ts.isNamedTupleMember(it) && it.dotDotDotToken),
      )
      return isOpen ? arrayOf(() => UNRESOLVED) : tupleOf(node.elements.map(of))
    }
    if (ts.isLiteralTypeNode(node)) {
      if (node.literal.kind === ts.SyntaxKind.NullKeyword) return { ...NEVER, mayBeNull: true }
      return this.expression(node.literal, true)
    }
    if (ts.isTypeOperatorNode(node)) {
      if (node.operator !== ts.SyntaxKind.KeyOfKeyword) return of(node.type)
      return { ...plain('string'), oneOf: of(node.type).keys?.() }
    }
    if (ts.isIndexedAccessTypeNode(node)) return indexed(of(node.objectType), of(node.indexType))
    if (ts.isMappedTypeNode(node) && !node.nameType) return this.mapped(node, bindings)
    if (ts.isConditionalTypeNode(node)) return this.project.builder.shapeOfConditional?.(node, of) ?? UNRESOLVED
    return KEYWORDS.get(node.kind) ?? UNRESOLVED
  }

  private mapped(node: ts.MappedTypeNode, bindings: Bindings): Shape {
    const { constraint } = node.typeParameter
    return record(this.shapeOf(constraint, bindings).oneOf, (name) => {
      const field = this.shapeOf(
        node.type,
        new Map(bindings).set(node.typeParameter, () => literal(name)),
      )
      if (!node.questionToken) return field
      return { ...field, mayBeUndefined: node.questionToken.kind !== ts.SyntaxKind.MinusToken }
    })
  }

  private reference(name: ts.Node, given: readonly ts.TypeNode[] | undefined, bindings: Bindings): Shape {
    const parameter = ts.isIdentifier(name) ? typeParameter(name) : undefined
    if (parameter) return bindings.get(parameter)?.() ?? this.shapeOf(parameter.constraint, bindings)
    const argument = (index: number): Shape | undefined => given?.[index] && this.shapeOf(given[index], bindings)
    const target = this.project.lookupPath(name, 'type')
    if (!target) return ts.isQualifiedName(name) ? this.named(name) : globalType(name.getText(), argument)
    if (target.kind === 'external') return externalType(this.project.builder, target, argument)
    if (target.kind === 'module') return UNRESOLVED
    const shapes = target.nodes.flatMap((node): Shape[] => {
      if (ts.isEnumDeclaration(node)) return [unionOf([...enumMembers(node).values()])]
      if (!ts.isTypeAliasDeclaration(node) && !ts.isInterfaceDeclaration(node) && !ts.isClassLike(node)) return []
      const inner = new Map<ts.TypeParameterDeclaration, () => Shape>()
      node.typeParameters?.forEach((each, index) => {
        inner.set(
          each,
          once(() => argument(index) ?? this.shapeOf(each.default, inner)),
        )
      })
      return [ts.isTypeAliasDeclaration(node) ? this.shapeOf(node.type, inner) : this.instance(node, inner)]
    })
    return shapes.length === 1 && shapes[0] ? shapes[0] : intersectionOf(shapes)
  }

  private members(all: readonly Member[], bindings: Bindings): Shape {
    const members = all.filter((member) => !hasModifier(member, ts.SyntaxKind.StaticKeyword))
    const index = members.find((member) => ts.isIndexSignatureDeclaration(member))
    const data = members.filter((member) => !ts.isMethodDeclaration(member) && !ts.isAccessor(member))
    return {
      ...plain('object'),
      field: (name) => {
        const member = members.find((candidate) => nameOf(candidate) === name)
        if (member) return this.declared(member, bindings)
        return index && { ...this.declared(index, bindings), guess: true }
      },
      keys: () => (index ? undefined : data.flatMap((member) => nameOf(member) ?? [])),
    }
  }

  private signature(node: ts.SignatureDeclaration, bindings: Bindings): Shape {
    return {
      ...plain('function'),
      parameters: () => this.parameters(node, bindings),
      returns: () => this.shapeOf(node.type, bindings),
    }
  }

  /** The type of the value that `name` or `a.b` holds. */
  private named(name: ts.Node): Shape {
    const target = this.project.lookupPath(name, 'value')
    if (!target && ts.isQualifiedName(name)) return fieldOf(this.named(name.left), name.right.text)
    if (!target && ts.isPropertyAccessExpression(name)) return fieldOf(this.named(name.expression), name.name.text)
    const node = target?.kind === 'declared' ? target.nodes[0] : undefined
    if (!node) return UNRESOLVED
    if (ts.isFunctionDeclaration(node)) return this.signature(node, NONE)
    if (ts.isVariableDeclaration(node) && ts.isIdentifier(node.name)) return this.declared(node)
    if (!ts.isEnumDeclaration(node)) return UNRESOLVED
    const members = enumMembers(node)
    return record([...members.keys()], (member) => members.get(member) ?? UNRESOLVED)
  }

  private expression(node: ts.Expression, exact: boolean): Shape {
    return this.limited(() => {
      if (ts.isAssertionExpression(node)) {
        return ts.isConstTypeReference(node.type) ? this.expression(node.expression, true) : this.shapeOf(node.type)
      }
      if (ts.isSatisfiesExpression(node) || ts.isParenthesizedExpression(node)) {
        return this.expression(node.expression, exact)
      }
      if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return this.signature(node, NONE)
      if (ts.isNewExpression(node)) return this.reference(node.expression, node.typeArguments, NONE)
      if (ts.isCallExpression(node)) return this.call(node)
      const shape = literalShape(node, exact, (inner) => this.expression(inner, exact))
      if (shape) return shape
      return exact ? this.named(node) : { ...this.named(node), oneOf: undefined }
    })
  }

  /** A zod schema is given the type of its output, which is all that `z.infer` asks of it. */
  private call(node: ts.CallExpression): Shape {
    const callee = unwrap(node.expression)
    if (!ts.isPropertyAccessExpression(callee)) return this.named(callee).returns?.() ?? UNRESOLVED
    const argument = (index: number): Shape => {
      const given = node.arguments[index]
      return given ? this.expression(given, true) : UNRESOLVED
    }
    const target = this.project.lookupPath(callee, 'value')
    if (target?.kind === 'external') return isZod(target) ? zodConstructor(callee.name.text, argument) : UNRESOLVED
    if (callee.name.text === 'pipe' && node.arguments.length === 1) return argument(0)
    const receiver = this.expression(callee.expression, true)
    return receiver.type === 'unknown' ? UNRESOLVED : zodMethod(callee.name.text, receiver, argument)
  }
}

function isZod(target: NameTarget & { kind: 'external' }): boolean {
  return /^zod(?:\/|$)/.test(target.module)
}

function externalType(
  builder: QueryBuilder,
  target: NameTarget & { kind: 'external' },
  argument: (index: number) => Shape | undefined,
): Shape {
  if (isInPackage(target.module, builder.packageName)) return builder.shapeOfType(target.name ?? '', argument)
  return (isZod(target) && /\b(?:infer|output|TypeOf)$/.test(target.name ?? '') && argument(0)) || UNRESOLVED
}

function indexed(object: Shape, index: Shape): Shape {
  if (object.type === 'array') {
    const [position] = index.oneOf ?? []
    return (typeof position === 'number' ? object.tuple?.[position] : undefined) ?? object.element?.() ?? UNRESOLVED
  }
  return unionOf(index.oneOf?.map((name) => fieldOf(object, String(name))) ?? [UNRESOLVED])
}

function typeParameter(name: ts.Identifier): ts.TypeParameterDeclaration | undefined {
  for (const node of selfAndAncestors(name.parent)) {
    const isGeneric =
      ts.isFunctionLike(node) ||
      ts.isClassLike(node) ||
      ts.isInterfaceDeclaration(node) ||
      ts.isTypeAliasDeclaration(node)
    const declared = ts.isMappedTypeNode(node) ? [node.typeParameter] : isGeneric ? typeParametersOf(node) : []
    const found = declared.find((parameter) => parameter.name.text === name.text)
    if (found) return found
  }
  return undefined
}

function typeParametersOf(
  node: ts.Node & { readonly typeParameters?: readonly ts.TypeParameterDeclaration[] },
): readonly ts.TypeParameterDeclaration[] {
  return node.typeParameters ?? []
}
