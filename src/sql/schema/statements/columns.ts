// A column's definition, in CREATE TABLE or ALTER TABLE.
import { DEFAULT_SUFFIX } from '../../dialects/mysql/collation-names.js'
import { readAttributes, readCheck, readConstraintName, readNullsDistinct, readReference } from './constraints.js'
import type { DeferredConstraint } from './constraints.js'
import type { TokenCursor } from '../script/cursor.js'
import type { DraftColumn, Fragment, DraftIndex, DraftTable } from '../state/draft.js'
import { asSqliteString, readFragment } from '../script/fragment.js'
import type { DdlSession } from '../state/session.js'
import { readType } from '../script/type-reference.js'

export interface ColumnContext {
  readonly session: DdlSession
  readonly table: DraftTable
  /** Collects the constraints that are declared with the column. */
  readonly deferred: DeferredConstraint[]
}

const SERIAL = /^(?:small|big)?serial[248]?$/i
const AFTER_DEFAULT = new Set(
  `not null constraint check unique primary references generated collate comment on auto_increment first after
   invisible visible key as storage column_format`.split(/\s+/),
)
const FLAGS = ['stored', 'virtual', 'persistent', 'visible', 'asc', 'autoincrement', 'ascii', 'unicode']
const SETTINGS = ['comment', 'storage', 'compression', 'column_format', 'srid', 'engine_attribute']

/** Reads a column's name, type and options, up to MySQL's FIRST or AFTER. */
export function readColumn(context: ColumnContext, cursor: TokenCursor): DraftColumn {
  const { session } = context
  const name = cursor.name('a column name')
  const column: DraftColumn = { name, type: readType(session, cursor), notNull: false }
  if (session.grammar.serialTypes && SERIAL.test(column.type.text)) makeSerial(context, column)
  readColumnOptions(context, column, cursor)
  return column
}

export function readColumnOptions(context: ColumnContext, column: DraftColumn, cursor: TokenCursor): void {
  while (!cursor.done && !cursor.at('first') && !cursor.at('after')) {
    const name = readConstraintName(context.session, cursor)
    const understood =
      readColumnConstraint(context, column, cursor, name) ||
      readValueSource(context, column, cursor) ||
      readStorageOption(column, cursor)
    if (!understood) throw cursor.expected(`a comma or a constraint of column "${column.name}"`)
    readAttributes(context.table, cursor)
  }
  if (context.session.unsure && column.notNull) {
    column.notNull = false
    context.table.hiddenConstraints = true
  }
}

function makeSerial(context: ColumnContext, column: DraftColumn): void {
  column.notNull = column.autoIncrement = true
  if (context.session.behaviour.serialIsUnique) addKey(context, column, '', 'unique', true)
}

function addKey(
  context: ColumnContext,
  column: DraftColumn,
  name: string,
  role: DraftIndex['role'],
  distinct: boolean,
): void {
  context.deferred.push(() => ({
    kind: 'index',
    name,
    role,
    keys: [{ column: context.session.findColumn(context.table, column.name) ?? column }],
    nullsDistinct: distinct,
  }))
}

function readColumnConstraint(context: ColumnContext, column: DraftColumn, cursor: TokenCursor, name: string): boolean {
  const { session, table, deferred } = context
  if (cursor.accept('not', 'null')) {
    column.notNull = true
    if (name) column.notNullName = name
  } else if (cursor.accept('null')) {
    column.notNull &&= !session.behaviour.nullCancelsNotNull
  } else if (cursor.accept('primary', 'key') || cursor.accept('key')) {
    // SQLite's one exception: INTEGER PRIMARY KEY DESC is an ordinary key, which may be NULL.
    addKey(context, column, name, cursor.accept('desc') ? 'unique' : 'primary', true)
  } else if (cursor.accept('unique')) {
    cursor.accept('key')
    addKey(context, column, name, 'unique', readNullsDistinct(cursor))
  } else if (cursor.accept('check')) {
    deferred.push(readCheck(session, table, cursor, name, column.name))
  } else if (cursor.accept('references')) {
    const { place } = cursor
    const build = readReference(session, table, cursor, name, [column.name])
    const ignored = session.behaviour.ignoresInlineReferences
    if (ignored) session.warn(place, `REFERENCES on column "${column.name}" is not relied on: MySQL 8 ignores it`)
    deferred.push(() => {
      const reference = build()
      return reference && ignored ? { ...reference, doubtful: true } : reference
    })
  } else return false
  return true
}

