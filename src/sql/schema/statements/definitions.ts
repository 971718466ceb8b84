// CREATE, ALTER and DROP, by the kind of object.
import { alterRelation } from './alter-table.js'
import { createTable, readCollationOptions } from './create-table.js'
import type { TokenCursor } from '../script/cursor.js'
import { doubtEverything } from '../state/doubt.js'
import { fragmentsOf } from '../state/draft.js'
import { calledNames } from '../script/fragment.js'
import { alterIndex, createIndex, dropIndex } from './indexes.js'
import { removeColumnsWhere, removeNamespace, removeRelation, removeType, removeUsers } from '../state/removal.js'
import { renameNamespace, renameRelation } from '../state/renaming.js'
import { alterRoutine, createRoutine, createRule, createTrigger, dropRoutine, dropTrigger } from './routines.js'
import { removeRoutines, removeCallers } from './routines.js'
import type { DdlSession } from '../state/session.js'
import { alterType, createDomain, createType } from './user-types.js'
import { createView } from './views.js'

const MODIFIERS = new Set(
  `or replace global local temporary temp unlogged foreign virtual materialized recursive unique fulltext spatial
   constraint online offline ignore trusted procedural default`.split(/\s+/),
)
const ROUTINES = ['function', 'procedure', 'routine', 'aggregate']
const DROPPED_BY_NAME = ['table', 'tables', 'view', 'type', 'domain', 'schema', 'database', 'extension', 'sequence']
/** Objects that have no bearing on what rows a table can hold, or on what a query makes of them. */
const IGNORED = new Set(
  `sequence extension policy role user group server tablespace publication subscription statistics language event
   text operator cast conversion collation access transform data privileges system large database schema trigger rule
   logfile resource instance undo reference prepare`.split(/\s+/),
)

/** Reads `OR REPLACE`, `UNIQUE`, `DEFINER = ...` and the like, up to the kind of object. */
function readModifiers(cursor: TokenCursor): Set<string> {
  const modifiers = new Set<string>()
  for (;;) {
    if (MODIFIERS.has(cursor.key)) modifiers.add(cursor.next().key)
    else if (cursor.accept('algorithm', '=') || cursor.accept('sql', 'security')) cursor.next()
    else if (cursor.accept('definer', '=')) cursor.until('sql', 'view', 'trigger', 'event', ...ROUTINES)
    else return modifiers
  }
}

function skipIgnored(cursor: TokenCursor, object: string): void {
  if (IGNORED.has(object)) return
  cursor.position--
  throw cursor.expected('TABLE, INDEX, VIEW or another kind of object')
}

export function create(session: DdlSession, cursor: TokenCursor): void {
  const modifiers = readModifiers(cursor)
  const object = cursor.next('the kind of object').key
  if (object === 'table') createTable(session, cursor, modifiers)
  else if (object === 'index') createIndex(session, cursor, modifiers)
  else if (object === 'view') createView(session, cursor, modifiers)
  else if (object === 'type') createType(session, cursor)
  else if (object === 'domain') createDomain(session, cursor)
  else if (object === 'trigger') createTrigger(session, cursor)
  else if (object === 'rule') createRule(session, cursor)
  else if (ROUTINES.includes(object)) createRoutine(session, cursor, object)
  else if (['schema', 'database', 'sequence', 'collation'].includes(object)) createOther(session, cursor, object)
  else if (object === 'event' && cursor.at('trigger')) {
    session.warn(cursor.place, 'what an event trigger does to the schema is not followed')
  } else skipIgnored(cursor, object)
}

function createOther(session: DdlSession, cursor: TokenCursor, object: string): void {
  cursor.accept('if', 'not', 'exists')
  cursor.accept('authorization')
  const { name } = cursor.qualifiedName()
  if (object === 'sequence') session.sequences.add(name)
  else if (object === 'collation') {
    const copied = cursor.accept('from') && session.looseCollations.has(cursor.setting())
    const options = cursor.rest().map((token) => token.value.toLowerCase())
    if (copied || /deterministic = (?!true|on)/.test(options.join(' '))) session.looseCollations.add(name)
  } else if (session.behaviour.schemaMeansDatabase) session.databaseCollations.set(name, readCollationOptions(cursor))
  else if (object === 'schema') {
    session.namespaces.add(name)
    createInside(session, name, cursor)
  }
}

/** CREATE SCHEMA may go on with the statements that fill it. */
function createInside(session: DdlSession, namespace: string, cursor: TokenCursor): void {
  const { searchPath } = session
  session.searchPath = [namespace, ...searchPath]
  cursor.until('create')
  while (cursor.accept('create')) {
    create(session, cursor.over(cursor.until('create', 'grant')))
    cursor.until('create')
  }
  session.searchPath = searchPath
}

