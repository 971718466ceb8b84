// What `verieql scan` found.
import type { Span } from './optional-parts.js'

export interface ScannedQuery {
  readonly id: string
  readonly file: string
  readonly line: number
  readonly kind: string
  /** `ok` means that it reached the algebra, and so could be verified. */
  readonly status: 'ok' | 'unsupported' | 'invalid'
  readonly sql?: string
  /** The parts of `sql` that only some calls send, as offsets. */
  readonly optional?: readonly Span[]
  readonly reason?: string
  /** For a query that only some calls make invalid: values that do, as JavaScript, by their names in the code. */
  readonly arguments?: Readonly<Record<string, string>>
}

export interface ScanReport {
  readonly queries: readonly ScannedQuery[]
  /** Files and schemas that could not be read at all. */
  readonly errors: readonly string[]
  readonly notes: readonly string[]
}

/** The reason, with the arguments that lead to it. */
export function reasonWithCall({ reason = '', arguments: values }: Pick<ScannedQuery, 'reason' | 'arguments'>): string {
  const given = Object.entries(values ?? {}).map(([name, value]) => `${name} = ${value}`)
  return given.length > 0 ? `${reason}, when ${given.join(', ')}` : reason
}

/** The engine's values for inputs, under the code's own names. */
export function writtenArguments(
  values: Readonly<Record<string, unknown>> | undefined,
  labels: Readonly<Record<string, string>>,
): Pick<ScannedQuery, 'arguments'> {
  const write = ([name, value]: [string, unknown]): [string, string] => [
    labels[name] ?? name,
    value === undefined ? 'undefined' : JSON.stringify(value),
  ]
  return values ? { arguments: Object.fromEntries(Object.entries(values).map(write)) } : {}
}
