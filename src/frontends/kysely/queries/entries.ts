// Finds the outermost queries among the calls that one run of a function made on Kysely.
import { ts } from 'ts-morph'
import type { Problem } from '../../../core/problem.js'
import { type QueryBranch, rowsSeenBy } from '../build/side.js'
import type { Machine } from '../../../host/evaluate/machine.js'
import { contains, methodOf } from '../../../host/project/syntax.js'
import { ALWAYS, and, any } from '../../../host/values/logic.js'
import { casesOf, linksOf } from '../../../host/values/union.js'
import {
  type Condition,
  type Guarded,
  is,
  type Opaque,
  partsOf,
  reachableFrom,
  type CallChain,
  type JsValue,
} from '../../../host/values/value.js'
import { startOf } from '../chains.js'
import { isWhole } from './fragments.js'
import { QUERY_STARTS } from '../methods.js'

export interface QueryUse {
  /** Where the query is reported: the start of its chain, or else the first call on it in this function. */
  readonly anchor: ts.Node
  /** The call that runs it, or its last step. */
  readonly end: ts.Node
  /** The same place may run it more than once, and then the branches overlap. */
  readonly branches: QueryBranch[]
  readonly thrown: Condition
  readonly bound: Condition
  /** False for a builder that is handed on, which may be a subquery that refers to tables around it. */
  readonly isExecuted: boolean
  readonly problem?: Problem
}

/** Whether a query certainly starts here. */
export function isSite(node: ts.Node): boolean {
  if (ts.isTaggedTemplateExpression(node))
    return (
      /\bsql$/.test(node.tag.getText()) &&
      methodOf(node.parent.parent) === 'execute' &&
      ts.isPropertyAccessExpression(node.parent)
    )
  return ts.isCallExpression(node) && QUERY_STARTS.has(methodOf(node) ?? '')
}

/** The calls that start a query, such as `selectFrom`, anywhere inside the values. */
export function sitesIn(values: readonly JsValue[]): ts.Node[] {
  return reachableFrom(values).flatMap((value) =>
    is(value, 'chain') && value.node && isSite(value.node) ? [value.node] : [],
  )
}

export function queryUsesOf(machine: Machine, unit: ts.Node, returned: Guarded): QueryUse[] {
  const { trace } = machine
  const entries = new Map<string, QueryUse>()
  const isOwn = (node: ts.Node | undefined): node is ts.Node => node !== undefined && contains(unit, node)
  const ownSteps = (values: readonly JsValue[]): ts.Node[] =>
    values.flatMap((it) => (is(it, 'chain') && isOwn(it.node) ? [it.node] : []))
  const anchorOf = (query: CallChain | Opaque): ts.Node | undefined => {
    const inner = reachableFrom([query])
    const sites = sitesIn(inner)
      .filter(isOwn)
      .sort((left, right) => left.pos - right.pos || right.end - left.end)
    if (query.kind === 'opaque') return sites[0]
    const start = startOf(query)?.node
    return isOwn(start) ? start : (ownSteps(linksOf(query))[0] ?? sites[0] ?? ownSteps(inner)[0])
  }
  // A query that one call of a helper makes from start to end is that helper's. One that takes several is ours.
  const spansCalls = (query: CallChain | Opaque, last: ts.Node | undefined): boolean =>
    reachableFrom([query]).some((link) => is(link, 'chain') && isSite(link.node ?? unit) && link.ownCall !== last)
  const add = (key: string, entry: Omit<QueryUse, 'branches'>, branch: QueryBranch): void => {
    const known = entries.get(key) ?? { ...entry, branches: [] }
    known.branches.push(branch)
    entries.set(key, { ...known, bound: and(known.bound, entry.bound) })
  }

  for (const { query, executor, method, when, stack, thrown, bound } of trace.executions) {
    const own = stack.filter(isOwn)
    const isRunHere = isOwn(stack.at(-1)) && (query.kind === 'chain' || (query.isBuilder && !query.supplied))
    const anchor = anchorOf(query) ?? (isRunHere || spansCalls(query, own.at(-1)) ? own.at(-1) : undefined)
    const isSchema = query.kind === 'chain' && !startOf(query) && linksOf(query)[0]?.step.kind === 'db'
    if (!anchor || isSchema || (query.kind === 'opaque' && query.supplied)) continue
    const entry = { anchor, end: own.at(-1) ?? anchor, thrown, bound, isExecuted: true }
    add([anchor, ...own].map(({ pos, end }) => `${pos}-${end}`).join(), entry, {
      query,
      executor,
      when,
      ...rowsSeenBy(method),
    })
  }

  const thrown = any(trace.thrown.map(({ when }) => when))
  const handOn = ({ when, value: query }: Guarded<CallChain | Opaque>, problem?: Problem): void => {
    const isStatement = query.kind === 'chain' ? isWhole(query) : spansCalls(query, query.ownCall)
    const anchor = anchorOf(query) ?? (isStatement && isOwn(query.ownCall) ? query.ownCall : undefined)
    const hasOwnStart = sitesIn([query]).some(isOwn) || (query.kind === 'chain' && startOf(query))
    if (!anchor || !(hasOwnStart || isStatement)) return
    const end = query.kind === 'chain' && isOwn(query.node) ? query.node : anchor
    const entry = { anchor, end, thrown, bound: trace.bound, isExecuted: false, problem }
    add(`${anchor.pos}-${anchor.end}`, entry, { query, when, firstRowOnly: false, requiresRow: false })
  }
  for (const builder of buildersIn(returned, new Set())) handOn(builder)

  // What is left was stored, or given to code that was not followed.
  const covered = new Set(sitesIn([...entries.values()].flatMap(({ branches }) => branches.map(({ query }) => query))))
  for (const last of trace.builderCalls.toReversed()) {
    const site = startOf(last.value)?.node
    if (!site || covered.has(site)) continue
    const takes = (opaque: Opaque): boolean =>
      !opaque.supplied && (isOwn(site) || opaque.ownCall !== last.value.ownCall) && sitesIn([opaque]).includes(site)
    const taker = trace.opaques.find(takes)
    if (!isOwn(site) && !taker) continue
    handOn(last, taker?.problem)
    for (const inner of sitesIn([last.value])) covered.add(inner)
  }
  return [...entries.values()]
}

/** The outermost builders in a value. */
function buildersIn({ when, value }: Guarded, seen: Set<JsValue>): Guarded<CallChain | Opaque>[] {
  return casesOf(value, when).flatMap((item) => {
    const single = item.value
    const reach = and(when, item.when)
    if (is(single, 'chain') || (is(single, 'opaque') && !single.supplied)) return [{ when: reach, value: single }]
    if (seen.has(single) || !(is(single, 'array') || is(single, 'object'))) return []
    seen.add(single)
    const parts = is(single, 'array') ? single.items : partsOf(single).map((part) => ({ when: ALWAYS, value: part }))
    return parts.flatMap((part) => buildersIn({ when: and(reach, part.when), value: part.value }, seen))
  })
}
