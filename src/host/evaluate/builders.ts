// Calls on the query builder's objects. They are recorded, so that the front end can make them on the real library.
import { ALWAYS } from '../values/logic.js'
import { DB, isArrayLike } from '../values/symbols.js'
import { unite } from '../values/union.js'
import {
  type ObjectField,
  is,
  isPrimitive,
  type Opaque,
  type SingleValue,
  type ChainStep,
  type CallChain,
  type UnknownValue,
  type JsValue,
} from '../values/value.js'
import { itemsOf } from './items.js'
import type { Machine } from './machine.js'
import { fieldsOf } from './syntax/patterns.js'
import { cannotFollow, computed, opaqueCall, recordExecution } from './unfollowed.js'

const DEEPEST_ARGUMENT = 64

export function extend(machine: Machine, base: CallChain, step: ChainStep): CallChain {
  const chain: CallChain = { kind: 'chain', base, step, when: ALWAYS, node: machine.node, ownCall: machine.ownCall() }
  machine.trace.builderCalls.push({ when: machine.reach, value: chain })
  return chain
}

export function getFromBuilder(machine: Machine, chain: CallChain, name: string): JsValue {
  const special = machine.builder.get?.(machine, chain, name)
  return special ? special.value : extend(machine, chain, { kind: 'get', name })
}

/** A call that names no method: of an imported function or tag, or of a method that was taken off its object. */
export function callBuilder(
  machine: Machine,
  chain: CallChain,
  args: readonly JsValue[],
  kind: 'call' | 'template' | 'new',
): JsValue {
  const { base, step } = chain
  if (kind === 'new' && step.kind === 'import' && machine.builder.isDbClass(step.name)) return DB
  if (kind === 'call' && base && step.kind === 'get') return callBuilderMethod(machine, base, step.name, args)
  return extend(machine, chain, { kind, args: args.map((argument) => snapshot(machine, argument, 0)) })
}

export function callBuilderMethod(machine: Machine, chain: CallChain, name: string, args: readonly JsValue[]): JsValue {
  const special = machine.builder.call?.(machine, chain, name, args)
  if (special) return special.value
  if (machine.builder.runsQuery(name)) return runQuery(machine, chain, name)
  return extend(machine, chain, { kind: 'call', name, args: args.map((argument) => snapshot(machine, argument, 0)) })
}

export function callOpaqueMethod(machine: Machine, opaque: Opaque, name: string, args: readonly JsValue[]): JsValue {
  const isBuilder = opaque.isBuilder === true || machine.builder.showsBuilder(name)
  if (machine.builder.runsQuery(name))
    return runQuery(machine, machine.opaque(opaque.problem, [opaque], { ...opaque, isBuilder }), name)
  // The callbacks are run, so that the subqueries in them count as parts of this query.
  const inputs = isBuilder ? args.map((argument) => snapshot(machine, argument, 0)) : args
  return opaqueCall(machine, opaque, inputs, isBuilder)
}

/** Records that the query is sent, and gives the unknown that stands for its result. */
export function runQuery(machine: Machine, query: CallChain | Opaque, method: string, executor?: CallChain): JsValue {
  const name = machine.occurrence(`${machine.settings.nameResult(query)}.${method}()`)
  const result = machine.symbols.unknown(name, machine.builder.resultShape(query, method), { from: [] })
  recordExecution(machine, { query, method, result, executor })
  return result
}

/** A copy of an argument that later changes do not reach, with each callback replaced by what it returns. */
function snapshot(machine: Machine, value: JsValue, depth: number): JsValue {
  if (isPrimitive(value)) return value
  if (depth > DEEPEST_ARGUMENT) throw machine.problem('an argument is nested too deeply, or holds itself')
  const hasChanged = (single: SingleValue): single is UnknownValue =>
    is(single, 'unknown') && machine.changedParts(single).length > 0
  const cases = machine.cases(value)
  if (cases.some((item) => hasChanged(item.value))) {
    return machine.each(value, (single) =>
      snapshot(machine, hasChanged(single) ? opened(machine, single) : single, depth + 1),
    )
  }
  const isSettled = (single: SingleValue): boolean => isPrimitive(single) || /unknown|chain|opaque/.test(single.kind)
  if (cases.every((item) => isSettled(item.value))) return cases.length > 1 ? unite(cases) : cases[0]?.value
  const under = ({ when }: ObjectField, read: () => JsValue): JsValue =>
    machine.branch(
      when,
      () => snapshot(machine, read(), depth + 1),
      () => ABSENT,
    )
  const present = (item: ObjectField, read: () => JsValue): JsValue =>
    unite(machine.cases(under(item, read)).filter((inner) => inner.value !== ABSENT))

  if (cases.every((item) => is(item.value, 'array'))) {
    const items = itemsOf(machine, value).map((item) => ({ when: item.when, value: present(item, () => item.value) }))
    return machine.guardedArray(items)
  }
  return machine.each(value, (single) => {
    if (is(single, 'array')) return snapshot(machine, single, depth + 1)
    if (is(single, 'object') && !single.class) {
      const fields = new Map<string, ObjectField>()
      for (const [name, field] of single.fields) {
        const read = (): JsValue => (field.getter ? machine.call(field.getter, [], single) : field.value)
        if (machine.isPossible(field.when)) fields.set(name, { when: field.when, value: present(field, read) })
      }
      return { ...single, fields }
    }
    if (!is(single, 'closure') && !(is(single, 'native') && single.call)) return single
    const parameter: CallChain = { kind: 'chain', step: { kind: 'parameter' }, when: ALWAYS }
    return { kind: 'lambda', parameter, body: snapshot(machine, machine.call(single, [parameter]), depth + 1) }
  })
}

/** Spreads an unknown into a known array or object, so that changes to its parts show. */
function opened(machine: Machine, unknown: UnknownValue): JsValue {
  if (machine.changedParts(unknown).some(({ key }) => key.includes('[i]'))) {
    return computed(machine, [unknown], (text) => `changed ${text}`, unknown.shape)
  }
  if (isArrayLike(unknown)) return machine.guardedArray(itemsOf(machine, unknown))
  const fields = fieldsOf(machine, unknown)
  return fields ? { ...machine.object(), fields: new Map(fields) } : cannotFollow(machine)
}

const ABSENT: JsValue = { kind: 'native', name: 'absent' }
