// What no engine can show: arguments, limits, messages, and the shape of constraints.
import fc from 'fast-check'
import { beforeAll, describe, expect, it } from 'vitest'
import { freshColumn } from '../../src/core/algebra/build.js'
import type { SqlType } from '../../src/core/algebra/type.js'
import { nodesOfStatement, outerColumns } from '../../src/core/algebra/walk.js'
import { Problem } from '../../src/core/problem.js'
import { readSchema } from '../../src/sql/schema/index.js'
import type { Dialect } from '../../src/core/dialect.js'
import {
  loadParser,
  lowerRowCondition,
  lowerStatement,
  lowerTable,
  type PlaceholderBinding,
} from '../../src/sql/index.js'
import { tokenize } from '../../src/sql/syntax/tokens.js'
import { LOGIC, OTHER_TABLES, QUERIES, WRITES } from './common-queries.js'

const DIALECTS = ['postgres', 'mysql', 'sqlite'] as const
const DDL = `create table t (id integer primary key, a integer, b integer, d decimal(10,2), f real, s varchar(20), dt date); ${OTHER_TABLES}`

const schemaOf = (dialect: Dialect, text = DDL) => readSchema({ dialect, files: [{ file: 'schema.sql', text }] })

function problemOf(sql: string, schema = schemaOf('postgres')): string {
  try {
    lowerStatement(sql, schema)
    return 'none'
  } catch (error) {
    if (!(error instanceof Problem)) throw error
    return `${error.verdict}: ${error.message}`
  }
}

const opaqueNames = (sql: string, schema = schemaOf('postgres')) =>
  [...nodesOfStatement(lowerStatement(sql, schema)).expressions].flatMap((node) =>
    node.kind === 'opaque' ? [node.name] : [],
  )

beforeAll(loadParser)

describe('the type of an argument', () => {
  function typesMet(dialect: Dialect, sql: string, hostType: PlaceholderBinding['hostType'], array = false): string[] {
    const met = new Set<string>()
    const name = (type: SqlType): string => (type.kind === 'array' ? `${name(type.element)}[]` : type.kind)
    const placeholder: PlaceholderBinding = {
      hostType,
      array,
      as: (type) => (met.add(name(type)), { kind: 'parameter', name: 'x', type }),
      elements: (type) => (
        met.add(`each ${name(type)}`),
        { kind: 'elements', parameter: 'x', column: freshColumn('x', type) }
      ),
    }
    lowerStatement(sql, schemaOf(dialect), { placeholders: [placeholder] })
    return [...met]
  }

  it.each(DIALECTS)('comes from what it meets in %s', (dialect) => {
    expect(typesMet(dialect, 'select 1 from t where a = $1', 'number')).toEqual(['integer'])
    expect(typesMet(dialect, 'select $1 * a from t limit $1', 'number')).toEqual(['integer'])
    expect(typesMet(dialect, 'select 1 from t where $1 < dt', 'string')).toEqual([
      dialect === 'sqlite' ? 'text' : 'date',
    ])
    // SQLite's drivers send every number as a float, which shows where it becomes the value.
    const asValue = dialect === 'sqlite' ? 'float' : 'integer'
    expect(typesMet(dialect, 'select coalesce(a, $1) from t', 'number')).toEqual([asValue])
    expect(typesMet(dialect, 'select 1 from t where a not in ($1)', 'number', true)).toEqual(['each integer'])
    expect(typesMet(dialect, 'insert into q select $1, 1', 'number')).toEqual(['integer'])
    expect(typesMet(dialect, 'select a from t union select $1', 'number')).toEqual([asValue])
    expect(typesMet(dialect, 'select 1 from t where not $1 or a > 0', 'boolean')).toEqual(['boolean'])
  })

  it('is text in PostgreSQL when it meets nothing, and that of its value elsewhere', () => {
    expect(DIALECTS.flatMap((dialect) => typesMet(dialect, 'select $1', 'number'))).toEqual(['text', 'float', 'float'])
  })

  it('stays a number beside text in MySQL, which then converts the text', () => {
    expect(typesMet('mysql', 'select 1 from t where s = $1', 'number')).toEqual(['float'])
  })

  it('follows casts and array operators in PostgreSQL', () => {
    expect(typesMet('postgres', 'select $1::uuid', 'string')).toEqual(['uuid'])
    expect(typesMet('postgres', 'select 1 from t where dt = any($1)', 'string', true)).toEqual(['each date'])
    expect(typesMet('postgres', 'select * from unnest($1::uuid[])', 'string', true)).toEqual(['each uuid'])
    expect(typesMet('postgres', 'select array[a] && $1 from t', 'number', true)).toEqual(['integer[]'])
  })
})

