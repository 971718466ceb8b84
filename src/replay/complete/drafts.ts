// Rows under construction. Every change is checked against the constraints at once, and can be undone.
import { at } from '../../algebra/lists.js'
import type { Expression, UniqueKey } from '../../algebra/operators.js'
import type { Value } from '../../algebra/type.js'
import { evaluateOnRow } from '../../encode/index.js'
import { sameValue, valueKey } from '../database.js'
import type { Rule, TablePlan } from './table-plan.js'

export interface Draft {
  readonly plan: TablePlan
  /** Among the rows of its table. */
  readonly index: number
  /** By column id, and absent while open. */
  readonly values: Map<number, Value | null>
}

export function valueAt({ plan, values }: Draft, position: number): Value | null | undefined {
  return values.get(at(plan.table.columns, position).id)
}

export class Drafts {
  readonly byTable = new Map<string, Draft[]>()
  private readonly takenKeys = new Map<UniqueKey, Set<string>>()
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

  rowsOf(key: string): readonly Draft[] {
    return this.byTable.get(key) ?? []
  }

  add(plan: TablePlan): Draft {
    const rows = this.byTable.get(plan.table.name) ?? []
    const draft = { plan, index: rows.length, values: new Map<number, Value | null>() }
    this.byTable.set(plan.table.name, rows)
    rows.push(draft)
    this.onUndo(() => rows.pop())
    return draft
  }

  /** False when the column has another value, or when a constraint that can now be decided is broken. */
  set(draft: Draft, position: number, value: Value | null): boolean {
    const { id, nullable } = at(draft.plan.table.columns, position)
    if (draft.values.has(id)) return sameValue(draft.values.get(id), value)
    if (value === null && !nullable) return false
    draft.values.set(id, value)
    this.onUndo(() => draft.values.delete(id))
    return draft.plan.rules
      .filter(({ reads }) => reads.includes(position) && reads.every((read) => valueAt(draft, read) !== undefined))
      .every((rule) => this.apply(rule, draft))
  }

  /** What cannot be evaluated here is left to the engine. */
  private apply(rule: Rule, draft: Draft): boolean {
    const evaluate = (expression: Expression): Value | null | undefined =>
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
      // Of an unknown function, at least its inputs should differ.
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