export function alter(session: DdlSession, cursor: TokenCursor): void {
  readModifiers(cursor)
  const object = cursor.next('the kind of object').key
  if (object === 'table' || object === 'view') alterRelation(session, cursor)
  else if (object === 'index') alterIndex(session, cursor)
  else if (object === 'type' || object === 'domain') alterType(session, cursor)
  else if (ROUTINES.includes(object)) alterRoutine(session, cursor)
  else if (session.behaviour.schemaMeansDatabase && (object === 'database' || object === 'schema')) {
    const unnamed = ['default', 'character', 'charset', 'collate'].includes(cursor.key)
    const name = unnamed ? session.database : cursor.name()
    const collation = readCollationOptions(cursor)
    if (collation === undefined) return
    session.databaseCollations.set(name, collation)
    // Until USE says otherwise, the database that a migration alters is the one that it runs in.
    if (session.database === '') session.databaseCollations.set('', collation)
  } else if (object === 'schema') {
    const name = cursor.name()
    if (cursor.accept('rename', 'to')) renameNamespace(session, name, cursor.name(), cursor.place)
  } else if (['database', 'role', 'user'].includes(object) && cursor.has('set', 'search_path')) {
    session.warn(cursor.place, 'a default search_path is not followed: in queries, a bare name means a table in public')
  } else if (object === 'collation' && session.looseCollations.has(cursor.qualifiedName().name)) {
    if (cursor.accept('rename', 'to')) session.looseCollations.add(cursor.name())
  } else skipIgnored(cursor, object)
}

export function drop(session: DdlSession, cursor: TokenCursor): void {
  readModifiers(cursor)
  const object = cursor.next('the kind of object').key
  const ifPresent = object !== 'index' && cursor.accept('if', 'exists')
  const cascade = cursor.has('cascade')
  if (object === 'index') dropIndex(session, cursor)
  else if (object === 'trigger' || object === 'rule') dropTrigger(session, cursor, object)
  else if (ROUTINES.includes(object)) for (const item of cursor.items()) dropRoutine(session, item, cascade)
  else if (DROPPED_BY_NAME.includes(object)) {
    for (const item of cursor.items()) dropNamed(session, item, object, { ifPresent, cascade })
  } else if (
    object === 'owned' ||
    (cascade && ['operator', 'cast', 'collation', 'text', 'language'].includes(object))
  ) {
    doubtEverything(session, cursor.place, `what DROP ${object.toUpperCase()} removes is not known`)
  } else skipIgnored(cursor, object)
}

function dropNamed(
  session: DdlSession,
  cursor: TokenCursor,
  object: string,
  { ifPresent, cascade }: { ifPresent: boolean; cascade: boolean },
): void {
  const name = cursor.qualifiedName()
  if (object === 'table' || object === 'tables' || object === 'view') {
    const relation = session.findRelation(name)
    // mysqldump drops both a table and a view of each view's name.
    if (relation && (relation.kind === 'view') === (object === 'view')) removeRelation(session, relation, cascade)
    else if (object !== 'view' && !ifPresent && !session.unsureNames.has(name.name.toLowerCase())) {
      session.requireTable(name, cursor)
    }
  } else if (object === 'type' || object === 'domain') {
    const type = session.findType(name)
    if (type) removeType(session, type)
  } else if (object === 'extension') {
    if (cascade) dropExtension(session, name.name, cursor)
  } else if (object === 'sequence') {
    if (!cascade) return
    removeUsers(
      session,
      (fragment) => fragment[0]?.token.key === 'nextval' && !!fragment[2]?.token.value.endsWith(name.name),
    )
  } else if (session.behaviour.schemaMeansDatabase) {
    const tables = session.tables().filter((table) => session.tableDatabases.get(session.keyOf(table)) === name.name)
    for (const table of tables) removeRelation(session, table, true)
  } else if (object === 'schema') {
    const routines = session.routines.filter((routine) => (routine.namespace ?? 'public') === name.name)
    removeCallers(session, routines)
    removeRoutines(session, routines)
    removeNamespace(session, name.name)
  }
}

/**
 * DROP EXTENSION ... CASCADE. Removes columns of the extension's types, and doubts each constraint that may call its
 * functions.
 */
function dropExtension(session: DdlSession, name: string, cursor: TokenCursor): void {
  removeColumnsWhere(session, (column) => column.type.text.toLowerCase().split(/\W+/).includes(name))
  for (const constraint of session.tables().flatMap((table) => table.constraints)) {
    constraint.doubtful ||= fragmentsOf(constraint).some((fragment) => calledNames(fragment).length > 0)
  }
  session.warn(cursor.place, `constraints that may have used the extension "${name}" are no longer relied on`)
}

/** What follows MySQL's RENAME TABLE. */
export function renameTables(session: DdlSession, cursor: TokenCursor): void {
  const ifPresent = cursor.accept('if', 'exists')
  for (const item of cursor.items()) {
    const name = item.qualifiedName('a table name')
    const relation = session.findRelation(name) ?? (ifPresent ? undefined : session.requireTable(name, item))
    item.expect('to')
    if (relation) renameRelation(session, relation, session.placeName(item.qualifiedName()), item.place)
  }
}
