// What a piece of code uses, by the declarations that its names resolve to.
import { ts } from 'ts-morph'
import { mutationsIn, writesIn } from '../project/mutations.js'
import type { SourceModules } from '../project/modules.js'
import { contains, findAll, isFunctionNode, nameOf, unwrap } from '../project/syntax.js'
import { classAround, declarationAround, declarationsOf, membersOf, namesOf } from './declarations.js'
import { ArgumentEffects } from './effects.js'
import { codeIn, isPropertyName } from './fingerprint.js'
import { localBinding, type Origin, Origins } from './origins.js'

export interface References {
  /** Declarations, and the single members of enums and object literals. */
  readonly nodes: Set<ts.Node>
  /** The exports of packages, and globals. */
  readonly outside: Set<string>
  /** The names of the properties that are read from values of unknown origin. */
  readonly unresolved: Set<string>
}

export class ReferenceFinder {
  readonly origins: Origins
  readonly effects: ArgumentEffects

  constructor(readonly modules: SourceModules) {
    this.origins = new Origins(modules)
    this.effects = new ArgumentEffects(this.origins)
  }

  /** What the code names. */
  namedIn(root: ts.Node, leftOut: ReadonlySet<ts.Node> = new Set()): References {
    const found: References = { nodes: new Set(), outside: new Set(), unresolved: new Set() }
    const visit = (node: ts.Node): void => {
      if (leftOut.has(node)) return
      if (ts.isIdentifier(node)) {
        const isDeclaredHere = ts.isVariableDeclaration(node.parent) && node.parent.name === node
        if (!isPropertyName(node) && !isDeclaredHere) this.add(found, this.origins.of(node))
        return
      }
      if (ts.isBindingElement(node)) found.unresolved.add((node.propertyName ?? node.name).getText())
      if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
        this.add(found, this.origins.of(node))
      }
      if (ts.isPropertyAccessExpression(node)) {
        // `Pages.name` is the same whatever the class holds.
        const isClassName = node.name.text === 'name' && ts.isIdentifier(node.expression)
        const origin = this.origins.of(node)
        if (!origin && isClassName && this.origins.classOf(node.expression)) return
        if (!origin) found.unresolved.add(node.name.text)
        else if (origin.kind !== 'outside') this.add(found, origin)
        if (origin && origin.kind !== 'outside' && this.isNamespace(node.expression)) return
      }
      codeIn(node).forEach(visit)
    }
    visit(root)
    return found
  }

  /** What decides the declaration's value or behaviour without being named in it. */
  behind(node: ts.Node): ts.Node[] {
    if (ts.isClassDeclaration(node)) {
      const parent = this.origins.parentOf(node)
      const overrides = (member: ts.Node): boolean =>
        this.origins.member(parent, nameOf(member) ?? '')?.kind === 'declared'
      return membersOf(node).filter((member) => ts.isConstructorDeclaration(member) || overrides(member))
    }
    const holder = ts.isClassElement(node) || ts.isParameter(node) ? node : declarationAround(node)
    const owner = holder && classAround(holder)
    if (!holder || isFunctionNode(holder) || !(owner || ts.isVariableDeclaration(holder))) return []
    const file = node.getSourceFile()
    const names = namesOf(holder)
    const writes = owner
      ? writesIn(file).filter(({ fields }) => names.some((name) => fields.includes(name)))
      : mutationsIn(file).filter(({ name }) => names.includes(name))
    return writes.flatMap((write) => {
      const code = ts.findAncestor(write.node, isFunctionNode)
      // A constructor sets many fields, and each only needs its own assignment.
      if (!code || !ts.isConstructorDeclaration(code)) return declarationAround(write.node) ?? []
      const locals = findAll(write.node, ts.isIdentifier)
        .filter(ts.isIdentifier)
        .filter((it) => !isPropertyName(it))
      return contains(owner ?? file, code) ? [write.node, ...locals.flatMap((it) => localBinding(it) ?? [])] : []
    })
  }

  /** Whether it is a module, an enum, a class or an object literal, whose members do not depend on each other. */
  private isNamespace(expression: ts.Expression): boolean {
    const origin = this.origins.of(expression)
    if (origin?.kind !== 'declared' || origin.isLocal) return origin?.kind === 'module'
    return origin.nodes.every((node) => {
      const value = ts.isExportAssignment(node) ? node.expression : ts.isVariableDeclaration(node) && node.initializer
      return value ? ts.isObjectLiteralExpression(unwrap(value)) : ts.isEnumDeclaration(node)
    })
  }

  private add(found: References, origin: Origin | undefined): void {
    if (origin?.kind === 'outside') found.outside.add(origin.path)
    if (origin?.kind === 'declared' && !origin.isLocal) for (const node of origin.nodes) found.nodes.add(node)
    if (origin?.kind !== 'module') return
    for (const node of declarationsOf(origin.container.getSourceFile())) found.nodes.add(node)
  }
}
