// One way for a row to reach a statement's result: a row for each table that it joins, which of their fields must be
// equal, and the conditions on them. It is only a guide for building data, so whatever is hard to follow is left out.
import { at, zip } from '../../../core/algebra/lists.js'
import { not } from '../../../core/algebra/build.js'
import type { Column, Expression, Relation, Table } from '../../../core/algebra/operators.js'
import type { Statement } from '../../../core/algebra/statement.js'
import { columnsOf, inputsOf, nodesBelow, writtenRelations } from '../../../core/algebra/walk.js'
import type { Scenario } from '../scenario.js'
import type { Random } from './random.js'

/** A field of a planned row. Fields that must be equal lead to one `leader`. */
export interface PlannedField {
  /** The table's own column. */
  readonly column: Column
  equalTo?: PlannedField
}

export interface PlannedRow {
  readonly table: Table
  readonly fields: readonly PlannedField[]
}

/** A condition that should hold, and the field behind each column that it reads. */
export interface FieldTest {
  readonly condition: Expression
  readonly inputs: readonly { readonly column: Column; readonly field: PlannedField }[]
}

/** Shared subqueries are planned once for each use, which can double the rows at each level. */
const MAX_STEPS = 2000
const MAX_ROWS = 120

export function leader(field: PlannedField): PlannedField {
  return field.equalTo ? leader(field.equalTo) : field
}

function equate(first: PlannedField | undefined, second: PlannedField | undefined): void {
  if (first && second && first.column.type.kind === second.column.type.kind && leader(first) !== leader(second))
    leader(first).equalTo = leader(second)
}

export class RowPlan {
  rows: PlannedRow[] = []
  readonly tests: FieldTest[] = []
  /** By column id. Each use of a shared subquery overwrites the entries of the one before. */
  private readonly fields = new Map<number, PlannedField | undefined>()
  private steps = 0

  constructor(
    private readonly scenario: Scenario,
    statement: Statement,
    private readonly random: Random,
  ) {
    for (const relation of [...(statement.query ? [statement.query.relation] : []), ...writtenRelations(statement)])
      this.follow(relation)
    this.addParents()
    this.mergeOnKeys()
  }

  private addRow(table: Table): PlannedRow {
    const row = { table, fields: table.columns.map((column) => ({ column })) }
    this.rows.push(row)
    for (const condition of table.checks)
      this.tests.push({ condition, inputs: row.fields.map((field) => ({ column: field.column, field })) })
    return row
  }

  private fieldOf(expression: Expression | undefined): PlannedField | undefined {
    if (expression?.kind === 'column') return this.fields.get(expression.column.id)
    if (expression?.kind === 'cast') return this.fieldOf(expression.operand)
    if (expression?.kind !== 'scalar') return undefined
    this.follow(expression.relation)
    return this.fields.get(at(columnsOf(expression.relation), 0).id)
  }

  private forget(relation: Relation): void {
    for (const { id } of columnsOf(relation)) this.fields.delete(id)
  }

  private follow(relation: Relation): void {
    if (++this.steps > MAX_STEPS || this.rows.length > MAX_ROWS) return
    switch (relation.kind) {
      case 'scan':
        for (const [{ id }, field] of zip(relation.columns, this.addRow(relation.table).fields))
          this.fields.set(id, field)
        return
      case 'join':
        this.follow(relation.left)
        if (relation.type !== 'inner' && this.random.chance(0.4)) this.forget(relation.right)
        else {
          this.follow(relation.right)
          this.require(relation.condition, true)
        }
        return
      case 'set': {
        const { operator, left, right, columns } = relation
        const inputs =
          operator === 'union' ? [this.random.pick([left, right])] : operator === 'except' ? [left] : [left, right]
        this.forget(relation)
        for (const input of inputs) {
          this.follow(input)
          for (const [{ id }, source] of zip(columns, columnsOf(input))) {
            equate(this.fields.get(id), this.fields.get(source.id))
            this.fields.set(id, this.fields.get(source.id))
          }
        }
        return
      }
      default:
        for (const input of inputsOf(relation)) this.follow(input)
        this.followUnary(relation)
    }
  }

