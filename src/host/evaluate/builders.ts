// Calls on Kysely's objects. They are recorded as terms, to be made on the real Kysely once the path is chosen.
import type { QueryKind } from '../../frontends/extractor.js'
import { ALWAYS, and, not } from '../values/logic.js'
import { DB, isArrayLike } from '../values/symbols.js'
import { chainOf, unite } from '../values/union.js'
import {
  type Field,
  is,
  isPrimitive,
  type Opaque,
  type Single,
  type Step,
  type Term,
  type Unknown,
  type Value,
} from '../values/value.js'
import { arrayOf, optional, plain, type Shape, UNRESOLVED } from '../types/shape.js'
import { itemsOf } from './items.js'
import type { Execution, Machine } from './machine.js'
import { truthy } from './syntax/operators.js'
import { fieldsOf } from './syntax/patterns.js'
import { cannotFollow, computed, opaqueCall, recordExecution } from './unfollowed.js'

export const QUERY_STARTS: ReadonlyMap<string, QueryKind> = new Map([
  ['selectFrom', 'select'],
  ['selectNoFrom', 'select'],
  ['insertInto', 'insert'],
  ['replaceInto', 'insert'],
  ['updateTable', 'update'],
  ['deleteFrom', 'delete'],
  ['mergeInto', 'merge'],
])

export const EXECUTES = /^(?:execute|executeTakeFirst|executeTakeFirstOrThrow|stream)$/
const BUILDER_METHOD =
  /^(?:where(?:Ref)?|select(?:All)?|(?:inner|left)Join|orderBy|\$if|\$call|returning(?:All)?|executeTakeFirst\w*)$/
const OPENS_TRANSACTION =
  /^(?:transaction|connection|startTransaction|savepoint|rollbackToSavepoint|releaseSavepoint|commit|rollback)$/
/** Reading these looks inside a builder, which exists only later. */
const INSIDES =
  /^(?:sql|parameters|query|alias|dynamicReference|expression|kind|introspection|toOperationNode|getExecutor|explain)$/
const DEEPEST_ARGUMENT = 64

/** Whether using this member shows that a value of unknown type is a `db`. */
export function showsDb(name: string): boolean {
  return (
    QUERY_STARTS.has(name) ||
    /^(?:withRecursive|withSchema|withPlugin|withoutPlugins|dynamic|fn|executeQuery|startTransaction)$/.test(name)
  )
}

/** Whether a value of unknown type that has this method is a builder. */
export function showsBuilder(name: string): boolean {
  return BUILDER_METHOD.test(name)
}

export function extend(machine: Machine, base: Term, step: Step): Term {
  const term: Term = { kind: 'term', base, step, when: ALWAYS, node: machine.node }
  machine.trace.terms.push({ when: machine.reach, value: term })
  return term
}

export function getFromBuilder(machine: Machine, term: Term, name: string): Value {
  if (name === 'isTransaction') return machine.symbols.unknown('db.isTransaction', plain('boolean'))
  if (name === 'then') return undefined
  return INSIDES.test(name) && name !== 'expression'
    ? cannotFollow(machine)
    : extend(machine, term, { kind: 'get', name })
}

/** A call of the term itself: `eb(...)`, a helper of Kysely, or a method that was taken off its object. */
export function callBuilder(
  machine: Machine,
  term: Term,
  args: readonly Value[],
  kind: 'call' | 'template' | 'new',
): Value {
  const { base, step } = term
  if (kind === 'new' && step.kind === 'import' && step.name === 'Kysely') return DB
  if (kind === 'call' && base && step.kind === 'get') return callBuilderMethod(machine, base, step.name, args)
  return extend(machine, term, { kind, args: args.map((argument) => snapshot(machine, argument, 0)) })
}

