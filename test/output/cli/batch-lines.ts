import type { Result } from '../../../src/core/pair/result.js'
import { schema } from './verieql.js'

export function line(id: string, before: string, after: string, extra: object = {}) {
  const query = (condition: string) => `select id from users where ${condition}`
  return `${JSON.stringify({ id, dialect: 'sqlite', schema, before: query(before), after: query(after), ...extra })}\n`
}

export const parse = (stdout: string) =>
  stdout
    .trimEnd()
    .split('\n')
    .map((text) => JSON.parse(text) as Result)
