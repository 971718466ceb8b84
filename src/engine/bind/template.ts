// The SQL of one path. It is written out in two ways: with placeholders, for lowering, and with a counterexample's
// values, for replay.
import * as build from '../../core/algebra/build.js'
import type { Expression, Relation } from '../../core/algebra/operators.js'
import type { Statement } from '../../core/algebra/statement.js'
import { nodesOfStatement } from '../../core/algebra/walk.js'
import { BOOLEAN, isNumberType, type SqlType, type SqlValue } from '../../core/algebra/type.js'
import type { HostValue, SqlPart } from '../../core/pair/pair.js'
import type { Dialect } from '../../core/dialect.js'
import type { PlaceholderBinding } from '../../sql/index.js'
import { listedLiteral, quoteText, sqlLiteral } from '../../sql/syntax/literal.js'
import { fitsInteger } from '../../sql/values/numbers.js'
import { type TypeUse, naturalType } from './arguments.js'
import type { HostValues } from './host-value.js'
import { withWrittenValues } from './sent.js'

/** Gives the values of expressions under a counterexample's arguments. `undefined` stands for an error. */
export interface ArgumentValues {
  value(expression: Expression): SqlValue | null | undefined
  /** The input as the caller passes it. */
  input(name: string): unknown
}

type TemplateSlot = Extract<SqlPart, { kind: 'value' | 'list' }>

/** One type that lowering tried for a slot. */
interface SlotUse {
  readonly type: SqlType
  /** As the elements of an array, rather than as one value. */
  readonly listed: boolean
  readonly result: Expression | Relation
  readonly typeUses: readonly TypeUse[]
}

/** Kysely's spelling of an empty list, outside quotes. */
const EMPTY_LIST = /('(?:[^']|'')*'|"[^"]*"|`[^`]*`)|(?<=\bin )\(\)/g
/** Stands for a condition whose guard is false, until the AND beside it is removed. */
const DROPPED = '\0'

function hostValueOf(slot: TemplateSlot): HostValue {
  return slot.kind === 'value' ? slot.value : { kind: 'input', name: slot.name }
}

export class SqlTemplate {
  readonly placeholders: PlaceholderBinding[] = []
  /** The SQL with the placeholders `$1`, `$2` and so on. */
  readonly text: string
  /** The conditions under which the SQL contains `in ()`, where the dialect rejects that. */
  readonly emptyList: Expression[] = []
  private readonly uses = new Map<TemplateSlot, SlotUse[]>()
  /** The condition under which each slot is part of the statement. */
  private readonly guards = new Map<TemplateSlot, Expression>()
  private readonly dialect: Dialect
  private readonly sent: readonly SqlPart[]

  /**
   * `conditional` says that only some arguments lead to this SQL. If all do, a written `in ()` is left in, and reported
   * as a syntax error. A known string is written as a literal, unless `bindsString` asks for a placeholder.
   */
  constructor(
    private readonly parts: readonly SqlPart[],
    private readonly host: HostValues,
    private readonly conditional: boolean,
    private readonly bindsString: (part: SqlPart) => boolean,
  ) {
    this.dialect = host.args.dialect
    this.sent = withWrittenValues(parts, host)
    this.text = this.withPlaceholders(this.sent, build.TRUE)
  }

