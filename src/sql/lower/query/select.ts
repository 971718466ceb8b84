import { compare, constant, filter, project, reference, TRUE } from '../../../core/algebra/build.js'
import type { Binding, Expression, Relation, SortKey } from '../../../core/algebra/operators.js'
import { columnsOf, freeColumns, nodesBelow } from '../../../core/algebra/walk.js'
import { assuming, attachedCaveats } from '../../../core/caveats.js'
import { invalid, unsupported } from '../../../core/problem.js'
import type { Expr, OrderItem, SelectSyntax } from '../../syntax/ast.js'
import type { Behaviour, Clause } from '../../dialects/behaviour.js'
import { within } from '../../syntax/position.js'
import { ONE } from '../../values/numbers.js'
import { settle } from '../../values/operand.js'
import { isComputedBy, requireComparable, sortKey } from '../expressions/aggregates.js'
import { lowerFrom } from './from.js'
import { applyOperator } from '../expressions/functions.js'
import { Grouping } from './grouping.js'
import { Identities } from '../expressions/identity.js'
import { candidatesIn } from '../names.js'
import { bind, crossJoin, numbered } from './relations.js'
import {
  innerScope,
  type SelectBlock,
  type LoweredQuery,
  type PendingWindow,
  type NameScope,
  type ResultUse,
} from '../scope.js'
import { SelectList } from './select-list.js'
import { addWindows } from '../expressions/windows.js'

/** Sorting by a random number allows every order, as sorting by a constant does. */
function sortValue(expr: Expr, scope: NameScope): Expression {
  const { context } = scope
  // As in the rows of an INSERT, a whole volatile call is let through.
  const isBareCall = expr.kind === 'call' && expr.operands.length === 0
  const operand = context.expression(expr, isBareCall ? { ...scope, context: { ...context, inserting: true } } : scope)
  const isRandom = operand.kind === 'fresh' && /^rand(?:om)?\(\)$/.test(operand.name)
  return isRandom ? assuming('shuffle', ONE) : settle(operand)
}

/** Random numbers leave no ties for later keys to break. */
function upToRandom(order: readonly SortKey[]): readonly SortKey[] {
  const place = order.findIndex(({ expression }) => attachedCaveats(expression).includes('shuffle'))
  return place < 0 ? order : order.slice(0, place + 1)
}

/** A SELECT's clauses, as expressions over the rows of `relation`. */
interface SelectClauses {
  readonly relation: Relation
  readonly outputs: readonly Expression[]
  readonly having: Expression
  readonly order: readonly SortKey[]
  readonly distinctOn?: readonly Expression[]
  readonly windows: readonly PendingWindow[]
}

export interface SelectOptions {
  readonly order: readonly OrderItem[]
  readonly limited: boolean
  readonly use: ResultUse
}

export function lowerSelect(select: SelectSyntax, outer: NameScope, options: SelectOptions): LoweredQuery {
  const { context } = outer
  const from = lowerFrom(select.from, outer)
  const inputs = new Set(columnsOf(from.relation).map(({ id }) => id))
  const block: SelectBlock = {
    select,
    inputs,
    inputOrder: from.order,
    aggregates: [],
    groupings: [],
    windows: [],
    expansions: [],
  }
  const list = new SelectList(context)
  const reader = new ClauseReader(innerScope(outer, from), block, list)
  for (const item of select.items) list.add(item, { ...reader.scopeOf('subquery'), aliasIsIndirect: true })

  const where = reader.where()
  const sets = reader.groupingSets()
  const having = reader.having(sets?.flat() ?? [])
  const given = upToRandom(options.order.map((item) => sortKey(item, reader.sortedBy(item.expr), context)))
  const distinctOn =
    typeof select.distinct === 'object' ? select.distinct.map((expr) => reader.sortedBy(expr)) : undefined
  const orderIsImplied =
    given.length === 0 &&
    sets?.length === 1 &&
    context.rules.behaviour.groupingSorts &&
    !select.distinct &&
    block.windows.length === 0

  const untyped = list.items.map((item) =>
    options.use === 'open' && !(select.distinct && item.operand.kind === 'fresh') ? list.untyped(item) : undefined,
  )
  const aggregated =
    sets !== undefined ||
    block.aggregates.length + block.groupings.length > 0 ||
    (select.having !== undefined && !context.rules.behaviour.havingSeesOutputs)
  const onlyFilters = !aggregated && !select.distinct && block.windows.length === 0 && !select.having
  // A subquery in WHERE may become a join, which has an order of its own.
  const orderIsInherited =
    given.length === 0 &&
    from.order.length > 0 &&
    onlyFilters &&
    nodesBelow({ expressions: [where] }).relations.size === 0
  const order = orderIsImplied
    ? sets.flat().map((expression) => ({ expression, descending: false, nullsFirst: true }))
    : orderIsInherited
      ? from.order
      : given
  // A subquery that only filters and projects is merged into its parent, with all the digits of its quotients.
  const merged = onlyFilters && !options.limited
  const outputs = list.items.map((item, index) => {
    const value = untyped[index] ? constant(null, item.operand.type) : list.valueOf(item)
    return merged || (options.use === 'scalar' && !sets && !select.distinct) ? value : context.rules.materialize(value)
  })
  requireComparable([...(sets?.flat() ?? []), ...(distinctOn ?? (select.distinct ? outputs : []))], context)
  const plain: SelectClauses = {
    relation: filter(from.relation, where),
    outputs,
    having,
    order,
    distinctOn,
    windows: block.windows,
  }
  const clauses = aggregated ? group(plain, new Grouping(context, block, from, sets ?? [[]])) : plain
  const names = list.items.map(({ name }) => name)
  return { ...finish(clauses, names, block, context.rules.behaviour), untyped, orderIsImplied, orderIsInherited }
}

