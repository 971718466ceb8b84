// Control over an engine that runs synchronously in this thread, as WebAssembly.
import { createContext, Script } from 'node:vm'
import { toDouble, type Numeric } from '../../core/algebra/numeric.js'

/** The engine was stopped, or broke, in the middle of its work. It must not be used again. */
export class EngineLost extends Error {}

const CALL = new Script('action()')
const context = createContext()

/**
 * Runs the action under a time limit. No timer can fire while WebAssembly runs, but the watchdog of `node:vm` can
 * interrupt it.
 */
export function withinSeconds<T>(seconds: number, action: () => T): T {
  context.action = action
  try {
    return CALL.runInContext(context, { timeout: Math.ceil(seconds * 1000) }) as T
  } catch (error) {
    const timedOut =
      typeof error === 'object' && error && 'code' in error && error.code === 'ERR_SCRIPT_EXECUTION_TIMEOUT'
    throw timedOut ? new EngineLost(`it was stopped after ${seconds} s`) : error
  } finally {
    context.action = undefined
  }
}

/**
 * Runs the action with the clock fixed. PGlite and sql.js read `Date.now`, and no other code can run meanwhile to see
 * the change.
 */
export function atInstant<T>(microseconds: Numeric, action: () => T): T {
  const realNow = Date.now
  // A third of a microsecond keeps the engine's own rounding from falling short.
  Date.now = () => (toDouble(microseconds) + 0.3) / 1000
  try {
    return action()
  } finally {
    Date.now = realNow
  }
}
