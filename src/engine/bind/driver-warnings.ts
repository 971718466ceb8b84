// Differences that come from the driver alone. They are warnings, since an application may convert its own values.
import * as build from '../../core/algebra/build.js'
import { at } from '../../core/algebra/lists.js'
import type { Expression } from '../../core/algebra/operators.js'
import { sameRepresentation } from '../../core/algebra/type-compatibility.js'
import type { DriverRules, ParameterKind } from '../../sql/drivers/drivers.js'
import { changedType } from '../../sql/drivers/returned.js'
import { matchColumns, namesOf, returnsThroughDriver } from './align.js'
import type { ArgumentCase, LoweredPair } from './cases.js'

export interface DriverWarning {
  readonly reason: string
  /** The case, narrowed to the arguments for which the warning applies. */
  readonly argumentCase: ArgumentCase
}

const KIND_NAMES: Readonly<Record<ParameterKind, string>> = {
  boolean: 'a boolean',
  date: 'a Date',
  array: 'an array',
  object: 'an object',
  undefined: 'undefined',
}

/** If `before` has a parameter of the same kind, the application must have some way to convert it. */
function newlyUnsendable(argumentCase: ArgumentCase, { name, cannotSend }: DriverRules): DriverWarning[] {
  const [before, after] = argumentCase.runs
  return after.unsendable.map(({ kind, when }) => {
    const earlier = before.unsendable.filter((other) => other.kind === kind).map((other): Expression => other.when)
    const isNew = kind === 'undefined' || earlier.length === 0 ? build.not(build.or(...earlier)) : build.FALSE
    return {
      reason: `\`after\` passes ${KIND_NAMES[kind]} as a parameter, which ${name} ${cannotSend[kind] ?? ''}`,
      argumentCase: { ...argumentCase, given: build.and(argumentCase.given, when, isNew) },
    }
  })
}

function changedTypes(argumentCase: ArgumentCase, { source, host }: LoweredPair): DriverWarning[] {
  const [before, after] = argumentCase.runs.map(({ statement }) => statement.query)
  if (!before || !after || !returnsThroughDriver(source)) return []
  const { driver } = host.args
  const changes = (matchColumns(namesOf(before), namesOf(after), source) ?? []).flatMap(([left, right]) => {
    const [old, now] = [at(before.outputs, left), at(after.outputs, right)]
    // Other columns are equal only where both are NULL, or are compared as the caller gets them.
    const isComparable = sameRepresentation(old.type, now.type)
    const types = isComparable ? changedType(old.type, now.type, driver) : undefined
    return types ? [`"${now.name}" as ${types[1]}, where it was ${types[0]}`] : []
  })
  const reason = `${driver.name} now returns ${changes.join(', and ')}, unless the application sets its own parsers`
  return changes.length > 0 ? [{ reason, argumentCase }] : []
}

/** What would keep the pair from passing, if some arguments reach it. */
export function driverWarnings(pair: LoweredPair): DriverWarning[] {
  return pair.cases
    .flatMap((each) => [...newlyUnsendable(each, pair.host.args.driver), ...changedTypes(each, pair)])
    .filter(({ argumentCase }) => !build.conjunctsOf(argumentCase.given).includes(build.FALSE))
}
