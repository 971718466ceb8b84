// The declarations that a change edits, and those that use them by any number of steps. Only their queries are read.
import { ts } from 'ts-morph'
import { Problem } from '../../../core/problem.js'
import { classAround, declarationAround, namesOf } from '../../../host/code/declarations.js'
import { fingerprintOf } from '../../../host/code/fingerprint.js'
import { unwrap } from '../../../host/project/syntax.js'
import { CodeVersion, keyOf } from '../../../host/code/version.js'
import { ImportGraph } from '../../../host/project/import-graph.js'
import { rootOf, writesIn } from '../../../host/project/mutations.js'
import { Mentions } from './mentions.js'
import { textOf, type Versions } from './versions.js'

type Slot = 'before' | 'after'

/** A field without a value only declares a type. */
function isOnlyAType(node: ts.Node): boolean {
  return (ts.isPropertyDeclaration(node) || ts.isParameter(node)) && !node.initializer
}

export class Edits {
  readonly before: CodeVersion
  readonly after: CodeVersion
  readonly imports: ImportGraph
  /** The keys of the declarations that were changed, added or removed. */
  readonly edited = new Set<string>()
  readonly #reached = new Set<string>()
  /** Those of them that edited code writes to, or overrides. */
  readonly #written = new Set<string>()
  /** The files that hold a reached declaration. */
  readonly #files = new Set<string>()
  /** The files that do not parse now, and those that import them. What changed for them cannot be told. */
  readonly #unclear = new Set<string>()
  readonly #pending: ts.Node[] = []
  readonly #mentions: Mentions

  /** `included` are the files of either version whose queries count. */
  constructor(
    private readonly versions: Versions,
    included: readonly string[],
    dbClasses: readonly string[],
  ) {
    const { before, after, isChanged } = versions
    this.before = new CodeVersion(before.sources, dbClasses)
    this.after = new CodeVersion(after.sources, dbClasses)
    this.#mentions = new Mentions(
      (file) => (file.endsWith('.json') && this.after.parse(file)?.text) || textOf(after, file),
    )
    this.imports = new ImportGraph(after.sources, [...included, after.configFile], isChanged)
    for (const file of this.imports.files().filter(isChanged)) {
      if (textOf(after, file) !== '' && !this.after.parse(file)) {
        for (const importer of this.imports.importersOf(file)) this.#unclear.add(importer)
      } else {
        this.#compare(file)
        this.#compareExports(file)
      }
    }
    for (const file of this.imports.ledElsewhere(before.sources)) this.#compare(file)
    for (const declaration of this.#pending) if (!this.#isConnectionInBoth(declaration)) this.#reachUsersOf(declaration)
  }