describe('unknown functions', () => {
  it('differ by operand types, schema and named operands', () => {
    const calls = ['f(a)', 'f(d)', 'f(s)', 'other.f(a)', 'f(x => a)', 'f(y => a)']
    expect(new Set(calls.flatMap((call) => opaqueNames(`select ${call} from t`))).size).toBe(calls.length)
    expect(opaqueNames('select public.f(a) from t')).toEqual(opaqueNames('select F(a) from t'))
  })

  it('are not taken for integers beside one', () => {
    expect(opaqueNames('select 1 from t where f(a) > 1')).toContain('as(unknown): decimal')
  })

  it("follow the schema's declarations", () => {
    const body = "as 'select 1' language sql"
    const schema = schemaOf(
      'postgres',
      `${DDL} create function pure(int) returns int ${body} immutable; create function moody(int) returns int ${body};`,
    )
    expect(opaqueNames('select pure(a) from t', schema)).toEqual(['pure(int32): int32'])
    expect(problemOf('select moody(a) from t', schema)).toMatch(/^unsupported: the volatile call moody/)
  })

  it('take a whole row as its columns when they are generic', () => {
    const statement = lowerStatement('select * from q x where B1(x, 1)', schemaOf('sqlite'), {
      functions: [{ name: 'b1', returns: 'boolean' }],
    })
    const call = [...nodesOfStatement(statement).expressions].find(({ kind }) => kind === 'opaque')
    expect(call).toMatchObject({
      operands: { length: 3 },
      generic: { name: 'b1', argumentTypes: [{ kind: 'row' }, { kind: 'integer' }] },
    })
  })

  it('that return rows read one stand-in table in every statement', () => {
    const tablesOf = (sql: string) =>
      [...nodesOfStatement(lowerStatement(sql, schemaOf('postgres'))).relations].flatMap((node) =>
        node.kind === 'scan' && node.table.standIn ? [node.table] : [],
      )
    const [first] = tablesOf('select n from t, generate_series(1, a) n')
    expect(first?.name).toBe('generate_series(int32, int32)')
    expect(tablesOf('select generate_series(b, 2) from t')[0]).toBe(first)
  })
})

describe('writes', () => {
  const schema = schemaOf('postgres', `create table w (id serial primary key, g uuid default gen_random_uuid(), n int)`)

  it('name the columns that get fresh values', () => {
    expect(lowerStatement('insert into w (n) values (1), (2)', schema).writes[0]?.freshColumns).toEqual([0, 1])
    expect(lowerStatement('insert into w select 1, gen_random_uuid()', schema).writes[0]?.freshColumns).toEqual([1])
  })

  it('tell one sequence from another', () => {
    const insert = (sequence: string) => opaqueNames(`insert into w values (nextval('${sequence}'), null)`, schema)
    expect(insert('a')).not.toEqual(insert('b'))
  })

  it.each([
    'insert into w (n) values (random() + 1)',
    'insert into w (n) select distinct random()',
    'update w set g = gen_random_uuid()',
  ])('refuse any other volatile call: %s', (sql) =>
    expect(problemOf(sql, schema)).toMatch(/^unsupported: the volatile call/),
  )

  it('name the tables that the deletions of REPLACE reach', () => {
    const parents = schemaOf(
      'sqlite',
      'create table a (id integer primary key); create table b (a integer references a (id) on delete cascade)',
    )
    expect(lowerStatement('replace into a values (1)', parents).writes[0]?.sideTables).toEqual(new Map([['b', []]]))
  })
})

describe('tables', () => {
  it('have their constraints, the primary key first', () => {
    const schema = schemaOf(
      'postgres',
      `create table a (x int unique, id int primary key, up int references a (id), twice int generated always as (x * 2) stored, check (x > 0));
       alter table a add check (x < 9) not valid`,
    )
    const table = lowerTable(schema, 'a')
    expect(table).toMatchObject({
      approximate: false,
      checks: { length: 1 },
      unvalidated: { checks: { length: 1 } },
      foreignKeys: [{ columns: [2], parentColumns: [1] }],
    })
    expect(table.uniqueKeys.map(({ keys }) => keys)).toMatchObject([
      [{ column: { name: 'id' } }],
      [{ column: { name: 'x' } }],
    ])
    expect(table.columns[3]?.generated).toBeDefined()
    expect(table.foreignKeys[0]?.parent()).toBe(table)
  })

  it.each(['random() < x', 'd < current_date'])('leave out the check %s, and say so', (check) => {
    expect(lowerTable(schemaOf('postgres', `create table a (x int, d date, check (${check}))`), 'a')).toMatchObject({
      approximate: true,
      checks: [],
    })
  })

  it('take a condition on a row, with subqueries', () => {
    const { scan, condition } = lowerRowCondition('t.a in (select k from q) and b > 0', schemaOf('mysql'), 't')
    expect(outerColumns({ kind: 'filter', input: scan, condition }).size).toBe(0)
    expect(() => lowerRowCondition('a > 0) union select (1', schemaOf('mysql'), 't')).toThrow(/syntax error/)
  })
})

