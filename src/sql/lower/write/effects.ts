// What a write does besides changing its own table. Triggers are not run: two writes have the same effects if they
// fire the same triggers on the same rows.
import { constant, freshColumn, not, ONE_ROW, project, TRUE } from '../../../core/algebra/build.js'
import { zip } from '../../../core/algebra/lists.js'
import type { Expression, Relation } from '../../../core/algebra/operators.js'
import type { Write } from '../../../core/algebra/statement.js'
import { BOOLEAN, type SqlType, TEXT } from '../../../core/algebra/type.js'
import type { Schema, TriggerDefinition, WriteEvent } from '../../catalog.js'
import { unionAll } from '../query/relations.js'
import { withGenerated, type Values, type WriteTarget } from './rows.js'

/** One way in which a statement writes rows. An upsert has two. */
export interface Cause {
  readonly event: WriteEvent
  /** The names of the columns that SET assigns. */
  readonly assigned?: readonly string[]
  /** The action of the conflict clause. */
  readonly onConflict?: string
}

export interface RowChange {
  readonly old?: Values
  readonly next?: Values
}

function labelOf({ event, assigned = [], onConflict = '' }: Cause, fired: readonly TriggerDefinition[]): string {
  const clauses = fired.some(({ unread }) => unread) ? [onConflict, ...assigned.toSorted()] : []
  // SQLite's OR clause also applies to the statements of a trigger.
  if (['abort', 'ignore', 'replace'].includes(onConflict)) clauses.push(onConflict)
  return [event, ...fired.map(({ name }) => name), ...clauses].join(' ')
}

export class WriteEffects {
  private readonly parts: Relation[] = []
  private readonly sideTables = new Map<string, readonly string[]>()
  private readonly statementLabels = new Set<string>()

  constructor(
    readonly target: WriteTarget,
    private readonly schema: Schema,
  ) {}

  firedBy({ event, assigned = [] }: Cause): TriggerDefinition[] {
    return this.target.definition.triggers.filter(
      ({ events, watchedColumns }) =>
        events.includes(event) &&
        (event !== 'update' || (watchedColumns?.some((column) => assigned.includes(column)) ?? true)),
    )
  }

  /** Notes that the rows fire triggers: with `timing`, only those that run at that time. */
  fire(cause: Cause, rows: Relation, change: RowChange, timing?: 'before' | 'after'): void {
    const fired = this.firedBy(cause).filter(({ runsBefore }) => !timing || runsBefore === (timing === 'before'))
    const label = labelOf(cause, fired)
    if (fired.some(({ seesRows }) => seesRows)) this.note(label, rows, change)
    if (fired.some(({ perStatement }) => perStatement) && !this.statementLabels.has(label)) {
      this.statementLabels.add(label)
      this.note(`statement ${label}`, ONE_ROW, {})
    }
    for (const { writtenTables, repeatable, changedColumns } of fired) {
      for (const key of writtenTables) this.mayChange(key, repeatable)
      if (!repeatable) this.leaveOut(this.target.table.name, changedColumns)
    }
  }

  /** The new row as BEFORE triggers leave it, and whether they let it be written. */
  afterTriggers(cause: Cause, { old = [], next = [] }: RowChange): { values: Values; kept: Expression } {
    const { target } = this
    const fired = this.firedBy(cause).filter(({ maySkip, changedColumns }) => maySkip || changedColumns.length > 0)
    const unknown = (what: string, type: SqlType, nulls: 'never' | 'unknown'): Expression => {
      const name = `the triggers of ${target.table.name} (${labelOf(cause, fired)}): ${what}`
      return { kind: 'opaque', name, operands: [...old, ...next], nulls, type }
    }
    const kept = fired.some(({ maySkip }) => maySkip) ? not(unknown('skipping', BOOLEAN, 'never')) : TRUE
    const changed = new Set(fired.flatMap(({ changedColumns }) => changedColumns))
    if (changed.size === 0 || next.length === 0) return { values: next, kept }
    const values = zip(target.table.columns, next).map(([{ name, type }, value]) =>
      changed.has(name) ? unknown(name, type, 'unknown') : value,
    )
    return { values: withGenerated(target, values), kept }
  }

  /** Notes rows whose effects are known only to depend on the label and on their values. */
  note(label: string, rows: Relation, { old, next }: RowChange): void {
    const { columns } = this.target.table
    const bindings = [old, next].flatMap((values) =>
      columns.map(({ name, type }, position) => ({
        column: freshColumn(name, type),
        expression: values?.[position] ?? constant(null, type),
      })),
    )
    this.parts.push(
      project(rows, [{ column: freshColumn('cause', TEXT), expression: constant(label, TEXT) }, ...bindings]),
    )
  }

  mayChange(key: string, repeatable: boolean = true): void {
    const unsteady = (this.schema.tables.get(key)?.columns ?? []).filter(
      (column) =>
        !repeatable ||
        (key !== this.target.table.name && (column.autoIncrement === true || column.default?.includes('(') === true)),
    )
    this.leaveOut(
      key,
      unsteady.map(({ name }) => name),
    )
  }

  private leaveOut(key: string, columns: readonly string[]): void {
    this.sideTables.set(key, [...(this.sideTables.get(key) ?? []), ...columns])
  }

  finish(): Pick<Write, 'touched' | 'sideTables'> {
    if (this.parts.length === 0) return {}
    return { touched: this.parts.reduce((all, part) => unionAll(all, part)), sideTables: this.sideTables }
  }
}
