// The names by which Kysely's calls are known. This module is on the start-up path, and must stay free of ts-morph.
import type { QueryKind } from '../extractor.js'

export const QUERY_STARTS: ReadonlyMap<string, QueryKind> = new Map([
  ['selectFrom', 'select'],
  ['selectNoFrom', 'select'],
  ['insertInto', 'insert'],
  ['replaceInto', 'insert'],
  ['updateTable', 'update'],
  ['deleteFrom', 'delete'],
  ['mergeInto', 'merge'],
])

export const RUNS_QUERY = /^(?:execute|executeTakeFirst|executeTakeFirstOrThrow|executeQuery|stream)$/

const RULE = /defineRule|@equivalentTo/
const QUERY =
  /\b(?:selectFrom|selectNoFrom|insertInto|replaceInto|updateTable|deleteFrom|mergeInto)\b|\.\s*(?:execute(?:TakeFirst(?:OrThrow)?|Query)?|where|whereRef|\$if|\$call)\s*[(<]|\.stream\(\d*\)/

/** False only if the source text declares no rule. */
export function mayHoldRule(text: string): boolean {
  return RULE.test(text)
}

/** False only if the source text starts, filters or runs no query. */
export function mayHoldQuery(text: string): boolean {
  return QUERY.test(text)
}
