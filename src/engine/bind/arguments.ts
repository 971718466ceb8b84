// The inputs of a pair as parameters of the algebra.
import * as build from '../../core/algebra/build.js'
import { range } from '../../core/algebra/lists.js'
import * as numeric from '../../core/algebra/numeric.js'
import type { Expression } from '../../core/algebra/operators.js'
import { elementParameter, lengthParameter } from '../../core/algebra/statement.js'
import { BIGINT, BOOLEAN, DECIMAL, INTEGER, type SqlType, TEXT } from '../../core/algebra/type.js'
import { parseValue } from '../../core/algebra/value-text.js'
import type { HostConstant, Input } from '../../core/pair/pair.js'
import { unsupported } from '../../core/problem.js'
import type { Dialect } from '../../core/dialect.js'
import type { DriverRules } from '../../sql/drivers/drivers.js'
import { BEHAVIOUR, type Behaviour } from '../../sql/dialects/behaviour.js'

const INSTANT: SqlType = { kind: 'timestamp', withZone: true, precision: 3 }

export interface ParameterSpec {
  readonly type: SqlType
  readonly nullable: boolean
}

/** The SQL type of a JavaScript value when nothing in the query suggests one. */
export function naturalType(type: Input['type']): SqlType {
  const types = { string: TEXT, number: DECIMAL, bigint: BIGINT, boolean: BOOLEAN, date: INSTANT, unknown: TEXT }
  return type === 'object' ? { kind: 'json', binary: true } : types[type]
}

/** A constant as the engine reads a parameter of this type. */
export function constantAs(value: HostConstant, type: SqlType): Expression {
  if (value === null) return build.constant(null, type)
  const isFlag = typeof value === 'boolean' && type.kind !== 'boolean' && type.kind !== 'text' && type.kind !== 'json'
  const parsed = parseValue(String(isFlag ? Number(value) : value), type)
  if (parsed !== undefined && type.kind !== 'array') return build.constant(parsed, type)
  if (type.kind === 'enum') return { kind: 'fail', cause: `'${value}' is not a label of ${type.name}`, type }
  const number = typeof value === 'number' ? numeric.parse(String(value)) : undefined
  if (number !== undefined && type.kind === 'integer') return build.constant(number, DECIMAL)
  return build.cast(build.constant(String(value), TEXT), type)
}

function widened(type: SqlType): SqlType {
  if (type.kind === 'text') return { kind: 'text', collation: type.collation }
  return type.kind === 'decimal' ? DECIMAL : type
}

const LONGEST_SPELLED_OUT_ARRAY = 4

export function undefinedParameter(name: string): string {
  return `${name} is undefined`
}

export function blankParameter(name: string): string {
  return `${name} is ''`
}

/** One place where the SQL uses an input as a value of some type, as `id = $1` uses `$1` as the type of `id`. */
export interface TypeUse {
  readonly name: string
  readonly type: SqlType
  /** Lowering tried this type and settled on another. */
  discarded?: boolean
}

/** Hands out a parameter for each input, and works out its SQL type from the places where it is used. */
export class PairArguments {
  /** Every parameter handed out, but for the elements of arrays. */
  readonly parameters = new Map<string, ParameterSpec>()
  /** The element type of each array input handed out. */
  readonly arrays = new Map<string, SqlType>()
  /** Every use of an input seen so far, in order. */
  readonly typeUses: TypeUse[] = []
  /** How many of those were in `before`, which is read first. */
  typeUsesInBefore = 0
  /** The strings whose truthiness the code tests. */
  readonly tested = new Set<string>()
  /** The most elements that the code reads one by one. */
  longestArray = 0
  private readonly inputs: ReadonlyMap<string, Input>

  /** The code is lowered twice. `earlier` is from the first pass, which found out how each input is used. */
  constructor(
    readonly dialect: Dialect,
    readonly driver: DriverRules,
    inputs: readonly Input[],
    private readonly earlier?: PairArguments,
  ) {
    this.inputs = new Map(inputs.map((input) => [input.name, input]))
  }

  get behaviour(): Behaviour {
    return BEHAVIOUR[this.dialect]
  }

  input(name: string): Input {
    const input = this.inputs.get(name)
    if (!input) throw unsupported(`the value of ${name} is not known`)
    return input
  }

