// Runs one side of a rule, and works out which query's rows its caller gets.
import { Problem } from '../../problem.js'
import { type Branch, rowsSeenBy } from '../build/side.js'
import { kindOf } from '../evaluate/builders.js'
import { type Callable, thrownBy } from '../evaluate/evaluator.js'
import type { Execution, Machine } from '../evaluate/machine.js'
import { equals } from '../evaluate/operators.js'
import { placeOf } from '../project/syntax.js'
import { Describer } from '../symbolic/describe.js'
import { and, any, implies, NEVER, not, or, overlaps, simplify } from '../symbolic/logic.js'
import { type Condition, type Guarded, is, type Value } from '../symbolic/value.js'

export interface SideRun {
  readonly branches: readonly Branch[]
  readonly thrown: readonly Guarded<string>[]
  readonly bound: Condition
  /** What JavaScript does to the rows of each branch, as canonical text. Empty where it hands them on as they are. */
  readonly treatments: readonly (Guarded<string> & { readonly problem: Problem })[]
  /** What it returns in place of rows when it runs no query. */
  readonly skips: readonly Guarded<string>[]
}

export function runSide(machine: Machine, { callee, self }: Callable, args: readonly Value[], name: string): SideRun {
  const { node } = machine
  machine.restart()
  const returned = machine.call(callee, args, self)
  const { trace, reach: completes } = machine
  const branches: Branch[] = []
  const treatments: SideRun['treatments'][number][] = []
  const skips: Guarded<string>[] = []
  const thrown = thrownBy(machine)
  let bound = trace.bound
  let executed = NEVER
  const refuse = (message: string, at = node): Problem =>
    new Problem('unsupported', `\`${name}\` ${message}`, placeOf(at))

  for (const execution of trace.executions) {
    const { query, executor, when, stack } = execution
    if (query.kind === 'opaque') throw query.problem
    if (overlaps(executed, when)) throw refuse('runs more than one query', stack.at(-1))
    executed = or(executed, when)
    const { text, ...rows } = treatmentOf(machine, execution, returned, completes)
    branches.push({ query, executor, when, ...rows })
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
    if (is(value, 'term')) {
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
  return { branches, thrown, bound, treatments, skips }
}

function treatmentOf(
  machine: Machine,
  execution: Execution,
  returned: Value,
  completes: Condition,
): { readonly text: string } & ReturnType<typeof rowsSeenBy> {
  const { result, method, when, fails, query } = execution
  const seen = rowsSeenBy(method)
  const succeeds = and(when, not(fails))
  const throws = and(succeeds, any(machine.trace.thrown.map((thrown) => thrown.when)))
  const describe = (value: Value): string => {
    machine.reach = and(when, completes)
    return machine.isLive() ? machine.describer().value(value) : 'throws'
  }
  const text = describe(returned)
  // The rows as they came, before any change in place.
  const changes = [...machine.trace.replaced]
  machine.trace.replaced.clear()
  machine.reach = when
  const isWrapped = is(result, 'unknown') && result.shape.field !== undefined
  const rows = isWrapped ? machine.get(result, 'rows') : result
  const first = seen.firstRowOnly ? result : machine.get(rows, '0')
  const isEmpty = and(succeeds, equals(machine, first, undefined))

  for (const [original, cell] of changes) machine.trace.replaced.set(original, cell)

  const isDropped = text === 'undefined' && kindOf(query) !== 'select' && and(fails, and(when, completes)) === NEVER
  const isWhole = [result, rows].some((it) => is(it, 'unknown') && it.key === text) || isDropped
  if (isWhole || text === new Describer(and(when, completes)).value(first)) {
    const firstRowOnly = seen.firstRowOnly || !isWhole
    if (throws === NEVER) return { text: '', ...seen, firstRowOnly }
    if (throws === isEmpty) return { text: '', firstRowOnly, requiresRow: true }
  }
  machine.reach = when
  return { text: `${text} unless ${machine.describer().condition(simplify(throws, succeeds))}`, ...seen }
}

/** Equal rows give equal results only if both sides do the same to them. */
export function checkTreatments(before: SideRun, after: SideRun): void {
  const overlap = (left: Guarded<string>, right: Guarded<string>): boolean => overlaps(left.when, right.when)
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
