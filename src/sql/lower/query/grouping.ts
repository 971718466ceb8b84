import { constant, freshColumn, project, reference, TRUE } from '../../../core/algebra/build.js'
import { zip } from '../../../core/algebra/lists.js'
import type { AggregateCall, Binding, Column, Expression, Relation } from '../../../core/algebra/operators.js'
import { freeColumns } from '../../../core/algebra/walk.js'
import { invalid } from '../../../core/problem.js'
import { Identities } from '../expressions/identity.js'
import { bind, freshLike, unionAll } from './relations.js'
import type { SelectBlock, LowerContext, From } from '../scope.js'
import { Substitution } from '../expressions/substitute.js'

type Calls = { readonly column: Column; readonly call: AggregateCall }[]

/** One SELECT's GROUP BY. Expressions over its input are restated over its groups, and then `relation` is built. */
export class Grouping {
  readonly restate: Substitution
  private readonly identities = new Identities()
  private readonly keys = new Map<number, Binding>()
  private readonly sets: Set<number>[]
  private readonly bare = new Map<number, Calls[number]>()

  constructor(
    private readonly context: LowerContext,
    private readonly block: SelectBlock,
    private readonly from: From,
    sets: readonly (readonly Expression[])[],
  ) {
    this.sets = sets.map((set) => new Set(set.map((key) => this.addKey(key))))
    this.restate = new Substitution((expression) => this.overGroups(expression), block.inputs)
  }

  /**
   * Restates a whole output over the groups. Unlike `restate`, it makes even a constant key NULL in the grouping sets
   * that leave it out.
   */
  output(expression: Expression): Expression {
    const key = this.sets.length > 1 ? this.keys.get(this.identities.of(expression)) : undefined
    return key?.expression === expression ? reference(key.column) : this.restate.expression(expression)
  }

  relation(input: Relation): Relation {
    const calls = [...this.block.aggregates, ...this.bare.values()]
    if (this.sets.length === 1 && this.block.groupings.length === 0)
      return { kind: 'aggregate', input, keys: [...this.keys.values()], calls }
    const columns = [...this.keys.values(), ...calls, ...this.block.groupings].map(({ column }) => column)
    const [first, ...rest] = this.sets.map((set) => this.ofSet(input, set, calls))
    if (!first) return input
    if (rest.length === 0)
      return project(
        first.grouped,
        zip(columns, first.values).map(([column, expression]) => ({ column, expression })),
      )
    const rows = ({ grouped, values }: typeof first): Relation =>
      project(
        grouped,
        values.map((value) => bind('', value)),
      )
    return rest.reduce(
      (left, next, index) => unionAll(left, rows(next), index === rest.length - 1 ? columns : freshLike(columns)),
      rows(first),
    )
  }

  private ofSet(input: Relation, set: ReadonlySet<number>, all: Calls): { grouped: Relation; values: Expression[] } {
    const keys = [...this.keys].map(([identity, { column, expression }]) => ({
      column,
      own: set.has(identity) ? bind(column.name, expression) : undefined,
    }))
    const calls = all.map(({ column, call }) => ({ column: freshColumn(column.name, column.type), call }))
    const masks = this.block.groupings.map(({ column, operands }) => {
      const identities = operands.map((operand) => this.identities.of(operand))
      if (identities.some((identity) => !this.keys.has(identity)))
        throw invalid('the operands of GROUPING must be grouped by')
      return constant(
        identities.reduce((mask, identity) => mask * 2 + (set.has(identity) ? 0 : 1), 0),
        column.type,
      )
    })
    const ownKeys = keys.flatMap(({ own }) => own ?? [])
    // Grouping by a constant yields no row from none.
    const needsRows = ownKeys.length === 0 && this.keys.size > 0 && !this.context.rules.behaviour.totalOfNoRows
    return {
      grouped: { kind: 'aggregate', input, keys: needsRows ? [bind('all', TRUE)] : ownKeys, calls },
      values: [
        ...keys.map(({ column, own }) => (own ? reference(own.column) : constant(null, column.type))),
        ...calls.map(({ column }) => reference(column)),
        ...masks,
      ],
    }
  }

  private addKey(expression: Expression): number {
    const identity = this.identities.of(expression)
    if (!this.keys.has(identity))
      this.keys.set(identity, bind(expression.kind === 'column' ? expression.column.name : 'key', expression))
    return identity
  }

  private overGroups(expression: Expression): Expression | undefined {
    const key = this.keys.get(this.identities.of(expression))
    if (key) return reference(key.column)
    if (expression.kind !== 'column') return undefined
    const { column } = expression
    if (this.isFixedByKeys(column)) {
      const identity = this.addKey(expression)
      for (const set of this.sets) set.add(identity)
      return this.overGroups(expression)
    }
    if (this.context.rules.behaviour.bareColumns === 'refused')
      throw invalid(`the column ${column.name} must be grouped by or aggregated`)
    const call = this.bare.get(column.id) ?? {
      column: freshColumn(column.name, column.type),
      call: this.anyRow(expression),
    }
    this.bare.set(column.id, call)
    return reference(call.column)
  }

  /** Whether every set groups by the primary key of the column's table. */
  private isFixedByKeys({ id }: Column): boolean {
    const source = this.from.sources.find(({ fields, present }) =>
      [...fields.map(({ value }) => value), ...(present ? [present] : [])].some((value) => freeColumns(value).has(id)),
    )
    const key = source?.primaryKey?.map((column) => this.identities.of(reference(column)))
    return key !== undefined && this.sets.every((set) => key.every((identity) => set.has(identity)))
  }

  private anyRow(operand: Expression): AggregateCall {
    const call: AggregateCall = { name: 'any', operands: [operand], distinct: false, order: [] }
    const [extreme, second] = this.block.aggregates
      .map((aggregate) => aggregate.call)
      .filter(({ name }) => name === 'min' || name === 'max')
    if (this.context.rules.behaviour.bareColumns !== 'fromExtreme' || !extreme || second || extreme.filter) return call
    return {
      ...call,
      order: extreme.operands.map((expression) => ({
        expression,
        descending: extreme.name === 'max',
        nullsFirst: false,
      })),
    }
  }
}