  private withPlaceholders(parts: readonly SqlPart[], guard: Expression): string {
    const { host } = this
    const { allowsEmptyInList } = host.args.behaviour
    const write = (part: SqlPart): string => {
      if (typeof part === 'string') {
        if (allowsEmptyInList || (!this.conditional && guard === build.TRUE)) return part
        return part.replace(EMPTY_LIST, (text, quoted: string | undefined) => {
          if (quoted === undefined) this.emptyList.push(guard)
          return quoted === undefined ? '(null)' : text
        })
      }
      if (part.kind === 'guarded') {
        const when = host.truthy(part.when)
        const flag = this.placeholder({
          hostType: 'boolean',
          array: false,
          as: (type) => (type.kind === 'boolean' ? when : build.cast(when, type)),
          elements: () => build.ONE_ROW,
        })
        return `(case when ${flag} then (${this.withPlaceholders(part.parts, build.and(guard, when))}) else true end)`
      }
      const value = hostValueOf(part)
      const { driver } = host.args
      if (
        value.kind === 'constant' &&
        typeof value.value === 'string' &&
        value.from !== 'bigint' &&
        !this.bindsString(part)
      )
        return quoteText(value.value, this.dialect)
      if (driver.writesLiterals && value.kind === 'array') {
        this.emptyList.push(guard)
        return 'null'
      }
      this.guards.set(part, guard)
      if (value.kind === 'undefined' || (value.kind === 'constant' && value.value === null)) return 'null'
      if (part.kind === 'list' && !allowsEmptyInList) {
        const isEmpty = build.compare('=', host.args.length(part.name), build.integer(0))
        this.emptyList.push(build.and(guard, build.not(host.args.isNullish(part.name)), isEmpty))
      }
      return this.placeholder({
        hostType: host.hostType(value),
        array: host.isArray(value),
        listed: part.kind === 'list' || driver.arrays === 'list',
        as: (type) => this.used(part, { type, listed: false }, () => host.as(value, type)),
        elements: (type) => this.used(part, { type, listed: true }, () => host.elements(value, type)),
      })
    }
    return parts.map(write).join('')
  }

  private used<T extends Expression | Relation>(
    slot: TemplateSlot,
    how: Pick<SlotUse, 'type' | 'listed'>,
    make: () => T,
  ): T {
    const { typeUses } = this.host.args
    const start = typeUses.length
    const result = make()
    this.uses.set(slot, [...(this.uses.get(slot) ?? []), { ...how, result, typeUses: typeUses.slice(start) }])
    return result
  }

  /** Forgets the types that were tried for a slot and did not end up in the statement. */
  settle(statement: Statement): void {
    if ([...this.uses.values()].every((uses) => uses.length < 2)) return
    const { relations, expressions } = nodesOfStatement(statement)
    const nodes = new Set<Expression | Relation>([...relations, ...expressions])
    for (const [slot, uses] of this.uses) {
      const kept = uses.filter(({ result }) => nodes.has(result))
      if (kept.length === 0) continue
      this.uses.set(slot, kept)
      for (const typeUse of uses.filter((use) => !kept.includes(use)).flatMap(({ typeUses }) => typeUses))
        typeUse.discarded = true
    }
  }

  /** The conditions under which the server rejects a parameter. */
  rejections(): Expression[] {
    return [...this.uses].flatMap(([slot, uses]) => {
      const rejected = uses.map(({ type, listed }) =>
        listed ? build.FALSE : this.host.rejects(hostValueOf(slot), type),
      )
      return rejected.includes(build.FALSE) ? [] : [build.and(this.guards.get(slot) ?? build.TRUE, ...rejected)]
    })
  }

  isReadAsJson(part: SqlPart): boolean {
    return typeof part !== 'string' && part.kind === 'value' && this.uses.get(part)?.at(-1)?.type.kind === 'json'
  }

  private placeholder(placeholder: PlaceholderBinding): string {
    return `$${this.placeholders.push(placeholder)}`
  }

  /** The SQL for people to read: every optional condition is included, and arguments are shown as `?`. */
  describe(parts: readonly SqlPart[] = this.parts): string {
    const write = (part: SqlPart): string => {
      if (typeof part === 'string') return part
      if (part.kind === 'guarded') return this.describe(part.parts)
      const value = hostValueOf(part)
      if (value.kind !== 'constant') return '?'
      return typeof value.value === 'string' ? quoteText(value.value, this.dialect) : String(value.value)
    }
    return parts.map(write).join('')
  }

