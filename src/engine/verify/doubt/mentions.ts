// What a statement's text names. This works on SQL that does not lower.
import type { Dialect } from '../../../core/dialect.js'
import type { Side, SqlPart } from '../../../core/pair/pair.js'
import { Problem } from '../../../core/problem.js'
import type { Schema } from '../../../sql/catalog.js'
import { type Token, tokenize } from '../../../sql/syntax/tokens.js'

function textOf(parts: readonly SqlPart[]): string {
  return parts
    .map((part) => (typeof part === 'string' ? part : part.kind === 'guarded' ? textOf(part.parts) : ' null '))
    .join('')
}

/** The SQL of all paths, with NULL for each parameter. */
export function sqlOf(...sides: readonly Side[]): string {
  return sides
    .flatMap(({ paths }) => paths.flatMap(({ outcome }) => ('sql' in outcome ? [textOf(outcome.sql)] : [])))
    .join(';\n')
}

export function wordsIn(sql: string): Set<string> {
  return new Set(sql.toLowerCase().match(/[\p{L}\p{N}_$]+/gu))
}

/** The keys of the tables that the SQL may name, itself or through views. */
export function tablesNamedIn(sql: string, { tables, views }: Schema): string[] {
  const words = wordsIn(sql)
  const isNamed = (name: string): boolean => [...wordsIn(name)].every((word) => words.has(word))
  // A view can only read those that were made before it.
  for (const { name, query } of [...views.values()].reverse())
    if (isNamed(name)) for (const word of wordsIn(query)) words.add(word)
  return [...tables].flatMap(([key, { name }]) => (isNamed(name) ? [key] : []))
}

/** Empty if the text cannot be cut into tokens. */
export function tokensOf(sql: string, dialect: Dialect): readonly Token[] {
  try {
    return tokenize(sql, dialect)
  } catch (error) {
    if (error instanceof Problem) return []
    throw error
  }
}
