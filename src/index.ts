// Applications import this for `defineRule`, so it loads nothing until `verify` is called.
import type { Comparison, Limits } from './core/api/comparison.js'
import type { Result } from './core/pair/result.js'

export { type Config, defineConfig } from './runtime/config/define-config.js'
export { type Assumptions, defineRule, type Rule } from './core/api/define-rule.js'
export type { Counterexample, Result, Verdict } from './core/pair/result.js'
export type { Comparison, Limits }

/**
 * Asks whether `after` returns only what `before` could have returned, on every database that the schema allows.
 * Bad input is a result with the verdict `invalid`, not an exception. Nothing is left that keeps the process alive.
 *
 * @example
 * const result = await verify({
 *   dialect: 'postgres',
 *   schema: 'create table users (id integer primary key, age integer)',
 *   before: 'select count(*) from users',
 *   after: 'select count(age) from users',
 * })
 * result.verdict // 'refuted'
 */
export async function verify(comparison: Comparison, limits: Limits = {}): Promise<Result> {
  const { verifyOnce } = await import('./commands/compare/verify-once.js')
  return verifyOnce(comparison, limits)
}
