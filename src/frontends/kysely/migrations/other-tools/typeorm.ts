// The DDL that TypeORM's QueryRunner sends, with the names that its default strategy gives to constraints.
import { createHash } from 'node:crypto'
import type { Dialect } from '../../../../core/dialect.js'
import { HOLE } from '../../../../sql/schema/index.js'
import { quoteName, quoteText } from '../../../../sql/syntax/literal.js'
import { actionsOf, type CallTranslator, isOptions, listOf, type Options, optionsOf, type Plain } from './plain.js'
import { textOf, unlessOnly, when } from './plain.js'

interface Spelling {
  /** The type of a column that counts up, given its declared type. */
  readonly counting: (type: string) => string
  readonly enums: 'ownType' | 'inline' | 'check'
  /** An index's name is unique only in its table. */
  readonly dropsIndexOnTable: boolean
}

const SPELLINGS: Readonly<Record<Dialect, Spelling>> = {
  postgres: {
    counting: (type) => (/^(?:bigint|int8)$/i.test(type) ? 'bigserial' : 'serial'),
    enums: 'ownType',
    dropsIndexOnTable: false,
  },
  mysql: { counting: (type) => `${type} auto_increment`, enums: 'inline', dropsIndexOnTable: true },
  sqlite: { counting: () => 'integer', enums: 'check', dropsIndexOnTable: false },
}
const COLUMN_OPTIONS =
  'name type length precision scale unsigned isArray collation isNullable isPrimary isUnique isGenerated generationStrategy default onUpdate enum enumName comment primaryKeyConstraintName'
const CHANGES_NOTHING = /^(?:(?:get|has)[A-Z]\w*|(?:start|commit)Transaction|clearTable|connect|release|stream)$/

function bareName(value: Plain): string {
  return textOf(isOptions(value) ? value.name : value)
}

class TypeOrmWriter {
  private readonly spelling: Spelling

  constructor(
    private readonly dialect: Dialect,
    private readonly table: Plain,
  ) {
    this.spelling = SPELLINGS[dialect]
  }

  translate(method: string, second: Plain, third: Plain): string[] | undefined {
    const each = (write: (options: Options) => string[]): string[] =>
      listOf(second).flatMap((item) => (isOptions(item) ? write(item) : this.alter(HOLE)))
    const drop = (object: string): string[] =>
      listOf(second).flatMap((item) => this.alter(`drop ${object} ${this.name(bareName(item))}`))
    switch (method.replace(/Indices$/, 'Index').replace(/s$/, '')) {
      case 'createTable':
        return this.createTable(optionsOf(this.table), second)
      case 'dropTable':
        return [`drop table${when(second, 'if exists')} ${this.tableName(this.table)}`]
      case 'renameTable':
        return this.alter(`rename to ${this.name(bareName(second))}`)
      case 'addColumn':
        return each((column) => [
          ...this.enumType(column),
          ...this.alter(`add ${this.column(column)}${when(column.isPrimary, HOLE)}`),
          ...(column.isUnique ? [this.index({ columnNames: [column.name], isUnique: true }, 'UQ')] : []),
        ])
      case 'dropColumn':
        return drop('column')
      case 'renameColumn':
        return this.alter(`rename column ${this.name(bareName(second))} to ${this.name(bareName(third))}`)
      case 'createIndex':
        return each((index) => [this.index(index)])
      case 'dropIndex':
        return listOf(second).map((index) => {
          const table = this.spelling.dropsIndexOnTable ? ` on ${this.tableName(this.table)}` : ''
          return `drop index ${this.name(bareName(index))}${table}`
        })
      case 'createUniqueConstraint':
        return each((key) => this.alter(`add ${this.unique(key)}`))
      case 'createForeignKey':
        // SQLite cannot add one, so TypeORM rebuilds the table.
        return each((key) =>
          this.alter(`add ${this.spelling.enums === 'check' ? `foreign key ${HOLE}` : this.foreignKey(key)}`),
        )
      case 'dropForeignKey':
      case 'dropUniqueConstraint':
      case 'dropCheckConstraint':
      case 'dropPrimaryKey':
        return this.alter(`drop constraint ${HOLE}`)
      case 'createCheckConstraint':
      case 'createPrimaryKey':
        return this.alter(`add constraint ${HOLE}`)
      case 'changeColumn':
      case 'updatePrimaryKey':
        return this.alter(HOLE)
      default:
        return undefined
    }
  }

  private name(name: Plain): string {
    return quoteName(textOf(name), this.dialect)
  }

  private names(names: Plain): string {
    return `(${listOf(names)
      .map((name) => this.name(name))
      .join(', ')})`
  }

  private tableName(table: Plain): string {
    const parts = [...listOf(optionsOf(table).schema), ...bareName(table).split('.')]
    return parts.map((part) => this.name(part)).join('.')
  }

  private alter(action: string): string[] {
    return [`alter table ${this.tableName(this.table)} ${action}`]
  }

  private constraintName(prefix: string, { name, columnNames, where }: Options): string {
    const columns = listOf(columnNames).map(textOf).sort()
    const key = [bareName(this.table).replace(/^.*\./, ''), ...columns, ...listOf(where).map(textOf)].join('_')
    return this.name(name ?? `${prefix}_${createHash('sha1').update(key).digest('hex')}`.slice(0, 30))
  }

