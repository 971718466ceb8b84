// The declarations that a change edits, and those that use them by any number of steps. Only their queries are read.
import { ts } from 'ts-morph'
import { Problem } from '../../../core/problem.js'
import { classAround, declarationAround, namesOf } from '../../../host/code/declarations.js'
import { CodeVersion, keyOf } from '../../../host/code/version.js'
import { ImportGraph } from '../../../host/project/import-graph.js'
import { rootOf, writesIn } from '../../../host/project/mutations.js'
import { textOf, type Versions } from './versions.js'

type Slot = 'before' | 'after'

/** A field without a value only declares a type. */
function isOnlyAType(node: ts.Node): boolean {
  return (ts.isPropertyDeclaration(node) || ts.isParameter(node)) && !node.initializer
}

/** Matches the text of a file that may use something of one of these names. */
function mentionOf(names: Iterable<string>): RegExp {
  const words = [...names].map((name) => name.replace(/[^\w]/g, '\\$&'))
  return new RegExp(`(?<![\\w$])(?:${words.join('|')})(?![\\w$])`)
}

export class Edits {
  readonly before: CodeVersion
  readonly after: CodeVersion
  readonly imports: ImportGraph
  /** The keys of the declarations that were changed, added or removed. */
  readonly edited = new Set<string>()
  readonly #reached = new Set<string>()
  /** The files that hold a reached declaration. */
  readonly #files = new Set<string>()
  /** The files that do not parse now, and those that import them. What changed for them cannot be told. */
  readonly #unclear = new Set<string>()
  readonly #pending: ts.Node[] = []

  /** `included` are the files of either version whose queries count. */
  constructor(
    private readonly versions: Versions,
    included: readonly string[],
    knownPackages: readonly string[],
  ) {
    const { before, after, isChanged } = versions
    this.before = new CodeVersion(before.sources, knownPackages)
    this.after = new CodeVersion(after.sources, knownPackages)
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
    for (const declaration of this.#pending) this.#reachUsersOf(declaration)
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
        for (const affected of affectedBy(version, declaration)) this.#reach(declarationAround(affected))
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
    const importers = [...this.imports.importersOf(home)]
    const names = new Set(namesOf(declaration))
    for (const name of names) {
      const renaming = new RegExp(
        `${mentionOf([name]).source}\\s+as\\s+([\\w$]+)|export\\s+(default)\\s+${mentionOf([name]).source}`,
        'g',
      )
      for (const text of importers.map((file) => this.#text(file)).filter((it) => it.includes(name))) {
        for (const [, alias, asDefault] of text.matchAll(renaming)) names.add(alias ?? asDefault ?? name)
      }
    }
    const [key, mention, isMember] = [keyOf(declaration), mentionOf(names), classAround(declaration) !== undefined]
    const isTarget = (node: ts.Node): boolean => {
      const around = node.getSourceFile().fileName === home ? declarationAround(node) : undefined
      return around !== undefined && keyOf(around) === key
    }
    for (const file of names.size > 0 ? importers : [home]) {
      // A default export and a namespace take whatever name the importer gives them.
      const mayRename = (): boolean => names.has('default') || /\bimport\s*\*|\bimport\s*\(/.test(this.#text(file))
      const seesAll = file === home || (this.imports.imports(file, home) && mayRename())
      if (!seesAll && !mention.test(this.#text(file))) continue
      for (const user of this.after.declarationsIn(file)) {
        if (this.#reached.has(keyOf(user)) || !(seesAll || mention.test(user.getText()))) continue
        const { nodes, unresolved } = this.after.referencesOf(user)
        if ([...nodes].some(isTarget) || (isMember && [...names].some((name) => unresolved.has(name))))
          this.#reach(user)
      }
    }
  }

  readonly #texts = new Map<string, string>()

  #text(file: string): string {
    const text =
      this.#texts.get(file) ??
      (file.endsWith('.json') ? this.after.parse(file)?.text : undefined) ??
      textOf(this.versions.after, file)
    this.#texts.set(file, text)
    return text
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
