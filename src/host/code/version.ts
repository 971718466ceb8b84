// The declarations of one version of a project, and what each uses.
import { ts } from 'ts-morph'
import { Problem } from '../../core/problem.js'
import type { CodePlace, Files } from '../project/files.js'
import { SourceModules } from '../project/modules.js'
import { SourceReader } from '../project/reader.js'
import { findAll, isFunctionNode, nameOf, perNode, unwrap } from '../project/syntax.js'
import { classAround, declarationAround, declarationsOf, namesOf, qualifiedName } from './declarations.js'
import { fingerprintOf } from './fingerprint.js'
import { ReferenceFinder, type References } from './references.js'
import { irrelevantIn } from './slice.js'

const LONGEST_WAY = 6

/** Code whose result is wanted. With a goal, only as far as it leads to that statement. */
export interface CodeRoot {
  readonly node: ts.Node
  readonly goal?: ts.Node
}

/** The same for a declaration in both versions. One without a name goes by its code. */
export const keyOf = perNode(
  (declaration: ts.Node): string =>
    `${declaration.getSourceFile().fileName}#${qualifiedName(declaration) || fingerprintOf(declaration)}`,
)

/** The function that a variable or field holds, or else the node. */
function functionIn(node: ts.Node): ts.Node {
  const holds = ts.isVariableDeclaration(node) || ts.isPropertyDeclaration(node) || ts.isPropertyAssignment(node)
  const value = holds && node.initializer ? unwrap(node.initializer) : node
  return isFunctionNode(value) ? value : node
}

export class CodeVersion {
  readonly finder: ReferenceFinder
  private readonly used = new Map<ts.Node, References>()
  private readonly usedKeys = new Map<ts.Node, ReadonlySet<string>>()
  private readonly sliced = new Map<ts.Node, { readonly text: string; readonly references: References }>()

  /** `dbClasses` are the query builders' classes of `db`, each as its package, a dot and its name. */
  constructor(
    files: Files,
    private readonly dbClasses: readonly string[],
  ) {
    const knownPackages = dbClasses.map((path) => path.slice(0, path.lastIndexOf('.')))
    this.finder = new ReferenceFinder(new SourceModules(new SourceReader(files), knownPackages))
  }

  /** Undefined if the file is absent or does not parse. */
  parse(path: string): ts.SourceFile | undefined {
    try {
      return this.finder.modules.parse(path)
    } catch (error) {
      if (error instanceof Problem) return undefined
      throw error
    }
  }

  declarationsIn(path: string): readonly ts.Node[] {
    const file = this.parse(path)
    return file ? declarationsOf(file) : []
  }

  nodeAt({ file, start, end }: CodePlace): ts.Node | undefined {
    const source = this.parse(file)
    const isOutside = (node: ts.Node): boolean => node.end < end || node.pos > start
    return (
      source &&
      findAll(source, (node) => node !== source && node.end === end && node.getStart() === start, isOutside)[0]
    )
  }

  /** All that the declaration names, and what decides its value from elsewhere in its file. */
  referencesOf(declaration: ts.Node): References {
    let references = this.used.get(declaration)
    if (!references) {
      references = this.finder.namedIn(declaration)
      for (const node of this.finder.behind(declaration)) references.nodes.add(node)
      this.used.set(declaration, references)
    }
    return references
  }

  keysUsedBy(declaration: ts.Node): ReadonlySet<string> {
    const used = (): ts.Node[] =>
      [...this.referencesOf(declaration).nodes].flatMap((node) => declarationAround(node) ?? [])
    const keys = this.usedKeys.get(declaration) ?? new Set(used().map(keyOf))
    this.usedKeys.set(declaration, keys)
    return keys
  }

  /**
   * Whether the variable holds a `db` just as `new` made it, beside nothing but other packages' objects such as a pool.
   * The settings that it was made with change no query.
   */
  isConnection(node: ts.Node | undefined): boolean {
    if (!node || !ts.isVariableDeclaration(node) || !node.initializer) return false
    const value = this.madeAs(node.initializer)
    const field = (name: string): ts.Expression | undefined => {
      const property = ts.isObjectLiteralExpression(value)
        ? value.properties.find((it) => nameOf(it) === name)
        : undefined
      if (property && ts.isShorthandPropertyAssignment(property)) return this.madeAs(property.name)
      return property && ts.isPropertyAssignment(property) ? this.madeAs(property.initializer) : undefined
    }
    const { origins } = this.finder
    const classes = (ts.isIdentifier(node.name) ? [value] : namesOf(node).map(field)).map((made) =>
      made && ts.isNewExpression(made) ? origins.outsidePath(made.expression) : undefined,
    )
    return classes.every(Boolean) && classes.some((path = '') => this.dbClasses.includes(path))
  }