  private followUnary(relation: Relation): void {
    if (relation.kind === 'filter') this.require(relation.condition, true)
    if (relation.kind !== 'project' && relation.kind !== 'aggregate') return
    for (const { column, expression } of relation.kind === 'project' ? relation.bindings : relation.keys)
      this.fields.set(column.id, this.fieldOf(expression))
    // Over one row, these aggregates are their operand.
    for (const { column, call } of relation.kind === 'aggregate' ? relation.calls : [])
      if (call.name === 'sum' || call.name === 'min' || call.name === 'max' || call.name === 'any')
        this.fields.set(column.id, this.fieldOf(call.operands[0]))
  }

  private require(condition: Expression, truth: boolean): void {
    if (++this.steps > MAX_STEPS) return
    if (condition.kind === 'not') this.require(condition.operand, !truth)
    else if (condition.kind === 'and' || condition.kind === 'or') {
      const needsAll = (condition.kind === 'and') === truth
      for (const operand of needsAll ? condition.operands : [this.random.pick(condition.operands)])
        this.require(operand, truth)
    } else if (condition.kind === 'exists' || condition.kind === 'some') {
      if (truth) this.follow(condition.relation)
      if (truth && condition.kind === 'some') this.require(condition.condition, true)
    } else this.requireAtom(condition, truth)
  }

  private requireAtom(condition: Expression, truth: boolean): void {
    if (condition.kind === 'same' || condition.kind === 'compare') {
      const [left, right] = [this.fieldOf(condition.left), this.fieldOf(condition.right)]
      if (left && right && (condition.kind === 'same' ? truth : condition.operator === (truth ? '=' : '<>'))) {
        equate(left, right)
        return
      }
    }
    const { relations, expressions } = nodesBelow({ expressions: [condition] })
    const columns = [...expressions].flatMap((node) => (node.kind === 'column' ? [node.column] : []))
    const inputs = columns.flatMap((column) => {
      const field = this.fields.get(column.id)
      return field?.column.type.kind === column.type.kind ? [{ column, field }] : []
    })
    if (relations.size === 0 && inputs.length === columns.length)
      this.tests.push({ condition: truth ? condition : not(condition), inputs })
  }

  /** Gives each foreign key a row to refer to, unless the query's joins already do. */
  private addParents(): void {
    const constraints = [...this.scenario.constraints, ...this.scenario.unvalidated]
    const added = new Set<PlannedRow>()
    for (const row of this.rows) {
      for (const constraint of constraints) {
        if (constraint.kind !== 'foreignKey' || constraint.table !== row.table) continue
        const { key } = constraint
        const pairs = (parent: PlannedRow): (readonly [PlannedField, PlannedField])[] =>
          zip(key.columns, key.parentColumns).map(([own, theirs]) => [at(row.fields, own), at(parent.fields, theirs)])
        const parents = this.rows.filter(({ table }) => table === key.parent())
        if (parents.some((parent) => pairs(parent).every(([own, theirs]) => leader(own) === leader(theirs)))) continue
        // Rows that were themselves added share their parents, which ends a circle of references.
        const parent = (added.has(row) ? parents.at(-1) : undefined) ?? this.addRow(key.parent())
        if (!parents.includes(parent)) added.add(parent)
        for (const [own, theirs] of pairs(parent)) equate(own, theirs)
      }
    }
  }

  private mergeOnKeys(): void {
    const agree = (first: PlannedRow, second: PlannedRow, key: Expression): boolean =>
      key.kind === 'column' &&
      zip(first.fields, second.fields).some(([a, b]) => a.column.id === key.column.id && leader(a) === leader(b))
    for (let size = Infinity; this.rows.length < size;) {
      size = this.rows.length
      this.rows = this.rows.filter((row, index, all) => {
        const twin = all
          .slice(0, index)
          .find(
            (other) =>
              other.table === row.table &&
              row.table.uniqueKeys.some(({ keys, where }) => !where && keys.every((key) => agree(row, other, key))),
          )
        if (twin) for (const [own, theirs] of zip(row.fields, twin.fields)) equate(own, theirs)
        return !twin
      })
    }
  }
}
