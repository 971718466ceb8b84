// Stops relying on whatever DDL may have changed, when that DDL's text is partly or wholly unknown.
import type { Place } from '../../../core/problem.js'
import { tokenize } from '../../syntax/tokens.js'
import { TokenCursor } from '../script/cursor.js'
import type { DraftTable } from './draft.js'
import type { DdlSession } from './session.js'

/** Stands for a piece of SQL text that is only known at run time. */
export const HOLE = '__unknown__'

const CHANGES_NOTHING =
  /^(?:select|insert|update|delete|with|merge|truncate|grant|revoke|comment|analyze|vacuum|refresh|reindex|set|lock|notify|(?:create|alter|drop) (?:sequence|policy|role|user|publication|extension|database|default privileges)|drop trigger|create index|pragma (?:foreign_keys|defer_foreign_keys|foreign_key_|table_|index_|integrity_|optimize)\w*)\b/
const KEEPS_CONSTRAINTS =
  /^(?:owner to|(?:no )?force row|disable row|enable trigger|set \(|set tablespace|replica identity|validate|auto_increment|(?:attach|detach|add|drop) partition)/

const ADDS_ONE_COLUMN = /^add column [^,;]*$/i
/** One table, of whose name at least the start is known. */
const DROPS_NAMED_TABLE = new RegExp(`^drop table (?:if exists )?(["\`]?(?!${HOLE})\\w+["\`]?)(?: cascade)?$`, 'i')

export function doubtEverything(session: DdlSession, place: Place, reason: string): void {
  session.incomplete = true
  if (session.trusting) return
  session.unknownDdl ??= place
  for (const table of session.tables()) doubtTable(session, table)
  for (const type of session.types.values()) {
    if (type.kind !== 'domain') continue
    type.value.notNull = false
    for (const check of type.constraints) check.doubtful = true
  }
  session.warn(place, `${reason}, so no constraint declared before it is relied on`)
}

function doubtTable(session: DdlSession, table: DraftTable): void {
  session.mayHaveMoreColumns.add(table)
  for (const constraint of table.constraints) constraint.doubtful = true
  for (const column of table.columns) {
    column.notNull = false
    column.generated = undefined
  }
  table.hiddenConstraints = table.hiddenEffects = true
}

/** Marks as doubtful all that a statement could have changed, whatever text its `HOLE`s stand for. */
export function allowForTemplate(session: DdlSession, template: string, place: Place): void {
  const text = template.trim().replace(/\s+/g, ' ')
  const lower = text.toLowerCase()
  const fault = text.includes(HOLE) ? 'is built at run time' : 'is not understood'
  const reason = `the statement "${text.replaceAll(HOLE, '…').slice(0, 60)}" ${fault}`
  if (CHANGES_NOTHING.test(lower) && !/\bcascade\b/.test(lower.startsWith('drop') ? lower : '')) return
  if (session.trusting) session.incomplete = true
  else if (/^create (?:or replace )?(?:constraint )?(?:trigger|rule)\b/.test(lower)) {
    for (const table of namedTables(session, / (?:on|to) (\S+)/i.exec(text)?.[1], place)) table.hiddenEffects = true
  } else if (lower.startsWith('create ') && !/^create or replace (?!function|procedure)|\binherits\b/.test(lower)) {
    session.incomplete = true
    if (!lower.startsWith('create unique')) session.unknownDdl ??= place
    const indexed = lower.startsWith('create unique')
      ? namedTables(session, / on ([^\s(]+)/i.exec(text)?.[1], place)
      : []
    for (const table of indexed) table.hiddenConstraints = true
    session.warn(place, `${reason}, so what it creates is not known`)
  } else if (lower.startsWith('drop index ')) {
    const owners = namedTables(session, / on (\S+)/i.exec(text)?.[1], place)
    const mayBeNamed = nameTest(
      /^drop index (?:concurrently )?(?:if exists )?([^\s,]+)(?: on \S+| cascade)?$/i.exec(text)?.[1],
    )
    for (const each of owners.flatMap((table) => table.constraints)) {
      const droppable = each.kind === 'index' && (each.standalone === true || session.behaviour.keysAreIndexes)
      each.doubtful ||=
        (droppable && mayBeNamed(each.name)) || (each.kind === 'foreignKey' && lower.includes('cascade'))
    }
    session.warn(place, `${reason}, so the unique indexes that it may drop are not relied on`)
  } else if (lower.startsWith('alter table ')) {
    const [, target, action = ''] = /^alter table (?:if exists )?(?:only )?(\S+) ?(.*)/i.exec(text) ?? []
    const tables = namedTables(session, target, place)
    if (target?.includes(HOLE) && ADDS_ONE_COLUMN.test(action)) allowForColumn(session, tables, place, reason)
    else allowForAlter(session, tables, action.toLowerCase(), place, reason)
  } else if (DROPS_NAMED_TABLE.test(text)) {
    const tables = namedTables(session, DROPS_NAMED_TABLE.exec(text)?.[1], place)
    allowForAlter(session, tables, 'cascade', place, reason)
  } else doubtEverything(session, place, reason)
}

/** A new column takes no constraint away. */
function allowForColumn(session: DdlSession, tables: DraftTable[], place: Place, reason: string): void {
  session.incomplete = true
  if (tables.length === 0) return
  session.unknownDdl ??= place
  for (const table of tables) {
    session.mayHaveMoreColumns.add(table)
    table.hiddenConstraints = true
  }
  session.warn(place, `${reason}, so a table may have a column that is not known`)
}

function allowForAlter(session: DdlSession, tables: DraftTable[], action: string, place: Place, reason: string): void {
  if (KEEPS_CONSTRAINTS.test(action) && !action.includes(',')) return
  if (/^alter (?:column )?\S+ (?:set|drop) default\b[^,]*$/.test(action)) {
    for (const table of tables) table.hiddenEffects = true
    return
  }
  const onlyAdds =
    /^add (?:constraint|unique|primary|foreign|check|index|key)\b/.test(action) && !/\bdrop\b/.test(action)
  const onlyLoosens =
    /^(?:drop (?:constraint|index|key|foreign|check|primary)|alter (?:column )?\S+ (?:drop|set) not null)\b[^,]*$/
  for (const table of tables) {
    if (action.startsWith('enable row')) table.rowSecurity = true
    else if (onlyAdds) table.hiddenConstraints = true
    else {
      doubtTable(session, table)
      if (action.includes('cascade')) for (const each of session.referencesTo(table)) each.foreignKey.doubtful = true
      if (tables.length === 1 && !onlyLoosens.test(action)) session.markUnreadable(table, place, reason)
    }
  }
  if (onlyAdds || action.startsWith('enable row')) return
  session.incomplete = true
  if (tables.length === 0) return
  session.unknownDdl ??= place
  const whose = tables.length === 1 ? `"${tables[0]?.name ?? ''}"` : 'any table'
  session.warn(place, `${reason}, so the constraints of ${whose} declared before it are not relied on`)
}

/** Tells the names that this text may stand for. */
function nameTest(written: string | undefined): (name: string) => boolean {
  const bare = /^(["`]?)(\w+)\1$/.exec(written ?? '')?.[2]
  if (!bare?.includes(HOLE)) return () => true
  const pattern = new RegExp(`^${bare.replaceAll(HOLE, '.*')}$`, 'i')
  // The engine cuts a long name short.
  return (name) => name === '' || name.length >= 63 || pattern.test(name)
}

/** The table of this name, or every table whose name fits what is known of it. */
function namedTables(session: DdlSession, written: string | undefined, place: Place): DraftTable[] {
  const plain = written !== undefined && /^(?:\w+|"\w+"|`\w+`)(?:\.(?:\w+|"\w+"|`\w+`))?$/.test(written)
  if (!plain || written.includes(HOLE)) return session.tables().filter(({ name }) => nameTest(written)(name))
  const cursor = new TokenCursor(tokenize(written, session.dialect), session.dialect, place)
  const found = /^[a-z_"`]/i.test(written) ? session.findRelation(cursor.qualifiedName()) : undefined
  return found?.kind === 'table' ? [found] : session.tables()
}
