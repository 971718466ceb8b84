// `CompiledQuery.raw(text, parameters)` sends what a `sql` template with those parameters in it would.
import { callBuilder, callBuilderMethod } from '../../host/evaluate/builders.js'
import { eachLayout, itemsOf } from '../../host/evaluate/items.js'
import type { Machine } from '../../host/evaluate/machine.js'
import { cannotFollow } from '../../host/evaluate/unfollowed.js'
import type { JsValue } from '../../host/values/value.js'
import { SQL_TAG } from './chains.js'

/** A placeholder, or text in which none can stand. */
const PLACEHOLDER = /'[^']*'|"[^"]*"|`[^`]*`|--.*|\/\*[^]*?\*\/|(\$\d+|\?\d*)/g

function asTemplate(machine: Machine, text: string, values: readonly JsValue[]): JsValue {
  const found = [...text.matchAll(PLACEHOLDER)].filter(([, placeholder]) => placeholder !== undefined)
  // Beside `$1`, a question mark is an operator.
  const numbered = found.filter(([placeholder]) => placeholder.startsWith('$'))
  const places = numbered.length > 0 ? numbered : found
  const positions = places.map(([placeholder], index) => Number(placeholder.slice(1) || index + 1) - 1)
  const usesEach = new Set(positions).size === values.length && positions.every((position) => position in values)
  // A backslash or a dollar quote may hide a placeholder from the pattern.
  if (!usesEach || /\\['"]|\$\w*\$/.test(text)) return cannotFollow(machine)
  const starts = [0, ...places.map(({ 0: placeholder, index }) => index + placeholder.length)]
  const strings = starts.map((start, index) => text.slice(start, places[index]?.index))
  return callBuilder(machine, SQL_TAG, [machine.array(strings), ...positions.map((it) => values[it])], 'template')
}

export function compiledRaw(machine: Machine, text: JsValue, parameters: JsValue): JsValue {
  return eachLayout(machine, parameters === undefined ? [] : itemsOf(machine, parameters), (values) =>
    machine.each(text, (single) => {
      if (values.length === 0) return callBuilderMethod(machine, SQL_TAG, 'raw', [single])
      return typeof single === 'string' ? asTemplate(machine, single, values) : cannotFollow(machine)
    }),
  )
}
