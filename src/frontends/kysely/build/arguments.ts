// Turns the evaluator's values into real arguments for Kysely. Wherever Kysely would inspect an unknown, the query is
// built once for each value that matters.
import type { HostValue } from '../../../core/pair/pair.js'
import { type Problem, unsupported } from '../../../core/problem.js'
import { Describer } from '../../../host/values/describe.js'
import { ALWAYS, and, any, constant, implies, not } from '../../../host/values/logic.js'
import { isArrayLike, isListable } from '../../../host/values/symbols.js'
import { casesOf, choose } from '../../../host/values/union.js'
import {
  type ArrayValue,
  type Condition,
  type Guarded,
  is,
  isPrimitive,
  type ObjectValue,
  reachableFrom,
  type SingleValue,
  typeOfUnknown,
  type UnknownValue,
  type JsValue,
} from '../../../host/values/value.js'
import { arrayOf, plain, type Shape, UNRESOLVED } from '../../../host/types/shape.js'
import { MARK, ValuePlaceholder } from './parts.js'
import type { ArgumentRole } from './roles.js'
import { explore } from './routes.js'
import { type QueryBuild, QueryFailure, MOST_PATHS } from './state.js'
import { GENERATED_SQL } from '../../../sql/dialects/flags/generated-sql.js'

/** A list whose items can be present in more combinations than this becomes one unknown array. */
const MOST_LAYOUTS = 12

export function buildArgument(build: QueryBuild, value: JsValue, role: ArgumentRole, operator?: unknown): unknown {
  const { route, shared } = build
  const cases = casesOf(value, route.when)
  const isPassedOn = role === 'value' || (role === 'operand' && !/^(?:is|is not|in|not in)$/.test(String(operator)))
  if (isPassedOn && cases.length > 1 && cases.every((item) => isScalar(item.value))) {
    const key = new Describer(route.when).value(value)
    if (!shared.runtime.watch.inspected.has(key)) return placeholder(build, key, value)
  }
  const single = route.pick(value)
  if (isPrimitive(single)) {
    if (typeof single === 'string' && single.includes(MARK)) throw unsupported('a string holds a NUL character')
    if (typeof single === 'number' && !Number.isFinite(single)) return placeholder(build, String(single), single)
    if (role === 'operand' && isIn(operator))
      throw new QueryFailure(`\`${operator}\` is given ${String(single)}, and no list`)
    return single
  }
  switch (single.kind) {
    case 'opaque':
      throw single.problem
    case 'chain':
      return build.chain(single, role)
    case 'lambda':
      return (given: unknown): unknown => {
        build.parameters.set(single.parameter, given)
        return build.argument(single.body, role === 'row' || role === 'condition' ? role : 'structure')
      }
    case 'unknown':
      return unknownArgument(build, single, role, operator)
    case 'array':
      return arrayArgument(build, single, role, operator)
    case 'object':
      if (role === 'value' || role === 'operand' || role === 'literal' || role === 'listed') break
      if (single.class) throw unsupported("cannot give Kysely an instance of the project's own class")
      return record(build, single, role)
  }
  if (role !== 'value' && role !== 'operand') throw unsupported(`cannot give Kysely this ${single.kind}`)
  return serialized(build, single)
}

function isIn(operator: unknown): operator is string {
  return operator === 'in' || operator === 'not in'
}

function isScalar(value: SingleValue): boolean {
  return isPrimitive(value) || (value.kind === 'unknown' && !isArrayLike(value))
}

function placeholder(build: QueryBuild, key: string, value: JsValue): unknown {
  const { inputs, samples } = build.shared
  for (const item of casesOf(value, build.route.when))
    if (is(item.value, 'unknown')) item.value.usage.passedWhole = true
  return samples.has(key)
    ? samples.get(key)
    : new ValuePlaceholder(key, { kind: 'value', value: inputs.value(value, build.route.when) })
}

