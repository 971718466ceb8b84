// The DDL that node-pg-migrate's builder sends, with the names that it gives to constraints.
import { HOLE } from '../../../../sql/schema/index.js'
import { quoteName, quoteText } from '../../../../sql/syntax/literal.js'
import { actionsOf, type CallTranslator, isOptions, listOf, type Options, optionsOf, type Plain } from './plain.js'
import { textOf, unlessOnly, when } from './plain.js'

const TYPE_NAMES: Options = {
  int: 'integer',
  string: 'text',
  float: 'real',
  double: 'double precision',
  datetime: 'timestamp',
  bool: 'boolean',
}
const COLUMN_OPTIONS =
  'type array collation default unique primaryKey notNull check references referencesConstraintName referencesConstraintComment onDelete onUpdate match deferrable deferred comment sequenceGenerated expressionGenerated'
const CHANGES_NOTHING =
  /^(?:noTransaction|enableReverseMode|(?:create|drop|alter|rename)(?:Role|Policy|Sequence)|(?:grant|revoke)\w+|dropTrigger|refreshMaterializedView)$/

function nameOf(name: Plain): string {
  if (isOptions(name)) return [name.schema, name.name].flatMap((part) => (part ? [nameOf(part)] : [])).join('.')
  return quoteName(textOf(name), 'postgres')
}

function bareName(name: Plain): string {
  return textOf(isOptions(name) ? name.name : name)
}

function namesOf(names: Plain): string {
  return `(${listOf(names).map(nameOf).join(', ')})`
}

/** `pgm.func(sql)` is given as `{ literal: sql }`. */
function valueOf(value: Plain): string {
  if (isOptions(value)) return textOf(value.literal === true ? value.value : value.literal)
  if (Array.isArray(value)) return value.length > 0 ? `array[${listOf(value).map(valueOf).join(', ')}]` : "'{}'"
  return typeof value === 'string' ? quoteText(value, 'postgres') : value === null ? 'null' : textOf(value)
}

function reference(options: Options): string {
  const { references: parent, match } = options
  const isSql = typeof parent === 'string' && (parent.startsWith('"') || parent.endsWith(')'))
  return `references ${isSql ? parent : nameOf(parent)}${when(match, `match ${textOf(match)}`)}${actionsOf(options)}`
}

function constraints(table: Plain, given: Plain, ownName?: Plain): string[] {
  const named = (suffix: string, name = ownName): string =>
    `constraint ${nameOf(name ?? `${bareName(table)}_${suffix}`)}`
  if (typeof given === 'string') return [`${when(ownName, named(''))} ${given}`]
  const { check, unique, primaryKey, foreignKeys, exclude } = optionsOf(given)
  const joined = (columns: Plain): string => listOf(columns).map(bareName).join('_')
  const keys = listOf(unique).some(Array.isArray) ? listOf(unique) : unique === undefined ? [] : [unique]
  return [
    ...listOf(check).map(
      (each, index) => `${named(Array.isArray(check) ? `chck_${index + 1}` : 'chck')} check (${textOf(each)})`,
    ),
    ...keys.map((key) => `${named(`uniq_${joined(key)}`)} unique ${namesOf(key)}`),
    ...(primaryKey === undefined ? [] : [`${named('pkey')} primary key ${namesOf(primaryKey)}`]),
    ...listOf(foreignKeys)
      .map(optionsOf)
      .map((key) => {
        const name = named(`fk_${joined(key.columns)}`, key.referencesConstraintName ?? ownName)
        return `${name} foreign key ${namesOf(key.columns)} ${reference(key)}`
      }),
    ...listOf(exclude).map((each) => `${named('excl')} exclude ${textOf(each)}`),
  ]
}

function indexName(table: Plain, columns: Plain, { name, unique }: Options): string {
  const keys = listOf(columns).map(bareName).join('_')
  return textOf(name ?? `${bareName(table)}_${keys}${unique ? '_unique' : ''}_index`)
}

