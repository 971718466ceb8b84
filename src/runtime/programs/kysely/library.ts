// The real Kysely, as the interpreter calls it. It builds and compiles each statement, and connects to nothing.
import type { Kysely, KyselyPlugin } from 'kysely'
import type { DriverRules } from '../../../sql/drivers/drivers.js'
import type { Dialect } from '../../../core/dialect.js'
import type { BuilderSetup } from '../../../core/program/program.js'
import { createDb, type KyselyModules, loadKysely, quietly } from '../../../frontends/kysely/build/kysely.js'
import { roleOf } from '../../../frontends/kysely/build/roles.js'
import { QUERY_STARTS, RUNS_QUERY } from '../../../frontends/kysely/methods.js'
import type { RowReading } from '../../../engine/program/database/columns.js'
import type { CallState, QueryLibrary } from '../../../engine/program/run/call-state.js'
import { Restart } from '../../../engine/program/values/path.js'
import { truthy } from '../../../engine/program/values/scalars.js'
import {
  type Builder,
  errorOf,
  is,
  type Primitive,
  Stuck,
  Thrown,
  type Value,
} from '../../../engine/program/values/value.js'
import { realArgument, realOf } from './arguments.js'
import { runQuery } from './execute.js'
import { transactionMember } from './transactions.js'

/** These lead from Kysely's objects to JavaScript's own, to the outside, or to what is not followed. */
const FORBIDDEN =
  /^(?:constructor|prototype|call|apply|bind|__.*|getExecutor|introspection|schema|destroy|explain|toOperationNode|withPlugin|withoutPlugins)$/

function pluginOf({ core }: KyselyModules, { name, options = {} }: BuilderSetup['plugins'][number]): KyselyPlugin {
  const strategy: unknown = Reflect.get(options, 'strategy')
  const restored =
    typeof strategy === 'string' ? { ...options, strategy: Reflect.get(core, strategy) as unknown } : options
  return Reflect.construct(Reflect.get(core, name) as new () => KyselyPlugin, [restored]) as KyselyPlugin
}

function readingOf(driver: DriverRules, setup: BuilderSetup, plugins: readonly KyselyPlugin[]): RowReading {
  const index = setup.plugins.findIndex(({ name }) => name === 'CamelCasePlugin')
  const camel = plugins[index] as { camelCase(name: string): string } | undefined
  const renameColumn = (name: string): string => camel?.camelCase(name) ?? name
  const keepsNested = Reflect.get(setup.plugins[index]?.options ?? {}, 'maintainNestedObjectKeys') === true
  const parsesJson = setup.plugins.some(({ name }) => name === 'ParseJSONResultsPlugin')
  return { driver, parsesJson, renameColumn, renameNested: keepsNested ? String : renameColumn }
}

class KyselyLibrary implements QueryLibrary {
  constructor(
    private readonly modules: KyselyModules,
    private readonly real: Kysely<unknown>,
    private readonly reading: RowReading,
  ) {}

  db(source: string): Builder {
    return { kind: 'builder', real: this.real, channel: { source } }
  }

  showsDb(member: string): boolean {
    return QUERY_STARTS.has(member) || member === 'withRecursive' || member === 'withSchema'
  }

  exported(module: string, name: string | undefined): { value: Value } | undefined {
    const exports = this.modules.modules.get(module)
    if (!exports || name === 'NoResultError') return undefined
    if (name === 'Kysely') return { value: this.db('') }
    if (name === undefined || !/^(?:sql|expressionBuilder|json\w+)$/.test(name))
      throw new Stuck(`uses \`${name ?? module}\` of Kysely, which is not followed`)
    return { value: { kind: 'builder', real: exports, method: name } }
  }

  get(state: CallState, builder: Builder, name: string): Value {
    const holder = realOf(builder)
    const special = holder instanceof this.modules.core.Kysely ? transactionMember(state, builder, name) : undefined
    if (special) return special.value
    if (FORBIDDEN.test(name)) throw new Stuck(`uses \`${name}\` of Kysely, which is not followed`)
    const member: unknown = Reflect.get(Object(holder) as object, name)
    return typeof member === 'function' ? { ...builder, real: holder, method: name } : this.wrap(member, builder)
  }

  call(state: CallState, builder: Builder, args: readonly Value[], form: 'call' | 'template' | 'new'): Value {
    const { method = '', channel } = builder
    const receiver: Builder = { kind: 'builder', real: builder.real, channel }
    const [first, second] = args
    if (form === 'new') throw new Stuck('constructs a class of Kysely')
    if (method === '$call') return state.call(first, [receiver])
    if (method === '$if')
      return state.path.decide(truthy(state.path, first)) ? state.call(second, [receiver]) : receiver
    if (method === 'compile') return receiver
    if (RUNS_QUERY.test(method)) {
      const compile = (query: Builder, db: Builder | undefined): unknown =>
        this.invoke(query.real, 'compile', [db && realOf(db)])
      return state.promise(() => runQuery(state, { receiver, method, argument: first, compile, reading: this.reading }))
    }
    const real: unknown[] = []
    args.forEach((value, index) => {
      const role = form === 'template' && index > 0 ? 'value' : roleOf(method, index, args.length)
      real.push(realArgument(state, value, role, role === 'operand' ? real[1] : undefined))
    })
    // `lit` takes only what it can write into the SQL, and so no placeholder.
    const name = method === 'lit' && is(first, 'scalar') ? 'val' : builder.method
    return this.wrap(this.invoke(builder.real, name, real), builder)
  }

  private wrap(real: unknown, { channel }: Builder): Value {
    return Object(real) === real ? { kind: 'builder', real, channel } : (real as Primitive)
  }

  private invoke(holder: unknown, method: string | undefined, args: readonly unknown[]): unknown {
    const callee: unknown = method === undefined ? holder : Reflect.get(Object(holder) as object, method)
    if (typeof callee !== 'function')
      throw new Stuck(`calls \`${method ?? 'a query'}\`, which is not a function of Kysely`)
    try {
      return quietly<unknown>(() => Reflect.apply(callee, holder, args))
    } catch (error) {
      if (error instanceof Thrown || error instanceof Stuck || error instanceof Restart || !(error instanceof Error))
        throw error
      // Kysely refuses with a plain Error. Anything else may be a placeholder's doing.
      if (error.constructor === Error) throw new Thrown(errorOf('Error', error.message))
      if (error instanceof TypeError)
        throw new Stuck(`gives \`${method ?? 'Kysely'}\` arguments that it cannot take: ${error.message}`)
      throw error
    }
  }
}

export async function kyselyLibrary(setup: BuilderSetup, dialect: Dialect, driver: DriverRules): Promise<QueryLibrary> {
  const modules = await loadKysely(setup.root)
  const plugins = setup.plugins.map((plugin) => pluginOf(modules, plugin))
  return new KyselyLibrary(modules, createDb(modules, dialect, plugins), readingOf(driver, setup, plugins))
}
