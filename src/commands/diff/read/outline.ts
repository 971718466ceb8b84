// What the syntax alone tells of a change: which declarations differ, and which fields came and went.
import { ts } from 'ts-morph'
import { boundNames, findAll, lineAt, methodOf, nameOf } from '../../../host/project/syntax.js'
import type { ConfiguredProject } from '../../../runtime/project/project.js'
import type { FieldChanges } from '../compare/inputs.js'
import type { StoredQuery } from './queries.js'
import { textOf, type Versions } from './versions.js'
import { frontEndFor } from '../../../frontends/index.js'
import type { QueryCalls } from '../../../frontends/front-end.js'

interface Code {
  /** The same whatever the layout, comments and types. */
  readonly text: string
  readonly mentions: ReadonlySet<string>
}

/** A top-level statement, a member of a class, or one name of an import or export list. */
export interface Declaration {
  readonly names: readonly string[]
  /** The names of the functions inside it, such as an object's methods. */
  readonly functions: readonly string[]
  /**
   * Whether adding or removing it can affect code that never names it, as an override or a top-level statement can.
   */
  readonly actsByItself: boolean
  readonly lines: readonly [first: number, last: number]
  readonly whole: Code
  readonly outsideQueries: Code
}

interface Outline {
  readonly declarations: readonly Declaration[]
  /** The fields that each top-level type, class, function or value declares, in order. */
  readonly fields: ReadonlyMap<string, readonly string[]>
}

/** Marks a name that is used as a whole, and not only for one member, as in `Object.values(Role)`. */
const AS_WHOLE = '*'

export function mayMention(text: string, name: string): boolean {
  return name === 'default' || text.includes(name.replace(AS_WHOLE, ''))
}

function isUsedAsWhole(name: ts.Node): boolean {
  const { parent } = name
  if (ts.isImportSpecifier(parent) || ts.isExportSpecifier(parent)) return parent.propertyName === name
  return !(ts.isPropertyAccessExpression(parent) && parent.expression === name)
}

function namesOf(node: ts.Node): string[] {
  if (ts.isEnumDeclaration(node)) return [node.name.text + AS_WHOLE]
  if (ts.isVariableStatement(node)) return node.declarationList.declarations.flatMap(({ name }) => boundNames(name))
  const isDefault =
    ts.isExportAssignment(node) || node.forEachChild(({ kind }) => kind === ts.SyntaxKind.DefaultKeyword)
  if (ts.isConstructorDeclaration(node) || ts.isExpressionStatement(node)) {
    // These have no name of their own, and may change whatever they name.
    const code = ts.isConstructorDeclaration(node) ? (node.body ?? node) : node
    return [node.parent, ...findAll(code, () => true)].flatMap((it) =>
      ts.isIdentifier(it) ? it.text : (nameOf(it) ?? []),
    )
  }
  const name = nameOf(node)
  return [...(name === undefined ? [] : [name]), ...(isDefault ? ['default'] : [])]
}

/** A chain of calls from the start of a query, up to the one that runs it. */
function isQueryChain(node: ts.Node, calls: QueryCalls): boolean {
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return false
  const receiver = node.expression.expression
  const hasRun = calls.endsQuery(methodOf(receiver) ?? '')
  return calls.startsQuery(methodOf(node) ?? '') || (!hasRun && isQueryChain(receiver, calls))
}

function codeOf(node: ts.Node, isLeftOut: (inner: ts.Node) => boolean): Code {
  const mentions = new Set(ts.isImportClause(node) ? ['default'] : [])
  const source = ts.findAncestor(node, ts.isImportDeclaration)?.moduleSpecifier.getText().slice(1, -1) ?? ''
  const write = (inner: ts.Node): string => {
    if (ts.isTypeNode(inner) && !ts.isExpressionWithTypeArguments(inner)) return ''
    if (isLeftOut(inner)) return 'query'
    if (ts.isImportClause(inner)) return nameOf(inner) ?? ''
    if (ts.isMemberName(inner)) mentions.add(inner.text)
    if (ts.isIdentifier(inner) && isUsedAsWhole(inner)) mentions.add(inner.text + AS_WHOLE)
    const parts = [inner.kind, 'operator' in inner ? inner.operator : '', 'text' in inner ? inner.text : '']
    inner.forEachChild((child) => void parts.push(write(child)))
    return `(${parts.join(' ')})`
  }
  // A member with no value of its own counts on from those before it.
  const counted =
    ts.isEnumMember(node) && !node.initializer ? node.parent.members.filter(({ pos }) => pos < node.pos) : []
  return { text: source + [...counted, node].map(write).join(), mentions }
}

