// Parses files as they are reached, and follows names through imports and exports to their declarations.
import { dirname, resolve } from 'node:path'
import { ts } from 'ts-morph'
import { invalid, type Problem, unsupported } from '../../core/problem.js'
import type { SourceReader } from './reader.js'
import { ImportResolver } from './resolver.js'
import { boundNames, hasModifier, lineAt, selfAndAncestors, nameOf, perNode, placeOf, unwrap } from './syntax.js'
import { moduleOfJson } from './json.js'
import { isInPackage } from '../query-builder.js'

export type Container = ts.SourceFile | ts.ModuleBlock | ts.Block
export type NameSpace = 'value' | 'type'

/** What a name stands for. Overloads and merged interfaces have several declarations. */
export type NameTarget =
  | { readonly kind: 'declared'; readonly name: string; readonly nodes: readonly ts.Node[] }
  | { readonly kind: 'module'; readonly container: Container }
  /**
   * In a package, or in a file that was not found. With no name, the whole module. `fault` gives the error if the
   * import is certain to fail.
   */
  | {
      readonly kind: 'external'
      readonly module: string
      readonly name?: string
      readonly fault?: () => Problem | undefined
    }

const LONGEST_EXPORT_CHAIN = 40

export class SourceModules {
  private readonly parsed = new Map<string, ts.SourceFile>()
  private readonly resolver
  private readonly exports

  constructor(
    readonly reader: SourceReader,
    /** Packages whose exports the evaluator knows by name. */
    private readonly knownPackages: readonly string[],
  ) {
    this.resolver = new ImportResolver(reader, this.knownPackages)
    this.exports = reader.remember<NameTarget | undefined>()
  }