export function callBuilderMethod(machine: Machine, term: Term, name: string, args: readonly Value[]): Value {
  const [first, second] = args
  const hasWritten = ({ query, when, fails }: Execution): boolean =>
    kindOf(query) !== 'select' && machine.isPossible(and(when, not(fails)))
  if (name === '$call') return machine.call(first, [term])
  if (name === '$if') {
    return machine.branch(
      truthy(machine, first),
      () => machine.call(second, [term]),
      () => term,
    )
  }
  if (name === 'executeQuery') {
    return machine.each(first, (query) => {
      const runnable = is(query, 'term') || is(query, 'opaque') ? query : cannotFollow(machine, [query])
      return execute(machine, runnable, name, term)
    })
  }
  if (machine.isRule && name.startsWith('rollback') && machine.trace.executions.some(hasWritten)) {
    throw machine.problem('cannot follow a write that is rolled back')
  }
  if (EXECUTES.test(name)) {
    const opening = chainOf(term).find(({ step }) => step.kind === 'call' && OPENS_TRANSACTION.test(step.name ?? ''))
    if (opening) return first === undefined ? opening.base : machine.call(first, [opening.base])
    const executor = machine.narrow(first)
    return execute(machine, term, name, name === 'execute' && is(executor, 'term') ? executor : undefined)
  }
  if (name === 'compile' || name === 'withTables' || (name === 'withPlugin' && leavesQueriesAlone(machine, first)))
    return term
  if (name === 'destroy') return undefined
  if (name !== 'expression' && INSIDES.test(name)) return cannotFollow(machine, [term])
  return extend(machine, term, { kind: 'call', name, args: args.map((argument) => snapshot(machine, argument, 0)) })
}

/** Whether it is a plugin of the project's own that hands every query back as it is, such as one that only logs. */
function leavesQueriesAlone(machine: Machine, plugin: Value): boolean {
  const object = machine.narrow(plugin)
  if (!is(object, 'object')) return false
  const handsBack = (method: string, field: string): boolean => {
    const given = machine.opaque('cannot follow a plugin that looks at the query or its rows')
    const args = machine.object([
      [field, given],
      ['queryId', machine.object()],
    ])
    return machine.narrow(machine.call(machine.get(object, method), [args], object)) === given
  }
  if (machine.isRule && !handsBack('transformResult', 'result')) {
    throw machine.problem('cannot follow what this plugin does to the rows')
  }
  return handsBack('transformQuery', 'node')
}

export function callOpaqueMethod(machine: Machine, opaque: Opaque, name: string, args: readonly Value[]): Value {
  const isBuilder = opaque.isBuilder === true || showsBuilder(name)
  if (EXECUTES.test(name))
    return execute(machine, machine.opaque(opaque.problem, [opaque], { ...opaque, isBuilder }), name)
  // The callbacks are run, so that the subqueries in them count as parts of this query.
  const inputs = isBuilder ? args.map((argument) => snapshot(machine, argument, 0)) : args
  return opaqueCall(machine, opaque, inputs, isBuilder)
}

function execute(machine: Machine, query: Term | Opaque, method: string, executor?: Term): Value {
  const start = is(query, 'term') ? startOf(query) : undefined
  const table = start && 'args' in start.step ? start.step.args[0] : undefined
  const subject = typeof table === 'string' ? table.replace(/ as .*/s, '') : 'query'
  // The name leaves the SQL out: a query that reads these rows has not changed when only this one has.
  const name = machine.focus ? `(result of ${kindOf(query)} ${subject})` : '(result)'
  const result = machine.symbols.unknown(machine.occurrence(`${name}.${method}()`), resultShape(query, method), {
    from: [],
  })
  recordExecution(machine, query, method, result, executor)
  return result
}

function resultShape(query: Term | Opaque, method: string): Shape {
  const rows = arrayOf(() => plain('object'))
  if (method === 'executeTakeFirst') return optional(plain('object'))
  if (method === 'executeTakeFirstOrThrow') return plain('object')
  if (method !== 'executeQuery' && !(is(query, 'term') && isRaw(query))) return rows
  return { ...plain('object'), field: (name) => (name === 'rows' ? rows : UNRESOLVED) }
}

function isRaw(term: Term): boolean {
  return chainOf(term)[0]?.step.kind === 'import' && !startOf(term)
}

