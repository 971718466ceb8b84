// Rows under construction. Every change is checked against the constraints at once, and can be undone.
import { at } from '../../../core/algebra/lists.js'
import type { Column, Expression, UniqueKey } from '../../../core/algebra/operators.js'
import { sameValue, type SqlValue } from '../../../core/algebra/type.js'
import { evaluateOnRow } from '../../encode/index.js'
import { valueKey } from '../database.js'
import type { RowConstraint, TablePlan } from './table-plan.js'

export interface DraftRow {
  readonly plan: TablePlan
  /** The row's position among the rows of its table. */
  readonly index: number
  /** Values by column id. A column that has no value yet has no entry. */
  readonly values: Map<number, SqlValue | null>
}

export function valueAt({ plan, values }: DraftRow, position: number): SqlValue | null | undefined {
  return values.get(at(plan.table.columns, position).id)
}

export class DraftRows {
  readonly byTable = new Map<string, DraftRow[]>()
  private readonly takenKeys = new Map<UniqueKey, Set<string>>()
  /**
   * Index for finding parent rows: by the id of a referenced column, then by `valueKey`, or '' for rows with no value
   * yet.
   */
  private readonly indexes = new Map<number, Map<string, Set<DraftRow>>>()
  private readonly undoSteps: (() => unknown)[] = []

  constructor(private attemptsLeft: number) {}

  /** Keeps what the action changed only if it succeeds. */
  attempt(action: () => boolean): boolean {
    const mark = this.undoSteps.length
    if (this.attemptsLeft-- > 0 && action()) return true
    while (this.undoSteps.length > mark) this.undoSteps.pop()?.()
    return false
  }

  onUndo(step: () => unknown): void {
    this.undoSteps.push(step)
  }

  rowsOf(key: string): readonly DraftRow[] {
    return this.byTable.get(key) ?? []
  }

  /** Candidate parents: the rows with this value in a referenced column, then the rows with no value there yet. */
  rowsThatMayHold({ table }: TablePlan, position: number, value: SqlValue): DraftRow[] {
    const column = at(table.columns, position)
    return [...this.entry(column, value), ...this.entry(column, undefined)]
  }

  add(plan: TablePlan): DraftRow {
    const rows = this.byTable.get(plan.table.name) ?? []
    const draft = { plan, index: rows.length, values: new Map<number, SqlValue | null>() }
    this.byTable.set(plan.table.name, rows)
    rows.push(draft)
    this.onUndo(() => rows.pop())
    for (const position of plan.referenced) this.file(draft, position, undefined)
    return draft
  }

  /** False when the column has another value, or when a constraint that can now be decided is broken. */
  set(draft: DraftRow, position: number, value: SqlValue | null): boolean {
    const { id, nullable } = at(draft.plan.table.columns, position)
    if (draft.values.has(id)) return sameValue(draft.values.get(id), value)
    if (value === null && !nullable) return false
    draft.values.set(id, value)
    this.onUndo(() => draft.values.delete(id))
    if (draft.plan.referenced.has(position)) this.file(draft, position, value)
    return draft.plan.rules
      .filter(({ reads }) => reads.includes(position) && reads.every((read) => valueAt(draft, read) !== undefined))
      .every((rule) => this.apply(rule, draft))
  }

  private entry({ id, type }: Column, value: SqlValue | null | undefined): Set<DraftRow> {
    const index = this.indexes.get(id) ?? new Map<string, Set<DraftRow>>()
    const key = value === undefined ? '' : valueKey(value, type)
    const entry = index.get(key) ?? new Set()
    this.indexes.set(id, index.set(key, entry))
    return entry
  }

  private file(draft: DraftRow, position: number, value: SqlValue | null | undefined): void {
    const column = at(draft.plan.table.columns, position)
    const [open, filed] = [this.entry(column, undefined), this.entry(column, value)]
    if (open.delete(draft)) this.onUndo(() => open.add(draft))
    filed.add(draft)
    this.onUndo(() => filed.delete(draft))
  }

  /**
   * Whether the row satisfies the constraint. One that cannot be evaluated counts as satisfied: the real engine checks
   * it later.
   */
  private apply(rule: RowConstraint, draft: DraftRow): boolean {
    const evaluate = (expression: Expression): SqlValue | null | undefined =>
      expression.kind === 'column' ? draft.values.get(expression.column.id) : evaluateOnRow(expression, draft.values)
    if (rule.kind === 'check') return evaluate(rule.condition) !== false
    if (rule.kind === 'generated') {
      const value = evaluate(rule.expression)
      return value === undefined || this.set(draft, rule.position, value)
    }
    const { keys, where, nullsDistinct } = rule.key
    const applies = where ? evaluate(where) : true
    if (applies === false || applies === null) return true
    const parts = keys.map((key) => {
      const value = evaluate(key)
      if (value !== undefined) return value === null && nullsDistinct ? undefined : valueKey(value, key.type)
      // The key calls a function that cannot be evaluated, so require at least that its inputs differ between rows.
      return rule.reads.map((read) => valueKey(valueAt(draft, read) ?? null, key.type)).join()
    })
    return parts.includes(undefined) || this.take(rule.key, parts.join())
  }

  private take(key: UniqueKey, value: string): boolean {
    const taken = this.takenKeys.get(key) ?? new Set<string>()
    if (taken.has(value)) return false
    this.takenKeys.set(key, taken.add(value))
    this.onUndo(() => taken.delete(value))
    return true
  }
}
