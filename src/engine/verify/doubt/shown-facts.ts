// A query that runs today shows something of a schema that is only partly known: ON CONFLICT and GROUP BY need a key,
// and a string that is compared with a uuid is one. Such facts are written into the DDL, so the engine knows them too.
import type { Input, SchemaSource, Side } from '../../../core/pair/pair.js'
import { Problem } from '../../../core/problem.js'
import type { TableDefinition } from '../../../sql/catalog.js'
import { driverOf } from '../../../sql/drivers/drivers.js'
import { type LoadedSchema, readSchema, TYPES_MARK } from '../../../sql/schema/index.js'
import { quoteName } from '../../../sql/syntax/literal.js'
import type { Token } from '../../../sql/syntax/tokens.js'
import { lowerSides } from '../../bind/index.js'
import { tableName } from '../../replay/table-sql.js'
import { sqlOf, tablesNamedIn, tokensOf, wordsIn } from './mentions.js'

/** Something that may be true of the schema. */
interface Fact {
  /** Equal for equal facts. */
  readonly name: string
  readonly addTo: (source: SchemaSource) => SchemaSource
}

/** The first statement that does not lower. */
interface Obstacle {
  readonly message: string
  readonly tokens: readonly Token[]
  readonly schema: LoadedSchema
  /** The keys of the tables that it names. */
  readonly tables: readonly string[]
}

const MAX_TRIALS = 40
const ENDS_GROUP_BY = new Set('having order limit offset window union except intersect for fetch ;'.split(' '))
/** The types other than text that a driver gives as a string. */
const READ_AS_STRING = /^(?:uuid|inet|cidr|macaddr|tsvector|numeric|decimal|bigint|int8|date|time|timestamp(?:tz)?)$/

function statementFact(ddl: string): Fact {
  return { name: ddl, addTo: (source) => ({ ...source, files: [...source.files, { file: 'a query', text: ddl }] }) }
}

/** The tokens from `start` up to one of the `ends`, or to a bracket that closes. */
function upTo(tokens: readonly Token[], start: number, ends: ReadonlySet<string>): readonly Token[] {
  let [end, depth] = [start, 0]
  for (; end < tokens.length; end++) {
    const key = tokens[end]?.key ?? ''
    if (depth === 0 && (key === ')' || ends.has(key))) break
    depth += key === '(' ? 1 : key === ')' ? -1 : 0
  }
  return tokens.slice(start, end)
}

function positionsOf(tokens: readonly Token[], ...keys: string[]): number[] {
  return tokens.flatMap((_, index) =>
    keys.every((key, offset) => tokens[index + offset]?.key === key) ? [index + keys.length] : [],
  )
}

function isNamed(token: Token | undefined, name: string): boolean {
  return token?.value.toLowerCase() === name.toLowerCase()
}

function definitions({ schema, tables }: Obstacle, keep: (key: string) => boolean): TableDefinition[] {
  return tables.filter(keep).flatMap((key) => schema.tables.get(key) ?? [])
}

function conflictKeys(obstacle: Obstacle): Fact[] {
  const { tokens, schema } = obstacle
  const open = definitions(obstacle, (key) => schema.typed.has(key) || !!schema.tables.get(key)?.hasUnlistedConstraints)
  return positionsOf(tokens, 'on', 'conflict').flatMap((start) => {
    const into = positionsOf(tokens.slice(0, start), 'into').at(-1) ?? 0
    const table = open.find(({ name }) => isNamed(tokens[tokens[into + 1]?.key === '.' ? into + 2 : into], name))
    if (!table || tokens[start]?.key !== '(') return []
    const target = upTo(tokens, start, new Set(['do'])).map(({ text }) => text)
    const index = quoteName(
      `verieql_key_${schema.tables.size}_${start}_${table.uniques.length}_${table.name}`,
      schema.dialect,
    )
    return [statementFact(`create unique index ${index} on ${tableName(table, schema.dialect)} ${target.join(' ')}`)]
  })
}

/** The primary key lies among the grouped columns, so those together are unique. */
function groupingKeys(obstacle: Obstacle): Fact[] {
  const { tokens, schema } = obstacle
  const keyless = definitions(obstacle, (key) => schema.typed.has(key)).filter(
    ({ uniques }) => !uniques.some(({ primary }) => primary),
  )
  return positionsOf(tokens, 'group', 'by').flatMap((start) => {
    const grouped = upTo(tokens, start, ENDS_GROUP_BY)
    return keyless.flatMap((table) => {
      const aliases = tokens.flatMap((token, index) =>
        isNamed(token, table.name) ? [token, tokens[index + (tokens[index + 1]?.key === 'as' ? 2 : 1)]] : [],
      )
      const isOwn = (index: number): boolean =>
        grouped[index - 1]?.key !== '.' || aliases.some((alias) => isNamed(alias, grouped[index - 2]?.value ?? ''))
      const columns = table.columns
        .filter(({ name, nullable }) => !nullable && grouped.some((token, at) => isNamed(token, name) && isOwn(at)))
        .map(({ name }) => quoteName(name, schema.dialect))
      const ddl = `alter table ${tableName(table, schema.dialect)} add primary key (${columns.join(', ')})`
      return columns.length > 0 ? [statementFact(ddl)] : []
    })
  })
}