function readValueSource(context: ColumnContext, column: DraftColumn, cursor: TokenCursor): boolean {
  const { session, table, deferred } = context
  if (cursor.accept('default')) setDefault(column, readDefault(session, cursor))
  else if (cursor.accept('serial', 'default', 'value')) makeSerial(context, column)
  else if (cursor.accept('auto_increment')) {
    column.autoIncrement = true
    column.notNull ||= session.behaviour.autoIncrementImpliesNotNull
  } else if (cursor.accept('on', 'update')) {
    column.onUpdate = readDefault(session, cursor)
  } else if (readIdentity(column, cursor)) column.notNull = true
  else if (cursor.accept('generated', 'always', 'as') || cursor.accept('as')) {
    const body = cursor.group()
    deferred.push(() => {
      const current = session.findColumn(table, column.name) ?? column
      current.generated = readFragment(session, body, table.columns)
      return undefined
    })
  } else return false
  return true
}

export function readIdentity(column: DraftColumn, cursor: TokenCursor): boolean {
  const always = cursor.accept('generated', 'always', 'as', 'identity')
  if (!always && !cursor.accept('generated', 'by', 'default', 'as', 'identity')) return false
  if (cursor.at('(')) cursor.skip()
  column.autoIncrement = true
  column.alwaysIdentity = always
  return true
}

function readStorageOption(column: DraftColumn, cursor: TokenCursor): boolean {
  if (cursor.accept('collate')) column.collation = cursor.setting()
  else if (cursor.accept('binary')) column.collation = 'utf8mb4_bin'
  else if (acceptCharacterSet(cursor)) {
    const implied = defaultCollation(cursor.setting())
    column.collation ??= implied
  } else if (cursor.accept('invisible')) column.invisible = true
  else if (cursor.acceptAny(...SETTINGS)) {
    cursor.accept('=')
    cursor.next()
  } else if (cursor.accept('using', 'index', 'tablespace')) cursor.name()
  else if (cursor.acceptAny('options', 'with')) cursor.skip()
  else return cursor.acceptAny(...FLAGS) !== undefined
  return true
}

export function acceptCharacterSet(cursor: TokenCursor): boolean {
  return cursor.accept('character', 'set') || cursor.accept('char', 'set') || cursor.accept('charset')
}

/** Stands for the collation that a character set has when no COLLATE is given, which depends on the server. */
export function defaultCollation(characterSet: string): string {
  return characterSet.toLowerCase() === 'binary' ? 'binary' : characterSet.toLowerCase() + DEFAULT_SUFFIX
}

export function readDefault(session: DdlSession, cursor: TokenCursor): Fragment {
  const start = cursor.position
  let openCases = 0
  do {
    if (cursor.at('case')) openCases++
    else if (cursor.at('end')) openCases--
    cursor.skip('a default value')
  } while (!cursor.done && (openCases > 0 || !AFTER_DEFAULT.has(cursor.key) || awaitsOperand(cursor)))
  const tokens = cursor.since(start).map((token) => asSqliteString(token, session.dialect))
  return readFragment(session, cursor.over(tokens), [])
}

function awaitsOperand(cursor: TokenCursor): boolean {
  const previous = cursor.peek(-1)
  return previous?.kind === 'symbol' && previous.key !== ')' && previous.key !== ']'
}

export function setDefault(column: DraftColumn, value: Fragment | undefined): void {
  const isNull = value?.[0]?.token.key === 'null' && (value.length === 1 || value[1]?.token.key === '::')
  column.default = isNull ? undefined : value
}
