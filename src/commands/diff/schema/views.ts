// Puts the definitions of views into a query as common tables, so that it means the same on a schema with other ones.
import type { Path, Side, SqlPart } from '../../../core/pair/pair.js'
import { unsupported } from '../../../core/problem.js'
import type { Schema, ViewDefinition } from '../../../sql/catalog.js'
import { quoteName } from '../../../sql/syntax/literal.js'
import { type Token, tokenize } from '../../../sql/syntax/tokens.js'
import { sqlTextOf } from './queries.js'

const names = (token: Token | undefined, name: string): boolean =>
  (token?.kind === 'word' || token?.kind === 'quoted') && token.value.toLowerCase() === name.toLowerCase()

/** Those of the views that the SQL reads, each after those that it reads itself. */
function viewsIn(sql: string, views: readonly ViewDefinition[], schema: Schema): ViewDefinition[] {
  const tokens = tokenize(sql, schema.dialect)
  const below = (view: ViewDefinition): ViewDefinition[] => views.filter((other) => other !== view)
  const used = views.filter(({ name }) => tokens.some((token) => names(token, name)))
  return [...new Set(used.flatMap((view) => [...viewsIn(view.query, below(view), schema), view]))]
}

/** A common table hides a view only where that is named without its schema. */
function unqualified(sql: string, views: readonly ViewDefinition[], { dialect }: Schema): string {
  const tokens = tokenize(sql, dialect)
  let text = sql
  for (const [index, token] of [...tokens.entries()].reverse()) {
    const view = views.find(({ name }) => names(token, name))
    if (!view) continue
    const qualifier = tokens[index - 1]?.key === '.' ? tokens[index - 2] : undefined
    if (qualifier && !names(qualifier, view.namespace ?? 'public'))
      throw unsupported(`${qualifier.text}.${token.text} may or may not be the view`)
    const [verb, previous] = [2, 1].map((back) => tokens[index - back - (qualifier ? 2 : 0)]?.key)
    if (previous === 'update' || previous === 'into' || verb === 'delete')
      throw unsupported(`the query writes through ${view.name}`)
    if (qualifier) text = text.slice(0, qualifier.offset) + text.slice(token.offset)
  }
  return text
}

function pathWithViews(path: Path, all: readonly ViewDefinition[], schema: Schema): Path {
  const views = viewsIn(sqlTextOf({ paths: [path] }), all, schema)
  if (!('sql' in path.outcome) || views.length === 0) return path
  const quoted = (name: string): string => quoteName(name, schema.dialect)
  const definitions = views.map(({ name, columns, query }) => {
    const relations = [...schema.tables.values(), ...schema.views.values()]
    if (relations.filter((other) => other.name.toLowerCase() === name.toLowerCase()).length > 1)
      throw unsupported(`several tables or views are named ${name}`)
    const heading = columns ? `${quoted(name)} (${columns.map(quoted).join(', ')})` : quoted(name)
    return `${heading} as (${unqualified(query, views, schema)})`
  })
  const rewrite = (part: SqlPart): SqlPart => {
    if (typeof part === 'string') return unqualified(part, views, schema)
    return part.kind === 'guarded' ? { ...part, parts: part.parts.map(rewrite) } : part
  }
  const [first, ...rest] = path.outcome.sql.map(rewrite)
  if (typeof first !== 'string') throw unsupported('the query does not start with a keyword')
  const [opening] = /^\s*with\s+(?:recursive\s+)?/i.exec(first) ?? []
  const list = definitions.join(', ')
  const start = opening ? `${opening}${list}, ${first.slice(opening.length)}` : `with ${list} ${first}`
  return { ...path, outcome: { sql: [start, ...rest] } }
}

/** Throws a Problem if the query names one of the views in a way that a common table cannot stand in for. */
export function withViewsWrittenOut(side: Side, keys: readonly string[], schema: Schema): Side {
  const views = keys.flatMap((key) => schema.views.get(key) ?? [])
  return { ...side, paths: side.paths.map((path) => pathWithViews(path, views, schema)) }
}
