// DDL for the JSON snapshot that drizzle-kit writes beside each migration that it generates.
import type { Dialect } from '../../core/dialect.js'
import { invalid } from '../../core/problem.js'
import { DDL_BEHAVIOUR } from '../dialects/flags/ddl-behaviour.js'
import { quoteName, quoteText } from '../syntax/literal.js'

type Entry = Readonly<Record<string, unknown>>

function isEntry(value: unknown): value is Entry {
  return typeof value === 'object' && value !== null
}

function entriesOf(value: unknown): Entry[] {
  return isEntry(value) ? Object.values(value).filter(isEntry) : []
}

function textOf(value: unknown): string {
  return ['string', 'number', 'boolean'].includes(typeof value) ? String(value) : ''
}

function listOf(value: unknown): unknown[] {
  return isEntry(value) ? Object.values(value) : []
}

class SnapshotWriter {
  constructor(private readonly dialect: Dialect) {}

  script(snapshot: Entry): string {
    const tables = entriesOf(snapshot.tables)
    const schemas = listOf(snapshot.schemas).map((name) => `create schema if not exists ${this.name(name)}`)
    const enums = entriesOf(snapshot.enums).map(({ name, schema, values }) => {
      const labels = listOf(values).map((label) => quoteText(textOf(label), this.dialect))
      return `create type ${this.name(name, schema)} as enum (${labels.join(', ')})`
    })
    const views = entriesOf(snapshot.views)
      .filter(({ definition }) => textOf(definition) !== '')
      .map(({ name, schema, definition, materialized }) => {
        return `create ${materialized === true ? 'materialized ' : ''}view ${this.name(name, schema)} as ${textOf(definition)}`
      })
    // Only SQLite cannot add a foreign key later, and only it lets one name a table that is still to come.
    const later = DDL_BEHAVIOUR[this.dialect].bindsReferencesAtOnce
    const references = tables.flatMap((table) =>
      this.references(table).map((key) => `alter table ${this.name(table.name, table.schema)} add ${key}`),
    )
    const statements = [
      ...(DDL_BEHAVIOUR[this.dialect].hasSchemas ? schemas : []),
      ...enums,
      ...tables.flatMap((table) => [this.table(table, later ? [] : this.references(table)), ...this.indexes(table)]),
      ...(later ? references : []),
      ...tables.flatMap(({ name, schema, isRLSEnabled, policies }) =>
        isRLSEnabled === true || listOf(policies).length > 0
          ? [`alter table ${this.name(name, schema)} enable row level security`]
          : [],
      ),
      ...views,
    ]
    return statements.map((statement) => `${statement}; `).join('')
  }

  private name(name: unknown, schema?: unknown): string {
    const parts = [textOf(schema), textOf(name)].filter((part) => part !== '')
    return parts.map((part) => quoteName(part, this.dialect)).join('.')
  }

  private names(list: unknown): string {
    return `(${listOf(list)
      .map((name) => this.name(name))
      .join(', ')})`
  }

  private column({ name, type, typeSchema, ...column }: Entry): string {
    const [, base = '', brackets = ''] = /^(.*?)((?:\[\d*\])*)$/s.exec(textOf(type)) ?? []
    const { generated, identity } = column
    return [
      this.name(name),
      typeSchema === undefined ? textOf(type) : this.name(base, typeSchema) + brackets,
      isEntry(generated) && `generated always as (${textOf(generated.as)}) ${textOf(generated.type)}`,
      isEntry(identity) && `generated ${identity.type === 'always' ? 'always' : 'by default'} as identity`,
      column.primaryKey === true && 'primary key',
      column.autoincrement === true && DDL_BEHAVIOUR[this.dialect].keysAreIndexes && 'auto_increment',
      column.notNull === true && 'not null',
      textOf(column.default) !== '' && `default ${textOf(column.default)}`,
      column.onUpdate === true && 'on update current_timestamp',
    ]
      .filter((part) => part !== false)
      .join(' ')
  }

  private table(table: Entry, references: readonly string[]): string {
    const columns = entriesOf(table.columns)
    const hasKey = columns.some(({ primaryKey }) => primaryKey === true)
    const parts = [
      ...columns.map((column) => this.column(column)),
      ...entriesOf(hasKey ? {} : table.compositePrimaryKeys).map((key) => `primary key ${this.names(key.columns)}`),
      ...entriesOf(table.uniqueConstraints).map(({ name, columns: keys, nullsNotDistinct }) => {
        const nulls = nullsNotDistinct === true ? 'nulls not distinct ' : ''
        return `constraint ${this.name(name)} unique ${nulls}${this.names(keys)}`
      }),
      ...entriesOf(table.checkConstraints ?? table.checkConstraint).map(
        ({ name, value }) => `constraint ${this.name(name)} check (${textOf(value)})`,
      ),
      ...references,
    ]
    return `create table ${this.name(table.name, table.schema)} (${parts.join(', ')})`
  }

  private indexes(table: Entry): string[] {
    const isColumn = (key: unknown): boolean => entriesOf(table.columns).some(({ name }) => name === key)
    return entriesOf(table.indexes)
      .filter(({ isUnique }) => isUnique === true)
      .map(({ name, columns, where }) => {
        const keys = listOf(columns)
          .map((key) => (isEntry(key) ? key.expression : key))
          .map((key) => (isColumn(key) ? this.name(key) : `(${textOf(key)})`))
        const condition = textOf(where) && ` where ${textOf(where)}`
        return `create unique index ${this.name(name)} on ${this.name(table.name, table.schema)} (${keys.join(', ')})${condition}`
      })
  }

  private references(table: Entry): string[] {
    return entriesOf(table.foreignKeys).map((key) => {
      const actions = `on delete ${textOf(key.onDelete) || 'no action'} on update ${textOf(key.onUpdate) || 'no action'}`
      return `foreign key ${this.names(key.columnsFrom)} references ${this.name(key.tableTo, key.schemaTo)} ${this.names(key.columnsTo)} ${actions}`
    })
  }
}

function parsed(file: string, text: string): unknown {
  try {
    return JSON.parse(text)
  } catch (error) {
    throw invalid(`this is not JSON: ${error instanceof Error ? error.message : ''}`, { file })
  }
}

/** The DDL that a file of the schema stands for: its own text, unless it is JSON. Throws a Problem. */
export function ddlOfFile(file: string, text: string, dialect: Dialect): string {
  if (!file.endsWith('.json')) return text
  const snapshot = parsed(file, text)
  if (!isEntry(snapshot) || !isEntry(snapshot.tables))
    throw invalid("this is not a snapshot of Drizzle's that lists `tables`", { file })
  return new SnapshotWriter(dialect).script(snapshot)
}