  /** Whether a way such as `verieql.defineRule` starts in one of the known packages. */
  isKnownPackage(path: string): boolean {
    return this.knownPackages.some((known) => isInPackage(path.replace(/[.(].*/s, ''), known))
  }

  parse(path: string): ts.SourceFile {
    const text = this.reader.read(path)
    if (text === undefined) throw invalid('no such file', { file: path })
    const file = this.parsed.get(path) ?? parseOnce(path, path.endsWith('.json') ? moduleOfJson(text) : text)
    this.parsed.set(path, file)
    return file
  }

  /** Finds a top-level or imported name. Local variables are kept by the evaluator, and are not found here. */
  lookup(name: string, from: ts.Node, space: NameSpace, depth: number = 0): NameTarget | undefined {
    for (const node of selfAndAncestors(from)) {
      if (!(ts.isSourceFile(node) || ts.isModuleBlock(node) || (space === 'type' && ts.isBlock(node)))) continue
      const nodes = (declarationsIn(node).get(name) ?? []).filter((declaration) => isIn(space, declaration))
      const [first] = nodes
      if (!first) continue
      const imported = ts.findAncestor(first, ts.isImportDeclaration)
      if (imported) return this.imported(imported.moduleSpecifier, importedName(first), space, depth)
      if (nodes.every(ts.isModuleDeclaration) && ts.isModuleDeclaration(first) && first.body) {
        if (ts.isModuleBlock(first.body)) return { kind: 'module', container: first.body }
      }
      return { kind: 'declared', name, nodes }
    }
    return undefined
  }

  /** Follows `name` or `a.b.name`, as a type or an `extends` clause spells it. */
  lookupPath(path: ts.Node, space: NameSpace): NameTarget | undefined {
    if (ts.isIdentifier(path)) return this.lookup(path.text, path, space)
    if (ts.isQualifiedName(path)) return this.member(this.lookupPath(path.left, space), path.right.text, space)
    if (!ts.isPropertyAccessExpression(path)) return undefined
    return this.member(this.lookupPath(unwrap(path.expression), space), path.name.text, space)
  }

  member(owner: NameTarget | undefined, name: string, space: NameSpace): NameTarget | undefined {
    if (owner?.kind === 'module') return this.exported(owner.container, name, space)
    if (owner?.kind !== 'external') return undefined
    return { ...owner, name: owner.name === undefined || owner.name === 'default' ? name : `${owner.name}.${name}` }
  }

  exported(container: Container, name: string, space: NameSpace, depth: number = 0): NameTarget | undefined {
    if (depth > LONGEST_EXPORT_CHAIN) throw invalid(`the export \`${name}\` refers to itself`, fileOf(container))
    const find = (): NameTarget | undefined => this.findExport(container, name, space, depth, new Set())
    return ts.isSourceFile(container) ? this.exports(`${container.fileName}\0${name}\0${space}`, find) : find()
  }

  /** The names of the values that a module exports, sorted as in a namespace object. */
  exportedNames(container: Container, seen: Set<Container> = new Set()): string[] {
    if (seen.has(container)) return []
    seen.add(container)
    const starred = starExports(container).flatMap((specifier) => {
      const target = this.imported(specifier, undefined, 'value', 0)
      return target?.kind === 'module' ? this.exportedNames(target.container, seen) : []
    })
    const own = [...exportsIn(container)].filter(([, nodes]) => nodes.some((node) => isIn('value', node)))
    return [...new Set([...own.map(([name]) => name), ...starred.filter((name) => name !== 'default')])].sort()
  }

  imported(specifier: ts.Node, name: string | undefined, space: NameSpace, depth: number): NameTarget | undefined {
    const module = ts.isStringLiteralLike(specifier) ? specifier.text : ''
    const importer = specifier.getSourceFile().fileName
    const path = this.resolver.resolve(module, importer)
    const container = path === undefined ? undefined : this.parse(path)
    const fault = (): Problem | undefined => {
      const problem = (message: string): Problem => invalid(message, placeOf(specifier))
      if (container)
        return listsItsExports(container) ? problem(`\`${module}\` does not export \`${name ?? ''}\``) : undefined
      const isMissing =
        module.startsWith('.') && this.reader.read(resolve(dirname(importer), module.replace(/\?.*/, ''))) === undefined
      return isMissing ? problem(`cannot find the imported file \`${module}\``) : undefined
    }
    if (container && name === undefined) return { kind: 'module', container }
    const found = container && name !== undefined ? this.exported(container, name, space, depth + 1) : undefined
    return found ?? { kind: 'external', module, name, fault }
  }

  private findExport(
    container: Container,
    name: string,
    space: NameSpace,
    depth: number,
    seen: Set<string>,
  ): NameTarget | undefined {
    const node = exportsIn(container)
      .get(name)
      ?.find((candidate) => isIn(space, candidate))
    if (node) return this.followExport(node, container, name, space, depth + 1)

    let external: NameTarget | undefined
    for (const specifier of starExports(container)) {
      const path = this.resolver.resolve(specifier.text, container.getSourceFile().fileName)
      if (path === undefined && this.knownPackages.some((known) => isInPackage(specifier.text, known))) {
        external ??= { kind: 'external', module: specifier.text, name }
      }
      if (path === undefined || seen.has(path)) continue
      seen.add(path)
      // Barrels are wide: parse only the files that can hold the name.
      const text = this.reader.read(path) ?? ''
      if (!text.includes(name) && !/export\s+(?:type\s+)?\*/.test(text)) continue
      const found = this.findExport(this.parse(path), name, space, depth, seen)
      if (found && found.kind !== 'external') return found
      external ??= found
    }
    return external
  }

  private followExport(
    node: ts.Node,
    home: Container,
    name: string,
    space: NameSpace,
    depth: number,
  ): NameTarget | undefined {
    const from = ts.findAncestor(node, ts.isExportDeclaration)?.moduleSpecifier
    if (ts.isNamespaceExport(node) && from) return this.imported(from, undefined, space, depth)
    if (ts.isExportSpecifier(node)) {
      const original = (node.propertyName ?? node.name).text
      return from ? this.imported(from, original, space, depth) : this.lookup(original, home, space, depth)
    }
    if (ts.isExportAssignment(node) && ts.isIdentifier(node.expression)) {
      return this.lookup(node.expression.text, home, space, depth)
    }
    const local = name === 'default' ? nameOf(node) : name
    return local === undefined ? { kind: 'declared', name, nodes: [node] } : this.lookup(local, home, space, depth)
  }
}

/** Two versions of a project share the files that are the same in both, and all that is remembered about their nodes. */
const recentlyParsed = new Map<string, WeakRef<ts.SourceFile>[]>()

function parseOnce(path: string, text: string): ts.SourceFile {
  const known = (recentlyParsed.get(path) ?? []).flatMap((reference) => reference.deref() ?? [])
  const file = known.find((each) => each.text === text) ?? parseText(path, text)
  recentlyParsed.set(
    path,
    [...new Set([file, ...known])].slice(0, 2).map((each) => new WeakRef(each)),
  )
  return file
}

function parseText(path: string, text: string): ts.SourceFile {
  let file: ts.SourceFile & { readonly parseDiagnostics?: readonly ts.DiagnosticWithLocation[] }
  try {
    const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone }
    file = ts.createSourceFile(path, text, options, true, path.endsWith('.json') ? ts.ScriptKind.TS : undefined)
  } catch (error) {
    if (error instanceof RangeError) throw unsupported('the code is nested too deeply', { file: path })
    throw error
  }
  const [fault] = file.parseDiagnostics ?? []
  if (!fault) return file
  const message = ts.flattenDiagnosticMessageText(fault.messageText, ' ')
  throw invalid(`syntax error: ${message}`, { file: path, line: lineAt(file, fault.start) })
}