describe('a problem', () => {
  it.each([
    [
      'select id,\n  nope + 1 from t',
      'invalid: there is no column nope (at line 2, column 3 of the SQL: nope + 1 from t)',
    ],
    [
      'select 1 + random() from t',
      'unsupported: the volatile call random() (at column 12 of the SQL: random() from t)',
    ],
    ['select id from t order id', 'invalid: syntax error (at column 18 of the SQL: order id)'],
    ['select 1; select 2', 'unsupported: several statements in one text (at column 9 of the SQL: ; select 2)'],
    ['truncate t', 'unsupported: a TRUNCATE statement'],
    [' -- nothing', 'invalid: the SQL is empty'],
  ])('names the construct and its place: %s', (sql, message) => expect(problemOf(sql)).toBe(message))

  it('is raised for a clause that is parsed but not understood', () => {
    expect(problemOf('select id into copy from t')).toMatch(/^unsupported: the syntax "into"/)
  })

  it.each([
    ['parentheses', `select ${'('.repeat(20_000)}1${')'.repeat(20_000)}`],
    ['operators', `select 1${' + 1'.repeat(20_000)}`],
    ['operators after brackets', `select ${'('.repeat(9)}1${`${' + 1'.repeat(200)})`.repeat(9)}`],
    ['operators around cases', `select 1${`${' + 1'.repeat(200)} + case when true then 1 end`.repeat(9)}`],
    ['negations', `select ${'not '.repeat(20_000)}true`],
    ['cases', `select ${'case when true then '.repeat(5000)}1${' end'.repeat(5000)}`],
    ['unions', `select 1${' union select 1'.repeat(5000)}`],
    ['tables', `select 1 from ${'t, '.repeat(5000)}t`],
    ['grouping sets', `select 1 from t group by cube (${'a, '.repeat(40)}b)`],
  ])('refuses too many %s, and the parser survives', (_, sql) => {
    expect(problemOf(sql)).toMatch(/^unsupported: .*(more than|nested)/)
    expect(problemOf('select 1 + 2 as survived')).toBe('none')
  })

  it('is not raised below the limits', () => {
    expect(problemOf(`select 1 from t where a = 0${' or a = 1'.repeat(590)}`)).toBe('none')
    expect(problemOf(`select 1${' union all select 1'.repeat(300)}`)).toBe('none')
    expect(problemOf(`select * from ${'(select * from '.repeat(90)}t${') s'.repeat(90)}`)).toBe('none')
    expect(problemOf(`select 1 from t where a in (0${', 1'.repeat(5000)})`)).toBe('none')
  })

  it('is the only way in which a damaged statement fails', () => {
    const statements = [...LOGIC, ...QUERIES, ...WRITES].map((sql) => tokenize(sql, 'postgres').map(({ text }) => text))
    const vocabulary = [
      ...new Set(statements.flat()),
      '::',
      'interval',
      'any',
      'collate',
      'constructor',
      '[',
      ']',
      '$1',
      'default',
    ]
    const edit = fc.tuple(fc.nat(), fc.nat(1), fc.option(fc.constantFrom(...vocabulary)))
    const property = fc.property(
      fc.constantFrom(...DIALECTS),
      fc.constantFrom(...statements),
      fc.array(edit, { minLength: 1, maxLength: 2 }),
      (dialect, tokens, edits) => {
        const damaged = edits.reduce(
          (list, [at, removed, added]) => list.toSpliced(at % list.length, removed, ...(added ? [added] : [])),
          tokens,
        )
        expect(problemOf(damaged.join(' '), schemaOf(dialect))).toMatch(/^(none|invalid|unsupported)/)
      },
    )
    fc.assert(property, { seed: 1, numRuns: 2000 })
  }, 60_000)
})
