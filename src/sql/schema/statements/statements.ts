// Runs one script against the session.
import { Problem, type Place } from '../../../core/problem.js'
import { tokenize, type Token } from '../../syntax/tokens.js'
import { TokenCursor, isName } from '../script/cursor.js'
import { alter, create, drop, renameTables } from './definitions.js'
import { allowForTemplate, doubtEverything, HOLE } from '../state/doubt.js'
import { newTable, type Routine } from '../state/draft.js'
import { bodyStatements, templateOf } from '../script/procedural.js'
import { readScript, type ScriptStatement } from '../script/script.js'
import type { DdlSession } from '../state/session.js'

const DEFINITIONS = new Set(['create', 'alter', 'drop', 'rename'])
const DATA = new Set('select insert update delete replace merge with values table perform ('.split(' '))
const HARMLESS = new Set(
  `begin start commit end rollback abort savepoint release lock unlock grant revoke comment security analyze analyse
   vacuum reindex cluster refresh truncate copy load notify listen unlisten discard checkpoint explain show describe
   deallocate declare fetch move close reassign flush optimize repair check checksum attach detach install`.split(
    /\s+/,
  ),
)
const MAY_DEFINE = /\b(?:create|alter|drop|rename|execute|call|perform|select)\b/i
const MAX_CALL_DEPTH = 8
const MAX_BODIES = 10_000

export function runScript(session: DdlSession, file: string, text: string): void {
  session.searchPath = ['public']
  const runner = new Runner(session)
  const script = readScript(text, session.dialect, file)
  for (const statement of session.behaviour.transactionalDdl ? withoutRolledBack(script) : script) {
    const place = { file, line: statement.line }
    if (!statement.unseen) runner.run(new TokenCursor(statement.tokens, session.dialect, place), !statement.conditional)
    else if (statement.text.includes(HOLE)) allowForTemplate(session, statement.text, place)
    else doubtEverything(session, place, statement.text)
  }
}

function withoutRolledBack(script: readonly ScriptStatement[]): ScriptStatement[] {
  const kept: ScriptStatement[] = []
  const savepoints = new Map<string, number>()
  for (const statement of script) {
    const verb = statement.tokens[0]?.key ?? ''
    const named = verb === 'savepoint' || statement.tokens.some((token) => token.key === 'to')
    const point = named ? (statement.tokens.at(-1)?.value ?? '') : ''
    if (['begin', 'start', 'savepoint'].includes(verb)) savepoints.set(point, kept.length)
    else if (verb === 'rollback' || verb === 'abort') kept.splice(savepoints.get(point) ?? kept.length)
    else kept.push(statement)
    if (['commit', 'end', 'rollback', 'abort'].includes(verb) && !named) savepoints.clear()
  }
  return kept
}

class Runner {
  /** The routines whose bodies are being run, to stop at recursion. */
  private readonly active: Routine[] = []
  private depth = 0
  private bodies = 0

  constructor(private readonly session: DdlSession) {}

  run(cursor: TokenCursor, sure: boolean, mayFail: boolean = false): void {
    const { session } = this
    const wasUnsure = session.unsure
    const defines = DEFINITIONS.has(cursor.key)
    session.unsure ||= !session.trusting && (!sure || (defines && this.dependsOnUnsure(cursor.tokens)))
    if (session.unsure && defines) this.noteUnsure(cursor)
    const { place } = cursor
    try {
      this.dispatch(cursor)
    } catch (error) {
      if (!(error instanceof Problem) || !(session.unsure || session.trusting || mayFail)) throw error
      // If the database would also reject the statement, it has no effect. If only we cannot read it, it may have any.
      const refused = /already|does not exist|more than one|has no value/.test(error.message)
      if (!refused) allowForTemplate(session, cursor.tokens.map((token) => token.text).join(' '), place)
    } finally {
      session.unsure = wasUnsure
    }
  }

