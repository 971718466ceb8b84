// Decides the conditions that idempotent migrations ask of the system catalogs: IF NOT EXISTS (SELECT ... FROM pg_type).
import { isName, type TokenCursor } from './cursor.js'
import { isBareIndex, type DraftConstraint, type DraftName, type DraftTable } from '../state/draft.js'
import type { DdlSession } from '../state/session.js'

/** A row of a system catalog, as far as the DDL so far implies it. A `doubtful` row may or may not exist. */
interface CatalogRow {
  readonly fields: Readonly<Partial<Record<string, string>>>
  readonly doubtful?: boolean
}

/** The value of a `[NOT] EXISTS (SELECT ...)` condition on a system catalog, or undefined if it cannot be told. */
export function decideGuard(session: DdlSession, cursor: TokenCursor): boolean | undefined {
  const negated = cursor.accept('not')
  if (session.incomplete || !cursor.accept('exists') || !cursor.at('(')) return undefined
  const query = cursor.group()
  const selectsPlainly = query.accept('select') && query.until('from').every((token) => token.key !== '(')
  if (!cursor.done || !selectsPlainly || !query.accept('from') || !isName(query.peek())) return undefined
  const rows = catalogRows(session, query.qualifiedName().name.toLowerCase())
  if (query.until('where').length > 1 || !query.accept('where')) return undefined
  const wanted = readEqualities(query)
  if (!rows || !wanted || [...wanted.values()].some((value) => session.unsureNames.has(value.toLowerCase()))) {
    return undefined
  }
  const fields = [...wanted]
  const candidates = rows.filter((row) => fields.every(([field, value]) => (row.fields[field] ?? value) === value))
  const sure = candidates.some((row) => !row.doubtful && fields.every(([field]) => field in row.fields))
  return candidates.length > 0 && !sure ? undefined : sure !== negated
}

/** Reads a condition such as `a = 'x' AND b = 'y'::regclass` as values by field. Undefined for any other form. */
function readEqualities(cursor: TokenCursor): Map<string, string> | undefined {
  const wanted = new Map<string, string>()
  do {
    if (!isName(cursor.peek())) return undefined
    const field = cursor.qualifiedName().name.toLowerCase()
    if (!cursor.accept('=') || cursor.peek()?.kind !== 'string') return undefined
    const value = cursor.string()
    wanted.set(field, cursor.accept('::', 'regclass') ? value.replaceAll('"', '').replace(/^public\./, '') : value)
  } while (cursor.accept('and'))
  return cursor.done ? wanted : undefined
}

function catalogRows(session: DdlSession, catalog: string): CatalogRow[] | undefined {
  if (!session.grammar.catalogGuards) return undefined
  const located = ({ name, namespace = 'public' }: DraftName): CatalogRow['fields'] => ({
    table_name: name,
    tablename: name,
    table_schema: namespace,
    schemaname: namespace,
  })
  const constraints = (keep: (constraint: DraftConstraint) => boolean): CatalogRow[] =>
    session.tables().flatMap((table: DraftTable) =>
      table.constraints.filter(keep).map(({ name, doubtful }) => ({
        fields: {
          ...located(table),
          conrelid: session.keyOf(table),
          conname: name,
          constraint_name: name,
          indexname: name,
        },
        doubtful,
      })),
    )
  const relations = [...session.relations.values()]
  switch (catalog) {
    case 'pg_type':
      return [...session.types.values(), ...relations].map(({ name }) => ({ fields: { typname: name } }))
    case 'pg_constraint':
    case 'table_constraints':
      return constraints((constraint) => !isBareIndex(constraint))
    case 'pg_indexes':
      return constraints((constraint) => constraint.kind === 'index')
    case 'pg_tables':
      return session.tables().map((table) => ({ fields: located(table) }))
    case 'tables':
      return relations.map((relation) => ({ fields: located(relation) }))
    case 'columns':
      return relations.flatMap((relation): CatalogRow[] =>
        relation.kind === 'view' || relation.unreadable !== undefined
          ? [{ fields: located(relation), doubtful: true }]
          : relation.columns.map(({ name }) => ({ fields: { ...located(relation), column_name: name } })),
      )
    default:
      return undefined
  }
}
