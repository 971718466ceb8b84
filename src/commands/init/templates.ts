// The texts that `init` writes.
import type { TableDefinition } from '../../sql/catalog.js'
import type { PlannedDatabase } from './layout.js'
import { looseName, tablesNamedIn } from './mentions.js'

const lineWidth = 100

function quoted(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`)
}

function listProperty(key: string, items: readonly string[]): string[] {
  if (items.length === 0) return []
  const line = `${key}: [${items.join(', ')}],`
  return line.length <= lineWidth ? [line] : [`${key}: [`, ...indented(items.map((item) => `${item},`)), '],']
}

function databaseLines({ dialect, dialectIsGuess, schema, include, exclude, plugins }: PlannedDatabase): string[] {
  const none = 'schema: [], // name your migrations, a SQL dump, or the file with the Database interface'
  const [only = none] = schema.map((pattern) => `schema: ${quoted(pattern)},`)
  return [
    `dialect: '${dialect}',${dialectIsGuess ? " // a guess: 'postgres', 'sqlite' or 'mysql'" : ''}`,
    ...(schema.length > 1 ? listProperty('schema', schema.map(quoted)) : [only]),
    ...listProperty('include', include.map(quoted)),
    ...listProperty('exclude', exclude.map(quoted)),
    ...listProperty('plugins', plugins.expressions),
  ]
}

export function configText(databases: readonly PlannedDatabase[]): string {
  const imports = [...new Set(databases.flatMap(({ plugins }) => plugins.imports))].sort()
  const entries = databases.flatMap((database) => [
    `${/^[a-z]\w*$/i.test(database.name) ? database.name : quoted(database.name)}: {`,
    ...indented(databaseLines(database)),
    '},',
  ])
  const body = databases.length === 1 ? databases.flatMap(databaseLines) : ['databases: {', ...indented(entries), '},']
  return [
    ...(imports.length > 0 ? [`import { ${imports.join(', ')} } from 'kysely'`] : []),
    "import { defineConfig } from 'verieql'",
    '',
    'export default defineConfig({',
    ...indented(body),
    '  // `diff` shows every change of behaviour, and fails only for commits named `refactor:`, `perf:` or `style:`.',
    "  diff: { failOn: 'refactor' },",
    '})\n',
  ].join('\n')
}

/**
 * Matches the names that a generated rule can use as they are. Kysely parses dots and ` as `, and CamelCasePlugin
 * changes capitals.
 */
function plainNames({ plugins }: PlannedDatabase): RegExp {
  if (!plugins.imports.includes('CamelCasePlugin')) return /^[\p{L}_][\p{L}\p{N}_-]*$/u
  return /upperCase: ?true/.test(plugins.expressions.join()) ? /^[A-Z]+$/ : /^[a-z][a-z_]*$/
}

function keyOf({ uniques, columns }: TableDefinition): string | undefined {
  const keys = uniques.flatMap(({ keys: [key, ...rest], where }) =>
    key && 'column' in key && rest.length === 0 && where === undefined ? [key.column] : [],
  )
  return columns.find(({ name, nullable }) => keys.includes(name) && !nullable)?.name
}

function distinctRule(table: string, key: string): string[] {
  const query = `db.selectFrom(${quoted(table)}).select(${quoted(key)})`
  return [
    `// ${key} is unique, so DISTINCT changes nothing. Try another column to see a counterexample.`,
    `name: ${quoted(`drop-distinct-on-${table}-${key}`)},`,
    `before: (db: Db) => ${query}.distinct(),`,
    `after: (db) => ${query},`,
  ]
}

function countRule(table: string, column: string): string[] {
  const from = `db.selectFrom(${quoted(table)})`
  return [
    '// COUNT of a column skips NULLs by itself. Try adding .distinct() to it to see a counterexample.',
    `name: ${quoted(`count-${table}-${column}`)},`,
    `before: (db: Db) => ${from}.select(db.fn.countAll().as('n')).where(${quoted(column)}, 'is not', null),`,
    `after: (db) => ${from}.select(db.fn.count(${quoted(column)}).as('n')),`,
  ]
}

/** A first rule, on the table that the code queries most. If no table fits, the rule brings its own schema. */
function ruleLines(database: PlannedDatabase): string[] {
  const plain = plainNames(database)
  const mentions = database.users.flatMap(tablesNamedIn)
  const uses = ({ name }: TableDefinition): number => mentions.filter((each) => each === looseName(name)).length
  const choices = database.tables
    .filter(({ name, namespace = name }) => plain.test(name) && plain.test(namespace))
    .sort((a, b) => uses(b) - uses(a))
    .map((table) => {
      const usable = { ...table, columns: table.columns.filter(({ name }) => plain.test(name)) }
      const name = table.namespace === undefined ? table.name : `${table.namespace}.${table.name}`
      return { name, key: keyOf(usable), column: usable.columns[0]?.name }
    })
  for (const { name, key } of choices) if (key !== undefined) return distinctRule(name, key)
  for (const { name, column } of choices) if (column !== undefined) return countRule(name, column)
  const schema =
    "schema: 'create table users (id integer not null primary key, age integer)', // in place of the config's"
  return [...distinctRule('users', 'id'), schema]
}

export function ruleText(database: PlannedDatabase): string {
  return [
    "import type { Kysely } from 'kysely'",
    "import { defineRule } from 'verieql'",
    '',
    '// Put your Database type in place of `any`, for completion in both queries.',
    'type Db = Kysely<any>',
    '',
    'defineRule({',
    ...indented(ruleLines(database)),
    '})\n',
  ].join('\n')
}
