// Plugins run for real, on queries that hold placeholders. If a third-party plugin reads one, its output may depend on
// the real value, so such reads are detected here.
import type { CamelCasePluginOptions, KyselyPlugin, RootOperationNode } from 'kysely'
import type { CamelCaseKeys } from '../../../core/pair/pair.js'
import { ValuePlaceholder } from './parts.js'

/** Kysely's own plugins, which treat every value and condition alike. */
const STRUCTURAL =
  /^(?:CamelCase|WithSchema|ParseJSONResults|DeduplicateJoins|ImmediateValue|Noop|HandleEmptyInLists)Plugin$/
const EMPTY_LISTS = 'HandleEmptyInListsPlugin'

/** What the plugins do to the keys of a result, if Kysely's own CamelCasePlugin is among them. */
function camelCaseOf(plugins: readonly KyselyPlugin[]): CamelCaseKeys | undefined {
  const names = plugins.map((plugin) => plugin.constructor.name)
  const position = names.indexOf('CamelCasePlugin')
  const plugin = plugins[position]
  if (!plugin || !('opt' in plugin) || typeof plugin.opt !== 'object' || plugin.opt === null) return undefined
  const options: CamelCasePluginOptions = plugin.opt
  const isParsed = names.slice(0, position).includes('ParseJSONResultsPlugin')
  return {
    upperCase: options.upperCase ?? false,
    nested: options.maintainNestedObjectKeys ? 'never' : isParsed ? 'always' : 'parsed',
  }
}

export class PluginWatch {
  readonly camelCase: CamelCaseKeys | undefined
  readonly plugins: readonly KyselyPlugin[]
  readonly hasForeign: boolean
  /** The keys of the placeholders that a plugin has read, each with the values that it is known to treat specially. */
  readonly inspected = new Map<string, (string | number)[]>()
  private readonly names: readonly string[]
  private isWatching = false

  constructor(
    plugins: readonly KyselyPlugin[],
    /** The exports of Kysely. */
    private readonly library: object,
  ) {
    this.names = plugins.map((plugin) => this.exportedName(plugin))
    this.camelCase = camelCaseOf(plugins)
    this.hasForeign = !this.names.every((name) => STRUCTURAL.test(name))
    this.plugins = plugins.map((plugin) => this.adopt(plugin))
  }

  /** A counter of what has been learnt about the plugins. If it grows during a build, the query is built again. */
  get findings(): number {
    return [...this.inspected.values()].reduce((count, values) => count + 1 + values.length, 0)
  }

  /** The plugin to install in place of this one: itself if it is known to be harmless, or else a watching wrapper. */
  adopt(plugin: KyselyPlugin): KyselyPlugin {
    const name = this.exportedName(plugin)
    if (name === EMPTY_LISTS) this.notice(name)
    return STRUCTURAL.test(name) ? plugin : this.watched(plugin)
  }

  looksForEmptyLists(): boolean {
    return this.names.includes(EMPTY_LISTS) || this.inspected.has(EMPTY_LISTS)
  }

  /**
   * The name of Kysely's class that made the plugin, or ''. The config may have loaded another build of Kysely, whose
   * classes are other objects with the same code.
   */
  private exportedName({ constructor }: KyselyPlugin): string {
    const codeOf = (made: unknown): string => String(made).replace(/\(0, \w+\.(\w+)\)|\w+_js_\d\.|\s/g, '$1')
    return codeOf(Reflect.get(this.library, constructor.name)) === codeOf(constructor) ? constructor.name : ''
  }

  private watched(plugin: KyselyPlugin): KyselyPlugin {
    return {
      transformResult: (args) => plugin.transformResult(args),
      transformQuery: (args) => {
        const node = this.withTripwires(args.node) as RootOperationNode
        this.isWatching = true
        try {
          return plugin.transformQuery({ ...args, node })
        } finally {
          this.isWatching = false
        }
      },
    }
  }

  private notice(key: string): void {
    if (!this.inspected.has(key)) this.inspected.set(key, [])
  }

  /** A copy of a tree in which reading a placeholder, or the array that stands for a runtime list, is noticed. */
  private withTripwires(tree: unknown): unknown {
    const isNode = typeof tree === 'object' && tree !== null && (Array.isArray(tree) || 'kind' in tree)
    if (!isNode) return tree
    const copy: object = Array.isArray(tree) ? [] : {}
    for (const [name, original] of Object.entries(tree) as [string, unknown][]) {
      const value = this.withTripwires(original)
      const first: unknown = Array.isArray(original) ? original[0] : undefined
      const hidden = first instanceof ValuePlaceholder && first.part.kind === 'list' ? first : original
      const get = (): unknown => {
        if (this.isWatching && hidden instanceof ValuePlaceholder) this.notice(hidden.key)
        return value
      }
      Object.defineProperty(
        copy,
        name,
        hidden instanceof ValuePlaceholder ? { get, enumerable: true } : { value, enumerable: true },
      )
    }
    return Object.freeze(copy)
  }
}