/** Lowers the clauses of one SELECT, each with the names that it can see. */
class ClauseReader {
  constructor(
    private readonly rows: NameScope,
    private readonly block: SelectBlock,
    private readonly list: SelectList,
  ) {}

  scopeOf(clause: Clause): NameScope {
    const seesAliases = this.rows.context.rules.behaviour.aliasesIn.includes(clause)
    const block = clause === 'where' || clause === 'group' ? undefined : this.block
    return {
      ...this.rows,
      block,
      alias: seesAliases ? (name): Expression | undefined => this.list.named(name) : undefined,
    }
  }

  where(): Expression {
    const { where } = this.block.select
    return where ? this.placed(where, () => this.ofRows(this.condition(where, this.scopeOf('where')), 'WHERE')) : TRUE
  }

  groupingSets(): Expression[][] | undefined {
    const keys = new Map<Expr, Expression>()
    return this.block.select.groupBy?.map((set) =>
      set.map((expr) => {
        const key = keys.get(expr) ?? this.placed(expr, () => this.ofRows(this.groupedBy(expr), 'GROUP BY'))
        keys.set(expr, key)
        return key
      }),
    )
  }

  having(keys: readonly Expression[]): Expression {
    const { having } = this.block.select
    if (!having) return TRUE
    const identities = new Identities()
    const among = (candidates: readonly Expression[], allowed: readonly Expression[]): Expression | undefined =>
      candidates.find((candidate) =>
        allowed.some((other) => other.kind === 'column' && identities.same(candidate, other)),
      )
    const restrict: NameScope['restrict'] = (candidates, name) =>
      among(candidates, keys) ??
      (name === undefined ? undefined : this.list.named(name)) ??
      among(
        candidates,
        this.list.items.flatMap(({ operand }) => (operand.kind === 'column' ? [operand] : [])),
      )
    const scope = {
      ...this.scopeOf('having'),
      restrict: this.rows.context.rules.behaviour.havingSeesOutputs ? restrict : undefined,
    }
    return this.placed(having, () => {
      const condition = this.condition(having, scope)
      if (this.block.windows.some(({ column }) => freeColumns(condition).has(column.id)))
        throw invalid('a window function cannot stand in HAVING')
      return condition
    })
  }

  /** In ORDER BY a plain name is first an output's. */
  sortedBy(expr: Expr): Expression {
    return this.placed(expr, () => {
      const { context } = this.rows
      if (expr.kind === 'collate' && context.rules.behaviour.sortsByAnyOutput)
        return settle(
          applyOperator(context, 'collate', [this.sortedBy(expr.operand), constant(expr.name, context.rules.text)]),
        )
      const name = plainName(expr)
      return (
        this.list.numbered(expr) ??
        (name === undefined ? undefined : this.list.named(name)) ??
        sortValue(expr, this.scopeOf('order'))
      )
    })
  }

