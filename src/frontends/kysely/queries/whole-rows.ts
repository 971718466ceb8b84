// Kysely writes every field that an object has, and a caller's object may have more than its type declares.
import { is, type JsValue, reachableFrom, type UnknownValue } from '../../../host/values/value.js'
import { casesOf } from '../../../host/values/union.js'
import { roleOf } from '../build/roles.js'

function wholeIn(row: JsValue): UnknownValue[] {
  return casesOf(row).flatMap(({ value }) => {
    if (is(value, 'lambda')) return wholeIn(value.body)
    if (is(value, 'array')) return value.items.flatMap((item) => wholeIn(item.value))
    if (is(value, 'object')) return [...(value.spread ?? []), ...wholeIn(value.rest)]
    return is(value, 'unknown') ? [value] : []
  })
}

/** The names of the caller's objects that the queries write as rows, whole or spread into one. */
export function writtenWhole(queries: readonly JsValue[]): string[] {
  const rows = reachableFrom(queries).flatMap((link) =>
    is(link, 'chain') && link.step.kind === 'call' && roleOf(link.step.name ?? '', 0, link.step.args.length) === 'row'
      ? link.step.args
      : [],
  )
  const given = rows.flatMap(wholeIn).filter(({ from, isOutside }) => !from && !isOutside)
  return [...new Set(given.map(({ key }) => key.replace(/(?<=\])\[\d+\]$/, '')))]
}
