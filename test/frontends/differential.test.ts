// The evaluator against JavaScript itself: for any arguments, exactly one path applies, and its SQL is Kysely's.
import { readFileSync } from 'node:fs'
import { runInNewContext } from 'node:vm'
import { fileURLToPath } from 'node:url'
import fg from 'fast-glob'
import fc from 'fast-check'
import { CamelCasePlugin, type KyselyPlugin } from 'kysely'
import { describe, expect, it, vi } from 'vitest'
import { createExtractor } from '../../src/frontends/kysely/extractor.js'
import type { Input, Pair } from '../../src/core/pair/pair.js'
import { extractedOutcomes, realOutcome, type RealSide } from './support/agreement.js'
import { pairIn, same } from './support/project.js'

type RealRule = { name: string; before: RealSide; after: RealSide }

const declared = vi.hoisted((): RealRule[] => [])
vi.mock('verieql', () => ({ defineRule: (rule: RealRule) => declared.push(rule) }))

const root = fileURLToPath(new URL('../..', import.meta.url))

const number = fc.integer({ min: -1, max: 3 })
const text = fc.constantFrom('', 'a', 'b')
const maybe = <T>(value: fc.Arbitrary<T>) => fc.oneof(fc.constant(undefined), value)
const few = <T>(value: fc.Arbitrary<T>) => fc.array(value, { maxLength: 3 })
const options = fc.record(
  {
    n: number,
    text: fc.oneof(text, fc.constant(null)),
    flag: fc.boolean(),
    sort: fc.constantFrom('id', 'name', 'age'),
    direction: fc.constantFrom('asc', 'desc'),
    ids: few(number),
    tags: few(text),
    range: fc.record({ from: number, to: number }, { requiredKeys: ['from'] }),
    people: few(fc.record({ name: text, age: maybe(number) })),
  },
  { requiredKeys: ['sort', 'ids', 'people'] },
)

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

async function expectAgreement(
  pair: Omit<Pair, 'schema'>,
  real: RealRule,
  samples: unknown[][],
  plugins: KyselyPlugin[] = [],
) {
  for (const args of samples) {
    for (const name of real.before === real.after ? (['before'] as const) : (['before', 'after'] as const)) {
      const expected = await realOutcome(real[name], args, plugins)
      expect(extractedOutcomes(pair[name], pair.inputs, args), `${real.name} ${name} ${JSON.stringify(args)}`).toEqual([
        expected,
      ])
    }
  }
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

  it('for generated programs', async () => {
    const { program } = fc.letrec<{ value: string; test: string; statement: string; block: string; program: string }>(
      (tie) => ({
        value: fc.oneof(
          { maxDepth: 2 },
          fc.constantFrom(
            'o.n',
            'o.text',
            'o.flag',
            'o.sort',
            'o.range?.to',
            'o.ids[1]',
            'x',
            'box.v',
            'list.length',
            'list[0]',
            '0',
            "''",
            "'a'",
            'null',
          ),
          fc
            .tuple(tie('value'), fc.constantFrom('??', '||', '&&'), tie('value'))
            .map((parts) => `(${parts.join(' ')})`),
          fc.tuple(tie('test'), tie('value'), tie('value')).map(([a, b, c]) => `(${a} ? ${b} : ${c})`),
        ),
        test: fc.oneof(
          { maxDepth: 2 },
          fc.constantFrom(
            'o.flag',
            '!o.n',
            'o.ids.length > 1',
            "o.sort === 'id'",
            'o.tags?.length',
            'o.range',
            "'v' in box",
          ),
          tie('value'),
          fc
            .tuple(tie('value'), fc.constantFrom('=== undefined', '!== null', '== null', "=== 'a'", '=== 0'))
            .map((parts) => `(${parts.join(' ')})`),
        ),
        statement: fc.oneof(
          { maxDepth: 2 },
          fc
            .tuple(
              fc.constantFrom(
                'x = @',
                'x ??= @',
                'box.v = @',
                'list.push(@)',
                'list = [@, ...list]',
                'q = q.where("a", "=", @)',
                'q = q.limit(@)',
              ),
              tie('value'),
            )
            .map(([form, value]) => `${form.replace('@', value)};`),
          fc
            .tuple(
              tie('test'),
              fc.constantFrom(
                'return q',
                'throw new Error()',
                'delete box.v',
                'list.pop()',
                'box = { ...box }',
                'q = q.select("b")',
              ),
            )
            .map(([test, action]) => `if (${test}) ${action};`),
          fc.tuple(tie('test'), tie('block'), tie('block')).map(([test, yes, no]) => `if (${test}) ${yes} else ${no}`),
          fc
            .tuple(tie('test'), fc.constantFrom('break', 'continue'), tie('block'))
            .map(([test, jump, body]) => `for (const id of o.ids) { if (${test}) ${jump}; x = id; ${body} }`),
          fc
            .tuple(tie('block'), fc.constantFrom('catch', 'finally'), tie('block'))
            .map((parts) => `try ${parts.join(' ')}`),
          tie('block').map((body) => `(() => ${body})();`),
        ),
        block: fc
          .array(tie('statement'), { minLength: 1, maxLength: 2 })
          .map((statements) => `{ ${statements.join(' ')} }`),
        program: fc
          .array(tie('statement'), { minLength: 2, maxLength: 4 })
          .map(
            (statements) =>
              `let q = db.selectFrom('t').select('a'), x, box = { v: 1 }, list = []; ${statements.join(' ')} return q.where('x', '=', x).where('v', '=', box.v).where('n', '=', list.length)`,
          ),
      }),
    )
    const type = `{ n?: number; text?: string | null; flag?: boolean; sort: 'id' | 'name' | 'age'; ids: number[]; tags?: string[]; range?: { from: number; to?: number } }`
    const samples = fc.sample(fc.tuple(options), { seed: 3, numRuns: 25 })
    const programs = fc.sample(program, { seed: Number(process.env['SEED'] ?? 4), numRuns: 120 })
    let compared = 0
    for (const body of programs) {
      const pair = await pairIn(same(`(db: Db, o: ${type}) => { ${body} }`)).catch((problem: unknown) => {
        expect(String(problem)).toMatch(/always throws|too large|cannot follow/)
      })
      if (!pair) continue
      const side = runInNewContext(`(db, o) => { ${body} }`) as RealSide
      await expectAgreement(pair, { name: body, before: side, after: side }, samples)
      compared++
    }
    expect(compared).toBeGreaterThan(100)
  })
})
