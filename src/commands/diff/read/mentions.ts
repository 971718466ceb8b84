// Which files hold which words, so that only those that may use a declaration are parsed.

const WORD = /[\p{L}_$#][\p{L}\d_$]*/gu
const RENAMING = /(?<![\w$])([\w$]+)\s+as\s+([\w$]+)\s*[,}]|\bexport\s+(default)\s+([\w$]+)/g
const TAKES_WHOLE_MODULE = /\bimport\s*[*(]/

interface FileWords {
  readonly words: ReadonlySet<string>
  /** The other names under which it imports or exports a name. */
  readonly aliases: ReadonlyMap<string, readonly string[]>
  readonly takesWholeModule: boolean
}

export class Mentions {
  readonly #files = new Map<string, FileWords>()

  constructor(private readonly textOf: (file: string) => string) {}

  /** The names, and all that these files rename them to. */
  withAliases(start: readonly string[], files: Iterable<string>): Set<string> {
    const names = new Set(start)
    for (const name of names) {
      for (const file of files) for (const alias of this.#of(file).aliases.get(name) ?? []) names.add(alias)
    }
    return names
  }

  holdsAny(file: string, names: ReadonlySet<string>): boolean {
    const { words } = this.#of(file)
    for (const name of names) if (words.has(name)) return true
    return false
  }

  /** Whether it imports some module as a namespace, whose members it then need not name. */
  takesWholeModule(file: string): boolean {
    return this.#of(file).takesWholeModule
  }

  #of(file: string): FileWords {
    let known = this.#files.get(file)
    if (!known) {
      const text = this.textOf(file)
      const aliases = new Map<string, string[]>()
      for (const [, original, alias, asDefault, exported] of text.matchAll(RENAMING)) {
        const name = original ?? exported ?? ''
        aliases.set(name, [...(aliases.get(name) ?? []), alias ?? asDefault ?? name])
      }
      known = { words: new Set(text.match(WORD)), aliases, takesWholeModule: TAKES_WHOLE_MODULE.test(text) }
      this.#files.set(file, known)
    }
    return known
  }
}
