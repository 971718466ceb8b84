// A view's query stays text, but it must go on meaning what it meant when the tables under it change.
import type { Place } from '../../../core/problem.js'
import { quoteName } from '../../syntax/literal.js'
import type { Token } from '../../syntax/tokens.js'
import { closingBracket, isName, joinTokens, type TokenCursor } from '../script/cursor.js'
import type { DraftColumn, DraftName, DraftTable, DraftView, ViewSource } from '../state/draft.js'
import { pieceText, readFragment } from '../script/fragment.js'
import type { DdlSession } from '../state/session.js'
import { nameText } from '../script/type-reference.js'

const ENDS_FROM = new Set('where group having window order limit offset fetch for union intersect except'.split(' '))
const NOT_ALIASES = new Set([
  ...ENDS_FROM,
  ...'on using join inner left right full cross natural straight_join tablesample use force ignore'.split(' '),
])

/** What follows CREATE ... VIEW. */
export function createView(session: DdlSession, cursor: TokenCursor, modifiers: ReadonlySet<string>): void {
  const ifAbsent = cursor.accept('if', 'not', 'exists')
  const name = session.placeName(cursor.qualifiedName('the name of the view'))
  const existing = session.relations.get(session.keyOf(name))
  if (existing && ifAbsent) return
  if (existing?.kind === 'table') throw cursor.fail(`table "${name.name}" already exists`)
  const columns = cursor.at('(') ? cursor.nameList() : undefined
  cursor.until('as')
  cursor.expect('as')
  const view = defineView(session, name, cursor, { columns, materialized: modifiers.has('materialized') })
  if (modifiers.has('recursive')) session.markUnreadable(view, view.place, `"${view.name}" is a recursive view`)
}

/** Makes the rest of `cursor` the query of a view, in place of whatever has that name. */
export function defineView(
  session: DdlSession,
  { name, namespace }: DraftName,
  cursor: TokenCursor,
  options: Pick<DraftView, 'columns' | 'materialized'>,
): DraftView {
  const { place } = cursor
  const query = readFragment(session, cursor.over(withoutTrailingOptions(cursor.rest())), [])
  const sources = findSources(session, cursor.over(query.map((piece) => piece.token)))
  const view: DraftView = { kind: 'view', name, namespace, place, query, sources, ...options }
  const replaced = session.relations.get(session.keyOf(view))
  session.addRelation(view)
  for (const source of replaced ? session.views().flatMap((other) => other.sources) : []) {
    if (source.relation === replaced) source.relation = view
  }
  return view
}

/** Removes a final WITH CHECK OPTION or WITH NO DATA. */
function withoutTrailingOptions(tokens: readonly Token[]): readonly Token[] {
  const tail = tokens.slice(-4).map((token) => token.key)
  const option = /(?:^| )(with (?:(?:\w+ )?check option|(?:no )?data))$/.exec(tail.join(' '))?.[1]
  return option ? tokens.slice(0, -option.split(' ').length) : tokens
}

function findSources(session: DdlSession, cursor: TokenCursor): ViewSource[] {
  const sources: ViewSource[] = []
  const shadowed = commonTableNames(cursor.tokens)
  /** For each open parenthesis, the clause that it is in. */
  const clauses: ('none' | 'select' | 'from')[] = ['none']
  let expectsTable = false
  while (!cursor.done) {
    const { key, position: start } = cursor
    if (expectsTable && isName(cursor.peek()) && !['select', 'with', 'values', 'lateral', 'only'].includes(key)) {
      expectsTable = false
      const name = cursor.qualifiedName()
      const hidden = name.namespace === undefined && start > (shadowed.get(name.name.toLowerCase()) ?? Infinity)
      const relation = hidden || cursor.at('(') ? undefined : session.findRelation(name)
      if (!relation) continue
      const columns = relation.kind === 'table' ? relation.columns.map((column) => ({ column, name: column.name })) : []
      const aliased = isName(cursor.peek()) && !NOT_ALIASES.has(cursor.key)
      sources.push({ start, end: cursor.position, aliased, written: name.name, relation, columns })
      continue
    }
    const clause = clauses.at(-1)
    const top = clauses.length - 1
    if (key === '(' || key === '[') clauses.push(expectsTable ? 'from' : 'none')
    else if (key === ')' || key === ']') clauses.splice(Math.max(top, 1))
    else if (key === 'select' || ENDS_FROM.has(key)) clauses[top] = 'select'
    else if (key === 'with' && expectsTable) clauses[top] = 'none'
    const opensFrom = key === 'from' && clause === 'select' && cursor.peek(-1)?.key !== 'distinct'
    if (opensFrom) clauses[top] = 'from'
    const continues: boolean = expectsTable && ['(', 'lateral', 'only'].includes(key)
    expectsTable = opensFrom || continues || key === 'join' || key === 'table' || (key === ',' && clause === 'from')
    cursor.next()
  }
  return sources
}