function createIndex(table: Plain, columns: Plain, options: Options): string {
  const keys = listOf(columns).map((key) =>
    /[^\w".]/.test(bareName(key)) ? `(${bareName(key)})` : nameOf(bareName(key)),
  )
  const { unique, ifNotExists, nulls, where } = options
  const head = `create${when(unique, 'unique')} index${when(ifNotExists, 'if not exists')} ${nameOf(indexName(table, columns, options))}`
  return `${head} on ${nameOf(table)} (${keys.join(', ')})${when(nulls, `nulls ${textOf(nulls)}`)}${when(where, `where ${textOf(where)}`)}`
}

function columnChanges(options: Options): string[] {
  const { type, notNull, allowNull, using, default: value } = options
  return [
    value === undefined ? '' : value === null ? 'drop default' : `set default ${valueOf(value)}`,
    when(type, `type ${textOf(TYPE_NAMES[textOf(type)] ?? type)}${when(using, `using ${textOf(using)}`)}`),
    when(notNull, 'set not null') || (notNull === false ? 'drop not null' : when(allowNull, 'drop not null')),
    unlessOnly(options, 'type notNull allowNull using default comment'),
  ].filter((change) => change !== '')
}

function dropping(object: string, name: string, options: Plain): string {
  const { ifExists, cascade } = optionsOf(options)
  return `drop ${object}${when(ifExists, 'if exists')} ${name}${when(cascade, 'cascade')}`
}

function columnOptions(given: Plain, shorthands: Options, depth = 0): Options {
  const options = isOptions(given) ? given : { type: given }
  const base =
    depth < 10 ? { id: { type: 'serial', primaryKey: true }, ...shorthands }[textOf(options.type)] : undefined
  if (base === undefined) return { ...options, type: TYPE_NAMES[textOf(options.type)] ?? options.type }
  const inherited = columnOptions(base, shorthands, depth + 1)
  return { ...inherited, ...options, type: inherited.type }
}

function columnDefinitions(table: Plain, given: Plain, shorthands: Options): { columns: string[]; keys: string[] } {
  if (!isOptions(given)) return { columns: [HOLE], keys: [] }
  const all = Object.entries(given).map(([name, each]) => ({ name, options: columnOptions(each, shorthands) }))
  const primary = all.flatMap(({ name, options }) => (options.primaryKey === true ? [name] : []))
  const columns = all.map(({ name, options }) => {
    const {
      type,
      collation,
      check,
      referencesConstraintName: keyName,
      sequenceGenerated,
      expressionGenerated,
    } = options
    return [
      `${nameOf(name)} ${isOptions(type) ? nameOf(type) : textOf(type)}${when(options.array, '[]')}`,
      when(collation, `collate ${textOf(collation)}`),
      options.default === undefined ? '' : ` default ${valueOf(options.default)}`,
      when(options.unique, 'unique') + when(primary.length < 2 && options.primaryKey, 'primary key'),
      when(options.notNull, 'not null') + when(check, `check (${textOf(check)})`),
      when(options.references, `${when(keyName, `constraint ${nameOf(keyName)}`)} ${reference(options)}`),
      when(sequenceGenerated, `generated ${textOf(optionsOf(sequenceGenerated).precedence)} as identity`),
      when(expressionGenerated, `generated always as (${textOf(expressionGenerated)}) stored`),
      unlessOnly(options, COLUMN_OPTIONS),
    ].join('')
  })
  return { columns, keys: primary.length > 1 ? constraints(table, { primaryKey: primary }) : [] }
}

function onTable(method: string, [table, second, third]: readonly Plain[], shorthands: Options): string[] | undefined {
  const alter = (...actions: string[]): string[] => actions.map((action) => `alter table ${nameOf(table)} ${action}`)
  const options = optionsOf(third)
  const ifAbsent = when(options.ifNotExists, 'if not exists')
  switch (
    method
      .replace(/(?<=Column)s$/, '')
      .replace(/^create(?=Constraint)/, 'add')
      .replace(/^add(?=Index)/, 'create')
  ) {
    case 'createTable': {
      const { columns, keys } = columnDefinitions(table, second, shorthands)
      const parts = [...columns, ...keys, ...constraints(table, options.constraints)].join(', ')
      const rest = unlessOnly(third, 'ifNotExists constraints comment unlogged temporary')
      return [`create${when(options.temporary, 'temporary')} table${ifAbsent} ${nameOf(table)} (${parts})${rest}`]
    }
    case 'dropTable':
      return [dropping('table', nameOf(table), second)]
    case 'renameTable':
      return alter(`rename to ${nameOf(bareName(second))}`)
    case 'addColumn': {
      const { columns, keys } = columnDefinitions(table, second, shorthands)
      return alter(...columns.map((column) => `add${ifAbsent} ${column}`), ...keys.map((key) => `add ${key}`))
    }
    case 'dropColumn':
      return alter(
        ...(isOptions(second) ? Object.keys(second) : listOf(second)).map((name) =>
          dropping('column', nameOf(name), third),
        ),
      )
    case 'renameColumn':
      return alter(`rename ${nameOf(second)} to ${nameOf(third)}`)
    case 'alterColumn':
      return alter(
        ...(isOptions(third) ? columnChanges(third) : [HOLE]).map(
          (change) => `alter ${nameOf(second)} ${change.trim()}`,
        ),
      )
    case 'addConstraint':
      return alter(...constraints(table, third, second).map((each) => `add ${each.trim()}`))
    case 'dropConstraint':
      return alter(dropping('constraint', nameOf(second), third))
    case 'renameConstraint':
      return alter(`rename constraint ${nameOf(second)} to ${nameOf(third)}`)
    case 'createIndex':
      return [createIndex(table, second, options)]
    case 'dropIndex':
      return [
        dropping('index', nameOf({ schema: optionsOf(table).schema, name: indexName(table, second, options) }), third),
      ]
    case 'alterTable':
      return alter(
        optionsOf(second).levelSecurity === undefined
          ? HOLE
          : `${textOf(optionsOf(second).levelSecurity).toLowerCase()} row level security`,
      )
    case 'createTrigger':
      return [`create trigger ${HOLE} on ${nameOf(table)} ${HOLE}`]
    default:
      return undefined
  }
}

function onOtherObjects(method: string, [name, second, third]: readonly Plain[]): string[] | undefined {
  const dropped = /^drop(Type|View|Schema|Domain|Function)$/.exec(method)?.[1]?.toLowerCase()
  if (dropped) return [dropping(dropped, nameOf(name), dropped === 'function' ? third : second)]
  switch (method) {
    case 'sql':
    case 'query':
      return [
        textOf(name).replace(/\{(\w+)\}/g, (whole, key: string) => {
          const value = optionsOf(second)[key]
          if (value === undefined) return whole
          return typeof value === 'string' || optionsOf(value).name !== undefined ? nameOf(value) : valueOf(value)
        }),
      ]
    case 'createType':
    case 'addType':
      return [
        `create type ${nameOf(name)} as ${Array.isArray(second) ? `enum (${listOf(second).map(valueOf).join(', ')})` : HOLE}`,
      ]
    case 'addTypeValue': {
      const { ifNotExists, before, after } = optionsOf(third)
      const place = when(before, `before ${valueOf(before)}`) + when(after, `after ${valueOf(after)}`)
      return [`alter type ${nameOf(name)} add value${when(ifNotExists, 'if not exists')} ${valueOf(second)}${place}`]
    }
    case 'renameType':
      return [`alter type ${nameOf(name)} rename to ${nameOf(bareName(second))}`]
    case 'renameTypeValue':
      return [`alter type ${nameOf(name)} rename value ${valueOf(second)} to ${valueOf(third)}`]
    case 'createSchema':
      return [`create schema if not exists ${nameOf(name)}`]
    case 'createExtension':
    case 'addExtension':
      return listOf(name).map((each) => `create extension if not exists ${nameOf(each)}`)
    case 'createView':
    case 'createMaterializedView': {
      const { replace, columns } = optionsOf(second)
      const kind = method === 'createView' ? 'view' : 'materialized view'
      return [
        `create${when(replace, 'or replace')} ${kind} ${nameOf(name)}${when(columns, namesOf(columns))} as ${textOf(third)}`,
      ]
    }
    case 'dropMaterializedView':
      return [dropping('materialized view', nameOf(name), second)]
    case 'createFunction':
    case 'createDomain':
      return [`create ${method === 'createDomain' ? 'domain' : 'function'} ${HOLE}`]
    default:
      return CHANGES_NOTHING.test(method) ? [] : undefined
  }
}

/** `shorthands` are the column types that the migrations so far have exported. */
export function nodePgMigrate(shorthands: Options): CallTranslator {
  return (method, args) => onTable(method, args, shorthands) ?? onOtherObjects(method, args)
}
