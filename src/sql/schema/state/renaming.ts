import type { Place } from '../../../core/problem.js'
import type { DraftColumn, DraftName, DraftRelation, DraftTable } from './draft.js'
import { notNullName } from './removal.js'
import type { DdlSession } from './session.js'
import { renameInSqliteView } from '../statements/views.js'

export function renameRelation(session: DdlSession, relation: DraftRelation, to: DraftName, place: Place): void {
  const taken = session.relations.get(session.keyOf({ ...relation, namespace: undefined, ...to }))
  if (taken && taken !== relation && !session.unsure && !session.unsureNames.has(to.name.toLowerCase())) {
    session.markUnreadable(relation, place, `"${relation.name}" is renamed to "${to.name}", which already exists`)
  }
  const references = session.referencesTo(relation)
  if (relation.kind === 'table') carryConstraintNames(session, relation, to.name)
  reattachViews(session, relation)
  session.removeRelation(relation)
  relation.name = to.name
  relation.namespace = to.namespace
  session.addRelation(relation)
  for (const { foreignKey } of references) {
    // Under SQLite's `legacy_alter_table`, whether a reference follows the rename depends on `foreign_keys`, which is
    // not known.
    if (session.legacyRename) foreignKey.doubtful = true
    else foreignKey.parent = session.keyOf(relation)
  }
}

function carryConstraintNames(session: DdlSession, table: DraftTable, name: string): void {
  if (session.behaviour.notNullHasDefaultName) {
    for (const column of table.columns) if (column.notNull) column.notNullName = notNullName(table, column)
  }
  if (session.behaviour.constraintNaming !== 'numbered') return
  for (const constraint of table.constraints) {
    const generated = ['ibfk', 'chk'].some((label) => constraint.name.startsWith(`${table.name}_${label}_`))
    if (generated && constraint.kind !== 'index') constraint.name = name + constraint.name.slice(table.name.length)
  }
}

/**
 * Sets whether views follow a table that is about to be renamed. SQLite's do, even if it replaced the table they were
 * written for.
 */
function reattachViews(session: DdlSession, relation: DraftRelation): void {
  if (session.behaviour.viewsOnRename === 'keepObjects') return
  const follows = session.behaviour.viewsOnRename === 'rewriteText' && !session.legacyRename
  for (const source of session.views().flatMap((view) => view.sources)) {
    if (session.keyOf(source.relation) === session.keyOf(relation)) {
      source.relation = follows ? relation : { ...relation }
    }
  }
}

export function renameColumn(
  session: DdlSession,
  table: DraftTable,
  column: DraftColumn,
  name: string,
  place: Place,
): void {
  const taken = session.findColumn(table, name)
  if (taken && taken !== column) {
    session.markUnreadable(table, place, `column "${column.name}" is renamed to "${name}", which already exists`)
  }
  if (session.behaviour.notNullHasDefaultName && column.notNull) column.notNullName = notNullName(table, column)
  for (const { foreignKey } of session.referencesTo(table)) {
    foreignKey.parentColumns = foreignKey.parentColumns?.map((each) =>
      session.sameName(each, column.name) ? name : each,
    )
  }
  if (session.behaviour.viewsOnRename === 'rewriteText') {
    for (const view of session.views()) renameInSqliteView(session, view, table, [column.name, name], place)
  }
  column.name = name
}

export function renameNamespace(session: DdlSession, from: string, to: string, place: Place): void {
  const inside = (object: DraftName): boolean => (object.namespace ?? 'public') === from
  const namespace = to === 'public' ? undefined : to
  session.namespaces.add(to)
  for (const relation of [...session.relations.values()].filter(inside)) {
    renameRelation(session, relation, { name: relation.name, namespace }, place)
  }
  for (const type of [...session.types.values()].filter(inside)) {
    session.types.delete(session.keyOf(type))
    type.namespace = namespace
    session.types.set(session.keyOf(type), type)
  }
  for (const routine of session.routines.filter(inside)) routine.namespace = namespace
}
