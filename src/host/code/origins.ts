// Where the value of an expression is declared, as far as imports, annotations and `new` tell.
import { ts } from 'ts-morph'
import { Problem } from '../../core/problem.js'
import { declarationsIn, type NameTarget, type SourceModules } from '../project/modules.js'
import { boundNames, isFunctionNode, nameOf, selfAndAncestors, unwrap } from '../project/syntax.js'
import { type ClassMember, membersOf } from './declarations.js'

export type Origin =
  /** A variable, parameter, function, class or member of the project. An accessor pair has two nodes. */
  | { readonly kind: 'declared'; readonly nodes: readonly ts.Node[]; readonly isLocal?: boolean }
  | { readonly kind: 'instance'; readonly of: ts.ClassLikeDeclaration }
  | Extract<NameTarget, { kind: 'module' }>
  /** In a package or a global, as the way to it: `pino().info`, `@nestjs/common.Logger.log`, `console.log`. */
  | { readonly kind: 'outside'; readonly path: string }

const LONGEST_WAY = 8
const DEEPEST_LOOK_UP = 200

/** The parameter or local variable that the identifier names, if it names one. */
export function localBinding(identifier: ts.Identifier): ts.Node | undefined {
  const binds = ({ name }: { readonly name: ts.BindingName }): boolean => boundNames(name).includes(identifier.text)
  for (const node of selfAndAncestors(identifier)) {
    const isLoop = ts.isForStatement(node) || ts.isForOfStatement(node) || ts.isForInStatement(node)
    const list = isLoop && node.initializer && ts.isVariableDeclarationList(node.initializer) && node.initializer
    const found =
      (isFunctionNode(node) && node.parameters.find(binds)) ||
      (ts.isBlock(node) && declarationsIn(node).get(identifier.text)?.[0]) ||
      (ts.isCatchClause(node) && node.variableDeclaration && binds(node.variableDeclaration) && node) ||
      (list && list.declarations.find(binds))
    if (found) return found
  }
  return undefined
}

export class Origins {
  private depth = 0
  private readonly open = new Set<ts.Node>()

  constructor(readonly modules: SourceModules) {}

  /** Undefined if it cannot be told, also because a file on the way does not parse. */
  of(expression: ts.Expression): Origin | undefined {
    // A definition that leads back to itself has no origin.
    if (this.open.has(expression)) return undefined
    this.open.add(expression)
    try {
      return this.guarded(() => this.find(unwrap(expression)))
    } finally {
      this.open.delete(expression)
    }
  }

  /** The function that calling this expression runs, if it is the project's own. */
  functionOf(expression: ts.Expression): ts.SignatureDeclaration | undefined {
    const origin = this.of(expression)
    const held = (node: ts.Node): ts.Node => {
      const value = initializerOf(node)
      return value ? unwrap(value) : node
    }
    return origin?.kind === 'declared'
      ? origin.nodes
          .map(held)
          .filter(isFunctionNode)
          .find(({ body }) => body)
      : undefined
  }

  /** The way to the expression's value, if it comes from a package or a global. */
  outsidePath(expression: ts.Expression): string | undefined {
    const origin = this.guarded(() => this.contentOf(this.of(expression)))
    return origin?.kind === 'outside' ? origin.path : undefined
  }

  /** The class that the value is, or is an instance of. */
  classOf(expression: ts.Expression): ts.ClassLikeDeclaration | undefined {
    const origin = this.guarded(() => this.contentOf(this.of(expression)))
    return origin?.kind === 'instance'
      ? origin.of
      : origin?.kind === 'declared'
        ? origin.nodes.find(ts.isClassLike)
        : undefined
  }

