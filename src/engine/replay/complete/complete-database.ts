// Turns the rows that the queries read into a database that the whole schema allows, by a backtracking search.
import { at, zip } from '../../../core/algebra/lists.js'
import type { ForeignKey } from '../../../core/algebra/operators.js'
import type { SqlValue } from '../../../core/algebra/type.js'
import { isLegal } from '../../encode/index.js'
import type { Schema } from '../../../sql/catalog.js'
import { valueKey, type Database, type DatabaseRow } from '../database.js'
import { documentFor } from './documents.js'
import { DraftRows, valueAt, type DraftRow } from './drafts.js'
import { defaultValue, plainValue, valuesNear } from './plain-values.js'
import { planOf } from './table-plan.js'

/** The remaining steps of the search. Returns false to make the caller undo its choice and try another. */
type Next = () => boolean

/**
 * Limit on parent rows created in a chain. A longer chain means a cycle of foreign keys, which only an existing row can
 * close.
 */
const LONGEST_CHAIN = 40
const SPARE_VALUES = 3

function allOf<T>(items: readonly T[], step: (item: T, next: Next) => boolean, last: Next, from: number = 0): boolean {
  return from === items.length ? last() : step(at(items, from), () => allOf(items, step, last, from + 1))
}

class Completion {
  readonly drafts: DraftRows
  private readonly started = new Set<DraftRow>()
  private chain = 0

  constructor(
    private readonly schema: Schema,
    private readonly partial: Database,
  ) {
    const rows = [...partial.values()].reduce((sum, { length }) => sum + length, 0)
    this.drafts = new DraftRows(50_000 + 1000 * rows + 4 * rows * rows)
  }

  run(): boolean {
    const given: DraftRow[] = []
    for (const [key, rows] of this.partial) {
      for (const row of rows) {
        const draft = this.drafts.add(planOf(this.schema, key))
        const holds = draft.plan.definition.columns.every(({ name }, position) => {
          const value = row.get(name)
          return value === undefined || this.drafts.set(draft, position, value)
        })
        if (!holds) return false
        given.push(draft)
      }
    }
    // Resolve the foreign keys that already have values first, so that an invented key cannot take a value that they
    // need.
    const claimed = given.every((draft) =>
      draft.plan.table.foreignKeys
        .filter(
          (key) =>
            this.partial.has(key.parent().name) &&
            key.columns.every((position) => valueAt(draft, position) !== undefined),
        )
        .every((key) => this.refer(draft, key, () => true)),
    )
    return claimed && given.every((draft) => this.complete(draft))
  }

  private complete(draft: DraftRow): boolean {
    if (this.started.has(draft)) return true
    this.started.add(draft)
    this.drafts.onUndo(() => this.started.delete(draft))
    return draft.plan.clusters.every(({ foreignKeys, positions }) => {
      const fillColumns = (): boolean =>
        allOf(
          positions,
          (position, next) => this.fill(draft, position, next),
          () => true,
        )
      return allOf(foreignKeys, (key, next) => this.refer(draft, key, next), fillColumns)
    })
  }

  private fill(draft: DraftRow, position: number, next: Next): boolean {
    if (valueAt(draft, position) !== undefined || at(draft.plan.definition.columns, position).generated !== undefined)
      return next()
    const tried = new Set<string>()
    for (const value of this.candidates(draft, position)) {
      const { type } = at(draft.plan.table.columns, position)
      if (tried.has(valueKey(value, type)) || (value !== null && !isLegal(value, type))) continue
      tried.add(valueKey(value, type))
      if (this.drafts.attempt(() => this.drafts.set(draft, position, value) && next())) return true
    }
    return false
  }

  private *candidates(draft: DraftRow, position: number): Generator<SqlValue | null> {
    const { definition, referenced, clusters, table } = draft.plan
    const column = at(definition.columns, position)
    // MySQL and SQLite would replace a NULL id with the next one.
    const mayBeNull = column.nullable && !column.autoIncrement
    if (mayBeNull && !referenced.has(position)) yield null
    const document = documentFor(definition, column, draft.index)
    if (document !== undefined) yield document
    const usual = definition.hasUnlistedConstraints ? undefined : defaultValue(column)
    if (usual !== undefined) yield usual
    yield plainValue(column, draft.index)
    const cluster = clusters.find(({ positions }) => positions.includes(position))
    const siblings = (cluster?.positions ?? []).flatMap((other) => {
      const value = valueAt(draft, other) ?? null
      return value === null ? [] : [{ value, type: at(table.columns, other).type }]
    })
    const isChecked = draft.plan.rules.some(({ kind, reads }) => kind !== 'unique' && reads.includes(position))
    if (isChecked)
      for (const near of [...(cluster?.constants ?? []), ...siblings]) yield* valuesNear(near, column, draft.index)
    const count =
      this.drafts.rowsOf(table.name).length + (column.type.kind === 'enum' ? column.type.labels.length : SPARE_VALUES)
    for (let offset = 1; offset < count; offset++) yield plainValue(column, (draft.index + offset) % count)
    if (mayBeNull) yield null
  }

