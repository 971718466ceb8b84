// What a query compiles to, for each set of inputs that gives it another form.
import type { CompiledQuery } from 'kysely'
import { unsupported } from '../../../core/problem.js'
import { implies, not } from '../../../host/values/logic.js'
import { linksOf } from '../../../host/values/union.js'
import { type Condition, type Guarded, type Opaque, type CallChain, typeOfUnknown } from '../../../host/values/value.js'
import { hostConstant, type GuardedSqlPart } from './parts.js'
import { type Exploration, explore, Route } from './routes.js'
import { QueryFailure, MOST_PATHS, type SideBuild } from './state.js'
import { call, createBuild } from './chain.js'

export type CompiledForm = GuardedSqlPart[] | QueryFailure

export interface GuardedQuery {
  readonly query: CallChain | Opaque
  /** The `db` that a raw statement runs on, if it is not the plain one. */
  readonly executor?: CallChain
  readonly when: Condition
}

const MOST_SAMPLED_PATHS = 48
/** With a third-party plugin, up to this many forms are built without guards, so that it sees only real queries. */
const MOST_UNMERGED_PATHS = 64

/**
 * Values to try on plugins. `edges` are those that plugins tend to treat specially; `ordinary` stands for the rest.
 */
const SAMPLES: readonly { types: string[]; ordinary: unknown; edges: (string | number)[] }[] = [
  { types: ['string', 'unknown'], ordinary: 'some Text', edges: ['', '%'] },
  { types: ['number', 'unknown'], ordinary: 123_456_789, edges: [0, 1, -1, 2] },
  { types: ['bigint'], ordinary: 123_456_789n, edges: [] },
  { types: ['date'], ordinary: new Date(0), edges: [] },
  { types: ['object'], ordinary: { some: 'Text' }, edges: [] },
]

export function formsOf(
  shared: SideBuild,
  query: GuardedQuery,
): Exploration<CompiledForm> & { readonly exact: boolean } {
  const { watch } = shared.runtime
  for (;;) {
    const { findings } = watch
    try {
      const found = exploreQuery(shared, query)
      const isProbed = found.results.map((result) => probe(shared, query, result)).includes(true)
      if (watch.findings === findings) return { ...found, exact: found.exact && !isProbed }
    } catch (error) {
      if (watch.findings === findings) throw error
    }
  }
}

function exploreQuery(shared: SideBuild, query: GuardedQuery): Exploration<CompiledForm> & { readonly exact: boolean } {
  const run = (merges: boolean, limit: number, samples: boolean): Exploration<CompiledForm> => {
    shared.merges = merges
    return explore(query.when, limit, samples, (route) => compile(shared, query, route))
  }
  const { sample } = shared
  const { hasForeign } = shared.runtime.watch
  const unmerged = hasForeign ? run(false, MOST_UNMERGED_PATHS, false) : undefined
  if (unmerged?.complete) return { ...unmerged, exact: true }

  const merged = run(true, sample ? MOST_SAMPLED_PATHS : MOST_PATHS, sample)
  if (!merged.complete && !sample) throw unsupported(`the query takes more than ${MOST_PATHS} forms`)
  if (hasForeign) for (const result of merged.results) checkGuards(shared, query, result)
  return { ...merged, exact: !hasForeign }
}

/** Checks that plugins did to the merged query what they do to real ones: with no optional condition, each, and all. */
function checkGuards(shared: SideBuild, query: GuardedQuery, { when, value: merged }: Guarded<CompiledForm>): void {
  const guardsIn = (parts: readonly GuardedSqlPart[]): Condition[] =>
    parts.flatMap((part) =>
      typeof part !== 'string' && part.kind === 'guarded' ? [part.when, ...guardsIn(part.parts)] : [],
    )
  const guards = merged instanceof QueryFailure ? [] : guardsIn(merged)
  if (guards.length === 0) return
  shared.merges = false
  for (const present of [[], guards, ...guards.map((guard) => [guard])]) {
    const route = new Route(when)
    for (const wish of [...present, ...guards.map(not)]) route.decide(wish)
    const real = compile(shared, query, route)
    if (skeleton(merged, route.when) !== skeleton(real, route.when)) {
      throw unsupported(
        'a plugin rewrites the query according to its optional conditions, which are too many to try one by one',
      )
    }
  }
  shared.merges = true
}

function compile(shared: SideBuild, { query, executor }: GuardedQuery, route: Route): CompiledForm {
  if (query.kind === 'opaque') throw query.problem
  const build = createBuild(shared, route)
  try {
    const built = build.chain(query, 'structure')
    if (!(built instanceof Object && 'compile' in built))
      throw unsupported('this is a part of a query, and not a whole one')
    const db = executor ? build.chain(executor, 'structure') : shared.runtime.db
    if (linksOf(query)[0]?.step.kind === 'db' || 'isRawBuilder' in built) {
      return shared.markers.read(call(built, 'compile', [db]) as CompiledQuery)
    }
    // A subquery of an expression builder has no `db` of its own.
    const [compiler, id] = [call(db, 'getExecutor', []), { queryId: '' }]
    const node = call(compiler, 'transformQuery', [call(built, 'toOperationNode', []), id])
    return shared.markers.read(call(compiler, 'compileQuery', [node, id]) as CompiledQuery)
  } catch (error) {
    if (error instanceof QueryFailure) return error
    throw error
  }
}

/** The SQL text for the inputs that meet `when`, without parameters, parentheses and connectives. */
function skeleton(outcome: CompiledForm, when: Condition): string {
  const text = (parts: readonly GuardedSqlPart[]): string =>
    parts
      .map((part) => {
        if (typeof part === 'string') return part
        return part.kind !== 'guarded' ? '?' : implies(when, part.when) ? text(part.parts) : ''
      })
      .join('')
  return outcome instanceof QueryFailure
    ? ''
    : text(outcome).replace(/\b(?:where|having|and|or|not|1 = [01])\b|[\s()]/g, '')
}

/**
 * If a plugin has read a placeholder, checks on sample values that it treats real values the same way. A value that it
 * treats specially gets a form of its own. Returns whether any placeholder had been read.
 */
function probe(shared: SideBuild, query: GuardedQuery, { when, value: outcome }: Guarded<CompiledForm>): boolean {
  const { inspected } = shared.runtime.watch
  const written = (result: CompiledForm): string =>
    result instanceof QueryFailure
      ? ''
      : JSON.stringify(result, (name, part: unknown) =>
          name === 'when' && part instanceof Object && 'id' in part ? part.id : part,
        )
  let isProbed = false
  for (const [key, special] of inspected) {
    const unknown = shared.symbols.find(key)
    const host = unknown && JSON.stringify({ kind: 'value', value: shared.inputs.value(unknown, when) })
    if (!unknown || !host || !(outcome instanceof QueryFailure || written(outcome).includes(host))) continue
    const type = typeOfUnknown(unknown)
    for (const { ordinary, edges } of SAMPLES.filter((samples) => samples.types.includes(type))) {
      const agrees = (sample: unknown): boolean => {
        shared.samples.set(key, sample)
        try {
          const expected = JSON.stringify({ kind: 'value', value: hostConstant(sample) })
          return written(compile(shared, query, new Route(when))) === written(outcome).split(host).join(expected)
        } finally {
          shared.samples.clear()
        }
      }
      if (!agrees(ordinary)) {
        throw unsupported(`a plugin rewrites the query according to \`${key}\`, which is known only at run time`)
      }
      special.push(...edges.filter((edge) => !special.includes(edge) && !agrees(edge)))
    }
    isProbed = true
  }
  return isProbed
}
