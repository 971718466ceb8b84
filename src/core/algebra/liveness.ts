import { reference } from './build.js'
import { at, zip } from './lists.js'
import type { Binding, Column, Expression, Relation } from './operators.js'
import {
  columnsOf,
  expressionsOf,
  expressionsOfAggregate,
  expressionsOfOrder,
  expressionsOfWindow,
  inputsOf,
  operandsOf,
} from './walk.js'

/** Finds the columns that can affect a result, so that `select *` in a subquery costs nothing. */
export class Liveness {
  private readonly live = new Set<number>()
  private readonly waiting = new Map<number, (() => void)[]>()
  private readonly seen = new Set<Relation | Expression>()
  private readonly shared = new Set<Expression>()

  isLive(column: Column): boolean {
    return this.live.has(column.id)
  }

  /** Whether the expression is used in several places, and so is worth remembering. */
  isShared(expression: Expression): boolean {
    return this.shared.has(expression)
  }

  needColumns(columns: readonly Column[]): void {
    for (const { id } of columns) {
      if (this.live.has(id)) continue
      this.live.add(id)
      for (const action of this.waiting.get(id) ?? []) action()
    }
  }

  needExpressions(expressions: readonly Expression[]): void {
    for (const expression of expressions) {
      if (expression.kind === 'column') this.needColumns([expression.column])
      else if (this.seen.has(expression)) this.shared.add(expression)
      else {
        this.seen.add(expression)
        this.needExpressions(operandsOf(expression))
        if ('relation' in expression) this.needRows(expression.relation)
        if (expression.kind === 'scalar') this.needColumns(columnsOf(expression.relation))
      }
    }
  }

  /** Records that it matters which rows the relation has. Its columns become live only when something reads them. */
  needRows(relation: Relation): void {
    if (this.seen.has(relation)) return
    this.seen.add(relation)
    const inputs = inputsOf(relation)
    for (const input of inputs) this.needRows(input)
    const whenBound = ({ column, expression }: Binding): void => this.when(column, () => [expression])
    switch (relation.kind) {
      case 'project':
        relation.bindings.forEach(whenBound)
        break
      case 'values':
        relation.columns.forEach((column, index) => this.when(column, () => relation.rows.map((row) => at(row, index))))
        break
      case 'aggregate':
        this.needColumns(relation.keys.map(({ column }) => column))
        relation.keys.forEach(whenBound)
        for (const { column, call } of relation.calls) this.when(column, () => expressionsOfAggregate(call))
        break
      case 'window': {
        const shared = [...relation.partition, ...expressionsOfOrder(relation.order)]
        for (const { column, call } of relation.calls)
          this.when(column, () => [...shared, ...expressionsOfWindow(call)])
        break
      }
      case 'distinct':
      case 'lastRound':
        this.needColumns(columnsOf(relation))
        break
      case 'set':
      case 'recursive':
        for (const [column, source] of inputs.flatMap((input) => zip(relation.columns, columnsOf(input)))) {
          this.when(column, () => [reference(source)])
        }
        if (relation.kind === 'recursive' || relation.operator !== 'union' || !relation.all)
          this.needColumns(relation.columns)
        break
      default:
        this.needExpressions(expressionsOf(relation))
    }
  }

  private when(column: Column, needed: () => readonly Expression[]): void {
    const action = (): void => this.needExpressions(needed())
    if (this.isLive(column)) action()
    else this.waiting.set(column.id, [...(this.waiting.get(column.id) ?? []), action])
  }
}