  /**
   * The input's SQL type, or that of its elements if it is an array. It comes from the first use that is not as text.
   */
  typeOf(name: string): SqlType {
    const { type, oneOf } = this.input(name)
    if (oneOf) return oneOf.every((value) => typeof value === 'number') ? DECIMAL : TEXT
    if (type === 'boolean') return BOOLEAN
    const typesIn = (typeUses: readonly TypeUse[]): SqlType[] =>
      typeUses.filter((typeUse) => typeUse.name === name && !typeUse.discarded).map((typeUse) => typeUse.type)
    const all = typesIn(this.earlier?.typeUses ?? [])
    const inBefore = typesIn(this.earlier?.typeUses.slice(0, this.earlier.typeUsesInBefore) ?? [])
    // A string that `before` also uses as a uuid must be a uuid. A number that is used as text is still a number.
    const met = inBefore.length > 0 && type === 'string' ? inBefore : all
    const first = met.find(({ kind }) => kind !== 'text') ?? met[0]
    if (!first || (first.kind === 'text' && type !== 'string' && type !== 'unknown' && type !== 'date'))
      return naturalType(type)
    // A value that is read as a date in one place may still have a time of day for another.
    const instant = first.kind === 'date' ? all.find(({ kind }) => kind === 'timestamp') : undefined
    if (instant) return type === 'date' && instant.kind === 'timestamp' ? { ...instant, precision: 3 } : instant
    if (first.kind === 'json' && type === 'string' && this.driver.stringifiesJson) return TEXT
    if (first.kind === 'timestamp' && type === 'date') return { ...first, precision: 3 }
    const fractional =
      !this.behaviour.infersParameterTypes && met.some(({ kind }) => kind === 'decimal' || kind === 'float')
    return first.kind === 'integer' && fractional ? DECIMAL : widened(first)
  }

  noteUse(name: string, type: SqlType): void {
    this.typeUses.push({ name, type })
  }

  private parameter(name: string, type: SqlType, nullable: boolean): Expression {
    this.parameters.set(name, { type, nullable })
    return { kind: 'parameter', name, type }
  }

  /**
   * The input's value, which is NULL for both null and undefined. For an array it only tells whether the array is
   * there.
   */
  value(name: string): Expression {
    const { array, mayBeNull, mayBeUndefined } = this.input(name)
    return this.parameter(name, array ? BOOLEAN : this.typeOf(name), mayBeNull || mayBeUndefined)
  }

  isNullish(name: string): Expression {
    const { mayBeNull, mayBeUndefined } = this.input(name)
    return mayBeNull || mayBeUndefined ? build.isNull(this.value(name)) : build.FALSE
  }

  isUndefined(name: string): Expression {
    const { mayBeNull, mayBeUndefined } = this.input(name)
    if (!mayBeUndefined) return build.FALSE
    return build.and(
      this.isNullish(name),
      mayBeNull ? this.parameter(undefinedParameter(name), BOOLEAN, false) : build.TRUE,
    )
  }

  /**
   * Whether a string that is used as another type, such as a uuid, is ''. The code sees that as falsy, and PostgreSQL
   * as an error.
   */
  isBlank(name: string): Expression {
    const possible =
      this.behaviour.infersParameterTypes && this.earlier?.tested.has(name) && this.typeOf(name).kind !== 'text'
    return possible
      ? build.and(build.not(this.isNullish(name)), this.parameter(blankParameter(name), BOOLEAN, false))
      : build.FALSE
  }

  length(name: string): Expression {
    this.arrays.set(name, this.typeOf(name))
    return this.parameter(lengthParameter(name), INTEGER, false)
  }

  element(name: string, index: number): Expression {
    this.longestArray = Math.max(this.longestArray, index + 1)
    this.length(name)
    return { kind: 'parameter', name: elementParameter(name, index), type: this.typeOf(name) }
  }

  /**
   * An array input as one SQL array. Short arrays are spelled out. Of a longer one it is only known that both sides get
   * the same.
   */
  whole(name: string, type: SqlType, convert: (element: Expression) => Expression): Expression {
    const length = this.length(name)
    const element = (index: number): Expression =>
      convert({ kind: 'parameter', name: elementParameter(name, index), type: this.typeOf(name) })
    const branches = range(LONGEST_SPELLED_OUT_ARRAY + 1).map((count) => ({
      when: build.compare('=', length, build.integer(count)),
      then: build.call('buildArray', range(count).map(element), type),
    }))
    const long: Expression = { kind: 'opaque', name: `the array ${name}`, operands: [], nulls: 'never', type }
    return build.caseOf([{ when: this.isNullish(name), then: build.constant(null, type) }, ...branches], long, type)
  }
}