  /** In GROUP BY a plain name is first a column's. */
  private groupedBy(expr: Expr): Expression {
    const { context } = this.rows
    const name = plainName(expr)
    const columns = name === undefined ? 1 : candidatesIn(this.rows, [name]).length
    const byOutput = columns === 0 || (columns > 1 && context.rules.behaviour.havingSeesOutputs)
    const output = this.list.numbered(expr) ?? (name !== undefined && byOutput ? this.list.named(name) : undefined)
    return context.rules.materialize(output ?? settle(context.expression(expr, this.scopeOf('group'))))
  }

  private condition(expr: Expr, scope: NameScope): Expression {
    return scope.context.rules.condition(scope.context.expression(expr, scope))
  }

  /** An alias may bring an aggregate to where none can be written. */
  private ofRows(value: Expression, clause: string): Expression {
    const computes = this.block.aggregates.length + this.block.windows.length + this.block.groupings.length > 0
    if (computes && [...freeColumns(value)].some((id) => isComputedBy(this.block, id)))
      throw invalid(`an aggregate or a window function cannot stand in ${clause}`)
    return value
  }

  private placed<T>(expr: Expr, work: () => T): T {
    return within(this.rows.context.parsed.sql, expr.at, work)
  }
}

function plainName(expr: Expr): string | undefined {
  return expr.kind === 'name' && expr.parts.length === 1 ? expr.parts[0] : undefined
}

function group(clauses: SelectClauses, grouping: Grouping): SelectClauses {
  const { restate } = grouping
  const restated = {
    outputs: clauses.outputs.map((output) => grouping.output(output)),
    having: restate.expression(clauses.having),
    order: clauses.order.map((key) => ({ ...key, expression: grouping.output(key.expression) })),
    distinctOn: clauses.distinctOn?.map(restate.expression),
    windows: clauses.windows.map(({ column, call, partition, order }) => ({
      column,
      call: restate.window(call),
      partition: partition.map(restate.expression),
      order: restate.order(order),
    })),
  }
  return { ...restated, relation: grouping.relation(clauses.relation) }
}

function firstOfEach(input: Relation, keys: readonly Expression[], order: readonly SortKey[]): Relation {
  const identities = new Identities()
  const isKey = ({ expression }: SortKey): boolean => keys.some((key) => identities.same(key, expression))
  const firstOther = order.findIndex((key) => !isKey(key))
  const leading = order.slice(0, Math.max(firstOther, 0))
  if (firstOther >= 0 && !keys.every((key) => leading.some(({ expression }) => identities.same(key, expression))))
    throw invalid('ORDER BY must start with the expressions of DISTINCT ON')
  const { relation, number } = numbered(
    input,
    keys,
    order.filter((key) => !isKey(key)),
  )
  return filter(relation, compare('=', number, ONE))
}

function expanded(input: Relation, { expansions, select, aggregates }: SelectBlock): Relation {
  const [expansion, second] = expansions
  if (!expansion) return input
  const grouped = select.groupBy !== undefined || aggregates.length > 0
  if (second || grouped) throw unsupported('a set-returning function beside another, or in a query that groups')
  return crossJoin(input, expansion)
}

function finish(
  clauses: SelectClauses,
  names: readonly string[],
  block: SelectBlock,
  behaviour: Behaviour,
): LoweredQuery {
  const windowed = expanded(addWindows(filter(clauses.relation, clauses.having), clauses.windows), block)
  const input = clauses.distinctOn ? firstOfEach(windowed, clauses.distinctOn, clauses.order) : windowed
  const bindings = clauses.outputs.map((expression, index) => bind(names[index] ?? '', expression))
  const identities = new Identities()
  const extra: Binding[] = []
  const order = clauses.order.map((key) => {
    const known = bindings.find(({ expression }) => identities.same(expression, key.expression))
    const binding = known ?? bind('order', key.expression)
    if (!known) extra.push(binding)
    return { ...key, expression: reference(binding.column) }
  })
  const outputs = bindings.map(({ column }) => column)
  if (block.select.distinct !== true) return { relation: project(input, [...bindings, ...extra]), outputs, order }
  if (extra.length === 0) return { relation: { kind: 'distinct', input: project(input, bindings) }, outputs, order }
  if (behaviour.bareColumns === 'refused') throw invalid('with DISTINCT, ORDER BY may use only what is selected')
  // Each distinct row is sorted by one of the rows that it stands for.
  const calls = extra.map(({ column, expression }) => ({
    column,
    call: { name: 'any', operands: [expression], distinct: false, order: [] } as const,
  }))
  return { relation: { kind: 'aggregate', input, keys: bindings, calls }, outputs, order }
}
