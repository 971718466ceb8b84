// Transactions, which Kysely opens on a `db`.
import type { CallState } from '../../../engine/program/run/call-state.js'
import {
  type Builder,
  builtIn,
  type Channel,
  errorOf,
  objectOf,
  Stuck,
  Thrown,
  type Value,
} from '../../../engine/program/values/value.js'

type Transaction = NonNullable<Channel['transaction']>

const rollbacks = new WeakMap<Transaction, () => void>()

function begin(state: CallState, db: Builder, settings: string): { trx: Builder; transaction: Transaction } {
  if (db.channel?.transaction)
    throw new Thrown(errorOf('Error', 'calling the transaction method for a Transaction is not supported'))
  const transaction: Transaction = { settings }
  rollbacks.set(transaction, state.session.mark())
  return { trx: { ...db, channel: { source: db.channel?.source ?? '', transaction } }, transaction }
}

function commit({ hasFailed }: Transaction): void {
  if (hasFailed) throw new Stuck('carries on in a transaction after one of its statements failed')
}

function opener(state: CallState, settings: string, execute: (settings: string, callback: Value) => Value): Value {
  const setting = builtIn('set', ([value]) =>
    opener(state, `${settings} ${typeof value === 'string' ? value : '?'}`.trim(), execute),
  )
  const run = builtIn('execute', ([callback]) => state.promise(() => execute(settings, callback)))
  return objectOf({ setIsolationLevel: setting, setAccessMode: setting, execute: run })
}

function inTransaction(state: CallState, db: Builder, settings: string, callback: Value): Value {
  const { trx, transaction } = begin(state, db, settings)
  try {
    const result = state.await(state.call(callback, [trx]))
    commit(transaction)
    return result
  } catch (error) {
    if (error instanceof Thrown) rollbacks.get(transaction)?.()
    throw error
  }
}

/** Undefined if the member has nothing to do with transactions. */
export function transactionMember(state: CallState, db: Builder, name: string): { value: Value } | undefined {
  const { source = '', transaction } = db.channel ?? {}
  const opens = (execute: (settings: string, callback: Value) => Value): { value: Value } => ({
    value: builtIn(name, () => opener(state, '', execute)),
  })
  switch (name) {
    case 'isTransaction':
      return {
        value:
          transaction !== undefined ||
          (source !== '' && state.path.decide(state.path.universe.flag(source, 'is a transaction'))),
      }
    case 'transaction':
      return opens((settings, callback) => inTransaction(state, db, settings, callback))
    case 'connection':
      return opens((_, callback) => state.call(callback, [db]))
    case 'startTransaction':
      return opens((settings) => begin(state, db, settings).trx)
    case 'commit':
    case 'rollback':
      if (!transaction) throw new Stuck('ends a transaction that its caller opened')
      return opens(() => {
        if (name === 'commit') commit(transaction)
        else rollbacks.get(transaction)?.()
        return undefined
      })
    default:
      return undefined
  }
}