  /** Whether the statement says IF NOT EXISTS of a name from an earlier statement that may not have run. */
  private dependsOnUnsure(tokens: readonly Token[]): boolean {
    const { unsureNames } = this.session
    if (unsureNames.size === 0) return false
    return tokens.some((token, index) => {
      if (token.key !== 'exists' || tokens[index - 1]?.key !== 'not') return false
      const name = tokens[index + (tokens[index + 2]?.key === '.' ? 3 : 1)]
      return unsureNames.has(name?.value.toLowerCase() ?? '')
    })
  }

  private noteUnsure(cursor: TokenCursor): void {
    const keys = cursor.tokens.slice(0, 4).map((token) => token.key)
    if (!keys.some((key) => ['table', 'unique', 'view', 'type', 'domain'].includes(key))) {
      if (!cursor.at('drop', 'index') && !cursor.at('create', 'index')) return
    }
    for (const token of cursor.tokens) if (isName(token)) this.session.unsureNames.add(token.value.toLowerCase())
    if (cursor.at('create', 'index') || keys.includes('type')) return
    this.session.warn(
      cursor.place,
      'this statement may not have run, so the constraints that it touches are not relied on',
    )
  }

  private dispatch(cursor: TokenCursor): void {
    const { session } = this
    if (cursor.accept('create')) create(session, cursor)
    else if (cursor.accept('alter')) alter(session, cursor)
    else if (cursor.accept('drop')) drop(session, cursor)
    else if (cursor.accept('rename')) {
      if (cursor.acceptAny('table', 'tables')) renameTables(session, cursor)
    } else if (cursor.accept('use')) session.database = cursor.name()
    else if (cursor.acceptAny('set', 'reset', 'pragma')) this.set(cursor)
    else if (cursor.at('do') && session.grammar.doBlocks) this.runBlock(cursor)
    else if (cursor.at('call')) this.call(cursor)
    else if (cursor.acceptAny('execute', 'prepare')) this.execute(cursor)
    else if (cursor.accept('import')) session.incomplete = true
    else if (DATA.has(cursor.key) || cursor.at('do') || this.depth > 0) this.runData(cursor)
    else if (!HARMLESS.has(cursor.key)) throw cursor.expected('a statement')
  }

  private set(cursor: TokenCursor): void {
    const { session } = this
    cursor.acceptAny('session', 'local')
    if (cursor.acceptAny('search_path', 'schema', 'all')) {
      cursor.acceptAny('to', '=')
      const names = cursor.rest().filter((token) => token.key !== ',' && token.key !== 'default')
      const reset = names.length === 0
      this.setSearchPath(reset ? ['public'] : names.map((token) => token.value))
    } else if (cursor.accept('legacy_alter_table', '='))
      session.legacyRename = /^(?:1|on|true|yes)$/i.test(cursor.next().value)
    else if (cursor.accept('@') && isName(cursor.peek())) {
      const name = cursor.name().toLowerCase()
      if (cursor.acceptAny('=', ':=')) session.variables.set(name, this.possibleTexts(cursor))
    }
  }

  private setSearchPath(names: readonly string[]): void {
    this.session.searchPath = names.filter((name) => name !== '' && name !== '$user' && name !== 'pg_catalog')
  }

  /**
   * The SQL texts that an expression may yield. MySQL scripts write `SET @sql = IF(..., 'ALTER TABLE ...', 'SELECT
   * 1')`.
   */
  private possibleTexts(cursor: TokenCursor): string[] {
    let value = cursor
    while (value.at('(') || value.accept('select')) if (value.at('(')) value = value.group()
    if (value.accept('@')) return this.session.variables.get(value.next().value.toLowerCase()) ?? [HOLE]
    if (!value.accept('if')) return [templateOf(value)]
    return value.group().items().slice(1).map(templateOf)
  }

  private execute(cursor: TokenCursor): void {
    const { session } = this
    const prepares = cursor.peek(-1)?.key === 'prepare'
    let texts: string[] = []
    if (prepares && cursor.peek(1)?.key === 'from') {
      cursor.position += 2
      texts = this.possibleTexts(cursor)
    } else if (cursor.accept('immediate') || (!prepares && session.grammar.executeTakesText && this.depth > 0)) {
      texts = this.possibleTexts(cursor.over(cursor.until('into', 'using')))
    }
    for (const text of texts) {
      if (text.includes(HOLE)) allowForTemplate(session, text, cursor.place)
      else this.runBody(text, cursor.place, texts.length === 1)
    }
  }

