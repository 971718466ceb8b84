// Shrinks a contradicted pair, and prints the SQL that reproduces it.
import { zip } from '../../src/core/algebra/lists.js'
import type { EngineOutcome } from '../../src/engine/replay/index.js'
import { print, simplifications } from '../differential/generate/text.js'
import { judge, passOf, type Campaign, type Pass, type Trial } from './campaign.js'
import { insertsOf } from './databases.js'
import { rowsOf, runOn } from './oracle.js'
import { isUsable, sidesOf } from './pairs.js'

const CANDIDATES_A_STEP = 40

async function shorter(trial: Trial, campaign: Campaign): Promise<Trial | undefined> {
  const { schema, run } = trial
  if (!run) return undefined
  const { length } = print(trial.pair)
  const candidates = [...new Map(simplifications(trial.pair).map((pair) => [print(pair), pair]))]
    .filter(([text, pair]) => text.length < length && isUsable(pair, campaign.dialect))
    .sort(([a], [b]) => a.length - b.length)
  const passes: Pass[] = []
  for (const [, pair] of candidates.slice(0, CANDIDATES_A_STEP)) {
    const pass = await passOf(schema, pair, false, campaign)
    if (pass) passes.push(pass)
  }
  const runs = await runOn(
    schema,
    run.database,
    passes.map(({ pair }) => sidesOf(pair)),
    campaign,
  )
  for (const [pass, own] of zip(passes, runs))
    if ((await judge(schema, pass, [own])).status === 'wrongPass') return { ...trial, pair: pass.pair, run: own }
  return undefined
}

/** A shorter pair that is still proved, and still contradicted on the same database. */
export async function shrink(trial: Trial, campaign: Campaign): Promise<Trial> {
  const next = await shorter(trial, campaign)
  return next ? shrink(next, campaign) : trial
}

function describeOutcome(outcome: EngineOutcome): string {
  if ('error' in outcome) return outcome.error
  return [outcome, ...outcome.tables.values()].map((rows) => rowsOf(rows).join(' ') || 'no rows').join('; ')
}

export function describeTrial({ schema, pair, status, run, error }: Trial): string {
  const [before, after] = sidesOf(pair)
  const isUsed = (line: string): boolean => before.includes('v1') || before.includes(line.split(' ')[2] ?? '')
  const setup = [schema.stored.ddl, ...(run ? [insertsOf(schema, run.database)] : [])].join('\n')
  return [
    `-- ${schema.stored.dialect}: ${status}${run ? ` on ${run.database.values} values` : ''}`,
    ...(error instanceof Error ? [String(error.stack)] : []),
    ...setup.split('\n').filter(isUsed),
    ...(run && `${before}${after}`.includes('@') ? [`-- arguments: ${JSON.stringify(run.database.args)}`] : []),
    `${before};${run ? ` -- ${describeOutcome(run.before)}` : ''}`,
    `${after};${run ? ` -- ${describeOutcome(run.after)}` : ''}`,
  ].join('\n')
}