function unknownArgument(build: QueryBuild, unknown: UnknownValue, role: ArgumentRole, operator: unknown): unknown {
  const { route, shared } = build
  const { symbols, runtime } = shared
  if (unknown.shape.type === 'function') throw unsupported(`cannot follow the callback \`${unknown.key}\``)
  if (role === 'values' || (role === 'operand' && isIn(operator))) unknown.usage.type ??= 'array'
  const isArray = isArrayLike(unknown)
  if (!isArray && role === 'operand' && isIn(operator) && unknown.shape.type === 'unknown') {
    // Elsewhere the code compares it with a constant, so it is a list only some of the time.
    const origin = { from: unknown.from, restsOn: new Set([unknown]) }
    return listOf(
      build,
      symbols.unknown(
        `${unknown.key} as array`,
        arrayOf(() => UNRESOLVED),
        origin,
      ),
      operator,
    )
  }
  const isTested = role === 'filter' || operator === 'is' || operator === 'is not'
  const isInspected = runtime.watch.inspected.has(unknown.key)
  const isPassedOn = role === 'value' || role === 'listed' || role === 'literal' || (role === 'operand' && !isArray)
  if (!isPassedOn || isTested || isInspected) {
    const isNullish = isPassedOn
      ? any([symbols.isUndefined(unknown, true), symbols.isNull(unknown)])
      : symbols.isKnownNullish(unknown)
    if (route.decide(isNullish))
      return build.argument(choose(symbols.isUndefined(unknown, true), undefined, null), role, operator)
  }
  const needsValue = !isPassedOn || isInspected || role === 'literal' || (isTested && unknown.shape.type === 'boolean')
  const members = needsValue ? symbols.enumerate(unknown) : undefined
  if (members !== undefined) return build.argument(members, role, operator)

  if (isArray && isPassedOn && isListable(unknown) && !isInspected) return placeholder(build, unknown.key, unknown)
  if (isArray && role === 'operand' && isIn(operator)) return listOf(build, unknown, operator)
  if (isArray) return arrayArgument(build, elementsOf(build, unknown), role, operator)
  if (isPassedOn) {
    const special = runtime.watch.inspected
      .get(unknown.key)
      ?.find((value) => route.decide(symbols.equals(unknown, value)))
    return special ?? placeholder(build, unknown.key, unknown)
  }
  if (role === 'direction') {
    const direction = ['asc', 'desc'].find((text) => route.decide(symbols.equals(unknown, text)))
    if (!direction) throw new QueryFailure('Invalid order by direction')
    return direction
  }
  if (role === 'row' || role === 'filter' || unknown.shape.keys?.()) return record(build, unknown, role)
  if (unknown.formula?.operator === 'concat') {
    return unknown.formula.operands.map((operand) => String(build.argument(operand, 'structure'))).join('')
  }
  if (!shared.allowsHoles) throw dependsOn(unknown)
  return shared.markers.hole(
    new ValuePlaceholder(unknown.key, { kind: 'value', value: shared.inputs.value(unknown, route.when) }),
  )
}

function dependsOn({ key }: UnknownValue): Problem {
  return unsupported(`the SQL itself depends on \`${key}\`, which is known only at run time`)
}

/** The real array that stands for a runtime array in `in (...)`. */
export function listOf(build: QueryBuild, array: UnknownValue, operator: string): unknown {
  const { symbols, inputs, runtime } = build.shared
  const key = `...${array.key}`
  if (!isListable(array) || runtime.watch.inspected.has(key)) {
    return arrayArgument(build, elementsOf(build, array), 'operand', operator)
  }
  if (runtime.watch.looksForEmptyLists() && !build.route.decide(symbols.isLonger(array, 0))) return []
  return [new ValuePlaceholder(key, { kind: 'list', name: inputs.name(array) })]
}

export function elementsOf({ shared }: QueryBuild, array: UnknownValue): ArrayValue {
  const { items, bound } = shared.symbols.elements(array)
  shared.bound = and(shared.bound, bound)
  return { kind: 'array', items, born: ALWAYS }
}

function arrayArgument(build: QueryBuild, array: ArrayValue, role: ArgumentRole, operator: unknown): unknown {
  const { route } = build
  const isWhole = role === 'value' || role === 'listed' || role === 'literal'
  const isData = array.items.every((item) => casesOf(item.value).every(({ value }) => isScalar(value)))
  const isTangled = (): boolean =>
    !explore(route.when, MOST_LAYOUTS, false, (inner) => array.items.map(({ when }) => inner.decide(when))).complete
  if (isData && (isWhole || isIn(operator)) && isTangled()) {
    return build.argument(
      standInFor(
        build,
        array,
        arrayOf(() => UNRESOLVED),
      ),
      role,
      operator,
    )
  }
  if (isWhole && !isData) return serialized(build, array)
  const values = array.items.filter(({ when }) => route.decide(when)).map(({ value }) => value)
  if (isWhole) {
    const elements = values.map((value): HostValue => build.shared.inputs.value(value, route.when))
    return new ValuePlaceholder(new Describer(route.when).value(array), {
      kind: 'value',
      value: { kind: 'array', elements },
    })
  }
  if (role === 'row' && values.length === 0)
    throw new QueryFailure('the statement inserts no rows, which is a syntax error')
  const inner = role === 'operand' || role === 'values' ? 'value' : role === 'row' ? role : 'structure'
  return values.map((value) => build.argument(value, inner))
}

