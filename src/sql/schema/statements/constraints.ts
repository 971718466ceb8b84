// Keys, references and checks, wherever they are declared.
import { isName, type TokenCursor } from '../script/cursor.js'
import { defaultName, indexColumnNames, storedName } from '../state/default-names.js'
import { keyColumns, primaryKeyOf } from '../state/draft.js'
import type {
  DraftCheck,
  DraftColumn,
  DraftConstraint,
  DraftDomain,
  DraftForeignKey,
  DraftIndex,
  IndexKey,
  DraftTable,
} from '../state/draft.js'
import { readFragment } from '../script/fragment.js'
import type { DdlSession } from '../state/session.js'
import { DDL_BEHAVIOUR } from '../../dialects/flags/ddl-behaviour.js'

/** A constraint may name columns that the same statement defines later, so it is built once all of them exist. */
export type DeferredConstraint = () => DraftConstraint | undefined

export interface ConstraintAttributes {
  readonly validated: boolean
  readonly enforced: boolean
  readonly noInherit: boolean
}

const MYSQL_INDEX_WORDS = ['key', 'index', 'fulltext', 'spatial']

export function atTableConstraint(cursor: TokenCursor): boolean {
  if (['constraint', 'primary', 'unique', 'foreign', 'check'].includes(cursor.key)) return true
  if (cursor.grammar.indexesInTables) return MYSQL_INDEX_WORDS.includes(cursor.key)
  return cursor.at('exclude', 'using') || cursor.at('exclude', '(') || cursor.at('not', 'null')
}

/** The name after CONSTRAINT, or the empty string. */
export function readConstraintName(session: DdlSession, cursor: TokenCursor): string {
  if (!cursor.accept('constraint')) return ''
  cursor.accept('if', 'not', 'exists')
  const unnamed = ['primary', 'unique', 'foreign', 'check'].includes(cursor.key)
  return unnamed ? '' : storedName(session, cursor.name('the name of the constraint'))
}

export function readTableConstraint(session: DdlSession, table: DraftTable, cursor: TokenCursor): DeferredConstraint {
  const name = readConstraintName(session, cursor)
  if (cursor.accept('check')) return readCheck(session, table, cursor, name)
  if (cursor.accept('foreign', 'key')) {
    cursor.accept('if', 'not', 'exists')
    const indexName = cursor.at('(') ? '' : cursor.name()
    const columns = cursor.nameList()
    cursor.expect('references')
    const build = readReference(session, table, cursor, name, columns)
    if (name || !indexName) return build
    // MariaDB names the foreign key after its index, but MySQL 8 generates a name, so the name is not certain.
    return () => {
      const reference = build()
      return reference && { ...reference, name: indexName, defaultName: true }
    }
  }
  if (cursor.accept('not', 'null')) {
    const columnName = cursor.name()
    const { validated } = readAttributes(table, cursor)
    return () => {
      const column = session.requireColumn(table, columnName, cursor)
      column.notNullName = name
      column.notNull ||= validated && !session.unsure
      table.hiddenConstraints ||= !column.notNull
      return undefined
    }
  }
  if (cursor.accept('primary', 'key')) return readKey(session, table, cursor, name, 'primary')
  if (cursor.accept('exclude')) return readKey(session, table, cursor, name, 'exclusion')
  const word = cursor.acceptAny('unique', ...MYSQL_INDEX_WORDS)
  if (!word) throw cursor.expected('a constraint')
  cursor.acceptAny('key', 'index')
  return readKey(session, table, cursor, name, word === 'unique' ? 'unique' : 'plain')
}

function readKey(
  session: DdlSession,
  table: DraftTable,
  cursor: TokenCursor,
  declared: string,
  role: DraftIndex['role'],
): DeferredConstraint {
  const nullsDistinct = readNullsDistinct(cursor)
  if (cursor.accept('using', 'index')) return adoptIndex(session, table, cursor, declared, role)
  const ifAbsent = cursor.accept('if', 'not', 'exists')
  const name = cursor.grammar.namesAfterKeyword && !cursor.at('(') && !cursor.at('using') ? cursor.name() : declared
  if (cursor.accept('using')) cursor.name()
  const keys = cursor.group()
  const included = cursor.accept('include') ? cursor.nameList() : []
  // The options of the index say how it is stored. In SQLite another constraint may follow without a comma.
  if (cursor.grammar.constraintsWithoutCommas) readAttributes(table, cursor)
  else cursor.rest()
  const temporal = keys.has('without', 'overlaps')
  return () => {
    if (ifAbsent && session.findConstraints(table, name).length > 0) return undefined
    return {
      kind: 'index',
      name: role === 'primary' ? (session.behaviour.primaryKeyName ?? name) : name,
      role: temporal ? 'exclusion' : role,
      keys: readIndexKeys(session, table, keys),
      included: included.map((each) => session.requireColumn(table, each, cursor)),
      nullsDistinct,
    }
  }
}

