// A value that is only known at run time leaves a hole in a statement. Often the rest of the statement still counts.
import { HOLE, type ScriptStatement } from '../../../sql/schema/index.js'

export interface Salvaged {
  /** The statement without the parts that have holes. */
  readonly sql: string
  /** What was left out, as statements with holes. */
  readonly missing: readonly string[]
}

const TABLE_NAME = /^(?:create|alter)(?: \w+)? table(?: if(?: not)? exists)? ((?:"[^"]*"|`[^`]*`|[\w.])+)/i
const MATERIALIZED_VIEW = /^create materialized view /i
const COMPARED_HOLE = new RegExp(`(?<=[=<>]\\s*|\\bin\\s*\\([^()]*)(?<![\\w'"])${HOLE}\\b`, 'gi')
const UNKNOWN_DEFAULT = new RegExp(`\\b(set )?default '?${HOLE}'?(?![\\w:])`, 'gi')

/** Undefined if a hole remains. */
export function salvage(statement: ScriptStatement): Salvaged | undefined {
  const { text } = statement
  if (!text.includes(HOLE)) return { sql: text, missing: [] }
  const table = TABLE_NAME.exec(text)?.[1]
  const missing: string[] = []
  // Only the columns of a materialized view are used, and they do not depend on what its query compares with.
  let sql = MATERIALIZED_VIEW.test(text) ? text.replace(COMPARED_HOLE, 'null') : text
  if (table !== undefined) {
    const checked = withoutUnknownChecks(statement)
    if (checked !== text) missing.push(`alter table ${table} add check (${HOLE})`)
    sql = checked.replace(UNKNOWN_DEFAULT, (_, set?: string) => (set ? 'drop default' : ''))
    if (sql !== checked) missing.push(unknownDefault(table))
  }
  return sql.includes(HOLE) ? undefined : { sql, missing }
}

/** Says that some column of the table has a default which is not known. */
export function unknownDefault(table: string): string {
  return `alter table ${table} alter ${HOLE} set default ${HOLE}`
}

/** The checks stay, with a condition that says nothing, so that a later statement can still drop them. */
function withoutUnknownChecks({ text, tokens }: ScriptStatement): string {
  let result = text
  const start = tokens[0]?.offset ?? 0
  const opened: number[] = []
  for (const [index, token] of tokens.entries()) {
    if (token.key === '(') opened.push(index)
    const open = token.key === ')' ? opened.pop() : undefined
    if (open === undefined || tokens[open - 1]?.key !== 'check') continue
    const condition = text.slice((tokens[open]?.offset ?? 0) - start, token.offset - start + 1)
    if (condition.includes(HOLE)) result = result.replace(condition, '(1 = 1)')
  }
  return result
}
