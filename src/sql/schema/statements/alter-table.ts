import { addColumns, alterColumn, dropColumn, redefineColumn } from './alter-column.js'
import type { ColumnContext } from './columns.js'
import { addDeferred, atTableConstraint, readTableConstraint } from './constraints.js'
import { readCollationOptions, readTableOptions } from './create-table.js'
import { joinTokens, type TokenCursor } from '../script/cursor.js'
import { storedName } from '../state/default-names.js'
import { primaryKeyOf, type DraftRelation, type DraftTable, type DraftView } from '../state/draft.js'
import { alterIndex } from './indexes.js'
import { dropConstraint, isOfKind, notNullName } from '../state/removal.js'
import { renameColumn, renameRelation } from '../state/renaming.js'
import type { DdlSession } from '../state/session.js'
import { defineView } from './views.js'

/** Actions that change neither the columns nor what the rows may be. */
const HARMLESS = new Set(
  `owner set reset cluster replica enable disable force no of not options algorithm lock order discard import analyze
   check optimize rebuild repair truncate coalesce reorganize exchange remove upgrade with without`.split(/\s+/),
)
const MYSQL_TABLE_OPTIONS = new Set(
  `engine default character charset collate auto_increment comment row_format key_block_size partition tablespace
   stats_persistent stats_auto_recalc stats_sample_pages checksum compression encryption max_rows min_rows pack_keys
   avg_row_length delay_key_write`.split(/\s+/),
)

/** What follows ALTER TABLE or ALTER VIEW. */
export function alterRelation(session: DdlSession, cursor: TokenCursor): void {
  if (cursor.at('all', 'in')) return
  const ifPresent = cursor.accept('if', 'exists')
  const only = cursor.accept('only')
  const start = cursor.position
  const name = cursor.qualifiedName('a table name')
  cursor.accept('*')
  const relation = session.findRelation(name)
  if (relation?.kind === 'view') {
    alterView(session, relation, cursor)
    return
  }
  if (!relation) {
    // PostgreSQL's ALTER TABLE also works on indexes and sequences.
    const isSequence = session.sequences.has(name.name) || /_seq\d*$/.test(name.name)
    if (isSequence || alterIndex(session, cursor.over(cursor.tokens.slice(start)))) return
    if (!ifPresent && !cursor.at('owner')) session.requireTable(name, cursor)
    return
  }
  // Both PostgreSQL and MySQL drop first, so that one statement can replace a constraint in either order.
  const actions = cursor.items().sort((left, right) => Number(right.at('drop')) - Number(left.at('drop')))
  if (actions.length === 0) throw cursor.expected('an action')
  const constraintsBefore = [...relation.constraints]
  const contexts = actions.map((action) => ({ session, table: relation, deferred: [], action }))
  for (const context of contexts) {
    const { action } = context
    if (applyColumnAction(context, action)) applyToDescendants(session, relation, action, only)
    else if (!applyTableAction(context, action.over(action.tokens))) {
      const reason = `ALTER TABLE ... ${joinTokens(action.tokens).slice(0, 60)} is not understood`
      session.markUnreadable(relation, action.over(action.tokens).place, reason)
      session.warn(action.over(action.tokens).place, reason)
    }
  }
  const isLate = ({ action }: { action: TokenCursor }): number =>
    Number(session.behaviour.namesColumnConstraintsFirst && atTableConstraint(action.over(action.tokens.slice(1))))
  session.constraintsBeforeAlter = constraintsBefore
  try {
    for (const { deferred, action } of contexts.toSorted((a, b) => isLate(a) - isLate(b)))
      addDeferred(session, relation, deferred, action)
  } finally {
    session.constraintsBeforeAlter = []
  }
}

function applyToDescendants(session: DdlSession, table: DraftTable, action: TokenCursor, only: boolean): void {
  if (only || !session.grammar.tableInheritance) return
  for (const child of session.descendants(table)) {
    // A child table keeps a dropped column if it also declared that column itself.
    if (action.tokens[0]?.key === 'drop' && !table.partitioned) {
      session.markUnreadable(child, action.place, `"${child.name}" may have lost a column that it inherited`)
    } else applyColumnAction({ session, table: child, deferred: [] }, action.over(action.tokens))
  }
}

function applyColumnAction(context: ColumnContext, cursor: TokenCursor): boolean {
  const { session, table } = context
  const verb = cursor.acceptAny('add', 'drop', 'alter', 'modify', 'change', 'rename')
  if (!verb || atTableConstraint(cursor) || session.grammar.nonColumnTargets.includes(cursor.key)) return false
  if (verb === 'add') addColumns(context, cursor)
  else if (verb === 'drop') dropColumn(context, cursor)
  else if (verb === 'alter') return alterColumn(context, cursor)
  else if (verb !== 'rename') redefineColumn(context, cursor, verb === 'change')
  else {
    if (!cursor.has('to')) return false
    cursor.accept('column')
    const column = session.requireColumn(table, cursor.name('a column name'), cursor)
    cursor.expect('to')
    renameColumn(session, table, column, cursor.name(), cursor.place)
  }
  return true
}

function applyTableAction(context: ColumnContext, cursor: TokenCursor): boolean {
  const { session, table } = context
  if (alterName(session, table, cursor) || alterConstraints(context, cursor)) return true
  if (session.grammar.tableSwitches && alterPostgresTable(session, table, cursor)) return true
  if (cursor.accept('convert', 'to')) {
    table.collation = readCollationOptions(cursor)
    for (const column of table.columns) column.collation = table.collation
    if (session.unsure) session.markUnreadable(table, cursor.place, 'its collation may or may not have been changed')
  } else if (MYSQL_TABLE_OPTIONS.has(cursor.key)) readTableOptions(table, cursor)
  else return HARMLESS.has(cursor.key) || ['partition', 'system'].includes(cursor.peek(1)?.key ?? '')
  return true
}

