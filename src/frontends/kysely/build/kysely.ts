// The real Kysely, with a driver that connects to nothing and a compiler that marks where parameters go.
import type * as kysely from 'kysely'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { invalid } from '../../../core/problem.js'
import type { Dialect } from '../../../core/dialect.js'
import { MARK, ValuePlaceholder } from './parts.js'

const MODULES = ['kysely', 'kysely/helpers/postgres', 'kysely/helpers/mysql', 'kysely/helpers/sqlite']

export interface KyselyModules {
  readonly core: typeof kysely
  readonly modules: ReadonlyMap<string, object>
}

/** The project's own Kysely if it has one, and else the one beside this package. */
export async function loadKysely(root: string): Promise<KyselyModules> {
  const locate = [join(root, 'package.json'), import.meta.url].map((from) => createRequire(from)).find(hasKysely)
  if (!locate) throw invalid('the package `kysely` is not installed', { file: root })
  const load = async (name: string): Promise<[string, object]> => {
    try {
      // This takes half the time of `import`, which first reads every file for the names of its exports.
      return [name, locate(name) as object]
    } catch (error) {
      if (!(error instanceof Error && 'code' in error && error.code === 'ERR_REQUIRE_ESM')) throw error
      return [name, (await import(/* @vite-ignore */ pathToFileURL(locate.resolve(name)).href)) as object]
    }
  }
  const modules = new Map(await Promise.all(MODULES.map(load)))
  return { core: modules.get('kysely') as typeof kysely, modules }
}

function hasKysely(locate: NodeJS.Require): boolean {
  try {
    return MODULES.every((name) => locate.resolve(name))
  } catch {
    return false
  }
}

export function createCompiler({ core }: KyselyModules, dialect: Dialect): kysely.QueryCompiler {
  const compilers = {
    postgres: core.PostgresQueryCompiler,
    mysql: core.MysqlQueryCompiler,
    sqlite: core.SqliteQueryCompiler,
  }
  const Base: typeof kysely.DefaultQueryCompiler = compilers[dialect]
  class MarkingCompiler extends Base {
    protected override getCurrentParameterPlaceholder(): string {
      return `${MARK}$${this.numParameters - 1}${MARK}`
    }

    protected override appendImmediateValue(value: unknown): void {
      if (value instanceof ValuePlaceholder) this.appendValue(value)
      else super.appendImmediateValue(value)
    }
  }
  return new MarkingCompiler()
}

export function createDb(
  library: KyselyModules,
  dialect: Dialect,
  plugins: readonly kysely.KyselyPlugin[],
): kysely.Kysely<unknown> {
  const { core } = library
  const Adapter = { postgres: core.PostgresAdapter, mysql: core.MysqlAdapter, sqlite: core.SqliteAdapter }[dialect]
  return new core.Kysely({
    plugins: [...plugins],
    dialect: {
      createAdapter: () => new Adapter(),
      createDriver: () => new core.DummyDriver(),
      createIntrospector: (db: kysely.Kysely<unknown>) => new core.SqliteIntrospector(db),
      createQueryCompiler: () => createCompiler(library, dialect),
    },
  })
}

/** Kysely writes deprecation notes to standard output, where they would break a report. */
export function quietly<T>(work: () => T): T {
  const { log, warn } = console
  console.log = console.warn = (): void => undefined
  try {
    return work()
  } finally {
    Object.assign(console, { log, warn })
  }
}
