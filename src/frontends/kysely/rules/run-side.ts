// Runs one side of a rule, and works out which query's rows its caller gets.
import { Problem } from '../../../core/problem.js'
import type { Dialect } from '../../../core/dialect.js'
import { type QueryBranch, rowsSeenBy } from '../build/side.js'
import { type Callable, thrownBy } from '../../../host/evaluate/evaluator.js'
import type { Execution, Machine } from '../../../host/evaluate/machine.js'
import { equals } from '../../../host/evaluate/syntax/operators.js'
import { placeOf } from '../../../host/project/syntax.js'
import { Describer } from '../../../host/values/describe.js'
import { and, any, implies, NEVER, not, or, overlaps, simplify } from '../../../host/values/logic.js'
import { type Condition, type Guarded, is, type JsValue } from '../../../host/values/value.js'
import { hasReturning, resultPlugins } from './effects.js'
import { fieldsRead } from './fields-read.js'
import { kindOf } from '../chains.js'
import { countingChain, isCountedKind, readsCount } from '../write-counts.js'
import { canCompareCounts } from '../../write-counts.js'

export interface SideRun {
  readonly branches: readonly QueryBranch[]
  readonly thrown: readonly Guarded<string>[]
  readonly bound: Condition
  /** Whether it loops over its rows, which was followed only for the first few. */
  readonly loopsOverRows: boolean
  /** The only fields of its rows that it looks at, if it does not hand them on. */
  readonly fields?: readonly string[]
  /** What JavaScript does to the rows of each branch, as canonical text. Empty where it hands them on as they are. */
  readonly treatments: readonly (Guarded<string> & { readonly problem: Problem })[]
  /** What it returns in place of rows when it runs no query. */
  readonly skips: readonly Guarded<string>[]
}

export function runSide(
  machine: Machine,
  { callee, self }: Callable,
  args: readonly JsValue[],
  name: 'before' | 'after',
  dialect: Dialect,
): SideRun {
  const { node } = machine
  machine.restart()
  const returned = machine.call(callee, args, self)
  const { trace, reach: completes } = machine
  if (trace.caveats[0]) throw trace.caveats[0]
  const branches: QueryBranch[] = []
  const treatments: SideRun['treatments'][number][] = []
  const skips: Guarded<string>[] = []
  const thrown = thrownBy(machine)
  let bound = trace.bound
  let executed = NEVER
  const read: (string[] | undefined)[] = []
  const refuse = (message: string, at = node): Problem =>
    new Problem('unsupported', `\`${name}\` ${message}`, placeOf(at))

  for (const execution of trace.executions) {
    const { query, executor, when, stack, fails } = execution
    if (query.kind === 'opaque') throw query.problem
    if (overlaps(executed, when)) throw refuse('runs more than one query', stack.at(-1))
    executed = or(executed, when)
    const kind = kindOf(query)
    // Inputs on which `before` fails are left out, which would hide all that its `catch` is there for.
    if (name === 'before' && kind !== 'select' && overlaps(and(when, fails), completes)) {
      throw refuse('carries on when its write fails', stack.at(-1))
    }
    const { text, counts, fields, ...rows } = treatmentOf(machine, execution, returned, completes)
    read.push(kind === 'select' ? fields : undefined)
    if (counts && isCountedKind(kind)) {
      const counted = canCompareCounts(dialect) ? countingChain(query) : undefined
      if (!counted) throw refuse('uses the number of rows that it wrote, which is not compared here', stack.at(-1))
      branches.push({ query: counted, executor, when, firstRowOnly: false, requiresRow: false })
    } else {
      branches.push({ query, executor, when, ...rows })
    }
    treatments.push({
      when,
      value: text,
      problem: refuse('processes its rows in JavaScript, unlike the other side', stack.at(-1)),
    })
    // Loops over the rows come after the query, and limit nothing about it.
    if (trace.executions.length === 1 && implies(completes, when)) bound = execution.bound
  }

  machine.reach = completes
  for (const { when: condition, value } of completes === NEVER ? [] : machine.cases(returned)) {
    const when = and(completes, condition)
    if (is(value, 'opaque')) throw value.problem
    if (is(value, 'chain')) {
      if (overlaps(when, executed)) throw refuse('runs one query and returns another')
      branches.push({ query: value, when, firstRowOnly: false, requiresRow: false })
      treatments.push({ when, value: '', problem: refuse('processes its rows unlike the other side') })
    } else if (!implies(when, executed)) {
      const isEmpty =
        is(value, 'array') && value.items.every((item) => and(and(when, not(executed)), item.when) === NEVER)
      if (!isEmpty && value !== undefined && value !== null)
        throw refuse('returns something other than a query or its rows')
      skips.push({ when: and(when, not(executed)), value: isEmpty ? '[]' : value === null ? 'null' : 'undefined' })
    }
  }
  if (branches.length === 0) {
    const cause = thrown[0] ? `always throws: ${thrown[0].value}` : 'returns no query'
    throw new Problem('invalid', `\`${name}\` ${cause}`, placeOf(node))
  }
  const loopsOverRows = bound !== trace.bound
  const readsFields = read.length === branches.length && read.every((it) => it !== undefined)
  return { branches, thrown, bound, loopsOverRows, treatments, skips, ...(readsFields && { fields: read.flat() }) }
}

