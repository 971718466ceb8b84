// Functions, procedures, triggers and rules.
import { joinTokens, type TokenCursor } from '../script/cursor.js'
import { fragmentsOf, type Fragment, type Routine, type TypeReference } from '../state/draft.js'
import { calledNames } from '../script/fragment.js'
import { removeUsers } from '../state/removal.js'
import type { DdlSession } from '../state/session.js'
import { readType } from '../script/type-reference.js'
import { unreadTrigger, WRITE_EVENTS } from '../triggers.js'
import { defineView } from './views.js'

const UNKNOWN_TYPE: TypeReference = { text: 'record' }
const MYSQL_CHARACTERISTICS = new Set(
  `not deterministic language sql no contains reads modifies data security definer invoker comment
   charset character collate`.split(/\s+/),
)

/** What follows CREATE FUNCTION, PROCEDURE or AGGREGATE. */
export function createRoutine(session: DdlSession, cursor: TokenCursor, object: string): void {
  cursor.accept('if', 'not', 'exists')
  const name = session.placeName(cursor.qualifiedName(`the name of the ${object}`))
  const signature = readSignature(cursor) ?? ''
  let kind: Routine['kind'] = object === 'procedure' || object === 'aggregate' ? object : 'scalar'
  let returns = UNKNOWN_TYPE
  if (!cursor.at('returns', 'null') && cursor.accept('returns')) {
    if (cursor.accept('setof') || cursor.at('table')) kind = 'set'
    if (!cursor.at('table')) returns = readType(session, cursor)
  }
  const volatility = kind === 'aggregate' ? 'stable' : 'volatile'
  const routine: Routine = { ...name, kind, signature, returns, volatility, strict: false, language: 'sql', body: '' }
  if (session.grammar.routineOptionsPrecedeBody) readMysqlOptions(routine, cursor)
  else readPostgresOptions(routine, cursor)
  const replaced = session.routines.filter((each) => session.keyOf(each) === session.keyOf(routine))
  if (!session.unsure)
    removeRoutines(
      session,
      replaced.filter((each) => each.signature === signature),
    )
  // Existing rows were checked with the function's old body, so constraints that call it may not hold with the new one.
  if (replaced.length > 0) doubtCallers(session, routine)
  session.routines.push(routine)
}

function readSignature(cursor: TokenCursor): string | undefined {
  return cursor.at('(') ? joinTokens(cursor.group().tokens).toLowerCase() : undefined
}

function readPostgresOptions(routine: Routine, cursor: TokenCursor): void {
  while (!cursor.done) {
    const { key } = cursor
    if (key === 'begin' || key === 'return') routine.body = joinTokens(cursor.rest())
    else if (cursor.accept('as')) routine.body = cursor.string()
    else if (cursor.accept('language')) routine.language = cursor.setting().toLowerCase()
    else if (cursor.accept('strict') || cursor.accept('returns', 'null')) routine.strict = true
    else if (cursor.accept('called')) routine.strict = false
    else {
      if (key === 'immutable' || key === 'stable' || key === 'volatile') routine.volatility = key
      cursor.skip()
    }
  }
}

function readMysqlOptions(routine: Routine, cursor: TokenCursor): void {
  while (MYSQL_CHARACTERISTICS.has(cursor.key)) {
    if (cursor.at('deterministic')) routine.volatility = cursor.peek(-1)?.key === 'not' ? 'volatile' : 'stable'
    // These are followed by a value.
    if (!cursor.accept('character', 'set')) cursor.acceptAny('comment', 'charset', 'collate')
    cursor.next()
  }
  routine.body = joinTokens(cursor.rest())
}

/** The overloads that a name and a list of arguments can mean. */
function readRoutineNames(session: DdlSession, cursor: TokenCursor): { found: Routine[]; certain: boolean } {
  const overloads = session.findRoutines(cursor.qualifiedName())
  const signature = readSignature(cursor)
  const exact = overloads.filter((each) => each.signature === signature)
  const found = exact.length > 0 ? exact : overloads
  const arity = (text: string): number => (text ? text.split(',').length : 0)
  const fits = found.every((each) => signature === undefined || arity(each.signature) === arity(signature))
  return { found, certain: found.length === 1 && fits && !session.unsure }
}

