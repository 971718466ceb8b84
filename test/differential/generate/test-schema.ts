// A random schema, and small databases that it allows, full of what makes SQL hard: NULLs, duplicates and ties.
import { at, range, zip } from '../../../src/core/algebra/lists.js'
import type { Dialect } from '../../../src/core/dialect.js'
import type { Random } from './random.js'
import { FEATURES } from './features.js'

export type Kind = 'int' | 'decimal' | 'float' | 'text' | 'bool' | 'date' | 'timestamp' | 'uuid' | 'enum'

export interface Field {
  readonly name: string
  readonly kind: Kind
}

export interface StoredField extends Field {
  readonly declaration: string
  readonly nullable: boolean
  readonly unique?: boolean
  readonly generated?: boolean
  /** The table whose `id` it refers to. */
  readonly parent?: string
  readonly values: readonly string[]
}

export interface StoredTable {
  readonly name: string
  readonly fields: readonly StoredField[]
  readonly hasKey: boolean
}

export interface TestSchema {
  readonly dialect: Dialect
  readonly ddl: string
  readonly tables: readonly StoredTable[]
  readonly views: readonly { readonly name: string; readonly fields: readonly Field[] }[]
}

/** By table, rows of values in their text form. */
export type Contents = ReadonlyMap<string, readonly ReadonlyMap<string, string | null>[]>

export const VALUES: Record<Kind, readonly string[]> = {
  int: ['0', '1', '1', '2', '2', '3', '-1', '-2', '5', '7', '-7', '10'],
  decimal: ['0.00', '1.00', '0.50', '1.50', '2.50', '-0.50', '-2.50', '1.25', '0.75', '2.00', '10.05'],
  float: ['0', '1', '0.5', '1.5', '2.5', '-2.5', '0.25', '0.1', '3'],
  text: ['a', 'a', 'A', 'b', 'B', 'ab', 'Ab', 'ba', 'abc', '', 'a ', ' b', 'a%', 'a_c', '1', '10', 'é'],
  bool: ['1', '0'],
  date: ['2020-01-01', '2020-01-01', '2020-01-02', '2020-01-31', '2020-02-29', '2019-12-31', '2021-03-15'],
  timestamp: [
    '2020-01-01 00:00:00',
    '2020-01-01 12:30:45',
    '2020-01-02 00:00:00',
    '2020-01-31 23:59:59',
    '2019-12-31 06:00:00',
  ],
  uuid: [
    '00000000-0000-0000-0000-000000000001',
    '00000000-0000-0000-0000-00000000000a',
    'f0000000-0000-0000-0000-000000000000',
  ],
  enum: ['low', 'mid', 'high'],
}

const TYPES: Record<Dialect, Partial<Record<Kind, readonly string[]>>> = {
  postgres: {
    int: ['integer', 'integer', 'bigint', 'amount'],
    decimal: ['numeric(6, 2)'],
    float: ['double precision'],
    text: ['text', 'varchar(20)', 'text COLLATE "C"'],
    bool: ['boolean'],
    date: ['date'],
    timestamp: ['timestamp', 'timestamptz'],
    uuid: ['uuid'],
    enum: ['level'],
  },
  sqlite: {
    int: ['integer', 'int'],
    float: ['real'],
    text: ['text', 'text', 'varchar(20)', 'text COLLATE NOCASE'],
    bool: ['boolean'],
    date: ['text'],
  },
  mysql: {
    int: ['int', 'int', 'bigint', 'smallint'],
    decimal: ['decimal(6, 2)'],
    float: ['double'],
    text: ['varchar(20)'],
    bool: ['boolean'],
    date: ['date'],
    timestamp: ['datetime'],
    enum: ["enum('low', 'mid', 'high')"],
  },
}

const COLUMNS: readonly (readonly [string, Kind, number])[] = [
  ['a', 'int', 1],
  ['b', 'int', 0.8],
  ['s', 'text', 1],
  ['r', 'text', 0.3],
  ['d', 'decimal', 0.6],
  ['x', 'float', 0.35],
  ['f', 'bool', 0.5],
  ['dt', 'date', 0.5],
  ['ts', 'timestamp', 0.4],
  ['u', 'uuid', 0.2],
  ['e', 'enum', 0.25],
]

export function kindsOf(dialect: Dialect): Kind[] {
  return [...new Set(COLUMNS.map(([, kind]) => kind))].filter((kind) => kind in TYPES[dialect])
}

export function literal(kind: Kind, value: string, dialect: Dialect): string {
  if (kind === 'bool') return value === '1' ? 'TRUE' : 'FALSE'
  if (kind === 'int' || kind === 'decimal') return value
  if (kind === 'float') return FEATURES[dialect].floatsNeedCast ? `CAST(${value} AS float8)` : `${value}e0`
  if (!FEATURES[dialect].typedLiterals || kind === 'text') return `'${value}'`
  if (kind === 'date' || kind === 'timestamp') return `${kind.toUpperCase()} '${value}'`
  return FEATURES[dialect].userTypes ? `'${value}'::${kind === 'enum' ? 'level' : kind}` : `'${value}'`
}

