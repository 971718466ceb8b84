// Following a helper that only computes data can be costly. Past the budget, its result becomes an unknown.
import type { ts } from 'ts-morph'
import { is, reachableFrom, type Value } from '../values/value.js'
import { type Allowance, type Machine, Overspent } from './machine.js'
import { waits } from '../libraries/runtime-values.js'
import { forgetContents, isFragment, touchesSql } from './unfollowed.js'

function mayLeadToQuery(machine: Machine, value: Value): boolean {
  return (
    isFragment(value) ||
    (is(value, 'closure') && (waits(machine, value.node) || touchesSql(machine, value.node, value.scope)))
  )
}

/** `inputs` are what the code could change in place. */
export function withinAllowance(
  machine: Machine,
  code: ts.Node,
  inputs: readonly Value[],
  follow: () => Value,
  giveUp: () => Value,
): Value {
  const { trace, reach, node, catching, changes, allowance: outer } = machine
  const budget = machine.settings.limits.helper
  const given = budget && !machine.builder.mentionsSql(code) ? reachableFrom(inputs) : undefined
  if (!budget || !given || given.some((value) => mayLeadToQuery(machine, value))) return follow()
  const { splits, bound } = trace
  const lengths = [machine.frames.length, trace.thrown.length, trace.executions.length] as const
  const own: Allowance = {
    splits: splits + budget.splits,
    steps: trace.steps + budget.steps,
    nodesLeft: machine.symbols.nodesLeft - budget.nodes,
    terms: trace.terms.length,
  }
  const changed = (machine.changes = new Set())
  const occurrences = new Map([...trace.occurrences].map(([name, slots]) => [name, [...slots]]))
  try {
    machine.allowance = own
    const result = follow()
    const isData = trace.terms.length === own.terms && given.every(({ kind }) => kind !== 'opaque')
    if (isData && reachableFrom([result]).some(({ kind }) => kind === 'opaque')) throw new Overspent()
    return result
  } catch (error) {
    if (!(error instanceof Overspent)) throw error
    ;[machine.frames.length, trace.thrown.length, trace.executions.length] = lengths
    // The attempt counts for a quarter, so that a caller gives up too if it makes several.
    Object.assign(trace, { splits: splits + budget.splits / 4, bound, occurrences })
    Object.assign(machine, { reach, node, catching, allowance: undefined })
    const result = giveUp()
    const name = machine.describer().value(result)
    given.forEach((value, index) => {
      const target = 'contents' in value ? value.contents : value
      const isChanged = [...changed].some((it) => it === target)
      if (isChanged) forgetContents(machine, value, `value ${index + 1} after ${name}`, false)
    })
    return result
  } finally {
    machine.allowance = outer
    machine.changes = changes
    for (const target of changed) changes?.add(target)
  }
}