function treatmentOf(
  machine: Machine,
  execution: Execution,
  returned: JsValue,
  completes: Condition,
): { readonly text: string; readonly counts?: boolean; readonly fields?: string[] } & ReturnType<typeof rowsSeenBy> {
  const { result, method, when, fails, query } = execution
  const seen = rowsSeenBy(method)
  const succeeds = and(when, not(fails))
  const throws = and(succeeds, any(machine.trace.thrown.map((thrown) => thrown.when)))
  machine.reach = and(when, completes)
  const results = machine.describer()
  const text = machine.isLive() ? results.value(returned) : 'throws'
  // The rows as they came, before any change in place.
  const changes = [...machine.trace.replaced]
  machine.trace.replaced.clear()
  machine.reach = when
  const isWrapped = is(result, 'unknown') && result.shape.field !== undefined
  const rows = isWrapped ? machine.get(result, 'rows') : result
  const first = seen.firstRowOnly ? result : machine.get(rows, '0')
  const isEmpty = and(succeeds, equals(machine, first, undefined))

  for (const [original, cell] of changes) machine.trace.replaced.set(original, cell)

  const hasRows = kindOf(query) === 'select' || (is(query, 'chain') && hasReturning(query))
  const isDropped = text === 'undefined' && !hasRows && and(fails, and(when, completes)) === NEVER
  const isWhole = [result, rows].some((it) => is(it, 'unknown') && it.key === text) || isDropped
  if (isWhole || text === new Describer(and(when, completes)).value(first)) {
    const firstRowOnly = seen.firstRowOnly || !isWhole
    if (throws === NEVER) return { text: '', ...seen, firstRowOnly }
    if (throws === isEmpty) return { text: '', firstRowOnly, requiresRow: true }
  }
  machine.reach = when
  const errors = machine.describer()
  const unless = errors.condition(simplify(throws, succeeds))
  const counts = readsCount([...results.unknowns, ...errors.unknowns])
  errors.list([...machine.trace.handedOut, ...machine.trace.thrown.map(({ value }) => value)])
  const isPlain = is(result, 'unknown') && !isWrapped && changes.length === 0 && text !== 'undefined'
  const fields = isPlain ? fieldsRead(result, [results, errors]) : undefined
  return { text: `${text} unless ${unless}`, counts, fields, ...seen }
}

/** Throws unless both sides process their rows alike, since only then do equal rows give equal results. */
export function checkTreatments(before: SideRun, after: SideRun): void {
  const overlap = (left: Guarded<string>, right: Guarded<string>): boolean => overlaps(left.when, right.when)
  const pluginsOf = ({ query }: QueryBranch): string => (is(query, 'chain') ? resultPlugins(query) : '')
  for (const branch of before.branches) {
    if (after.branches.some((it) => overlaps(it.when, branch.when) && pluginsOf(it) !== pluginsOf(branch))) {
      throw new Problem('unsupported', 'the two sides pass their rows through different plugins')
    }
  }
  for (const [one, other] of [
    [before, after],
    [after, before],
  ] as const) {
    for (const treatment of one.treatments) {
      const differs = other.treatments.some((it) => overlap(it, treatment) && it.value !== treatment.value)
      const isMapped =
        treatment.value.startsWith('[') || /^\(result\)\.execute\(\)\.(?:map|filter)\(/.test(treatment.value)
      const skipped = other.skips.filter((skip) => overlap(skip, treatment))
      if (treatment.value && (differs || skipped.some((skip) => !isMapped || skip.value !== '[]')))
        throw treatment.problem
    }
    for (const skip of one.skips) {
      const others = [
        ...other.skips,
        ...other.branches.map(({ when, query, firstRowOnly }) => ({
          when,
          value: kindOf(query) !== 'select' ? skip.value : firstRowOnly ? 'undefined' : '[]',
        })),
      ]
      const clash = others.find((it) => overlap(it, skip) && it.value !== skip.value)
      if (clash)
        throw new Problem('unsupported', `with no rows, one side returns ${skip.value} and the other ${clash.value}`)
    }
  }
}
