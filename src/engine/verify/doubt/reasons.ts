// The warnings that doubt about the schema leads to, each with what the user can add to the config.
import type { Schema } from '../../../sql/catalog.js'
import type { DoubtedConstraint } from '../../../sql/schema/index.js'
import { quoteName } from '../../../sql/syntax/literal.js'

function text(value: string): string {
  return /['\\\n]/.test(value) ? JSON.stringify(value) : `'${value}'`
}

function property(key: string, value: string): string {
  return `${/^[a-z_]\w*$/i.test(key) ? key : text(key)}: ${value}`
}

/** The option of `assume` that states it, and its entry under the table. Undefined if no option can. */
function entryOf(constraint: DoubtedConstraint, { dialect }: Schema): [option: string, entry: string] | undefined {
  switch (constraint.kind) {
    case 'unique': {
      const { keys, where } = constraint.unique
      const columns = keys.flatMap((key) => ('column' in key ? [text(key.column)] : []))
      if (where !== undefined || columns.length < keys.length) return undefined
      return ['unique', columns.length > 1 ? `[${columns.join(', ')}]` : columns.join()]
    }
    case 'reference': {
      const { columns, parent, parentColumns } = constraint.reference
      return ['references', property(columns.join(', '), text(`${parent}.${parentColumns.join(', ')}`))]
    }
    case 'check':
      return ['rows', text(`(${constraint.check.condition}) is not false`)]
    case 'notNull':
      return ['rows', text(`${quoteName(constraint.column, dialect)} is not null`)]
  }
}

/** Such as `assume: { unique: { racks: ['id'] } }`. Undefined if `assume` cannot state them all. */
function assumeLine(constraints: readonly DoubtedConstraint[], schema: Schema): string | undefined {
  const options = new Map<string, Map<string, string[]>>()
  for (const constraint of constraints) {
    const [option, entry] = entryOf(constraint, schema) ?? []
    if (option === undefined || entry === undefined) return undefined
    const tables = options.get(option) ?? new Map<string, string[]>()
    options.set(option, tables.set(constraint.table, [...(tables.get(constraint.table) ?? []), entry]))
  }
  const written = [...options].map(([option, tables]) => {
    const list = (entries: string): string => (option === 'references' ? `{ ${entries} }` : `[${entries}]`)
    const entries = [...tables].map(([table, own]) => property(table, list(own.join(', '))))
    return `${option}: { ${entries.join(', ')} }`
  })
  return `assume: { ${written.join(', ')} }`
}

export function likelyConstraintsReason(needed: readonly DoubtedConstraint[], schema: Schema): string {
  const line = assumeLine(needed, schema)
  const tables = [...new Set(needed.map(({ table }) => table))].join(', ')
  const remedy =
    line === undefined ? 'Name a dump of the database under `schema`' : `If it does, add to the config: ${line}`
  return `the queries agree only if a likely constraint of ${tables} holds. ${remedy}`
}

export function unknownKeysReason(table: string): string {
  const cause = `what a conflict does depends on the keys of ${table}, which its TypeScript type does not tell`
  return `${cause}. Name its DDL under \`schema\`, or its keys under \`assume.unique\``
}
