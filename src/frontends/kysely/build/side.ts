// Puts the outcomes of a function's queries together as a Side.
import type { KyselyPlugin } from 'kysely'
import type { HostValue, Path, Side, SqlPart } from '../../../core/pair/pair.js'
import { invalid, type Place } from '../../../core/problem.js'
import type { Dialect } from '../../../core/dialect.js'
import { ALWAYS, and, any, atomsOf, forget, not, overlaps, simplify } from '../../../host/values/logic.js'
import type { Symbols } from '../../../host/values/symbols.js'
import { linksOf } from '../../../host/values/union.js'
import type { ConditionAtom, Condition, Guarded } from '../../../host/values/value.js'
import { type InputCollector, namesIn, rootsOf } from './inputs.js'
import { createCompiler, createDb, type KyselyModules, quietly } from './kysely.js'
import { type CompiledForm, formsOf, type GuardedQuery } from './outcomes.js'
import { Markers, type GuardedSqlPart } from './parts.js'
import { PluginWatch } from './plugins.js'
import { QueryFailure, MOST_PATHS, type SideBuild, type KyselyRuntime } from './state.js'

const NODES_PER_PATH = 250

export interface QueryBranch extends GuardedQuery {
  readonly firstRowOnly: boolean
  readonly requiresRow: boolean
}

export interface SideRequest {
  readonly symbols: Symbols
  readonly inputs: InputCollector
  readonly place: Place
  /**
   * The queries, under conditions that exclude each other. Inputs that meet none, and do not throw, skip the query.
   */
  readonly branches: readonly QueryBranch[]
  readonly thrown: readonly Guarded<string>[]
  readonly bound: Condition
  /** Ignore the conditions on unfollowed code that decide only whether the query runs, and not what its SQL is. */
  readonly standalone?: boolean
  readonly sample?: boolean
  readonly allowsHoles?: boolean
}

export function createKyselyRuntime(
  library: KyselyModules,
  dialect: Dialect,
  plugins: readonly KyselyPlugin[],
): KyselyRuntime {
  const watch = new PluginWatch(plugins, library.core)
  const scratch = library.core.expressionBuilder<{ scratch: object }>().selectFrom('scratch')
  return {
    library,
    dialect,
    watch,
    scratch,
    db: createDb(library, dialect, watch.plugins),
    compiler: createCompiler(library, dialect),
  }
}

export function rowsSeenBy(method: string): Pick<QueryBranch, 'firstRowOnly' | 'requiresRow'> {
  return { firstRowOnly: method.startsWith('executeTakeFirst'), requiresRow: method.endsWith('OrThrow') }
}

export function buildSide(runtime: KyselyRuntime, request: SideRequest): Side {
  const { symbols, inputs, branches, place } = request
  const shared: SideBuild = {
    ...{ runtime, symbols, inputs, markers: new Markers(), unmerged: new Set(), samples: new Map() },
    ...{
      merges: true,
      sample: request.sample ?? false,
      allowsHoles: request.allowsHoles ?? false,
      bound: request.bound,
      steps: 0,
    },
  }
  runtime.watch.inspected.clear()
  symbols.renewBudget(MOST_PATHS * NODES_PER_PATH)
  const found = quietly(() => branches.map((branch) => ({ branch, ...formsOf(shared, branch) })))
  const outcomes = found.flatMap(({ results }) => results.map(({ value }) => value))
  const [first] = outcomes
  if (first instanceof QueryFailure && outcomes.every((outcome) => outcome instanceof QueryFailure)) {
    throw invalid(`the query cannot be built: ${first.message}`, place)
  }

  const reach = any(branches.map(({ when }) => when))
  const built = found.flatMap(({ branch, results }) =>
    results.map(({ when, value }) => ({
      branch,
      when: simplify(when, reach),
      outcome: writeOutcome(inputs, value, when),
    })),
  )
  const written = [built.map(({ outcome }) => outcome), built.map(({ when }) => inputs.condition(when))]
  const read = new Set(namesIn([written, inputs.byName(written)]))
  const facts = lengthFacts(inputs, read)
  const isUnrelated = ({ subject }: ConditionAtom): boolean =>
    subject.kind === 'opaque' || rootsOf(subject).some((root) => root.from && !read.has(root.key))
  const possible = (condition: Condition): Condition =>
    request.standalone && atomsOf(condition).some(isUnrelated) ? forget(condition, isUnrelated) : condition

  const bound = possible(shared.bound)
  const path = (when: Condition, outcome: Path['outcome'], branch?: QueryBranch): Path[] => {
    if (!overlaps(when, bound)) return []
    const own = inputs.condition(and(when, bound))
    const always = facts.length === 0 ? own : ({ kind: 'all', operands: [own, ...facts] } as const)
    return [
      {
        when: always,
        outcome,
        firstRowOnly: branch?.firstRowOnly ?? false,
        ...(branch?.requiresRow && { requiresRow: true }),
      },
    ]
  }
  let rest = not(possible(reach))
  const paths = built.flatMap(({ when, outcome, branch }) => path(and(when, not(rest)), outcome, branch))
  for (const { when, value } of request.thrown) {
    const certain = and(rest, not(possible(not(when))))
    paths.push(...path(certain, { throws: value }))
    rest = and(rest, not(certain))
  }
  paths.push(...path(rest, { skips: true }))
  const partial = bound !== ALWAYS || found.some(({ complete, exact }) => !complete || !exact)
  const camelCase = branches.some(dropsPlugins) ? undefined : runtime.watch.camelCase
  return { paths, ...(partial && { partial }), ...(camelCase && { camelCase }), file: place.file, line: place.line }
}

function dropsPlugins({ query, executor }: GuardedQuery): boolean {
  return [query, executor]
    .flatMap((chain) => (chain?.kind === 'chain' ? linksOf(chain) : []))
    .some(({ step }) => step.kind === 'call' && step.name === 'withoutPlugins')
}

/** An array that `map` made is as long as its source, which the code may have tested. */
function lengthFacts(inputs: InputCollector, read: Set<string>): HostValue[] {
  const length = (name: string): HostValue => ({ kind: 'length', operand: { kind: 'input', name } })
  return [...read].flatMap((name): HostValue[] => {
    const source = inputs.find(name)?.asLongAs
    if (!source?.usage.measured) return []
    read.add(inputs.name(source))
    return [{ kind: 'binary', operator: '===', left: length(name), right: length(source.key) }]
  })
}

function writeOutcome(inputs: InputCollector, outcome: CompiledForm, when: Condition): Path['outcome'] {
  const write = (parts: readonly GuardedSqlPart[], context: Condition): SqlPart[] =>
    parts.map((part) => {
      if (typeof part === 'string' || part.kind !== 'guarded') return part
      const guard = inputs.condition(simplify(part.when, context))
      return { kind: 'guarded', when: guard, parts: write(part.parts, and(context, part.when)) }
    })
  return outcome instanceof QueryFailure ? { throws: outcome.message } : { sql: write(outcome, when) }
}
