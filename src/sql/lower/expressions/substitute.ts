import type {
  AggregateCall,
  Binding,
  Expression,
  WindowFrame,
  Relation,
  SortKey,
  WindowCall,
} from '../../../core/algebra/operators.js'
import { freeColumns, outerColumns } from '../../../core/algebra/walk.js'

/** Replaces parts of expressions, inside their subqueries too. What is shared stays shared. */
export class Substitution {
  private readonly expressions = new Map<Expression, Expression>()
  private readonly relations = new Map<Relation, Relation>()

  /** `replace` sees each part from the top down. Parts that read none of `columns` are left alone, if those are given. */
  constructor(
    private readonly replace: (expression: Expression) => Expression | undefined,
    private readonly columns?: ReadonlySet<number>,
  ) {}

  readonly expression = (expression: Expression): Expression => {
    const result =
      this.expressions.get(expression) ??
      (this.reads(freeColumns(expression)) ? (this.replace(expression) ?? this.rebuild(expression)) : expression)
    this.expressions.set(expression, result)
    return result
  }

  readonly order = (order: readonly SortKey[]): SortKey[] =>
    order.map((key) => ({ ...key, expression: this.expression(key.expression) }))

  window(call: WindowCall): WindowCall {
    const { expression } = this
    const frame = ({ unit, start, end }: WindowFrame): WindowFrame => ({
      unit,
      start: start && expression(start),
      end: end && expression(end),
    })
    if (call.kind === 'aggregate') return { ...call, call: this.aggregate(call.call), frame: frame(call.frame) }
    if (call.kind === 'nth')
      return {
        ...call,
        operand: expression(call.operand),
        position: expression(call.position),
        frame: frame(call.frame),
      }
    if (call.kind !== 'shift') return call
    return {
      ...call,
      operand: expression(call.operand),
      offset: expression(call.offset),
      fallback: expression(call.fallback),
    }
  }

  relation(relation: Relation): Relation {
    const result =
      this.relations.get(relation) ?? (this.reads(outerColumns(relation)) ? this.rebuildRelation(relation) : relation)
    this.relations.set(relation, result)
    return result
  }

  private reads(ids: ReadonlySet<number>): boolean {
    const { columns } = this
    return !columns || [...ids].some((id) => columns.has(id))
  }

  private aggregate(call: AggregateCall): AggregateCall {
    const { expression } = this
    return {
      ...call,
      operands: call.operands.map(expression),
      filter: call.filter && expression(call.filter),
      order: this.order(call.order),
    }
  }

  private rebuild(node: Expression): Expression {
    const { expression } = this
    if ('operands' in node) return { ...node, operands: node.operands.map(expression) }
    if ('operand' in node) return { ...node, operand: expression(node.operand) }
    if ('left' in node) return { ...node, left: expression(node.left), right: expression(node.right) }
    if (node.kind === 'some')
      return { ...node, relation: this.relation(node.relation), condition: expression(node.condition) }
    if ('relation' in node) return { ...node, relation: this.relation(node.relation) }
    if (node.kind !== 'case') return node
    const branches = node.branches.map(({ when, then }) => ({ when: expression(when), then: expression(then) }))
    return { ...node, branches, otherwise: expression(node.otherwise) }
  }

  private rebuildRelation(node: Relation): Relation {
    const { expression } = this
    const bindings = (list: readonly Binding[]): Binding[] =>
      list.map((binding) => ({ ...binding, expression: expression(binding.expression) }))
    switch (node.kind) {
      case 'values':
        return { ...node, rows: node.rows.map((row) => row.map(expression)) }
      case 'filter':
        return { ...node, input: this.relation(node.input), condition: expression(node.condition) }
      case 'project':
        return { ...node, input: this.relation(node.input), bindings: bindings(node.bindings) }
      case 'join':
        return {
          ...node,
          left: this.relation(node.left),
          right: this.relation(node.right),
          condition: expression(node.condition),
        }
      case 'distinct':
        return { ...node, input: this.relation(node.input) }
      case 'set':
        return { ...node, left: this.relation(node.left), right: this.relation(node.right) }
      case 'aggregate': {
        const calls = node.calls.map(({ column, call }) => ({ column, call: this.aggregate(call) }))
        return { ...node, input: this.relation(node.input), keys: bindings(node.keys), calls }
      }
      case 'window': {
        const calls = node.calls.map(({ column, call }) => ({ column, call: this.window(call) }))
        return {
          ...node,
          input: this.relation(node.input),
          partition: node.partition.map(expression),
          order: this.order(node.order),
          calls,
        }
      }
      case 'limit': {
        const { count, offset, withTies } = node.slice
        const slice = { count: count && expression(count), offset: offset && expression(offset), withTies }
        return { ...node, input: this.relation(node.input), order: this.order(node.order), slice }
      }
      case 'recursive':
        return { ...node, seed: this.relation(node.seed), step: this.relation(node.step) }
      default:
        return node
    }
  }
}
