// What the syntax alone tells of a change: which declarations differ, and which fields came and went.
import { ts } from 'ts-morph'
import { boundNames, findAll, lineAt, nameOf } from '../extract/project/syntax.js'
import type { Project } from '../run/project.js'
import type { FieldChanges } from './inputs.js'
import type { Query } from './queries.js'
import { textOf, type Versions } from './versions.js'

/** A top-level statement, a member of a class, or one name of an import or export list. */
interface Declaration {
  readonly names: readonly string[]
  readonly lines: readonly [first: number, last: number]
  /** The same whatever the layout, comments and types. */
  readonly text: string
  readonly mentions: ReadonlySet<string>
}

interface Outline {
  readonly declarations: readonly Declaration[]
  /** The fields that each top-level type, class, function or value declares, in order. */
  readonly fields: ReadonlyMap<string, readonly string[]>
}

function namesOf(node: ts.Node): string[] {
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(({ name }) => boundNames(name))
  const isDefault =
    ts.isExportAssignment(node) || node.forEachChild(({ kind }) => kind === ts.SyntaxKind.DefaultKeyword)
  if (ts.isConstructorDeclaration(node) || ts.isExpressionStatement(node)) {
    // These have no name of their own, and may change whatever they name.
    return [node.parent, ...findAll(node, () => true)].flatMap((it) =>
      ts.isIdentifier(it) ? it.text : (nameOf(it) ?? []),
    )
  }
  const name = nameOf(node)
  return [...(name === undefined ? [] : [name]), ...(isDefault ? ['default'] : [])]
}

function declarationOf(node: ts.Node): Declaration {
  const mentions = new Set(ts.isImportClause(node) ? ['default'] : [])
  const source = ts.findAncestor(node, ts.isImportDeclaration)?.moduleSpecifier.getText().slice(1, -1) ?? ''
  const write = (inner: ts.Node): string => {
    if (ts.isTypeNode(inner) && !ts.isExpressionWithTypeArguments(inner)) return ''
    if (ts.isImportClause(inner)) return nameOf(inner) ?? ''
    if (ts.isMemberName(inner)) mentions.add(inner.text)
    const parts = [inner.kind, 'operator' in inner ? inner.operator : '', 'text' in inner ? inner.text : '']
    inner.forEachChild((child) => void parts.push(write(child)))
    return `(${parts.join(' ')})`
  }
  const text = source + write(node)
  return { names: namesOf(node), lines: [lineAt(node, node.getStart()), lineAt(node, node.end)], text, mentions }
}

function partsOf(node: ts.Node): readonly ts.Node[] {
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return []
  if (ts.isClassDeclaration(node)) return [...(node.heritageClauses ?? []), ...node.members]
  if (!ts.isImportDeclaration(node) && !ts.isExportDeclaration(node)) return [node]
  return findAll(node, (inner) => nameOf(inner) !== undefined)
}

function fieldsOf(node: ts.Node): string[] {
  const isField = (inner: ts.Node): boolean =>
    ts.isPropertySignature(inner) ||
    ts.isPropertyDeclaration(inner) ||
    ts.isParameterPropertyDeclaration(inner, inner.parent) ||
    // A schema that a type is inferred from, as in `z.object({ minAge: z.number() })`.
    (ts.isPropertyAssignment(inner) && !ts.findAncestor(inner, ts.isFunctionLike))
  return findAll(node, isField, () => false).flatMap((field) => nameOf(field) ?? [])
}

function outlineOf(file: string, text: string): Outline {
  const { statements } = ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true)
  const owners = statements.flatMap((node): readonly ts.Node[] => (ts.isClassDeclaration(node) ? node.members : [node]))
  const fields = new Map<string, string[]>()
  for (const node of owners) {
    const isMethod = ts.isMethodDeclaration(node)
    const owner = `${nameOf(node.parent) ?? ''}.${isMethod || !ts.isClassElement(node) ? namesOf(node).join() : ''}`
    fields.set(owner, [...(fields.get(owner) ?? []), ...fieldsOf(node)])
  }
  return { declarations: statements.flatMap(partsOf).map(declarationOf), fields }
}

const isCode = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file)

export class Outlines {
  readonly #parsed = new Map<string, Outline>()

  constructor(
    private readonly versions: Versions,
    private readonly dependencies: ReadonlyMap<string, readonly string[]>,
  ) {}

  /**
   * For a query whose SQL is not known: whether its function changed, or a declaration that it names, by any number
   * of steps. Going by names alone errs on the side of a change.
   */
  mayHaveChanged(before: Query, after: Query): boolean {
    const own = this.#around(this.versions.after, after)
    if (!own || own.text !== this.#around(this.versions.before, before)?.text) return true
    const files = (this.dependencies.get(after.file) ?? []).filter(isCode)
    const changed = new Set(files.filter(this.versions.isChanged).flatMap((file) => this.#changedNames(file)))
    for (const name of changed) {
      if (own.mentions.has(name)) return true
      for (const file of files.filter((each) => textOf(this.versions.after, each).includes(name))) {
        const users = this.#of(this.versions.after, file).declarations.filter(({ mentions }) => mentions.has(name))
        for (const user of users.flatMap(({ names }) => names)) changed.add(user)
      }
    }
    return false
  }

  /** In the files that the query rests on. A type that lost as many fields as it gained has renamed them, in order. */
  fieldChanges(before: Query, after: Query): FieldChanges {
    const files = [before.file, ...(this.dependencies.get(after.file) ?? [])]
    const changed = [...new Set(files)].filter((file) => isCode(file) && this.versions.isChanged(file))
    const fieldsIn = (project: Project): Map<string, readonly string[]> =>
      new Map(changed.flatMap((file) => [...this.#of(project, file).fields]))
    const [earlier, later] = [fieldsIn(this.versions.before), fieldsIn(this.versions.after)]
    const changes = [...new Set([...earlier.keys(), ...later.keys()])].map((owner) => {
      const [old = [], now = []] = [earlier.get(owner), later.get(owner)]
      return { gone: old.filter((name) => !now.includes(name)), fresh: now.filter((name) => !old.includes(name)) }
    })
    const all = (side: 'gone' | 'fresh'): Set<string> => new Set(changes.flatMap((change) => change[side]))
    const [gone, fresh] = [all('gone'), all('fresh')]
    return {
      isGone: (name) => gone.has(name),
      isFresh: (name) => fresh.has(name),
      isRenamed: (old, now) =>
        changes.some(
          (change) => change.gone.length === change.fresh.length && change.fresh[change.gone.indexOf(old)] === now,
        ),
    }
  }

  #changedNames(file: string): string[] {
    const [old, now] = [this.#of(this.versions.before, file), this.#of(this.versions.after, file)]
    const onlyIn = (one: Outline, other: Outline): Declaration[] =>
      one.declarations.filter(({ text }) => !other.declarations.some((twin) => twin.text === text))
    return [...onlyIn(old, now), ...onlyIn(now, old)].flatMap(({ names }) => names)
  }

  #around(project: Project, { file, line }: Query): Declaration | undefined {
    return this.#of(project, file).declarations.findLast(({ lines: [first, last] }) => first <= line && line <= last)
  }

  #of(project: Project, file: string): Outline {
    const key = `${file} ${project.sources.digestOf(file)}`
    const outline = this.#parsed.get(key) ?? outlineOf(file, textOf(project, file))
    this.#parsed.set(key, outline)
    return outline
  }
}