  private runBlock(cursor: TokenCursor): void {
    const { place } = cursor
    const language = cursor.tokens.find((_, index) => cursor.tokens[index - 1]?.key === 'language')
    const body = cursor.tokens.find((token) => token.kind === 'string' && token !== language)
    if (!body) throw cursor.expected('the body of the DO block')
    if (language && language.value !== 'plpgsql') doubtEverything(this.session, place, `${language.value} is not read`)
    else this.runBody(body.value, { ...place, line: body.line }, true, true)
  }

  private call(cursor: TokenCursor): void {
    const name = cursor.over(cursor.tokens.slice(1)).qualifiedName()
    const routines = this.session.findRoutines(name)
    if (routines.length === 0) doubtEverything(this.session, cursor.place, `procedure "${name.name}" is not known`)
    for (const routine of routines) this.runRoutine(routine, cursor.place)
  }

  /** A statement on data matters when it calls a function that holds DDL, or writes to the system's own tables. */
  private runData(cursor: TokenCursor): void {
    const { session } = this
    const { tokens, place } = cursor
    const target = tokens
      .slice(1, 5)
      .find((token) => /^(?:pg_(?!catalog|temp)|sqlite_(?:master|schema))/.test(token.key))
    if (target && ['update', 'delete'].includes(cursor.key) && !session.findRelation({ name: target.value })) {
      doubtEverything(session, place, `this statement writes to ${target.text}`)
    }
    if (cursor.at('select') && cursor.has('into') && this.depth === 0 && session.grammar.selectIntoCreatesTable) {
      cursor.until('into')
      cursor.next()
      while (cursor.acceptAny('temp', 'temporary', 'unlogged', 'table'));
      const table = newTable(session.placeName(cursor.qualifiedName()), place)
      session.markUnreadable(table, place, `the columns of "${table.name}" come from a query`)
      session.addRelation(table)
    }
    for (const [index, token] of tokens.entries()) {
      if (token.key === 'into' && tokens[index + 1]?.key === '@') session.variables.delete(tokens[index + 2]?.key ?? '')
      if (!isName(token) || tokens[index + 1]?.key !== '(') continue
      if (token.key === 'set_config' && tokens[index + 2]?.value === 'search_path') {
        this.setSearchPath((tokens[index + 4]?.value ?? '').split(',').map((name) => name.trim().replaceAll('"', '')))
      }
      const called = session.routines.filter((routine) => session.sameName(routine.name, token.value))
      for (const routine of called) this.runRoutine(routine, place)
    }
  }

  private runRoutine(routine: Routine, place: Place): void {
    if (routine.volatility !== 'volatile' || this.active.includes(routine) || !MAY_DEFINE.test(routine.body)) return
    if (routine.language !== 'sql' && routine.language !== 'plpgsql') {
      doubtEverything(this.session, place, `"${routine.name}" is written in ${routine.language}`)
      return
    }
    this.active.push(routine)
    try {
      this.runBody(routine.body, place, false)
    } finally {
      this.active.pop()
    }
  }

  /**
   * Runs the statements in a body. With `inPlace` the text stands at `place` and has its own lines; otherwise all get
   * the line of `place`.
   */
  private runBody(text: string, place: Place, sure: boolean, inPlace: boolean = false): void {
    const { session } = this
    if (this.depth >= MAX_CALL_DEPTH || ++this.bodies > MAX_BODIES) {
      doubtEverything(session, place, 'there are too many nested calls to follow')
      return
    }
    const first = place.line ?? 1
    const tokens = tokenize(text, session.dialect).map((token) => ({
      ...token,
      line: inPlace ? first + token.line - 1 : first,
    }))
    this.depth++
    try {
      for (const statement of bodyStatements(session, new TokenCursor(tokens, session.dialect, place))) {
        this.run(statement.cursor, sure && statement.sure, statement.mayFail)
      }
    } finally {
      this.depth--
    }
  }
}
