// Gives each .sql file below this folder to the package's `verify`. test/README.md describes the format.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect } from 'vitest'
import type { Dialect } from '../../src/core/dialect.js'
import { type Result, verify } from '../../src/index.js'
import { proves } from '../engine/prove/support.js'
import { type CaseFile, type Suite, textsIn } from '../setup/case-file.js'

const comparisonKeys = ['connection', 'assume', 'asSets', 'columns', 'functions']
const limitKeys = ['bound', 'timeout', 'prove', 'explain']
const expectationKeys = ['verdict', 'reason', 'difference', 'withoutProver', 'proverAlone']

function comparisonOf(file: CaseFile, path: string) {
  const { before, after, schema, ...others } = Object.fromEntries(file.sections)
  if (before === undefined || after === undefined || Object.keys(others).length > 0)
    throw new Error('the sections are "-- schema --" (optional), "-- before --" and "-- after --"')
  const shared = join(dirname(path), 'schema.sql')
  if (schema === undefined && !existsSync(shared)) throw new Error('no "-- schema --", and no schema.sql in the folder')
  return {
    dialect: (file.text('dialect') ?? 'postgres') as Dialect,
    schema: schema ?? readFileSync(shared, 'utf8'),
    before: before.trim(),
    after: after.trim(),
    ...file.values(comparisonKeys),
  }
}

function expectVerdict({ verdict, reason, counterexample }: Result, wanted: string) {
  expect(verdict, reason ?? (counterexample && JSON.stringify(counterexample).slice(0, 2000))).toBe(wanted)
}

async function run(file: CaseFile, path: string) {
  const comparison = comparisonOf(file, path)

  // Sampling refutes most wrong rewrites before the prover sees them.
  const proverAlone = file.text('proverAlone')
  if (proverAlone) {
    if (comparisonKeys.some((key) => key !== 'connection' && key in comparison))
      throw new Error('"proverAlone" takes a pair without options')
    const { dialect, schema, before, after } = comparison
    expect((await proves(dialect, schema, before, after)) ? 'proved' : 'unproved').toBe(proverAlone)
    if (file.keys.every((key) => ['about', 'dialect', 'proverAlone'].includes(key))) return
  }

  // The time-out only guards against a hang, so that a busy machine gets the same verdicts.
  const limits = { timeout: 100, ...file.values(limitKeys) }
  const result = await verify(comparison, limits)
  expectVerdict(result, file.required('verdict'))
  if (file.text('reason')) expect(result.reason).toContain(file.text('reason'))
  if (file.text('difference')) expect(result.counterexample?.difference).toBe(file.text('difference'))
  file.expectDetails(result, textsIn(result).join('\n'))

  const withoutProver = file.text('withoutProver')
  if (withoutProver) expectVerdict(await verify(comparison, { ...limits, prove: false }), withoutProver)
}

export const pairs: Suite = {
  folder: fileURLToPath(new URL('.', import.meta.url)),
  patterns: ['**/*.sql', '!**/schema.sql'],
  keys: ['dialect', ...comparisonKeys, ...limitKeys, ...expectationKeys],
  pathPrefix: 'result.',
  run,
}
