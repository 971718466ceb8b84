import { acceptCharacterSet, defaultCollation, readColumn, readColumnOptions, type ColumnContext } from './columns.js'
import { addConstraint, addDeferred, atTableConstraint, readTableConstraint } from './constraints.js'
import type { TokenCursor, QualifiedName } from '../script/cursor.js'
import {
  keyColumns,
  newTable,
  primaryKeyOf,
  type DraftColumn,
  type DraftConstraint,
  type DraftTable,
} from '../state/draft.js'
import { rebind } from '../script/fragment.js'
import { notNullName } from '../state/removal.js'
import type { DdlSession } from '../state/session.js'

const MAX_COLUMNS = 4096
const QUERY_STARTS = ['select', 'with', 'values', 'table']

/** What follows CREATE ... TABLE. */
export function createTable(session: DdlSession, cursor: TokenCursor, modifiers: ReadonlySet<string>): void {
  const { place } = cursor
  const ifAbsent = cursor.accept('if', 'not', 'exists')
  const name = cursor.qualifiedName('a table name')
  const table = newTable(session.placeName(name), place)
  table.temporary = modifiers.has('temporary') || modifiers.has('temp')
  table.foreign = modifiers.has('foreign')
  const existing = session.relations.get(session.keyOf(table))
  if (existing && ifAbsent) return
  if (existing && !table.temporary && !modifiers.has('replace') && !session.unsure) {
    if (!session.unsureNames.has(table.name.toLowerCase())) throw cursor.fail(`table "${table.name}" already exists`)
  }
  session.addRelation(table)
  if (!session.behaviour.hasSchemas) noteDatabase(session, table, name)
  if (modifiers.has('virtual')) session.markUnreadable(table, place, `"${table.name}" is a virtual table`)
  else if (cursor.at('of')) session.markUnreadable(table, place, `the columns of "${table.name}" come from a type`)
  else if (isQuery(cursor)) createFromQuery(session, table, cursor)
  else readDefinition({ session, table, deferred: [] }, cursor)
}

function noteDatabase(session: DdlSession, table: DraftTable, name: QualifiedName): void {
  const database = name.namespace ?? session.database
  const earlier = session.tableDatabases.get(session.keyOf(table))
  if (earlier && database && earlier !== database) {
    session.markUnreadable(
      table,
      table.place,
      `the databases ${earlier} and ${database} both have a table "${table.name}"`,
    )
  }
  session.tableDatabases.set(session.keyOf(table), database)
  table.collation = session.databaseCollations.get(database)
}

function isQuery(cursor: TokenCursor): boolean {
  return (
    cursor.has('as') || cursor.has('select') || (cursor.at('(') && QUERY_STARTS.includes(cursor.peek(1)?.key ?? ''))
  )
}

function createFromQuery(session: DdlSession, table: DraftTable, cursor: TokenCursor): void {
  cursor.accept('as')
  const whole = cursor.accept('select', '*', 'from') || cursor.accept('table')
  const source = whole && !cursor.at('(') ? session.findRelation(cursor.qualifiedName()) : undefined
  if (source?.kind === 'table' && (cursor.done || cursor.at('where') || cursor.at('with'))) {
    table.unreadable ??= source.unreadable
    table.columns = source.columns.map(({ name, type, collation }) => ({
      name,
      type,
      collation: session.behaviour.createAsKeepsCollations ? collation : undefined,
      notNull: false,
    }))
    table.hiddenConstraints = session.behaviour.createAsKeepsNotNull
  } else session.markUnreadable(table, table.place, `the columns of "${table.name}" come from a query`)
}

function readDefinition(context: ColumnContext, cursor: TokenCursor): void {
  const { session, table } = context
  const partition = cursor.accept('partition', 'of')
  if (partition) inherit(session, table, cursor)
  const bare = cursor.at('like') || (partition && !cursor.at('('))
  const elements = bare ? cursor.over(partition ? [] : cursor.rest()) : cursor.group()
  if (cursor.accept('inherits')) for (const item of cursor.group().items()) inherit(session, table, item)
  readTableOptions(table, cursor)
  for (const element of elements.items()) readElement(context, element, partition)
  addDeferred(session, table, context.deferred, cursor)
  if (session.behaviour.rowIdKeys) settleSqliteKey(session, table)
}

function readElement(context: ColumnContext, element: TokenCursor, partition: boolean): void {
  const { session, table, deferred } = context
  if (element.accept('like')) copyDefinition(session, table, element)
  else if (element.accept('period', 'for')) element.rest()
  else if (atTableConstraint(element)) {
    do deferred.push(readTableConstraint(session, table, element))
    while (session.grammar.constraintsWithoutCommas && atTableConstraint(element))
  } else if (partition) {
    const column = session.requireColumn(table, element.name(), element)
    element.accept('with', 'options')
    readColumnOptions(context, column, element)
  } else {
    const column = readColumn(context, element)
    const inherited = table.parents.length > 0 ? session.findColumn(table, column.name) : undefined
    if (inherited) Object.assign(inherited, column, { notNull: column.notNull || inherited.notNull })
    else addColumn(session, table, column, element)
  }
  element.expectEnd()
}

export function addColumn(session: DdlSession, table: DraftTable, column: DraftColumn, cursor: TokenCursor): void {
  if (session.findColumn(table, column.name)) {
    throw cursor.fail(`table "${table.name}" already has a column "${column.name}"`)
  }
  if (table.columns.length >= MAX_COLUMNS) throw cursor.fail(`a table may have ${MAX_COLUMNS} columns at most`)
  column.collation ??= table.collation
  table.columns.push(column)
}