  private enumName({ name, enumName }: Options): string {
    return this.name(enumName ?? `${bareName(this.table).replace(/^.*\./, '')}_${textOf(name).toLowerCase()}_enum`)
  }

  private labels(column: Options): string {
    return `(${listOf(column.enum)
      .map((label) => quoteText(textOf(label), this.dialect))
      .join(', ')})`
  }

  /** Columns may share a named type, which the first of them makes. */
  private enumType(column: Options): string[] {
    if (column.enum === undefined || this.spelling.enums !== 'ownType') return []
    const create = `create type ${this.enumName(column)} as enum ${this.labels(column)}`
    return [`do $enum$ begin ${create}; exception when duplicate_object then null; end $enum$`]
  }

  private type(column: Options): string {
    const { type, length, precision, scale, isGenerated, generationStrategy = 'increment' } = column
    if (column.enum !== undefined) {
      const checked = `varchar check (${this.name(column.name)} in ${this.labels(column)})`
      return { ownType: this.enumName(column), inline: `enum${this.labels(column)}`, check: checked }[
        this.spelling.enums
      ]
    }
    const sizes = [length ?? precision, scale].flatMap((size) =>
      size === undefined || size === '' ? [] : [textOf(size)],
    )
    const sized = textOf(type).replace(
      /(?= with(?:out)? time zone)|$/i,
      sizes.length > 0 ? `(${sizes.join(', ')})` : '',
    )
    const declared = sized + when(column.unsigned, 'unsigned')
    return isGenerated && generationStrategy !== 'uuid' ? this.spelling.counting(declared) : declared
  }

  private column(column: Options): string {
    const { collation, onUpdate, isGenerated, generationStrategy } = column
    const makesUuid = isGenerated && generationStrategy === 'uuid' && this.spelling.enums === 'ownType'
    const value = column.default ?? (makesUuid ? 'gen_random_uuid()' : undefined)
    return [
      `${this.name(column.name)} ${this.type(column)}${when(column.isArray, '[]')}`,
      when(collation, `collate ${this.name(collation)}`),
      column.isNullable === HOLE ? ` ${HOLE}` : when(column.isNullable !== true, 'not null'),
      value === undefined ? '' : ` default ${textOf(value)}`,
      when(onUpdate, `on update ${textOf(onUpdate)}`),
      unlessOnly(column, COLUMN_OPTIONS),
    ].join('')
  }

  private unique(key: Options): string {
    return `constraint ${this.constraintName('UQ', key)} unique ${this.names(key.columnNames)}`
  }

  private foreignKey(key: Options): string {
    const parent = this.tableName({ name: key.referencedTableName, schema: key.referencedSchema })
    const columns = `${this.names(key.columnNames)} references ${parent} ${this.names(key.referencedColumnNames)}`
    return `constraint ${this.constraintName('FK', key)} foreign key ${columns}${actionsOf(key)}`
  }

  private index(index: Options, prefix = 'IDX'): string {
    const head = `create${when(index.isUnique, 'unique')} index ${this.constraintName(prefix, index)}`
    return `${head} on ${this.tableName(this.table)} ${this.names(index.columnNames)}${when(index.where, `where ${textOf(index.where)}`)}`
  }

  private createTable(table: Options, ifAbsent: Plain): string[] {
    const all = (key: string): Options[] => listOf(table[key]).map(optionsOf)
    const columns = all('columns')
    const primary = columns.filter(({ isPrimary }) => isPrimary === true)
    const key = { name: primary[0]?.primaryKeyConstraintName, columnNames: primary.map(({ name }) => name) }
    const parts = [
      ...(columns.length > 0 ? columns.map((column) => this.column(column)) : [HOLE]),
      ...(primary.length > 0
        ? [`constraint ${this.constraintName('PK', key)} primary key ${this.names(key.columnNames)}`]
        : []),
      ...columns.flatMap(({ name, isUnique }) => (isUnique === true ? [this.unique({ columnNames: [name] })] : [])),
      ...all('uniques').map((unique) => this.unique(unique)),
      ...all('checks').map(
        ({ name, expression }) => `${when(name, `constraint ${this.name(name)}`)} check (${textOf(expression)})`,
      ),
      ...all('foreignKeys').map((reference) => this.foreignKey(reference)),
    ]
    const rest = unlessOnly(table, 'name schema columns uniques checks foreignKeys indices comment')
    return [
      ...columns.flatMap((column) => this.enumType(column)),
      `create table${when(ifAbsent, 'if not exists')} ${this.tableName(table)} (${parts.join(', ')})${rest}`,
      ...all('indices').map((index) => this.index(index)),
    ]
  }
}

export function typeOrm(dialect: Dialect): CallTranslator {
  return (method, [first, second, third]) => {
    if (method === 'query') return [textOf(first)]
    if (method === 'createSchema') return [`create schema if not exists ${quoteName(textOf(first), dialect)}`]
    return CHANGES_NOTHING.test(method) ? [] : new TypeOrmWriter(dialect, first).translate(method, second, third)
  }
}