/** `ADD PRIMARY KEY USING INDEX name` */
function adoptIndex(
  session: DdlSession,
  table: DraftTable,
  cursor: TokenCursor,
  name: string,
  role: DraftIndex['role'],
): DeferredConstraint {
  const indexName = storedName(session, cursor.name())
  cursor.rest()
  return () => {
    const index = session.findConstraints(table, indexName).find((each) => each.kind === 'index')
    if (!index) throw cursor.fail(`index "${indexName}" does not exist`)
    session.removeConstraints(table, [index])
    return { ...index, name: name || index.name, role, standalone: false }
  }
}

export function readNullsDistinct(cursor: TokenCursor): boolean {
  cursor.accept('nulls', 'distinct')
  return !cursor.accept('nulls', 'not', 'distinct')
}

export function readIndexKeys(session: DdlSession, table: DraftTable, list: TokenCursor): IndexKey[] {
  if (list.done) throw list.expected('a column name')
  return list.items().map((item) => readIndexKey(session, table, item))
}

function readIndexKey(session: DdlSession, table: DraftTable, item: TokenCursor): IndexKey {
  const expression = (end: number): IndexKey => ({
    expression: readFragment(session, item.over(item.tokens.slice(0, end)), table.columns),
  })
  if (item.grammar.bareIndexExpressions) {
    const { length } = item.until('asc', 'desc', 'autoincrement')
    if (length !== 1) return expression(length)
    item.position = 0
  }
  if (item.at('(')) {
    const inner = item.group()
    return inner.tokens.length === 1 && isName(inner.peek())
      ? { column: session.requireColumn(table, inner.name(), inner) }
      : expression(item.position)
  }
  const { name } = item.qualifiedName('a column name')
  if (item.at('(') && item.grammar.bareIndexCalls) {
    item.skip()
    return expression(item.position)
  }
  const column = session.requireColumn(table, name, item)
  if (item.at('(')) return { column, prefix: Number(item.group().next('a length').value) }
  // Another collation or operator class can change which values count as equal.
  const loose = item.accept('collate') && session.looseCollations.has(item.setting())
  table.hiddenConstraints ||= loose
  if (/^(?:text|varchar)_/.test(item.key) && /citext/i.test(column.type.text)) {
    session.markUnreadable(table, item.place, `an index compares the citext column "${column.name}" as text`)
  }
  return { column }
}

export function readCheck(
  session: DdlSession,
  table: DraftTable,
  cursor: TokenCursor,
  name: string,
  ownerName?: string,
): DeferredConstraint {
  const body = cursor.group()
  const { validated, enforced, noInherit } = readAttributes(table, cursor)
  return (): DraftCheck => {
    const condition = readFragment(session, body, table.columns)
    const owner = ownerName === undefined ? undefined : session.findColumn(table, ownerName)
    return { kind: 'check', name, condition, validated, noInherit, owner, doubtful: !enforced }
  }
}

/** What follows REFERENCES. */
export function readReference(
  session: DdlSession,
  table: DraftTable,
  cursor: TokenCursor,
  name: string,
  columnNames: readonly string[],
): DeferredConstraint {
  const { place } = cursor
  const parentName = cursor.qualifiedName('a table name')
  const listed = cursor.at('(') ? cursor.nameList() : undefined
  const temporal = columnNames.length > 1 && cursor.tokens.some((token) => token.key === 'period')
  const { matchFull, restrictsDelete, onDelete } = readReferenceActions(cursor)
  const { validated, enforced } = readAttributes(table, cursor)
  return (): DraftForeignKey | undefined => {
    if (temporal && !session.findColumn(table, 'period')) {
      table.hiddenConstraints = true
      return undefined
    }
    const columns = columnNames.map((each) => session.requireColumn(table, each, cursor))
    const parent = session.behaviour.bindsReferencesAtOnce ? session.requireTable(parentName, cursor) : undefined
    const primaryKey = parent && primaryKeyOf(parent)
    return {
      kind: 'foreignKey',
      name,
      columns,
      parent: session.keyOf(parent ?? parentName),
      parentColumns: listed ?? (primaryKey && keyColumns(primaryKey).map((column) => column.name)),
      matchFull,
      restrictsDelete,
      ...(onDelete && { onDelete }),
      validated,
      doubtful: !enforced,
      place,
    }
  }
}

function readReferenceActions(
  cursor: TokenCursor,
): Pick<DraftForeignKey, 'matchFull' | 'restrictsDelete' | 'onDelete'> {
  let matchFull = false
  let action: ReturnType<typeof readAction> = 'restricts'
  for (;;) {
    if (cursor.accept('match'))
      matchFull = cursor.next().key === 'full' && DDL_BEHAVIOUR[cursor.dialect].enforcesMatchFull
    else if (cursor.accept('on', 'update')) readAction(cursor)
    else if (cursor.accept('on', 'delete')) action = readAction(cursor)
    else
      return {
        matchFull,
        restrictsDelete: action === 'restricts',
        ...((action === 'cascade' || action === 'setNull') && { onDelete: action }),
      }
  }
}

