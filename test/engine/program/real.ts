// Runs functions for real, with Kysely on PGlite, on generated databases and arguments.
import { join } from 'node:path'
import { PGlite } from '@electric-sql/pglite'
import { CompiledQuery, Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely'
import { symlinkSync } from 'node:fs'
import { at } from '../../../src/core/algebra/lists.js'
import type { ValueShape } from '../../../src/core/program/code.js'
import type { Random } from '../../../src/engine/search/index.js'
import type { TableDefinition } from '../../../src/sql/catalog.js'
import { repository, scratch } from '../../setup/scratch.js'

export type Callable = (...args: unknown[]) => unknown

const HOUR = 3_600_000
const NUMBERS = [0, 1, 1, 2, 2, 3, 17, 18, 19]
const TEXTS = ['a', 'a', 'b', 'A', '']
const UUIDS = [1, 2, 3].map((digit) => `00000000-0000-0000-0000-00000000000${digit}`)
const pick = <T>(random: Random, items: readonly T[]) => at(items, random.below(items.length))
const instant = (random: Random) =>
  new Date((Math.floor(Date.now() / HOUR) - pick(random, [-30, 5, 30, 60, 500])) * HOUR)

/** The exports of a TypeScript module. */
export async function load(source: string) {
  const folder = scratch({ 'code.ts': source })
  symlinkSync(join(repository, 'node_modules'), join(folder, 'node_modules'))
  return (await import(/* @vite-ignore */ join(folder, 'code.ts'))) as Record<string, unknown>
}

export function argumentOf(random: Random, shape: ValueShape, isUuid: boolean): unknown {
  if (shape.mayBeUndefined && random.below(3) === 0) return undefined
  if (shape.mayBeNull && random.below(3) === 0) return null
  if (shape.oneOf) return pick(random, shape.oneOf)
  const inner = (part: ValueShape) => argumentOf(random, part, isUuid)
  const { element } = shape
  if (element) return Array.from({ length: random.below(5) }, () => inner(element))
  if (shape.fields) return Object.fromEntries(Object.entries(shape.fields).map(([name, field]) => [name, inner(field)]))
  if (shape.type === 'date') return instant(random)
  return pick<unknown>(
    random,
    shape.type === 'number' ? NUMBERS : shape.type === 'boolean' ? [true, false] : isUuid ? UUIDS : TEXTS,
  )
}

/** Up to five rows a table, which is beyond the bound. Those that break a constraint are left out. */
export function rowsOf(random: Random, tables: readonly TableDefinition[]) {
  const valueOf = ({ type, nullable, name }: TableDefinition['columns'][number]) => {
    if (nullable && random.below(3) === 0) return 'null'
    if (type.kind === 'integer') return pick(random, name.endsWith('id') ? [1, 2, 3, 17] : NUMBERS)
    if (type.kind === 'boolean') return pick(random, [true, false])
    const texts = type.kind === 'enum' ? type.labels : type.kind === 'uuid' ? UUIDS : TEXTS
    return `'${type.kind === 'timestamp' ? instant(random).toISOString() : pick(random, texts)}'`
  }
  const inserts = tables.flatMap(({ name, columns }) =>
    Array.from({ length: random.below(8) }, () => `insert into ${name} values (${columns.map(valueOf).join()})`),
  )
  return `do $$ begin ${inserts.map((insert) => `begin ${insert}; exception when others then null; end;`).join(' ')} end $$`
}

/** A value as plain data. A Map or a Set becomes its entries, and what is generated or read off the clock is masked. */
export function plain(value: unknown, sorts: boolean): unknown {
  const inner = (part: unknown) => plain(part, sorts)
  const inOrder = (items: unknown[]) => items.sort((a, b) => JSON.stringify(a).localeCompare(JSON.stringify(b)))
  if (value instanceof Date)
    return Math.abs(value.getTime() - Date.now()) < 60_000 ? 'now' : { date: value.toISOString() }
  if (value instanceof Map || value instanceof Set) return inOrder([...value].map(inner))
  if (Array.isArray(value)) return sorts ? inOrder(value.map(inner)) : value.map(inner)
  if (typeof value === 'string') return /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-/.test(value) ? 'generated' : value
  if (typeof value !== 'object' || value === null) return typeof value === 'bigint' ? Number(value) : value
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, inner(field)]))
}

export class RealDatabase {
  readonly db: Kysely<unknown>
  /** The statements of the last call. */
  private sent: unknown[] = []
  private tables: readonly TableDefinition[] = []
  // As `pg` does, it leaves a bigint as text.
  private readonly engine = new PGlite({ parsers: { 20: (text) => text } })

  constructor() {
    const executeQuery = async ({ sql, parameters }: CompiledQuery) => {
      this.sent.push([sql, plain(parameters, false)])
      const { rows, affectedRows } = await this.engine.query<never>(sql, [...parameters])
      return { rows, numAffectedRows: BigInt(affectedRows ?? 0) }
    }
    const connection = {
      executeQuery,
      streamQuery: () => {
        throw new Error('no fixture streams')
      },
    }
    const run = (sql: string) => async () => {
      await executeQuery(CompiledQuery.raw(sql))
    }
    const nothing = () => Promise.resolve()
    this.db = new Kysely({
      dialect: {
        createAdapter: () => new PostgresAdapter(),
        createIntrospector: (db) => new PostgresIntrospector(db),
        createQueryCompiler: () => new PostgresQueryCompiler(),
        createDriver: () => ({
          ...{ init: nothing, destroy: nothing, releaseConnection: nothing },
          acquireConnection: () => Promise.resolve(connection),
          ...{ beginTransaction: run('begin'), commitTransaction: run('commit'), rollbackTransaction: run('rollback') },
        }),
      },
    })
  }

  async define(ddl: string, tables: readonly TableDefinition[]) {
    this.tables = tables
    await this.engine.exec(`set time zone 'UTC'; drop schema public cascade; create schema public; ${ddl}`)
  }

  async call(callee: Callable, setupSql: string, args: readonly unknown[], sorts: boolean) {
    const names = this.tables.map(({ name }) => name)
    const sequences = this.tables.flatMap(({ name, columns }) =>
      columns.flatMap((column) =>
        column.autoIncrement
          ? [
              `select setval(pg_get_serial_sequence('${name}', '${column.name}'), coalesce(max(${column.name}), 0) + 1, false) from ${name}`,
            ]
          : [],
      ),
    )
    await this.engine.exec(
      [...names.toReversed().map((name) => `delete from ${name}`), setupSql, ...sequences].join(';\n'),
    )
    this.sent = []
    let outcome
    try {
      outcome = { returned: plain(await callee(this.db, ...structuredClone(args)), sorts) }
    } catch (error) {
      outcome = { error: (error as Error).message, code: (error as { code?: string }).code }
    }
    const contents = await this.engine.exec(names.map((name) => `select * from ${name}`).join(';'))
    return { outcome, sent: this.sent, tables: contents.map(({ rows }) => plain(rows, true)) }
  }

  close() {
    return this.engine.close()
  }
}
