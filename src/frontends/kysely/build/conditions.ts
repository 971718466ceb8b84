// An optional WHERE, ON or HAVING condition is written once, with a guard that says when it applies. Otherwise n of
// them would give the query 2^n forms.
import type { Expression, OperationNode, RootOperationNode } from 'kysely'
import { and, NEVER, not } from '../../../host/values/logic.js'
import { isArrayLike } from '../../../host/values/symbols.js'
import { type Condition, type Guarded, is, type SingleValue, type JsValue } from '../../../host/values/value.js'
import { elementsOf, fieldsIn, isUndefined } from './arguments.js'
import { bindsTightly } from './parts.js'
import { explore } from './routes.js'
import { type QueryBuild, QueryFailure } from './state.js'

/** The forms that one condition may take before the whole query is split instead. */
const MOST_FORMS = 12
/** Optional operands of an `or` that are split into forms before they are guarded. */
const MOST_OPEN_ALTERNATIVES = 3

type Operand = Expression<unknown>

/**
 * Builds one optional condition as guarded operands of an AND, one for each form that it takes. Undefined if that is
 * not possible, as for a raw `a or b`, which would change the meaning of the AND around it.
 */
export function guardedOperands(
  build: QueryBuild,
  identity: object,
  when: Condition,
  make: () => OperationNode,
): Operand[] | undefined {
  const { route, shared } = build
  const start = and(route.when, when)
  if (start === NEVER) return []
  if (!shared.merges || shared.unmerged.has(identity)) return undefined
  const { results, complete } = explore(start, MOST_FORMS, false, (inner) => {
    build.route = inner
    try {
      return make()
    } catch (error) {
      if (error instanceof QueryFailure) return error
      throw error
    } finally {
      route.provisional ||= inner.provisional
      build.route = route
    }
  })
  const isCertain = results.length === 1 && start === route.when
  if (
    !complete ||
    (!isCertain && results.some(({ value }) => !(value instanceof QueryFailure) && !isTight(build, value)))
  ) {
    shared.unmerged.add(identity)
    return undefined
  }
  route.provisional ||= !isCertain
  return results.flatMap(({ when: guard, value }) => {
    if (!(value instanceof QueryFailure)) return [isCertain ? wrap(build, value) : guarded(build, guard, value)]
    if (route.decide(guard)) throw value
    return []
  })
}

function isTight({ shared }: QueryBuild, node: OperationNode): boolean {
  const { compiler, dialect, library } = shared.runtime
  const root: RootOperationNode = library.core.RawNode.createWithChild(node)
  return node.kind === 'ParensNode' || bindsTightly(compiler.compileQuery(root, { queryId: '' }).sql, dialect)
}

function wrap({ shared }: QueryBuild, node: OperationNode): Operand {
  return new shared.runtime.library.core.ExpressionWrapper(node)
}

function between(build: QueryBuild, texts: readonly string[], node: OperationNode): Operand {
  return wrap(build, build.shared.runtime.library.core.RawNode.create(texts, [node]))
}

function guarded(build: QueryBuild, when: Condition, node: OperationNode): Operand {
  return between(build, build.shared.markers.guard(when), node)
}

/** The list for `eb.and` or `eb.or`, where it stands as a condition. `single` builds `eb.and({ column: value })`. */
export function junctionOperands(
  build: QueryBuild,
  name: 'and' | 'or',
  given: SingleValue,
  single: (filter: unknown) => unknown,
): unknown[] | undefined {
  const list = is(given, 'unknown') && isArrayLike(given) ? elementsOf(build, given) : given
  const nodeOf = (built: unknown): OperationNode => {
    if (!build.shared.runtime.library.core.isOperationNodeSource(built))
      throw new QueryFailure(`\`${name}\` is given what is not an expression`)
    return built.toOperationNode()
  }
  let items: (Guarded & { readonly make: () => OperationNode })[]
  if (is(list, 'array')) {
    items = list.items.map((item) => ({ ...item, make: () => nodeOf(build.argument(item.value, 'condition')) }))
  } else if (is(list, 'object') || is(list, 'unknown')) {
    items = fieldsIn(build, list).map(([column, { when, value }]) => ({
      when: and(when, not(isUndefined(build, value))),
      value,
      make: () => nodeOf(single({ [column]: build.argument(value, 'operand', 'is') })),
    }))
  } else return undefined

  const split = (item: (typeof items)[number]): Operand[] =>
    build.route.decide(item.when) ? [wrap(build, item.make())] : []
  const open = items.filter(({ when }) => build.route.isOpen(when))
  if (build.shared.unmerged.has(list) || (name === 'or' && open.length <= MOST_OPEN_ALTERNATIVES))
    return items.flatMap(split)
  const operands = items.flatMap((item) => {
    const identity = objectOf(item.value) ?? list
    if (name === 'and') return guardedOperands(build, identity, item.when, item.make) ?? split(item)
    // An operand of `or` that is left out reads as FALSE, which is the negation of a guarded negation.
    const negated = guardedOperands(build, identity, item.when, () =>
      between(build, ['not (', ')'], item.make()).toOperationNode(),
    )
    return negated?.map((operand) => between(build, ['not (', ')'], operand.toOperationNode())) ?? split(item)
  })
  // Kysely leaves out the parentheses around a list of one, so a loose operand makes the list's real length matter.
  if (open.length === 0 || operands.every((operand) => isTight(build, operand.toOperationNode()))) return operands
  build.shared.unmerged.add(list)
  return items.flatMap(split)
}

function objectOf(value: JsValue): object | undefined {
  return typeof value === 'object' && value !== null ? value : undefined
}
