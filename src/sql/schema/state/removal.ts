// Removing an object, with all that depends on it.
import type { Place } from '../../../core/problem.js'
import { postgresObjectName } from './default-names.js'
import { columnsOf, fragmentsOf, isBareIndex, keyColumns } from './draft.js'
import type { DraftColumn, DraftConstraint, Fragment, DraftRelation, DraftTable, UserType } from './draft.js'
import type { DdlSession } from './session.js'
import { mayReadColumn } from '../statements/views.js'

interface DropOptions {
  /** Any kind, if absent. */
  readonly kind?: DraftConstraint['kind']
  readonly ifPresent: boolean
  readonly cascade: boolean
  readonly place: Place
}

export function removeRelation(session: DdlSession, relation: DraftRelation, cascade: boolean): void {
  if (session.relations.get(session.keyOf(relation)) !== relation) return
  // Foreign keys and views stay, and apply to the next table that takes the name.
  if (!session.behaviour.tracksDependencies) {
    session.removeRelation(relation)
    return
  }
  for (const { table, foreignKey } of session.referencesTo(relation)) session.removeConstraints(table, [foreignKey])
  const descendants = relation.kind === 'table' ? session.descendants(relation) : []
  session.removeRelation(relation)
  const readers = session.views().filter((view) => view.sources.some((source) => source.relation === relation))
  for (const dependant of [...descendants, ...(cascade ? readers : [])]) removeRelation(session, dependant, cascade)
}

export function removeColumn(session: DdlSession, table: DraftTable, column: DraftColumn, cascade: boolean): void {
  table.columns = table.columns.filter((each) => each !== column)
  const owns = (each: DraftConstraint): boolean =>
    session.behaviour.dropsChecksWithTheirColumn && each.kind === 'check' && each.owner === column
  for (const constraint of table.constraints.filter((each) => owns(each) || columnsOf(each).includes(column))) {
    if (session.behaviour.dropColumnShrinksIndexes && constraint.kind === 'index' && constraint.keys.length > 1) {
      constraint.keys = constraint.keys.filter((key) => !('column' in key) || key.column !== column)
      constraint.doubtful ||= session.unsure
      continue
    }
    removeConstraint(session, table, constraint, cascade)
  }
  for (const { table: child, foreignKey } of session.referencesTo(table)) {
    const readsIt = foreignKey.parentColumns?.some((name) => session.sameName(name, column.name))
    if (readsIt) session.removeConstraints(child, [foreignKey])
  }
  for (const other of table.columns) {
    if (other.generated?.some((piece) => piece.column === column)) removeColumn(session, table, other, cascade)
  }
  if (!cascade || !session.behaviour.tracksDependencies) return
  for (const view of session.views()) if (mayReadColumn(session, view, column)) removeRelation(session, view, true)
}

export function removeConstraint(
  session: DdlSession,
  table: DraftTable,
  constraint: DraftConstraint,
  cascade: boolean,
): void {
  session.removeConstraints(table, [constraint])
  if (!cascade || constraint.kind !== 'index' || constraint.role === 'plain') return
  const spell = (names: readonly string[] = []): string => JSON.stringify(names.toSorted())
  const keyOf = (each: DraftConstraint): string =>
    each.kind === 'index' && each.role !== 'plain' ? spell(keyColumns(each).map((column) => column.name)) : ''
  const key = keyOf(constraint)
  const hasTwin = table.constraints.some((each) => keyOf(each) === key)
  for (const { table: child, foreignKey } of session.referencesTo(table)) {
    if (spell(foreignKey.parentColumns) !== key) continue
    // Of two equal keys, it is not known which one the reference rests on.
    if (hasTwin) foreignKey.doubtful = true
    else session.removeConstraints(child, [foreignKey])
  }
}

/** Whether the constraint is of this kind. Without a kind, whether `DROP CONSTRAINT` and the like can refer to it. */
export function isOfKind(
  session: DdlSession,
  constraint: DraftConstraint,
  kind: DraftConstraint['kind'] | undefined,
): boolean {
  if (kind) return constraint.kind === kind
  return session.behaviour.keysAreIndexes
    ? constraint.kind !== 'index' || constraint.role !== 'plain'
    : !isBareIndex(constraint)
}

