// ON CONFLICT, ON DUPLICATE KEY UPDATE, IGNORE and REPLACE.
import {
  and,
  compare,
  filter,
  ifElse,
  isNull,
  isTrue,
  not,
  or,
  reference,
  same,
  TRUE,
  FALSE,
} from '../../../core/algebra/build.js'
import { at, zip } from '../../../core/algebra/lists.js'
import type { Expression, ForeignKey, Relation, UniqueKey } from '../../../core/algebra/operators.js'
import { BOOLEAN } from '../../../core/algebra/type.js'
import { columnsOf, freeColumns } from '../../../core/algebra/walk.js'
import { invalid, unsupported } from '../../../core/problem.js'
import type { Conflict } from '../../syntax/ast.js'
import { ONE } from '../../values/numbers.js'
import { fail, opaque, settle } from '../../values/operand.js'
import { Identities } from '../expressions/identity.js'
import { bind, extend, freshLike, numbered, unionAll } from '../query/relations.js'
import { innerScope, sameName, type NamedField, type NameScope } from '../scope.js'
import { scanOf } from '../query/tables.js'
import type { Cause, WriteEffects } from './effects.js'
import { pastTriggers, trailingOrder, type Proposed } from './proposed.js'
import { afterAssignments, asTableRows, isAcceptable, onRow, type WriteTarget, type Values } from './rows.js'

/** Rows that may collide with each other are inserted one at a time, and each makes the formula larger. */
const MAX_ROWS_IN_TURN = 6

interface Upsert {
  readonly target: WriteTarget
  readonly proposed: Proposed
  readonly effects: WriteEffects
  readonly cause: Cause
  readonly freshColumns: readonly number[]
  readonly scope: NameScope
}

export interface Resolved {
  readonly contents: Relation
  readonly written: Relation
  /** The rows of `written` that are inserted, not updated. */
  readonly added: Relation
}

function exists(relation: Relation): Expression {
  return { kind: 'exists', relation, type: BOOLEAN }
}

function fieldsFor({ table }: WriteTarget, values: Values): NamedField[] {
  return zip(table.columns, values).map(([{ name }, value]) => ({ name, value }))
}

function knowsAllKeys({ table, definition }: WriteTarget): boolean {
  return table.uniqueKeys.length === definition.uniques.length && !definition.hasUnlistedConstraints
}

/** The unique keys whose conflicts the clause handles. */
function arbiters({ target: wanted, action }: Conflict, { target, scope }: Upsert): readonly UniqueKey[] {
  const { table, definition } = target
  const { context } = scope
  const complete = knowsAllKeys(target)
  const unknown = (): Error =>
    complete
      ? invalid('no unique constraint matches ON CONFLICT')
      : unsupported(`a conflict on a constraint of ${table.name} that is not modelled`)
  if (!wanted && action === 'update' && context.rules.behaviour.upsertsAtOnce)
    throw invalid('ON CONFLICT DO UPDATE needs a target')
  if (!wanted || 'constraint' in wanted) {
    if (!complete && (wanted || action !== 'nothing')) throw unknown()
    const ordered = definition.uniques.toSorted((a, b) => Number(b.primary) - Number(a.primary))
    const keys = table.uniqueKeys.filter(
      (_, index) => !wanted || sameName(context, ordered[index]?.name, wanted.constraint),
    )
    if (wanted && keys.length === 0) throw unknown()
    return keys
  }
  const fields = fieldsFor(target, table.columns.map(reference))
  const own = innerScope(scope, { sources: [{ name: target.name, fields }], fields })
  const identities = new Identities()
  const conjuncts = (condition: Expression): number[] =>
    (condition.kind === 'and' ? condition.operands : [condition]).map((part) => identities.of(part))
  const listed = new Set(wanted.keys.map((key) => identities.of(settle(context.expression(key, own)))))
  const given = wanted.where ? conjuncts(context.rules.condition(context.expression(wanted.where, own))) : []
  const onColumns = table.uniqueKeys.filter(
    ({ keys }) => keys.length === listed.size && keys.every((key) => listed.has(identities.of(key))),
  )
  const keys = onColumns.filter(({ where }) => !where || conjuncts(where).every((part) => given.includes(part)))
  if (keys.length > 0) return keys
  throw onColumns.length > 0 && wanted.where
    ? unsupported('ON CONFLICT with a condition that is not that of the index')
    : unknown()
}

class ConflictResolver {
  private readonly keys: readonly UniqueKey[]
  /** The clause also handles a constraint that is not modelled, such as EXCLUDE. */
  private readonly handlesUnlisted: boolean

