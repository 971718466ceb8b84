// Constraints that probably hold. No pass rests on one, and no counterexample may break one.
import type { CheckDefinition, ForeignKeyDefinition, Schema, TableDefinition, UniqueDefinition } from '../catalog.js'

/** `table` is a key of `Schema.tables`. */
export type DoubtedConstraint = { readonly table: string } & (
  | { readonly kind: 'unique'; readonly unique: UniqueDefinition }
  | { readonly kind: 'reference'; readonly reference: ForeignKeyDefinition }
  | { readonly kind: 'check'; readonly check: CheckDefinition }
  | { readonly kind: 'notNull'; readonly column: string }
)

function constraintsOf({ tables }: Schema): DoubtedConstraint[] {
  return [...tables].flatMap(([table, { uniques, foreignKeys, checks, columns }]): DoubtedConstraint[] => [
    ...uniques.map((unique) => ({ table, kind: 'unique' as const, unique })),
    ...foreignKeys.map((reference) => ({ table, kind: 'reference' as const, reference })),
    ...checks.map((check) => ({ table, kind: 'check' as const, check })),
    ...columns.flatMap(({ name, nullable }) => (nullable ? [] : [{ table, kind: 'notNull' as const, column: name }])),
  ])
}

/** The constraints that any of the `hopeful` schemas has, and the `certain` one lacks. */
export function constraintsBeyond(certain: Schema, hopeful: readonly Schema[]): DoubtedConstraint[] {
  const identity = (constraint: DoubtedConstraint): string =>
    JSON.stringify(constraint, (key, value: unknown) => (key === 'name' || key === 'primary' ? undefined : value))
  const seen = new Set(constraintsOf(certain).map(identity))
  return hopeful.flatMap(constraintsOf).filter((constraint) => {
    const tables = [constraint.table, ...(constraint.kind === 'reference' ? [constraint.reference.parent] : [])]
    const isNew = !seen.has(identity(constraint))
    seen.add(identity(constraint))
    return isNew && tables.every((key) => certain.tables.has(key))
  })
}

function plain(name: string): string {
  return name.replaceAll('_', '').toLowerCase()
}

/** What a column that refers to the table may be called, in plain form: `userid` for `users`. */
function referringNames({ name }: TableDefinition): string[] {
  const table = plain(name)
  const singulars = [table, table.replace(/s$/, ''), table.replace(/es$/, ''), table.replace(/ies$/, 'y')]
  return singulars.flatMap((singular) => [`${singular}id`, `${singular}uuid`])
}

function likelyKeyOf(table: TableDefinition): string | undefined {
  const required = table.columns.filter(({ nullable }) => !nullable)
  return ['id', 'uuid', ...referringNames(table)]
    .map((wanted) => required.find(({ name }) => plain(name) === wanted)?.name)
    .find((name) => name !== undefined)
}

/** The keys and references that the names of columns suggest, for tables that are known only by their types. */
export function likelyConstraints({ tables }: Schema, typed: ReadonlySet<string>): DoubtedConstraint[] {
  const keyed = [...tables].flatMap(([key, table]) => {
    const column = table.columns.find(({ name }) => name === likelyKeyOf(table))
    return column && typed.size > 0 ? [{ key, column, names: referringNames(table) }] : []
  })
  const keys = keyed
    .filter(({ key }) => typed.has(key))
    .map(({ key, column }): DoubtedConstraint => {
      const unique = { primary: false, keys: [{ column: column.name }], nullsDistinct: true }
      return { table: key, kind: 'unique', unique }
    })
  const references = [...typed].flatMap((table) =>
    (tables.get(table)?.columns ?? []).flatMap(({ name, type }): DoubtedConstraint[] => {
      const parent = keyed.find(({ key, names }) => key !== table && names.includes(plain(name)))
      if (parent?.column.type.kind !== type.kind) return []
      return [{ table, kind: 'reference', reference: plainReference([name], parent.key, [parent.column.name]) }]
    }),
  )
  return [...keys, ...references]
}

/** A foreign key of which nothing is known but that stored rows meet it. */
export function plainReference(
  columns: readonly string[],
  parent: string,
  parentColumns: readonly string[],
): ForeignKeyDefinition {
  return { columns, parent, parentColumns, matchFull: false, restrictsDelete: false, validated: true }
}

function withConstraint(table: TableDefinition, constraint: DoubtedConstraint): TableDefinition {
  switch (constraint.kind) {
    case 'unique':
      return { ...table, uniques: [...table.uniques, { ...constraint.unique, primary: false }] }
    case 'reference':
      return { ...table, foreignKeys: [...table.foreignKeys, constraint.reference] }
    case 'check':
      return { ...table, checks: [...table.checks, constraint.check] }
    case 'notNull': {
      const columns = table.columns.map((own) => (own.name === constraint.column ? { ...own, nullable: false } : own))
      return { ...table, columns }
    }
  }
}

/** The schema with these constraints as if they were declared. */
export function believing(schema: Schema, constraints: readonly DoubtedConstraint[]): Schema {
  if (constraints.length === 0) return schema
  const tables = new Map(schema.tables)
  for (const constraint of constraints) {
    const table = tables.get(constraint.table)
    if (table) tables.set(constraint.table, withConstraint(table, constraint))
  }
  return { ...schema, tables }
}
