// Decides what may be sent to the user's server: nothing that reaches outside the scratch database.
import type { Token } from '../../../sql/syntax/tokens.js'
import type { DdlStatement } from '../ddl.js'

/** The other databases on the server, in lower case. */
export interface OtherDatabases {
  readonly names: ReadonlySet<string>
  hasTable(database: string, table: string): Promise<boolean>
}

const OBJECTS = new Set(['table', 'index', 'view', 'trigger', 'function'])
const LOCAL_ENGINES = new Set(['innodb', 'myisam', 'aria', 'memory', 'heap'])

/** Matched against the keywords and symbols of a statement, between spaces. Other tokens read as `_`. */
const ANYWHERE =
  / (into (outfile|dumpfile)|(load_file|get_lock|sys_exec|sys_eval|sys_set|spider_\w+) \(|soname|kill|@ @ (global|persist\w*) \.) /
const IN_ROUTINES =
  / (call|set (global|persist|persist_only)(?! :?=)|, (global|persist|persist_only) \w+( \. \w+)* :?=|set password|execute immediate|(;|begin|then|else|row) (shutdown|purge|stop|start|change|reset|flush|install|uninstall)) /
const IN_TABLE_OPTIONS = / ((data|index) directory|(connection|union|file_name|table_type) =|connection _|tablespace) /

function outline(tokens: readonly Token[]): string {
  return ` ${tokens.map(({ key }) => key || '_').join(' ')} `
}

function qualifiers(tokens: readonly Token[]): { name: string; index: number }[] {
  return tokens.flatMap(({ kind, value, text, offset }, index) => {
    const next = tokens[index + 1]
    // In `shop.1st` the dot reads as the start of a number.
    const dotted = next?.key === '.' || (next?.offset === offset + text.length && next.text.startsWith('.'))
    return dotted && (kind === 'word' || kind === 'quoted') ? [{ name: value, index }] : []
  })
}

function forbiddenPhrase(tokens: readonly Token[], ...patterns: RegExp[]): string | undefined {
  const text = outline(tokens)
  const phrase = patterns.map((pattern) => pattern.exec(text)?.[1]).find((found) => found !== undefined)
  return phrase === undefined ? undefined : `${phrase.toUpperCase()} reaches outside the scratch database`
}

function namesDatabase(name: string): string {
  return `it names another database, ${name}`
}

function foreignEngine(tokens: readonly Token[]): string | undefined {
  let depth = 0
  for (const [index, { key }] of tokens.entries()) {
    depth += key === '(' ? 1 : key === ')' ? -1 : 0
    const assigned = tokens[index + 1]?.key === '='
    const engine = tokens[index + (assigned ? 2 : 1)]?.value ?? ''
    // Elsewhere `engine` is the name of a column or a table.
    const isName =
      depth > 0 ||
      /^(add|column|change|modify|drop|alter|after|to|table|exists|on|references)$/.test(tokens[index - 1]?.key ?? '')
    if (key === 'engine' && (assigned || !isName) && !LOCAL_ENGINES.has(engine.toLowerCase()))
      return `the storage engine ${engine} may keep its rows outside the scratch database`
  }
  return undefined
}

/** Why this DDL is not run, if it is not. */
export function refuseDdl(
  { tokens, object }: Pick<DdlStatement, 'tokens' | 'object'>,
  others: OtherDatabases,
): string | undefined {
  if (!OBJECTS.has(object)) return `a ${object} is not created on the server`
  const isStorage = object === 'table' || object === 'index'
  const nameAt = tokens.findIndex(({ key }) => key === object)
  const isOwnName = (index: number): boolean =>
    tokens.slice(nameAt + 1, index).every(({ key }) => ['if', 'not', 'exists'].includes(key))
  // Only the body of a view or routine has other uses for a dot.
  const qualifier = qualifiers(tokens).find(
    ({ name, index }) =>
      isStorage || isOwnName(index) || tokens[index + 3]?.key === '.' || others.names.has(name.toLowerCase()),
  )
  if (qualifier) return namesDatabase(qualifier.name)
  if (!isStorage) return forbiddenPhrase(tokens, ANYWHERE, IN_ROUTINES)
  return forbiddenPhrase(tokens, ANYWHERE, IN_TABLE_OPTIONS) ?? foreignEngine(tokens)
}

/** Why this query or write is not run, if it is not. An alias may share its name with a database. */
export async function refuseStatement(tokens: readonly Token[], others: OtherDatabases): Promise<string | undefined> {
  for (const { name, index } of qualifiers(tokens)) {
    if (tokens[index + 3]?.key === '.') return namesDatabase(name)
    if (!others.names.has(name.toLowerCase())) continue
    const isCall = tokens[index + 3]?.key === '('
    const member = tokens[index + 1]?.key === '.' ? tokens[index + 2]?.value : undefined
    if (isCall || member === undefined || (await others.hasTable(name, member))) return namesDatabase(name)
  }
  return forbiddenPhrase(tokens, ANYWHERE)
}

/** A setup script inserts rows, defines functions, and sets what it needs for that in its own session. */
export async function refuseSetup(tokens: readonly Token[], others: OtherDatabases): Promise<string | undefined> {
  const text = outline(tokens)
  if (text.startsWith(' create function ')) return refuseDdl({ tokens, object: 'function' }, others)
  if (/^ set ((foreign_key_checks|time_zone) = _|sql_mode = concat \( @ @ sql_mode , _ \)) $/.test(text))
    return undefined
  return /^ (insert|update) /.test(text) ? refuseStatement(tokens, others) : 'a setup script may only insert rows'
}