function readAction(cursor: TokenCursor): 'restricts' | 'cascade' | 'setNull' | 'other' {
  if (cursor.accept('restrict') || cursor.accept('no', 'action')) return 'restricts'
  if (cursor.accept('cascade')) return 'cascade'
  const setsNull = cursor.accept('set', 'null')
  if (!setsNull && !cursor.accept('set', 'default')) {
    throw cursor.expected('CASCADE, RESTRICT, NO ACTION, SET NULL or SET DEFAULT')
  }
  if (!cursor.at('(')) return setsNull ? 'setNull' : 'other'
  cursor.skip()
  return 'other'
}

export function readAttributes(table: DraftTable, cursor: TokenCursor): ConstraintAttributes {
  const found = { validated: true, enforced: true, noInherit: false }
  for (;;) {
    if (cursor.accept('not', 'valid')) found.validated = false
    else if (cursor.accept('not', 'enforced')) found.enforced = false
    else if (cursor.accept('no', 'inherit')) found.noInherit = true
    else if (cursor.accept('on', 'conflict')) table.hiddenEffects = cursor.next().key !== 'abort' || table.hiddenEffects
    else if (cursor.accept('initially')) cursor.next()
    else if (!cursor.accept('not', 'deferrable') && !cursor.acceptAny('deferrable', 'enforced')) return found
  }
}

/** Builds the constraints of one CREATE TABLE or one action of ALTER TABLE, and adds them to the table. */
export function addDeferred(
  session: DdlSession,
  table: DraftTable,
  deferred: readonly DeferredConstraint[],
  cursor: TokenCursor,
): void {
  const added: DraftConstraint[] = []
  const references: DraftConstraint[] = []
  for (const build of deferred) {
    const constraint = build()
    if (!constraint) continue
    if (constraint.kind === 'foreignKey' && session.behaviour.namesForeignKeysLast) {
      references.push(constraint)
      continue
    }
    const twin = session.behaviour.mergesEqualKeys ? added.find((each) => sameKey(each, constraint)) : undefined
    if (constraint.kind === 'index' && constraint.role === 'primary') {
      const existing = primaryKeyOf(table)
      if (existing && !existing.doubtful) throw cursor.fail(`table "${table.name}" has more than one primary key`)
      if (twin) session.removeConstraints(table, [twin])
      if (twin && !twin.defaultName) constraint.name ||= twin.name
    } else if (twin) {
      // PostgreSQL makes one index of equal keys that are declared together, so dropping it removes both.
      if (twin.defaultName && constraint.name) Object.assign(twin, { name: constraint.name, defaultName: false })
      continue
    }
    addConstraint(session, table, constraint)
    added.push(constraint)
  }
  for (const reference of references) addConstraint(session, table, reference)
  // A reference to the table's own key may come before that key.
  const key = session.behaviour.bindsReferencesAtOnce ? primaryKeyOf(table) : undefined
  for (const each of table.constraints) {
    if (!key || each.kind !== 'foreignKey' || each.parent !== session.keyOf(table)) continue
    each.parentColumns ??= keyColumns(key).map((column) => column.name)
  }
}

function sameKey(left: DraftConstraint, right: DraftConstraint): boolean {
  if (left.kind !== 'index' || right.kind !== 'index' || left.nullsDistinct !== right.nullsDistinct) return false
  if ([left, right].some((each) => each.role === 'exclusion' || each.included?.length)) return false
  const [ours, theirs] = [keyColumns(left), keyColumns(right)]
  return ours.length === theirs.length && ours.every((column, index) => column === theirs[index])
}

export function addConstraint(session: DdlSession, owner: DraftTable | DraftDomain, constraint: DraftConstraint): void {
  if (session.behaviour.indexesForeignKeys && owner.kind === 'table') keepReferencesIndexed(session, owner, constraint)
  if (constraint.kind === 'index') constraint.columnNames ??= indexColumnNames(constraint)
  if (!constraint.name) {
    constraint.name = defaultName(session, owner, constraint)
    constraint.defaultName = true
  }
  constraint.doubtful ||= session.unsure
  owner.constraints.push(constraint)
  if (constraint.kind !== 'index' || constraint.role !== 'primary') return
  if (!session.behaviour.primaryKeyImpliesNotNull || session.unsure) return
  for (const column of keyColumns(constraint)) column.notNull = true
}

/**
 * Adds MySQL's implicit index for a new foreign key, or removes it when a new index can serve. It affects default
 * names.
 */
function keepReferencesIndexed(session: DdlSession, table: DraftTable, added: DraftConstraint): void {
  const serves = (index: DraftConstraint, columns: readonly DraftColumn[]): boolean =>
    index.kind === 'index' && columns.every((column, position) => keyColumns(index)[position] === column)
  if (added.kind === 'index') {
    const spare = table.constraints.filter(
      (each) => each.kind === 'index' && each.implicit && serves(added, keyColumns(each)),
    )
    session.removeConstraints(table, spare)
  } else if (added.kind === 'foreignKey' && !table.constraints.some((each) => serves(each, added.columns))) {
    const keys = added.columns.map((column) => ({ column }))
    addConstraint(session, table, {
      kind: 'index',
      name: added.name,
      role: 'plain',
      keys,
      nullsDistinct: true,
      implicit: true,
    })
  }
}
