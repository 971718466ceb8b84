// The arguments of a `sql` template. The text around a value can show what kind of value it is.
import { Describer } from '../../../host/values/describe.js'
import { casesOf } from '../../../host/values/union.js'
import { is, type UnknownValue, type JsValue } from '../../../host/values/value.js'
import { plain } from '../../../host/types/shape.js'
import type { QueryBuild } from './state.js'

export function templateArguments(build: QueryBuild, [first, ...values]: readonly JsValue[]): unknown[] {
  const strings = build.argument(first, 'structure') as string[]
  const built = values.map((value, index) => {
    const [before = '', after = ''] = strings.slice(index)
    const literal = quotedText(build, value, before, after)
    if (literal) {
      strings.splice(index, 2, before.slice(0, before.lastIndexOf("'")), after.slice(after.indexOf("'") + 1))
      return build.argument(literal, 'value')
    }
    const isArray = /\b(?:any|all|some|unnest)\s*\(\s*$/i.test(before) || /^\s*::\s*\w+\s*\[\]/.test(after)
    for (const item of isArray ? casesOf(value) : []) if (is(item.value, 'unknown')) item.value.usage.type ??= 'array'
    const isListed = is(value, 'chain') && /\bin\s*\(\s*$/i.test(before) && /^\s*\)/.test(after)
    return build.argument(value, isListed ? 'listed' : 'value')
  })
  return [strings, ...built]
}

/**
 * For `'$.${sql.raw(key)}'`, an unknown that stands for the whole string literal. It is not the plain concatenation, as
 * a quote in the text would make it something else.
 */
function quotedText(
  { shared, route }: QueryBuild,
  value: JsValue,
  before: string,
  after: string,
): UnknownValue | undefined {
  if (!is(value, 'chain') || value.step.kind !== 'call' || value.step.name !== 'raw') return undefined
  const prefix = /^(?:[^'"`]|'[^']*'|"[^"]*")*?(?<![\w&'])'([^'\\]*)$/.exec(before)?.[1]
  const suffix = /^([^'\\]*)'(?!')/.exec(after)?.[1]
  if (prefix === undefined || suffix === undefined || /\b(?:interval|date|timestamp)\s*'[^']*$/i.test(before))
    return undefined
  const text = route.pick(value.step.args[0])
  if (!is(text, 'unknown') || shared.symbols.enumerate(text) !== undefined) return undefined
  const name = `the literal ${[prefix, text, suffix].map((part) => new Describer(route.when).value(part)).join(' + ')}`
  return shared.symbols.unknown(name, plain('string'), { from: [text] })
}
