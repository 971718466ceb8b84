// Calls one version of the function on one path.
import { createHash } from 'node:crypto'
import type { Program } from '../../../core/program/program.js'
import { getProperty } from '../built-ins/properties.js'
import type { Session } from '../database/session.js'
import type { Path } from '../values/path.js'
import { is, type Settled, Stuck, Thrown, type Value } from '../values/value.js'
import { CallState, NO_VARIABLES, type QueryLibrary } from './call-state.js'
import { call } from './calls.js'
import { evaluate } from './expressions.js'
import { given, UNTYPED } from './given.js'
import { execute } from './steps.js'

function declared(state: CallState, id: string): Value {
  const known = state.declarations.get(id)
  if (known) return known.value
  const code = state.program.declarations[id]
  if (!code) throw new Stuck(`uses \`${id}\`, which was not read`)
  const name = id.replace(/.*#/, '')
  // What cannot be worked out is an unknown, which both versions share if they define it alike.
  const unknown = (): Value =>
    given(state, `${name}@${createHash('sha256').update(JSON.stringify(code)).digest('hex').slice(0, 4)}`, UNTYPED)
  const cell: { value: Value } = { value: undefined }
  state.declarations.set(id, cell)
  const outer = state.defining
  state.defining = name
  try {
    cell.value =
      code.kind === 'class'
        ? { kind: 'class', code, parent: code.parent && parentOf(state, code.parent), statics: new Map() }
        : state.await(state.evaluate(code, NO_VARIABLES))
  } catch (error) {
    if (!(error instanceof Stuck || error instanceof Thrown)) throw error
    cell.value = unknown()
  } finally {
    state.defining = outer
  }
  return cell.value
}

/** A parent that a call makes, such as a mixin, may add any member. */
function parentOf(state: CallState, code: Parameters<CallState['evaluate']>[0]): Value {
  return code.kind === 'call' ? given(state, 'a parent class', UNTYPED) : state.evaluate(code, NO_VARIABLES)
}

export interface FinishedCall {
  readonly state: CallState
  /** What the caller gets once it has awaited the call. */
  readonly outcome: Settled
}

export function callProgram(
  program: Program,
  path: Path,
  session: Session,
  library: QueryLibrary,
  argumentsOf: (state: CallState) => Value[],
  runsReturnedQuery: boolean,
): FinishedCall {
  const state = new CallState(program, path, session, library, { evaluate, execute, call, get: getProperty, declared })
  const args = argumentsOf(state)
  const { entry } = program
  const self = entry.kind === 'get' ? state.evaluate(entry.object, NO_VARIABLES) : undefined
  const callee =
    entry.kind === 'get'
      ? state.get(self, state.evaluate(entry.key, NO_VARIABLES))
      : state.evaluate(entry, NO_VARIABLES)
  const outcome = state.promise(() => {
    const value = state.await(state.call(callee, args, self))
    return runsReturnedQuery && is(value, 'builder') ? state.call(state.get(value, 'execute'), []) : value
  })
  state.pending.delete(outcome)
  return { state, outcome }
}
