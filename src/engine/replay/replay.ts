import { Problem } from '../../core/problem.js'
import type { Dialect } from '../../core/dialect.js'
import { notOneStatement } from './ddl.js'
import type { Engine, Replayed, ReplayOptions, ReplayRequest } from './engine.js'
import { REPLAY_RULES } from './dialects.js'

const LOADERS: Record<Dialect, () => Promise<Engine>> = {
  postgres: async () => new (await import('./postgres/engine.js')).PostgresEngine(),
  sqlite: async () => new (await import('./sqlite.js')).SqliteEngine(),
  mysql: async () => new (await import('./mysql/engine.js')).MysqlEngine(),
}

const engines = new Map<Dialect, Engine>()
let queue: Promise<unknown> = Promise.resolve()

/** Runs the action after all earlier ones, since an engine has only one session. */
function inTurn<T>(action: () => Promise<T>): Promise<T> {
  const result = queue.then(action)
  queue = result.catch(() => undefined)
  return result
}

/** Loads the DDL and `setupSql` into the real engine, and runs each statement on its own copy of that data. */
export async function replay(request: ReplayRequest, options: ReplayOptions = {}): Promise<Replayed> {
  const { dialect } = request.source
  if (REPLAY_RULES[dialect].needsServer && !options.mysqlUrl) return { status: 'noEngine' }
  try {
    const refusals = request.statements.map((sql) => notOneStatement(sql, dialect))
    const statements = request.statements.filter((_, index) => refusals[index] === undefined)
    const replayed = await inTurn(async () => {
      const engine = engines.get(dialect) ?? (await LOADERS[dialect]())
      engines.set(dialect, engine)
      return engine.replay({ ...request, statements }, options)
    })
    if (replayed.status !== 'ran') return replayed
    refusals.forEach((error, index) => {
      if (error !== undefined) replayed.outcomes.splice(index, 0, { error, unfinished: true })
    })
    return replayed
  } catch (error) {
    if (error instanceof Problem) return { status: 'setupFailed', error: error.describe() }
    throw error
  }
}

/** Waits for the replays under way, so that no scratch database is left, and frees the engines. */
export function closeEngines(): Promise<void> {
  return inTurn(async () => {
    for (const engine of engines.values()) await engine.close()
    engines.clear()
  })
}
