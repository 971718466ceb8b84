// SQL text that remembers its structure, so that a failing statement can be made smaller.
import type { Field } from './test-schema.js'

export interface Sql {
  readonly parts: readonly Part[]
  /** A piece may be replaced by any piece of the same sort inside it. */
  readonly sort?: string
  readonly simpler?: readonly Part[]
  /** For an expression: the columns that are in scope where it stands. */
  readonly fields?: readonly Field[]
  /** Set for a list, of which any item but the last one left may go. */
  readonly separator?: string
}

export type Part = Sql | string

export function sql(strings: TemplateStringsArray, ...holes: Part[]): Sql {
  return { parts: strings.flatMap((text, index) => [text, holes[index] ?? '']) }
}

export function list(items: readonly Part[], separator = ', '): Sql {
  return { parts: items, separator }
}

export function optional(part: Part): Sql {
  return { parts: [part], simpler: [''] }
}

export function sorted(sort: string, part: Part, ...simpler: Part[]): Sql {
  return { parts: [part], sort, simpler }
}

export function print(part: Part): string {
  return typeof part === 'string' ? part : part.parts.map(print).join(part.separator ?? '')
}

export function inside(part: Part): Sql[] {
  return typeof part === 'string'
    ? []
    : part.parts.flatMap((child) => (typeof child === 'string' ? [] : [child, ...inside(child)]))
}

/** Everything that is one simplification away. Many are not valid SQL, which the engine will say. */
export function simplifications(part: Part): Part[] {
  if (typeof part === 'string') return []
  const { parts, sort, simpler = [], separator } = part
  return [
    ...simpler,
    ...inside(part).filter((other) => sort !== undefined && other.sort === sort),
    ...(separator !== undefined && parts.length > 1
      ? parts.map((_, index) => ({ ...part, parts: parts.toSpliced(index, 1) }))
      : []),
    ...parts.flatMap((child, index) =>
      simplifications(child).map((smaller) => ({ ...part, parts: parts.with(index, smaller) })),
    ),
  ]
}
