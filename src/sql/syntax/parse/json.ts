// Helpers for the parser's tree, which is loosely typed JSON. A field that is set but not read is refused, so no clause
// is lost.
import { at } from '../../../core/algebra/lists.js'
import { unsupported, type Problem } from '../../../core/problem.js'
import type { Expr, QuerySyntax } from '../ast.js'
import type { Syntax } from '../../dialects/syntax.js'
import type { Leaf, Piece } from './pieces.js'

/** What the readers of the tree's parts share. */
export interface TreeReader {
  readonly sql: string
  readonly syntax: Syntax
  readonly leaves: readonly Leaf[]
  /** The offset of the last token read, which places nodes that have no token of their own. */
  offset: number
  /** Names that may refer to a whole row. */
  readonly rowNames: Set<string>
  readonly expr: (json: unknown) => Expr
  readonly query: (json: unknown) => QuerySyntax
  readonly parse: (pieces: readonly Piece[]) => QuerySyntax
}

function isRecord(json: unknown): json is Readonly<Record<string, unknown>> {
  return typeof json === 'object' && json !== null
}

export function isSet(json: unknown): boolean {
  return (
    json !== undefined &&
    json !== null &&
    json !== false &&
    json !== 'None' &&
    !(Array.isArray(json) && json.length === 0)
  )
}

export function unknownSyntax(name: string): Problem {
  const spaced = name.replace(/(?<=[a-z])(?=[A-Z])|_/g, ' ')
  return unsupported(`the syntax "${spaced.toLowerCase()}"`)
}

export function fields<Key extends string>(json: unknown, ...known: Key[]): Readonly<Partial<Record<Key, unknown>>> {
  if (!isRecord(json)) throw unknownSyntax(String(json))
  const result: Partial<Record<Key, unknown>> = {}
  for (const name in json) {
    if (!isSet(json[name])) continue
    const key = known.find((one) => one === name)
    if (key !== undefined) result[key] = json[name]
    else if (name !== 'span' && !name.endsWith('token')) throw unknownSyntax(name)
  }
  return result
}

/** Splits an enum of the parser, which is written in Rust, into its tag and its content. */
export function variant(json: unknown): [string, unknown] {
  return (isRecord(json) ? Object.entries(json)[0] : undefined) ?? [String(json), undefined]
}

/** What the enum holds, which must have this tag. */
export function only(json: unknown, expected: string): unknown {
  const [tag, content] = variant(json)
  if (tag !== expected) throw unknownSyntax(tag)
  return content
}

export function list(json: unknown): readonly unknown[] {
  if (Array.isArray(json)) return json
  if (isSet(json)) throw unknownSyntax(variant(json)[0])
  return []
}

export function optional<T>(json: unknown, read: (json: unknown) => T): T | undefined {
  return isSet(json) ? read(json) : undefined
}

/** The index among the reader's leaves of a node that has a span. */
export function indexOf(json: unknown): number {
  const span = isRecord(json) ? json.span : undefined
  const line = isRecord(span) && isRecord(span.start) ? span.start.line : undefined
  if (typeof line !== 'number' || line < 1) throw unknownSyntax('token without a position')
  return line - 1
}

export function leafOf(reader: TreeReader, json: unknown): Leaf {
  const token = at(reader.leaves, indexOf(json))
  reader.offset = token.offset
  return token
}

/** The parts of a dotted name. */
export function objectName(reader: TreeReader, json: unknown): string[] {
  return list(json).map((part) => leafOf(reader, only(part, 'Identifier')).value)
}
