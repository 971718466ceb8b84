// A program that uses everything in the declarations of version 0.1.0. exports.test.ts compiles it; it is never run.
import type { Plugin as EsbuildPlugin } from 'esbuild'
import type { ESLint, Linter } from 'eslint'
import type { CompiledQuery, Kysely, KyselyPlugin } from 'kysely'
import type { Plugin as RollupPlugin } from 'rollup'
import { defineConfig, defineRule, verify } from 'verieql'
import type { Assumptions, Comparison, Config, Counterexample, Limits, Result, Rule, Verdict } from 'verieql'
import esbuild, { verieql as namedEsbuild } from 'verieql/esbuild'
import eslint, { verieql as namedEslint } from 'verieql/eslint'
import rollup, { verieql as namedRollup } from 'verieql/rollup'
import vite, { verieql as namedVite } from 'verieql/vite'
import { type MatcherOptions, type Options, testRules } from 'verieql/vitest'
import webpack, { verieql as namedWebpack } from 'verieql/webpack'
import type { Plugin as VitePlugin } from 'vite'
import { expect } from 'vitest'
import type { WebpackPluginInstance } from 'webpack'

/** Any value of the type, so that a parameter which takes less than it did no longer compiles. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the caller names the type
declare function some<T>(): T
/** Compiles if the value has the type. An object literal may hold only keys that the type has. */
declare function is<T>(value: T): T

type Dialect = 'postgres' | 'sqlite' | 'mysql'
type Texts = string | readonly string[]
type Query = string | { compile(): CompiledQuery } | CompiledQuery
type Tables = Record<string, Record<string, unknown>[]>
type Db = Kysely<{ users: { id: number } }>

/** Compiles if `Today` still has every key of `Released`. Spreading an object skips the check of its keys. */
declare function hasKeys<
  Today,
  Released extends { [Key in keyof Released]: Key extends KeysOf<Today> ? unknown : never },
>(): [Today, Released]
type KeysOf<T> = T extends unknown ? keyof T : never

// Inputs

const assume = {
  rows: some<Readonly<Record<string, Texts>>>(),
  unique: some<Readonly<Record<string, readonly Texts[]>>>(),
  gapless: some<boolean | readonly string[]>(),
}
is<Assumptions[]>([assume, {}])
hasKeys<Assumptions, typeof assume>()

const database = {
  dialect: some<Dialect>(),
  schema: some<Texts>(),
  include: some<Texts>(),
  exclude: some<Texts>(),
  plugins: some<readonly KyselyPlugin[]>(),
  pluginsUnderTest: some<Readonly<Record<string, KyselyPlugin>>>(),
  assume,
}
const config = { ...database, bound: some<number>(), timeout: some<number>(), mysqlUrl: some<string>() }
const several = { ...config, databases: { full: database, inheriting: {} } }
is<Config>(defineConfig(config))
defineConfig(several)
defineConfig({ dialect: 'sqlite', schema: 'schema.sql' })
defineConfig({ databases: { main: database } })
hasKeys<Config, typeof several>()
hasKeys<Extract<Config, { databases: unknown }>['databases'][string], typeof database>()

const comparing = {
  assume,
  asSets: some<boolean>(),
  columns: some<readonly string[]>(),
  functions: some<Readonly<Record<string, string>>>(),
}
const before = (db: Db, id: number) => db.selectFrom('users').where('id', '=', id)
const rule = defineRule({
  name: some<string>(),
  before,
  after: (db, id) => is<[Db, number]>([db, id]),
  expect: 'refuted',
  bound: some<number>(),
  schema: some<string>(),
  ...comparing,
  assume: { ...assume, arguments: (id) => id.toFixed() },
})
is<Rule<typeof before>>(rule).before(some<Db>(), 1)
is<Rule>({ name: 'shortest', before: () => 1, after: () => 1 })
hasKeys<Rule, typeof comparing>()

const sides = { before: some<Query>(), after: some<Query>() }
const inline = { ...sides, ...comparing, id: some<string>(), dialect: some<Dialect>(), schema: some<string>() }
const configured = { ...sides, ...comparing, config: some<string>(), database: some<string>() }
is<Comparison[]>([sides, inline, configured])
hasKeys<Comparison, typeof inline & typeof configured>()

const limits = {
  bound: some<number>(),
  timeout: some<number>(),
  prove: some<boolean>(),
  explain: some<boolean>(),
  mysqlUrl: some<string>(),
}
is<Limits[]>([limits, {}])
hasKeys<Limits, typeof limits>()
void is<Promise<Result>[]>([verify(sides), verify(inline, limits), verify(configured, {})])

// Results, which a program may read, and may also make for its own tests

interface ReleasedOutcome {
  sql: string
  rows?: unknown[]
  columns?: string[]
  tables?: Tables
  error?: string
}

interface ReleasedCounterexample {
  tables: Tables
  arguments: unknown[]
  setupSql: string
  before: ReleasedOutcome
  after: ReleasedOutcome
  confirmedBy: Dialect | null
  difference: 'rows' | 'order' | 'columns' | 'error' | 'tables'
  relevantColumns: Record<string, string[]>
  inputs: Record<string, unknown>
  functions?: Record<string, { arguments: unknown[]; result: unknown }[]>
}

interface ReleasedResult {
  id: string
  file?: string
  line?: number
  verdict: 'proved' | 'checked' | 'refuted' | 'unknown' | 'unsupported' | 'invalid'
  bound: number
  seconds: number
  reason?: string
  counterexample?: ReleasedCounterexample
  notes?: string[]
  dependsOn?: string[]
  expect?: 'refuted'
  changedColumns?: { added: string[]; removed: string[] }
  accepted?: string
  timings?: Record<'parse' | 'prove' | 'encode' | 'search' | 'solve' | 'replay', number>
}

is<ReleasedResult>(some<Result>())
is<Result>(some<ReleasedResult>())
is<ReleasedResult['verdict']>(is<Verdict>(some<ReleasedResult['verdict']>()))
hasKeys<Result, Required<ReleasedResult>>()
hasKeys<Counterexample, Required<ReleasedCounterexample>>()
hasKeys<Counterexample['before'], Required<ReleasedOutcome>>()
hasKeys<Counterexample['after'], Required<ReleasedOutcome>>()

// Integrations

const options = {
  config: some<string>(),
  bound: some<number>(),
  timeout: some<number>(),
  allowUndecided: some<boolean>(),
  cache: some<boolean>(),
}
hasKeys<Options, typeof options>()
hasKeys<Parameters<typeof vite>[0], typeof options>()
hasKeys<Parameters<typeof rollup>[0], typeof options>()
hasKeys<Parameters<typeof esbuild>[0], typeof options>()
hasKeys<Parameters<typeof webpack>[0], typeof options>()
is<VitePlugin[]>([vite(), namedVite(options)])
is<RollupPlugin[]>([rollup(), namedRollup(options)])
is<EsbuildPlugin[]>([esbuild(), namedEsbuild(options)])
is<WebpackPluginInstance[]>([webpack(), namedWebpack(options)])
is<ESLint.Plugin>(eslint)
is<Linter.Config>(namedEslint.configs.recommended)

testRules()
testRules(is<Options>(options))
hasKeys<MatcherOptions, Omit<typeof inline & typeof configured & typeof limits, 'id' | 'before' | 'after'>>()
void is<Promise<void>[]>([
  expect(sides.after).toBeEquivalentTo(sides.before),
  expect(sides.after).not.toBeEquivalentTo(sides.before, is<MatcherOptions>({ ...comparing, ...limits })),
])
