// The campaign's schemas, and its own edge values. Nothing here comes from the product's sampling.
import type { Dialect } from '../../src/core/dialect.js'
import type { Random } from '../differential/generate/random.js'
import {
  generateContents,
  generateTestSchema,
  withChangedFields,
  type Contents,
  type Kind,
  type StoredField,
  type TestSchema,
} from '../differential/generate/test-schema.js'

export interface Arguments {
  readonly n: number
  readonly s: string
  readonly ids: readonly number[]
  readonly day: Date
}

/** `ordinary` values break nothing that a pass may assume. */
export type Values = 'ordinary' | 'extreme' | 'notFinite' | 'fractionalArgument'

export interface EdgeDatabase {
  readonly values: Values
  readonly contents: Contents
  readonly args: Arguments
}

export interface CampaignSchema {
  /** What the generator sees. Its DDL has the other columns too. */
  readonly generated: TestSchema
  readonly stored: TestSchema
}

const EDGES: Partial<Record<Kind, readonly string[]>> = {
  int: ['0', '1', '-1', '2', '3', '-3', '7', '10', '99', '1', '2'],
  decimal: ['0.00', '1.00', '0.01', '0.50', '-0.50', '1.50', '2.50', '-2.50', '0.05', '9999.99', '1.25'],
  float: ['0', '1', '0.1', '0.2', '0.3', '0.5', '-2.5', '2.5', '1e16', '1e-7', '3'],
  text: [
    'a',
    'A',
    'a ',
    ' a',
    '',
    ' ',
    'ab',
    'aB',
    'b',
    'B',
    'á',
    'é',
    'É',
    'ß',
    'ss',
    '%',
    '_',
    '1',
    '01',
    '1.0',
    '😀',
  ],
  date: ['2020-01-01', '2020-01-31', '2020-02-29', '2019-12-31', '2020-12-31', '2021-03-31', '1969-12-31'],
  timestamp: [
    '2020-01-01 00:00:00',
    '2020-01-31 00:00:00',
    '2020-01-31 23:59:59.5',
    '2020-02-29 12:30:45',
    '1969-12-31 23:00:00',
  ],
}
const NOT_FINITE: Partial<Record<Kind, readonly string[]>> = {
  decimal: ['NaN', '1.00'],
  float: ['NaN', 'Infinity', '-Infinity', '1'],
  date: ['infinity', '-infinity', '2020-01-01'],
  timestamp: ['infinity', '2020-01-01 00:00:00'],
}
const DOCUMENTS = ['{"k":1}', '{"k":"1"}', '{"k":null}', '{"k":"a"}', '{"k":[1]}', '{}', 'null', '[1]']
const ARRAYS = ['{}', '{1}', '{1,2}', '{NULL}', '{2,NULL}']

/** Other types for the columns that the generator reads, by their name. */
const VARIANTS: Record<Dialect, Readonly<Record<string, readonly string[]>>> = {
  postgres: { r: ['char(3)', 'text COLLATE "C"'], b: ['smallint'], x: ['real'] },
  sqlite: { r: ['text COLLATE NOCASE'], dt: ['date'], b: ['numeric'] },
  mysql: {
    r: ['char(3)', 'varchar(20) COLLATE utf8mb4_bin', 'varchar(20) COLLATE utf8mb4_nopad_bin'],
    s: ['varchar(20) COLLATE utf8mb4_bin', 'varchar(20)'],
    b: ['int unsigned'],
    ts: ['datetime(3)'],
  },
}

/** The columns that only rewrites read. */
const EXTRAS: Record<Dialect, readonly (readonly [string, string, readonly string[]])[]> = {
  postgres: [
    ['j', 'jsonb', DOCUMENTS],
    ['arr', 'integer[]', ARRAYS],
  ],
  sqlite: [['j', 'text', DOCUMENTS]],
  mysql: [['j', 'json', DOCUMENTS]],
}

export function generateSchema(random: Random, dialect: Dialect): CampaignSchema {
  const varied = withChangedFields(generateTestSchema(random, dialect), ({ fields }) =>
    fields.map((field) => {
      const types = VARIANTS[dialect][field.name]
      if (!types || random.chance(0.6)) return field
      const constraints = /( NOT NULL| DEFAULT| UNIQUE| CHECK).*/.exec(field.declaration)?.[0] ?? ''
      return { ...field, declaration: random.pick(types) + constraints }
    }),
  )
  const extras = EXTRAS[dialect].map(([name, declaration, values]): StoredField => ({
    name,
    kind: 'text',
    declaration,
    nullable: true,
    values,
  }))
  const stored = withChangedFields(varied, ({ fields }) => [...fields, ...extras])
  return { generated: { ...varied, ddl: stored.ddl }, stored }
}

function extremesOf({ declaration }: StoredField, dialect: Dialect): string[] {
  const bits =
    dialect === 'sqlite' || declaration.startsWith('bigint') ? 63n : declaration.startsWith('small') ? 15n : 31n
  return [2n ** bits - 1n, -(2n ** bits), 2n ** (bits - 1n) + 1n, 1n].map(String)
}

function valuesOf(field: StoredField, values: Values, hasGenerated: boolean, dialect: Dialect): readonly string[] {
  const { kind, declaration, name } = field
  if (['id', 'ref', 'j', 'arr', 'g'].includes(name)) return field.values
  const isExtreme = values === 'extreme' && kind === 'int' && !(hasGenerated && name === 'a')
  const special = values === 'notFinite' ? NOT_FINITE[kind] : isExtreme ? extremesOf(field, dialect) : undefined
  const least = declaration.includes('unsigned')
    ? 0
    : declaration.includes('CHECK')
      ? -1
      : /^amount/.test(declaration)
        ? -99
        : -Infinity
  return (special ?? EDGES[kind] ?? field.values)
    .filter((value) => kind !== 'int' || Number(value) >= least)
    .map((value) => (/^datetime(?!\()/.test(declaration) ? value.replace(/\.\d+$/, '') : value))
    .filter((value, index, all) => !field.unique || all.indexOf(value) === index)
}

export function generateDatabase(
  random: Random,
  { stored }: CampaignSchema,
  values: Values,
  mostRows: number,
): EdgeDatabase {
  const withEdges = withChangedFields(stored, ({ fields }) => {
    const hasGenerated = fields.some(({ generated }) => generated)
    return fields.map((field) => ({ ...field, values: valuesOf(field, values, hasGenerated, stored.dialect) }))
  })
  const args = {
    n: values === 'fractionalArgument' ? random.pick([0.5, 1.5, -0.5]) : random.pick([0, 1, 2, -1]),
    s: random.pick(EDGES.text ?? []),
    ids: random.several(0, 3, () => random.between(0, 3)),
    day: new Date(random.pick(['2020-01-31T00:00:00Z', '2020-01-31T10:00:00Z', '2020-01-01T00:00:00.001Z'])),
  }
  return { values, args, contents: generateContents(random, withEdges, mostRows) }
}

export function insertsOf({ stored }: CampaignSchema, { contents }: EdgeDatabase): string {
  const statements = stored.tables.flatMap(({ name, fields }) => {
    const written = fields.filter(({ generated }) => !generated)
    const cell = (value: string | null | undefined): string => (typeof value === 'string' ? `'${value}'` : 'NULL')
    const rows = (contents.get(name) ?? []).map(
      (row) => `(${written.map((field) => cell(row.get(field.name))).join(', ')})`,
    )
    const columns = written.map((field) => field.name).join(', ')
    return rows.length > 0 ? [`INSERT INTO ${name} (${columns}) VALUES ${rows.join(', ')};`] : []
  })
  return statements.join('\n')
}