/** What follows ALTER FUNCTION or PROCEDURE. */
export function alterRoutine(session: DdlSession, cursor: TokenCursor): void {
  const { found, certain } = readRoutineNames(session, cursor)
  for (const routine of session.grammar.alterRoutineChangesMeaning && !cursor.at('owner') ? found : []) {
    const options = cursor.over(cursor.tokens.slice(cursor.position))
    const changed = { ...routine }
    if (options.accept('rename', 'to')) changed.name = options.name()
    else if (options.accept('set', 'schema')) {
      changed.namespace = session.placeName({ name: routine.name, namespace: options.name() }).namespace
    } else readPostgresOptions(changed, options)
    if (session.keyOf(changed) !== session.keyOf(routine)) {
      doubtCallers(session, routine)
      for (const view of session.views().filter((each) => calls(session, each.query, routine))) {
        session.markUnreadable(view, cursor.place, `"${view.name}" calls the renamed function "${routine.name}"`)
      }
    }
    if (certain) removeRoutines(session, [routine])
    session.routines.push(changed)
  }
}

/** One name of DROP FUNCTION, PROCEDURE or AGGREGATE. */
export function dropRoutine(session: DdlSession, cursor: TokenCursor, cascade: boolean): void {
  const { found, certain } = readRoutineNames(session, cursor)
  if (cascade) removeCallers(session, found)
  if (certain) removeRoutines(session, found)
}

export function removeCallers(session: DdlSession, routines: readonly Routine[]): void {
  removeUsers(session, (fragment) => routines.some((routine) => calls(session, fragment, routine)))
}

export function removeRoutines(session: DdlSession, routines: readonly Routine[]): void {
  session.routines = session.routines.filter((each) => !routines.includes(each))
}

function calls(session: DdlSession, fragment: Fragment, routine: Routine): boolean {
  return calledNames(fragment).some((name) => session.sameName(name, routine.name))
}

function doubtCallers(session: DdlSession, routine: Routine): void {
  for (const owner of [...session.tables(), ...session.types.values()]) {
    for (const constraint of 'constraints' in owner ? owner.constraints : []) {
      constraint.doubtful ||= fragmentsOf(constraint).some((fragment) => calls(session, fragment, routine))
    }
  }
}

/** What follows CREATE TRIGGER. */
export function createTrigger(session: DdlSession, cursor: TokenCursor): void {
  cursor.accept('if', 'not', 'exists')
  const { name } = cursor.qualifiedName('the name of the trigger')
  const header = cursor.over(cursor.until('on'))
  cursor.expect('on')
  const table = session.requireTable(cursor.qualifiedName('a table name'), cursor)
  if (!table) return
  const events = WRITE_EVENTS.filter((event) => header.has(event))
  const runsBefore = !header.has('after')
  header.until('of')
  const listed = header.accept('of') ? header.over(header.until('or')).items() : []
  const watched = listed.flatMap((item) => session.findColumn(table, item.name()) ?? [])
  const options = cursor.over(cursor.until('execute', 'begin'))
  const callsRoutine = cursor.accept('execute')
  // FUNCTION or PROCEDURE.
  if (callsRoutine) cursor.next()
  const routine = callsRoutine ? cursor.qualifiedName().name : undefined
  table.triggers.set(name.toLowerCase(), {
    events,
    watched: listed.length > 0 ? watched : undefined,
    runsBefore,
    // Only PostgreSQL executes a function, and only there is FOR EACH ROW not the default.
    perStatement: routine !== undefined && !options.has('row'),
    referencing: options.has('referencing'),
    body: joinTokens([...options.tokens, ...cursor.rest()]),
    routine,
    unread: session.unsure || watched.length < listed.length || table.triggers.has(name.toLowerCase()),
  })
}

/** What follows CREATE RULE. Old dumps make a view out of a table with a rule ON SELECT. */
export function createRule(session: DdlSession, cursor: TokenCursor): void {
  const name = cursor.name('the name of the rule')
  cursor.expect('as', 'on')
  const event = cursor.next().key
  cursor.expect('to')
  const relation = session.findRelation(cursor.qualifiedName('a table name'))
  if (event === 'select' && relation) {
    cursor.expect('do', 'instead')
    defineView(session, relation, cursor, { materialized: false })
  } else if (relation?.kind === 'table')
    relation.triggers.set(`rule ${name.toLowerCase()}`, unreadTrigger(joinTokens(cursor.rest())))
}

/** What follows DROP TRIGGER or DROP RULE. */
export function dropTrigger(session: DdlSession, cursor: TokenCursor, object: string): void {
  const name = (object === 'rule' ? 'rule ' : '') + cursor.qualifiedName().name.toLowerCase()
  const tables = cursor.accept('on') ? [session.findRelation(cursor.qualifiedName())] : session.tables()
  for (const table of tables) if (table?.kind === 'table' && !session.unsure) table.triggers.delete(name)
}
