// A front end finds queries in one kind of file, and gives them as SQL. Commands know queries only through it.
import type { Extractor, ExtractorOptions } from './extractor.js'

/** The module that defines one is on the start-up path, so it imports anything heavy only inside `open`. */
export interface FrontEnd {
  /** Whether files of this name are of its kind. */
  readsFile(path: string): boolean
  /** A quick test that spares most files from being parsed. False only if the text holds no query. */
  readonly mayHoldQuery: (text: string) => boolean
  /** Likewise for rules. Absent if its files cannot declare any. */
  readonly mayHoldRule?: (text: string) => boolean
  /** Likewise for code that changes an object which another file declares. Absent if its files hold no code. */
  readonly mayChangeImports?: (text: string) => boolean
  /** The class that its queries start from, as its package, a dot and its name. */
  readonly dbClass?: string
  /** How to tell the plugins that may rewrite every query. */
  readonly plugins?: PluginNames
  /**
   * Loads what it needs to read files. The extractor gives each query as a `Side`, whose paths hold the SQL and the
   * shape of the result: all rows, or the first only, and whether there must be one.
   */
  open(options: ExtractorOptions): Promise<Extractor>
}

export interface PluginNames {
  /** The methods that a plugin has. */
  readonly methods: readonly string[]
  /** The option that lists the plugins to install. */
  readonly option: string
  /** Whether a file with this text may install any. */
  mayInstall(text: string): boolean
}
