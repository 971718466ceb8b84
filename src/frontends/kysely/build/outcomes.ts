// What a query compiles to, for each set of inputs that gives it another form.
import type { CompiledQuery } from 'kysely'
import { unsupported } from '../../../core/problem.js'
import { implies, not } from '../../../host/values/logic.js'
import { chainOf } from '../../../host/values/union.js'
import { type Condition, type Guarded, type Opaque, type Term, typeOfUnknown } from '../../../host/values/value.js'
import { hostConstant, type Part } from './parts.js'
import { type Exploration, explore, Route } from './routes.js'
import { Failure, MOST_PATHS, type Session } from './session.js'
import { call, createBuild } from './terms.js'

export type Outcome = Part[] | Failure

export interface Query {
  readonly query: Term | Opaque
  /** The `db` that a raw statement runs on, if it is not the plain one. */
  readonly executor?: Term
  readonly when: Condition
}

const MOST_SAMPLED_PATHS = 48
/** With a plugin that is not Kysely's, up to this many paths are built one by one, so that it sees each as it is. */
const MOST_UNMERGED_PATHS = 64

/** `ordinary` stands for all values of its types but the `edges`, which plugins tend to single out. */
const SAMPLES: readonly { types: string[]; ordinary: unknown; edges: (string | number)[] }[] = [
  { types: ['string', 'unknown'], ordinary: 'some Text', edges: ['', '%'] },
  { types: ['number', 'unknown'], ordinary: 123_456_789, edges: [0, 1, -1, 2] },
  { types: ['bigint'], ordinary: 123_456_789n, edges: [] },
  { types: ['date'], ordinary: new Date(0), edges: [] },
  { types: ['object'], ordinary: { some: 'Text' }, edges: [] },
]

export function outcomesOf(session: Session, query: Query): Exploration<Outcome> & { readonly exact: boolean } {
  const { watch } = session.bench
  for (;;) {
    const { findings } = watch
    try {
      const found = exploreQuery(session, query)
      const isProbed = found.results.map((result) => probe(session, query, result)).includes(true)
      if (watch.findings === findings) return { ...found, exact: found.exact && !isProbed }
    } catch (error) {
      if (watch.findings === findings) throw error
    }
  }
}

function exploreQuery(session: Session, query: Query): Exploration<Outcome> & { readonly exact: boolean } {
  const run = (merges: boolean, limit: number, samples: boolean): Exploration<Outcome> => {
    session.merges = merges
    return explore(query.when, limit, samples, (route) => compile(session, query, route))
  }
  const { sample } = session
  const { hasForeign } = session.bench.watch
  const unmerged = hasForeign ? run(false, MOST_UNMERGED_PATHS, false) : undefined
  if (unmerged?.complete) return { ...unmerged, exact: true }

  const merged = run(true, sample ? MOST_SAMPLED_PATHS : MOST_PATHS, sample)
  if (!merged.complete && !sample) throw unsupported(`the query takes more than ${MOST_PATHS} forms`)
  if (hasForeign) for (const result of merged.results) checkGuards(session, query, result)
  return { ...merged, exact: !hasForeign }
}

/** Checks that plugins did to the merged query what they do to real ones: with no optional condition, each, and all. */
function checkGuards(session: Session, query: Query, { when, value: merged }: Guarded<Outcome>): void {
  const guardsIn = (parts: readonly Part[]): Condition[] =>
    parts.flatMap((part) =>
      typeof part !== 'string' && part.kind === 'guarded' ? [part.when, ...guardsIn(part.parts)] : [],
    )
  const guards = merged instanceof Failure ? [] : guardsIn(merged)
  if (guards.length === 0) return
  session.merges = false
  for (const present of [[], guards, ...guards.map((guard) => [guard])]) {
    const route = new Route(when)
    for (const wish of [...present, ...guards.map(not)]) route.decide(wish)
    const real = compile(session, query, route)
    if (skeleton(merged, route.when) !== skeleton(real, route.when)) {
      throw unsupported(
        'a plugin rewrites the query according to its optional conditions, which are too many to try one by one',
      )
    }
  }
  session.merges = true
}

function compile(session: Session, { query, executor }: Query, route: Route): Outcome {
  if (query.kind === 'opaque') throw query.problem
  const build = createBuild(session, route)
  try {
    const built = build.term(query, 'structure')
    if (!(built instanceof Object && 'compile' in built))
      throw unsupported('this is a part of a query, and not a whole one')
    const db = executor ? build.term(executor, 'structure') : session.bench.db
    if (chainOf(query)[0]?.step.kind === 'db' || 'isRawBuilder' in built) {
      return session.markers.read(call(built, 'compile', [db]) as CompiledQuery)
    }
    // A subquery of an expression builder has no `db` of its own.
    const [compiler, id] = [call(db, 'getExecutor', []), { queryId: '' }]
    const node = call(compiler, 'transformQuery', [call(built, 'toOperationNode', []), id])
    return session.markers.read(call(compiler, 'compileQuery', [node, id]) as CompiledQuery)
  } catch (error) {
    if (error instanceof Failure) return error
    throw error
  }
}

/** The SQL for some inputs, without its values and what an absent condition leaves behind. */
function skeleton(outcome: Outcome, when: Condition): string {
  const text = (parts: readonly Part[]): string =>
    parts
      .map((part) => {
        if (typeof part === 'string') return part
        return part.kind !== 'guarded' ? '?' : implies(when, part.when) ? text(part.parts) : ''
      })
      .join('')
  return outcome instanceof Failure ? '' : text(outcome).replace(/\b(?:where|having|and|or|not|1 = [01])\b|[\s()]/g, '')
}

/**
 * Where a plugin has read a placeholder, checks on sample values that it did to it what it does to real ones. A value
 * that it treats specially gets a path of its own. Tells whether there was any such placeholder.
 */
function probe(session: Session, query: Query, { when, value: outcome }: Guarded<Outcome>): boolean {
  const { inspected } = session.bench.watch
  const written = (result: Outcome): string =>
    result instanceof Failure
      ? ''
      : JSON.stringify(result, (name, part: unknown) =>
          name === 'when' && part instanceof Object && 'id' in part ? part.id : part,
        )
  let isProbed = false
  for (const [key, special] of inspected) {
    const unknown = session.symbols.find(key)
    const host = unknown && JSON.stringify({ kind: 'value', value: session.inputs.value(unknown, when) })
    if (!unknown || !host || !(outcome instanceof Failure || written(outcome).includes(host))) continue
    const type = typeOfUnknown(unknown)
    for (const { ordinary, edges } of SAMPLES.filter((samples) => samples.types.includes(type))) {
      const agrees = (sample: unknown): boolean => {
        session.samples.set(key, sample)
        try {
          const expected = JSON.stringify({ kind: 'value', value: hostConstant(sample) })
          return written(compile(session, query, new Route(when))) === written(outcome).split(host).join(expected)
        } finally {
          session.samples.clear()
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
