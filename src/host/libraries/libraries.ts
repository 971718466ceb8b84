// The few functions of other packages that are followed, as applications pass their columns and rows through them.
import { ts } from 'ts-morph'
import { FAILED_ASSERTION } from '../../core/pair/pair.js'
import { findAll, type FunctionNode, isFunctionNode, unwrap } from '../project/syntax.js'
import { isArrayLike } from '../values/symbols.js'
import { and, not } from '../values/logic.js'
import { booleanOf } from '../values/union.js'
import { type Condition, is, type JsValue, type UnknownValue } from '../values/value.js'
import { plain } from '../types/shape.js'
import { defined, definitionInDateFns } from './dates.js'
import { callArrayMethod } from './arrays.js'
import { copyOf, globalValue, outsideValue } from './built-ins.js'
import { callMethod } from '../evaluate/calls.js'
import { itemsOf } from '../evaluate/items.js'
import type { Machine } from '../evaluate/machine.js'
import { equals, nullish, truthy } from '../evaluate/syntax/operators.js'
import { fieldsOf } from '../evaluate/syntax/patterns.js'
import { touchesSql, unfollowedCall } from '../evaluate/unfollowed.js'

type Model = (args: readonly JsValue[]) => JsValue

/** These give back a function that does what the one given to them does. */
const MEMOIZER = /^(?:react cache|next\/cache unstable_cache|lodash (?:memoize|once))$/
const ASSERTION = /^(?:(?:node:)?assert(?:\/strict)? (?:ok|strict)?|(?:tiny-)?invariant )$/

/** With no name, the module itself. */
export function externalValue(machine: Machine, module: string, name: string | undefined): JsValue {
  const [, isLodash, single] = /^(lodash)(?:-es)?(?:\/(\w+)(?:\.js)?)?$/.exec(module) ?? []
  const [library, member] = isLodash ? ['lodash', single ?? name] : [module, name]
  if (isLodash && member === undefined) {
    return {
      kind: 'native',
      name: library,
      member: (inner) => externalValue(machine, library, inner),
      call: (args) => unfollowed(args),
    }
  }
  if (ASSERTION.test(`${library} ${member ?? ''}`)) return assertion(machine, library)
  const target = outsideValue(machine, member === undefined ? library : `${library}.${member}`)
  const dateFunction = /^date-fns(?:\/\w+)?\.(\w+)$/.exec(target.key)?.[1]
  if (dateFunction !== undefined && /^(?:add|sub|startOfDay)/.test(dateFunction)) {
    const call = (args: readonly JsValue[]): JsValue => {
      const result = unfollowedCall(machine, { target, args, returns: plain('date') })
      return defined(result, definitionInDateFns(machine, dateFunction, args))
    }
    return { kind: 'native', name: target.key, call }
  }
  const isMemoizer = MEMOIZER.test(`${library} ${member ?? ''}`)
  const model = isMemoizer ? ([wrapped]: readonly JsValue[]): JsValue => wrapped : isLodash && lodash(machine, member)
  return model ? { kind: 'native', name: target.key, call: (args) => model(args) ?? unfollowed(args) } : target

  function unfollowed(args: readonly JsValue[]): JsValue {
    return unfollowedCall(machine, { target: { kind: 'native', name: `${library}.${member ?? 'chain'}` }, args })
  }
}

function assertion(machine: Machine, library: string): JsValue {
  return {
    kind: 'native',
    name: library,
    call: ([condition]) => machine.raise(FAILED_ASSERTION, not(truthy(machine, condition))),
    member: (name) => externalValue(machine, library, name),
  }
}

function makesObject({ body }: FunctionNode): boolean {
  const returns = body && ts.isBlock(body) ? findAll(body, ts.isReturnStatement, isFunctionNode) : []
  const results =
    body && !ts.isBlock(body) ? [body] : returns.filter(ts.isReturnStatement).flatMap((it) => it.expression ?? [])
  return results.some((result) => ts.isObjectLiteralExpression(unwrap(result)))
}

/** A model gives undefined for arguments that it cannot follow. */
function lodash(machine: Machine, name: string | undefined): Model | undefined {
  const keeping = (object: JsValue, test: (key: string, value: JsValue) => Condition): JsValue => {
    const fields = fieldsOf(machine, object)
    const kept = fields?.map(([key, field]) => {
      const passes = machine.branch(
        field.when,
        () => booleanOf(test(key, field.value)),
        () => false,
      )
      return [key, { when: and(field.when, truthy(machine, passes)), value: field.value }] as const
    })
    return kept && { ...machine.object(), fields: new Map(kept) }
  }
  switch (name) {
    case 'isUndefined':
    case 'isNull':
      return ([value]) => booleanOf(equals(machine, value, name === 'isNull' ? null : undefined))
    case 'isNil':
      return ([value]) => booleanOf(nullish(machine, value))
    case 'pickBy':
    case 'omitBy':
      return ([object, predicate]) =>
        keeping(object, (key, value) => {
          const holds = truthy(machine, predicate === undefined ? value : machine.call(predicate, [value, key]))
          return name === 'pickBy' ? holds : not(holds)
        })
    case 'pick':
    case 'omit':
      return ([object, ...keys]) => {
        const list = callArrayMethod(machine, machine.array(keys), 'flat', [])
        const isNested = itemsOf(machine, list).some(({ value }) => typeof value !== 'string' || /[.[]/.test(value))
        if (isNested || !is(list, 'array')) return undefined
        return keeping(object, (key) => {
          const isListed = truthy(machine, callArrayMethod(machine, list, 'includes', [key]))
          return name === 'pick' ? isListed : not(isListed)
        })
      }
    case 'map':
      // Only where it makes rows or SQL. A list of plain values is as well verified as one unknown.
      return ([list, callback]) => {
        if (!is(callback, 'closure')) return undefined
        if (!makesObject(callback.node) && !touchesSql(machine, callback.node, callback.scope)) return undefined
        // Without their keys, the values of an object are as good as a list.
        const mayBeList = (value: UnknownValue): boolean =>
          isArrayLike(value) || (value.shape.type === 'unknown' && callback.node.parameters.length < 2)
        if (!machine.cases(list).every(({ value }) => is(value, 'array') || (is(value, 'unknown') && mayBeList(value))))
          return undefined
        return machine.branch(
          nullish(machine, list),
          () => machine.array([]),
          () => callMethod(machine, list, 'map', [callback]),
        )
      }
    case 'uniq':
      return (args) => {
        const set = globalValue(machine, 'Set')
        return is(set, 'native') && set.construct ? copyOf(machine, set.construct(args.slice(0, 1))) : undefined
      }
    default:
      return undefined
  }
}
