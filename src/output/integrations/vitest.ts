import { resolve } from 'node:path'
// Stays in the declarations, where Vitest's own types have to be loaded before they are extended.
import 'vitest'
import { afterAll, describe, expect, test } from 'vitest'
import type { Comparison, Limits, Query } from '../../core/api/comparison.js'
import { invalid } from '../../core/problem.js'
import { standingOf } from '../../commands/report.js'
import { describeResult } from '../report/formats/terminal.js'
import { printable } from '../report/text.js'
import { checkRules, findAllRules } from '../../commands/check/check.js'
import { Pool } from '../../runtime/workers/pool.js'
import { verifyOnce } from '../../commands/compare/verify-once.js'
import { describeProblem, failure, projectFor } from './common.js'
import type { Options } from './options.js'

export type { Options }

type WithoutSides<T> = T extends unknown ? Omit<T, 'id' | 'before' | 'after'> : never

/** What `verify` takes besides the two queries. Without `dialect` and `schema`, the nearest config gives them. */
export type MatcherOptions = WithoutSides<Comparison> & Limits

declare module 'vitest' {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any, @typescript-eslint/no-unused-vars -- as Vitest declares it
  interface Assertion<T = any> {
    /**
     * Passes if the query returns only what `before` could have returned. With `.not`, only on a counterexample.
     *
     * @example
     * await expect(users.select('email')).toBeEquivalentTo(users.select('email').distinct())
     */
    toBeEquivalentTo(before: Query, options?: MatcherOptions): Promise<void>
  }
}

expect.extend({
  async toBeEquivalentTo(after: Query, before: Query, options: MatcherOptions = {}) {
    const result = await verifyOnce({ ...options, before, after }, options)
    const standing = standingOf(result, false)
    // What could not be checked is evidence for neither, so it fails with `.not` too.
    const pass = standing === 'error' ? this.isNot : standing === 'passed'
    const expectation = this.isNot ? 'a counterexample' : 'the queries to be equivalent'
    return { pass, message: () => `expected ${expectation}\n\n${describeResult(result)}` }
  },
})

async function declareTests(options: Options): Promise<void> {
  const project = await projectFor(process.cwd(), options)
  const pool = new Pool()
  const { rules, error } = await findAllRules(project, pool)
  if (error !== undefined) throw invalid(error)
  if (rules.length === 0) test.skip('the plugins under test change no query')
  afterAll(() => pool.close())
  for (const rule of rules) {
    // The pool enforces the rule's own time limit, which leaves out the start of the solver and the engine.
    test(printable(rule.id), { timeout: 0 }, async ({ skip }) => {
      const { results, notes } = await checkRules(project, [rule], pool, options)
      for (const result of results) {
        const standing = standingOf(result, options.allowUndecided ?? false)
        if (standing === 'passed') continue
        const message = describeResult({ ...result, file: undefined, notes: [...(result.notes ?? []), ...notes] })
        if (standing === 'warning') skip(message)
        throw failure(message, `${resolve(project.cwd, rule.file)}:${rule.line}`)
      }
    })
  }
}

/**
 * Declares one test for each of the project's rules, under the rule's name.
 *
 * @example
 * // rules.test.ts
 * import { testRules } from 'verieql/vitest'
 *
 * testRules()
 */
export function testRules(options: Options = {}): void {
  describe('verieql', () =>
    declareTests(options).catch((error: unknown) => {
      const message = describeProblem(error)
      test('finds the rules', () => {
        throw failure(message)
      })
    }))
}
