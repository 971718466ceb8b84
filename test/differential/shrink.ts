// Makes a failing trial as small as it can be while it fails in the same way.
import { zip } from '../../src/core/algebra/lists.js'
import type { ReplayOptions } from '../../src/engine/replay/index.js'
import { judge, onEngine, type Status, type Trial } from './compare.js'
import { meetsEngineBug } from './engine-bugs.js'
import { print, simplifications, type Part } from './generate/text.js'
import { withFields, type Contents } from './generate/test-schema.js'

/** Candidates go to the engine in groups, since each call to a MySQL server creates a database. */
const GROUP = 150

async function firstFailing(
  trial: Trial,
  status: Status,
  contents: Contents,
  statements: readonly Part[],
  options: ReplayOptions,
) {
  const outcomes = await onEngine(trial.testSchema, contents, statements, options)
  if (typeof outcomes === 'string') return undefined
  for (const [statement, engine] of zip(statements, outcomes)) {
    const candidate = { ...trial, contents, statement, engine }
    if ((await judge(candidate)).status === status) return candidate
  }
  return undefined
}

async function withShorterStatement(trial: Trial, status: Status, options: ReplayOptions) {
  const { length } = print(trial.statement)
  const shorter = [...new Map(simplifications(trial.statement).map((candidate) => [print(candidate), candidate]))]
    .filter(([text]) => text.length < length && !meetsEngineBug(text, trial.testSchema.dialect))
    .sort(([a], [b]) => a.length - b.length)
    .map(([, candidate]) => candidate)
  for (let start = 0; start < shorter.length; start += GROUP) {
    const found = await firstFailing(trial, status, trial.contents, shorter.slice(start, start + GROUP), options)
    if (found) return found
  }
  return undefined
}

export async function shrink(failing: Trial, status: Status, options: ReplayOptions): Promise<Trial> {
  let trial = failing
  for (let next; (next = await withShorterStatement(trial, status, options));) trial = next
  const words = new Set(['id', 'a', 's', ...print(trial.statement).split(/\W+/)])
  const narrow = { ...trial, testSchema: withFields(trial.testSchema, ({ name }) => words.has(name)) }
  trial = (await firstFailing(narrow, status, trial.contents, [trial.statement], options)) ?? trial
  // Children go first, so that their parents can follow.
  for (const [table, rows] of [...trial.contents].reverse()) {
    for (const removed of [rows, ...rows.toReversed().map((row) => [row])]) {
      const current = trial.contents.get(table) ?? []
      if (current.length === 0) break
      const contents = new Map(trial.contents).set(
        table,
        current.filter((row) => !removed.includes(row)),
      )
      trial = (await firstFailing(trial, status, contents, [trial.statement], options)) ?? trial
    }
  }
  return trial
}
