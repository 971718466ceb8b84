// The real engine as one pair sees it.
import type { SchemaSource } from '../../core/pair/pair.js'
import { REPLAY_RULES } from '../replay/dialects.js'
import { replay, type Replayed, type ReplayOptions, type ReplayRequest } from '../replay/index.js'
import type { Clock } from './clock.js'

const started = new Set<string>()

export function forgetEngines(): void {
  started.clear()
}

export function hasEngine({ dialect }: SchemaSource, { mysqlUrl }: ReplayOptions): boolean {
  return !REPLAY_RULES[dialect].needsServer || mysqlUrl !== undefined
}

/** The first request to an engine counts as start-up. */
export function askEngine(request: ReplayRequest, options: ReplayOptions, clock: Clock): Promise<Replayed> {
  const { dialect } = request.source
  const stage = started.has(dialect) ? 'replay' : 'startup'
  started.add(dialect)
  return clock.during(stage, () => replay(request, options))
}