  parentOf(owner: ts.ClassLikeDeclaration): Origin | undefined {
    const base = owner.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]
    return base && this.instanceOf(this.of(base.expression))
  }

  /** A member of an instance, a class, an enum, an object literal, a module or a package. */
  member(holder: Origin | undefined, name: string): Origin | undefined {
    const origin = this.contentOf(holder)
    if (!origin) return undefined
    if (origin.kind === 'outside') return { kind: 'outside', path: `${origin.path}.${name}` }
    if (origin.kind === 'module') return originOfTarget(this.modules.member(origin, name, 'value'))
    const [node] = origin.kind === 'instance' ? [origin.of] : origin.nodes
    if (!node) return undefined
    if (ts.isClassLike(node)) return this.classMember(node, name)
    const members: readonly ts.Node[] = ts.isEnumDeclaration(node)
      ? node.members
      : ts.isObjectLiteralExpression(node) && !node.properties.some(ts.isSpreadAssignment)
        ? node.properties
        : []
    const nodes = members.filter((member) => nameOf(member) === name)
    return nodes.length > 0 ? { kind: 'declared', nodes } : undefined
  }

  private guarded(find: () => Origin | undefined): Origin | undefined {
    if (this.depth > DEEPEST_LOOK_UP) return undefined
    this.depth++
    try {
      return find()
    } catch (error) {
      if (error instanceof Problem) return undefined
      throw error
    } finally {
      this.depth--
    }
  }

  private classMember(start: ts.ClassLikeDeclaration, name: string): Origin | undefined {
    const owners = new Set([start])
    for (const owner of owners) {
      const nodes = membersOf(owner).filter((member: ClassMember) => nameOf(member) === name)
      if (nodes.length > 0) return { kind: 'declared', nodes }
      const parent = this.parentOf(owner)
      if (parent?.kind === 'outside') return this.member(parent, name)
      if (parent?.kind === 'instance') owners.add(parent.of)
    }
    return undefined
  }

  private find(node: ts.Expression): Origin | undefined {
    if (ts.isIdentifier(node)) {
      const local = localBinding(node)
      if (local) return { kind: 'declared', nodes: [local], isLocal: true }
      return originOfTarget(this.modules.lookup(node.text, node, 'value')) ?? { kind: 'outside', path: node.text }
    }
    if (ts.isPropertyAccessExpression(node)) return this.member(this.of(node.expression), node.name.text)
    if (ts.isAwaitExpression(node)) return this.of(node.expression)
    if (ts.isNewExpression(node)) return this.instanceOf(this.of(node.expression))
    if (ts.isCallExpression(node)) return this.resultOf(node)
    if (ts.isObjectLiteralExpression(node) || isFunctionNode(node)) return { kind: 'declared', nodes: [node] }
    if (node.kind !== ts.SyntaxKind.ThisKeyword && node.kind !== ts.SyntaxKind.SuperKeyword) return undefined
    const home = ts.findAncestor(
      node,
      (it) => ts.isClassElement(it) || (isFunctionNode(it) && !ts.isArrowFunction(it)),
    )?.parent
    if (home && ts.isObjectLiteralExpression(home)) return { kind: 'declared', nodes: [home] }
    if (!home || !ts.isClassLike(home)) return undefined
    return node.kind === ts.SyntaxKind.SuperKeyword ? this.parentOf(home) : { kind: 'instance', of: home }
  }

  private resultOf({ expression, arguments: [specifier] }: ts.CallExpression): Origin | undefined {
    if (expression.kind === ts.SyntaxKind.ImportKeyword) {
      return specifier && originOfTarget(this.modules.imported(specifier, undefined, 'value', 0))
    }
    const origin = this.contentOf(this.of(expression))
    if (origin?.kind === 'outside') return { kind: 'outside', path: `${origin.path}()` }
    const callee = origin?.kind === 'declared' ? origin.nodes.find(isFunctionNode) : undefined
    if (!callee?.body) return undefined
    const [returned] = ts.isBlock(callee.body)
      ? callee.body.statements.filter(ts.isReturnStatement).map((statement) => statement.expression)
      : [callee.body]
    const result = callee.type ? this.typed(callee.type) : returned && this.contentOf(this.of(returned))
    return result?.kind === 'declared' ? undefined : result
  }

  private instanceOf(origin: Origin | undefined): Origin | undefined {
    if (origin?.kind !== 'declared') return origin?.kind === 'module' ? undefined : origin
    const owner = origin.nodes.find(ts.isClassLike)
    return owner && { kind: 'instance', of: owner }
  }

  /** What a variable, parameter or field holds, by its annotation or else its initial value. */
  private contentOf(origin: Origin | undefined, steps: number = 0): Origin | undefined {
    const [node] = origin?.kind === 'declared' ? origin.nodes : []
    if (!node || steps > LONGEST_WAY) return origin
    const isHolder = ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isPropertyDeclaration(node)
    if (isHolder && (ts.isObjectBindingPattern(node.name) || ts.isArrayBindingPattern(node.name))) return undefined
    const typed = isHolder || ts.isGetAccessor(node) ? this.typed(node.type) : undefined
    const value = initializerOf(node)
    if (typed || !value) return typed ?? (isHolder ? undefined : origin)
    return this.contentOf(this.of(value), steps + 1)
  }

  private typed(type: ts.TypeNode | undefined, steps: number = 0): Origin | undefined {
    if (!type || steps > LONGEST_WAY) return undefined
    if (ts.isUnionTypeNode(type)) return this.typed(type.types[0], steps + 1)
    if (!ts.isTypeReferenceNode(type)) return undefined
    const target = this.modules.lookupPath(type.typeName, 'type')
    if (!target)
      return type.typeName.getText() === 'Promise' ? this.typed(type.typeArguments?.[0], steps + 1) : undefined
    const alias = target.kind === 'declared' ? target.nodes.find(ts.isTypeAliasDeclaration) : undefined
    return alias ? this.typed(alias.type, steps + 1) : this.instanceOf(originOfTarget(target))
  }
}

function originOfTarget(target: NameTarget | undefined): Origin | undefined {
  if (target?.kind !== 'external') return target
  const { module, name = 'default' } = target
  return { kind: 'outside', path: name === 'default' ? module : `${module}.${name}` }
}

/** The value that a declaration is written with. A parameter's default is only one of its values. */
function initializerOf(node: ts.Node): ts.Expression | undefined {
  if (ts.isExportAssignment(node)) return node.expression
  if (ts.isShorthandPropertyAssignment(node)) return node.name
  const holds = ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node)
  return holds ? node.initializer : undefined
}
