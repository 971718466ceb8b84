// The part of the user's DDL that a replay needs.
import type { SchemaSource } from '../../core/pair/pair.js'
import { splitStatements } from '../../sql/schema/index.js'
import { tokenize, type Token } from '../../sql/syntax/tokens.js'
import type { ReplayRequest } from './engine.js'

export interface DdlStatement {
  readonly text: string
  readonly tokens: readonly Token[]
  readonly file: string
  /** `file:line` */
  readonly place: string
  /** What it creates, alters or drops: `table`, `index`, `view` and so on. `do` and `set` for those statements. */
  readonly object: string
  /** The statement is loaded if a replay uses one of these names. Empty if every replay needs it. */
  readonly subjects: readonly string[]
  /** Every word in it, and in the function bodies and sequence names that it quotes. */
  readonly mentions: ReadonlySet<string>
}

/** A schema with at most this many statements is loaded whole, which is cheaper than loading a part for each replay. */
const SMALL_SCHEMA = 40

/**
 * Kinds of object that can change a result. `IGNORED` lists the others, so that a role named `table` is not taken for
 * one.
 */
const LOADED = new Set(
  'table index view trigger function procedure sequence type domain schema extension collation rule aggregate operator cast search'.split(
    ' ',
  ),
)
const IGNORED = new Set(
  'role user group database system server tablespace event policy publication subscription default statistics'.split(
    ' ',
  ),
)

const remembered = new Map<string, readonly DdlStatement[]>()

export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\w$\u0080-\uffff]+/g) ?? []
}

/**
 * The words of the name at `start`. Words are compared, since names are also looked for inside quoted function bodies.
 */
function nameAt(tokens: readonly Token[], start: number): string[] {
  let index = start
  while (['if', 'not', 'exists', 'only'].includes(tokens[index]?.key ?? '')) index++
  while (tokens[index + 1]?.key === '.') index += 2
  return wordsOf(tokens[index]?.value ?? '')
}

function subjectsOf(tokens: readonly Token[], objectAt: number): string[] {
  const after = (...keys: string[]): string[] =>
    tokens.flatMap(({ key }, index) => (keys.includes(key) ? nameAt(tokens, index + 1) : []))
  const verb = tokens[0]?.key
  const object = tokens[objectAt]?.key ?? ''
  if (verb === 'drop') return object === 'table' ? [...nameAt(tokens, objectAt + 1), ...after(',')] : []
  if (verb === 'rename') return []
  if (object === 'index' || object === 'trigger') return verb === 'create' ? after('on') : []
  if (!['table', 'view', 'sequence', 'function', 'procedure'].includes(object)) return []
  // A replay that uses the table's new name, or the parent of which it is a partition, also needs this statement.
  const relatives = tokens.some(({ key }) => key === 'rename') ? after('to', 'as', 'rename') : after('of')
  return [...nameAt(tokens, objectAt + 1), ...relatives]
}

function objectIndex(tokens: readonly Token[]): number | undefined {
  const [verb, second] = tokens
  if (verb?.key === 'do' || (verb?.key === 'set' && second?.key === 'search_path')) return 0
  if (!['create', 'alter', 'drop', 'rename'].includes(verb?.key ?? '')) return undefined
  if (tokens.at(-3)?.key === 'owner' && tokens.at(-2)?.key === 'to') return undefined
  const index = tokens.findIndex(
    ({ key }, at) => (LOADED.has(key) || IGNORED.has(key)) && !['=', '@'].includes(tokens[at - 1]?.key ?? ''),
  )
  return LOADED.has(tokens[index]?.key ?? '') ? index : undefined
}

/** The statements that define structure. Inserts, roles, grants, comments and settings are left out. */
function structuralStatements({ dialect, files }: SchemaSource): DdlStatement[] {
  return files.flatMap(({ file, text: script }) =>
    splitStatements(script, dialect, file).flatMap(({ text, line, tokens }): DdlStatement[] => {
      const index = objectIndex(tokens)
      if (index === undefined) return []
      const [object, subjects] = [tokens[index]?.key ?? '', subjectsOf(tokens, index)]
      const mentions = new Set(tokens[0]?.key === 'drop' ? subjects : tokens.flatMap(({ value }) => wordsOf(value)))
      return [{ text, tokens, file, place: `${file}:${line}`, object, subjects, mentions }]
    }),
  )
}

/** Cached, so that engines can tell by identity which statements they have already loaded. */
export function statementsOf(source: SchemaSource): readonly DdlStatement[] {
  const key = [source.dialect, ...source.files.flatMap(({ file, text }) => [file, text])].join('\0')
  const statements = remembered.get(key) ?? structuralStatements(source)
  if (remembered.size >= 8 && !remembered.has(key)) remembered.clear()
  remembered.set(key, statements)
  return statements
}

/** The DDL for the objects that the request names, and for all that those depend on, in the order of the scripts. */
export function neededDdl(request: ReplayRequest): readonly DdlStatement[] {
  const all = statementsOf(request.source)
  if (all.length <= SMALL_SCHEMA) return all
  const wanted = new Set([request.setupSql, ...request.statements, ...(request.readTables ?? [])].flatMap(wordsOf))
  const needed = new Set<DdlStatement>()
  for (let known = -1; known < needed.size;) {
    known = needed.size
    for (const statement of all) {
      const { subjects, mentions } = statement
      if (needed.has(statement) || (subjects.length > 0 && !subjects.some((name) => wanted.has(name)))) continue
      needed.add(statement)
      for (const name of mentions) wanted.add(name)
    }
  }
  return all.filter((statement) => needed.has(statement))
}

/** The statement with some tokens respelled or, where `spell` gives '', left out. Comments are emptied. */
export function respell(tokens: readonly Token[], spell: (token: Token, index: number) => string): string {
  return tokens
    .map((token, index) => {
      const previous = tokens[index - 1]
      const touches = !previous || previous.offset + previous.text.length === token.offset
      // In MySQL, two minus signs and a space would start a comment.
      const gap = touches ? '' : previous.key === '-' && tokens[index - 2]?.key === '-' ? '/**/' : ' '
      return gap + spell(token, index)
    })
    .join('')
}

/** Why the text cannot be run inside a transaction that is rolled back, if it cannot. */
export function notOneStatement(sql: string, dialect: SchemaSource['dialect']): string | undefined {
  const keys = tokenize(sql, dialect).map(({ key }) => key)
  const verbs = ['select', 'with', 'values', 'table', '(', 'insert', 'update', 'delete', 'merge', 'replace']
  if (!verbs.includes(keys[0] ?? '')) return 'only a query or a write is replayed'
  const end = keys.indexOf(';')
  return end >= 0 && keys.slice(end).some((key) => key !== ';') ? 'only one statement is replayed' : undefined
}
