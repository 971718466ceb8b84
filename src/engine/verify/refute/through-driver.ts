// The engine's rows as the driver and the plugins hand them on, where that makes different values the same.
import { at } from '../../../core/algebra/lists.js'
import type { CamelCaseKeys, Pair } from '../../../core/pair/pair.js'
import { resultKey } from '../../../sql/drivers/result-keys.js'
import {
  type ArgumentCase,
  matchColumns,
  nestedKeysOf,
  returnedAsText,
  returnsThroughDriver,
} from '../../bind/index.js'
import { type Datum, datumKey, jsonDatum, type ResultSet } from '../../replay/index.js'

/** Like CamelCasePlugin, it does not look into an array in an array. */
function withRenamedKeys(datum: Datum, keys: CamelCaseKeys, isElement: boolean = false): Datum {
  if (typeof datum !== 'object' || datum === null) return datum
  if ('json' in datum) return { json: withRenamedKeys(datum.json, keys, isElement) }
  if ('elements' in datum)
    return isElement ? datum : { elements: datum.elements.map((element) => withRenamedKeys(element, keys, true)) }
  if (!('fields' in datum)) return datum
  const fields = [...datum.fields].map(
    ([name, field]) => [resultKey(name, keys), withRenamedKeys(field, keys)] as const,
  )
  return { fields: new Map(fields) }
}

/** The timestamps in a JSON array, spelled as those of a SQL array are. Their change of type is a warning of its own. */
function withPlainTimestamps(datum: Datum): Datum {
  if (typeof datum === 'string') return datum.replace(/^([\d-]+)T(.*?)(?:\+00:00)?$/, '$1 $2')
  if (typeof datum !== 'object' || datum === null) return datum
  if ('json' in datum) return withPlainTimestamps(datum.json)
  return 'elements' in datum ? { elements: datum.elements.map(withPlainTimestamps) } : datum
}

export function throughDriver(
  source: Pair,
  { runs }: ArgumentCase,
  results: readonly [before: ResultSet, after: ResultSet],
): ResultSet[] {
  const positions = matchColumns(results[0].columns, results[1].columns, source) ?? []
  return results.map(({ columns, rows }, side) => {
    const keys = nestedKeysOf(source, side === 0 ? 'before' : 'after')
    const readers = columns.map((_, position) => {
      const both = positions.find((matched) => matched[side] === position)
      const types = runs.map(({ statement }, index) => both && statement.query?.outputs[at(both, index)]?.type)
      const [own, other] = [types[side], types[1 - side]]
      return (datum: Datum): Datum => {
        if (datum === null || !own || !other) return datum
        if (own.kind === 'integer' && returnedAsText(own, other, source)) return datumKey(datum)
        const holdsTimestamps = other.kind === 'array' && other.element.kind === 'timestamp'
        if (own.kind === 'json' && holdsTimestamps && returnsThroughDriver(source)) return withPlainTimestamps(datum)
        const isJsonText = own.kind === 'json' && other.kind === 'json' && typeof datum === 'string'
        return keys ? withRenamedKeys(isJsonText ? jsonDatum(datum) : datum, keys) : datum
      }
    })
    return { columns, rows: rows.map((row) => row.map((datum, position) => readers[position]?.(datum) ?? datum)) }
  })
}