  constructor(
    private readonly conflict: Conflict,
    private readonly upsert: Upsert,
  ) {
    const fresh = upsert.freshColumns.map((position) => at(upsert.target.table.columns, position).id)
    const canCollide = ({ keys }: UniqueKey): boolean =>
      !keys.some((key) => fresh.some((id) => freeColumns(key).has(id)))
    this.keys = arbiters(conflict, upsert).filter(canCollide)
    this.handlesUnlisted = !conflict.target && !knowsAllKeys(upsert.target)
  }

  resolve(): Resolved {
    const { target, scope } = this.upsert
    const proposed = this.upsert.proposed.relation
    const { action } = this.conflict
    const table = scanOf(target.table)
    const [key, secondKey] = this.keys
    const rows = proposed.kind === 'values' ? proposed.rows : undefined
    // PostgreSQL refuses to update one row twice, so there the order of the new rows does not matter.
    const atOnce =
      (!key && !this.handlesUnlisted) ||
      rows?.length === 1 ||
      (action === 'update' && scope.context.rules.behaviour.upsertsAtOnce)
    if (atOnce) return this.insert(table, this.admitted(proposed))
    if (rows && rows.length <= MAX_ROWS_IN_TURN) {
      const step = (row: Values): Relation =>
        this.admitted({ kind: 'values', columns: freshLike(target.table.columns), rows: [row] })
      return rows.slice(1).reduce(
        (done, row) => {
          const next = this.insert(done.contents, step(row))
          return {
            contents: next.contents,
            written: unionAll(this.use(done.written).relation, this.use(next.written).relation),
            added: unionAll(this.use(done.added).relation, this.use(next.added).relation),
          }
        },
        this.insert(table, step(at(rows, 0))),
      )
    }
    if (!key || secondKey || this.handlesUnlisted || rows || (action !== 'nothing' && action !== 'ignore'))
      throw unsupported('an upsert of many rows that may conflict with each other')
    return this.insert(table, this.firstOfEach(this.admitted(proposed), key))
  }

  private use(relation: Relation): { relation: Relation; values: Values } {
    const again = asTableRows(this.upsert.target.table, relation, columnsOf(relation).map(reference))
    return { relation: again, values: columnsOf(again).map(reference) }
  }

  /** NOT NULL and CHECK come before any conflict. IGNORE skips the rows that break them. */
  private admitted(given: Relation): Relation {
    const { target, scope, effects, cause } = this.upsert
    const proposed = pastTriggers(given, effects, cause)
    const values = columnsOf(proposed).map(reference)
    const acceptable = isAcceptable(target.table, values)
    if (this.conflict.action !== 'ignore')
      return filter(proposed, ifElse(acceptable, TRUE, fail('the new row breaks a constraint', BOOLEAN)))
    const hasParent = ({ columns, parentColumns, parent }: ForeignKey): Expression => {
      const scan = scanOf(parent())
      const pairs = zip(columns, parentColumns).map(
        ([own, theirs]) => [at(values, own), reference(at(scan.columns, theirs))] as const,
      )
      return or(
        ...pairs.map(([own]) => isNull(own)),
        exists(filter(scan, and(...pairs.map(([own, theirs]) => compare('=', theirs, own))))),
      )
    }
    return filter(
      proposed,
      and(acceptable, ...(scope.context.rules.behaviour.ignoreAdjusts ? target.table.foreignKeys.map(hasParent) : [])),
    )
  }

  private firstOfEach(rows: Relation, { keys, where, nullsDistinct }: UniqueKey): Relation {
    const values = columnsOf(rows).map(reference)
    const own = onRow(this.upsert.target.table, values)
    const covered = and(
      where ? isTrue(own(where)) : TRUE,
      ...(nullsDistinct ? keys.map((key) => not(isNull(own(key)))) : []),
    )
    const { relation, number } = numbered(
      rows,
      [...keys.map(own), covered],
      trailingOrder(rows, this.upsert.proposed.directions),
    )
    return asTableRows(this.upsert.target.table, filter(relation, or(not(covered), compare('=', number, ONE))), values)
  }

  private collide(stored: Values, incoming: Values, keys: readonly UniqueKey[] = this.keys): Expression {
    const [a, b] = [onRow(this.upsert.target.table, stored), onRow(this.upsert.target.table, incoming)]
    const onKey = ({ keys: parts, where, nullsDistinct }: UniqueKey): Expression =>
      and(
        ...parts.map((part) => (nullsDistinct ? compare('=', a(part), b(part)) : same(a(part), b(part)))),
        ...(where ? [a(where), b(where)] : []),
      )
    const unlisted = this.handlesUnlisted
      ? [opaque(`a conflict in ${this.upsert.target.table.name}`, [...stored, ...incoming], BOOLEAN, 'never')]
      : []
    return or(FALSE, ...keys.map(onKey), ...unlisted)
  }