/** Respells a column in the DDL that was written from the types, where each table has one line. */
function retyping(table: TableDefinition, column: string, type: string, definition: string): Fact {
  const respell = ({ dialect }: SchemaSource, text: string): string => {
    const quoted = quoteName(column, dialect)
    const start = text.indexOf(`${quoteName(table.name, dialect)} (`)
    if (!text.startsWith(TYPES_MARK) || start < 0) return text
    return text.slice(0, start) + text.slice(start).replace(`${quoted} text`, () => `${quoted} ${type}`)
  }
  return {
    name: `${table.name}.${column}`,
    addTo: (source) => {
      const files = source.files.map(({ file, text }) => ({ file, text: respell(source, text) }))
      const isNew = definition !== '' && !files.some(({ text }) => text === definition)
      return { ...source, files: isNew ? [{ file: 'a query', text: definition }, ...files] : files }
    },
  }
}

function stringTypes(obstacle: Obstacle): Fact[] {
  const { tokens, schema, message } = obstacle
  const words = wordsIn(message.replace(/\(at .*/s, ''))
  if (!words.has('text')) return []
  const casts = [...positionsOf(tokens, '::'), ...positionsOf(tokens, 'as')].flatMap((index) => tokens[index] ?? [])
  const types = new Map([
    ...[...words].filter((word) => READ_AS_STRING.test(word)).map((word) => [word, 0] as const),
    ...casts.filter(({ value }) => words.has(value.toLowerCase())).map(({ text, offset }) => [text, offset] as const),
  ])
  const tables = definitions(obstacle, (key) => schema.typed.has(key))
  const found = [...types].flatMap(([type, offset]) =>
    tables.flatMap((table) =>
      table.columns.flatMap(({ name, declaredType }) => {
        const uses = tokens.filter((token) => isNamed(token, name))
        if (declaredType !== 'text' || uses.length === 0 || type.toLowerCase() === 'text') return []
        const check = `${quoteName(name, schema.dialect)} in `
        const labels = table.checks.find(({ condition }) => condition.startsWith(check))?.condition.slice(check.length)
        const isBuiltIn = READ_AS_STRING.test(type.toLowerCase())
        if (!isBuiltIn && labels === undefined) return []
        const fact = retyping(table, name, type, isBuiltIn ? '' : `create type ${type} as enum ${labels ?? ''}`)
        return [{ fact, distance: Math.min(...uses.map((use) => Math.abs(use.offset - offset))) }]
      }),
    ),
  )
  return found.sort((a, b) => a.distance - b.distance).map(({ fact }) => fact)
}

function factsThatMayHelp(obstacle: Obstacle): Fact[] {
  if (/ON CONFLICT|a conflict on/.test(obstacle.message)) return conflictKeys(obstacle)
  return obstacle.message.includes('must be grouped') ? groupingKeys(obstacle) : stringTypes(obstacle)
}

/** Undefined if every path lowers. */
function obstacleTo(source: SchemaSource, inputs: readonly Input[], side: Side): Obstacle | undefined {
  const schema = readSchema(source)
  const [runs = []] = lowerSides([side], inputs, schema, driverOf(source)).runs
  const { problem, template } = runs.find((run) => run.problem) ?? {}
  if (!problem || !template) return undefined
  const { text } = template
  return {
    message: problem.message,
    tokens: tokensOf(text, source.dialect),
    schema,
    tables: tablesNamedIn(text, schema),
  }
}

/** The schema with the facts that this side needs in order to run. It is unchanged if none are needed, or none help. */
export function withFactsShownBy(source: SchemaSource, inputs: readonly Input[], side: Side): SchemaSource {
  const { typed, warnings } = readSchema(source)
  if (typed.size === 0 && (warnings.length === 0 || !/\bon conflict\b/i.test(sqlOf(side)))) return source
  const sourceWith = (facts: readonly Fact[]): SchemaSource => facts.reduce((now, fact) => fact.addTo(now), source)
  const obstacleWith = (facts: readonly Fact[]): Obstacle | 'unreadable' | undefined => {
    try {
      return obstacleTo(sourceWith(facts), inputs, side)
    } catch (error) {
      if (error instanceof Problem) return 'unreadable'
      throw error
    }
  }
  let trials = 0
  const search = (facts: readonly Fact[], previous?: string): readonly Fact[] | undefined => {
    const obstacle = trials++ < MAX_TRIALS ? obstacleWith(facts) : 'unreadable'
    if (obstacle === undefined) return facts
    if (obstacle === 'unreadable' || obstacle.message === previous) return undefined
    for (const fact of factsThatMayHelp(obstacle)) {
      const found = facts.some(({ name }) => name === fact.name)
        ? undefined
        : search([...facts, fact], obstacle.message)
      if (found) return found
    }
    return undefined
  }
  let needed = search([]) ?? []
  for (const fact of needed.slice(0, -1)) {
    const others = needed.filter((other) => other !== fact)
    if (obstacleWith(others) === undefined) needed = others
  }
  return sourceWith(needed)
}
