// Following a helper that only computes data can be costly. Past the budget, its result becomes an unknown.
import type { ts } from 'ts-morph'
import { is, reachableFrom, type JsValue } from '../values/value.js'
import { type HelperBudget, type Machine, HelperBudgetExceeded } from './machine.js'
import { waits } from '../libraries/runtime-values.js'
import { forgetContents, isFragment, touchesSql } from './unfollowed.js'

function mayLeadToQuery(machine: Machine, value: JsValue): boolean {
  return (
    isFragment(value) ||
    (is(value, 'closure') && (waits(machine, value.node) || touchesSql(machine, value.node, value.scope)))
  )
}

/**
 * Gives the result of `follow`, or that of `giveUp` if the budget runs out. `inputs` are what the code could change.
 */
export function withinHelperBudget(
  machine: Machine,
  code: ts.Node,
  inputs: readonly JsValue[],
  follow: () => JsValue,
  giveUp: () => JsValue,
): JsValue {
  const { trace, reach, node, catching, changes, helperBudget: outer } = machine
  const budget = machine.settings.limits.helper
  const given = budget && !machine.builder.mentionsSql(code) ? reachableFrom(inputs) : undefined
  if (!budget || !given || given.some((value) => mayLeadToQuery(machine, value))) return follow()
  const { splits, bound } = trace
  const lengths = [machine.frames.length, trace.thrown.length, trace.executions.length] as const
  const own: HelperBudget = {
    splits: splits + budget.splits,
    steps: trace.steps + budget.steps,
    nodesLeft: machine.symbols.nodesLeft - budget.nodes,
    builderCalls: trace.builderCalls.length,
  }
  const changed = (machine.changes = new Set())
  const occurrences = new Map([...trace.occurrences].map(([name, slots]) => [name, [...slots]]))
  try {
    machine.helperBudget = own
    const result = follow()
    const isData = trace.builderCalls.length === own.builderCalls && given.every(({ kind }) => kind !== 'opaque')
    if (isData && reachableFrom([result]).some(({ kind }) => kind === 'opaque')) throw new HelperBudgetExceeded()
    return result
  } catch (error) {
    if (!(error instanceof HelperBudgetExceeded)) throw error
    ;[machine.frames.length, trace.thrown.length, trace.executions.length] = lengths
    // A failed attempt costs the caller a quarter of a budget, so that a caller with several of them gives up too.
    Object.assign(trace, { splits: splits + budget.splits / 4, bound, occurrences })
    Object.assign(machine, { reach, node, catching, helperBudget: undefined })
    const result = giveUp()
    const name = machine.describer().value(result)
    given.forEach((value, index) => {
      const target = 'contents' in value ? value.contents : value
      const isChanged = [...changed].some((it) => it === target)
      if (isChanged) forgetContents(machine, value, `value ${index + 1} after ${name}`, false, [code])
    })
    return result
  } finally {
    machine.helperBudget = outer
    machine.changes = changes
    for (const target of changed) changes?.add(target)
  }
}
