// What one statement computes, in a form that can be compared with the other statement whatever their shapes.
import { reference } from '../../../core/algebra/build.js'
import { at, zip } from '../../../core/algebra/lists.js'
import { Liveness } from '../../../core/algebra/liveness.js'
import type {
  AggregateCall,
  Column,
  Expression,
  Relation,
  Table,
  TableColumn,
} from '../../../core/algebra/operators.js'
import type { Statement } from '../../../core/algebra/statement.js'
import { exactValueKey, type SqlType } from '../../../core/algebra/type.js'
import {
  columnsOf,
  expressionsOf,
  expressionsOfAggregate,
  expressionsOfOrder,
  expressionsOfWindow,
  inputsOf,
  nodesOfStatement,
  operandsOf,
} from '../../../core/algebra/walk.js'
import { needStatement } from '../../search/index.js'

export interface StoredColumn {
  readonly table: Table
  readonly column: TableColumn
}

/** How a value comes about. */
export interface Definition {
  /** `either` for a value that is one of its parts, as a column of a UNION is. */
  readonly label: string
  readonly parts: readonly Expression[]
  readonly stored?: StoredColumn
  /** For a stored column: which of the statement's scans of its table it is from. */
  readonly scan?: number
}

const UNORDERED = new Set(['either', 'and', 'or', 'same', 'compare', 'add', 'multiply'])

function typeKey(type: SqlType): string {
  return `${type.kind}${'bits' in type ? type.bits : ''}${'withZone' in type && type.withZone ? ' zoned' : ''}`
}

function aggregateDefinition(call: AggregateCall): Definition {
  return { label: typeof call.name === 'string' ? call.name : call.name.opaque, parts: expressionsOfAggregate(call) }
}

export class Computations {
  readonly relations: readonly Relation[]
  /** Those that the result depends on. */
  readonly expressions = new Set<Expression>()
  readonly aggregates: { readonly call: AggregateCall; readonly value: Expression }[] = []
  private readonly definitions = new Map<number, Definition>()
  private readonly keys = [new Map<Expression, number>(), new Map<Expression, number>()] as const
  private readonly origins = new Map<Expression, readonly StoredColumn[]>()

  /** `numbering` is shared by the statements that are compared. */
  constructor(
    readonly statement: Statement,
    private readonly numbering: Map<string, number>,
  ) {
    const liveness = new Liveness()
    needStatement(liveness, statement)
    this.relations = [...nodesOfStatement(statement).relations]
    const use = (expression: Expression): void => {
      if (this.expressions.has(expression)) return
      this.expressions.add(expression)
      operandsOf(expression).forEach(use)
    }
    for (const relation of this.relations) {
      this.defineColumns(relation)
      if (relation.kind !== 'project') expressionsOf(relation).forEach(use)
      else for (const { column, expression } of relation.bindings) if (liveness.isLive(column)) use(expression)
    }
    if (statement.query) expressionsOfOrder(statement.query.order, statement.query.slice).forEach(use)
  }

  /** A comparison is known by its operands alone, so that its negation and its mirror image count as the same. */
  definitionOf(node: Expression): Definition {
    const parts = operandsOf(node)
    switch (node.kind) {
      case 'column':
        return this.definitions.get(node.column.id) ?? { label: node.column.name, parts }
      case 'constant':
        return { label: `constant ${exactValueKey(node.value)}`, parts }
      case 'parameter':
        return { label: `parameter ${node.name}`, parts }
      case 'call':
      case 'opaque':
        return { label: node.name, parts }
      case 'cast':
        return { label: `cast ${typeKey(node.type)}`, parts }
      case 'scalar':
        return { label: 'either', parts: columnsOf(node.relation).map(reference) }
      default:
        return { label: node.kind, parts }
    }
  }

  /** Equal for expressions that compute the same from the same stored columns. `byScan` tells a table's scans apart. */
  keyOf(node: Expression, byScan: boolean = false): number {
    const known = this.keys[byScan ? 1 : 0]
    let key = known.get(node)
    if (key !== undefined) return key
    const { label, parts, scan } = this.definitionOf(node)
    const keys = parts.map((part) => this.keyOf(part, byScan))
    const listed = label === 'either' ? [...new Set(keys)] : keys
    const text = `${label} ${byScan ? (scan ?? '') : ''}(${(UNORDERED.has(label) ? listed.toSorted() : listed).join()})`
    key = label === 'either' && listed.length === 1 ? at(listed, 0) : (this.numbering.get(text) ?? this.numbering.size)
    if (key === this.numbering.size) this.numbering.set(text, key)
    known.set(node, key)
    return key
  }

  /** The stored columns that the value is computed from. */
  originsOf(node: Expression): readonly StoredColumn[] {
    let found = this.origins.get(node)
    if (found) return found
    const { label, parts, stored } = this.definitionOf(node)
    found = stored ? [stored] : label === 'count' ? [] : [...new Set(parts.flatMap((part) => this.originsOf(part)))]
    this.origins.set(node, found)
    return found
  }

  /** The stored column that the value is, unchanged. */
  storedColumnOf(node: Expression): StoredColumn | undefined {
    const { label, parts, stored } = this.definitionOf(node)
    return stored ?? (label === 'either' && parts.length === 1 ? this.storedColumnOf(at(parts, 0)) : undefined)
  }

  private defineColumns(relation: Relation): void {
    const define = ({ id }: Column, definition: Definition): void => void this.definitions.set(id, definition)
    const defineAggregate = (column: Column, call: AggregateCall): void => {
      define(column, aggregateDefinition(call))
      this.aggregates.push({ call, value: reference(column) })
    }
    switch (relation.kind) {
      case 'scan': {
        const { table } = relation
        const scan = this.relations.filter((other) => other.kind === 'scan' && other.table === table).indexOf(relation)
        for (const [own, column] of zip(relation.columns, table.columns))
          define(own, { label: `${table.name}.${column.name}`, parts: [], stored: { table, column }, scan })
        break
      }
      case 'values':
        relation.columns.forEach((column, index) =>
          define(column, { label: 'either', parts: relation.rows.map((row) => at(row, index)) }),
        )
        break
      case 'project':
      case 'aggregate':
        for (const { column, expression } of relation.kind === 'project' ? relation.bindings : relation.keys)
          if (expression.kind !== 'column' || expression.column.id !== column.id)
            define(column, { label: 'either', parts: [expression] })
        if (relation.kind === 'aggregate') for (const { column, call } of relation.calls) defineAggregate(column, call)
        break
      case 'window':
        for (const { column, call } of relation.calls) {
          if (call.kind === 'aggregate') defineAggregate(column, call.call)
          else define(column, { label: 'operand' in call ? 'either' : 'count', parts: expressionsOfWindow(call) })
        }
        break
      case 'set':
      case 'recursive':
        relation.columns.forEach((column, index) =>
          define(column, {
            label: 'either',
            parts: inputsOf(relation).map((input) => reference(at(columnsOf(input), index))),
          }),
        )
    }
  }
}
