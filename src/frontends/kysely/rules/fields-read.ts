// Which columns of its rows a side looks at. A rewrite is free to change the others, as its caller never sees them.
import type { Side } from '../../../core/pair/pair.js'
import type { KyselyRuntime } from '../build/state.js'
import type { Describer } from '../../../host/values/describe.js'
import { casesOf } from '../../../host/values/union.js'
import { is, type UnknownValue, type JsValue } from '../../../host/values/value.js'

/** Matches the end of a key such as `(result)[0].id`, after the name of the result. It captures the field, if any. */
const PART = /^(?:\[(?:i|\d+)\])?(?:\.([\p{L}_$][\p{L}\d_$]*))?$/u

/** The fields of `result` that the described values follow from. Undefined if they may follow from whole rows. */
export function fieldsRead(result: UnknownValue, described: readonly Describer[]): string[] | undefined {
  const partOf = ({ key }: UnknownValue): RegExpExecArray | null =>
    key.startsWith(result.key) ? PART.exec(key.slice(result.key.length)) : null
  const isRows = (unknown: UnknownValue): boolean => {
    const part = partOf(unknown)
    return part !== null && part[1] === undefined
  }
  // To ask whether there is a row is not to read it.
  const pending = new Set(
    described.flatMap(({ unknowns, shown }) => [...unknowns].filter((it) => shown.has(it) || !isRows(it))),
  )
  const fields = new Set<string>()
  for (const unknown of pending) {
    const { formula, from, asLongAs } = unknown
    if (formula?.operator === 'length' && sourcesOf(unknown).every(isRows)) continue
    const field = partOf(unknown)?.[1]
    if (field !== undefined) fields.add(field)
    else if (isRows(unknown) || from?.length === 0 || unknown.isOutside) return undefined
    // The sources of a `map` are its array, and then what its callback reads.
    else for (const source of sourcesOf(unknown).slice(asLongAs && from?.[0] === result ? 1 : 0)) pending.add(source)
  }
  return [...fields]
}

/** The unknowns, and all that they were computed from by any number of steps. */
export function withSources(unknowns: Iterable<UnknownValue>): UnknownValue[] {
  const reached = new Set(unknowns)
  for (const unknown of reached) for (const source of sourcesOf(unknown)) reached.add(source)
  return [...reached]
}

/** The unknowns that this one was computed from. */
function sourcesOf({ from = [], formula }: UnknownValue): UnknownValue[] {
  const operands: readonly JsValue[] = formula && 'operands' in formula ? formula.operands : []
  const values = operands.flatMap((operand) => casesOf(operand)).map(({ value }) => value)
  return [...from, ...values.filter((value) => is(value, 'unknown'))]
}

/** The fields' names in SQL, after the plugins. Undefined unless each of the side's queries can have them all. */
export function columnsOf(
  { db, library }: KyselyRuntime,
  fields: readonly string[],
  { paths }: Side,
): string[] | undefined {
  const quoted = fields.map((field) => library.core.sql.id(field).compile(db).sql)
  const hasAll = paths.every(({ outcome }) => {
    if (!('sql' in outcome)) return true
    const text = outcome.sql.filter((part) => typeof part === 'string').join(' ')
    return /[ .]\*/.test(text) || quoted.every((name) => text.includes(name))
  })
  return hasAll ? quoted.map((name) => name.slice(1, -1)) : undefined
}