  /** REPLACE deletes the rows in its way, which the table's final contents do not show. */
  private noteReplaced(before: Relation, rows: Relation): void {
    const { target, effects, scope } = this.upsert
    const { schema, table: tableOf } = scope.context
    const [old, incoming] = [this.use(before), this.use(rows)]
    const replaced = filter(old.relation, exists(filter(incoming.relation, this.collide(old.values, incoming.values))))
    effects.fire({ event: 'delete', onConflict: 'replace' }, replaced, { old: old.values })
    for (const [name, { foreignKeys }] of schema.tables) {
      if (!foreignKeys.some(({ parent }) => parent === target.table.name)) continue
      const child = tableOf(name)
      const keys = [...child.foreignKeys, ...child.unvalidated.foreignKeys]
      for (const { columns, parentColumns } of keys.filter(({ parent }) => parent() === target.table)) {
        const scan = scanOf(child)
        const refers = zip(parentColumns, columns).map(([own, theirs]) =>
          compare('=', at(old.values, own), reference(at(scan.columns, theirs))),
        )
        const referred = filter(replaced, exists(filter(scan, and(...refers))))
        effects.note(`replace with rows in ${name}`, referred, { old: old.values })
        effects.mayChange(name)
      }
    }
  }

  /** Inserts rows that do not conflict with each other into a table that holds `before`. */
  private insert(before: Relation, rows: Relation): Resolved {
    const without = (kept: Relation, others: Relation): Relation => {
      const [own, other] = [this.use(kept), this.use(others)]
      return filter(own.relation, not(exists(filter(other.relation, this.collide(other.values, own.values)))))
    }
    const { action } = this.conflict
    if (action === 'replace') {
      this.noteReplaced(before, rows)
      return { contents: unionAll(without(before, rows), this.use(rows).relation), written: rows, added: rows }
    }
    const added = without(rows, before)
    const { contents, written } =
      action === 'update' ? this.update(before, rows) : { contents: this.use(before).relation, written: undefined }
    return {
      contents: unionAll(contents, this.use(added).relation),
      written: written ? unionAll(written, this.use(added).relation) : added,
      added,
    }
  }

  private update(before: Relation, rows: Relation): Omit<Resolved, 'added'> {
    const { target, scope, effects } = this.upsert
    const { context } = scope
    const [old, incoming] = [this.use(before), this.use(rows)]
    // Of several rows that the new one conflicts with, only that of the first key is updated.
    const collision = or(
      FALSE,
      ...this.keys.map((key, index) => {
        const earlier = this.use(before)
        const preempted =
          index > 0
            ? exists(filter(earlier.relation, this.collide(earlier.values, incoming.values, this.keys.slice(0, index))))
            : FALSE
        return and(this.collide(old.values, incoming.values, [key]), ...(index > 0 ? [not(preempted)] : []))
      }),
    )
    const marker = bind('hit', TRUE)
    // Two new rows that meet one stored row repeat it here, and so break its key, as they raise an error in the engine.
    const joined: Relation = {
      kind: 'join',
      type: 'left',
      left: old.relation,
      right: extend(incoming.relation, [marker]),
      condition: collision,
    }
    const proposed = fieldsFor(target, incoming.values)
    const scopeFor = (row: Values): NameScope => {
      const fields = fieldsFor(target, row)
      const sources = [
        { name: target.name, fields },
        { name: 'excluded', fields: proposed },
      ]
      return {
        ...innerScope(scope, {
          sources,
          fields: context.rules.behaviour.upsertsAtOnce ? [...fields, ...proposed] : fields,
        }),
        proposed,
      }
    }
    const { assignments, where } = this.conflict
    const { values: next, names } = afterAssignments(target, old.values, assignments, scopeFor)
    const matched = isTrue(reference(marker.column))
    const found = where
      ? ifElse(matched, isTrue(context.rules.condition(context.expression(where, scopeFor(old.values)))), FALSE)
      : matched
    const cause: Cause = { event: 'update', assigned: names, onConflict: 'update' }
    effects.fire(cause, filter(joined, found), { old: old.values, next })
    const { values, kept } = effects.afterTriggers(cause, { old: old.values, next })
    const hit = and(found, kept)
    const after = zip(old.values, values).map(([stored, value]) =>
      value === stored ? stored : ifElse(hit, value, stored),
    )
    return {
      contents: asTableRows(target.table, joined, after),
      written: asTableRows(target.table, filter(joined, hit), values),
    }
  }
}

export function resolveConflicts(conflict: Conflict, upsert: Upsert): Resolved {
  return new ConflictResolver(conflict, upsert).resolve()
}