function record(build: QueryBuild, source: ObjectValue | UnknownValue, role: ArgumentRole): Record<string, unknown> {
  const dropsUndefined = role === 'row' || role === 'filter'
  const entries = fieldsIn(build, source).flatMap(([name, { when, value }]): [string, unknown][] => {
    const isThere = dropsUndefined ? and(when, not(isUndefined(build, value))) : when
    if (
      role === 'row' &&
      build.route.isOpen(isThere) &&
      2 ** ++build.optionalFields > MOST_PATHS &&
      !build.shared.sample
    ) {
      throw unsupported(`the row has so many optional fields that the query takes more than ${MOST_PATHS} forms`)
    }
    if (!build.route.decide(isThere)) return []
    if (role === 'filter') return [[name, build.argument(value, 'operand', 'is')]]
    return [[name, build.argument(value, role === 'row' || role === 'values' ? 'value' : 'structure')]]
  })
  if (role === 'row' && entries.length === 0 && !GENERATED_SQL[build.shared.runtime.dialect].allowsEmptyRow) {
    throw new QueryFailure('the statement sets no column, which is a syntax error')
  }
  return Object.fromEntries(entries)
}

export function fieldsIn(build: QueryBuild, source: SingleValue): [string, Guarded][] {
  if (isPrimitive(source)) return []
  if (source.kind === 'opaque') throw source.problem
  if (source.kind === 'object')
    return [...new Map([...fieldsIn(build, build.route.pick(source.rest)), ...source.fields])]
  if (source.kind !== 'unknown') throw unsupported(`cannot list the fields of this ${source.kind}`)
  const keys = source.shape.keys?.()
  if (!keys) throw unsupported(`cannot tell which fields \`${source.key}\` has, as its type is not known`)
  return keys.map((name) => [name, { when: ALWAYS, value: build.shared.symbols.field(source, name) }])
}

export function isUndefined({ shared }: QueryBuild, value: JsValue): Condition {
  const test = (single: SingleValue): Condition =>
    is(single, 'unknown') ? shared.symbols.isUndefined(single, true) : constant(single === undefined)
  return any(casesOf(value).map((item) => and(item.when, test(item.value))))
}

/** An object as a parameter. What is sent for it is up to the driver. */
function serialized(build: QueryBuild, value: SingleValue): unknown {
  const known = is(value, 'object') ? jsonOf(value, build.route.when) : undefined
  if (known !== undefined)
    return new ValuePlaceholder(known, { kind: 'value', value: { kind: 'constant', value: known, from: 'object' } })
  const unknown = standInFor(build, value, plain('object'))
  return placeholder(build, unknown.key, unknown)
}

function jsonOf(original: JsValue, context: Condition): string | undefined {
  const [only, other] = casesOf(original, context)
  const value = only?.value
  if (other || typeof value === 'bigint' || value === undefined) return undefined
  if (isPrimitive(value)) return JSON.stringify(value)
  const isPlain = value.kind === 'object' && !value.class && value.rest === undefined
  const entries = isPlain ? [...value.fields] : value.kind === 'array' ? Object.entries(value.items) : undefined
  const texts = entries?.map(([name, item]) => {
    const text = implies(context, item.when) ? jsonOf(item.value, context) : undefined
    return text && (isPlain ? `${JSON.stringify(name)}:${text}` : text)
  })
  if (!texts || texts.includes(undefined)) return undefined
  return isPlain ? `{${texts.join()}}` : `[${texts.join()}]`
}

function standInFor({ shared, route }: QueryBuild, value: JsValue, shape: Shape): UnknownValue {
  for (const inner of reachableFrom([value])) {
    if (inner.kind === 'opaque') throw inner.problem
    if (inner.kind === 'chain' || inner.kind === 'lambda') throw unsupported('a builder is inside a value')
  }
  const describer = new Describer(route.when)
  return shared.symbols.unknown(describer.value(value), shape, { from: [...describer.unknowns] })
}

export function mayBeArray(value: SingleValue): value is UnknownValue {
  return is(value, 'unknown') && ['array', 'unknown'].includes(typeOfUnknown(value))
}
