// A database as INSERT statements that a person can read, and that a real server accepts after the DDL.
import { at, zip } from '../../core/algebra/lists.js'
import type { Dialect } from '../../core/dialect.js'
import type { Schema, TableDefinition } from '../../sql/catalog.js'
import { listedLiteral, quoteName, quoteText } from '../../sql/syntax/literal.js'
import { valueKey, type Database, type DatabaseRow } from './database.js'
import { advanceSequences, definitionOf, tableName } from './table-sql.js'
import { REPLAY_RULES } from './dialects.js'

interface Insertion {
  readonly table: TableDefinition
  readonly row: DatabaseRow
  /** The rows that it refers to. */
  readonly parents: Insertion[]
  /** Whether it refers to a row that is not there. */
  dangling: boolean
}

function keyOf(
  row: DatabaseRow,
  columns: readonly string[],
  parent: TableDefinition,
  names: readonly string[],
): string | undefined {
  const parts = zip(columns, names).map(([column, name]) => {
    const [value, type] = [row.get(column) ?? null, parent.columns.find((known) => known.name === name)?.type]
    return value === null || !type ? undefined : valueKey(value, type)
  })
  return parts.includes(undefined) ? undefined : parts.join()
}

function linkedInsertions(schema: Schema, database: Database): Map<string, Insertion[]> {
  const byTable = new Map<string, Insertion[]>()
  for (const [key, rows] of database)
    byTable.set(
      key,
      rows.map((row) => ({ table: definitionOf(schema, key), row, parents: [], dangling: false })),
    )
  for (const [key, insertions] of byTable) {
    for (const { columns, parent, parentColumns } of schema.tables.get(key)?.foreignKeys ?? []) {
      const parentTable = schema.tables.get(parent)
      if (!parentTable || columns.length !== parentColumns.length) continue
      const keyIn = (row: DatabaseRow, names: readonly string[]): string | undefined =>
        keyOf(row, names, parentTable, parentColumns)
      const targets = new Map((byTable.get(parent) ?? []).map((target) => [keyIn(target.row, parentColumns), target]))
      for (const insertion of insertions) {
        const reference = keyIn(insertion.row, columns)
        const target = reference === undefined ? insertion : targets.get(reference)
        if (!target) insertion.dangling = true
        else if (target !== insertion) insertion.parents.push(target)
      }
    }
  }
  return byTable
}

/**
 * Tarjan's algorithm. Groups the nodes that lie on a common cycle, and lists each group after those that it points to.
 */
function stronglyConnectedComponents<T>(nodes: Iterable<T>, targetsOf: (node: T) => Iterable<T>): T[][] {
  const [groups, open, lowest, closed]: [T[][], T[], Map<T, number>, Set<T>] = [
    [],
    [],
    new Map<T, number>(),
    new Set<T>(),
  ]
  const visit = (node: T): number => {
    const known = closed.has(node) ? Infinity : lowest.get(node)
    if (known !== undefined) return known
    const depth = open.push(node) - 1
    lowest.set(node, depth)
    let low = depth
    for (const target of targetsOf(node)) low = Math.min(low, visit(target))
    if (low < depth) return low
    const group = open.splice(depth)
    for (const member of group) closed.add(member)
    groups.push(group)
    return Infinity
  }
  for (const node of nodes) visit(node)
  return groups
}

function insertInto(insertions: readonly Insertion[], dialect: Dialect): string {
  const { table } = at(insertions, 0)
  const columns = table.columns.filter(
    ({ name, generated }) => generated === undefined && insertions.some(({ row }) => row.has(name)),
  )
  const into = `INSERT INTO ${tableName(table, dialect)}`
  if (columns.length === 0 && REPLAY_RULES[dialect].defaultValuesClause)
    return insertions.map(() => `${into} DEFAULT VALUES`).join(';\n')
  const rows = insertions.map(({ row }) =>
    columns.map(({ name, type }) => listedLiteral(row.get(name) ?? null, type, dialect)).join(', '),
  )
  const names = columns.map(({ name }) => quoteName(name, dialect)).join(', ')
  const overriding =
    REPLAY_RULES[dialect].identityNeedsOverriding && columns.some(({ alwaysIdentity }) => alwaysIdentity)
  const values = rows.length === 1 ? ` (${at(rows, 0)})` : rows.map((row) => `\n  (${row})`).join(',')
  return `${into} (${names})${overriding ? ' OVERRIDING SYSTEM VALUE' : ''} VALUES${values}`
}

