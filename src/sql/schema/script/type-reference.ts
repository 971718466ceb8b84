import type { Dialect } from '../../../core/dialect.js'
import { quoteName } from '../../syntax/literal.js'
import { isName, joinTokens, type TokenCursor } from './cursor.js'
import type { DraftName, TypeReference } from '../state/draft.js'
import type { DdlSession } from '../state/session.js'

const LATER_WORDS = new Set(
  `precision varying unsigned signed zerofill array year month day hour minute second to
   char character varchar varbinary`.split(/\s+/),
)
/** SQLite takes any words as a type, up to one of these. */
const SQLITE_CONSTRAINT_WORDS = new Set(
  'constraint primary not null unique check default collate references generated as'.split(' '),
)

/** Skips the name of a type, with its length, modifiers and array brackets. */
export function skipType(cursor: TokenCursor): void {
  if (cursor.grammar.freeFormTypeNames) {
    while (isName(cursor.peek()) && !SQLITE_CONSTRAINT_WORDS.has(cursor.key)) cursor.next()
    if (cursor.at('(')) cursor.skip()
    return
  }
  if (cursor.at('not') || cursor.at('primary')) throw cursor.expected('a type')
  cursor.qualifiedName('a type')
  for (;;) {
    if (cursor.at('character', 'set') || cursor.at('char', 'set')) return
    if (cursor.at('(') || cursor.at('[') || LATER_WORDS.has(cursor.key)) cursor.skip()
    else if (!cursor.accept('with', 'time', 'zone') && !cursor.accept('without', 'time', 'zone')) return
  }
}

export function readType(session: DdlSession, cursor: TokenCursor): TypeReference {
  const start = cursor.position
  skipType(cursor)
  const spelled = cursor.over(cursor.since(start))
  const own = session.types.size > 0 ? session.findType(spelled.qualifiedName()) : undefined
  if (!own) return { text: joinTokens(spelled.tokens) }
  return { own, text: spelled.done ? '' : '[]' }
}

export function typeText({ own, text }: TypeReference, dialect: Dialect): string {
  return own ? nameText(own, dialect) + text : text
}

export function nameText({ name, namespace }: DraftName, dialect: Dialect): string {
  return (namespace === undefined ? '' : `${quoteName(namespace, dialect)}.`) + quoteName(name, dialect)
}
