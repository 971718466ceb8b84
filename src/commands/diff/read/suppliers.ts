// A query may take a value from a helper that is not followed, such as an awaited one. An edit there leaves the SQL as
// it was and may still change what it finds, so it is traced from the changed declarations up to the query, by names.
import { type Declaration, mayMention, type Outlines } from './outline.js'
import type { ImportGraph } from './imports.js'
import type { StoredQuery } from './queries.js'
import { textOf, type Versions } from './versions.js'

/** In the name of a computed value: a function that it calls, and code that is named only by its digest or its place. */
const calledName = /[\p{L}\d_$#]+(?=[(@])/gu
const unnamedCode = /(?<![\da-f])[\da-f]{10}(?![\da-f])|\bcallback\b|\b(?:default|function)\(/

interface Supplier {
  readonly file: string
  readonly declaration: Declaration
  /** The name of the edited declaration that it leads to. */
  readonly edited: string
}

export class Suppliers {
  readonly #changed: Supplier[] = []

  /** `compared` are the files whose own queries get a verdict. An edit inside one of those is reported there. */
  constructor(
    private readonly versions: Versions,
    private readonly outlines: Outlines,
    private readonly imports: ImportGraph,
    compared: (file: string) => boolean,
  ) {
    const viewOf = (file: string): 'whole' | 'outsideQueries' => (compared(file) ? 'outsideQueries' : 'whole')
    for (const file of imports.files().filter(versions.isChanged)) {
      const [old, now] = [versions.before, versions.after].map(
        (project) => new Set(outlines.declarations(project, file).flatMap(({ names }) => names)),
      )
      for (const declaration of outlines.changedDeclarations(file, viewOf(file))) {
        // Code that uses a name which only one version has must have changed itself.
        if (!declaration.actsByItself && !declaration.names.some((name) => old?.has(name) && now?.has(name))) continue
        this.#changed.push({ file, declaration, edited: declaration.names[0]?.replace(/\W+$/, '') ?? 'default' })
      }
    }
    const seen = new Set(this.#changed.map(({ declaration }) => declaration))
    for (const { file, declaration, edited } of this.#changed) {
      for (const importer of imports.importersOf(file)) {
        const text = textOf(versions.after, importer)
        const names = declaration.names.filter((name) => mayMention(text, name))
        for (const user of names.length > 0 ? outlines.declarations(versions.after, importer) : []) {
          if (seen.has(user) || !names.some((name) => user[viewOf(importer)].mentions.has(name))) continue
          seen.add(user)
          this.#changed.push({ file: importer, declaration: user, edited })
        }
      }
    }
  }

  /** The edited declaration that may give the query other values, if there is one. */
  editBehind(query: StoredQuery): string | undefined {
    const near = this.#changed.filter(({ file }) => this.imports.importersOf(file).has(query.file))
    if (near.length === 0) return undefined
    const own = this.outlines.around(this.versions.after, query)
    const computed = query.refusal ? [] : query.computed
    const called = new Set(computed.flatMap((name) => name.match(calledName) ?? []))
    const isVague = query.refusal !== undefined || computed.some((name) => unnamedCode.test(name))
    const isUsed = (name: string): boolean =>
      called.has(name) || (isVague && own?.whole.mentions.has(name) === true && !own.names.includes(name))
    return near.find(
      ({ declaration }) =>
        declaration.names.some(isUsed) || (declaration !== own && declaration.functions.some((it) => called.has(it))),
    )?.edited
  }
}