function storedTable(random: Random, dialect: Dialect, name: string, earlier: readonly StoredTable[]): StoredTable {
  const hasKey = random.chance(0.7)
  const ids = ['1', '2', '3', '4', '5', '0', '-1']
  const fields: StoredField[] = [
    {
      name: 'id',
      kind: 'int',
      declaration: `int${hasKey ? ' NOT NULL PRIMARY KEY' : ''}`,
      nullable: !hasKey,
      unique: hasKey,
      values: ids,
    },
  ]
  for (const [column, kind, probability] of COLUMNS) {
    const types = TYPES[dialect][kind]
    if (!types || !random.chance(probability)) continue
    const [nullable, unique, checked] = [
      random.chance(0.75),
      column === 'b' && random.chance(0.25),
      column === 'a' && random.chance(0.2),
    ]
    const declaration = [
      random.pick(types),
      nullable ? '' : ' NOT NULL',
      kind !== 'float' && random.chance(0.25) ? ` DEFAULT ${literal(kind, at(VALUES[kind], 1), dialect)}` : '',
      unique ? ' UNIQUE' : '',
      checked ? ' CHECK (a > -2)' : '',
    ].join('')
    const values = VALUES[kind].filter((value) => !checked || Number(value) > -2)
    fields.push({ name: column, kind, declaration, nullable, unique, values })
  }
  const parents = [...earlier.filter((table) => table.hasKey).map((table) => table.name), ...(hasKey ? [name] : [])]
  if (parents.length > 0 && random.chance(0.6)) {
    const parent = random.pick(parents)
    const nullable = parent === name || random.chance(0.6)
    fields.push({
      name: 'ref',
      kind: 'int',
      declaration: `int${nullable ? '' : ' NOT NULL'}`,
      nullable,
      parent,
      values: ids,
    })
  }
  if (random.chance(0.15))
    fields.push({
      name: 'g',
      kind: 'int',
      declaration: 'bigint GENERATED ALWAYS AS (a * 2 + 1) STORED',
      nullable: true,
      generated: true,
      values: [],
    })
  return { name, fields, hasKey }
}

function createTable({ name, fields }: StoredTable): string {
  const keys = fields.flatMap((field) =>
    field.parent ? [`FOREIGN KEY (${field.name}) REFERENCES ${field.parent} (id)`] : [],
  )
  return `CREATE TABLE ${name} (${[...fields.map((field) => `${field.name} ${field.declaration}`), ...keys].join(', ')});`
}

/** The same schema with only some of its columns. */
export function withFields(testSchema: TestSchema, keep: (field: StoredField) => boolean): TestSchema {
  return withChangedFields(testSchema, ({ fields }) => fields.filter(keep))
}

export function withChangedFields(testSchema: TestSchema, change: (table: StoredTable) => StoredField[]): TestSchema {
  const tables = testSchema.tables.map((table) => ({ ...table, fields: change(table) }))
  const ddl = zip(testSchema.tables, tables).reduce(
    (text, [old, table]) => text.replace(createTable(old), createTable(table)),
    testSchema.ddl,
  )
  return { ...testSchema, tables, ddl }
}

export function generateTestSchema(random: Random, dialect: Dialect): TestSchema {
  const tables: StoredTable[] = []
  for (const number of range(3)) tables.push(storedTable(random, dialect, `t${number + 1}`, tables))
  const view = random.pick([
    'SELECT id, a, s FROM t1 WHERE a > 0',
    'SELECT count(*) AS id, a, max(s) AS s FROM t2 GROUP BY a',
    'SELECT t1.id, t2.a, t1.s FROM t1 LEFT JOIN t2 ON t1.id = t2.id',
  ])
  const types = FEATURES[dialect].userTypes
    ? ["CREATE TYPE level AS ENUM ('low', 'mid', 'high');", 'CREATE DOMAIN amount AS integer CHECK (VALUE > -100);']
    : []
  const fields: Field[] = [
    { name: 'id', kind: 'int' },
    { name: 'a', kind: 'int' },
    { name: 's', kind: 'text' },
  ]
  const ddl = [...types, ...tables.map(createTable), `CREATE VIEW v1 AS ${view};`].join('\n')
  return { dialect, ddl, tables, views: [{ name: 'v1', fields }] }
}

export function generateContents(random: Random, { tables }: TestSchema, mostRows = Infinity): Contents {
  const contents = new Map<string, Map<string, string | null>[]>()
  for (const { name, fields } of tables) {
    const rows: Map<string, string | null>[] = []
    contents.set(name, rows)
    // A few values for each column make ties and matches common.
    const pools = new Map(fields.map((field) => [field, random.shuffled(field.values).slice(0, field.unique ? 9 : 3)]))
    const size = random.weighted([
      [1, 0],
      [1, 1],
      [3, 2],
      [5, 3],
      [3, 4],
    ])
    for (let attempt = 0; attempt < Math.min(size, mostRows); attempt++) {
      const model = rows.length > 0 && random.chance(0.25) ? random.pick(rows) : undefined
      const row = new Map<string, string | null>()
      for (const field of fields) {
        const pool = field.parent
          ? (contents.get(field.parent) ?? []).map((other) => other.get('id') ?? null)
          : (pools.get(field) ?? [])
        const free = pool.filter((value) => !field.unique || rows.every((other) => other.get(field.name) !== value))
        const fresh = free.length === 0 || (field.nullable && random.chance(0.22)) ? null : random.pick(free)
        const a = row.get('a') ?? null
        if (field.generated) row.set(field.name, a === null ? null : String(Number(a) * 2 + 1))
        else row.set(field.name, model && !field.unique ? (model.get(field.name) ?? null) : fresh)
      }
      if (fields.every((field) => field.nullable || row.get(field.name) !== null)) rows.push(row)
    }
  }
  return contents
}