  /** Satisfies a foreign key with NULL, else with a row that exists, else with a new one. */
  private refer(child: DraftRow, key: ForeignKey, next: Next): boolean {
    const { drafts } = this
    const open = key.columns.filter((position) => valueAt(child, position) === undefined)
    if (key.columns.some((position) => valueAt(child, position) === null))
      return drafts.attempt(
        () => (!key.matchFull || key.columns.every((position) => drafts.set(child, position, null))) && next(),
      )
    const nullable = key.matchFull
      ? key.columns
      : open.filter((position) => at(child.plan.table.columns, position).nullable)
    if (
      nullable.length > 0 &&
      drafts.attempt(() => nullable.every((position) => drafts.set(child, position, null)) && next())
    )
      return true

    const { name } = key.parent()
    const agrees = (parent: DraftRow, openAgrees: boolean): boolean =>
      zip(key.columns, key.parentColumns).every(([own, theirs]) => {
        const [mine, target, { type }] = [
          valueAt(child, own),
          valueAt(parent, theirs),
          at(parent.plan.table.columns, theirs),
        ]
        if (target === undefined) return openAgrees
        return target !== null && (mine === undefined || valueKey(mine, type) === valueKey(target, type))
      })
    const plan = planOf(this.schema, name)
    const first = valueAt(child, at(key.columns, 0)) ?? undefined
    const existing =
      first === undefined ? [...drafts.rowsOf(name)] : drafts.rowsThatMayHold(plan, at(key.parentColumns, 0), first)
    if (open.length === 0 && existing.some((parent) => agrees(parent, false))) return next()
    if (existing.some((parent) => agrees(parent, true) && drafts.attempt(() => this.link(child, key, parent, next))))
      return true
    if (this.partial.has(name) || this.chain >= LONGEST_CHAIN) return false
    this.chain++
    const linked = drafts.attempt(() => this.link(child, key, drafts.add(plan), next))
    this.chain--
    return linked
  }

  private link(child: DraftRow, key: ForeignKey, parent: DraftRow, next: Next): boolean {
    const pairs = zip(key.columns, key.parentColumns)
    const copy = (from: DraftRow, source: number, to: DraftRow, target: number): boolean => {
      const value = valueAt(from, source)
      if (value === undefined || valueAt(to, target) !== undefined) return true
      return (
        value !== null && isLegal(value, at(to.plan.table.columns, target).type) && this.drafts.set(to, target, value)
      )
    }
    if (!pairs.every(([own, theirs]) => copy(child, own, parent, theirs))) return false
    const isGiven = this.partial.has(parent.plan.table.name)
    const keyIsOpen = key.parentColumns.some((position) => valueAt(parent, position) === undefined)
    if ((keyIsOpen || !isGiven) && !this.complete(parent)) return false
    // In a cycle of foreign keys the parent is still being filled in, and may lack its key.
    return allOf(
      key.parentColumns,
      (position, rest) => this.fill(parent, position, rest),
      () => pairs.every(([own, theirs]) => copy(parent, theirs, child, own)) && next(),
    )
  }
}

function toRow({ plan, values }: DraftRow): DatabaseRow {
  return new Map(
    zip(plan.definition.columns, plan.table.columns).flatMap(([{ name }, { id }]) => {
      const value = values.get(id)
      return value === undefined ? [] : [[name, value] as const]
    }),
  )
}

/**
 * Fills the columns that `partial` lacks, and adds the parent rows that are required, though never to a table that
 * `partial` names. `undefined` when it finds no way to satisfy the constraints. The parser must be loaded.
 */
export function completeDatabase(schema: Schema, partial: Database): Database | undefined {
  const completion = new Completion(schema, partial)
  if (!completion.run()) return undefined
  const filled = [...completion.drafts.byTable].filter(([, drafts]) => drafts.length > 0)
  return new Map([...partial, ...filled.map(([key, drafts]) => [key, drafts.map(toRow)] as const)])
}