/** MySQL's table options and the few of the other engines that matter. The rest say how rows are stored. */
export function readTableOptions(table: DraftTable, cursor: TokenCursor): void {
  const collation = readCollationOptions(cursor.over(cursor.tokens.slice(cursor.position)))
  if (collation !== undefined) table.collation = collation
  while (!cursor.done) {
    if (cursor.at('create') || cursor.at('alter') || cursor.at(')')) throw cursor.expected('a semicolon')
    if (cursor.accept('engine')) table.engine = cursor.setting().toLowerCase()
    else if (cursor.accept('without', 'rowid') || cursor.accept('strict')) table.withoutRowid = true
    else if (cursor.accept('partition', 'by')) table.partitioned = true
    else cursor.skip()
  }
}

/** The collation that a list of options selects for a table or a database. */
export function readCollationOptions(cursor: TokenCursor): string | undefined {
  let named: string | undefined
  let implied: string | undefined
  while (!cursor.done) {
    if (cursor.accept('collate')) named = cursor.setting()
    else if (acceptCharacterSet(cursor)) implied = defaultCollation(cursor.setting())
    else cursor.skip()
  }
  return named ?? implied
}

/**
 * Sets NOT NULL and the counter of a SQLite primary key. It may hold NULL unless it is the row id, or the table is
 * STRICT or WITHOUT ROWID.
 */
function settleSqliteKey(session: DdlSession, table: DraftTable): void {
  const key = primaryKeyOf(table)
  if (!key) return
  const columns = keyColumns(key)
  const isRowId = key.keys.length === 1 && columns[0]?.type.text.toLowerCase() === 'integer'
  for (const column of columns) {
    column.notNull ||= !session.unsure && (isRowId || table.withoutRowid === true)
    column.autoIncrement = isRowId && !table.withoutRowid
  }
}

function inherit(session: DdlSession, table: DraftTable, cursor: TokenCursor): void {
  const parent = requireSource(session, table, cursor)
  if (!parent) return
  table.parents.push(parent)
  copyColumns(session, table, parent, () => true)
}

/** `LIKE source`: MySQL copies all but the foreign keys, PostgreSQL what INCLUDING lists. */
function copyDefinition(session: DdlSession, table: DraftTable, cursor: TokenCursor): void {
  const source = requireSource(session, table, cursor)
  const choices = new Map([['all', session.behaviour.likeCopiesEverything]])
  while (!cursor.done) {
    const including = cursor.next().key === 'including'
    const { key } = cursor.next()
    if (key === 'all') choices.clear()
    choices.set(key, including)
  }
  if (!source) return
  const includes = (part: string): boolean => choices.get(part) ?? choices.get('all') ?? false
  const counterpart = copyColumns(session, table, source, includes)
  table.collation ??= source.collation
  table.engine ??= source.engine
  table.hiddenConstraints ||= source.hiddenConstraints
  for (const constraint of source.constraints) {
    if (!includes(constraint.kind === 'index' ? 'indexes' : 'constraints')) continue
    const copy = copyConstraint(constraint, counterpart)
    const renamed = constraint.kind === session.behaviour.likeRenames
    if (copy) addConstraint(session, table, renamed ? { ...copy, name: '' } : copy)
  }
}

function requireSource(session: DdlSession, table: DraftTable, cursor: TokenCursor): DraftTable | undefined {
  const name = cursor.qualifiedName('a table name')
  const source = session.requireTable(name, cursor)
  if (source === table) throw cursor.fail(`table "${name.name}" does not exist`)
  if (!source) session.markUnreadable(table, cursor.place, `the columns of "${name.name}" are not known`)
  table.unreadable ??= source?.unreadable
  return source
}

/** Copies the columns of `source` into `table`, and returns a function from each column to its copy. */
function copyColumns(
  session: DdlSession,
  table: DraftTable,
  source: DraftTable,
  includes: (part: string) => boolean,
): (column: DraftColumn) => DraftColumn {
  const counterpart = (column: DraftColumn): DraftColumn => session.findColumn(table, column.name) ?? column
  const fresh = source.columns.filter((column) => !session.findColumn(table, column.name))
  const copies = fresh.map((column) => ({
    ...column,
    notNull: column.notNull && !session.unsure,
    notNullName: column.notNull ? notNullName(source, column) : undefined,
  }))
  table.columns.push(...copies)
  for (const copy of copies) {
    copy.generated = includes('generated') && copy.generated ? rebind(copy.generated, counterpart) : undefined
    if (!includes('defaults')) copy.default = undefined
    if (!includes('identity')) copy.autoIncrement = copy.alwaysIdentity = undefined
  }
  return counterpart
}

function copyConstraint(
  constraint: DraftConstraint,
  counterpart: (column: DraftColumn) => DraftColumn,
): DraftConstraint | undefined {
  if (constraint.kind === 'foreignKey') return undefined
  if (constraint.kind === 'check') {
    const owner = constraint.owner && counterpart(constraint.owner)
    return { ...constraint, owner, condition: rebind(constraint.condition, counterpart) }
  }
  return {
    ...constraint,
    keys: constraint.keys.map((key) =>
      'column' in key
        ? { ...key, column: counterpart(key.column) }
        : { expression: rebind(key.expression, counterpart) },
    ),
    included: constraint.included?.map(counterpart),
    where: constraint.where && rebind(constraint.where, counterpart),
  }
}