function listsItsExports({ fileName, text }: ts.SourceFile): boolean {
  return /\.[cm]?tsx?$/.test(fileName) && !/\bexport\s*[*=]/.test(text)
}

function fileOf(node: ts.Node): { file: string } {
  return { file: node.getSourceFile().fileName }
}

function isIn(space: NameSpace, node: ts.Node): boolean {
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return space === 'type'
  return space === 'value' || !(ts.isVariableDeclaration(node) || ts.isFunctionDeclaration(node))
}

function importedName(node: ts.Node): string | undefined {
  if (ts.isImportSpecifier(node)) return (node.propertyName ?? node.name).text
  return ts.isImportClause(node) ? 'default' : undefined
}

type Named = readonly [string | undefined, ts.Node]

function declaredBy(statement: ts.Statement): Named[] {
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.flatMap((node) =>
      boundNames(node.name).map((name): Named => [name, node]),
    )
  }
  if (!ts.isImportDeclaration(statement)) return [[nameOf(statement), statement]]
  const clause = statement.importClause
  const bindings = clause?.namedBindings
  const nodes = [clause, ...(bindings && ts.isNamedImports(bindings) ? bindings.elements : [bindings])]
  return nodes.flatMap((node): Named[] => (node ? [[nameOf(node), node]] : []))
}

function exportedBy(statement: ts.Statement): Named[] {
  if (ts.isExportAssignment(statement) || hasModifier(statement, ts.SyntaxKind.DefaultKeyword)) {
    return [['default', statement]]
  }
  if (!ts.isExportDeclaration(statement)) {
    return hasModifier(statement, ts.SyntaxKind.ExportKeyword) ? declaredBy(statement) : []
  }
  const clause = statement.exportClause
  if (!clause) return []
  return (ts.isNamedExports(clause) ? clause.elements : [clause]).map((node) => [node.name.text, node])
}

function byName(entries: readonly Named[]): Map<string, ts.Node[]> {
  const groups = new Map<string, ts.Node[]>()
  for (const [name, node] of entries) if (name !== undefined) groups.set(name, [...(groups.get(name) ?? []), node])
  return groups
}

export const declarationsIn = perNode((container: Container) => byName(container.statements.flatMap(declaredBy)))

const exportsIn = perNode((container: Container) => byName(container.statements.flatMap(exportedBy)))

function starExports(container: Container): ts.StringLiteral[] {
  return container.statements.flatMap((statement) => {
    const specifier = ts.isExportDeclaration(statement) && !statement.exportClause && statement.moduleSpecifier
    return specifier && ts.isStringLiteral(specifier) ? [specifier] : []
  })
}