/** The names that WITH defines, each with the position from which it hides a table. */
function commonTableNames(tokens: readonly Token[]): Map<string, number> {
  const names = new Map<string, number>()
  const recursive = tokens.some((token) => token.key === 'recursive')
  for (const [index, token] of tokens.entries()) {
    if (!isName(token) || !['with', 'recursive', ','].includes(tokens[index - 1]?.key ?? '')) continue
    let next = tokens[index + 1]?.key === '(' ? closingBracket(tokens, index + 1) + 1 : index + 1
    if (tokens[next++]?.key !== 'as') continue
    while (tokens[next]?.key === 'not' || tokens[next]?.key === 'materialized') next++
    if (tokens[next]?.key === '(') names.set(token.value.toLowerCase(), recursive ? 0 : closingBracket(tokens, next))
  }
  return names
}

function mentions(session: DdlSession, view: DraftView, name: string): boolean {
  return view.query.some(({ token }) => isName(token) && session.sameName(token.value, name))
}

function readsAllColumns(view: DraftView): boolean {
  return view.query.some(({ token }, index) => {
    const previous = view.query[index - 1]?.token.key ?? ''
    if (token.key !== '*') return token.key === 'natural' || token.key === 'table'
    const following = view.query[index + 1]?.token.key
    return previous === '.' || following === 'from' || following === ','
  })
}

export function mayReadColumn(session: DdlSession, view: DraftView, column: DraftColumn): boolean {
  const then = view.sources.flatMap((source) => source.columns).find((each) => each.column === column)
  return then !== undefined && (readsAllColumns(view) || mentions(session, view, then.name))
}

/**
 * Renames a column in a view's text, as SQLite does. If the name could also mean something else there, the view becomes
 * unreadable.
 */
export function renameInSqliteView(
  session: DdlSession,
  view: DraftView,
  table: DraftTable,
  [from, to]: readonly [string, string],
  place: Place,
): void {
  if (!mentions(session, view, from)) return
  const relations = view.sources.map((source) => session.relations.get(session.keyOf(source.relation)))
  if (relations.every((relation) => relation !== table && relation?.kind !== 'view')) return
  const isOld = (token: Token): boolean => isName(token) && session.sameName(token.value, from)
  const ambiguous =
    relations.some((each) => each !== table && (each?.kind !== 'table' || session.findColumn(each, from))) ||
    view.sources.some((source) => session.sameName(source.written, from)) ||
    view.query.some(({ token }, index) => isOld(token) && view.query[index - 1]?.token.key === 'as')
  if (ambiguous) {
    session.markUnreadable(view, place, `"${view.name}" may read the renamed column "${from}"`)
    return
  }
  view.query = view.query.map(({ token }, index) =>
    isOld(token) && view.query[index + 1]?.token.key !== '('
      ? { token: { ...token, kind: 'quoted', value: to, text: quoteName(to, 'sqlite') } }
      : { token },
  )
}

/** The view's query, rewritten for any renames and new columns since it was created. */
export function viewText(session: DdlSession, view: DraftView): string {
  const replacements = new Map<number, string>()
  for (const source of view.sources) {
    const text = sourceText(session, view, source)
    if (text === undefined) continue
    for (let index = source.start; index < source.end; index++) replacements.set(index, '')
    replacements.set(source.start, source.aliased ? text : `${text} AS ${quoteName(source.written, session.dialect)}`)
  }
  return joinTokens(
    view.query.map((piece) => piece.token),
    (token, index) => replacements.get(index) ?? pieceText(view.query[index] ?? { token }, session.dialect),
  )
}

/** The SQL that now stands for one of the view's sources. Undefined if the original text is still right. */
function sourceText(session: DdlSession, view: DraftView, source: ViewSource): string | undefined {
  const { dialect } = session
  const relation = session.relations.get(session.keyOf(source.relation)) ?? source.relation
  const name = nameText(relation, dialect)
  if (relation.kind === 'table' && session.behaviour.viewsFixColumns && columnsMoved(session, view, source, relation)) {
    const kept = source.columns.flatMap(({ column, name: then }) => {
      if (session.behaviour.viewsOnRename === 'keepNames') return [quoteName(then, dialect)]
      return relation.columns.includes(column)
        ? [`${quoteName(column.name, dialect)} AS ${quoteName(then, dialect)}`]
        : []
    })
    return `(SELECT ${kept.join(', ')} FROM ${name})`
  }
  const qualifier = source.end - source.start > 1 ? view.query[source.end - 3]?.token.value : 'public'
  const moved = session.behaviour.hasSchemas && qualifier !== (relation.namespace ?? 'public')
  return moved || !session.sameName(relation.name, source.written) ? name : undefined
}

/** Whether columns were added, moved or renamed so that the view's text would now mean something else. */
function columnsMoved(session: DdlSession, view: DraftView, source: ViewSource, table: DraftTable): boolean {
  if (source.relation.kind !== 'table') return false
  const names = table.columns.flatMap((column) => {
    const then = source.columns.find((each) =>
      session.behaviour.viewsOnRename === 'keepNames'
        ? session.sameName(each.name, column.name)
        : each.column === column,
    )
    return then?.name === column.name ? [] : [column.name, then?.name ?? column.name]
  })
  const reordered = source.columns.some((each, index) => table.columns[index]?.name !== each.name)
  if (readsAllColumns(view)) return reordered || names.length > 0
  return names.some((name) => mentions(session, view, name))
}
