// Judges each function-level fixture, runs both of its versions for real, and expects the two to agree.
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, describe, expect, it } from 'vitest'
import { at } from '../../../src/core/algebra/lists.js'
import type { Counterexample } from '../../../src/core/pair/result.js'
import { Random } from '../../../src/engine/search/index.js'
import { loadParser } from '../../../src/sql/index.js'
import { readSchema } from '../../../src/sql/schema/index.js'
import { repository } from '../../setup/scratch.js'
import { argumentOf, type Callable, load, plain, RealDatabase, rowsOf } from './real.js'
import { judge, type Twin, twinOfCase, twins } from './twins.js'

const SAMPLES = 25
const real = new RealDatabase()
afterAll(() => real.close())

const folder = join(repository, 'test/projects/functions')
const cases = await Promise.all(
  readdirSync(folder)
    .filter((name) => name.endsWith('.case'))
    .map((name) => twinOfCase(name, readFileSync(join(folder, name), 'utf8'))),
)

async function versionsOf({ sources, paths }: Twin) {
  const versions: Callable[] = []
  for (const [index, source] of sources.entries())
    versions.push(
      at(paths, index).reduce(
        (owner: unknown, name) => Reflect.get(owner as object, name),
        await load(source),
      ) as Callable,
    )
  return versions as [Callable, Callable]
}

/** A date in a counterexample is its text. */
const withDates = (data: unknown): unknown =>
  JSON.parse(JSON.stringify(data), (_, value: unknown) =>
    typeof value === 'string' && /^\d{4}-.*Z$/.test(value) ? new Date(value) : value,
  )

async function expectToOccur(twin: Twin, counterexample: Counterexample) {
  const [before, after] = await versionsOf(twin)
  const args = counterexample.arguments.map((value) => (value === undefined ? value : withDates(value)))
  const run = (callee: Callable) => real.call(callee, counterexample.setupSql, args, false)
  const [left, right] = [await run(before), await run(after)]
  expect([right.outcome, right.tables]).not.toEqual([left.outcome, left.tables])
  for (const [{ outcome }, shown] of [
    [left, counterexample.before],
    [right, counterexample.after],
  ] as const) {
    expect('error' in outcome).toBe(shown.error !== undefined)
    const isComparable =
      'returned' in outcome &&
      !/generated|"date"/.test(JSON.stringify(outcome)) &&
      shown.returned !== '(a db or a query)'
    if (isComparable) expect(outcome.returned).toEqual(plain(shown.returned, false))
  }
}

async function* samplesOf(twin: Twin, tables: Parameters<typeof rowsOf>[1]) {
  const [before, after] = await versionsOf(twin)
  const random = new Random(1)
  for (let count = 0; count < SAMPLES; count++) {
    const setup = rowsOf(random, tables)
    const args = twin
      .programs()
      .before.parameters.slice(1)
      .map(({ name, shape }) => argumentOf(random, shape, name === 'id'))
    const run = (callee: Callable) => real.call(callee, setup, args, twin.title.includes('InAnyOrder'))
    yield [await run(before), await run(after)] as const
  }
}

describe.each([...twins, ...cases.flatMap((each) => each ?? [])])('$title', (twin) => {
  it('has the verdict that running it bears out', async () => {
    await loadParser()
    const tables = [...readSchema(twin.schema).tables.values()]
    await real.define(at(twin.schema.files, 0).text, tables)
    const { outcome, counterexample, reason, changedColumns, assumes } = await judge(twin)
    expect(outcome, reason).toBe(twin.expected)
    // PGlite sorts by code point and `localeCompare` does not, which the pass has to name.
    if (twin.title.includes('ByCollation')) expect(assumes?.join()).toContain('localeCompare')
    // The real clock is not that of a counterexample, so one that reads it is borne out by the samples instead.
    if (counterexample && !('now()' in counterexample.inputs)) return expectToOccur(twin, counterexample)

    const withoutAdded = (data: unknown): unknown =>
      JSON.parse(
        JSON.stringify(data, (key, value: unknown) => (changedColumns?.added.includes(key) ? undefined : value)),
      )
    // Which new row gets which key is the engine's choice.
    const withoutKeys = (tables: unknown[]) =>
      twin.title.includes('WithNewKeys')
        ? tables.map((rows) =>
            plain(
              (rows as object[]).map((row) => ({ ...row, id: 0 })),
              true,
            ),
          )
        : tables
    const changesType = twin.title.includes('OfAType')
    let [compared, differing] = [0, 0]
    for await (const [before, after] of samplesOf(twin, tables)) {
      if (outcome === 'silent') expect(after.sent).toEqual(before.sent)
      // The calls on which the database rejects the earlier version are not compared.
      if ('code' in before.outcome && before.outcome.code !== undefined) continue
      compared++
      const [left, right] = [before, after].map((call) => [withoutAdded(call.outcome), withoutKeys(call.tables)])
      if (outcome === 'passes' || (outcome === 'warns' && !changesType)) expect(right).toEqual(left)
      differing += Number(JSON.stringify(left) !== JSON.stringify(right))
    }
    expect(compared).toBeGreaterThan(0)
    if (outcome === 'refuted' || changesType) expect(differing).toBeGreaterThan(0)
  })
})
