import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { extractorFor, MAIN } from './support/project.js'

describe('mutated source', () => {
  it('gives results or problems, and never a crash', async () => {
    const read = (name: string) => readFileSync(new URL(`../../fixtures/evaluator/${name}.ts`, import.meta.url), 'utf8')
    const [imports = '', body = ''] = read('features')
      .replace(/^import \{ (?:sql|defineRule) \}.*/gm, '')
      .split(/const features.*/)
    const features = body
      .replace(/\n\}\n[^]*/, '')
      .split(/\n(?= {2}\w+(?:: |\())/)
      .filter(Boolean)
    const words = [
      ...new Set(body.match(/\w+|'[^']*'/g)),
      'null',
      'undefined',
      'this',
      '[]',
      '{}',
      '(() => 1)',
      'o',
      'db',
      '1n',
      '/a/',
    ]
    const mutation = fc.tuple(
      fc.constantFrom(...features),
      fc.array(fc.tuple(fc.nat(), fc.constantFrom(...words)), { minLength: 1, maxLength: 3 }),
    )
    const outcomes = new Set<string>()
    for (const [feature, edits] of fc.sample(mutation, { seed: Number(process.env['SEED'] ?? 5), numRuns: 250 })) {
      const pieces = feature.split(/(\w+|'[^']*')/)
      for (const [position, word] of edits) pieces[(position % (pieces.length >> 1)) * 2 + 1] = word
      const code = `${imports} const all = { ${pieces.join('')} }
        for (const side of Object.values(all)) defineRule({ name: 'r', before: side, after: side })`
      const extractor = await extractorFor(code, { others: { 'helpers.ts': read('helpers') } })
      for (const { problem } of [
        ...extractor.rules(MAIN).rules,
        ...extractor.queries(MAIN, { sample: true }).queries,
      ]) {
        if (problem) expect(problem.place?.line, `${problem.message} in ${code}`).toBeGreaterThan(0)
        outcomes.add(problem?.verdict ?? 'ok')
      }
    }
    expect([...outcomes].sort()).toEqual(['invalid', 'ok', 'unsupported'])
  })
})
