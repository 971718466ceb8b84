// What a table's triggers may do. Their code is not run, so this errs towards more effects than there are.
import { catalogKey, type TriggerDefinition, type WriteEvent } from '../catalog.js'
import type { DraftTable, DraftTrigger } from './state/draft.js'
import type { DdlSession } from './state/session.js'

export const WRITE_EVENTS: readonly WriteEvent[] = ['insert', 'update', 'delete']

const WORD = /[\w$\u0080-\uffff]+/g
const RANDOM = /rand|uuid|nextval|clock_timestamp|timeofday|sysdate|txid|xact_id|last_insert/

/** A trigger that may do anything to any write. */
export function unreadTrigger(body: string): DraftTrigger {
  return { events: WRITE_EVENTS, runsBefore: true, perStatement: true, referencing: true, body, unread: true }
}

function plainCode(text: string): string {
  return text.toLowerCase().replace(/["`]/g, '')
}

/** The trigger's code, with that of the routines that it names and of the triggers of the tables that it names. */
function reachableCode(session: DdlSession, trigger: DraftTrigger): string {
  const codeOf = ({ body, routine }: DraftTrigger): string => `${routine ?? ''} ${body}`
  const named = [
    ...session.routines.map(({ name, body }) => ({ name, body })),
    ...session
      .tables()
      .flatMap(({ name, triggers }) => [...triggers.values()].map((each) => ({ name, body: codeOf(each) }))),
  ]
  const texts = new Set([plainCode(codeOf(trigger))])
  for (const text of texts) {
    const words = new Set(text.match(WORD))
    for (const { name, body } of named) if (words.has(name.toLowerCase())) texts.add(plainCode(body))
  }
  return [...texts].join('\n')
}

/** The code that gets the row, or `undefined` if it is in a language that is not read. */
function ownCode(session: DdlSession, { routine, body, unread }: DraftTrigger): string | undefined {
  if (unread) return undefined
  if (routine === undefined) return plainCode(body)
  const found = session.routines.filter(({ name }) => session.sameName(name, routine))
  const isRead = found.length > 0 && found.every(({ language }) => language === 'plpgsql')
  return isRead ? plainCode(found.map((each) => each.body).join('\n')) : undefined
}

/** Whether the code may assign the column of the new row, as in `new.a := 1` or `select 1 into new.a`. */
function mayAssign(code: string, column: string): boolean {
  const usesWholeRow = /\bnew\b(?!\s*\.)/.test(code.replace(/\breturn\s+new\s*;/g, ''))
  if (usesWholeRow || !/^\w+$/.test(column)) return true
  const field = `\\bnew\\s*\\.\\s*${column.toLowerCase()}\\b`
  return new RegExp(`${field}\\s*(:?=|[[.])|\\binto\\s+(strict\\s+)?([\\w.]+\\s*,\\s*)*${field}`).test(code)
}

function definitionOf(session: DdlSession, table: DraftTable, name: string, trigger: DraftTrigger): TriggerDefinition {
  const { events, watched, runsBefore, perStatement, referencing } = trigger
  const code = ownCode(session, trigger)
  const reachable = reachableCode(session, trigger)
  const words = new Set(reachable.match(WORD))
  const written = session.tables().filter((each) => words.has(each.name.toLowerCase()))
  // PostgreSQL also fires for a generated column when one that it is computed from is assigned.
  const unread = trigger.unread === true || (watched?.some(({ generated }) => generated) ?? false)
  const decidesRow = unread || (runsBefore && !perStatement)
  const returnsOther = code === undefined || /\breturn\b(?!\s+new\s*;)/.test(code)
  const returnsOtherRow = code === undefined || /\breturn\b(?!\s+(new|null)\s*;)/.test(code)
  const columns = table.columns.map((column) => column.name)
  return {
    name,
    events,
    watchedColumns: unread ? undefined : watched?.map((column) => column.name),
    runsBefore,
    perStatement,
    seesRows: !perStatement || referencing,
    changedColumns: decidesRow ? columns.filter((column) => returnsOtherRow || mayAssign(code, column)) : [],
    // One that writes its own table first may also remove the row that the statement would have conflicted with.
    maySkip: decidesRow && (returnsOther || words.has('ignore') || written.includes(table)),
    unread,
    writtenTables: written.map((each) => catalogKey(session.dialect, each.name, each.namespace)),
    repeatable: !RANDOM.test(reachable),
  }
}

/** The triggers that a write to the table may fire: its own, and those of the rest of its `family`. */
export function triggersOf(session: DdlSession, table: DraftTable, family: readonly DraftTable[]): TriggerDefinition[] {
  return family.flatMap((member) => [
    ...[...member.triggers].map(([name, trigger]) => definitionOf(session, table, `${member.name}.${name}`, trigger)),
    ...(member.hiddenEffects ? [definitionOf(session, table, member.name, unreadTrigger(''))] : []),
  ])
}
