// What the driver makes of the parameters of a statement, as far as that shows before their SQL types are known.
import * as build from '../../core/algebra/build.js'
import type { Expression } from '../../core/algebra/operators.js'
import type { HostValue, SqlPart } from '../../core/pair/pair.js'
import type { ParameterKind } from '../../sql/drivers/drivers.js'
import type { HostValues } from './host-value.js'

/** A parameter of a kind that the driver cannot send. */
export interface Unsendable {
  readonly kind: ParameterKind
  /** The condition on the arguments under which the statement has it. */
  readonly when: Expression
}

/** An array of known length as its elements between commas. An array among them is a row. */
function expanded(elements: readonly HostValue[], host: HostValues): SqlPart[] {
  return elements.flatMap((value, index) => [
    ...(index > 0 ? [', '] : []),
    ...(value.kind === 'array' ? ['(', ...expanded(value.elements, host), ')'] : written(value, host)),
  ])
}

function written(value: HostValue, host: HostValues): SqlPart[] {
  if (value.kind === 'array' && value.elements.length > 0) return expanded(value.elements, host)
  if (value.kind === 'input' && host.isArray(value)) return [{ kind: 'list', name: value.name }]
  if (value.kind !== 'constant' || !(typeof value.value === 'number' || value.from === 'bigint'))
    return [{ kind: 'value', value }]
  // The space keeps `1-?` from starting a comment.
  return [`${Number(value.value) < 0 ? ' ' : ''}${String(value.value)}`]
}

/** The statement with the numbers and lists that the driver writes into its text. */
export function withWrittenValues(parts: readonly SqlPart[], host: HostValues): readonly SqlPart[] {
  if (!host.args.driver.writesLiterals) return parts
  return parts.flatMap((part): SqlPart[] => {
    if (typeof part === 'string' || part.kind === 'list') return [part]
    return part.kind === 'value' ? written(part.value, host) : [{ ...part, parts: withWrittenValues(part.parts, host) }]
  })
}

function kindOf(value: HostValue, host: HostValues): ParameterKind | undefined {
  if (host.isArray(value)) return 'array'
  if (value.kind === 'constant' && value.from === 'object') return 'object'
  const type = host.hostType(value)
  return type === 'boolean' || type === 'date' || type === 'object' ? type : undefined
}

function unsendableIn(value: HostValue, when: Expression, host: HostValues): Unsendable[] {
  const { cannotSend } = host.args.driver
  if (value.kind === 'conditional') {
    const test = host.truthy(value.when)
    return [
      ...unsendableIn(value.then, build.and(when, test), host),
      ...unsendableIn(value.otherwise, build.and(when, build.not(test)), host),
    ]
  }
  const kind = kindOf(value, host)
  const missing = cannotSend.undefined === undefined ? build.FALSE : host.isUndefined(value)
  return [
    ...(kind && cannotSend[kind] ? [{ kind, when: build.and(when, build.not(host.isNullish(value))) }] : []),
    ...(missing === build.FALSE ? [] : [{ kind: 'undefined', when: build.and(when, missing) } as const]),
  ]
}

export function unsendableParameters(parts: readonly SqlPart[], when: Expression, host: HostValues): Unsendable[] {
  if (Object.keys(host.args.driver.cannotSend).length === 0) return []
  return parts.flatMap((part) => {
    if (typeof part === 'string') return []
    if (part.kind === 'guarded') return unsendableParameters(part.parts, build.and(when, host.truthy(part.when)), host)
    if (part.kind === 'value') return unsendableIn(part.value, when, host)
    const kind = kindOf({ kind: 'element', name: part.name, index: 0 }, host)
    return kind && host.args.driver.cannotSend[kind] ? [{ kind, when }] : []
  })
}
