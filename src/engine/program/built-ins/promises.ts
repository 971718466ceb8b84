// Promises. They are settled when they are made, so their methods run at once.
import type { CallState } from '../run/call-state.js'
import { itemsOf } from '../run/objects.js'
import { arrayOf, type BuiltIn, builtIn, objectOf, type Settled, Thrown, type Value } from '../values/value.js'

export function promiseMethod(state: CallState, promise: Settled, name: string): Value {
  const { isRejected, value } = promise
  const continued = (next: (args: readonly Value[]) => Value): Value =>
    builtIn(name, (args) => {
      const sent = state.pending.get(promise) ?? []
      state.pending.delete(promise)
      const result = state.promise(() => next(args))
      if (sent.length > 0) state.pending.set(result, [...sent, ...(state.pending.get(result) ?? [])])
      return result
    })
  const handled = (handler: Value): Value =>
    handler === undefined || handler === null ? promise : state.call(handler, [value])
  if (name === 'then') return continued((handlers) => handled(handlers[Number(isRejected)]))
  if (name === 'catch') return continued(([handler]) => handled(isRejected ? handler : undefined))
  if (name !== 'finally') return undefined
  return continued(([handler]) => {
    state.await(state.call(handler, []))
    return promise
  })
}

export function promiseClass(state: CallState): BuiltIn {
  const outcomes = (list: Value): Settled[] => itemsOf(state, list).map((item) => state.promise(() => item))
  const described = ({ isRejected, value }: Settled): Value =>
    objectOf(isRejected ? { status: 'rejected', reason: value } : { status: 'fulfilled', value })
  const members = {
    all: builtIn('all', ([list]) => state.promise(() => arrayOf(outcomes(list).map((each) => state.await(each))))),
    allSettled: builtIn('allSettled', ([list]) => state.promise(() => arrayOf(outcomes(list).map(described)))),
    resolve: builtIn('resolve', ([value]) => state.promise(() => value)),
    reject: builtIn('reject', ([reason]) =>
      state.promise(() => {
        throw new Thrown(reason)
      }),
    ),
  }
  return { kind: 'builtIn', name: 'Promise', members }
}
