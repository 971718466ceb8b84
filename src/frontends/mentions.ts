// Text tests that spare most files from being parsed. This module must stay free of ts-morph.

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
