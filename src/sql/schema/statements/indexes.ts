import { addConstraint, readIndexKeys, readNullsDistinct } from './constraints.js'
import type { TokenCursor } from '../script/cursor.js'
import { storedName } from '../state/default-names.js'
import { readFragment } from '../script/fragment.js'
import { dropConstraint, removeConstraint } from '../state/removal.js'
import type { DdlSession } from '../state/session.js'

/** What follows CREATE ... INDEX. */
export function createIndex(session: DdlSession, cursor: TokenCursor, modifiers: ReadonlySet<string>): void {
  cursor.accept('concurrently')
  const ifAbsent = cursor.accept('if', 'not', 'exists')
  const name = cursor.at('on') ? '' : storedName(session, cursor.qualifiedName('the name of the index').name)
  if (cursor.accept('using')) cursor.name()
  cursor.expect('on')
  cursor.accept('only')
  const table = session.requireTable(cursor.qualifiedName('a table name'), cursor)
  if (!table) return
  if (session.behaviour.indexNamesPerTable) {
    const namesakes = session.findConstraints(table, name).filter((each) => each.kind === 'index')
    if (ifAbsent && namesakes.length > 0) return
    if (modifiers.has('replace')) session.removeConstraints(table, namesakes)
  } else if (ifAbsent) {
    const full = { name, namespace: table.namespace ?? 'public' }
    if (session.findIndex(full) ?? session.findRelation(full)) return
  }
  if (cursor.accept('using')) cursor.name()
  const keys = readIndexKeys(session, table, cursor.group())
  const included = cursor.accept('include') ? cursor.nameList() : []
  const nullsDistinct = readNullsDistinct(cursor)
  cursor.until('where', 'create', 'alter')
  const where = cursor.accept('where') ? readFragment(session, cursor, table.columns) : undefined
  if (!cursor.done) throw cursor.expected('a semicolon')
  addConstraint(session, table, {
    kind: 'index',
    name,
    role: modifiers.has('unique') ? 'unique' : 'plain',
    keys,
    included: included.map((each) => session.requireColumn(table, each, cursor)),
    where,
    nullsDistinct,
    standalone: true,
  })
}

/** What follows DROP INDEX. */
export function dropIndex(session: DdlSession, cursor: TokenCursor): void {
  cursor.accept('concurrently')
  const ifPresent = cursor.accept('if', 'exists')
  const cascade = cursor.has('cascade')
  for (const item of cursor.items()) {
    const written = item.qualifiedName('the name of an index')
    const name = storedName(session, written.name)
    if (item.accept('on')) {
      const table = session.requireTable(item.qualifiedName(), item)
      if (table) dropConstraint(session, table, name, { kind: 'index', ifPresent, cascade, place: item.place })
      continue
    }
    const found = session.findIndex({ ...written, name })
    if (found) removeConstraint(session, found.table, found.index, cascade)
    else doubtGuessedNames(session, name, item)
  }
}

/** What follows ALTER INDEX. Tells whether there is such an index. */
export function alterIndex(session: DdlSession, cursor: TokenCursor): boolean {
  cursor.accept('if', 'exists')
  const written = cursor.qualifiedName()
  const name = storedName(session, written.name)
  if (!cursor.accept('rename', 'to')) return false
  const found = session.findIndex({ ...written, name })
  if (!found) {
    doubtGuessedNames(session, name, cursor)
    return false
  }
  found.index.name = storedName(session, cursor.name())
  found.index.doubtful ||= session.unsure
  return true
}

/**
 * Stops relying on unnamed expression indexes that an unknown name may mean, since their default names are only
 * guessed.
 */
function doubtGuessedNames(session: DdlSession, name: string, cursor: TokenCursor): void {
  if (!/_idx\d*$/.test(name)) return
  for (const table of session.tables()) {
    for (const index of table.constraints) {
      if (index.kind !== 'index' || index.role !== 'unique' || !index.defaultName) continue
      if (!index.columnNames?.includes('expr')) continue
      if (!name.startsWith(index.name.slice(0, index.name.indexOf('_') + 1))) continue
      index.doubtful = true
      session.warn(cursor.place, `"${name}" may be the unnamed index on "${table.name}", which is no longer relied on`)
    }
  }
}
