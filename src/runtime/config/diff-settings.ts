// The config's `diff` key.
import type { FailOn } from './define-config.js'
import { choiceOf, mismatch, recordOf } from './values.js'

export interface DiffSettings {
  readonly failOn?: FailOn
  /** The parts of a RegExp, since settings are cached as JSON. */
  readonly refactorPattern?: { readonly source: string; readonly flags: string }
}

export function failOnOf(value: unknown, name: string): FailOn {
  return choiceOf(value, name, ['change', 'refactor', 'never'])
}

function patternOf(value: unknown, name: string): DiffSettings['refactorPattern'] {
  if (!(value instanceof RegExp)) throw mismatch(value, name, 'a regular expression, such as /^\\[refactor]/')
  // With `g` or `y`, each test would start where the last one ended.
  return { source: value.source, flags: value.flags.replace(/[gy]/g, '') }
}

export function diffSettingsOf(value: unknown): DiffSettings {
  const { failOn, refactorPattern } = recordOf(value ?? {}, 'diff', ['failOn', 'refactorPattern'])
  return {
    failOn: failOn === undefined ? undefined : failOnOf(failOn, 'diff.failOn'),
    refactorPattern: refactorPattern === undefined ? undefined : patternOf(refactorPattern, 'diff.refactorPattern'),
  }
}