/** One INSERT for each run of rows of one table. */
function inserts(insertions: readonly Insertion[], dialect: Dialect): string[] {
  const runs: Insertion[][] = []
  for (const insertion of insertions) {
    const run = runs.at(-1)
    if (run?.[0]?.table === insertion.table) run.push(insertion)
    else runs.push([insertion])
  }
  return runs.map((run) => insertInto(run, dialect))
}

/** The statements that fill one table, or several whose foreign keys form a cycle. */
function groupStatements(insertions: readonly Insertion[], dialect: Dialect): string[] {
  const whole = inserts(insertions, dialect)
  // Where references are checked at the end of a statement, the order of the rows in one INSERT does not matter.
  if (whole.length <= 1 && !REPLAY_RULES[dialect].checksReferencesPerRow) return whole
  const members = new Set(insertions)
  const cycles = stronglyConnectedComponents(insertions, ({ parents }) =>
    parents.filter((parent) => members.has(parent)),
  )
  // With a dangling reference the checks stay on, so that the server refuses the row.
  if (cycles.length === insertions.length || insertions.some(({ dangling }) => dangling))
    return inserts(cycles.flat(), dialect)
  if (REPLAY_RULES[dialect].cyclicInserts === 'disableChecks')
    return ['SET foreign_key_checks = 0', ...whole, 'SET foreign_key_checks = 1']
  if (REPLAY_RULES[dialect].cyclicInserts === 'deferChecks')
    return ['SAVEPOINT circle', 'PRAGMA defer_foreign_keys = ON', ...whole, 'RELEASE circle']
  const steps = whole.slice(0, -1).map((insert, index) => `step_${index + 1} AS (${insert})`)
  return [`WITH ${steps.join(',\n')}\n${at(whole, whole.length - 1)}`]
}

/** The statement, if one is needed, that puts the session in the configured zone. */
export function timeZoneSql(zone: string | undefined, dialect: Dialect): string[] {
  const { setTimeZone, knowsZoneNames } = REPLAY_RULES[dialect]
  if (setTimeZone === undefined || zone === undefined || zone === 'any' || zone === 'UTC') return []
  // PostgreSQL reads a bare offset with the opposite sign.
  if (knowsZoneNames) return [`${setTimeZone} ${/^[+-]/.test(zone) ? 'INTERVAL ' : ''}${quoteText(zone, dialect)};`]
  const shown = new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' }).format()
  return [`${setTimeZone} '${/[+-]\d\d:\d\d/.exec(shown)?.[0] ?? '+00:00'}';`]
}

/** With `forWrites`, PostgreSQL's sequences are moved past the rows, so that a later INSERT does not collide with them. */
export function setupSql(schema: Schema, database: Database, options: { readonly forWrites?: boolean } = {}): string {
  const { dialect } = schema
  const tables = [...linkedInsertions(schema, database).values()].filter((insertions) => insertions.length > 0)
  const byDefinition = new Map(tables.map((insertions) => [at(insertions, 0).table, insertions]))
  const groups = stronglyConnectedComponents(byDefinition.keys(), (table) =>
    (byDefinition.get(table) ?? []).flatMap(({ parents }) => parents.map((parent) => parent.table)),
  )
  const statements = groups.flatMap((group) =>
    groupStatements(
      group.flatMap((table) => byDefinition.get(table) ?? []),
      dialect,
    ),
  )
  const hasZeroId = tables
    .flat()
    .some(({ table, row }) => table.columns.some(({ name, autoIncrement }) => autoIncrement && row.get(name) === 0))
  if (REPLAY_RULES[dialect].zeroRequestsNextId && hasZeroId)
    statements.unshift("SET sql_mode = concat(@@sql_mode, ',NO_AUTO_VALUE_ON_ZERO')")
  const sequences =
    REPLAY_RULES[dialect].sequencesIgnoreInserts && options.forWrites
      ? [...byDefinition.keys()].flatMap(advanceSequences)
      : []
  return [...statements.map((statement) => `${statement};`), ...sequences].join('\n')
}