export function dropConstraint(session: DdlSession, table: DraftTable, name: string, options: DropOptions): void {
  const fits = (constraint: DraftConstraint): boolean => isOfKind(session, constraint, options.kind)
  const found = session.findConstraints(table, name).filter(fits)
  for (const constraint of found) removeConstraint(session, table, constraint, options.cascade)
  if (session.behaviour.checkNamesVaryByServer) doubtMariaDbChecks(session, table.constraints.filter(fits), name)
  if (found.length > 0 || dropNotNull(session, table, name) || options.ifPresent) return
  const suspects = table.constraints.filter((constraint) => constraint.defaultName && fits(constraint))
  for (const suspect of suspects) suspect.doubtful = true
  if (name.endsWith('_not_null')) for (const column of table.columns) column.notNull = false
  const outcome = suspects.length > 0 ? ', so its unnamed constraints are no longer relied on' : ''
  session.warn(options.place, `table "${table.name}" has no known constraint "${name}"${outcome}`)
}

/**
 * Stops relying on unnamed checks that MariaDB would know by this name: `CONSTRAINT_1`, or the name of their column.
 */
function doubtMariaDbChecks(session: DdlSession, constraints: readonly DraftConstraint[], name: string): void {
  for (const check of constraints) {
    if (check.kind !== 'check' || !check.defaultName) continue
    check.doubtful ||= check.owner ? session.sameName(check.owner.name, name) : /^constraint_\d+$/i.test(name)
  }
}

/**
 * Drops the NOT NULL of this name, and returns whether there was one. PostgreSQL names each NOT NULL from version 18.
 */
function dropNotNull(session: DdlSession, table: DraftTable, name: string): boolean {
  const column = table.columns.find((each) => notNullName(table, each) === name)
  if (!column || !session.behaviour.dropsNotNullByName) return false
  for (const each of [table, ...session.descendants(table)]) {
    const same = session.findColumn(each, column.name)
    if (same) same.notNull = false
  }
  return true
}

export function notNullName(table: DraftTable, column: DraftColumn): string {
  return column.notNullName || postgresObjectName(table.name, column.name, 'not_null')
}

export function removeType(session: DdlSession, type: UserType): void {
  if (!session.types.delete(session.keyOf(type))) return
  for (const other of session.types.values()) {
    if (other.kind === 'domain' && other.value.type.own === type) removeType(session, other)
  }
  removeColumnsWhere(session, (column) => column.type.own === type)
  removeUsers(session, (fragment) => fragment.some((piece) => piece.type === type))
}

export function removeColumnsWhere(session: DdlSession, matches: (column: DraftColumn) => boolean): void {
  for (const table of session.tables()) {
    for (const column of table.columns.filter(matches)) removeColumn(session, table, column, true)
  }
}

/** Removes the constraints, defaults, generated columns and views whose expressions match. */
export function removeUsers(session: DdlSession, uses: (fragment: Fragment) => boolean): void {
  for (const owner of [...session.tables(), ...session.types.values()]) {
    if (owner.kind !== 'table' && owner.kind !== 'domain') continue
    const gone = owner.constraints.filter((constraint) => fragmentsOf(constraint).some(uses))
    session.removeConstraints(owner, gone)
    for (const column of owner.kind === 'table' ? owner.columns : [owner.value]) {
      if (column.default && uses(column.default)) column.default = undefined
    }
  }
  removeColumnsWhere(session, (column) => column.generated !== undefined && uses(column.generated))
  for (const view of session.views()) if (uses(view.query)) removeRelation(session, view, true)
}

export function removeNamespace(session: DdlSession, name: string): void {
  const inside = (object: { namespace?: string }): boolean => (object.namespace ?? 'public') === name
  for (const relation of [...session.relations.values()].filter(inside)) removeRelation(session, relation, true)
  for (const type of [...session.types.values()].filter(inside)) removeType(session, type)
  if (name !== 'public') session.namespaces.delete(name)
}