  /** The SQL that the engine gets for these arguments. */
  render(values: ArgumentValues): string {
    return this.withValues(this.sent, values)
      .replace(/\0 and | and \0/g, '')
      .replace(/ (?:where|having) \0(?! or )/g, '')
      .replaceAll(DROPPED, 'true')
  }

  private withValues(parts: readonly SqlPart[], values: ArgumentValues): string {
    const write = (part: SqlPart): string => {
      if (typeof part === 'string') return part
      if (part.kind !== 'guarded') return this.literal(part, values)
      return values.value(this.host.truthy(part.when)) === true ? this.withValues(part.parts, values) : DROPPED
    }
    return parts.map(write).join('')
  }

  private literal(slot: TemplateSlot, values: ArgumentValues): string {
    const { host } = this
    const value = hostValueOf(slot)
    const { driver } = host.args
    if (driver.writesLiterals && value.kind === 'array') return ''
    const settled = this.uses.get(slot)?.at(-1) ?? {
      type: naturalType(host.hostType(value)),
      listed: host.isArray(value),
    }
    const isOneArray = host.isArray(value) && settled.type.kind !== 'array' && driver.arrays === 'oneValue'
    const type: SqlType = settled.listed
      ? { kind: 'array', element: settled.type }
      : isOneArray && !(settled.type.kind === 'json' && driver.stringifiesJson)
        ? host.naturalArrayType(value)
        : settled.type
    if (value.kind === 'input' && (slot.kind === 'list' || (settled.listed && driver.arrays === 'list'))) {
      const elements = values.input(value.name)
      return (Array.isArray(elements) ? elements : [elements])
        .map((element) => this.asFloatIfSentSo(this.passed(element, settled.type), value))
        .join(', ')
    }
    if (value.kind === 'array' && settled.listed && driver.arrays === 'list')
      return value.elements.map((element) => this.literal({ kind: 'value', value: element }, values)).join(', ')
    return this.asFloatIfSentSo(this.single(value, type, values), value)
  }

  private asFloatIfSentSo(literal: string, value: HostValue): string {
    const isFloat = this.host.args.driver.numbersAreFloats && this.host.hostType(value) === 'number'
    return isFloat ? literal.replace(/^(\(?-?\d+)(\)?)$/, '$1.0$2') : literal
  }

  private single(value: HostValue, type: SqlType, values: ArgumentValues): string {
    const { host, dialect } = this
    const converted = host.as(value, type)
    const known = values.value(converted)
    // What does not convert is sent as it is, for the engine to read or refuse.
    if (known === undefined) {
      const raw =
        value.kind === 'input'
          ? values.input(value.name)
          : value.kind === 'constant'
            ? value.value
            : value.kind === 'date'
              ? value.iso
              : undefined
      return this.passed(raw ?? values.value(host.as(value, naturalType(host.hostType(value)))), type)
    }
    const literal = sqlLiteral(known, converted.type.kind === 'timestamp' ? converted.type : type, dialect)
    // PostgreSQL reads a bound number as its settled type, and a written one as an integer.
    return host.args.behaviour.infersParameterTypes && type.kind === 'decimal' && /^\(?-?\d+\)?$/.test(literal)
      ? `${literal}::numeric`
      : literal
  }

  private passed(value: unknown, type: SqlType): string {
    if (value === null || value === undefined) return 'NULL'
    const { infersParameterTypes } = this.host.args.behaviour
    if (typeof value === 'boolean' && (type.kind === 'boolean' || !infersParameterTypes))
      return listedLiteral(value, BOOLEAN, this.dialect)
    if (Array.isArray(value) && type.kind === 'array') return listedLiteral(JSON.stringify(value), type, this.dialect)
    const text = typeof value === 'string' ? value : JSON.stringify(value)
    const plainNumber =
      typeof value === 'number' &&
      isNumberType(type) &&
      (type.kind !== 'integer' ||
        !infersParameterTypes ||
        (Number.isSafeInteger(value) && fitsInteger(value, type.bits)))
    return plainNumber ? text : quoteText(text, this.dialect)
  }
}