  files(): string[] {
    return [...new Set([...this.#files, ...this.#unclear])].sort()
  }

  /** Where the reached declarations of a file start. Undefined if all of the file is to be read. */
  reachedIn(slot: Slot, file: string): number[] | undefined {
    if (this.#unclear.has(file) || !this[slot].parse(file)) return undefined
    const reached = this[slot].declarationsIn(file).filter((declaration) => this.#reached.has(keyOf(declaration)))
    return reached.map((declaration) => declaration.getStart())
  }

  #reach(declaration: ts.Node | undefined): void {
    if (!declaration || this.#reached.has(keyOf(declaration))) return
    this.#reached.add(keyOf(declaration))
    this.#files.add(declaration.getSourceFile().fileName)
    this.#pending.push(declaration)
  }

  #compare(file: string): void {
    const identify = (version: CodeVersion): Map<string, ts.Node> =>
      new Map(version.declarationsIn(file).map((node) => [version.identityOf(node), node]))
    const [old, now] = [identify(this.before), identify(this.after)]
    if (!this.before.parse(file)) this.#files.add(file)
    for (const [version, own, other] of [
      [this.after, now, old],
      [this.before, old, now],
    ] as const) {
      for (const [identity, declaration] of own) {
        if (other.has(identity) || isOnlyAType(declaration)) continue
        this.edited.add(keyOf(declaration))
        this.#reach(declaration)
        for (const affected of affectedBy(version, declaration).flatMap((it) => declarationAround(it) ?? [])) {
          this.#written.add(keyOf(affected))
          this.#reach(affected)
        }
      }
    }
  }

  /** A file that hands on other files' exports may now take one from elsewhere. */
  #compareExports(file: string): void {
    const [old, now] = [this.before.parse(file), this.after.parse(file)]
    const lists = ({ statements }: ts.SourceFile): string =>
      statements.flatMap((it) => (ts.isImportDeclaration(it) || ts.isExportDeclaration(it) ? it.getText() : [])).join()
    if (!old || !now?.statements.some(ts.isExportDeclaration) || lists(old) === lists(now)) return
    const exported = ({ finder }: CodeVersion, source: ts.SourceFile, name: string): ts.Node | undefined => {
      const target = finder.modules.exported(source, name, 'value')
      return target?.kind === 'declared' && target.nodes[0]
        ? declarationAround(target.nodes.at(-1) ?? source)
        : undefined
    }
    try {
      for (const name of this.before.finder.modules.exportedNames(old)) {
        const [was, is] = [exported(this.before, old, name), exported(this.after, now, name)]
        if (is && (!was || keyOf(was) !== keyOf(is))) this.#reach(is)
      }
    } catch (error) {
      if (!(error instanceof Problem)) throw error
      for (const importer of this.imports.importersOf(file)) this.#unclear.add(importer)
    }
  }

  /** Only the files that import the declaration's own, and hold one of its names, are parsed. */
  #reachUsersOf(declaration: ts.Node): void {
    const home = declaration.getSourceFile().fileName
    const importers = this.imports.importersOf(home)
    const names = this.#mentions.withAliases(namesOf(declaration), importers)
    const named = new Set([...names].filter((name) => name !== 'default'))
    const [key, isMember] = [keyOf(declaration), classAround(declaration) !== undefined]
    const unchanged = this.#unchangedConstantsIn(declaration)
    const mayHaveChanged = (node: ts.Node): boolean =>
      !unchanged.has(node) && keyOf(declarationAround(node) ?? node) === key
    for (const file of names.size > 0 ? importers : [home]) {
      // A default export and a namespace take whatever name the importer gives them.
      const mayRename = names.has('default') || this.#mentions.takesWholeModule(file)
      const seesAll = file === home || (mayRename && this.imports.imports(file, home))
      if (!seesAll && !this.#mentions.holdsAny(file, named)) continue
      for (const user of this.after.declarationsIn(file)) {
        if (this.#reached.has(keyOf(user))) continue
        if (!seesAll && ![...named].some((name) => user.getFullText().includes(name))) continue
        const { nodes, unresolved } = this.after.referencesOf(user)
        const mayBeMember = isMember && [...names].some((name) => unresolved.has(name))
        const isUser = this.after.keysUsedBy(user).has(key) && [...nodes].some(mayHaveChanged)
        if (mayBeMember || isUser) this.#reach(user)
      }
    }
  }

  /** The members of an enum or an object that use no other code, and are in both versions. Their users are not reached. */
  #unchangedConstantsIn(declaration: ts.Node): Set<ts.Node> {
    const constantsIn = (version: CodeVersion): ts.Node[] => {
      const twin = this.#twinIn(version, declaration)
      const value = twin && ts.isVariableDeclaration(twin) && twin.initializer ? unwrap(twin.initializer) : twin
      if (!twin || !value || version.finder.behind(twin).length > 0) return []
      const members = ts.isEnumDeclaration(value)
        ? value.members
        : ts.isObjectLiteralExpression(value)
          ? value.properties
          : []
      return [...members].filter((member) => version.finder.namedIn(member).nodes.size === 0)
    }
    const hasMembers = ts.isEnumDeclaration(declaration) || ts.isVariableDeclaration(declaration)
    if (!hasMembers || this.#written.has(keyOf(declaration))) return new Set()
    const earlier = new Set(constantsIn(this.before).map((member) => fingerprintOf(member)))
    return new Set(
      earlier.size === 0 ? [] : constantsIn(this.after).filter((member) => earlier.has(fingerprintOf(member))),
    )
  }

  #twinIn(version: CodeVersion, declaration: ts.Node): ts.Node | undefined {
    return version.declarationsIn(declaration.getSourceFile().fileName).find((it) => keyOf(it) === keyOf(declaration))
  }

  #isConnectionInBoth(declaration: ts.Node): boolean {
    return (
      ts.isVariableDeclaration(declaration) &&
      [this.after, this.before].every((version) => version.isConnection(this.#twinIn(version, declaration)))
    )
  }
}

/** What an edit of the declaration changes without being named there: a method that it overrides, and what it writes to. */
function affectedBy({ finder: { origins } }: CodeVersion, declaration: ts.Node): ts.Node[] {
  const owner = classAround(declaration)
  const overridden = owner ? namesOf(declaration).map((name) => origins.member(origins.parentOf(owner), name)) : []
  const written = (ts.isClassDeclaration(declaration) ? [] : writesIn(declaration)).flatMap(({ target }) => {
    const root = rootOf(target)
    return [origins.of(target), root && origins.of(root)]
  })
  return [...overridden, ...written].flatMap((it) => (it?.kind === 'declared' && !it.isLocal ? it.nodes : []))
}
