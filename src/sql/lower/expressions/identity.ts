import type { Expression, Relation, SortKey } from '../../../core/algebra/operators.js'
import { isNumeric } from '../../../core/algebra/type.js'
import { formatValue } from '../../../core/algebra/value-text.js'
import { columnsOf, expressionsOf, inputsOf, operandsOf } from '../../../core/algebra/walk.js'
import { typeName } from '../../values/traits.js'

/** Numbers expressions so that two get one number exactly when they are built alike. */
export class Identities {
  private readonly numbers = new Map<string, number>()
  private readonly known = new Map<Expression | Relation, number>()
  /** Columns that a subquery produces, by how they are produced, so that two lowerings of one text agree. */
  private readonly produced = new Map<number, string>()
  private depth = 0

  of(expression: Expression): number {
    return this.numbered(expression, () => {
      const inner = 'relation' in expression ? this.ofSubquery(expression.relation) : ''
      const operands = operandsOf(expression).map((operand) => this.of(operand))
      return `${expression.kind} ${this.label(expression)} ${inner} ${operands.join()}`
    })
  }

  ofAll(expressions: readonly Expression[], order: readonly SortKey[] = []): string {
    const keys = order.map(({ expression, descending, nullsFirst }) => [this.of(expression), descending, nullsFirst])
    return JSON.stringify([expressions.map((expression) => this.of(expression)), keys])
  }

  same(left: Expression, right: Expression): boolean {
    return left === right || this.of(left) === this.of(right)
  }

  private numbered(node: Expression | Relation, describe: () => string): number {
    const known = this.known.get(node)
    if (known !== undefined) return known
    const description = describe()
    const number = this.numbers.get(description) ?? this.numbers.size
    this.numbers.set(description, number)
    this.known.set(node, number)
    return number
  }

  private label(expression: Expression): string {
    if (expression.kind === 'column') return this.produced.get(expression.column.id) ?? String(expression.column.id)
    const { type } = expression
    if (expression.kind === 'constant') {
      const { value } = expression
      return `${typeName(type)} ${isNumeric(value) ? formatValue(value, type) : JSON.stringify(value)}`
    }
    if (expression.kind === 'compare') return expression.operator
    return `${typeName(type)} ${'name' in expression ? expression.name : ''}`
  }

  private ofSubquery(relation: Relation): number {
    this.depth++
    const number = this.ofRelation(relation, `${this.depth}`)
    this.depth--
    return number
  }

  /** Only the plainest operators are compared by their parts. Any other is equal to itself alone. */
  private ofRelation(relation: Relation, path: string): number {
    return this.numbered(relation, () => {
      const details = detailsOf(relation)
      if (details === undefined) return `relation ${this.known.size} ${this.numbers.size}`
      const inputs = inputsOf(relation).map((input, index) => this.ofRelation(input, `${path}.${index}`))
      columnsOf(relation).forEach(({ id }, index) => {
        if (!this.produced.has(id)) this.produced.set(id, `${path}:${index}`)
      })
      return `${relation.kind} ${details} ${inputs.join()} ${this.ofAll(expressionsOf(relation))}`
    })
  }
}

function detailsOf(relation: Relation): string | undefined {
  if (relation.kind === 'scan') return relation.table.name
  if (relation.kind === 'join') return relation.type
  if (relation.kind !== 'aggregate') return ['filter', 'project', 'distinct'].includes(relation.kind) ? '' : undefined
  const calls = relation.calls.map(({ call }) => [
    call.name,
    call.distinct,
    call.operands.length,
    call.filter !== undefined,
  ])
  return relation.calls.some(({ call }) => call.order.length > 0)
    ? undefined
    : JSON.stringify([relation.keys.length, calls])
}
