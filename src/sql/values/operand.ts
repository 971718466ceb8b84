import { call, cast, constant, ifElse, integer } from '../../core/algebra/build.js'
import type { Expression, ExpressionOf } from '../../core/algebra/operators.js'
import { INTERVAL, type SqlType } from '../../core/algebra/type.js'
import { DAY } from '../../core/algebra/value-text.js'
import { unsupported } from '../../core/problem.js'
import type { PlaceholderBinding } from '../syntax/placeholder.js'
import { typeName } from './traits.js'

/**
 * A value that takes its type from where it is used, as '5' does in `id = '5'`. `type` applies when nothing suggests
 * another.
 */
export type Untyped = { readonly type: SqlType } & (
  | { readonly kind: 'literal'; readonly text: string }
  | { readonly kind: 'null' }
  | { readonly kind: 'argument'; readonly placeholder: PlaceholderBinding }
  /** The result of a volatile function, which can only be inserted. */
  | { readonly kind: 'fresh'; readonly name: string }
)

export interface RowOperand {
  readonly kind: 'row'
  readonly type: SqlType
  readonly fields: readonly { readonly name: string; readonly value: Operand }[]
  /** For a table's row on the optional side of an outer join: the row as a whole is NULL unless this is true. */
  readonly present?: Expression
}

/** An interval with months, which cannot be turned into microseconds until it is added to a date. */
export interface Span {
  readonly kind: 'span'
  readonly type: SqlType
  readonly months: Expression
  readonly microseconds: Expression
  /** In MySQL, the same length as `microseconds` if the unit is a day or more: adding it to a date gives a date. */
  readonly days?: Expression
}

/** What a piece of syntax lowers to. Only an `Expression` can enter the algebra. */
export type Operand = Expression | Untyped | RowOperand | Span

export const RECORD: SqlType = { kind: 'other', name: 'record' }
/** The result of a function that is not known. */
export const UNKNOWN: SqlType = { kind: 'other', name: 'unknown' }

export type Nulls = ExpressionOf<'opaque'>['nulls']

export function isUnknown(type: SqlType): boolean {
  return type.kind === 'other' && type.name === 'unknown'
}

export function isUntyped(operand: Operand): operand is Untyped {
  return ['literal', 'null', 'argument', 'fresh'].includes(operand.kind)
}

/** Turns an operand into an expression of the algebra, in its default type. */
export function settle(operand: Operand): Expression {
  switch (operand.kind) {
    case 'literal':
      return constant(operand.text, operand.type)
    case 'null':
      return constant(null, operand.type)
    case 'argument':
      return operand.placeholder.as(operand.type)
    case 'fresh':
      throw unsupported(`the volatile call ${operand.name}`)
    case 'row':
      return ifPresent(
        operand,
        opaque(
          // The names of its fields show once it is turned into JSON.
          `row ${JSON.stringify(operand.fields.map(({ name }) => name))}`,
          operand.fields.map(({ value }) => value),
          RECORD,
          'never',
        ),
      )
    case 'span':
      // A month equals 30 days, but does not add or print as they do.
      return opaque('interval', [operand], INTERVAL, 'strict')
    default:
      return operand
  }
}

/** The operand as a comparison sees it, in which a month is 30 days. */
export function measured(operand: Operand): Expression {
  if (operand.kind !== 'span') return settle(operand)
  return call('add', [call('multiply', [operand.months, integer(30 * DAY)], INTERVAL), operand.microseconds], INTERVAL)
}

export function ifPresent({ present }: RowOperand, value: Expression): Expression {
  return present ? ifElse(present, value, constant(null, value.type)) : value
}

/**
 * A call of a function that is not modelled. The types are added to its name, since engines overload functions by them.
 */
export function opaque(name: string, given: readonly Operand[], type: SqlType, nulls: Nulls): Expression {
  const operands = given.flatMap((operand) =>
    operand.kind === 'span' ? [operand.months, operand.microseconds] : [settle(operand)],
  )
  const signature = operands.map((operand) => typeName(operand.type)).join(', ')
  return { kind: 'opaque', name: `${name}(${signature}): ${typeName(type)}`, operands, nulls, type }
}

/**
 * Like `opaque`, for a function that raises an error on some operands. The result is wrapped in an unmodelled cast,
 * which the algebra takes to be able to fail.
 */
export function fallible(name: string, given: readonly Operand[], type: SqlType, nulls: Nulls): Expression {
  return cast(opaque(name, given, { kind: 'other', name: 'input' }, nulls), type)
}

export function fail(cause: string, type: SqlType): Expression {
  return { kind: 'fail', cause, type }
}

export function knownText(operand: Operand | undefined): string | undefined {
  if (operand?.kind === 'literal') return operand.text
  const value = operand?.kind === 'argument' && operand.type.kind === 'text' ? settle(operand) : operand
  return value?.kind === 'constant' && value.type.kind === 'text' && typeof value.value === 'string'
    ? value.value
    : undefined
}

export function knownInteger(expression: Expression): number | undefined {
  return expression.kind === 'constant' && typeof expression.value === 'number' ? expression.value : undefined
}