function alterName(session: DdlSession, relation: DraftRelation, cursor: TokenCursor): boolean {
  if (cursor.accept('set', 'schema')) {
    const moved = session.placeName({ name: relation.name, namespace: cursor.name() })
    renameRelation(session, relation, moved, cursor.place)
    return true
  }
  const bare = session.grammar.renameWithoutTo && !cursor.has('to') && cursor.accept('rename')
  if (!bare && !cursor.accept('rename', 'to')) return false
  cursor.accept('as')
  renameRelation(session, relation, { name: cursor.qualifiedName().name, namespace: relation.namespace }, cursor.place)
  return true
}

function alterConstraints({ session, table, deferred }: ColumnContext, cursor: TokenCursor): boolean {
  const start = cursor.position
  const verb = cursor.acceptAny('add', 'drop', 'alter', 'rename', 'validate')
  if (!verb || !atTableConstraint(cursor)) {
    cursor.position = start
    return false
  }
  if (verb === 'add') {
    deferred.push(readTableConstraint(session, table, cursor))
    cursor.expectEnd()
    return true
  }
  const object = cursor.next().key
  if (object === 'primary' || object === 'foreign') cursor.expect('key')
  const ifPresent = cursor.accept('if', 'exists')
  const name = object === 'primary' ? (primaryKeyOf(table)?.name ?? 'PRIMARY') : storedName(session, cursor.name())
  const kind =
    object === 'constraint' ? undefined : object === 'foreign' ? 'foreignKey' : object === 'check' ? 'check' : 'index'
  const options = { kind, ifPresent, cascade: cursor.has('cascade'), place: cursor.place } as const
  const found = session.findConstraints(table, name).filter((each) => isOfKind(session, each, kind))
  if (verb === 'drop') dropConstraint(session, table, name, options)
  else if (verb === 'validate') {
    for (const each of found) if (each.kind !== 'index' && !session.unsure) each.validated = true
  } else if (verb === 'rename') {
    cursor.expect('to')
    const renamed = storedName(session, cursor.name())
    const column = table.columns.find((each) => notNullName(table, each) === name)
    for (const each of found) Object.assign(each, { name: renamed, doubtful: each.doubtful || session.unsure })
    if (column) column.notNullName = renamed
    else if (found.length === 0) dropConstraint(session, table, name, options)
  } else if (cursor.has('not', 'enforced') || cursor.has('no', 'inherit')) {
    for (const each of found) each.doubtful = true
    if (found.length === 0) dropConstraint(session, table, name, options)
  }
  return true
}

function alterPostgresTable(session: DdlSession, table: DraftTable, cursor: TokenCursor): boolean {
  const named = (): DraftTable | undefined => session.requireTable(cursor.qualifiedName(), cursor)
  if (cursor.accept('attach', 'partition')) link(session, named(), table, cursor)
  else if (cursor.accept('inherit')) link(session, table, named(), cursor)
  else if (cursor.accept('detach', 'partition')) unlink(session, named(), table)
  else if (cursor.accept('no', 'inherit')) unlink(session, table, named())
  else if (cursor.accept('enable', 'row', 'level')) table.rowSecurity = true
  else if (cursor.accept('disable', 'row', 'level')) table.rowSecurity &&= session.unsure
  else if (cursor.accept('disable', 'trigger', 'all')) table.triggersDisabled = true
  else if (cursor.accept('enable', 'trigger', 'all')) table.triggersDisabled &&= session.unsure
  else return false
  return true
}

function link(
  session: DdlSession,
  child: DraftTable | undefined,
  parent: DraftTable | undefined,
  cursor: TokenCursor,
): void {
  if (!child || !parent) return
  if (child === parent || session.descendants(child).includes(parent)) throw cursor.fail('circular inheritance')
  child.parents.push(parent)
  if (session.unsure)
    session.markUnreadable(child, cursor.place, `"${child.name}" may or may not belong to "${parent.name}"`)
}

/** Detaches a child table. It keeps copies of the parent's constraints, which are not relied on afterwards. */
function unlink(session: DdlSession, child: DraftTable | undefined, parent: DraftTable | undefined): void {
  if (!child) return
  child.hiddenConstraints = true
  // The copied foreign keys keep their names, so default names must still avoid them.
  const references = parent?.partitioned ? parent.constraints.filter(({ kind }) => kind === 'foreignKey') : []
  child.constraints.push(...references.map((reference) => ({ ...reference, doubtful: true })))
  if (!session.unsure || parent?.partitioned) child.parents = child.parents.filter((each) => each !== parent)
}

function alterView(session: DdlSession, view: DraftView, cursor: TokenCursor): void {
  if (alterName(session, view, cursor)) return
  if (cursor.accept('rename')) {
    cursor.accept('column')
    const from = cursor.name()
    cursor.expect('to')
    const to = cursor.name()
    const reason = `column "${from}" of view "${view.name}" was renamed`
    if (view.columns?.includes(from)) view.columns = view.columns.map((each) => (each === from ? to : each))
    else session.markUnreadable(view, cursor.place, reason)
    for (const other of session.views()) {
      if (other.sources.some((source) => source.relation === view)) session.markUnreadable(other, cursor.place, reason)
    }
  } else if (session.grammar.alterViewTakesQuery) {
    const columns = cursor.at('(') ? cursor.nameList() : undefined
    cursor.expect('as')
    defineView(session, view, cursor, { columns, materialized: false })
  }
}