  /** The expression that gives the value, through constants and functions with one `return`. */
  private madeAs(expression: ts.Expression, steps: number = 0): ts.Expression {
    const node = unwrap(expression)
    const { origins } = this.finder
    const origin = ts.isIdentifier(node) ? origins.of(node) : undefined
    const [variable] = origin?.kind === 'declared' ? origin.nodes : []
    const callee = ts.isCallExpression(node) ? origins.functionOf(node.expression) : undefined
    const body = callee && isFunctionNode(callee) ? callee.body : undefined
    const returns =
      body && ts.isBlock(body) ? findAll(body, ts.isReturnStatement, isFunctionNode).filter(ts.isReturnStatement) : []
    const isConstant =
      variable &&
      ts.isVariableDeclaration(variable) &&
      ts.isIdentifier(variable.name) &&
      variable.parent.flags & ts.NodeFlags.Const
    const next = isConstant
      ? variable.initializer
      : body && !ts.isBlock(body)
        ? body
        : returns.length === 1
          ? returns[0]?.expression
          : undefined
    return next && steps < LONGEST_WAY ? this.madeAs(next, steps + 1) : node
  }

  /** Equal in two versions if the declaration is written alike, and its names lead to the same places. */
  identityOf(declaration: ts.Node): string {
    const [targets, { outside }] = [this.keysUsedBy(declaration), this.referencesOf(declaration)]
    return [keyOf(declaration), fingerprintOf(declaration), ...[...new Set([...targets, ...outside])].sort()].join('\n')
  }

  /**
   * All the code that the results of the roots may follow from, by its text. A property that is read from a value of
   * unknown origin counts as a member only of the classes that this code names. `stopsAt` leaves a declaration out.
   */
  behind(roots: readonly CodeRoot[], stopsAt: (declaration: ts.Node) => boolean): Map<string, ts.Node> {
    const found = new Map<string, ts.Node>()
    const [pending, seen] = [[...roots], new Set(roots.map(({ node }) => node))]
    const [classes, properties] = [new Set<ts.ClassLikeDeclaration>(), new Set<string>()]
    const add = (node: ts.Node): void => {
      if (!seen.has(node)) pending.push({ node })
      seen.add(node)
    }
    while (pending.length > 0) {
      for (const { node, goal } of pending.splice(0)) {
        const declaration = declarationAround(node)
        if (!goal && declaration && (stopsAt(declaration) || this.isConnection(node))) continue
        const { text, references } = this.slice(node, goal)
        found.set(text, node)
        references.nodes.forEach(add)
        for (const name of references.unresolved) properties.add(name)
        if (ts.isClassDeclaration(node) && !classAround(node)) classes.add(node)
      }
      for (const owner of classes) {
        for (const name of properties) {
          const member = this.finder.origins.member({ kind: 'instance', of: owner }, name)
          if (member?.kind === 'declared') member.nodes.forEach(add)
        }
      }
    }
    return found
  }

  private slice(node: ts.Node, goal: ts.Node | undefined): { text: string; references: References } {
    const known = goal ? undefined : this.sliced.get(node)
    if (known) return known
    const code = functionIn(node)
    const isSliced = isFunctionNode(code) ? !ts.isConstructorDeclaration(code) : ts.isIterationStatement(code, false)
    const leftOut =
      isSliced && goal !== node && !(isFunctionNode(code) && goal && goal === code.body)
        ? irrelevantIn(code, this.finder.effects, goal)
        : new Set<ts.Node>()
    const references = this.finder.namedIn(code, leftOut)
    if (!goal) for (const other of this.finder.behind(node)) references.nodes.add(other)
    const slice = { text: [fingerprintOf(code, leftOut), ...[...references.outside].sort()].join('\n'), references }
    if (!goal) this.sliced.set(node, slice)
    return slice
  }
}
