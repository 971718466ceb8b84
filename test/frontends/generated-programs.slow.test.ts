// The evaluator against JavaScript itself, on random programs.
import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { expectAgreement, type RealSide } from './support/agreement.js'
import { options } from './support/arguments.js'
import { pairIn, same } from './support/project.js'

it('extracts the SQL that Kysely sends, for generated programs', async () => {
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
        fc.tuple(tie('value'), fc.constantFrom('??', '||', '&&'), tie('value')).map((parts) => `(${parts.join(' ')})`),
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
