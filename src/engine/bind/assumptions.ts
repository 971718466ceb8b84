import * as build from '../../core/algebra/build.js'
import type { Expression, Table } from '../../core/algebra/operators.js'
import type { TableConstraint } from '../encode/index.js'
import type { Assumption } from '../../core/pair/pair.js'
import { invalid, Problem, unsupported } from '../../core/problem.js'
import { catalogKey, type Schema, type TableDefinition } from '../../sql/catalog.js'
import { lowerRowCondition, lowerTable } from '../../sql/index.js'
import { believing, type LoadedSchema, plainReference } from '../../sql/schema/index.js'

/** A user's assumption about every row of one table, as a condition on the database. */
export interface Invariant {
  readonly table: Table
  readonly holds: Expression
}

function findTable(schema: Schema, name: string): [key: string, definition: TableDefinition] {
  for (const key of [name, catalogKey(schema.dialect, name), name.replace(/^public\./, '')]) {
    const definition = schema.tables.get(key)
    if (definition) return [key, definition]
  }
  throw invalid(`an assumption names the table "${name}", which is not in the schema`)
}

function findColumn(table: TableDefinition, name: string): string {
  const column =
    table.columns.find((own) => own.name === name) ??
    table.columns.find((own) => own.name.toLowerCase() === name.toLowerCase())
  if (!column) throw invalid(`an assumption names the column "${name}", which "${table.name}" does not have`)
  return column.name
}

function withKey(schema: Schema, name: string, columns: readonly string[]): Schema {
  const [key, table] = findTable(schema, name)
  const keys = columns.map((column) => ({ column: findColumn(table, column) }))
  return believing(schema, [{ table: key, kind: 'unique', unique: { primary: false, keys, nullsDistinct: true } }])
}

function withReference(schema: Schema, assumption: Extract<Assumption, { kind: 'reference' }>): Schema {
  const [[key, table], [parentKey, parent]] = [
    findTable(schema, assumption.table),
    findTable(schema, assumption.parent),
  ]
  const columns = assumption.columns.map((name) => findColumn(table, name))
  const parentColumns = assumption.parentColumns.map((name) => findColumn(parent, name))
  const kindsOf = (owner: TableDefinition, names: readonly string[]): string =>
    names.map((name) => owner.columns.find((own) => own.name === name)?.type.kind).join(', ')
  const [own, theirs] = [kindsOf(table, columns), kindsOf(parent, parentColumns)]
  if (own !== theirs)
    throw unsupported(`an assumed reference from "${table.name}" to "${parent.name}" joins ${own} with ${theirs}`)
  const keyed = withKey(schema, parentKey, parentColumns)
  return believing(keyed, [
    { table: key, kind: 'reference', reference: plainReference(columns, parentKey, parentColumns) },
  ])
}

/** The schema with the assumed keys and references, which then serve wherever a declared one does. */
export function withAssumedKeys(schema: LoadedSchema, assumptions: readonly Assumption[]): Schema {
  return assumptions.reduce<Schema>((current, assumption) => {
    if (assumption.kind === 'doubted') return believing(current, schema.doubted())
    if (assumption.kind === 'reference') return withReference(current, assumption)
    return assumption.kind === 'unique' ? withKey(current, assumption.table, assumption.columns) : current
  }, schema)
}

export function invariantsOf(schema: Schema, assumptions: readonly Assumption[]): Invariant[] {
  return assumptions.flatMap((assumption) => {
    if (assumption.kind !== 'rows') return []
    const [key] = findTable(schema, assumption.table)
    try {
      const { scan, condition } = lowerRowCondition(assumption.condition, schema, key)
      const broken: Expression = {
        kind: 'exists',
        relation: build.filter(scan, build.not(build.isTrue(condition))),
        type: condition.type,
      }
      return [{ table: lowerTable(schema, key), holds: build.not(broken) }]
    } catch (error) {
      throw error instanceof Problem
        ? new Problem(error.verdict, `in an assumption on "${key}": ${error.message}`)
        : error
    }
  })
}

/** Gives the columns of a table that are assumed to count 1, 2, 3. */
export function gaplessColumns(
  schema: Schema,
  assumptions: readonly Assumption[],
): (table: Table) => TableConstraint[] {
  const gapless = assumptions.filter((assumption) => assumption.kind === 'gapless')
  const everywhere = gapless.some(({ table }) => table === undefined)
  const named = gapless.flatMap(({ table, column }) => {
    if (table === undefined) return []
    const [key, definition] = findTable(schema, table)
    const name = column === undefined ? undefined : findColumn(definition, column)
    if (definition.columns.some((own) => own.name === name && own.type.kind !== 'integer'))
      throw invalid(`"${table}.${name ?? ''}" is assumed to be gapless, but is not an integer`)
    return [{ key, name }]
  })
  return (table) =>
    table.columns.flatMap(({ name, autoIncrement = false }, position) => {
      const isNamed = named.some(
        (entry) => entry.key === table.name && (entry.name === undefined ? autoIncrement : entry.name === name),
      )
      return isNamed || (everywhere && autoIncrement) ? [{ kind: 'gapless', table, position }] : []
    })
}