/** The call such as `selectFrom` that makes the term a query. */
export function startOf(term: Term): Term | undefined {
  return chainOf(term).find(({ step }) => step.kind === 'call' && QUERY_STARTS.has(step.name ?? ''))
}

export function kindOf(query: Value): QueryKind {
  if (is(query, 'opaque')) return query.from.map(kindOf).find((kind) => kind !== 'other') ?? 'other'
  if (!is(query, 'term')) return 'other'
  const { step } = startOf(query) ?? chainOf(query)[1] ?? query
  if (!('args' in step)) return 'other'
  const [first] = step.args
  const text = is(first, 'array')
    ? first.items.map(({ value }) => (typeof value === 'string' ? value : '')).join(' ')
    : first
  const sql = typeof text === 'string' ? text.replace(/--.*/g, '').trim().toLowerCase() : ''
  const kinds = ['insert', 'update', 'delete', 'merge', 'select'] as const
  const isStatement = (kind: string): boolean =>
    sql.startsWith(kind) || (sql.startsWith('with') && new RegExp(`\\)\\s*${kind}\\b`).test(sql))
  return QUERY_STARTS.get(step.name ?? '') ?? kinds.find(isStatement) ?? 'other'
}

/** An argument as Kysely sees it now. Later changes do not reach it, and its callbacks have been called. */
function snapshot(machine: Machine, value: Value, depth: number): Value {
  if (isPrimitive(value)) return value
  if (depth > DEEPEST_ARGUMENT) throw machine.problem('an argument is nested too deeply, or holds itself')
  const hasChanged = (single: Single): single is Unknown =>
    is(single, 'unknown') && machine.changedParts(single).length > 0
  const cases = machine.cases(value)
  if (cases.some((item) => hasChanged(item.value))) {
    return machine.each(value, (single) =>
      snapshot(machine, hasChanged(single) ? opened(machine, single) : single, depth + 1),
    )
  }
  const isSettled = (single: Single): boolean => isPrimitive(single) || /unknown|term|opaque/.test(single.kind)
  if (cases.every((item) => isSettled(item.value))) return cases.length > 1 ? unite(cases) : cases[0]?.value
  const under = ({ when }: Field, read: () => Value): Value =>
    machine.branch(
      when,
      () => snapshot(machine, read(), depth + 1),
      () => ABSENT,
    )
  const present = (item: Field, read: () => Value): Value =>
    unite(machine.cases(under(item, read)).filter((inner) => inner.value !== ABSENT))

  if (cases.every((item) => is(item.value, 'array'))) {
    const items = itemsOf(machine, value).map((item) => ({ when: item.when, value: present(item, () => item.value) }))
    return machine.guardedArray(items)
  }
  return machine.each(value, (single) => {
    if (is(single, 'array')) return snapshot(machine, single, depth + 1)
    if (is(single, 'object') && !single.class) {
      const fields = new Map<string, Field>()
      for (const [name, field] of single.fields) {
        const read = (): Value => (field.getter ? machine.call(field.getter, [], single) : field.value)
        if (machine.isPossible(field.when)) fields.set(name, { when: field.when, value: present(field, read) })
      }
      return { ...single, fields }
    }
    if (!is(single, 'closure') && !(is(single, 'native') && single.call)) return single
    const parameter: Term = { kind: 'term', step: { kind: 'parameter' }, when: ALWAYS }
    return { kind: 'lambda', parameter, body: snapshot(machine, machine.call(single, [parameter]), depth + 1) }
  })
}

/** An unknown with parts that were changed in place, as a container of its parts. */
function opened(machine: Machine, unknown: Unknown): Value {
  if (machine.changedParts(unknown).some(({ key }) => key.includes('[i]'))) {
    return computed(machine, [unknown], (text) => `changed ${text}`, unknown.shape)
  }
  if (isArrayLike(unknown)) return machine.guardedArray(itemsOf(machine, unknown))
  const fields = fieldsOf(machine, unknown)
  return fields ? { ...machine.object(), fields: new Map(fields) } : cannotFollow(machine)
}

const ABSENT: Value = { kind: 'native', name: 'absent' }
