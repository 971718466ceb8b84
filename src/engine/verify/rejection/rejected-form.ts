// Finds a form of a query that some call sends and that the database rejects.
import type { HostValue, Input, Path, SqlPart } from '../../../core/pair/pair.js'
import { invalid, type Problem, unsupported } from '../../../core/problem.js'
import { driverOf } from '../../../sql/drivers/drivers.js'
import { lowerSides, type PathRun } from '../../bind/index.js'
import { prepareAll, type PreparingEngine, problemAfterAsking, refusalOf } from '../vote/prepare.js'
import { argumentsReaching, doubtOnReach } from './reaching-arguments.js'
import { omittedColumn } from './required-columns.js'

export interface Rejection {
  readonly run: PathRun
  /** `unsupported` where there is doubt. */
  readonly problem: Problem
  /** Values that lead to it, by the names of the inputs. */
  readonly arguments?: Record<string, unknown>
}

type Guarded = Extract<SqlPart, { kind: 'guarded' }>

function guardsIn(parts: readonly SqlPart[], outer: readonly Guarded[] = []): Guarded[][] {
  return parts.flatMap((part) =>
    typeof part !== 'string' && part.kind === 'guarded'
      ? [[...outer, part], ...guardsIn(part.parts, [...outer, part])]
      : [],
  )
}

/** The path with none of its optional conditions, with each alone, and with all. Each is SQL as it can be sent. */
function variantsOf(path: Path): Path[] {
  const sql = 'sql' in path.outcome ? path.outcome.sql : []
  const guards = guardsIn(sql)
  if (guards.length === 0) return [path]
  return [[], ...guards, guards.flat()].map((kept) => {
    const write = (part: SqlPart): SqlPart[] => {
      if (typeof part === 'string' || part.kind !== 'guarded') return [part]
      return kept.includes(part) ? part.parts.flatMap(write) : ['true']
    }
    const when: HostValue = { kind: 'all', operands: [path.when, ...kept.map((guard) => guard.when)] }
    return { ...path, when, outcome: { sql: sql.flatMap(write) } }
  })
}

/** The runs that verieql takes to be invalid, or that the engine rejects whatever the user's database has besides. */
async function suspectsAmong(
  runs: readonly PathRun[],
  engine: PreparingEngine,
  alwaysAsk: boolean,
): Promise<Map<PathRun, Problem>> {
  const texts = alwaysAsk ? runs.flatMap(({ template }) => template?.text ?? []) : []
  const outcomes = await prepareAll(texts, engine)
  const suspects = new Map<PathRun, Problem>()
  for (const run of runs) {
    const error = typeof outcomes === 'string' ? undefined : refusalOf(run, outcomes)
    if (run.problem?.verdict === 'invalid') suspects.set(run, run.problem)
    else if (error && !error.lacks) suspects.set(run, invalid(error.error))
  }
  return suspects
}

/**
 * The first rejection that is certain, or else one that is in doubt. Undefined if no call reaches any. With `alwaysAsk`
 * the engine also prepares the forms that verieql takes to be valid, or cannot read.
 */
export async function rejectedForm(
  runs: readonly PathRun[],
  inputs: readonly Input[],
  engine: PreparingEngine,
  alwaysAsk = false,
): Promise<Rejection | undefined> {
  const suspects = await suspectsAmong(runs, engine, alwaysAsk)
  let doubtful: Rejection | undefined
  for (const [run, suspicion] of suspects) {
    const paths = variantsOf(run.path)
    const [variants = []] =
      paths.length === 1 ? [[run]] : lowerSides([{ paths }], inputs, engine.schema, driverOf(engine.source)).runs
    const rejected = paths.length === 1 ? new Map([[run, suspicion]]) : await suspectsAmong(variants, engine, alwaysAsk)
    if (rejected.size === 0 && run.problem) doubtful ??= { run, problem: unsupported(run.problem.message) }
    for (const [variant, found] of rejected) {
      const values = await argumentsReaching(variant.path, inputs, engine)
      if (!values) continue
      const problem = (variant.problem === found && (await problemAfterAsking(variant, engine))) || found
      const alwaysFails = suspects.size === runs.length && variant === variants[0]
      const doubt = alwaysFails ? undefined : doubtOnReach(variant.path, inputs, engine.schema)
      if (problem.verdict === 'invalid' && doubt === undefined)
        return { run, problem, ...(!alwaysFails && Object.keys(values).length > 0 && { arguments: values }) }
      const message = doubt === undefined ? problem.message : `${problem.message}; but ${doubt}`
      doubtful ??= { run, problem: unsupported(message, problem.place) }
    }
  }
  const [first] = runs
  const readable = runs.flatMap((run) => (run.problem ? [] : (run.template?.text ?? [])))
  const omission = alwaysAsk && readable.length === runs.length ? omittedColumn(readable, engine.schema) : undefined
  return first && omission ? { run: first, problem: omission } : doubtful
}
