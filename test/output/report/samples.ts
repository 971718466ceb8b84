import type { Counterexample, Result } from '../../../src/core/pair/result.js'
import type { Report } from '../../../src/commands/report.js'

export const counterexample: Counterexample = {
  tables: {
    users: [{ id: 1, email: 'a', age: null }],
    orders: [
      { id: 1, user_id: 1, total: 0 },
      { id: 2, user_id: 1, total: 0 },
    ],
  },
  relevantColumns: { users: ['id', 'email'], orders: ['user_id'], bans: ['user_id'] },
  arguments: ['paid'],
  inputs: { status: 'paid' },
  setupSql: "insert into users values (1, 'a', null);",
  before: { sql: 'select 1', columns: ['email'], rows: [{ email: 'a' }] },
  after: { sql: 'select 2', columns: ['email'], rows: [{ email: 'a' }, { email: 'a' }] },
  confirmedBy: 'postgres',
  difference: 'rows',
}

export function result(fields: Partial<Result>): Result {
  return { id: 'rule', verdict: 'checked', bound: 3, seconds: 0.25, ...fields }
}

export function report(...results: Result[]): Report {
  return { results, subject: ['rule', 'rules'], allowUndecided: false }
}