function declarationOf(node: ts.Node, calls: QueryCalls | undefined): Declaration {
  const inner = findAll(node, ts.isFunctionLike, () => false)
  return {
    names: namesOf(node),
    functions: inner.flatMap((each) => nameOf(each) ?? nameOf(each.parent) ?? []),
    actsByItself:
      ts.isExpressionStatement(node) ||
      ts.isConstructorDeclaration(node) ||
      (ts.isClassLike(node.parent) && node.parent.heritageClauses?.[0]?.token === ts.SyntaxKind.ExtendsKeyword),
    lines: [lineAt(node, node.getStart()), lineAt(node, node.end)],
    whole: codeOf(node, () => false),
    outsideQueries: codeOf(node, (part) => calls !== undefined && isQueryChain(part, calls)),
  }
}

/** False for a constructor that only takes what it is given. */
function holdsCode(member: ts.ClassElement): boolean {
  if (!ts.isConstructorDeclaration(member)) return true
  return Boolean(member.body?.statements.length) || member.parameters.some(({ initializer }) => initializer)
}

function partsOf(node: ts.Node): readonly ts.Node[] {
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return []
  if (ts.isClassDeclaration(node)) return [...(node.heritageClauses ?? []), ...node.members.filter(holdsCode)]
  if (ts.isEnumDeclaration(node)) return [node, ...node.members]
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
  return {
    declarations: statements.flatMap(partsOf).map((part) => declarationOf(part, frontEndFor(file)?.calls)),
    fields,
  }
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
  mayHaveChanged(before: StoredQuery, after: StoredQuery): boolean {
    const own = this.around(this.versions.after, after)?.whole
    if (!own || own.text !== this.around(this.versions.before, before)?.whole.text) return true
    const files = (this.dependencies.get(after.file) ?? []).filter(isCode)
    const edited = files.filter(this.versions.isChanged).flatMap((file) => this.changedDeclarations(file, 'whole'))
    const changed = new Set(edited.flatMap(({ names }) => names))
    for (const name of changed) {
      if (own.mentions.has(name)) return true
      for (const file of files.filter((each) => mayMention(textOf(this.versions.after, each), name))) {
        const users = this.declarations(this.versions.after, file).filter(({ whole }) => whole.mentions.has(name))
        for (const user of users.flatMap(({ names }) => names)) changed.add(user)
      }
    }
    return false
  }

  /** In the files that the query rests on. A type that lost as many fields as it gained has renamed them, in order. */
  fieldChanges(before: StoredQuery, after: StoredQuery): FieldChanges {
    const files = [before.file, ...(this.dependencies.get(after.file) ?? [])]
    const changed = [...new Set(files)].filter((file) => isCode(file) && this.versions.isChanged(file))
    const fieldsIn = (project: ConfiguredProject): Map<string, readonly string[]> =>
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

  /** The declarations whose code is in only one of the two versions. */
  changedDeclarations(file: string, view: 'whole' | 'outsideQueries'): Declaration[] {
    const [old, now] = [this.declarations(this.versions.before, file), this.declarations(this.versions.after, file)]
    const onlyIn = (one: readonly Declaration[], other: readonly Declaration[]): Declaration[] =>
      one.filter((each) => !other.some((twin) => twin[view].text === each[view].text))
    return [...onlyIn(now, old), ...onlyIn(old, now)]
  }

  declarations(project: ConfiguredProject, file: string): readonly Declaration[] {
    return isCode(file) ? this.#of(project, file).declarations : []
  }

  around(project: ConfiguredProject, { file, line }: StoredQuery): Declaration | undefined {
    return this.declarations(project, file).findLast(({ lines: [first, last] }) => first <= line && line <= last)
  }

  #of(project: ConfiguredProject, file: string): Outline {
    const key = `${file} ${project.sources.digestOf(file)}`
    const outline = this.#parsed.get(key) ?? outlineOf(file, textOf(project, file))
    this.#parsed.set(key, outline)
    return outline
  }
}
