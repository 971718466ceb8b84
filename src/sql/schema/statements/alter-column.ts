// The actions of ALTER TABLE that work on one column. Each tells whether it was understood.
import { readColumn, readDefault, readIdentity, setDefault, type ColumnContext } from './columns.js'
import { addColumn } from './create-table.js'
import type { TokenCursor } from '../script/cursor.js'
import { keyColumns, primaryKeyOf, type DraftColumn, type DraftTable } from '../state/draft.js'
import { readFragment } from '../script/fragment.js'
import { removeColumn } from '../state/removal.js'
import { renameColumn } from '../state/renaming.js'
import type { DdlSession } from '../state/session.js'
import { readType } from '../script/type-reference.js'

export function addColumns(context: ColumnContext, cursor: TokenCursor): void {
  const { session, table } = context
  cursor.accept('column')
  const ifAbsent = cursor.accept('if', 'not', 'exists')
  for (const item of cursor.at('(') ? cursor.group().items() : [cursor]) {
    const existing = session.findColumn(table, item.peek()?.value ?? '')
    // A column may exist already without an error: if an earlier ADD may not have run, or if this table inherits it
    // too.
    const mayRepeat = session.unsureNames.has(existing?.name.toLowerCase() ?? '') || table.parents.length > 0
    if (existing && (ifAbsent || mayRepeat)) {
      const { type } = readColumn({ ...context, deferred: [] }, item)
      if (mayRepeat && (type.own !== existing.type.own || type.text !== existing.type.text)) {
        session.markUnreadable(table, item.place, `column "${existing.name}" may have either of two types`)
      }
      continue
    }
    const column = readColumn(context, item)
    addColumn(session, table, column, item)
    moveColumn(session, table, column, item)
  }
}

export function dropColumn({ session, table }: ColumnContext, cursor: TokenCursor): void {
  cursor.accept('column')
  const ifPresent = cursor.accept('if', 'exists')
  const name = cursor.name('a column name')
  const mayBeGone = ifPresent || session.unsureNames.has(name.toLowerCase())
  const column = mayBeGone ? session.findColumn(table, name) : session.requireColumn(table, name, cursor)
  if (column) removeColumn(session, table, column, cursor.accept('cascade'))
}

/** MySQL's MODIFY and CHANGE. They replace the whole definition, so an attribute that is not repeated is lost. */
export function redefineColumn(context: ColumnContext, cursor: TokenCursor, renames: boolean): void {
  const { session, table } = context
  cursor.accept('column')
  const ifPresent = cursor.accept('if', 'exists')
  const name = renames ? cursor.name('a column name') : (cursor.peek()?.value ?? '')
  if (ifPresent && !session.findColumn(table, name)) return
  const column = session.requireColumn(table, name, cursor)
  const fresh = readColumn(context, cursor)
  fresh.collation ??= table.collation
  noteTypeChange(session, table, column, fresh, cursor)
  if (fresh.name !== column.name) renameColumn(session, table, column, fresh.name, cursor.place)
  const primaryKey = primaryKeyOf(table)
  const inKey = primaryKey !== undefined && !primaryKey.doubtful && keyColumns(primaryKey).includes(column)
  const forgotten = { default: undefined, generated: undefined, autoIncrement: undefined }
  Object.assign(column, forgotten, { onUpdate: undefined, invisible: false }, fresh)
  column.notNull ||= inKey
  // MariaDB drops the column's check here and MySQL keeps it, so it cannot be relied on.
  for (const each of table.constraints) if (each.kind === 'check' && each.owner === column) each.doubtful = true
  moveColumn(session, table, column, cursor)
}

function moveColumn(session: DdlSession, table: DraftTable, column: DraftColumn, cursor: TokenCursor): void {
  const where = cursor.acceptAny('first', 'after')
  if (!where) return
  const anchor = where === 'after' ? session.requireColumn(table, cursor.name(), cursor) : undefined
  table.columns = table.columns.filter((each) => each !== column)
  table.columns.splice(anchor ? table.columns.indexOf(anchor) + 1 : 0, 0, column)
}

function noteTypeChange(
  session: DdlSession,
  table: DraftTable,
  column: DraftColumn,
  to: Pick<DraftColumn, 'type' | 'collation'>,
  cursor: TokenCursor,
): void {
  const same = column.type.own === to.type.own && column.type.text.toLowerCase() === to.type.text.toLowerCase()
  if (session.unsure && (!same || column.collation !== to.collation)) {
    session.markUnreadable(
      table,
      cursor.place,
      `the type of "${column.name}" is changed by a statement that may not have run`,
    )
  }
}

/** ALTER COLUMN. Tells whether it was understood. */
export function alterColumn({ session, table }: ColumnContext, cursor: TokenCursor): boolean {
  cursor.accept('column')
  const column = session.requireColumn(table, cursor.name('a column name'), cursor)
  if (cursor.accept('drop', 'not', 'null')) {
    table.hiddenConstraints ||= session.unsure
    column.notNull = false
  } else if (cursor.accept('set', 'not', 'null')) {
    table.hiddenConstraints ||= session.unsure
    column.notNull ||= !session.unsure
  } else if (cursor.accept('type') || cursor.accept('set', 'data', 'type')) {
    const changed = {
      type: readType(session, cursor),
      collation: cursor.accept('collate') ? cursor.setting() : undefined,
    }
    noteTypeChange(session, table, column, changed, cursor)
    Object.assign(column, changed)
  } else if (cursor.accept('set', 'invisible')) column.invisible = true
  else if (cursor.accept('set', 'visible')) column.invisible = false
  else if (alterValueSource(session, table, column, cursor)) table.hiddenEffects ||= session.unsure
  else return cursor.acceptAny('set', 'reset', 'restart', 'options') !== undefined
  return true
}

function alterValueSource(session: DdlSession, table: DraftTable, column: DraftColumn, cursor: TokenCursor): boolean {
  if (cursor.accept('set', 'default')) {
    setDefault(column, readDefault(session, cursor.over(cursor.rest())))
    if (session.behaviour.counterIsDefault) column.autoIncrement = false
  } else if (cursor.accept('drop', 'default')) {
    column.default = undefined
    if (session.behaviour.counterIsDefault) column.autoIncrement = false
  } else if (cursor.accept('add')) return readIdentity(column, cursor)
  else if (cursor.accept('drop', 'identity')) column.autoIncrement = column.alwaysIdentity = false
  else if (cursor.accept('set', 'generated')) column.alwaysIdentity = cursor.at('always')
  else if (cursor.accept('drop', 'expression')) column.generated = undefined
  else if (cursor.accept('set', 'expression', 'as')) {
    const expression = readFragment(session, cursor.group(), table.columns)
    column.generated = session.unsure ? undefined : expression
  } else return false
  return true
}
