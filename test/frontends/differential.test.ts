// The evaluator against JavaScript itself: for any arguments, exactly one path applies, and its SQL is Kysely's.
import { readFileSync } from 'node:fs'

import { fileURLToPath } from 'node:url'
import fg from 'fast-glob'
import fc from 'fast-check'
import { CamelCasePlugin, type KyselyPlugin } from 'kysely'
import { describe, expect, it, vi } from 'vitest'
import { createExtractor } from '../../src/frontends/kysely/extractor.js'
import type { Input } from '../../src/core/pair/pair.js'
import { expectAgreement, type RealRule } from './support/agreement.js'
import { few, number, options, text } from './support/arguments.js'

const declared = vi.hoisted((): RealRule[] => [])
vi.mock('verieql', () => ({ defineRule: (rule: RealRule) => declared.push(rule) }))

const root = fileURLToPath(new URL('../..', import.meta.url))

/** Arguments of the types that the inputs have. */
function argumentsFor(inputs: readonly Input[]): fc.Arbitrary<unknown[]> {
  const values = inputs.map(({ type, oneOf, array, mayBeNull, mayBeUndefined }) => {
    const scalars: Record<string, fc.Arbitrary<unknown>> = {
      number,
      boolean: fc.boolean(),
      date: number.map((n) => new Date(n)),
    }
    const one = oneOf ? fc.constantFrom(...oneOf) : (scalars[type] ?? text)
    const absent = [...(mayBeNull ? [fc.constant(null)] : []), ...(mayBeUndefined ? [fc.constant(undefined)] : [])]
    return fc.oneof(array ? few(one) : one, ...absent)
  })
  return fc.tuple(...values).map((drawn) => {
    const args: unknown[] = []
    inputs.forEach(({ path = [] }, index) => {
      const holder = path
        .slice(0, -1)
        .reduce<object>((parent, key) => ((parent as Record<string, object>)[key] ??= {}), args)
      Object.assign(holder, { [path.at(-1) ?? '']: drawn[index] })
    })
    return args
  })
}

async function bothReadingsOf(file: string, plugins: KyselyPlugin[] = []) {
  declared.length = 0
  vi.resetModules()
  await import(file)
  const { rules } = (await createExtractor({ root, dialect: 'postgres', plugins })).rules(file)
  expect(rules.map(({ id }) => id)).toEqual(declared.map(({ name }) => name))
  return rules.map((rule, index) => {
    if (rule.problem) throw new Error(`${rule.id}: ${rule.problem.describe()}`)
    return { pair: rule.pair, real: declared[index] as RealRule }
  })
}

describe('the extracted SQL is what Kysely sends', () => {
  const ruleFiles = fg
    .sync(['fixtures/kysely-cases/**/*rules.ts', 'rules/**/*.ts'], { cwd: root })
    .filter((file) => readFileSync(root + file, 'utf8').includes('defineRule('))

  it.each(ruleFiles)('for %s', async (file) => {
    for (const { pair, real } of await bothReadingsOf(root + file)) {
      const numRuns = pair.inputs.length > 0 ? 20 : 1
      await expectAgreement(pair, real, fc.sample(argumentsFor(pair.inputs), { seed: 1, numRuns }))
    }
  })

  it.each([[[]], [[new CamelCasePlugin({ upperCase: true })]]])('for each feature of the language', async (plugins) => {
    const samples = fc.sample(fc.tuple(options), { seed: 2, numRuns: 100 })
    const rules = await bothReadingsOf(`${root}fixtures/evaluator/features.ts`, plugins)
    expect(rules.length).toBeGreaterThan(30)
    for (const { pair, real } of rules) await expectAgreement(pair, real, samples, plugins)
  })
})
