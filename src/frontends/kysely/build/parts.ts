// What stands for unknown values and guarded conditions inside Kysely, and how they are read back out of its SQL.
import type { HostValue } from '../../../core/pair/pair.js'
import { unsupported } from '../../../core/problem.js'
import type { Dialect } from '../../../core/dialect.js'
import { tokenize } from '../../../sql/syntax/tokens.js'
import type { Condition } from '../../../host/values/value.js'
import { GENERATED_SQL } from '../../../sql/dialects/flags/generated-sql.js'

/** Brackets a marker in SQL text. No engine takes this character in a statement. */
export const MARK = '\0'

type Parameter =
  { readonly kind: 'value'; readonly value: HostValue } | { readonly kind: 'list'; readonly name: string }

/** An `SqlPart` whose guards are still conditions. */
export type GuardedSqlPart =
  string | Parameter | { readonly kind: 'guarded'; readonly when: Condition; readonly parts: GuardedSqlPart[] }

export class ValuePlaceholder {
  readonly #part: Parameter

  /** Plugins compare nodes field by field, so `key` alone is a visible field. */
  constructor(
    readonly key: string,
    part: Parameter,
  ) {
    this.#part = part
  }

  get part(): Parameter {
    return this.#part
  }
}

/** Markers that go into the SQL as text. Raw text is what plugins leave alone. */
export class Markers {
  private readonly marked: (Condition | ValuePlaceholder)[] = []

  /** The texts before and after a condition that applies only under a guard. */
  guard(when: Condition): [string, string] {
    return [this.mark('(', when), `${MARK})${MARK}`]
  }

  /** A value in the middle of a name or raw SQL. */
  hole(placeholder: ValuePlaceholder): string {
    return this.mark('?', placeholder)
  }

  read({ sql, parameters }: { readonly sql: string; readonly parameters: readonly unknown[] }): GuardedSqlPart[] {
    const root: GuardedSqlPart[] = []
    const open = [root]
    sql.split(MARK).forEach((piece, position) => {
      const parts = open.at(-1) ?? root
      const index = Number(piece.slice(1))
      const marked = this.marked[index]
      if (position % 2 === 0) parts.push(...(piece ? [piece] : []))
      else if (piece.startsWith('$')) parts.push(parameterOf(parameters[index]))
      else if (marked instanceof ValuePlaceholder && piece.startsWith('?')) parts.push(marked.part)
      else if (piece === ')' && open.length > 1) open.pop()
      else if (marked && !(marked instanceof ValuePlaceholder) && piece.startsWith('(')) {
        const inner: GuardedSqlPart[] = []
        parts.push({ kind: 'guarded', when: marked, parts: inner })
        open.push(inner)
      } else throw unsupported('a plugin took a condition apart')
    })
    if (open.length > 1) throw unsupported('a plugin took a condition apart')
    return root
  }

  private mark(kind: string, item: Condition | ValuePlaceholder): string {
    if (!this.marked.includes(item)) this.marked.push(item)
    return `${MARK}${kind}${this.marked.indexOf(item)}${MARK}`
  }
}

function parameterOf(value: unknown): Parameter {
  return value instanceof ValuePlaceholder ? value.part : { kind: 'value', value: hostConstant(value) }
}

/** A known value, which may come from a plugin. */
export function hostConstant(value: unknown): HostValue {
  if (value === undefined) return { kind: 'undefined' }
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return { kind: 'constant', value }
  if (typeof value === 'number' && Number.isFinite(value)) return { kind: 'constant', value }
  if (typeof value === 'bigint') {
    const digits = Number.isSafeInteger(Number(value)) ? Number(value) : String(value)
    return { kind: 'constant', value: digits, from: 'bigint' }
  }
  if (value instanceof Date) return { kind: 'date', iso: value.toISOString() }
  if (Array.isArray(value)) return { kind: 'array', elements: value.map(hostConstant) }
  if (typeof value === 'object' && Object.getPrototypeOf(value) === Object.prototype)
    return { kind: 'constant', value: JSON.stringify(value), from: 'object' }
  throw unsupported(`cannot pass ${typeof value === 'number' ? value : `this ${typeof value}`} as a parameter`)
}

const LOOSER_THAN_AND =
  /^(?:or|xor|order|group|having|limit|offset|fetch|for|union|intersect|except|returning|window|where|join|on|,|;)$/i

/** Whether a condition's text means the same in an AND chain with and without parentheses around it. */
export function bindsTightly(sql: string, dialect: Dialect): boolean {
  const text = sql.replace(/\0([^\0]*)\0/g, (_, marker: string) => (/^[()]/.test(marker) ? '' : '1'))
  if (/^[\w"`. <>=!]*$/.test(text)) return !text.split(' ').some((word) => LOOSER_THAN_AND.test(word))
  let depth = 0
  try {
    // A comment at the end would swallow what follows it, and so this last token.
    const tokens = tokenize(`${text} ;`, dialect).map((token) => token.text)
    if (tokens.pop() !== ';') return false
    for (const token of tokens) {
      if (/^(?:[([]|case)$/i.test(token)) depth++
      else if (/^(?:[)\]]|end)$/i.test(token) && --depth < 0) return false
      else if (depth === 0 && (LOOSER_THAN_AND.test(token) || (GENERATED_SQL[dialect].pipesMeanOr && token === '||')))
        return false
    }
  } catch {
    return false
  }
  return depth === 0
}
